"""People on platforms by day, who are counted in rings like residents."""

import numpy as np
import pandas as pd

from rescreen.errors import suggest
from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.rail.attributes.crowds import CELL_M, spread_along_tracks, spread_over_outlines
from rescreen.rail.attributes.stations import list_stations, locate_stations, report_stations
from rescreen.rail.attributes.study import Attribute, StudyArea
from rescreen.rail.method.scenarios import RINGS_M
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import LINK_COLUMNS, warn_of_rows
from rescreen.surroundings.people import CELL_COLUMNS

NO_STATIONS = msg("Without a source of stations, nobody is counted on platforms.")
FROM_BOARDINGS = msg("People on platforms are estimated from the boardings and a usual stay.")
AT_THE_POINT = msg("Where a station has no platform outlines, its people stand at the station's point.")
ON_STRIPS = msg("Where a station has no platform outlines, its people stand evenly on strips along its tracks.")


def add_platforms(study: StudyArea, inputs: Inputs) -> Attribute:
    if "stations" not in inputs.deliveries:
        nobody = pd.DataFrame(columns=CELL_COLUMNS, dtype=float)
        return Attribute({"platforms_mark": "default"}, assumptions=(NO_STATIONS,), nearby={"platforms": nobody})
    parameters, delivery = inputs.parameters, inputs.deliveries.get("rail_platforms")
    stations = list_stations(inputs.deliveries["stations"].table, study.track.points, parameters)
    platforms = delivery.table if delivery else pd.DataFrame(columns=["station", "geometry", "file", "row"])
    outlines = platforms
    if parameters["rail.platform_strips"] and "length_m" in platforms:  # SBB's list, which has no outlines
        longest_m = stations["code"].map(platforms.groupby("station")["length_m"].max())
        stations["radius_m"] = stations["radius_m"].mask(longest_m > 0, (longest_m / 2).clip(lower=CELL_M))
        outlines = platforms[platforms["length_m"].isna()]
    pairs = study.pair_near(stations, RINGS_M[-1])
    near = stations[stations.index.isin(pairs["source"])]
    people, assumptions = _place_crowds(near.dropna(subset="persons"), outlines, study, inputs)
    columns = {"platforms_mark": _mark(study, pairs, inputs)}
    if parameters["rail.tunnel_platforms"]:
        gaps = pairs[["east", "north"]].to_numpy(float) - study.elements[["east", "north"]].to_numpy()[pairs["element"]]
        columns["at_station"] = study.find_paired(pairs[np.hypot(*gaps.T) <= pairs["radius_m"]])
    drawn = pairs[["element", "code"]].merge(platforms, left_on="code", right_on="station")
    return Attribute(
        columns,
        {"stations": pairs.loc[pairs["row"] > 0, LINK_COLUMNS], "rail_platforms": drawn[LINK_COLUMNS]},
        findings=(*report_stations(near, stations), *_report_strays(platforms, stations)),
        assumptions=assumptions,
        nearby={"platforms": people},
    )


def _place_crowds(
    stations: pd.DataFrame, outlines: pd.DataFrame, study: StudyArea, inputs: Inputs
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Return the people as points or cells, and what is assumed of them."""
    others = stations.loc[~stations["code"].isin(outlines["station"]), ["east", "north", "persons", "radius_m"]]
    if inputs.parameters["rail.platform_strips"]:
        tracks, reach_m = study.track.elements[["geometry"]], inputs.parameters["rail.platform_reach_m"]
        people, how = inputs.reuse(spread_along_tracks, others, tracks, reach_m), ON_STRIPS
    else:
        people, how = others.drop(columns="radius_m").assign(cell_size_m=0.0), AT_THE_POINT
    if len(outlines):
        people = pd.concat([people, spread_over_outlines(stations, outlines)], ignore_index=True)
    return people, tuple(text for text, rows in ((FROM_BOARDINGS, people), (how, others)) if len(rows))


def _mark(study: StudyArea, pairs: pd.DataFrame, inputs: Inputs) -> np.ndarray:
    """Only boardings are counted, not people on platforms. So all that is measured is that no station is near."""
    dropped = locate_stations(inputs.deliveries["stations"].superseded, study.track.points)
    near = {
        "default": pairs[pairs["persons"].isna()],
        "estimated": pairs,
        "corrected": study.pair_near(dropped, RINGS_M[-1]),
    }
    return np.select([study.find_paired(rows) for rows in near.values()], list(near), "measured")


def _report_strays(outlines: pd.DataFrame, stations: pd.DataFrame) -> tuple[Finding, ...]:
    strays = outlines[~outlines["station"].isin(stations["code"])]
    codes = strays["station"].unique()
    message = msg("The source of stations has no {codes}, so these outlines are not used.", codes=list_some(codes))
    remedy = msg("Use the stations' codes.{hint}", hint=suggest(codes[0], stations["code"]) if len(codes) else "")
    return warn_of_rows("platform_station", "rail_platforms", strays, message, remedy)
