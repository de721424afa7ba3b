"""Who learns how a run ended: the lineage server, people, and Prefect's UI."""

from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path

from prefect.artifacts import create_markdown_artifact
from prefect.client.schemas.objects import FlowRun

from rescreen.config.workspace import Lineage, Workspace
from rescreen.errors import DataError
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.outputs.text.comparison import render_comparison
from rescreen.outputs.text.outcome import render_outcome
from rescreen.release.making.lineage import Event, Trail
from rescreen.release.making.outcome import Outcome
from rescreen.store.store import describe_error
from rescreen.tasks.notify import notify, notify_of_crash, show_warnings
from rescreen.tasks.sending import post_json, try_sending

LINEAGE_PATH = "/api/v1/lineage"


def tell_outcome(workspace: Workspace, trail: Trail, outcome: Outcome) -> Outcome:
    """Send the news of a run, and return its outcome with a warning for whatever could not be sent."""
    findings = list(outcome.findings)
    try:
        summary = render_outcome(outcome)
        findings += notify(workspace.root, outcome.status, f"{summary}\n\n{_render(findings)}", outcome.release)
        findings += _send_lineage(workspace.config.lineage, trail.list_events())
        comparison = render_comparison(outcome.change) if outcome.change else ""
        findings += _create_artifacts(findings, summary=summary, comparison=comparison)
    except BaseException as error:  # such as Ctrl-C
        findings.append(warn_of_late_error(error))
    return outcome.model_copy(update={"findings": findings})


def warn_of_late_error(error: BaseException) -> Finding:
    cause = describe_error(error)[1] or msg("It was interrupted.")
    message = msg("The update did its work, but did not end cleanly. {cause}", cause=cause)
    return Finding("late_error", "warning", message, msg("Check the workspace with 'rescreen verify'."))


def tell_error(workspace: Workspace, trail: Trail, error: BaseException) -> None:
    warnings = _send_lineage(workspace.config.lineage, trail.list_events(error))
    findings = [*(error.findings if isinstance(error, DataError) else ()), *warnings]
    status, reason = describe_error(error)
    summary = msg("The update ended as {status}.", status=status)
    show_warnings(warnings + _create_artifacts(findings, summary=f"{summary}\n\n{reason}"))


def tell_crash(flow: object, flow_run: FlowRun, state: object) -> None:
    """Notify of a deployment's run that crashed. A worker also calls this hook for a process that was killed."""
    if flow_run.deployment_id and "folder" in flow_run.parameters:  # `serve` names none, and tells itself
        notify_of_crash(Path(flow_run.parameters["folder"]), flow_run.start_time or datetime.now(UTC))


def _send_lineage(options: Lineage, events: list[Event]) -> list[Finding]:
    if not options.url:
        return []
    address, mark, query = options.url.partition("?")
    url = f"{address.rstrip('/').removesuffix(LINEAGE_PATH)}{LINEAGE_PATH}{mark}{query}"
    return try_sending("lineage.url", lambda: post_json(url, *events, api_key=options.api_key))


def _create_artifacts(findings: list[Finding], **texts: str) -> list[Finding]:
    """Attach texts to the run, as indented blocks: Markdown reads nothing in one, and no text can end it."""
    texts["findings"] = _render(findings) or msg("No findings.")
    blocks = {key: "\n".join(f"    {line}" for line in text.splitlines()) for key, text in texts.items() if text}
    return try_sending("Prefect", lambda: [create_markdown_artifact(blocks[key], f"rescreen-{key}") for key in blocks])


def _render(findings: Iterable[Finding]) -> str:
    return "\n".join(finding.line for finding in dict.fromkeys(findings))
