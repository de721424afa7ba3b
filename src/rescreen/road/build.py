"""The road network's elements, with every input that its sources give."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.network.elements import is_in_area, keep_rows
from rescreen.risk.water.gaps import has_maps
from rescreen.road.accidents import estimate_factors
from rescreen.road.columns import COLUMNS
from rescreen.road.counters import spread_counts
from rescreen.road.defaults import ONLY_PEOPLE, fill_defaults
from rescreen.road.faults import AT_ODDS, encode_stated, list_faults, list_water_faults
from rescreen.road.lines import lay_roads
from rescreen.road.map import FROM_MAP, read_map
from rescreen.road.method.inputs import DENSITIES, RING_EDGES_M, encode
from rescreen.road.rates import find_rate_factors
from rescreen.road.stages import NO_TRAFFIC
from rescreen.road.stretches import read_stretches
from rescreen.road.supply import Supply
from rescreen.screening.mode import Inputs, Network, Rates
from rescreen.screening.rows import join_links
from rescreen.surroundings.people import gather_people
from rescreen.surroundings.water import gather_water
from rescreen.surroundings.water.inputs import lay_maps_under, list_unmapped

NO_TUNNELS = msg("No road tunnel is marked, so all roads are screened as open road.")
DEFAULT_GOODS = msg("The shares of dangerous goods on roads are national defaults, unless a stretch has its own.")
FLAGGED_INPUTS = {"flag_far_counter": "aadt", "flag_partial_year": "aadt", "flag_two_way": "road_type"}


def build_network(inputs: Inputs, rates: Rates) -> Network:
    """Build the area's elements. Counters and accidents beyond it count too, so it is cropped last."""
    elements, supplies = _gather_inputs(inputs, rates)
    is_inside = is_in_area(elements["east"], elements["north"], inputs.area)
    links = [(role, rows[is_inside[rows["element"]]]) for supply in supplies for role, rows in supply.links]
    inside = keep_rows(elements, is_inside)
    water = gather_water(inside, inputs)
    links += [(role, rows.assign(element=np.flatnonzero(is_inside)[rows["element"]])) for role, rows in water.links]
    inside = fill_defaults(lay_maps_under(inside, water.columns), inputs.parameters)
    people = gather_people(inside, inputs, RING_EDGES_M[-1])
    inside = _add_people(inside, people.columns)
    findings = [finding for supply in supplies for finding in supply.findings]
    for fault in list_faults(encode_stated(inside, inputs.parameters)):  # rows that are each sound may add up to one
        if fault.is_faulty.any():
            inside["unknown_reason"] = inside["unknown_reason"].mask(fault.is_faulty, AT_ODDS)
            places = _name_places(inside[fault.is_faulty])
            message = msg("{places}: {fault} These elements are unknown.", places=places, fault=fault.message)
            findings.append(Finding("road_inputs", "warning", message, fault.remedy, "road_attributes"))
    return Network(
        inside.drop(columns=["source", "middle_m", "part_m"]),
        nearby=people.nearby,
        links=join_links(elements["element_id"], links),
        tables={name: table for supply in supplies for name, table in supply.tables.items()},
        findings=(*findings, *people.findings, *water.findings, *_report_gaps(inside, inputs)),
        assumptions=(*people.assumptions, *water.assumptions, *list_unmapped(inside), *_list_assumptions(inside)),
    )


def _gather_inputs(inputs: Inputs, rates: Rates) -> tuple[pd.DataFrame, list[Supply]]:
    """Return elements and supplies. Stretches beat counters, which beat the lines. Estimated factors fill the rest."""
    roads = lay_roads(inputs)
    counts = spread_counts(roads.axes, inputs) if roads.axes else Supply()
    stretches = read_stretches(roads.layout, roads.supply.values["km"].to_numpy(), inputs)
    elements = _overlay(roads.layout.elements, [roads.supply.values, counts.values, stretches.values])
    mapped = read_map(elements, inputs)
    elements = _overlay(elements, [mapped.values])
    accidents = estimate_factors(roads.layout, elements, inputs)
    elements = _overlay(elements, [find_rate_factors(elements["road_type"], rates), accidents.values], overwrite=False)
    return _settle_flags(elements, stretches.values), [roads.supply, counts, stretches, mapped, accidents]


