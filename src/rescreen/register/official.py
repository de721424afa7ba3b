"""Official results beside ours: each element's nearest point, and the kilometres by both colours."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.network.elements import is_in_area
from rescreen.register.names import CODES, NOT_ASSESSED, TONNES, WATER_TRAFFIC
from rescreen.risk.criteria import COLOURS, assign_colours
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Column, Inputs, Network
from rescreen.screening.rows import add_links

ROLE = "official_results"
OWN = (ROLE,)
COLUMNS = {
    "official_id": Column("Nearest point of the official results", roles=OWN),
    "official_date": Column("Date of the official results", roles=OWN),
    **{f"official_colour_{one}": Column(msg("Official colour for {harm}", harm=one.label), roles=OWN) for one in Harm},
    **{
        f"official_exceedance_{one}": Column(msg("Official exceedance factor for {harm}", harm=one.label), roles=OWN)
        for one in Harm
    },
    **{
        f"official_{name}": Column(msg("{name} at the time of the official results", name=name), roles=OWN)
        for names in WATER_TRAFFIC.values()
        for name in names
    },
    "official_harms": Column("Harms that the official results assess anywhere", roles=OWN),
    "delivered_tonnes": Column("Tonnes for water that the delivery of goods gives; the others grow with the total"),
    "water_carried_from": Column("Date of the official result that is carried forward for water"),
}


def add_official(mode: str, network: Network, inputs: Inputs) -> Network:
    """Give each element the results of the nearest point of its mode, and list what finds no partner."""
    if ROLE not in inputs.deliveries or (points := inputs.deliveries[ROLE].table.query("mode == @mode")).empty:
        return network
    elements, points = network.elements, points.reset_index(drop=True)
    reach_m = inputs.parameters["network.official_reach_m"]
    gap_m, nearest = KDTree(points[["east", "north"]]).query(elements[["east", "north"]])
    is_matched = gap_m <= reach_m
    described = _describe(mode, points, inputs.parameters)
    matched = described.iloc[nearest].set_index(elements.index)[is_matched]
    texts = {name: "unknown" if "colour" in name else "" for name in matched if matched[name].dtype != float}
    harms = ", ".join(harm for harm in Harm if (described[f"colour_{harm}"] != "unknown").any())
    links = points[["file", "row"]].iloc[nearest].assign(element=np.arange(len(elements)))[is_matched]
    lost = {
        "ours": pd.DataFrame(elements[~is_matched]).rename(columns={"element_id": "id"})[["id", "east", "north"]],
        "official": points.drop(index=nearest[is_matched])[["id", "east", "north", "file", "row"]],
    }
    lost = {side: rows[is_in_area(rows["east"], rows["north"], inputs.area)] for side, rows in lost.items()}
    unmatched = pd.concat(lost, names=["side"]).reset_index("side").reset_index(drop=True).astype({"row": "Int64"})
    return replace(
        network,
        elements=elements.join(
            matched.reindex(elements.index).fillna(texts).assign(harms=harms).add_prefix("official_")
        ),
        links=add_links(network.links, elements["element_id"], [(ROLE, links)]),
        tables={**network.tables, "official_unmatched": unmatched},
        findings=(*network.findings, *_report_unmatched(mode, len(lost["ours"]), len(lost["official"]), reach_m)),
    )


def _describe(mode: str, points: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Return the official columns. Where a value is milder than its code, the code counts alone."""
    date = points["date"].mask(points["date"] == pd.Timestamp(NOT_ASSESSED)).fillna(points["traffic_date"])
    columns = {"id": points["id"], "date": date.dt.strftime("%Y-%m-%d").astype("str")}
    for harm in Harm:
        code, value = points[f"code_{harm}"].astype(float), points[f"exceedance_{harm}"]
        value = value.mask((code == 0) & (value == 0))
        by_value = pd.Index(CODES).get_indexer(assign_colours(value.to_numpy(), parameters))
        columns[f"colour_{harm}"] = pd.Series(CODES, dtype="str").array.take(np.fmax(code, by_value).astype(int))
        columns[f"exceedance_{harm}"] = value.mask(code > by_value)
    for name in WATER_TRAFFIC.get(mode, ()):
        columns[name] = points[name] if name in (*TONNES, "aadt") else points[f"{name}_percent"] / 100
    return pd.DataFrame(columns)


def _report_unmatched(mode: str, ours: int, official: int, reach_m: float) -> list[Finding]:
    message = msg(
        "{ours:,} elements have no official point within {reach:g} m, and {official:,} points are nearest to none.",
        ours=ours,
        reach=reach_m,
        official=official,
    )
    remedy = msg("They are listed in tables/{mode}_official_unmatched.csv.", mode=mode)
    return [Finding("official_unmatched", "warning", message, remedy, ROLE)] if ours or official else []


def compare_colours(elements: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the table `official_colours`: kilometres by harm and official colour, with a column for each of ours."""
    if "official_id" not in elements:
        return {}
    parts = {}
    for harm in Harm:
        ours = elements.get(harm.colour_column, None if harm.is_water else elements["colour"])
        if ours is not None:
            km = elements["length_m"].groupby([elements[f"official_colour_{harm}"], ours]).sum() / 1000
            parts[str(harm)] = km.unstack().reindex(index=COLOURS, columns=COLOURS).fillna(0.0).round(3)
    table = pd.concat(parts, names=["harm", "official_colour"]).add_prefix("our_").add_suffix("_km")
    return {"official_colours": table.rename_axis(columns=None).reset_index()}
