"""The workbook and the plots of a screened table."""

import re
from pathlib import Path

import pandas as pd

from rescreen.errors import UsageError
from rescreen.outputs.plots import draw_curves, write_plot
from rescreen.outputs.workbook.book import write_workbook
from rescreen.questions.table.results import Results
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters
from rescreen.screening.layer import LEADING_COLUMNS
from rescreen.screening.mode import Column, Mode

MOST_PLOTTED = 10  # elements, and as many segments
PLOT_NAME = re.compile(r"(element|segment)_\d\d_[\w-]*_(people|water)\.svg")
COLUMNS = {
    "extent": Column("Deaths, or for water the severity index"),
    "frequency": Column("Frequency of at least this extent", "per year and 100 m"),
    "unknown_m": Column("Length without a result, which has no weight in the segment's curves", "m"),
}


def choose_workbook(file: Path, output: Path | None, others: list[Path]) -> Path:
    """Choose where the results go: never over an input, or into a release."""

    def is_in_release(path: Path) -> bool:
        return any((folder / "release.json").is_file() for folder in path.resolve().parents)

    path = output or (Path() if is_in_release(file) else file.parent)
    if path.is_dir() or not path.suffix:
        path /= f"{file.stem}_results.xlsx"
    if path.suffix.lower() != ".xlsx":
        raise UsageError("--output {path}: the results are a workbook. End its name in .xlsx.", path=path)
    if path.exists() and any(one.exists() and path.samefile(one) for one in (file, *others)):
        raise UsageError("{path} is an input, and would be overwritten. Choose another --output.", path=path)
    if is_in_release(path):
        raise UsageError("{path} lies in a release, which never changes. Choose another --output.", path=path)
    return path


def write_results(path: Path, mode: Mode, results: Results) -> None:
    notes = [*results.notes, *(f"{one.severity}: {one}" for one in results.findings)]
    sheets = {"elements": results.elements, "curves": results.curves, **results.tables}
    sheets["notes"] = pd.DataFrame({"note": notes})
    path.parent.mkdir(parents=True, exist_ok=True)
    write_workbook(path, sheets, {**LEADING_COLUMNS, **mode.columns, **COLUMNS})


def write_plots(folder: Path, results: Results, parameters: Parameters) -> None:
    """Plot the worst elements and segments. Plots of an earlier run are removed, and nothing else."""
    folder.mkdir(exist_ok=True)
    for old in [path for path in folder.iterdir() if PLOT_NAME.fullmatch(path.name)]:
        old.unlink()
    suffix = ", indicative" if (results.elements["basis"] == "indicative").any() else ""
    kinds = [("element_id", results.elements, results.curves)]
    if results.tables:
        kinds.append(("segment", results.tables["segments"], results.tables["segment_curves"]))
    for key, rows, curves in kinds:
        worst = rows.dropna(subset="exceedance").nlargest(MOST_PLOTTED, "exceedance")
        for rank, (name, colour) in enumerate(zip(worst[key], worst["colour"], strict=True), 1):
            stem = f"{key.removesuffix('_id')}_{rank:02d}_{re.sub(r'[^A-Za-z0-9-]+', '_', name)[:40]}"
            own = curves[curves[key] == name].groupby("curve", observed=True)
            points = {curve: (one["extent"].to_numpy(), one["frequency"].to_numpy()) for curve, one in own}
            for subject, is_water in (("people", False), ("water", True)):
                if chosen := {curve: one for curve, one in points.items() if Harm.of_curve(curve).is_water == is_water}:
                    figure = draw_curves(chosen, parameters, is_water, f"{name}: {colour}{suffix}")
                    write_plot(figure, folder / f"{stem}_{subject}.svg")
