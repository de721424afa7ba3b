"""People on platforms by day, as points that are counted in rings like buildings."""

import numpy as np
import pandas as pd
import shapely

from rescreen.errors import UsageError, suggest
from rescreen.findings import Finding, list_some
from rescreen.methods.parameters import Parameters
from rescreen.methods.rail.scenarios import HALF_DAY_S, RINGS_M
from rescreen.modes.mode import Inputs
from rescreen.modes.people import CELL_COLUMNS
from rescreen.modes.rail.attributes.study import LINK_COLUMNS, Attribute, Study, mark_elements, pair_near, warn_of_rows

IDENTITY = ["code", "name", "east", "north", "boardings_per_day"]
PIECE_M = 2.0  # outlines are cut into triangles with edges of this length along the rim
NO_STATIONS = "Without a source of stations, nobody is counted on platforms."
AT_THE_POINT = "Where a station has no platform outlines, its people stand at the station's point."


def add_platforms(study: Study, inputs: Inputs) -> tuple[Attribute, pd.DataFrame]:
    """Return the attribute, and the people as points."""
    if "stations" not in inputs.deliveries:
        nobody = pd.DataFrame(columns=CELL_COLUMNS, dtype=float)
        return Attribute({"platforms_mark": "default"}, assumptions=(NO_STATIONS,)), nobody
    # A station that is listed twice with the same count is one station.
    stations = inputs.deliveries["stations"].table.drop_duplicates(IDENTITY, ignore_index=True)
    stations = _locate(_borrow_counts(stations, inputs.parameters), study)
    stations["persons"] = _count_present(stations, inputs.parameters)
    pairs = pair_near(study, stations.dropna(subset=["east", "north"]), RINGS_M[-1])
    counted = stations[stations.index.isin(pairs["source"]) & stations["persons"].notna()]
    outlines = inputs.deliveries["rail_platforms"].table if "rail_platforms" in inputs.deliveries else None
    links, findings = {"stations": pairs.loc[pairs["row"] > 0, LINK_COLUMNS]}, _report_gaps(stations, pairs)
    is_bare = pd.Series(True, counted.index)
    points = [counted]
    if outlines is not None:
        is_bare = ~counted["code"].isin(outlines["station"])
        points = [counted[is_bare], _spread(counted, outlines)]
        drawn = pairs[["element", "code"]].merge(outlines, left_on="code", right_on="station")
        links["rail_platforms"] = drawn[LINK_COLUMNS]
        findings += _report_strays(outlines, stations)
        pairs["corrected"] |= pairs["code"].isin(outlines.loc[outlines["corrected"], "station"])
    is_guessed = np.isin(np.arange(study.count), pairs.loc[pairs["borrowed"], "element"])
    is_lacking = np.isin(np.arange(study.count), pairs.loc[pairs["persons"].isna(), "element"])
    marks = np.select([is_lacking, is_guessed], ["default", "estimated"], mark_elements(study.count, pairs))
    people = pd.concat([part[CELL_COLUMNS[:3]] for part in points], ignore_index=True).assign(cell_size_m=0.0)
    assumptions = (AT_THE_POINT,) if is_bare.any() else ()
    return Attribute({"platforms_mark": marks}, links, {}, findings, assumptions), people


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
    return stations.assign(boardings_per_day=stations["boardings_per_day"].fillna(borrowed), borrowed=borrowed.notna())


def _refuse_unknown(parameter: str, codes: pd.Series, known: pd.Index) -> None:
    for code in codes[~codes.isin(known)]:
        hint = suggest(code, known) or " Use the code of a station that has a count."
        raise UsageError(f"{parameter}: the source of stations has no count for '{code}'.{hint}")


def _locate(stations: pd.DataFrame, study: Study) -> pd.DataFrame:
    """A station without coordinates stands at the operating point of the same code."""
    points = study.track.points.drop_duplicates("point").set_index("point")
    return stations.assign(
        **{axis: stations[axis].fillna(stations["code"].map(points[axis])) for axis in ("east", "north")}
    )


def _count_present(stations: pd.DataFrame, parameters: Parameters) -> pd.Series:
    boardings, named = stations["boardings_per_day"], pd.Series(parameters["rail.large_stations"], dtype=str)
    _refuse_unknown("rail.large_stations", named, pd.Index(stations["code"]))
    is_busiest = boardings.rank(method="min", ascending=False) <= parameters["rail.large_station_count"]
    ordinary_min, large_min = parameters["rail.platform_stay_min"]
    stay_min = np.where(stations["code"].isin(named) if len(named) else is_busiest, large_min, ordinary_min)
    return parameters["rail.platform_day_share"] * boardings * stay_min * 60 / HALF_DAY_S


def _spread(stations: pd.DataFrame, outlines: pd.DataFrame) -> pd.DataFrame:
    """Share each station's people among small triangles of its platforms, by area."""
    outlines = outlines[outlines["station"].isin(stations["code"])]
    shapes = shapely.segmentize(shapely.make_valid(outlines["geometry"].to_numpy()), PIECE_M)
    triangles, owner = shapely.get_parts(shapely.constrained_delaunay_triangles(shapes), return_index=True)
    code, area = outlines["station"].iloc[owner].reset_index(drop=True), pd.Series(shapely.area(triangles))
    persons = code.map(stations.groupby("code")["persons"].sum()) * area / area.groupby(code).transform("sum")
    east, north = shapely.get_coordinates(shapely.centroid(triangles)).T
    return pd.DataFrame({"east": east, "north": north, "persons": persons.astype(float)})


def _report_gaps(stations: pd.DataFrame, pairs: pd.DataFrame) -> tuple[Finding, ...]:
    uncounted = stations[stations["persons"].isna() & stations.index.isin(pairs["source"])]
    unplaced = stations[stations["east"].isna() | stations["north"].isna()]
    return warn_of_rows(
        "station_count",
        "stations",
        uncounted,
        f"There is no count for {list_some(uncounted['name'])}, so nobody is on the platforms there.",
        "Correct the count, or let the station borrow another's in rail.borrowed_counts.",
    ) + warn_of_rows(
        "station_place",
        "stations",
        unplaced,
        f"The place of {list_some(unplaced['name'])} is not known, so "
        f"{unplaced['boardings_per_day'].sum():,.0f} boardings a day are left out.",
        "Give the station coordinates, or the code of its operating point.",
    )


def _report_strays(outlines: pd.DataFrame, stations: pd.DataFrame) -> tuple[Finding, ...]:
    strays = outlines[~outlines["station"].isin(stations["code"])]
    codes = strays["station"].unique()
    hint = suggest(codes[0], stations["code"]) if len(codes) else ""
    message = f"The source of stations has no {list_some(codes)}, so these outlines are not used.{hint}"
    return warn_of_rows("platform_station", "rail_platforms", strays, message, "Use the stations' codes.")
