"""Who learns how a run ended: the lineage server, people, and Prefect's UI."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from prefect.artifacts import create_markdown_artifact
from prefect.client.schemas.objects import FlowRun

from rescreen.config.workspace import Lineage, Workspace
from rescreen.errors import DataError
from rescreen.findings import Finding
from rescreen.outputs.text.outcome import render_outcome
from rescreen.release.making.lineage import Event, Trail
from rescreen.release.making.outcome import Outcome
from rescreen.store.store import describe_error
from rescreen.tasks.notify import CRASHED, notify, show_warnings
from rescreen.tasks.sending import post_json, try_sending

LINEAGE_PATH = "/api/v1/lineage"


def tell_outcome(workspace: Workspace, trail: Trail, outcome: Outcome) -> None:
    summary = render_outcome(outcome)
    details = "\n".join([summary, "", *_render_findings(outcome.findings)])
    outcome.findings += _send_lineage(workspace.config.lineage, trail.list_events())
    outcome.findings += notify(workspace.root, outcome.status, details, outcome.release)
    outcome.findings += _create_artifacts(summary, outcome.findings)


def tell_error(workspace: Workspace, trail: Trail, error: BaseException, findings: list[Finding]) -> None:
    warnings = _send_lineage(workspace.config.lineage, trail.list_events(error))
    findings = [*findings, *(error.findings if isinstance(error, DataError) else ()), *warnings]
    summary = "The update ended as {}.\n\n{}".format(*describe_error(error))
    show_warnings(warnings + _create_artifacts(summary, findings))


def tell_crash(flow: Any, flow_run: FlowRun, state: Any) -> None:
    """A hook, which a worker also calls for a process that was killed. Nobody watches a deployment's run."""
    if flow_run.deployment_id and "folder" in flow_run.parameters:  # `serve` names none, and tells itself
        show_warnings(notify(Path(flow_run.parameters["folder"]), "failed", CRASHED))


def _send_lineage(options: Lineage, events: list[Event]) -> list[Finding]:
    if not options.url:
        return []
    address, mark, query = options.url.partition("?")
    url = f"{address.rstrip('/').removesuffix(LINEAGE_PATH)}{LINEAGE_PATH}{mark}{query}"

    def send() -> None:
        for event in events:
            post_json(url, event, options.api_key)

    return try_sending("lineage.url", send)


def _create_artifacts(summary: str, findings: list[Finding]) -> list[Finding]:
    texts = {"summary": summary, "findings": "\n".join(_render_findings(findings)) or "No findings."}
    return try_sending(
        "Prefect's artifacts",
        lambda: [create_markdown_artifact(_quote(text), f"rescreen-{key}") for key, text in texts.items()],
    )


def _render_findings(findings: Iterable[Finding]) -> list[str]:
    return [f"{finding.severity}: {finding}" for finding in dict.fromkeys(findings)]


def _quote(text: str) -> str:
    """Markdown reads nothing in an indented block, and no text can end one."""
    return "\n".join(f"    {line}" for line in text.splitlines())
