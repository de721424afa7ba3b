"""The rows of a pipeline file laid out as lines, each with its stretches in order."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from math import isnan
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from rescreen.errors import DataError
from rescreen.findings import Finding, Severity
from rescreen.messages import join, msg
from rescreen.network.lines import Ruler

UNNAMED = "Pipeline"
SAME_CHAINAGE_M = 0.01
DOUBLE_M = 1.0
# Chainage follows the slope and a map does not, so they may differ by this share or length.
SLOPE_SHARE, SLOPE_M = 0.02, 10.0


class Row(NamedTuple):
    """A row of the file, with the part of the line to which it applies."""

    position: int  # in the table
    place: str
    from_m: float
    to_m: float
    geometry: shapely.Geometry
    file: str
    row: int


class Stretch(NamedTuple):
    """A row's place along its line."""

    position: int
    line_id: str
    axis: shapely.LineString  # of the whole line
    start_m: float
    end_m: float


def lay_out(table: pd.DataFrame, headers: Mapping[str, str]) -> tuple[pd.DataFrame, list[Finding]]:
    """Return each stretch beside its row of the table. A line with a blocking finding is left out."""
    table = pd.DataFrame(table).assign(place=table["line"].replace("", UNNAMED), position=range(len(table)))
    lines: dict[str, list[Row]] = {}
    for row in map(Row._make, table[list(Row._fields)].itertuples(index=False)):
        lines.setdefault(row.place, []).append(row)
    laid: list[Stretch] = []
    findings: list[Finding] = []
    for name in sorted(lines):
        try:
            laid += _join(_draw_stretches(lines[name], findings), findings)
        except DataError as error:
            findings += error.findings
    stretches = pd.DataFrame(laid, columns=Stretch._fields).astype({"position": int})
    findings = [replace(one, column=headers.get(one.column, one.column)) for one in findings]
    rows = table.set_index("position").drop(columns=list(Stretch._fields), errors="ignore")
    return stretches.join(rows, "position"), findings


def _draw_stretches(rows: list[Row], findings: list[Finding]) -> list[Row]:
    """Give every row the part of the line to which it applies."""
    shapes = list(dict.fromkeys(row.geometry for row in rows if row.geometry is not None))
    undrawn = [row for row in rows if row.geometry is None]
    has_chainage = not all(isnan(row.from_m) and isnan(row.to_m) for row in rows)
    if undrawn and (len(shapes) != 1 or not has_chainage):
        remedy = msg("Draw every row, or draw the whole line once and give each row its chainage.")
        raise DataError(_report(undrawn, "no_axis", msg("has a row without a geometry."), remedy))
    if not has_chainage:
        return rows
    rows = sorted(rows, key=lambda row: (row.from_m, row.to_m))
    if faults := list(_check_chainage(rows)):
        raise DataError(*faults)
    if 1 < len(rows) == len(shapes):
        return rows
    sharing: dict[shapely.Geometry, list[Row]] = {}
    for row in rows:
        sharing.setdefault(shapes[0] if row.geometry is None else row.geometry, []).append(row)
    return [part for shape, own in sharing.items() for part in _divide(shape, own, findings)]


def _check_chainage(rows: list[Row]) -> Iterator[Finding]:
    if wrong := [row for row in rows if not row.to_m > row.from_m]:
        message = msg("has a row whose chainage is missing or does not rise.")
        yield _report(wrong, "chainage", message, msg("Give it a start, and an end beyond it."), "to_m")
        return
    for first, second in pairwise(rows):
        low, high = sorted((first.to_m, second.from_m))
        if high - low > SAME_CHAINAGE_M:
            if second.from_m > first.to_m:
                message = msg("has a gap in its chainage from {low:,.10g} m to {high:,.10g} m.", low=low, high=high)
                check, remedy = "chainage_gap", msg("Add a row for it, or give the parts different names.")
            else:
                message = msg(
                    "has an overlap in its chainage from {low:,.10g} m to {high:,.10g} m.", low=low, high=high
                )
                check, remedy = "chainage_overlap", msg("Let one row end where the next begins.")
            yield _report([first, second], check, message, remedy, "from_m")


