"""What an update found, and a person's acknowledgement of one finding."""

import json
from dataclasses import dataclass, replace
from datetime import date

from rescreen.config.acknowledgements import FILE, Acknowledgement, read_acknowledgements
from rescreen.config.section import parse_section
from rescreen.errors import UsageError, suggest
from rescreen.findings import Finding, rank_findings
from rescreen.release.records.manifest import Manifest
from rescreen.release.stored import open_recorded
from rescreen.store import Store
from rescreen.store.tables import RunEntry


@dataclass(frozen=True)
class Review:
    """The findings in their order, and the release that they belong to, if there is one."""

    findings: list[Finding]
    manifest: Manifest | None


def review_last_update(store: Store) -> Review:
    """Join the last update's findings with those of its release: an unchanged run does not find all again."""
    run = next((one for one in store.ledger.select(RunEntry) if one.findings or one.release), None)
    if not run:
        raise UsageError("This workspace has no release yet. Run 'rescreen update'.")
    manifest = open_recorded(store.releases, store.releases.find(run.release)).manifest if run.release else None
    both = {one.id or one.text: one for one in [*run.list_findings(), *(manifest.findings if manifest else ())]}
    signed = {name: one.text for name, one in read_acknowledgements(store.root).items()}
    return Review(rank_findings(replace(one, acknowledged=signed.get(one.id, "")) for one in both.values()), manifest)


def acknowledge_finding(store: Store, name: str, author: str, reason: str) -> Finding:
    """Add a person's word on a finding of the last update to the workspace's file."""
    findings = {one.id: one for one in review_last_update(store).findings if one.id}
    if not (finding := findings.get(name.strip().lower())):
        hint = suggest(name, findings)
        raise UsageError(
            "The last update has no finding '{name}'.{hint} See 'rescreen findings'.", name=name, hint=hint
        )
    stated = {"id": finding.id, "finding": finding.statement[:], "author": author, "reason": reason}
    entry = parse_section(Acknowledgement, stated | {"date": date.today().isoformat()}, FILE)
    lines = [f"{key} = {_quote(value)}" for key, value in entry]
    with (store.root / FILE).open("a", encoding="utf-8") as file:
        file.write("\n".join(["", "[[acknowledgement]]", *lines, ""]))
    return replace(finding, acknowledged=entry.text)


def _quote(text: str) -> str:
    """A string of JSON is one of TOML, but for the one control character that JSON leaves as it is."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
