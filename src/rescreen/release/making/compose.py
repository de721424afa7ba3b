"""Putting a release together: its manifest, its comparison with the one before, and its tables."""

import re
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

from rescreen.config.acknowledgements import Acknowledgement
from rescreen.config.workspace import Config
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.release.comparing.actualisation import tabulate_actualisation
from rescreen.release.comparing.causes import Screening
from rescreen.release.comparing.compare import compare
from rescreen.release.comparing.history import extend_history
from rescreen.release.computing.inputs import key_release
from rescreen.release.computing.summary import summarise_layer, summarise_source
from rescreen.release.gates import list_holds, recall_history
from rescreen.release.making.draft import Draft
from rescreen.release.making.triage import sort_findings
from rescreen.release.records.manifest import Manifest
from rescreen.release.records.recipe import Recipe
from rescreen.release.stored import StoredRelease
from rescreen.screening.layer import Layer
from rescreen.screening.mode import Inputs
from rescreen.site.assessments import renew_assessment
from rescreen.site.result import AssessmentResult
from rescreen.store.releases import Releases

Assessments = dict[str, AssessmentResult]


def compose_release(
    number: int,
    config: Config,
    recipe: Recipe,
    inputs: Inputs,
    layers: Mapping[str, Layer],
    findings: Sequence[Finding],
    previous: StoredRelease | None = None,
    baseline: StoredRelease | None = None,
    releases: Releases | None = None,
    signed: Mapping[str, Acknowledgement] | None = None,
) -> Draft:
    before = previous.screening if previous else None
    assessments = renew_assessments(recipe, inputs, layers, before)
    manifest = Manifest(
        number=number,
        key=key_release(recipe, inputs, config.language),
        created=datetime.now(UTC).replace(microsecond=0),
        previous=before.manifest.number if before else None,
        previous_key=before.manifest.key if before else None,
        language=config.language,
        left_out=sorted(set(config.leave_out)),
        modes={name: summarise_layer(layer) for name, layer in layers.items()},
        sources={role: summarise_source(delivery) for role, delivery in inputs.deliveries.items()},
        assessments=assessments,
        findings=sort_findings([*findings, *_report_changed_verdicts(assessments)], inputs, layers, signed or {}),
        recipe=recipe,
    )
    after = Screening(manifest.label, manifest, {name: one.elements for name, one in layers.items()}, lambda: inputs)
    comparison = since_baseline = compare(before, after) if before else None
    manifest.held_for = list(list_holds(config.approval, after, recall_history(previous, releases), comparison))
    tables = {f"actualisation_{name}": table for name, table in tabulate_actualisation(before, after).items()}
    tables["actualisation_history"] = extend_history(previous.read_history() if previous else None, manifest)
    if baseline:
        tables |= {f"baseline_{name}": one for name, one in tabulate_actualisation(baseline.screening, after).items()}
        if baseline.manifest.number != manifest.previous:
            since_baseline = compare(baseline.screening, after)
    return Draft(manifest, layers, comparison, tables, since_baseline if baseline else None, inputs)


def renew_assessments(
    recipe: Recipe, inputs: Inputs, layers: Mapping[str, Layer], before: Screening | None
) -> Assessments:
    elements = {name: layer.elements for name, layer in layers.items()}
    earlier = before.manifest.assessments if before else {}
    results = {file: renew_assessment(content, file, elements, inputs) for file, content in recipe.assessments.items()}
    for position, (file, result) in enumerate(results.items(), 1):
        result.page = f"assessments/{position}-{re.sub('[^a-z0-9]+', '-', file.lower().removesuffix('.toml'))}.html"
        result.verdicts_before = earlier[file].verdicts if file in earlier else {}
    return results


def _report_changed_verdicts(assessments: Assessments) -> list[Finding]:
    return [
        Finding(
            "verdict_changed",
            "warning",
            msg("The verdict on {subject} changed from {was} to {now}.", subject=subject, was=msg(was), now=msg(now)),
            msg("See {page}.", page=result.page),
            file=file,
        )
        for file, result in assessments.items()
        for subject, now in result.verdicts.items()
        if (was := result.verdicts_before.get(subject, now)) != now
    ]
