"""Individual and societal risk, and the criteria by which they are judged."""

from dataclasses import dataclass

import numpy as np

from rescreen.risk.criteria import SLACK
from rescreen.risk.curves import cumulate, list_points
from rescreen.risk.parameters import Parameters
from rescreen.site.method.events import Events

LINES = {  # each with the criterion that gives its slope and length
    "dnv_upper": "dnv",
    "dnv_lower": "dnv",
    "goteborg_homes": "goteborg",
    "goteborg_workplaces": "goteborg",
}


@dataclass(frozen=True)
class Societal:
    """The corners of the F-N curve, in falling deaths."""

    deaths: np.ndarray
    frequency: np.ndarray
    expected_deaths: float

    def read(self, deaths: float) -> float:
        """Return the yearly frequency of at least so many deaths."""
        return float(self.frequency[self.deaths >= deaths - SLACK].max(initial=0))


@dataclass(frozen=True)
class Line:
    """A criterion for the stretch's length, and the curve's largest ratio to it."""

    frequency: float  # at one death
    slope: float
    ratio: float
    at_deaths: float | None


def find_individual_risk(events: Events) -> np.ndarray:
    """Return the yearly risk of somebody who never leaves, as bands × places."""
    return ((events.frequency * events.direction)[:, None, None] * events.lethality).sum(axis=0)


def judge_individual_risk(risk: float, parameters: Parameters) -> str:
    return _grade(risk > parameters["site.individual_lower"], risk > parameters["site.individual_upper"])


def find_societal_risk(events: Events, people: np.ndarray, day_share: float) -> Societal:
    """`people` are periods (day, night) × bands × places. Deaths stay fractional."""
    deaths = events.direction[:, None] * (events.lethality[:, None] * people).sum(axis=(2, 3))
    frequency = events.frequency[:, None] * np.array([day_share, 1 - day_share])
    _, extent, summed = list_points(cumulate(deaths.reshape(1, -1), frequency.reshape(1, -1)))
    return Societal(extent[extent > 0], summed[extent > 0], float((deaths * frequency).sum()))


def compare_with_line(risk: Societal, name: str, length_m: float, parameters: Parameters) -> Line:
    frequency = parameters[f"site.{name}_frequency"] * length_m / parameters[f"site.{LINES[name]}_length_m"]
    slope = parameters[f"site.{LINES[name]}_slope"]
    ratios = np.where(risk.deaths >= 1 - SLACK, risk.frequency * risk.deaths**slope / frequency, 0)
    at_deaths = float(risk.deaths[ratios.argmax()]) if ratios.any() else None
    return Line(frequency, slope, float(ratios.max(initial=0)), at_deaths)


def judge_societal_risk(lines: dict[str, Line]) -> dict[str, str]:
    return {"dnv": _grade(lines["dnv_lower"].ratio > 1, lines["dnv_upper"].ratio > 1)} | {
        name: "above" if lines[name].ratio > 1 else "below" for name in LINES if LINES[name] == "goteborg"
    }


def list_line_parameters(name: str) -> list[str]:
    return [f"site.{name}_frequency", f"site.{LINES[name]}_slope"]


def _grade(is_over_lower: bool, is_over_upper: bool) -> str:
    return "intolerable" if is_over_upper else "alarp" if is_over_lower else "low"
