"""Finding an element by its id or by coordinates."""

import re
from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import shapely

from rescreen.errors import UsageError, suggest
from rescreen.messages import msg

COORDINATES = re.compile(r"\s*(-?[\d'’]+(?:\.\d*)?)\s*[,;/ ]\s*(-?[\d'’]+(?:\.\d*)?)\s*")
FARTHEST_M = 1000


def find_element(elements: Mapping[str, gpd.GeoDataFrame], text: str) -> tuple[str, int]:
    """Return the mode and position of the element with this id (or `MODE:ID`), or nearest to "east,north"."""
    prefix, _, rest = text.partition(":")
    if prefix in elements and not _find_id(elements, text):
        elements, text = {prefix: elements[prefix]}, rest
    found = _find_id(elements, text)
    if len(found) > 1:
        names = ", ".join(f"{mode}:{text}" for mode, _ in found)
        raise UsageError("Several modes have an element '{text}'. Write one of {names}.", text=text, names=names)
    if found:
        return found[0]
    if numbers := COORDINATES.fullmatch(text):
        return _find_nearest(elements, *(float(re.sub("['’]", "", number) or 0) for number in numbers.groups()))
    ids = [one for table in elements.values() for one in table["element_id"]]
    alike = [one for one in ids if one[:2].lower() == text[:2].lower()] or ids
    hint = suggest(text, alike[:20_000]) or msg(" Ids look like '{id}'.", id=ids[0])
    raise UsageError(
        "The release has no element '{text}'.{hint} You can also give coordinates, as 'east,north'.",
        text=text,
        hint=hint,
    )


def _find_id(elements: Mapping[str, gpd.GeoDataFrame], text: str) -> list[tuple[str, int]]:
    return [(mode, int(at)) for mode, table in elements.items() for at in np.flatnonzero(table["element_id"] == text)]


def _find_nearest(elements: Mapping[str, gpd.GeoDataFrame], east: float, north: float) -> tuple[str, int]:
    crs, point = next(iter(elements.values())).crs, shapely.Point(east, north)
    if abs(east) <= 180 and abs(north) <= 180:  # degrees, in either order: the nearer reading wins
        both = gpd.GeoSeries.from_xy([east, north], [north, east], crs="EPSG:4326").to_crs(crs)
        point = shapely.MultiPoint([one for one in both if np.isfinite(one.x)])
    distances = {mode: table.distance(point).fillna(np.inf).to_numpy() for mode, table in elements.items()}
    mode = min(distances, key=lambda name: distances[name].min())
    position = int(distances[mode].argmin())
    if distances[mode][position] > FARTHEST_M:
        nearest = elements[mode].iloc[position]
        raise UsageError(
            "No element lies within {most:,} m of that point. The nearest is '{id}' at {place}. "
            "Give east,north in {crs}, or degrees.",
            most=FARTHEST_M,
            id=nearest["element_id"],
            place=f"{nearest['east']:.0f},{nearest['north']:.0f}",
            crs=crs.to_string(),
        )
    return mode, position
