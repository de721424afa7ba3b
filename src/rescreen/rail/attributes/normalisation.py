"""Factors on the release rates that keep the network's total release frequency when a method changes."""

import math

import numpy as np
import pandas as pd

from rescreen.errors import UsageError
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.rail.attributes.speeds import classify_elements
from rescreen.rail.attributes.study import Attribute, StudyArea
from rescreen.rail.attributes.switches import add_switches
from rescreen.rail.method.frequency import find_release_frequencies
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Inputs

RENORMALISED = msg("The rates are normalised for a new method, by a factor that is found again in each run.")


def add_normalisation(elements: pd.DataFrame, study: StudyArea, inputs: Inputs) -> Attribute:
    """Apply the old methods to today's data, so that only the change of method is offset."""
    parameters, steps = inputs.parameters, []
    speed, switch = (parameters[f"rail.{name}_normalisation"] for name in ("speed", "switch"))
    speed_method, switch_method = (parameters[f"rail.previous_{name}_method"] for name in ("speed", "switch"))
    before = elements
    if switch_method != "none":
        before = elements.assign(switch_class=add_switches(study, inputs, switch_method).columns["switch_class"])
    if speed_method != "none":
        new = normalise(before, speed, switch)
        old = new.assign(speed_kmh=classify_elements(new, parameters, speed_method))
        speed *= solve_speed_factor(old, new, parameters)
        steps.append(_record("speed", old, new, speed, parameters))
    if switch_method != "none":
        old, new = (normalise(table, speed, switch) for table in (before, elements))
        switch *= solve_switch_factor(old, new, parameters)
        steps.append(_record("switch", old, new, switch, parameters))
    return Attribute(
        {"normalisation_factor": normalise(elements, speed, switch)["normalisation_factor"]},
        tables={"normalisation": pd.DataFrame(steps)} if steps else {},
        findings=tuple(_ask_to_keep(step["method_of"], step["factor"]) for step in steps),
    )


def normalise(elements: pd.DataFrame, speed: float, switch: float) -> pd.DataFrame:
    return elements.assign(normalisation_factor=speed * np.where(elements["switch_class"] == "high", switch, 1))


def sum_releases(elements: pd.DataFrame, parameters: Parameters) -> float:
    """Return the releases a year on the area's elements whose tonnes are known."""
    releases = find_release_frequencies(elements, parameters) * elements[["length_m"]].to_numpy(float) / 100
    return math.fsum(np.nansum(releases, axis=1) * np.logical_not(elements.get("is_outside", False)))


def solve_speed_factor(old: pd.DataFrame, new: pd.DataFrame, parameters: Parameters) -> float:
    """Return the factor on all rates. `old` and `new` are the same elements, as each method classes them."""
    total = sum_releases(new, parameters)
    return sum_releases(old, parameters) / total if total else 1.0


def solve_switch_factor(old: pd.DataFrame, new: pd.DataFrame, parameters: Parameters) -> float:
    """Return the factor on the rate of the class `high`; the lower classes keep theirs."""
    is_high = new["switch_class"] == "high"
    wanted = sum_releases(old, parameters) - sum_releases(new[~is_high], parameters)
    present = sum_releases(new[is_high], parameters)
    if wanted == present:
        return 1.0
    if wanted <= 0 or present == 0:
        raise UsageError(
            "rail.previous_switch_method: no rate of the class 'high' keeps the network's total. "
            "Normalise on a larger area, or remove the parameter."
        )
    return wanted / present


def _record(name: str, old: pd.DataFrame, new: pd.DataFrame, factor: float, parameters: Parameters) -> dict:
    return {
        "method_of": name,
        "old_method": parameters[f"rail.previous_{name}_method"],
        "new_method": parameters[f"rail.{name}_method"],
        "old_releases_per_year": sum_releases(old, parameters),
        "unnormalised_releases_per_year": sum_releases(new, parameters),
        "factor": factor,
    }


def _ask_to_keep(name: str, factor: float) -> Finding:
    old, new = f"rail.previous_{name}_method", f"rail.{name}_normalisation = {float(factor)!r}"
    remedy = msg("Before the next data arrive, replace {old} by {new}, or real changes are lost too.", old=old, new=new)
    return Finding("normalisation", "warning", RENORMALISED, remedy, "rail")
