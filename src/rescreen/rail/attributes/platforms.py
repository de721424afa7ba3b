"""People on platforms by day, as points that are counted in rings like buildings."""

import numpy as np
import pandas as pd
import shapely

from rescreen.errors import suggest
from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.rail.attributes.stations import list_stations, locate_stations, report_stations
from rescreen.rail.attributes.study import Attribute, StudyArea
from rescreen.rail.method.scenarios import RINGS_M
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import LINK_COLUMNS, warn_of_rows
from rescreen.surroundings.people import CELL_COLUMNS

PIECE_M = 2.0  # outlines are cut into triangles with edges of this length along the rim
NO_STATIONS = msg("Without a source of stations, nobody is counted on platforms.")
FROM_BOARDINGS = msg("People on platforms are estimated from the boardings and a usual stay.")
AT_THE_POINT = msg("Where a station has no platform outlines, its people stand at the station's point.")


def add_platforms(study: StudyArea, inputs: Inputs) -> Attribute:
    if "stations" not in inputs.deliveries:
        nobody = pd.DataFrame(columns=CELL_COLUMNS, dtype=float)
        return Attribute({"platforms_mark": "default"}, assumptions=(NO_STATIONS,), nearby={"platforms": nobody})
    stations = list_stations(inputs.deliveries["stations"].table, study.track.points, inputs.parameters)
    pairs = study.pair_near(stations, RINGS_M[-1])
    near = stations[stations.index.isin(pairs["source"])]
    links = {"stations": pairs.loc[pairs["row"] > 0, LINK_COLUMNS]}
    findings = tuple(report_stations(near, stations))
    at_point, spread = near.dropna(subset="persons"), []
    if "rail_platforms" in inputs.deliveries:
        outlines = inputs.deliveries["rail_platforms"].table
        at_point, spread = at_point[~at_point["code"].isin(outlines["station"])], [_spread(at_point, outlines)]
        drawn = pairs[["element", "code"]].merge(outlines, left_on="code", right_on="station")
        links["rail_platforms"] = drawn[LINK_COLUMNS]
        findings += _report_strays(outlines, stations)
    people = pd.concat([at_point[["east", "north", "persons"]], *spread], ignore_index=True)
    return Attribute(
        {"platforms_mark": _mark(study, pairs, inputs)},
        links,
        findings=findings,
        assumptions=tuple(text for text, rows in ((FROM_BOARDINGS, people), (AT_THE_POINT, at_point)) if len(rows)),
        nearby={"platforms": people.assign(cell_size_m=0.0)},
    )


def _mark(study: StudyArea, pairs: pd.DataFrame, inputs: Inputs) -> np.ndarray:
    """Only boardings are counted, not people on platforms. So all that is measured is that no station is near."""
    dropped = locate_stations(inputs.deliveries["stations"].superseded, study.track.points)
    near = {
        "default": pairs[pairs["persons"].isna()],
        "estimated": pairs,
        "corrected": study.pair_near(dropped, RINGS_M[-1]),
    }
    return np.select([study.find_paired(rows) for rows in near.values()], list(near), "measured")


def _spread(stations: pd.DataFrame, outlines: pd.DataFrame) -> pd.DataFrame:
    """Share each station's people among small triangles of its platforms, by area."""
    outlines = outlines[outlines["station"].isin(stations["code"])]
    shapes = shapely.segmentize(shapely.make_valid(outlines["geometry"].to_numpy()), PIECE_M)
    triangles, owner = shapely.get_parts(shapely.constrained_delaunay_triangles(shapes), return_index=True)
    code, area = outlines["station"].iloc[owner].reset_index(drop=True), pd.Series(shapely.area(triangles))
    persons = code.map(stations.groupby("code")["persons"].sum()) * area / area.groupby(code).transform("sum")
    east, north = shapely.get_coordinates(shapely.centroid(triangles)).T
    return pd.DataFrame({"east": east, "north": north, "persons": persons.astype(float)})


def _report_strays(outlines: pd.DataFrame, stations: pd.DataFrame) -> tuple[Finding, ...]:
    strays = outlines[~outlines["station"].isin(stations["code"])]
    codes = strays["station"].unique()
    message = msg("The source of stations has no {codes}, so these outlines are not used.", codes=list_some(codes))
    remedy = msg("Use the stations' codes.{hint}", hint=suggest(codes[0], stations["code"]) if len(codes) else "")
    return warn_of_rows("platform_station", "rail_platforms", strays, message, remedy)
