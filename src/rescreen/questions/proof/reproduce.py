"""Computing a release again from its snapshots alone, and comparing."""

import filecmp
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from pydantic_core import to_json

from rescreen.digest import digest_program
from rescreen.outputs.write import write_results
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


@dataclass(frozen=True)
class Reproduction:
    ok: bool
    release: int
    same_program: bool
    files: dict[str, str]  # name → identical, same values, differs, missing or damaged
    columns: dict[str, list[str]]  # of each table that differs, those that do


def reproduce(opened: StoredRelease) -> Reproduction:
    manifest = opened.manifest
    inputs = load_inputs(manifest.recipe, opened.locate, MemoryCache())  # nothing from an earlier run
    layers = compute_layers(inputs)
    files, columns = _compare_results(opened.release.path, layers.values())
    files["release.json"] = "same values" if _has_same_summaries(manifest, inputs, layers) else "differs"
    for name in opened.release.list_damaged():  # the report, say, which is not computed again
        files.setdefault(name, "damaged")
    is_ok = all(state in ("identical", "same values") for state in files.values())
    return Reproduction(is_ok, manifest.number, manifest.recipe.program == digest_program(), files, columns)


def _compare_results(stored: Path, layers: Iterable[Layer]) -> tuple[dict[str, str], dict[str, list[str]]]:
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for layer in layers:
            write_results(folder, layer)
        names = sorted(file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file())
        files = {name: _compare_files(stored / name, folder / name) for name in names}
        differing = (name for name in names if files[name] == "differs")
        return files, {name: _list_changed_columns(stored / name, folder / name) for name in differing}


def _has_same_summaries(manifest: Manifest, inputs: Inputs, layers: dict[str, Layer]) -> bool:
    def spell(modes: Mapping[str, ModeSummary], assessments: Mapping[str, AssessmentResult]) -> bytes:
        return to_json([modes, {file: result.verdicts for file, result in assessments.items()}])

    modes = {name: summarise_layer(layer) for name, layer in layers.items()}
    assessments = renew_assessments(manifest.recipe, inputs, layers, None)
    return spell(modes, assessments) == spell(manifest.modes, manifest.assessments)


def _compare_files(stored: Path, computed: Path) -> str:
    if not stored.is_file():
        return "missing"
    if filecmp.cmp(stored, computed, shallow=False):
        return "identical"
    return "same values" if stored.suffix == ".parquet" and _is_rewritten(stored, computed) else "differs"


def _is_rewritten(stored: Path, computed: Path) -> bool:
    """Another version of the Parquet library writes the same bits in another wrapping."""
    try:
        is_other_writer = pq.read_metadata(stored).created_by != pq.read_metadata(computed).created_by
        return is_other_writer and pq.read_table(stored).to_pandas().equals(pq.read_table(computed).to_pandas())
    except (pa.ArrowException, OSError):
        return False


def _list_changed_columns(stored: Path, computed: Path) -> list[str]:
    """These tell an auditor whether a result differs, or only a remark beside it."""
    try:
        was, now = _read_table(stored), _read_table(computed)
    except (pa.ArrowException, OSError, ValueError):
        return []
    names = dict.fromkeys([*now, *was])
    return [name for name in names if name not in was or name not in now or not was[name].equals(now[name])]


def _read_table(path: Path) -> pd.DataFrame:
    if path.suffix == ".csv":
        return pd.read_csv(path, dtype="str", keep_default_na=False)
    table = pd.read_parquet(path)
    return table.astype(dict.fromkeys(table.select_dtypes("category"), "str"))  # unused categories are no difference
