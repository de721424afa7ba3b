"""Road tunnels, which the method does not cover. Their colour is `unknown`, but no data are missing there."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from rescreen.messages import Message, msg
from rescreen.messages.terms import name_term
from rescreen.network.elements import measure_km

TUNNEL = msg("tunnel: outside the method")  # their `unknown_reason`


def is_tunnel(elements: pd.DataFrame) -> np.ndarray:
    return (elements["unknown_reason"] == TUNNEL).to_numpy(bool, na_value=False)


def show_colours(elements: pd.DataFrame) -> pd.Series:
    """Return the colours as people are shown them, with `tunnel` apart from `unknown`."""
    return elements["colour"].astype("str").mask(is_tunnel(elements), "tunnel")


def name_colour(colour: str) -> Message:
    """Word a colour of `show_colours`, for a legend or a table."""
    return TUNNEL if colour == "tunnel" else name_term(colour)


def sum_tunnel_km(elements: pd.DataFrame) -> float:
    return measure_km(elements, is_tunnel(elements))


def set_tunnels_apart(km_by_colour: Mapping[str, float], tunnel_km: float) -> dict[str, float]:
    """Return the kilometres by the colours of `show_colours`."""
    return {
        **km_by_colour,
        "unknown": max(round(km_by_colour.get("unknown", 0) - tunnel_km, 3), 0.0),
        "tunnel": tunnel_km,
    }


def show_km(km_by_colour: Mapping[str, float], unknown_km: Mapping[str, float]) -> Mapping[str, float]:
    """Set the tunnels apart, if the kilometres by `unknown_reason` have any."""
    return (
        set_tunnels_apart(km_by_colour, unknown_km[TUNNEL]) if km_by_colour and TUNNEL in unknown_km else km_by_colour
    )


def word_unknown(reason: str, km: float) -> Message:
    if reason == TUNNEL:
        return msg("{km:,.1f} km {reason}", km=km, reason=TUNNEL)
    return msg("Unknown on {km:,.1f} km: {reason}", km=km, reason=msg(reason))
