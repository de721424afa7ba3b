"""Stretches as their owners name them: by line or road, and kilometres."""

import re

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
    """Name rows of `list_kilometres`. Estimated kilometres have a '≈'."""
    names = []
    for route, own in sorted(rows.dropna(subset="km").groupby("route"), key=lambda pair: -pair[1]["length_m"].sum()):
        half_km, digits = own["length_m"] / 2000, 1 if own["length_m"].max() > 50 else 2
        ends = (round(km, digits) + 0.0 for km in ((own["km"] - half_km).min(), (own["km"] + half_km).max()))
        span = "–".join(dict.fromkeys(f"{km:.{digits}f}" for km in ends))
        names.append(f"{route} km {'≈' if own['is_estimated'].any() else ''}{span}")
    return "; ".join(names[:MOST_ROUTES] + ["…"] * (len(names) > MOST_ROUTES))


def match_route(name: str, routes: pd.Series) -> list[str]:
    """Return the routes that a name stands for. 'Linie 710' is 710, and 'A1' is N1 unless there is an A1."""
    known = {route: _simplify(route) for route in routes.unique()}
    own = _simplify(name)
    twin = re.sub(r"^[an](?=\d)", lambda letter: "n" if letter[0] == "a" else "a", own)
    return [one for one in known if known[one] == own] or [one for one in known if known[one] == twin]


def _simplify(name: str) -> str:
    return re.sub(r"^([an]?)0+(?=\d)", r"\1", re.sub(ROUTE_WORDS, "", fold(name)))
