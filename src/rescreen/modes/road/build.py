"""The road network's elements, with every input that its sources give."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from rescreen.findings import Finding, list_some
from rescreen.methods.road.inputs import DENSITIES, RING_EDGES_M, encode
from rescreen.modes.mode import Inputs, Network, Rates
from rescreen.modes.people import gather_people
from rescreen.modes.road.accidents import estimate_factors
from rescreen.modes.road.columns import COLUMNS
from rescreen.modes.road.counters import spread_counts
from rescreen.modes.road.defaults import fill_defaults, list_water_faults
from rescreen.modes.road.lines import lay_roads
from rescreen.modes.road.rates import find_rate_factors
from rescreen.modes.road.stages import NO_TRAFFIC
from rescreen.modes.road.stretches import set_attributes
from rescreen.modes.road.supply import Supply
from rescreen.network.elements import is_in_area

ONLY_PEOPLE = "Only people were assessed on roads without water inputs: water is unknown there."
NO_TUNNELS = "No road tunnel is marked, so all roads are screened as open road."
DEFAULT_GOODS = "The shares of dangerous goods on roads are national defaults, unless a stretch has its own."


def build_network(inputs: Inputs, rates: Rates) -> Network:
    """Counters and accidents beyond the area count too, so the elements are cropped last."""
    roads = lay_roads(inputs)
    counts = spread_counts(roads.axes, inputs) if roads.axes else Supply()
    attributes = set_attributes(roads.layout, roads.supply.values["km"].to_numpy(), inputs)
    elements = _apply(roads.layout.elements, [roads.supply, counts, attributes])
    accidents = estimate_factors(roads.layout, elements, inputs)
    elements = _apply(elements, [Supply(find_rate_factors(elements["road_type"], rates)), accidents], overwrite=False)
    supplies = [roads.supply, counts, attributes, accidents]
    is_inside = is_in_area(elements["east"], elements["north"], inputs.area)
    links = _name_links(elements, supplies, is_inside)
    elements = _settle_flags(
        fill_defaults(elements[is_inside].reset_index(drop=True), inputs.parameters), attributes, is_inside
    )
    people = gather_people(elements, inputs, RING_EDGES_M[-1])
    elements = _add_people(elements, people.columns)
    return Network(
        elements.drop(columns=["source", "middle_m", "part_m"]),
        people.nearby,
        links,
        {name: table for supply in supplies for name, table in supply.tables.items()},
        (*(one for supply in supplies for one in supply.findings), *people.findings, *_report_gaps(elements, inputs)),
        (*people.assumptions, *_list_assumptions(elements)),
    )


def _apply(elements: pd.DataFrame, supplies: Sequence[Supply], overwrite: bool = True) -> pd.DataFrame:
    """Lay each supply over the elements in turn. A mark goes where its value goes."""
    columns = dict(elements.items())
    for supply in supplies:
        values = supply.values.reindex(elements.index)
        for name in [name for name in values if not name.endswith("_mark")]:
            is_taken = values[name].notna() & (overwrite or name not in columns or columns[name].isna())
            mark = COLUMNS[name].mark if name in COLUMNS and f"{name}_mark" in values else ""
            for target, source in [(name, name), (mark, f"{name}_mark")][: 1 + bool(mark)]:
                columns[target] = values[source].where(is_taken, columns.get(target))
    added = pd.DataFrame({name: column for name, column in columns.items() if name != "geometry"})
    return pd.concat([elements[["geometry"]], added], axis=1)


def _name_links(elements: pd.DataFrame, supplies: Sequence[Supply], is_inside: np.ndarray) -> pd.DataFrame:
    links = pd.concat([part[is_inside[part["element"]]] for supply in supplies for part in supply.links])
    links = links.drop_duplicates().sort_values(["element", "role", "file", "row"], ignore_index=True)
    return links.assign(element_id=elements["element_id"].array[links["element"]])[
        ["element_id", "role", "file", "row"]
    ]


def _settle_flags(elements: pd.DataFrame, attributes: Supply, is_inside: np.ndarray) -> pd.DataFrame:
    """A flag on a value lapses where the user has replaced that value."""
    given = attributes.values.reindex(np.flatnonzero(is_inside), columns=["aadt", "road_type"]).notna()
    about = {"far_counter": "aadt", "partial_year": "aadt", "two_way": "road_type"}
    flags = elements.reindex(columns=[f"flag_{name}" for name in about]).eq(True)
    return elements.assign(**(flags & ~given[list(about.values())].to_numpy()))


def _add_people(elements: pd.DataFrame, people: pd.DataFrame) -> pd.DataFrame:
    """A stretch with all densities of its own needs no population source."""
    is_given = elements.reindex(columns=list(DENSITIES)).notna().all(axis=1)
    marks = {
        mark: elements[mark].where(is_given, people[mark])
        for mark in ("residents_mark", "jobs_mark")
        if mark in elements
    }
    reason = people["unknown_reason"].mask(is_given, "")
    reason = reason.mask((reason == "") & elements["aadt"].isna(), NO_TRAFFIC)
    people = people.assign(**marks, unknown_reason=reason)
    return pd.concat([elements.drop(columns=list(marks)), people], axis=1)


def _report_gaps(elements: pd.DataFrame, inputs: Inputs) -> Iterator[Finding]:
    def warn(mask: np.ndarray, check: str, message: str, remedy: str) -> Finding:
        km, places = elements["length_m"][mask].sum() / 1000, list_some(elements["place"][mask].unique(), 3)
        return Finding(check, "warning", f"{km:,.1f} km ({places}): {message}", remedy, "road")

    if (mask := elements["aadt"].isna().to_numpy()).any():
        remedy = "Give their aadt in road_attributes."
        yield warn(mask, "no_traffic", "There is no traffic value, so they are unknown.", remedy)
    for fault in list_water_faults(elements, encode(elements, inputs.parameters)):
        if fault.is_faulty.any():
            message = f"{fault.message} Water is unknown there."
            yield replace(warn(fault.is_faulty, "water_inputs", message, fault.remedy), role="road_attributes")


def _list_assumptions(elements: pd.DataFrame) -> list[str]:
    holds = {
        ONLY_PEOPLE: elements["drainage"].isna().any(),
        NO_TUNNELS: not (elements["tunnel"] == "yes").any(),
        DEFAULT_GOODS: (elements["dangerous_share_mark"] == "default").any(),
    }
    return [text for text, is_true in holds.items() if is_true]
