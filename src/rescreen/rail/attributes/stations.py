"""The stations: where they stand, and how many people are on their platforms by day."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from rescreen.errors import UsageError, suggest
from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.rail.method.scenarios import HALF_DAY_S
from rescreen.risk.parameters import Parameters
from rescreen.screening.rows import warn_of_rows

IDENTITY = ["code", "name", "east", "north", "boardings_per_day"]  # rows that agree in these are one station


def list_stations(rows: pd.DataFrame, points: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Return each station once, with its `radius_m` and the `persons` present, who are missing without a count."""
    stations = _borrow_counts(rows.drop_duplicates(IDENTITY, ignore_index=True), parameters)
    size = _find_large(stations, parameters).astype(int)
    stay_min, radius_m = (np.take(parameters[f"rail.platform_{name}"], size) for name in ("stay_min", "radius_m"))
    persons = parameters["rail.platform_day_share"] * stations["boardings_per_day"] * stay_min * 60 / HALF_DAY_S
    return locate_stations(stations, points).assign(persons=persons, radius_m=radius_m)


def locate_stations(stations: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """A station without coordinates stands at the operating point of the same code."""
    points = points.set_index("point")
    return stations.assign(
        **{axis: stations[axis].fillna(stations["code"].map(points[axis])) for axis in ("east", "north")}
    )


def report_stations(near: pd.DataFrame, stations: pd.DataFrame) -> Iterator[Finding]:
    """Warn of the stations near the area that have no count, and of all that have no place."""
    rows = near[near["persons"].isna()]
    message = msg("There is no count for {names}, so nobody is on the platforms there.", names=list_some(rows["name"]))
    remedy = msg("Correct the count, or let the station borrow another's in rail.borrowed_counts.")
    yield from warn_of_rows("station_count", "stations", rows, message, remedy)
    rows = stations[stations["east"].isna() | stations["north"].isna()]
    names, lost = list_some(rows["name"]), rows["boardings_per_day"].sum()
    message = msg("The place of {names} is not known, so {n:,.0f} boardings a day are left out.", names=names, n=lost)
    remedy = msg("Give the station coordinates, or the code of its operating point.")
    for one in warn_of_rows("station_place", "stations", rows, message, remedy):
        yield one if one.file else replace(one, rows=())  # one that only borrows has no row


def _borrow_counts(stations: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Give each station of rail.borrowed_counts that has no count another station's, times a factor."""
    counts = stations.groupby("code")["boardings_per_day"].sum(min_count=1).dropna()
    wanted = pd.DataFrame(parameters["rail.borrowed_counts"], columns=["code", "like", "factor"])
    wanted = wanted.astype({"code": str, "like": str, "factor": float}).drop_duplicates("code")
    _refuse_unknown("rail.borrowed_counts", wanted["like"], counts.index)
    wanted = wanted[~wanted["code"].isin(counts.index)].set_index("code")
    new = wanted.index.difference(stations["code"])
    added = pd.DataFrame({"code": new, "name": new, "file": "", "row": 0, "corrected": False})
    stations = pd.concat([stations, added], ignore_index=True) if len(new) else stations
    borrowed = stations["code"].map(wanted["like"].map(counts).astype(float) * wanted["factor"]).astype(float)
    return stations.assign(boardings_per_day=stations["boardings_per_day"].fillna(borrowed))


def _find_large(stations: pd.DataFrame, parameters: Parameters) -> pd.Series:
    boardings, named = stations["boardings_per_day"], pd.Series(parameters["rail.large_stations"], dtype=str)
    _refuse_unknown("rail.large_stations", named, pd.Index(stations["code"]))
    is_busiest = boardings.rank(method="min", ascending=False) <= parameters["rail.large_station_count"]
    return stations["code"].isin(named) if len(named) else is_busiest


def _refuse_unknown(name: str, codes: pd.Series, known: pd.Index) -> None:
    for code in codes[~codes.isin(known)]:
        hint = suggest(code, known) or msg(" Use the code of a station that has a count.")
        raise UsageError(
            "{name}: the source of stations has no count for '{code}'.{hint}", name=name, code=code, hint=hint
        )
