"""The whole method on a table of inputs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rescreen.reuse import MemoryCache
from rescreen.risk import headroom
from rescreen.risk.criteria import assign_colours
from rescreen.risk.curves import Points, frame_points
from rescreen.risk.harms import WATER_HARMS
from rescreen.risk.parameters import Parameters
from rescreen.risk.scenarios import Scenarios, tabulate_scenarios
from rescreen.risk.water.spills import Spills
from rescreen.road.method.curves import CURVES, judge_exclusion, rate_curves, trace_curves
from rescreen.road.method.inputs import DENSITIES, EXTRAS, Arrays, encode_known
from rescreen.road.method.people import People
from rescreen.road.method.releases import add_spill_frequencies
from rescreen.threads import map_together

BATCH = 2000  # elements at a time, which bounds the memory and never changes a result
prepare = MemoryCache()  # lays the tables out once for each set of parameters


def screen_roads(table: pd.DataFrame, parameters: Parameters) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return results and curves. An element with an `unknown_reason` or a missing input gets neither."""
    inputs = add_spill_frequencies(encode_known(table, parameters), parameters)
    numbers, curves = _screen_batches(table["element_id"], inputs, parameters)
    on_water = np.maximum(numbers["exceedance_surface_water"], numbers["exceedance_groundwater"])
    exceedance = np.fmax(numbers["exceedance_people"], on_water)
    results = {
        "exceedance": exceedance,
        "colour": assign_colours(exceedance, parameters),
        "colour_people": assign_colours(numbers["exceedance_people"], parameters),
        "colour_water": assign_colours(on_water, parameters),
        **numbers,
        **judge_exclusion(inputs, parameters),
    }
    return pd.DataFrame(results, table.index), curves


def expect_deaths(table: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """Return the expected deaths per year and 100 m, unrounded."""
    people, batches = prepare(People, parameters), _split_batches(encode_known(table, parameters))
    return np.concatenate([_sum_deaths(people.find_scenarios(batch), batch) for batch in batches])


def expect_damage(table: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Return what is to be expected per year and 100 m, unrounded. Water is petrol's part."""
    water, parts = prepare(Spills, parameters), []
    for batch in _split_batches(add_spill_frequencies(encode_known(table, parameters), parameters)):
        surface, ground = (water.follow_spills(batch, "petrol", harm) for harm in WATER_HARMS)
        spills, petrol = (
            surface | ground,
            Scenarios(surface["surface_water_index"], *water.split_frequency(batch, "petrol")),
        )
        names = ("polluted_area_km2", "outage_person_months")
        parts.append({name: np.where(batch["has_water"], petrol.expect(spills[name]), np.nan) for name in names})
    return pd.DataFrame({"deaths": expect_deaths(table, parameters), **_join_batches(parts)}, table.index)


def find_people_headroom(table: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """Return the headroom for inputs with `exceedance`."""
    inputs = encode_known(table, parameters) | {"exceedance": table["exceedance"].to_numpy(float)}
    parts = map_together(lambda batch: _find_batch_headroom(batch, parameters), _split_batches(inputs))
    return np.concatenate(list(parts))


def list_scenarios(element: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """List the unrounded scenarios of a table's one element."""
    inputs, people, water = (
        add_spill_frequencies(encode_known(element, parameters), parameters),
        prepare(People, parameters),
        prepare(Spills, parameters),
    )
    named = {}
    if inputs["is_known"][0]:
        for substance, one in people.find_scenarios(inputs).items():
            named[f"people_{substance}"] = people.name_scenarios(substance), one
    if inputs["has_water"][0]:
        for curve, one in _find_spills(water, inputs).items():
            named[curve] = water.name_scenarios(curve.rpartition("_")[2]), one
    rows = [
        (curve, *scenario)
        for curve, (names, one) in named.items()
        for scenario in zip(names, one.extent[:, 0], one.frequency[:, 0], strict=True)
    ]
    return tabulate_scenarios(rows)


def _find_spills(water: Spills, inputs: Arrays) -> dict[str, Scenarios]:
    return {
        harm.name_curve(liquid): one
        for harm in WATER_HARMS
        for liquid, one in water.find_scenarios(inputs, harm).items()
    }


def _split_batches(inputs: Arrays) -> Iterator[Arrays]:
    for start in range(0, max(len(inputs["aadt"]), 1), BATCH):
        yield {name: values[start : start + BATCH] for name, values in inputs.items()}


def _join_batches(parts: list[Arrays]) -> Arrays:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _screen_batches(element_ids: pd.Series, inputs: Arrays, parameters: Parameters) -> tuple[Arrays, pd.DataFrame]:
    """Return numbers and curves."""
    people, water, parts = prepare(People, parameters), prepare(Spills, parameters), []

    def list_points() -> Iterator[Points]:
        screened = map_together(lambda batch: _screen_batch(batch, people, water, parameters), _split_batches(inputs))
        for numbers, points in screened:
            parts.append(numbers)
            yield points

    curves = frame_points(element_ids, CURVES, list_points())
    return _join_batches(parts), curves


def _screen_batch(inputs: Arrays, people: People, water: Spills, parameters: Parameters) -> tuple[Arrays, Points]:
    deaths = people.find_scenarios(inputs)
    points = trace_curves(deaths, _find_spills(water, inputs) if inputs["has_water"].any() else {}, inputs)
    return {"expected_deaths": _sum_deaths(deaths, inputs), **rate_curves(points, inputs, parameters)}, points


def _find_batch_headroom(batch: Arrays, parameters: Parameters) -> np.ndarray:
    """Let the people beside the road grow, while those in the queue stay as they are."""
    people, nobody = prepare(People, parameters), dict.fromkeys((*DENSITIES, *EXTRAS), np.zeros(len(batch["aadt"])))
    now, alone = people.find_scenarios(batch).values(), people.find_scenarios(batch | nobody).values()
    deaths, fixed = (np.hstack([one.extent.T for one in scenarios]) for scenarios in (now, alone))
    frequency = np.hstack([one.frequency.T for one in now])
    return headroom.find_people_headroom(fixed, deaths - fixed, frequency, batch["exceedance"], parameters)


def _sum_deaths(scenarios: dict[str, Scenarios], inputs: Arrays) -> np.ndarray:
    return np.where(inputs["is_known"], sum(one.expect(one.extent) for one in scenarios.values()), np.nan)