def _overlay(elements: pd.DataFrame, layers: Sequence[pd.DataFrame], overwrite: bool = True) -> pd.DataFrame:
    """Lay the values of each supply over the elements in turn. A mark goes where its value goes."""
    columns = dict(elements.drop(columns="geometry").items())
    for layer in layers:
        values = layer.reindex(elements.index)
        for name in [name for name in values if not name.endswith("_mark")]:
            is_taken = values[name].notna()
            if name in columns and not overwrite:
                is_taken &= columns[name].isna()
            columns[name] = values[name].where(is_taken, columns.get(name))
            if f"{name}_mark" in values and (mark := COLUMNS[name].mark):
                columns[mark] = values[f"{name}_mark"].where(is_taken, columns.get(mark))
    return pd.concat([elements[["geometry"]], pd.DataFrame(columns)], axis=1)


def _settle_flags(elements: pd.DataFrame, stated: pd.DataFrame) -> pd.DataFrame:
    """Drop the flag on an input where a stretch states that input."""
    is_stated = stated.reindex(elements.index, columns=list(FLAGGED_INPUTS.values())).notna().to_numpy()
    return elements.assign(**(elements.reindex(columns=list(FLAGGED_INPUTS)).eq(True) & ~is_stated))


def _add_people(elements: pd.DataFrame, people: pd.DataFrame) -> pd.DataFrame:
    """Add the marks and reasons of people. A stretch with all densities of its own needs no population source."""
    is_given = elements.reindex(columns=list(DENSITIES)).notna().all(axis=1)
    stated = elements.columns.intersection(["residents_mark", "jobs_mark"])
    marks = {mark: elements[mark].where(is_given, people[mark]) for mark in stated}
    reason = people["unknown_reason"].mask(is_given, "")
    reason = reason.mask((reason == "") & elements["aadt"].isna(), NO_TRAFFIC)
    people = people.assign(**marks, unknown_reason=reason)
    return pd.concat([elements.drop(columns=list(marks)), people], axis=1)


def _report_gaps(elements: pd.DataFrame, inputs: Inputs) -> Iterator[Finding]:
    if len(bare := elements[["place", "length_m"]][elements["aadt"].isna()]):
        message = msg("{places}: There is no traffic value, so they are unknown.", places=_name_places(bare))
        remedy = msg("Give their aadt in road_attributes.")
        yield Finding("no_traffic", "warning", message, remedy, "road", km=bare["length_m"].sum() / 1000)
    for fault in () if has_maps(elements) else list_water_faults(elements, encode(elements, inputs.parameters)):
        if len(lacking := elements[fault.is_faulty]):
            message = msg("{places}: {gap} Water is unknown there.", places=_name_places(lacking), gap=fault.message)
            yield Finding("water_inputs", "warning", message, fault.remedy, "road_attributes")


def _name_places(elements: pd.DataFrame) -> str:
    return msg(
        "{km:,.1f} km ({some})", km=elements["length_m"].sum() / 1000, some=list_some(elements["place"].unique(), 3)
    )


def _list_assumptions(elements: pd.DataFrame) -> list[str]:
    holds = {
        ONLY_PEOPLE: elements["drainage"].isna().any() and not has_maps(elements),
        NO_TUNNELS: not (elements["tunnel"] == "yes").any(),
        FROM_MAP: (elements["tunnel_mark"] == "estimated").any() or (elements["lanes_mark"] == "estimated").any(),
        DEFAULT_GOODS: (elements["dangerous_share_mark"] == "default").any(),
    }
    return [text for text, is_true in holds.items() if is_true]
