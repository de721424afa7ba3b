"""Findings sorted by what they mean to a person: warnings ranked by the risk that they touch, and notes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from rescreen.config.acknowledgements import Acknowledgement
from rescreen.digest import digest
from rescreen.findings import Finding, rank_findings
from rescreen.modes import get_mode
from rescreen.network.elements import draw_area
from rescreen.screening.layer import Layer
from rescreen.screening.mode import Inputs

PEOPLE_REACH_M, REACH_M = 2500, 500  # how far beyond the area people, and anything else, can bear on it
NEAR_M = 250  # a row that no element uses touches those this near
POINT_CODES = ["from_point", "to_point", "point", "code", "station", "counter"]
LEAST_FACTOR, UNKNOWN_FACTOR = 0.001, 0.1  # every kilometre weighs something, and an unknown one like an orange one


def sort_findings(
    findings: Iterable[Finding],
    inputs: Inputs,
    layers: Mapping[str, Layer],
    acknowledgements: Mapping[str, Acknowledgement],
    known: Iterable[Finding] = (),
) -> list[Finding]:
    """Give each finding its id, its reach and its acknowledgement. Those `known` from a release keep their reach."""
    study, by_id, ranked = _Study(inputs, layers), {one.id: one for one in known}, []
    for finding in findings:
        rows = study.select_rows(finding)
        name = _identify(finding, rows, inputs)
        signed = acknowledgements.get(name)
        finding = by_id.get(name) or study.measure_reach(finding, rows)
        ranked.append(replace(finding, id=name, acknowledged=signed.text if signed else ""))
    return rank_findings(ranked)


def _identify(finding: Finding, rows: pd.DataFrame | None, inputs: Inputs) -> str:
    """Hash what was found and in which data: its rows, or else its whole source. So the id ends when they change."""
    delivery = inputs.deliveries.get(finding.role)
    data = rows.drop(columns=["file", "row"]) if rows is not None else delivery and delivery.content_key
    return digest(finding.check, finding.role, finding.message[:], data)[:6]


@dataclass(frozen=True)
class _Study:
    """The area, and the elements that a finding can touch."""

    inputs: Inputs
    layers: Mapping[str, Layer]

    def select_rows(self, finding: Finding) -> pd.DataFrame | None:
        """Return the rows that a finding names, if its source's table holds them."""
        if not finding.rows or finding.role not in self.inputs.deliveries:
            return None
        table = self.inputs.deliveries[finding.role].table
        rows = table[table["row"].isin(finding.rows)]
        rows = rows[rows["file"] == finding.file].reset_index(drop=True)
        return rows if len(rows) else None

    def measure_reach(self, finding: Finding, rows: pd.DataFrame | None) -> Finding:
        touched = self._find_touched(finding, rows)
        if rows is not None and touched.empty and not self._is_near_area(finding.role, rows):
            return replace(finding, severity="note", holds=False, is_outside=True)
        km, factor = touched["length_m"] / 1000, touched["exceedance"].fillna(UNKNOWN_FACTOR).clip(LEAST_FACTOR)
        if finding.km and km.sum():  # it knows its own length, but not its elements
            km *= finding.km / km.sum()
        return replace(finding, km=round(float(km.sum()), 3), weight=float(f"{(km * factor).sum():.3g}"))

    def _find_touched(self, finding: Finding, rows: pd.DataFrame | None) -> pd.DataFrame:
        """Return the elements with its flag, or those at its rows, or else all that rest on its source."""
        parts = [pd.DataFrame({"length_m": [], "exceedance": []})]
        for name, layer in self.layers.items():
            elements, mode, is_touched = layer.elements, get_mode(name), np.ones(len(layer.elements), bool)
            if finding.role == name and finding.check in mode.flags:
                is_touched = elements["flags"].str.contains(rf"\b{finding.check}\b")
            elif finding.role not in (name, *mode.roles):
                continue
            elif rows is not None:
                links = layer.links[(layer.links["role"] == finding.role) & layer.links["row"].isin(rows["row"])]
                is_touched = np.array(elements["element_id"].isin(links["element_id"][links["file"] == finding.file]))
                is_touched[elements.sindex.query(_draw_rows(rows), "dwithin", distance=NEAR_M)[1]] = True
            parts.append(elements[["length_m", "exceedance"]][is_touched])
        return pd.concat(parts)

    def _is_near_area(self, role: str, rows: pd.DataFrame) -> bool:
        """A row without a place is taken to be near if it names a point that is, or names none."""
        if self.inputs.area is None:
            return True
        shapes = _draw_rows(rows)
        codes = rows.filter(POINT_CODES)[shapely.is_missing(shapes)]
        is_nameless = (codes == "").all(axis=1)
        return bool(self._is_near(role, shapes).any() or is_nameless.any() or codes.isin(self._codes).any(axis=None))

    @cached_property
    def _codes(self) -> set[str]:
        """The codes of the operating points and counters near the area."""
        tables = {role: one.table for role, one in self.inputs.deliveries.items() if {*POINT_CODES} & {*one.table}}
        near = (table.filter(POINT_CODES)[self._is_near(role, _draw_rows(table))] for role, table in tables.items())
        return {code for table in near for code in table.to_numpy().ravel()} - {""}

    def _is_near(self, role: str, shapes: np.ndarray) -> np.ndarray:
        reach_m = PEOPLE_REACH_M if role in ("residents", "jobs", "stations") else REACH_M
        return shapely.dwithin(draw_area(self.inputs.area), shapes, reach_m)


def _draw_rows(rows: pd.DataFrame) -> np.ndarray:
    """Return each row's shape or point, or None."""
    shapes = rows["geometry"].to_numpy().copy() if "geometry" in rows else np.full(len(rows), None)
    if "east" in rows:
        is_point = shapely.is_missing(shapes) & rows["east"].notna().to_numpy()
        shapes[is_point] = shapely.points(rows[["east", "north"]].to_numpy(float)[is_point])
    return shapes
