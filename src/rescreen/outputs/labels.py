"""Columns and their values as people read them in a document or a workbook."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from rescreen.messages import Message, join, msg
from rescreen.messages.terms import name_term
from rescreen.outputs.numbers import format_number, format_share, format_tenths
from rescreen.outputs.palette import SHOWN_STYLES
from rescreen.release.comparing.actualisation import Periods
from rescreen.release.comparing.classes import Classes
from rescreen.release.computing.summary import sum_unknown_km
from rescreen.risk.bounds import Bounds
from rescreen.risk.harms import WATER_HARMS, Harm
from rescreen.screening.mode import Column
from rescreen.screening.tunnels import is_tunnel

# Of the columns whose description lists values or cases, and so makes no heading.
TITLES = {
    "speed_kmh": msg("Speed class of freight trains"),
    "switch_class": msg("Density of switches"),
    "detector_better_km": msg("Distance to a hot-box detector, better direction"),
    "detector_worse_km": msg("Distance to a hot-box detector, worse direction"),
    "un1017_share": msg("Share of UN 1017 in the lead substance chlorine"),
    "tunnel": msg("In a tunnel"),
    "road_type": msg("Type of road"),
    "cross_section": msg("Cross-section"),
    "terrain": msg("Terrain towards the water"),
    "drainage": msg("Drainage"),
    "basin": msg("Retention basin"),
    "hazard_zone": msg("In a natural hazard zone"),
    "water_distance_m_at_least": msg("Least distance to a surface water, allowing for the map's edge"),
    "well_distance_m": msg("Distance to the nearest well"),
    "deciding_layer": msg("People who decide the colour"),
    **{
        f"extra_{where}_{period}_{near}_{far}": msg(
            "Further people {where} {when}, {near} to {far} m", where=msg(where), when=when, near=near, far=far
        )
        for where in ("outdoors", "indoors")
        for period, when in (("work", msg("in working hours")), ("rest", msg("at other times")))
        for near, far in ((0, 50), (50, 200))
    },
    **{
        f"well_yield_{near}_{far}{case}": join(
            [msg("Yield of the wells at {near} to {far} m", near=near, far=far), word], ", "
        )
        for near, far in ((0, 100), (100, 200), (200, 500))
        for case, word in (("", ""), ("_at_least", msg("at least")), ("_at_most", msg("at most")))
    },
    **{f"exclusion_{one}": msg("Exclusion criteria for {harm}, which set no colour", harm=one.label) for one in Harm},
    **{
        f"limit_ratio_{one}": msg(
            "Ratio to the exclusion criteria's line for {harm} (1 to 10 % of the acceptability line)", harm=one.label
        )
        for one in Harm
    },
}


def name_column(name: str, column: Column, with_unit: bool = True) -> Message:
    unit = msg("[{unit}]", unit=msg(column.unit)) if column.unit and with_unit else ""
    return join([TITLES.get(name) or msg(column.about), unit])


def format_value(name: str, value: object) -> str:
    if pd.isna(value) or value == "":
        return "–"
    if isinstance(value, bool | np.bool_):
        return msg("yes") if value else msg("no")
    if not isinstance(value, int | float | np.number):
        return name_term(str(value))
    if "share" in name.split("_"):
        return format_share(float(value))
    return f"{value:.0f}" if "year" in name.split("_") and 1000 < value < 3000 else format_number(float(value))


def count_colours(periods: Periods) -> tuple[list[str], Iterator[tuple[Message, str, np.ndarray]]]:
    """Return the colours in use, and rows of km by colour: for all harms together and for each, in each period."""
    has_tunnels = any(is_tunnel(one).any() for one in periods.values())
    colours = [name for name in SHOWN_STYLES if has_tunnels or name != "tunnel"]
    harms = {harm.label: harm.colour_column for harm in Harm if harm.colour_column in periods["now"]}
    names: Mapping[Message, str] = (
        {msg("Overall"): "colour", **harms} if len(harms) > 1 else {Harm.PEOPLE.label: "colour"}
    )
    classes = Classes(levels=tuple(colours))
    rows = (
        (label, when, classes.sum_km(elements, name)[:-1])
        for label, name in names.items()
        for when, elements in periods.items()
        if name in elements
    )
    return colours, rows


def list_limits(elements: pd.DataFrame, mode: str) -> Iterator[str]:
    """Say where the colours do not speak, or not for every harm."""
    for reason, km in sum_unknown_km(elements).items():
        yield msg("No colour on {km} km: {reason}.", km=format_tenths(km), reason=msg(reason))
    for harm in WATER_HARMS if mode != "pipeline" else ():  # gas harms no water
        is_left_out = ~Bounds.read(elements, harm).is_assessed & (elements["colour"] != "unknown")
        if km := elements["length_m"][is_left_out].sum() / 1000:
            yield msg(
                "On {km} km the colour does not speak for {harm}, as harm to it was not assessed.",
                km=format_tenths(km),
                harm=harm.label,
            )
