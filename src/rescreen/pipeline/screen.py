"""The local stages: three layers of outcomes, judged in sliding windows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rescreen.messages import join, msg
from rescreen.network.lines import expand_ranges
from rescreen.pipeline.columns import RINGS_M
from rescreen.pipeline.method import windows as sliding
from rescreen.pipeline.method.population import list_population_outcomes, name_situation
from rescreen.pipeline.method.rates import find_fire_frequencies, find_rupture_rates
from rescreen.pipeline.method.relevance import find_consultation_distances
from rescreen.pipeline.method.scenarios import measure_radii
from rescreen.pipeline.method.tables import is_official
from rescreen.pipeline.method.traffic import list_railway_outcomes, list_road_outcomes
from rescreen.risk.criteria import assign_colours
from rescreen.risk.curves import Points, frame_points
from rescreen.risk.headroom import find_next_limit
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Basis, Screened, Surroundings
from rescreen.surroundings.people import find_jobs, measure_densities

GROUPS = ("pipeline", "presence", "criteria")
LAYERS = ("population", "roads", "railways")
SITE = ["east", "north", "diameter_mm", "pressure_bar"]  # all that sets who dies
PASSING = {"roads": list_road_outcomes, "railways": list_railway_outcomes}
TO_CENTRE_M = 71.0  # of a hectare whose corner is in reach
INDICATIVE = msg(
    "Indicative, and no official screening: an open replacement, calibrated on the published relevance "
    "matrices, stands in for the gas industry's tables. Use the results to rank stretches."
)
OFFICIAL = msg(
    "Screening by the Swiss gas industry's method, with the rupture, ignition and lethality tables supplied."
)


@dataclass(frozen=True)
class Verdict:
    """One layer's worst window for each element, and the corners of all its windows' curves."""

    exceedance: np.ndarray
    window: np.ndarray
    corners: pd.DataFrame


def surround(elements: pd.DataFrame, surroundings: Surroundings) -> pd.DataFrame:
    """Return densities for the reader. The layers take each person's own distance."""
    return measure_densities(elements, surroundings, RINGS_M)


def screen(elements: pd.DataFrame, surroundings: Surroundings) -> Screened:
    parameters, is_known = surroundings.parameters, _select_known(elements)
    windows, layers = sliding.lay_windows(elements, parameters), list_layers(elements, surroundings)
    verdicts = {name: _judge(outcomes, windows, parameters) for name, outcomes in layers.items()}
    results = _summarise(elements, verdicts).assign(
        expected_deaths=_sum_deaths(layers, len(elements)),
        largest_deaths=_find_largest_deaths(layers, len(elements)),
        rupture_rate_per_km_year=find_rupture_rates(elements, parameters),
        reach_m=measure_radii(elements, parameters)["reach_m"],
    )
    results = results.where(pd.Series(is_known, elements.index), axis=0).fillna({"deciding_layer": ""})
    fires = windows.sum(find_fire_frequencies(elements, parameters)) * windows.scale
    return Screened(
        results.assign(colour=assign_colours(results["exceedance"].to_numpy(), parameters)),
        _tabulate_curves(elements, verdicts, fires),
    )


def expect_deaths(elements: pd.DataFrame, surroundings: Surroundings) -> np.ndarray:
    return np.where(_select_known(elements), _sum_deaths(list_layers(elements, surroundings), len(elements)), np.nan)


def find_people_headroom(elements: pd.DataFrame, surroundings: Surroundings) -> np.ndarray:
    """Return the headroom if residents, workers and special objects grow alike, and traffic stays as it is."""
    parameters = surroundings.parameters
    outcomes = list_layers(elements, surroundings, ("population",))["population"]
    limit = find_next_limit(elements["exceedance"].to_numpy(), parameters)
    return sliding.find_people_headroom(outcomes, sliding.lay_windows(elements, parameters), limit, parameters)


def list_scenarios(elements: pd.DataFrame, surroundings: Surroundings, position: int) -> pd.DataFrame:
    """List the outcomes in each layer's deciding window, with frequencies per 100 m."""
    parameters = surroundings.parameters
    most = sliding.count_window_elements(parameters)
    first = max(position - most + 1, 0)
    near = elements.iloc[first : position + most].reset_index(drop=True)
    windows, parts = sliding.lay_windows(near, parameters), []
    for layer, outcomes in list_layers(near, surroundings).items():
        window = _judge(outcomes, windows, parameters).window[position - first]
        held = outcomes[outcomes["element"].between(window, window + windows.size[window] - 1)]
        names = [_name_outcome(layer, one, near, parameters) for one in held.to_dict("records")]
        parts.append(held.assign(curve=layer, scenario=names, frequency=held["frequency"] * windows.scale[window]))
    listed = pd.concat(parts).rename(columns={"deaths": "extent"})
    listed = listed.groupby(["curve", "scenario", "extent"], sort=False, as_index=False)["frequency"].sum()
    return listed if _select_known(elements)[position] else listed[:0]


def measure_halo(elements: pd.DataFrame, parameters: Parameters) -> float:
    reach_m = measure_radii(elements, parameters)["reach_m"].to_numpy().max(initial=0)
    return float(reach_m + parameters["pipeline.window_length"] + TO_CENTRE_M)


