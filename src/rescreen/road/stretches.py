"""Inputs that a user sets for stretches in `road_attributes`, by road and kilometre or by geometry."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from rescreen.errors import raise_if_blocking, suggest
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.network.elements import is_in_area
from rescreen.road.layout import Layout, pair_lines
from rescreen.road.method.inputs import INPUTS
from rescreen.road.supply import Supply, link_rows, mark_rows
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import warn_of_rows
from rescreen.sources.delivery import Delivery

SETTINGS = (*INPUTS, "tunnel", "segment")
KM_SLACK = 1.1  # a road's kilometre is not always 1,000 m long
KM_SLACK_M = 300.0  # kilometres overlap a little where axes meet


def read_stretches(layout: Layout, km: np.ndarray, inputs: Inputs) -> Supply:
    """Return what the stretches set. Of two that overlap the shorter wins, so that it can be an exception."""
    if "road_attributes" not in inputs.deliveries:
        return Supply()
    delivery = inputs.deliveries["road_attributes"]
    table, elements = delivery.table.reset_index(drop=True), layout.elements
    places = table[["road", "km_from", "km_to", "geometry"]]
    pairs = inputs.reuse(_match_stretches, layout, km, places, inputs.parameters["road.stretch_reach_m"])
    findings = [*_report_unmatched(delivery, pairs, elements), *_report_repeated_km(delivery, pairs, elements, inputs)]
    values: dict[str, pd.Series] = {}
    links = []
    for name in [name for name in SETTINGS if name in table and table[name].notna().any()]:
        given = pairs[table[name].notna().to_numpy()[pairs["stretch"]]]
        given = given[given["size"] == given.groupby("element")["size"].transform("min")]
        findings += _report_conflicts(delivery, name, given)
        given = given.drop_duplicates("element")
        rows = table[[name, "corrected"]].iloc[given["stretch"]].set_index(given["element"].to_numpy())
        values |= {name: rows[name], f"{name}_mark": pd.Series(mark_rows(rows), rows.index)}
        links.append(link_rows(delivery, given["element"].to_numpy(), given["stretch"].to_numpy()))
    raise_if_blocking(findings)
    return Supply(pd.DataFrame(values), tuple(links), findings=tuple(findings))


def _match_stretches(layout: Layout, km: np.ndarray, places: pd.DataFrame, reach_m: float) -> pd.DataFrame:
    """List `stretch`, `element` and the stretch's `size`. All that a row states must hold together."""
    elements, shapes = layout.elements, places["geometry"].to_numpy()
    names = _simplify(places["road"])
    on_road = {
        **elements.groupby(_simplify(elements["line_id"])).indices,
        **elements.groupby(_simplify(elements["road"])).indices,
    }
    on_shape = _match_shapes(layout, shapes, reach_m)
    found, nothing = [], np.zeros(0, int)
    for stretch, (name, km_from, km_to) in enumerate(zip(names, places["km_from"], places["km_to"], strict=True)):
        own = on_road.get(name, nothing)
        if shapes[stretch] is not None:
            own = np.intersect1d(own, on_shape.get(stretch, nothing)) if name else on_shape.get(stretch, nothing)
        if not np.isnan(km_from):
            own = own[(km[own] >= min(km_from, km_to)) & (km[own] < max(km_from, km_to))]
        found.append(own)
    sizes = np.array([len(own) for own in found])
    owner = np.repeat(np.arange(len(found)), sizes)
    return pd.DataFrame({"stretch": owner, "element": np.concatenate(found), "size": sizes[owner]})


def _match_shapes(layout: Layout, shapes: np.ndarray, reach_m: float) -> dict[int, np.ndarray]:
    """An area takes the midpoints in it, and a line the elements that either carriageway runs along."""
    lines, areas = (np.where(shapely.get_dimensions(shapes) == kind, shapes, np.array(None)) for kind in (1, 2))
    line, piece = pair_lines(layout.pieces, lines, reach_m)
    middles = shapely.points(layout.elements[["east", "north"]].to_numpy())
    area, inside = shapely.STRtree(middles).query(areas, "intersects")
    element = pd.Series(np.append(layout.pieces["element"].to_numpy()[piece], inside))
    return {stretch: np.unique(own) for stretch, own in element.groupby(np.append(line, area))}


def _simplify(names: pd.Series) -> pd.Series:
    return names.fillna("").astype("str").str.upper().str.replace(" ", "")


def _report_unmatched(delivery: Delivery, pairs: pd.DataFrame, elements: pd.DataFrame) -> Iterator[Finding]:
    rows = delivery.table[~np.isin(np.arange(len(delivery.table)), pairs["stretch"])]
    if len(rows):
        strange = rows["road"][~_simplify(rows["road"]).isin(["", *_simplify(elements["road"]).unique()])]
        hint = suggest(strange.iloc[0], elements["road"].unique()) if len(strange) else ""
        remedy = msg("Compare with the columns 'road' and 'km' of a release, or check the geometry.{hint}", hint=hint)
        message = msg("No element has its midpoint on this stretch, so its values are not used.")
        yield from warn_of_rows("stretch_unmatched", delivery.role, rows, message, remedy)


def _report_repeated_km(
    delivery: Delivery, pairs: pd.DataFrame, elements: pd.DataFrame, inputs: Inputs
) -> list[Finding]:
    """Some roads start their kilometres anew, so a range can lie in two places."""
    own, table = elements.iloc[pairs["element"]], delivery.table
    inside_m = own["length_m"] * is_in_area(own["east"], own["north"], inputs.area)
    matched_m = np.bincount(pairs["stretch"], inside_m, len(table))
    rows = table[matched_m > KM_SLACK * 1000 * (table["km_to"] - table["km_from"]).abs() + KM_SLACK_M]
    message = msg("These kilometres occur more than once on the road.")
    remedy = msg("Write the axis's line_id from a release in place of the road, or give a geometry.")
    return Finding("km_repeated", "blocking", message, remedy, delivery.role).point_at(rows)


def _report_conflicts(delivery: Delivery, name: str, given: pd.DataFrame) -> list[Finding]:
    codes = pd.Series(pd.factorize(delivery.table[name])[0][given["stretch"]], given.index)
    by_element = codes.groupby(given["element"])
    rows = delivery.table.iloc[given["stretch"][by_element.transform("min") != by_element.transform("max")]]
    message = msg("Stretches of the same length overlap and give different values.")
    finding = Finding("stretch_conflict", "blocking", message, msg("Shorten one, or empty its cell."), delivery.role)
    return replace(finding, column=delivery.headers.get(name, name)).point_at(rows)
