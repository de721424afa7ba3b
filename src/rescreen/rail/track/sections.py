"""The sections and operating points that the train counts name, and where they lie."""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from rescreen.messages import Message, list_some, msg
from rescreen.network.lines import join_parts
from rescreen.sources.delivery import Delivery

ENDS = ["from_point", "to_point"]


def name_sections(from_point: pd.Series, to_point: pd.Series) -> pd.Series:
    """Return the id of each pair of operating points, which is the same in both directions."""
    is_sorted = from_point <= to_point
    return from_point.where(is_sorted, to_point) + "-" + to_point.where(is_sorted, from_point)


def name_places(sections: pd.DataFrame) -> pd.Series:
    return sections["from_name"] + " – " + sections["to_name"]


def name_stretch(parts: pd.DataFrame) -> Message:
    """Name sections or elements by their first few places, and their length."""
    return msg("{places} ({km:,.1f} km)", places=list_some(parts["place"].unique()), km=parts["length_m"].sum() / 1000)


def list_points(deliveries: Mapping[str, Delivery]) -> pd.DataFrame:
    """Return `point`, `name`, `east` and `north`, each from the first source that has it."""
    sources = [_list_ends(deliveries["rail_traffic"].table)]
    if "rail_points" in deliveries:
        sources.append(deliveries["rail_points"].table[["point", "name", "east", "north"]])
    if "rail_tracks" in deliveries:
        sources.append(_list_ends(deliveries["rail_tracks"].table))
    points = pd.concat([source.sort_values(["east", "north", "name"]) for source in sources])
    points = points.replace({"point": {"": None}, "name": {"": None}}).groupby("point").first().reset_index()
    return points.assign(name=points["name"].fillna(points["point"]).astype("str"))


def list_sections(traffic: pd.DataFrame, points: pd.DataFrame) -> gpd.GeoDataFrame:
    """Return one row a section, with its chord from the first point to the second, if it has a place."""
    is_sorted = traffic["from_point"] <= traffic["to_point"]
    drawn = join_parts(np.asarray(traffic["geometry"], dtype=object))
    drawn = np.where(is_sorted, drawn, shapely.reverse(drawn))
    rows = {
        "section": name_sections(traffic["from_point"], traffic["to_point"]),
        "from_point": traffic["from_point"].where(is_sorted, traffic["to_point"]),
        "to_point": traffic["to_point"].where(is_sorted, traffic["from_point"]),
        "chord": shapely.to_wkb(drawn),  # sorts, so that the order of rows cannot choose among drawings
    }
    sections = pd.DataFrame(rows).sort_values(["section", "chord"]).drop_duplicates("section", ignore_index=True)
    starts, ends = (points.set_index("point").loc[sections[end]] for end in ("from_point", "to_point"))
    chords = shapely.from_wkb(sections.pop("chord").to_numpy(object, na_value=None))
    chords = np.where(shapely.is_missing(chords), _connect(starts, ends), chords)
    sections = sections.assign(from_name=starts["name"].array, to_name=ends["name"].array)
    return gpd.GeoDataFrame(sections, geometry=chords)


def _list_ends(lines: pd.DataFrame) -> pd.DataFrame:
    shapes = join_parts(np.asarray(lines["geometry"], dtype=object))
    ends = np.concatenate([shapely.get_point(shapes, 0), shapely.get_point(shapes, -1)])
    return pd.DataFrame(
        {
            "point": pd.concat([lines["from_point"], lines["to_point"]], ignore_index=True),
            "name": pd.concat([lines["from_name"], lines["to_name"]], ignore_index=True),
            "east": shapely.get_x(ends),
            "north": shapely.get_y(ends),
        }
    )


def _connect(starts: pd.DataFrame, ends: pd.DataFrame) -> np.ndarray:
    xy = np.stack([starts[["east", "north"]], ends[["east", "north"]]], axis=1)
    is_known = np.hypot(*(xy[:, 0] - xy[:, 1]).T) > 0
    return np.where(is_known, shapely.linestrings(np.nan_to_num(xy)), np.array(None))
