"""Individual and societal risk, and the criteria by which they are judged."""

from dataclasses import dataclass

import numpy as np

from rescreen.messages import msg
from rescreen.risk.criteria import SLACK
from rescreen.risk.curves import cumulate, list_points
from rescreen.risk.parameters import Parameters
from rescreen.site.method.events import Events

REPORTED_DEATHS = (1, 10, 100)
LINES = ("dnv_upper", "dnv_lower", "goteborg_homes", "goteborg_workplaces")  # each named CRITERION_LINE


@dataclass(frozen=True)
class Line:
    """A criterion for the stretch's length, and the curve's largest ratio to it."""

    frequency: float  # at one death
    slope: float
    ratio: float
    at_deaths: float | None


@dataclass(frozen=True)
class SocietalRisk:
    expected_deaths: float
    most_deaths: float
    frequency_of_at_least: dict[str, float]  # by REPORTED_DEATHS
    lines: dict[str, Line]
    curve: list[list[float]]  # the corners of the F-N curve, in falling deaths


def find_individual_risk(events: Events) -> np.ndarray:
    """Return the yearly risk of somebody who never leaves, as bands × places."""
    return ((events.frequency * events.direction)[:, None, None] * events.lethality).sum(axis=0)


def judge_individual_risk(risk: float, parameters: Parameters) -> str:
    return _grade(risk > parameters["site.individual_lower"], risk > parameters["site.individual_upper"])


def find_societal_risk(
    events: Events, people: np.ndarray, day_share: float, length_m: float, parameters: Parameters
) -> SocietalRisk:
    """Return the risk of the people, who are periods (day, night) × bands × places. Deaths stay fractional."""
    deaths = events.direction[:, None] * (events.lethality[:, None] * people).sum(axis=(2, 3))
    frequency = events.frequency[:, None] * np.array([day_share, 1 - day_share])
    _, extent, summed = list_points(cumulate(deaths.reshape(1, -1), frequency.reshape(1, -1)))
    extent, summed = extent[extent > 0], summed[extent > 0]
    return SocietalRisk(
        float((deaths * frequency).sum()),
        float(extent.max(initial=0)),
        {str(least): float(summed[extent >= least - SLACK].max(initial=0)) for least in REPORTED_DEATHS},
        {name: _compare_with_line(extent, summed, name, length_m, parameters) for name in LINES},
        np.column_stack([extent, summed]).tolist(),
    )


def judge_societal_risk(risk: SocietalRisk | None) -> dict[str, str]:
    if risk is None:
        return dict.fromkeys(["dnv", *LINES[2:]], msg("unknown"))
    is_over = {name: line.ratio > 1 for name, line in risk.lines.items()}
    goteborg = {name: msg("above") if is_over[name] else msg("below") for name in LINES[2:]}
    return {"dnv": _grade(is_over["dnv_lower"], is_over["dnv_upper"]), **goteborg}


def list_line_parameters(name: str) -> list[str]:
    return [f"site.{name}_frequency", f"site.{name.split('_')[0]}_slope"]


def _compare_with_line(
    deaths: np.ndarray, frequency: np.ndarray, name: str, length_m: float, parameters: Parameters
) -> Line:
    at_one, slope = (parameters[one] for one in list_line_parameters(name))
    at_one = at_one * length_m / parameters[f"site.{name.split('_')[0]}_length_m"]
    ratios = np.where(deaths >= 1 - SLACK, frequency * deaths**slope / at_one, 0)
    return Line(at_one, slope, float(ratios.max(initial=0)), float(deaths[ratios.argmax()]) if ratios.any() else None)


def _grade(is_over_lower: bool, is_over_upper: bool) -> str:
    return msg("intolerable") if is_over_upper else msg("alarp") if is_over_lower else msg("low")
