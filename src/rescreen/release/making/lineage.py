"""A run as OpenLineage events: one job for the update, one for each step, and one for each part of a step."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any
from uuid import UUID, uuid4, uuid5

import rescreen
from rescreen.errors import DataError
from rescreen.messages import msg
from rescreen.modes import find_modes
from rescreen.release.records.manifest import Manifest
from rescreen.release.records.recipe import Recipe

SPEC = "https://openlineage.io/spec"
PRODUCER = f"urn:rescreen:{rescreen.__version__}"

Event = dict[str, Any]  # its model is OpenLineage's own schema
Datasets = Mapping[str, str]  # name → version, if it has one
Links = dict[str, tuple[Datasets, Datasets]]  # job → what it takes and gives


@dataclass
class StepRecord:
    name: str
    started: datetime = field(default_factory=lambda: datetime.now(UTC))
    ended: datetime | None = None
    id: UUID = field(default_factory=uuid4)
    inputs: Datasets = field(default_factory=dict)
    outputs: Datasets = field(default_factory=dict)


@dataclass
class Trail:
    """What a run has done so far. Its events hold names and hashes only: no path, address or cell."""

    namespace: str
    parent: StepRecord = field(default_factory=lambda: StepRecord("update"))
    steps: list[StepRecord] = field(default_factory=list)
    recipe: Recipe | None = None
    manifest: Manifest | None = None

    def list_events(self, error: BaseException | None = None) -> list[Event]:
        """List the events so far. Whatever is still running ends now: with the error, if there is one."""
        links = _link_datasets(self.recipe, None if error else self.manifest) if self.recipe else {}
        events = [self._describe_event(self.parent, None, "START")]
        for step in self.steps:
            is_done = step.ended or not error
            inputs, outputs = links.get(step.name, ({}, {}))
            step = replace(step, inputs=inputs, outputs=outputs if is_done else {})
            events.append(self._describe_event(step, self.parent, "START"))
            for part in _list_parts(step, links) if is_done else ():
                events += [self._describe_event(part, step, kind) for kind in ("START", "COMPLETE")]
            events.append(self._describe_end(step, self.parent, None if is_done else error))
        return [*events, self._describe_end(self.parent, None, error)]

    def _describe_end(self, step: StepRecord, parent: StepRecord | None, error: BaseException | None) -> Event:
        if not error:
            return self._describe_event(step, parent, "COMPLETE")
        event = self._describe_event(step, parent, "FAIL" if isinstance(error, Exception) else "ABORT")
        event["run"]["facets"]["errorMessage"] = _make_facet(
            "ErrorMessageRunFacet", message=_name_error(error), programmingLanguage="python"
        )
        return event

    def _describe_event(self, step: StepRecord, parent: StepRecord | None, kind: str) -> Event:
        facets = {}
        if parent:
            job = {"namespace": self.namespace, "name": parent.name}
            facets["parent"] = _make_facet("ParentRunFacet", run={"runId": str(parent.id)}, job=job)
        return {
            "eventType": kind,
            "eventTime": (step.started if kind == "START" else step.ended or datetime.now(UTC)).isoformat(),
            "producer": PRODUCER,
            "schemaURL": f"{SPEC}/2-0-2/OpenLineage.json#/$defs/RunEvent",
            "run": {"runId": str(step.id), "facets": facets},
            "job": {"namespace": self.namespace, "name": step.name},
            "inputs": [self._describe_dataset(*one) for one in step.inputs.items()],
            "outputs": [self._describe_dataset(*one) for one in step.outputs.items() if kind != "START"],
        }

    def _describe_dataset(self, name: str, version: str) -> Event:
        facet = _make_facet("DatasetVersionDatasetFacet", datasetVersion=version)
        return {"namespace": self.namespace, "name": name, "facets": {"version": facet} if version else {}}


def _list_parts(step: StepRecord, links: Links) -> Iterator[StepRecord]:
    """Split a step by role or mode, so that no source seems to feed what it does not."""
    for name, (inputs, outputs) in links.items():
        if name.startswith(f"{step.name}."):
            yield replace(step, name=name, id=uuid5(step.id, name), inputs=inputs, outputs=outputs)


def _link_datasets(recipe: Recipe, manifest: Manifest | None) -> Links:
    """Say what each job takes and gives. A snapshot's version is its hash, and a result's the release's number."""
    links: Links = {}

    def name_results(*files: str) -> dict[str, str]:
        return {file: str(manifest.number) for file in files if manifest and file not in manifest.left_out}

    for role, source in recipe.sources.items():
        snapshots = {f"{role}/{one.name}": one.sha256 for one in source.snapshots}
        links[f"read.{role}"] = snapshots, {f"read/{role}": ""}
        links[f"validate.{role}"] = {f"read/{role}": ""}, {f"checked/{role}": ""}
    layers: dict[str, str] = {}
    for mode in find_modes(recipe.sources):
        tables = {f"checked/{role}": "" for role in mode.roles if role in recipe.sources}
        network, layer = {f"network/{mode.name}": ""}, {f"layer/{mode.name}": ""}
        links[f"attributes.{mode.name}"] = tables, network
        links[f"screen.{mode.name}"] = (network, layer | name_results(f"{mode.name}.parquet", f"{mode.name}.csv"))
        layers |= layer
    before = {"previous release": str(manifest.previous)} if manifest and manifest.previous else {}
    links["compare"] = layers | before, {"draft": ""}
    links["publish"] = {"draft": ""}, name_results("results.gpkg", "results.xlsx", "report.html")
    return links


def _make_facet(name: str, **fields: object) -> Event:
    return {"_producer": PRODUCER, "_schemaURL": f"{SPEC}/facets/1-0-1/{name}.json#/$defs/{name}", **fields}


def _name_error(error: BaseException) -> str:
    """Name the kind of error. Its message stays in the ledger, as it may quote paths and data."""
    if not isinstance(error, DataError):
        return msg("{error}. See 'rescreen status'.", error=type(error).__name__)
    checks = {f"{one.role} {one.check}".strip() for one in error.findings if one.severity == "blocking"}
    return msg("Blocked by {checks}. See 'rescreen status'.", checks=", ".join(sorted(checks)))