def measure_zones(elements: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    return find_consultation_distances(elements, parameters)


def describe_basis(parameters: Parameters) -> Basis:
    return Basis(OFFICIAL, is_indicative=False) if is_official(parameters) else Basis(INDICATIVE, is_indicative=True)


def _select_known(elements: pd.DataFrame) -> np.ndarray:
    return (elements["unknown_reason"] == "").to_numpy()


def list_layers(
    elements: pd.DataFrame, surroundings: Surroundings, names: tuple[str, ...] = LAYERS
) -> dict[str, pd.DataFrame]:
    """List each layer's outcomes, also of unknown elements, since their windows reach known ones.

    Who dies depends on neither the rupture rate nor another layer, so each is a reusable step.
    """
    sites = pd.DataFrame(elements[SITE]).reset_index(drop=True)
    parameters = surroundings.parameters.select("pipeline", "presence")
    layers = {"population": surroundings.reuse(list_population_outcomes, sites, sort_people(surroundings), parameters)}
    for name in names:
        if name in PASSING and name in surroundings.nearby:
            layers[name] = surroundings.reuse(PASSING[name], sites, surroundings.nearby[name], parameters)
    fires = find_fire_frequencies(elements, parameters)
    return {name: one.assign(frequency=one["share"] * fires[one["element"]]) for name, one in layers.items()}


def sort_people(surroundings: Surroundings) -> dict[str, pd.DataFrame]:
    people = {"residents": surroundings.nearby["residents"], "workers": find_jobs(surroundings)}
    if "special_objects" in surroundings.nearby:
        people |= {str(kind): rows for kind, rows in surroundings.nearby["special_objects"].groupby("kind")}
    return people


def _judge(outcomes: pd.DataFrame, windows: sliding.Windows, parameters: Parameters) -> Verdict:
    exceedance, corners = sliding.rate_windows(outcomes, windows, parameters)
    worst = windows.find_worst(exceedance)
    return Verdict(exceedance[worst], worst, corners)


def _summarise(elements: pd.DataFrame, verdicts: dict[str, Verdict]) -> pd.DataFrame:
    factors = np.array([one.exceedance for one in verdicts.values()])
    deciding, exceedance = factors.argmax(axis=0), factors.max(axis=0)
    window = np.choose(deciding, [one.window for one in verdicts.values()])
    columns = {
        "exceedance": exceedance,
        "deciding_layer": pd.array(np.where(exceedance > 0, np.array(list(verdicts))[deciding], ""), "str"),
        "window_start_m": np.where(exceedance > 0, elements["start_m"].to_numpy()[window], np.nan),
        **{f"exceedance_{name}": one.exceedance for name, one in verdicts.items()},
    }
    return pd.DataFrame(columns, elements.index)


def _sum_deaths(layers: dict[str, pd.DataFrame], count: int) -> np.ndarray:
    sums = (np.bincount(one["element"], one["deaths"] * one["frequency"], count) for one in layers.values())
    return sum(sums, np.zeros(count))


def _find_largest_deaths(layers: dict[str, pd.DataFrame], count: int) -> np.ndarray:
    largest = np.zeros(count)
    for one in layers.values():
        np.maximum.at(largest, one["element"].to_numpy(), one["deaths"].to_numpy())
    return largest


def _tabulate_curves(elements: pd.DataFrame, verdicts: dict[str, Verdict], fires: np.ndarray) -> pd.DataFrame:
    known = np.flatnonzero(_select_known(elements))
    parts = [_list_corners(known, one, fires, name == "population") for name, one in verdicts.items()]
    row, extent, frequency = (np.concatenate(part) for part in zip(*parts, strict=True))
    curve = np.repeat([LAYERS.index(name) for name in verdicts], [len(part[0]) for part in parts])
    order = np.argsort(row, kind="stable")
    points = Points(len(elements), row[order], curve[order], extent[order], frequency[order])
    return frame_points(elements["element_id"], LAYERS, [points])


def _list_corners(rows: np.ndarray, verdict: Verdict, fires: np.ndarray, keep_empty: bool) -> tuple[np.ndarray, ...]:
    """Give each element its window's severe corners, and then the closing point: all the window's fires."""
    offsets = np.searchsorted(verdict.corners["window"].to_numpy(), np.arange(len(fires) + 1))
    rows = rows[keep_empty | (np.diff(offsets)[verdict.window[rows]] > 0)]
    window = verdict.window[rows]
    counts = np.diff(offsets)[window]
    taken = verdict.corners.iloc[expand_ranges(offsets[window], counts)]
    closing = fires[window]
    # A sum can overshoot the closing value by a rounding error, and a curve must never rise.
    np.maximum.at(closing, np.repeat(np.arange(len(rows)), counts), taken["frequency"].to_numpy())
    return (
        np.append(np.repeat(rows, counts), rows),
        np.append(taken["extent"], np.zeros(len(rows))),
        np.append(taken["frequency"], closing),
    )


def _name_outcome(layer: str, outcome: dict, elements: pd.DataFrame, parameters: Parameters) -> str:
    fire = parameters["pipeline.scenarios"][outcome["scenario"]]["name"]
    name = msg("{fire} fire at {at:,.0f} m", fire=fire, at=elements["chainage_m"][outcome["element"]])
    return join([name, name_situation(outcome["situation"], parameters) if layer == "population" else ""], ", ")
