"""A user's table of railway elements, for `rescreen screen rail`."""

from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import pandas as pd

from rescreen.errors import raise_if_blocking
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.rail import water
from rescreen.rail.attributes.normalisation import normalise
from rescreen.rail.columns import COLUMNS
from rescreen.rail.fields import RINGS, TABLE_FIELDS
from rescreen.rail.method.frequency import TONNES, classify_switches
from rescreen.rail.method.weighting import estimate_tonnes
from rescreen.rail.rates import has_own_series, renew_rates
from rescreen.rail.stages import NEEDED
from rescreen.screening.mode import Inputs, Network
from rescreen.sources.tidy import Tidy, check_unique, find_fault
from rescreen.surroundings.water.inputs import read_with_maps

FIELDS = TABLE_FIELDS
FILL_IN = msg("Fill it in, with 0 if there is none.")


def read_elements(path: Path, inputs: Inputs) -> Network:
    tidy = read_with_maps(path, FIELDS, water.FIELDS, inputs.crs)
    raise_if_blocking([*tidy.findings, *check_unique(tidy, "element_id"), *_require_tonnes(tidy, path)])
    table = _fill_stand_ins(tidy.table.reset_index(drop=True), inputs)
    reasons, gaps = _explain_gaps(table, tidy)
    elements = gpd.GeoDataFrame(table.assign(unknown_reason=reasons).astype({"tunnel": bool, "at_station": bool}))
    return Network(elements, findings=(*tidy.findings, *_report_empty_platforms(tidy), *gaps))


def _require_tonnes(tidy: Tidy, path: Path) -> list[Finding]:
    lacking = [name for name in TONNES if name not in tidy.headers]
    if not lacking or "freight_gross_tonnes" in tidy.headers:
        return []
    message = msg("There is no column {names}.", names=", ".join(map(repr, lacking)))
    remedy = msg("Add the tonnes a year, or 'freight_gross_tonnes' to have them estimated.")
    return [Finding("missing_column", "blocking", message, remedy, file=path.name)]


def _report_empty_platforms(tidy: Tidy) -> Iterator[Finding]:
    """People on platforms often set the colour, so a gap in a table that has some is told."""
    given = tidy.table[[name for name in tidy.headers if name.startswith("platforms_")]]
    if given.isna().all(axis=None):
        return
    message = msg("The cell is empty, so nobody is counted there.")
    for name in given:
        yield from find_fault(tidy, given[name].isna(), name, "missing_value", message, FILL_IN, "warning")


def _explain_gaps(table: pd.DataFrame, tidy: Tidy) -> tuple[pd.Series, list[Finding]]:
    """Give each element the first needed value that it lacks as its `unknown_reason`, unless it has one."""
    reasons, findings = table["unknown_reason"], []
    message = msg("Without this value the element is unknown.")
    for name in NEEDED:
        is_lacking = (table[name].isna() & (reasons == "")).to_numpy()
        reasons = reasons.mask(is_lacking, f"no {name}")
        findings += find_fault(tidy, is_lacking, name, "missing_value", message, FILL_IN, "warning")
    return reasons, findings


def _fill_stand_ins(table: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """Fill the empty cells of optional inputs, and mark them. Other marks stay as the table has them."""
    for name, (mark, values) in _list_stand_ins(table, inputs).items():
        is_empty = table[name].isna() | table[name].isin([""])
        table[name] = table[name].mask(is_empty, values)
        if mark:
            _mark(table, COLUMNS[name].mark, is_empty & table[name].notna(), mark)
    _mark(table, "switches_mark", table["switch_class"] == "average", "estimated")
    _mark(table, "speed_mark", table["speed_kmh"].isna(), "estimated")
    if "detectors_mark" not in table:  # a release leaves the ways empty where it knows of no detector
        _mark(table, "detectors_mark", table[["detector_better_km", "detector_worse_km"]].isna().all(axis=1), "default")
    return table


def _mark(table: pd.DataFrame, column: str, where: pd.Series, mark: str) -> None:
    table[column] = table.get(column, pd.Series("measured", table.index)).mask(where, mark)


def _list_stand_ins(table: pd.DataFrame, inputs: Inputs) -> dict[str, tuple[str, object]]:
    """Return for each optional input its mark and value where a cell is empty."""
    parameters = inputs.parameters
    estimates = estimate_tonnes(table["freight_gross_tonnes"].to_numpy(float), parameters)
    counted = classify_switches(table["switches"].to_numpy(float), parameters, parameters["rail.switch_method"])
    classes = table["switch_class"].mask(table["switch_class"] == "", counted).to_frame()
    normalised = normalise(classes, parameters["rail.speed_normalisation"], parameters["rail.switch_normalisation"])
    return {
        "length_m": ("", 100.0),
        "un1017_share": ("", (table["un1017_tonnes"] / table["chlorine_tonnes"]).clip(upper=1).fillna(0.0)),
        **{name: ("estimated", estimates[name]) for name in TONNES},
        "switch_class": ("", counted),
        "tunnel": ("default", False),
        "at_station": ("", table["platforms_0_50"] > 0),
        "trend_factor": ("", renew_rates(inputs).values["trend_factor"] if has_own_series(inputs) else 1.0),
        "normalisation_factor": ("", normalised["normalisation_factor"]),
        **{
            f"jobs_{ring}": ("estimated", table[f"residents_{ring}"] * parameters["people.jobs_per_resident"])
            for ring in RINGS
        },
        **{f"platforms_{ring}": ("default", 0.0) for ring in RINGS},
    }