def _divide(shape: shapely.Geometry, rows: list[Row], findings: list[Finding]) -> list[Row]:
    """Cut the one geometry that these rows share at their chainages."""
    axis = shapely.line_merge(shape)
    if axis.geom_type != "LineString":
        raise DataError(_report(rows, "no_axis", msg("is not drawn in one piece, as chainage needs."), msg("Join it.")))
    chainage = np.array([*(row.from_m for row in rows), rows[-1].to_m])
    span_m, span = chainage[-1] - chainage[0], msg("from {a:,.10g} m to {b:,.10g} m", a=chainage[0], b=chainage[-1])
    message = msg("is drawn {length:,.0f} m long, but its chainage runs {span}.", length=axis.length, span=span)
    if abs(span_m - axis.length) > max(SLOPE_M, SLOPE_SHARE * axis.length):
        remedy = msg("Add the missing rows, check the unit, or draw each row's own stretch.")
        raise DataError(_report(rows, "chainage_gap", message, remedy, "to_m"))
    if abs(span_m - axis.length) > SLOPE_M:
        remedy = msg("The chainage was scaled to fit. Check that no row is missing at either end.")
        findings.append(_report(rows, "chainage_scaled", message, remedy, "to_m", "warning"))
    along_m = (chainage - chainage[0]) * (axis.length / span_m)
    parts = Ruler(np.array([axis])).extract(np.zeros(len(rows), int), along_m[:-1], along_m[1:])
    return [row._replace(geometry=part) for row, part in zip(rows, parts, strict=True)]


def _join(rows: list[Row], findings: list[Finding]) -> list[Stretch]:
    """Join the stretches that meet end to end. Each piece that results is a line of its own."""
    parts = [row._replace(geometry=part) for row in rows for part in shapely.get_parts(row.geometry) if part.length]
    if not parts:
        raise DataError(_report(rows, "no_axis", msg("has no length."), msg("Draw it as a line.")))
    drawn = shapely.multilinestrings([part.geometry for part in parts])
    if shapely.union_all(drawn).length < drawn.length - DOUBLE_M:
        remedy = msg("Give the rows their chainage, remove the double, or give parallel pipes different names.")
        raise DataError(_report(rows, "chainage_overlap", msg("is drawn twice in places."), remedy))
    axes, name = shapely.get_parts(shapely.line_merge(drawn)), rows[0].place
    if len(axes) == 1:
        return _order(parts, axes[0], name)
    message = msg("branches or has gaps, so its {count:,} pieces are screened each on its own.", count=len(axes))
    findings.append(_report(rows, "line_in_pieces", message, msg("Snap ends that should meet."), "", "warning"))
    _, nearest = shapely.STRtree(axes).query_nearest(_find_middles(parts), all_matches=False)
    pieces = {at: [parts[own] for own in np.flatnonzero(nearest == at)] for at in np.unique(nearest)}
    return [stretch for at, own in pieces.items() for stretch in _order(own, axes[at], f"{name}~{at + 1}")]


def _order(parts: list[Row], axis: shapely.LineString, line_id: str) -> list[Stretch]:
    """Put the stretches in order along the axis, which runs the way their chainage does."""
    along_m = shapely.line_locate_point(axis, _find_middles(parts))
    parts = [parts[at] for at in np.argsort(along_m, kind="stable")]
    if parts[0].from_m > parts[-1].from_m:
        parts, axis = parts[::-1], axis.reverse()
    ends_m = np.cumsum([0, *(part.geometry.length for part in parts)]).round(3)
    return [Stretch(part.position, line_id, axis, *ends) for part, ends in zip(parts, pairwise(ends_m), strict=True)]


def _find_middles(parts: list[Row]) -> np.ndarray:
    return shapely.line_interpolate_point([part.geometry for part in parts], 0.5, normalized=True)


def _report(
    rows: list[Row], check: str, message: str, remedy: str, column: str = "", severity: Severity = "blocking"
) -> Finding:
    first = rows[0]
    numbers = tuple(sorted(int(one.row) for one in rows if one.file == first.file))
    message = join([f"'{first.place}'", message])
    return Finding(check, severity, message, remedy, "pipelines", first.file, column, numbers)
