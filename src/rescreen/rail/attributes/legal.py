"""The sections that the Major Accidents Ordinance lists, found by line and kilometre."""

from itertools import chain, pairwise

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from rescreen.messages import msg
from rescreen.rail.attributes.study import Attribute, StudyArea
from rescreen.rail.track.graph import find_ways
from rescreen.rail.track.sections import ENDS
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Inputs

PLACE = ["east", "north"]


def add_legal_scope(study: StudyArea, inputs: Inputs) -> Attribute:
    """Label each element. The authority may add sections, so the label never changes a colour."""
    if "rail_points" not in inputs.deliveries:
        return Attribute({"legal_scope": "unknown"})
    points = inputs.deliveries["rail_points"].table
    scope, lost = find_legal_scope(study.sections, study.track.points, points, inputs.parameters)
    order = ["listed", "unknown", "not_listed"]  # of an element's several sections, the first decides
    labels = np.select([study.find_on(scope.index[scope == name]) for name in order], order, "unknown")
    return Attribute({"legal_scope": labels}, tables={"legal_unresolved": lost})


def find_legal_scope(
    sections: pd.DataFrame, places: pd.DataFrame, points: pd.DataFrame, parameters: Parameters
) -> tuple[pd.Series, pd.DataFrame]:
    """Return `listed`, `not_listed` or `unknown` for each section, and the ordinance's rows that were not found.

    `places` has each point's position, and `points` its kilometre on each of its lines.
    """
    rows = parameters.table("legal.sections").astype("str")
    rows["line"] = rows["line"].str.removesuffix(".0")  # a supplied table holds numbers as fractions
    ends = rows[["line", "from", "to"]].apply(lambda codes: codes.str.replace(r"\(\d+\)$", "", regex=True))
    places = places.dropna(subset=PLACE).set_index("point")[PLACE]
    counted = set(sections[ENDS].to_numpy().ravel())
    stations = _find_stations(places, counted, parameters["legal.station_m"])
    lines = points.dropna(subset="km").sort_values(["km", "point"]).groupby("line")["point"].agg(list)
    along = [_follow(lines.get(line, []), start, end, places) for line, start, end in ends.values]
    along = [[stations.get(one[0], ""), *one, stations.get(one[-1], "")] if one else [] for one in along]
    stops = [[code for code in dict.fromkeys(codes) if code in counted] for codes in along]
    ways = find_ways(sections, chain.from_iterable(map(pairwise, stops)))
    yards = {row["code"] for row in parameters["legal.yards"]}
    is_on_row = sections[ENDS].isin({*chain.from_iterable(stops)})
    is_listed = sections.index.isin([*chain.from_iterable(ways)]) | is_on_row.all(axis=1)
    is_listed |= sections[ENDS].isin(yards).any(axis=1)

    # A section is only called not listed where a row that was not found cannot mean it.
    lost = rows[[not codes for codes in stops]]
    doubted = {code for line in lost["line"] for code in lines.get(line, [])}
    is_doubted = sections[ENDS].isin(doubted).all(axis=1) | ~sections[ENDS].isin({*points["point"]}).all(axis=1)
    scope = np.select([is_listed, is_doubted], ["listed", "unknown"], "not_listed")
    reason = np.where(
        lost["line"].isin(lines.index),
        msg("An end is not among the operating points."),
        msg("The operating points do not have this line."),
    )
    return pd.Series(scope, sections.index), lost.assign(reason=reason).reset_index(drop=True)


def _find_stations(places: pd.DataFrame, counted: set[str], most_m: float) -> dict[str, str]:
    """Map each point to the nearest one at which trains are counted: the counts leave out junctions in a station."""
    stations = places[places.index.isin(counted)]
    if stations.empty:
        return {code: code for code in counted}
    distance, nearest = KDTree(stations).query(places, distance_upper_bound=most_m)
    is_near = np.isfinite(distance)
    near = dict(zip(places.index[is_near], stations.index[nearest[is_near]], strict=True))
    return near | {code: code for code in counted}


def _follow(line: list[str], start: str, end: str, places: pd.DataFrame) -> list[str]:
    """Return a line's points from one end to the other. An end on another line joins at the nearest point."""
    placed = places.reindex(line).dropna()
    if placed.empty or not all(code in line or code in places.index for code in (start, end)):
        return []
    first, last = (
        line.index(code if code in line else ((placed - places.loc[code]) ** 2).sum(axis=1).idxmin())
        for code in (start, end)
    )
    return [start, *(line[first : last + 1] if first <= last else line[last : first + 1][::-1]), end]
