"""The factor on each element's release rate that offsets changes of method."""

import pandas as pd

from rescreen.findings import Finding
from rescreen.rail.attributes import Attribute
from rescreen.rail.attributes.speeds import classify_elements
from rescreen.rail.attributes.study import Study
from rescreen.rail.attributes.switches import add_switches
from rescreen.rail.method.normalisation import combine_factors, solve_speed_factor, solve_switch_factor, sum_releases
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Inputs


def add_normalisation(elements: pd.DataFrame, study: Study, inputs: Inputs) -> Attribute:
    """Apply the old methods to today's data, so that only the change of method is offset."""
    parameters, steps = inputs.parameters, []
    speed, switch = (parameters[f"rail.{name}_normalisation"] for name in ("speed", "switch"))
    speed_method, switch_method = (parameters[f"rail.previous_{name}_method"] for name in ("speed", "switch"))
    before = elements
    if switch_method != "none":
        before = elements.assign(switch_class=add_switches(study, inputs, switch_method).columns["switch_class"])
    if speed_method != "none":
        new = _weigh(before, speed, switch)
        old = new.assign(speed_kmh=classify_elements(new, parameters, speed_method))
        speed *= solve_speed_factor(old, new, parameters)
        steps.append(_record("speed", old, new, speed, parameters))
    if switch_method != "none":
        old, new = (_weigh(table, speed, switch) for table in (before, elements))
        switch *= solve_switch_factor(old, new, parameters)
        steps.append(_record("switch", old, new, switch, parameters))
    return Attribute(
        {"normalisation_factor": combine_factors(elements["switch_class"], speed, switch)},
        tables={"normalisation": pd.DataFrame(steps)} if steps else {},
        findings=tuple(_ask_to_keep(step["method_of"], step["factor"]) for step in steps),
    )


def _weigh(elements: pd.DataFrame, speed: float, switch: float) -> pd.DataFrame:
    return elements.assign(normalisation_factor=combine_factors(elements["switch_class"], speed, switch))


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
    message = f"The rates are normalised for a new {name} method, by a factor that is found again in each run."
    remedy = (
        f"Before the next data arrive, replace rail.previous_{name}_method by rail.{name}_normalisation = "
        f"{float(factor)!r}, so that real changes are not normalised away."
    )
    return Finding("normalisation", "warning", message, remedy, "rail")
