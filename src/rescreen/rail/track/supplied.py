"""The courses of the sections over a user's own elements, which stay as they are."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from rescreen.messages import msg
from rescreen.network.elements import find_parallel
from rescreen.network.lines import Ruler
from rescreen.rail.track.courses import Courses, cover_elements, lay_courses, route_sections
from rescreen.rail.track.sections import name_sections
from rescreen.risk.parameters import Parameters

OFF_ELEMENTS = msg("it runs over none of the supplied elements")


def lay_on_elements(
    sections: gpd.GeoDataFrame, supplied: gpd.GeoDataFrame, lines: gpd.GeoDataFrame | None, parameters: Parameters
) -> Courses:
    """Give each element the section that it names, else those routed over it, else the nearest.

    The elements serve as the track unless one is given.
    """
    ruler = Ruler(supplied.geometry.to_numpy())
    east, north = ruler.locate(np.arange(len(supplied)), ruler.length_m / 2).T
    elements = supplied.assign(length_m=ruler.length_m, east=east, north=north)
    has_keys = (elements["from_point"] != "") & (elements["to_point"] != "")
    named = _match_keys(elements[has_keys], sections)
    routed = named[:0] if lines is not None else _route_over(elements, sections, parameters)
    routed = routed[~has_keys.to_numpy()[routed["element"]] & ~routed["section"].isin(named["section"])]
    others = sections[~sections["section"].isin([*named["section"], *routed["section"]])]
    free = elements[~has_keys].drop(routed["element"].unique())
    nearest = _match_nearest(free, lay_courses(others.reset_index(drop=True), lines, parameters), parameters)
    is_far = nearest.pop("distance_m") > parameters["network.parallel_m"]
    elements["flag_nearest_section"] = elements.index.isin(nearest["element"][is_far])
    # Without a track, a section whose true course leaves the elements is sent over its neighbours.
    inferred = [*routed["element"], *nearest["element"][~is_far]] if lines is None else []
    elements["flag_inferred_section"] = elements.index.isin(inferred)
    elements, incidence = _line_up(elements, pd.concat([named, routed, nearest]))
    elements["flag_parallel_track"] = find_parallel(elements, parameters["network.parallel_m"])
    length_m = elements["length_m"][incidence["element"]].groupby(incidence["section"].array).sum()
    length_m = sections["section"].map(length_m).astype(float)
    summary = pd.DataFrame({"course": "track", "reason": "", "length_m": length_m})
    summary.loc[length_m.isna(), ["course", "reason"]] = "none", OFF_ELEMENTS
    return Courses(elements.drop(columns=["from_point", "to_point"]), incidence, summary)


def _match_keys(elements: gpd.GeoDataFrame, sections: gpd.GeoDataFrame) -> pd.DataFrame:
    section = name_sections(elements["from_point"], elements["to_point"])
    section = section[section.isin(sections["section"])]
    chords = sections.set_index("section").geometry.loc[section].to_numpy()
    along_m, forward = _project(elements.geometry[section.index].to_numpy(), chords)
    return pd.DataFrame({"section": section, "element": section.index, "along_m": along_m, "forward": forward})


def _route_over(elements: gpd.GeoDataFrame, sections: gpd.GeoDataFrame, parameters: Parameters) -> pd.DataFrame:
    paths, _ = route_sections(sections, elements.assign(from_point="", to_point=""), parameters)
    incidence = cover_elements(paths, np.arange(len(elements)), elements["length_m"] / 2)
    return incidence.assign(section=sections["section"].array[incidence["section"]])


def _match_nearest(elements: gpd.GeoDataFrame, courses: Courses, parameters: Parameters) -> pd.DataFrame:
    """Give each element the sections of the nearest element of the courses."""
    shapes, middles = courses.elements.geometry.to_numpy(), shapely.points(elements[["east", "north"]])
    (own, twin), distance = shapely.STRtree(shapes).query_nearest(
        middles, parameters["network.snap_m"] or None, return_distance=True
    )
    _, is_alike = _project(elements.geometry.to_numpy()[own], shapes[twin])
    pairs = pd.DataFrame({"own": elements.index[own], "element": twin, "is_alike": is_alike, "distance_m": distance})
    pairs = pairs.sort_values(["own", "element"]).drop_duplicates("own").merge(courses.incidence)
    pairs = pairs.assign(element=pairs["own"], forward=pairs["forward"] == pairs["is_alike"])
    return pairs.drop(columns=["own", "is_alike"])


def _project(shapes: np.ndarray, onto: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return how far along another line each line lies, and whether it runs the same way."""
    start, end = (shapely.line_locate_point(onto, shapely.get_point(shapes, end)) for end in (0, -1))
    return np.nan_to_num((start + end) / 2), ~(start > end)


def _line_up(elements: gpd.GeoDataFrame, incidence: pd.DataFrame) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    """Make a line of the elements of each section, in their order along it."""
    incidence = incidence.sort_values(["section", "along_m", "element"], ignore_index=True)
    first = incidence.drop_duplicates("element").set_index("element")
    elements = elements.assign(line_id=first["section"].reindex(elements.index).fillna(elements["element_id"]))
    order = first.index.append(elements.index.difference(first.index))
    elements = elements.loc[order].reset_index(drop=True)
    elements["start_m"] = elements.groupby("line_id")["length_m"].cumsum() - elements["length_m"]
    return elements, incidence.assign(element=order.get_indexer(incidence["element"]))
