"""Computing a release again from its snapshots alone, and comparing."""

import filecmp
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow as pa

from rescreen.digest import digest_program, list_versions
from rescreen.outputs.write import write_results
from rescreen.questions.proof.agreement import Agreement, compare_figures, compare_tables
from rescreen.release.computing.inputs import load_inputs
from rescreen.release.computing.stages import compute_layers
from rescreen.release.computing.summary import summarise_layer
from rescreen.release.making.compose import renew_assessments
from rescreen.release.records.manifest import Manifest, ModeSummary
from rescreen.release.stored import StoredRelease
from rescreen.reuse import MemoryCache
from rescreen.screening.layer import Layer
from rescreen.screening.mode import Inputs
from rescreen.site.result import AssessmentResult

# A later version may word these anew. They are remarks beside a result, and no figure rests on them.
REMARKS = ("place", "stretch", "unknown_reason", "flags")
DESCRIPTIONS = (*REMARKS, "unknown_km", "basis", "assumptions", "parameter_groups", "columns")
AGREEING = ("identical", "same values", "within rounding")


@dataclass(frozen=True)
class Reproduction:
    """Whether a release came out the same again, file by file."""

    ok: bool
    release: int
    same_program: bool
    files: dict[str, str]  # name → one of AGREEING, or differs, missing or damaged
    columns: dict[str, list[str]]  # of each table that differs, those that do
    largest_difference: float  # relative, among the values that agree
    reworded: list[str]  # the columns of remarks that another version words differently
    other_versions: dict[str, tuple[str, str]]  # Python, system or library → then and now


def reproduce(stored: StoredRelease) -> Reproduction:
    manifest, now = stored.manifest, list_versions()
    is_same_program = manifest.recipe.program == digest_program()
    inputs = load_inputs(manifest.recipe, stored.locate, MemoryCache())  # nothing from an earlier run
    layers = compute_layers(inputs)
    files, agreements = _compare_results(stored.release.path, layers.values(), manifest.left_out, is_same_program)
    agreements["release.json"] = _compare_summaries(manifest, inputs, layers, is_same_program)
    excused = () if is_same_program else REMARKS
    columns = {name: [one for one in found.differing if one not in excused] for name, found in agreements.items()}
    for name, found in agreements.items():
        files[name] = "differs" if columns[name] else "within rounding" if found.rounding else "same values"
    for name in stored.release.list_damaged():  # the report, say, which is not computed again
        files[name] = files[name] if files.get(name) in ("differs", "missing") else "damaged"
    return Reproduction(
        ok=all(state in AGREEING for state in files.values()),
        release=manifest.number,
        same_program=is_same_program,
        files=dict(sorted(files.items())),
        columns={name: names for name, names in columns.items() if names},
        largest_difference=max(found.rounding for found in agreements.values()),
        reworded=[name for name in excused if any(name in found.differing for found in agreements.values())],
        other_versions={name: (was, now[name]) for name, was in manifest.versions.items() if now.get(name, was) != was},
    )


def _compare_results(
    stored: Path, layers: Iterable[Layer], left_out: list[str], is_same_program: bool
) -> tuple[dict[str, str], dict[str, Agreement]]:
    """Return the state of each file that needs no closer look, and the agreement of the others."""
    files: dict[str, str] = {}
    agreements = {}
    with TemporaryDirectory() as temporary:
        for layer in layers:
            write_results(Path(temporary), layer, left_out=left_out)
        for file in filter(Path.is_file, Path(temporary).rglob("*")):
            name = file.relative_to(temporary).as_posix()
            if not (stored / name).is_file():
                files |= {name: "missing"} if is_same_program else {}  # a later version may write more
            elif filecmp.cmp(stored / name, file, shallow=False):
                files[name] = "identical"
            else:
                try:
                    agreements[name] = compare_tables(stored / name, file, is_same_program)
                except (pa.ArrowException, OSError, ValueError):
                    files[name] = "differs"
    return files, agreements


def _compare_summaries(
    manifest: Manifest, inputs: Inputs, layers: Mapping[str, Layer], is_same_program: bool
) -> Agreement:
    def spell(modes: Mapping[str, ModeSummary], assessments: Mapping[str, AssessmentResult], is_stored: bool) -> dict:
        figures = {name: one.model_dump(mode="json", exclude_unset=is_stored) for name, one in modes.items()}
        return figures | {file: result.verdicts for file, result in assessments.items()}

    modes = {name: summarise_layer(layer) for name, layer in layers.items()}
    computed = spell(modes, renew_assessments(manifest.recipe, inputs, layers, None), False)
    stored = spell(manifest.modes, manifest.assessments, True)
    return compare_figures(stored, computed, () if is_same_program else DESCRIPTIONS)
