"""One case of an assessment from its inputs to its verdicts, and two cases side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from rescreen.risk.parameters import Parameters
from rescreen.site.method import risk
from rescreen.site.method.events import PLACES, Events, build_events, list_bands
from rescreen.site.method.impact import find_impact
from rescreen.site.method.land_use import PERIODS

RESULTS = ("frequencies", "individual_risk", "societal_risk", "impact")
REPORTED_DEATHS = (1, 10, 100)


@dataclass(frozen=True)
class Site:
    """A case's inputs. Wagons and people that are not known are None, which is not 0."""

    wagons: Mapping[str, float] | None
    people: np.ndarray | None  # periods × bands × places
    length_m: float
    day_share: float
    speed_kmh: float
    trains_per_day: float
    building_distances_m: Sequence[float]


def assess_site(site: Site, parameters: Parameters) -> dict[str, Any]:
    """Return inputs and results as plain values. A result whose inputs are not known is None."""
    bands = list(list_bands(parameters))
    impact = find_impact(site.speed_kmh, site.trains_per_day, site.building_distances_m, parameters)
    limits = {name: parameters[f"site.individual_{name}"] for name in ("lower", "upper")}
    result = asdict(site) | {"bands": list_bands(parameters), "individual_limits": limits}
    result |= dict.fromkeys(RESULTS) | {"impact": asdict(impact)}
    if site.people is not None:
        result["people"] = {name: _name(one, bands) for name, one in zip(PERIODS, site.people, strict=True)}
    verdicts = dict.fromkeys(["dnv", "goteborg_homes", "goteborg_workplaces"], "unknown")
    if site.wagons is not None:
        events = build_events(site.wagons, parameters)
        result["frequencies"] = dict(zip(events.names, events.frequency.tolist(), strict=True))
        result["individual_risk"] = _name(risk.find_individual_risk(events), bands)
        if site.people is not None:
            result["societal_risk"], verdicts = _assess_society(events, site.people, site, parameters)
    return result | {"verdicts": verdicts | _judge_bands(result["individual_risk"], bands, parameters)}


def compare_cases(baseline: Mapping[str, Any], alternative: Mapping[str, Any]) -> dict[str, Any]:
    """Return alternative ÷ baseline for each number that both have; None where the baseline's is 0."""
    return {name: _divide(baseline[name], alternative[name]) for name in RESULTS}


def _assess_society(
    events: Events, people: np.ndarray, site: Site, parameters: Parameters
) -> tuple[dict[str, Any], dict[str, str]]:
    societal = risk.find_societal_risk(events, people, site.day_share)
    lines = {name: risk.compare_with_line(societal, name, site.length_m, parameters) for name in risk.LINES}
    numbers = {
        "expected_deaths": societal.expected_deaths,
        "most_deaths": float(societal.deaths.max(initial=0)),
        "frequency_of_at_least": {str(deaths): societal.read(deaths) for deaths in REPORTED_DEATHS},
        "lines": {name: asdict(line) for name, line in lines.items()},
        "curve": np.column_stack([societal.deaths, societal.frequency]).tolist(),
    }
    return numbers, risk.judge_societal_risk(lines)


def _judge_bands(risks: Mapping[str, Any] | None, bands: list[str], parameters: Parameters) -> dict[str, str]:
    return {
        f"{band}.{place}": risk.judge_individual_risk(risks[band][place], parameters) if risks else "unknown"
        for band in bands
        for place in PLACES
    }


def _name(values: np.ndarray, bands: list[str]) -> dict[str, dict[str, float]]:
    rows = (dict(zip(PLACES, row, strict=True)) for row in values.tolist())
    return dict(zip(bands, rows, strict=True))


def _divide(old: Any, new: Any) -> Any:
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: _divide(old[key], new[key]) for key in old if key in new and key != "curve"}
    return new / old if old and new is not None else None
