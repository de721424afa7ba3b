"""Stretches as their owners name them: by line or road, and kilometres."""

import re

import numpy as np
import pandas as pd

from rescreen.sources.table.raw import fold

ROUTE_WORDS = r"^(?:line|linie|ligne|strecke|road|strasse|route)(?=[a-z]?\d)"
MOST_ROUTES = 3


def list_kilometres(elements: pd.DataFrame) -> pd.DataFrame:
    """Return `route`, `km`, `length_m` and `is_estimated` of each element. Where they are not known, `km` is NaN."""
    table = pd.DataFrame(elements).reindex(columns=["line", "road", "place", "km", "chainage_m", "km_mark", "length_m"])
    if "chainage_m" in elements:
        route, km = table["place"], table["chainage_m"] / 1000
    else:
        route, km = table["road" if "road" in elements else "line"], table["km"]
    is_estimated = table["km_mark"] == "estimated"
    return table[["length_m"]].assign(route=route.astype("str").fillna(""), km=km, is_estimated=is_estimated)


def list_all_kilometres(elements: pd.DataFrame) -> pd.DataFrame:
    """List the kilometres with a further row for each other line that shares an element."""
    own = list_kilometres(elements)
    if "other_lines" not in elements:
        return own
    others = elements["other_lines"].astype("str").str.extractall(r"(?:^|; )(?P<route>.+?) km (?P<km>-?[\d.]+)")
    others = others.droplevel("match").astype({"km": float})
    return pd.concat([own, others.assign(length_m=own["length_m"].reindex(others.index), is_estimated=False)])


def name_stretch(elements: pd.DataFrame) -> str:
    """Name elements like '710 km 4.2–4.7', the longest route first. Without kilometres the name is empty."""
    return name_kilometres(list_kilometres(elements))


def name_kilometres(rows: pd.DataFrame) -> str:
    return name_runs(rows, np.zeros(len(rows), int)).get(0, "")


def name_runs(rows: pd.DataFrame, run: np.ndarray) -> dict[int, str]:
    """Name each run among rows of `list_kilometres`, if it has any. Estimated kilometres have a '≈'."""
    half_km = rows["length_m"] / 2000
    rows = rows.assign(run=run, low=rows["km"] - half_km, high=rows["km"] + half_km, total_m=rows["length_m"])
    how = {"low": "min", "high": "max", "length_m": "max", "total_m": "sum", "is_estimated": "any"}
    spans = rows.dropna(subset="km").groupby(["run", "route"], as_index=False).agg(how)
    names: dict[int, list[str]] = {}
    for one in spans.sort_values("total_m", ascending=False, kind="stable").itertuples():
        digits = 1 if one.length_m > 50 else 2
        span = "–".join(dict.fromkeys(f"{km:z.{digits}f}" for km in (one.low, one.high)))
        names.setdefault(one.run, []).append(f"{one.route} km {'≈' if one.is_estimated else ''}{span}")
    return {number: "; ".join(own[:MOST_ROUTES] + ["…"] * (len(own) > MOST_ROUTES)) for number, own in names.items()}


def match_route(name: str, routes: pd.Series) -> list[str]:
    """Return the routes that a name stands for."""
    known = {route: simplify_route(route) for route in routes.unique()}
    own, twin = ([route for route in known if known[route] == wanted] for wanted in spell_route(name))
    return own or twin


def spell_route(name: str) -> tuple[str, str]:
    """Return a route's plain name, and what it stands for if there is no such route: A1 for N1, and the reverse."""
    own = simplify_route(name)
    return own, re.sub(r"^[an](?=\d)", lambda letter: "n" if letter[0] == "a" else "a", own)


def simplify_route(name: str) -> str:
    return re.sub(r"^([an]?)0+(?=\d)", r"\1", re.sub(ROUTE_WORDS, "", fold(name)))
