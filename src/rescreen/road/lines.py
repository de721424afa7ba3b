"""The roads themselves: axes that take their traffic from counters, and links that carry their own."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.network.elements import pair_lines
from rescreen.reuse import quick
from rescreen.road.kilometres import find_km
from rescreen.road.layout import Layout, lay_out
from rescreen.road.supply import Supply, link_rows, mark_rows
from rescreen.screening.mode import Inputs

TRAFFIC = ("aadt", "aadt_mark", "heavy_share", "heavy_share_mark")
PREFIXES = {"road_axes": "axes", "road_traffic": "traffic"}  # of the parameters that hold their defaults


@dataclass(frozen=True)
class Roads:
    """The elements of both roles, and what their lines say about them."""

    layout: Layout  # the elements of the axes come first
    axes: Layout | None
    supply: Supply


def lay_roads(inputs: Inputs) -> Roads:
    layouts = {role: _lay_role(role, inputs) for role in PREFIXES if role in inputs.deliveries}
    layout, findings = next(iter(layouts.values())), []
    if len(layouts) > 1:
        layout = inputs.reuse(_combine, *layouts.values(), inputs.parameters["road.stretch_reach_m"])
        if count := sum(len(one.elements) for one in layouts.values()) - len(layout.elements):
            message = msg("{n:,} elements run along road_axes and are left out, so that no road counts twice.", n=count)
            remedy = msg("To screen them with this traffic, take road_axes out.")
            findings.append(Finding("road_twice", "warning", message, remedy, "road_traffic"))
    axes = layouts.get("road_axes")
    split = len(axes.elements) if axes else 0
    parts = {"road_axes": layout.elements[:split], "road_traffic": layout.elements[split:]}
    values = pd.concat([_inherit(role, parts[role], inputs) for role in layouts])
    links = [link_rows(inputs.deliveries[one], parts[one].index, parts[one]["source"]) for one in layouts]
    if len(layouts) > 1 and inputs.parameters["road.links_feed_axes"]:
        lent = _lend_traffic(parts["road_axes"], layouts["road_traffic"], inputs)
        values = values.assign(**{name: lent[name].combine_first(values[name]) for name in TRAFFIC})
        links.append(link_rows(inputs.deliveries["road_traffic"], lent.index, lent["source"]))
    return Roads(layout, axes, Supply(values, tuple(links), findings=tuple(findings)))


def _lend_traffic(elements: pd.DataFrame, links: Layout, inputs: Inputs) -> pd.DataFrame:
    """Give elements of the axes the traffic of the busiest link along them. A counter's takes its place later."""
    reach_m = inputs.parameters["road.stretch_reach_m"]
    piece, element = pair_lines(elements, links.pieces.geometry.to_numpy(), reach_m)
    source = links.elements["source"].to_numpy()[links.pieces["element"].to_numpy()[piece]]
    rows = inputs.deliveries["road_traffic"].table[["aadt", "heavy_share"]].iloc[source].set_axis(element)
    rows = rows.assign(source=source).dropna(subset="aadt").sort_values(["aadt", "source"])
    return rows[~rows.index.duplicated(keep="last")].assign(aadt_mark="estimated", heavy_share_mark="estimated")


def _lay_role(role: str, inputs: Inputs) -> Layout:
    table = inputs.deliveries[role].table.reset_index(drop=True)
    is_opposite = table.get("side", pd.Series("", table.index)) == "-"
    is_opposite &= ~is_opposite.groupby(table["road"]).transform("all")
    lines = table[["line_id", "road", "geometry"]].assign(is_opposite=is_opposite)
    return inputs.reuse(lay_out, lines, inputs.parameters["network.element_m"], inputs.crs)


@quick
def _combine(axes: Layout, links: Layout, reach_m: float) -> Layout:
    """Leave out the links' elements that run along an axis, as that road is there already."""
    is_kept = np.ones(len(links.elements), bool)
    is_kept[pair_lines(links.elements, axes.pieces.geometry.to_numpy(), reach_m)[1]] = False
    kept = links.elements[is_kept]
    is_taken = kept["line_id"].isin(axes.elements["line_id"].unique())
    kept = kept.assign(**{name: kept[name].mask(is_taken, "link-" + kept[name]) for name in ("line_id", "element_id")})
    pieces = links.pieces[is_kept].assign(element=len(axes.elements) + np.arange(len(kept)))
    return Layout(
        pd.concat([axes.elements, kept], ignore_index=True), pd.concat([axes.pieces, pieces], ignore_index=True)
    )


def _inherit(role: str, elements: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """Return what each element takes from its line, with marks."""
    table = inputs.deliveries[role].table
    source, posts = elements["source"].to_numpy(), table.get("km_posts", pd.Series(dtype="str"))
    rows = table.drop(columns=["geometry", "km_posts"], errors="ignore").iloc[source].set_index(elements.index)
    along_m, checks_posts = (
        (elements["part_m"] + elements["middle_m"]).to_numpy(),
        inputs.parameters["road.check_posts"],
    )
    values = rows[["place"]].join(inputs.reuse(find_km, source, along_m, posts, checks_posts).set_index(rows.index))
    for name in ("road_type", "lanes"):
        values[name] = rows[name].fillna(inputs.parameters[f"road.{PREFIXES[role]}_{name}"])
        values[f"{name}_mark"] = np.where(rows[name].isna(), "default", mark_rows(rows))
    if "side" in rows:
        values["flag_two_way"] = (rows["side"] == "=") & rows["road_type"].isna() & (values["road_type"] == "motorway")
    mark = mark_rows(rows, np.where(rows.get("is_modelled", False), "estimated", "measured"))
    for name in ("aadt", "heavy_share", "tunnel"):
        values[name], values[f"{name}_mark"] = rows.get(name, np.nan), mark
    return values
