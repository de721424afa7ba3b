"""An element's harms apart, and in words what it means if water decides."""

from collections.abc import Iterator

import pandas as pd
from pydantic import BaseModel

from rescreen.messages import Message, msg
from rescreen.questions.records import Record
from rescreen.risk.bounds import Bounds
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters


class HarmVerdict(BaseModel):
    harm: Harm
    colour: str
    at_least: float | None  # None where the harm is not assessed
    at_most: float | None  # None too where nothing limits it


def list_verdicts(row: pd.DataFrame, parameters: Parameters) -> list[HarmVerdict]:
    """Give each harm's verdict on a table of one element, unless there is only the plain one for people."""
    bounds = {harm: Bounds.read(row, harm) for harm in Harm}
    if all(one.is_exact and not (harm.is_water and one.is_assessed[0]) for harm, one in bounds.items()):
        return []
    return [
        HarmVerdict(
            harm=harm,
            colour=one.agree_on_colour(parameters)[0],
            at_least=None if pd.isna(one.at_least[0]) else one.at_least[0],
            at_most=None if pd.isna(one.at_most[0]) else one.at_most[0],
        )
        for harm, one in bounds.items()
    ]


def describe_carried(element: Record) -> list[Message]:
    """Say so if an official result decides. It has no curve, and so no deciding point."""
    harm = Harm(element.get("deciding_harm") or Harm.PEOPLE)
    is_carried = harm.is_water and element.get(f"official_colour_{harm}", "unknown") != "unknown"
    if not is_carried:
        return []
    return [msg("The official result for {harm} decides, carried forward to today's traffic.", harm=harm.label)]


def describe_water(element: Record, point: Record | None, parameters: Parameters) -> Iterator[Message]:
    """Say which water or well a spill reaches, and what the index of the deciding point stands for."""
    if not point or not (harm := Harm.of_curve(point["curve"])).is_water:
        return
    if point["curve"] == harm.worst_curve:
        yield msg("The worst case is one of harm to {harm}.", harm=harm.label)
    else:
        yield msg("It is {colour} through harm to {harm}.", colour=msg(element["colour"]), harm=harm.label)
    index = point["extent"]
    if harm is Harm.GROUNDWATER:
        yield _name_well(element)
        outage = parameters["water.harmless_outage"] * 10 ** (index / parameters["water.outage_slope"])
        yield msg(
            "The severity index {index:.3g} stands for {outage:,.0f} person-months without drinking water.",
            index=index,
            outage=outage,
        )
    else:
        yield from _name_waters(element)
        km2, tonnes = (
            10 ** ((index - parameters["water.severe_index"]) / parameters[f"water.{name}_slope"])
            for name in ("area", "mass")
        )
        yield msg(
            "The severity index {index:.3g} stands for an oil slick of {km2:.2g} km², "
            "or {tonnes:.2g} t of epichlorohydrin in the water.",
            index=index,
            km2=km2,
            tonnes=tonnes,
        )


def _name_well(element: Record) -> Message:
    if element.get("well_distance_m") is not None:
        return msg(
            "The nearest mapped well is {name}, {m:.0f} m away.",
            name=element["nearest_well"] or msg("unnamed"),
            m=element["well_distance_m"],
        )
    if element.get("wells") == "yes":
        return msg("Its wells are stated in its attributes.")
    return msg("No well is mapped within 500 m, but one may lie beyond the map's edge.")


def _name_waters(element: Record) -> Iterator[Message]:
    if element.get("water_distance_m") is not None and element["water_distance_mark"] in ("estimated", "missing"):
        yield msg(
            "The nearest mapped water is {name}, {m:.0f} m away.",
            name=element["nearest_water"] or msg("unnamed"),
            m=element["water_distance_m"],
        )
    elif element.get("water_distance"):
        yield msg("The nearest water is {span} m away.", span=element["water_distance"])
    if element.get("drainage") == "outfall":
        yield msg("Its drainage leads into a water, however far that is.")
