"""Finding elements by what users call them: an id, coordinates, kilometres, a station or another name."""

import re
from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from rescreen.errors import UsageError, suggest
from rescreen.messages import list_some, msg
from rescreen.screening.kilometres import list_all_kilometres, list_kilometres, match_route, name_kilometres
from rescreen.sources.table.raw import fold

COORDINATES = re.compile(r"\s*(-?[\d'’]+(?:\.\d*)?)\s*[,;/ ]\s*(-?[\d'’]+(?:\.\d*)?)\s*")
KM = r"≈?\s?(-?\d{1,6}(?:[.,]\d+)?)"
KILOMETRES = re.compile(rf"(.+?)[\s,]*km\.?\s?{KM}(?:\s?(?:[-–]|to|bis|à)\s?(?:km\s?)?{KM})?", re.IGNORECASE)
NAMED = ("segment", "operating_point", "place", "region")  # of two names that fit alike, the earlier column's wins
FARTHEST_M = 1000
LONGEST_TEXT = 300

Elements = Mapping[str, gpd.GeoDataFrame]
Found = dict[str, np.ndarray]  # positions by mode


def find_element(elements: Elements, text: str) -> tuple[str, int]:
    """Return the mode and position of the element that the text names. Of a stretch, that is its worst."""
    mode, positions = find_stretch(elements, text)
    exceedance = elements[mode].reindex(columns=["exceedance"])["exceedance"].fillna(-1).to_numpy()
    return mode, int(positions[exceedance[positions].argmax()])


def find_stretch(elements: Elements, text: str) -> tuple[str, np.ndarray]:
    """Return the mode and the positions that the text names. `MODE:` before it chooses among modes."""
    prefix, _, rest = text.partition(":")
    if prefix in elements and not _find_id(elements, text):
        elements, text = {prefix: elements[prefix]}, rest
    found = _find_id(elements, text)
    text = " ".join(text.split())[:LONGEST_TEXT]
    if not found and (numbers := COORDINATES.fullmatch(text)):
        mode, at = _find_nearest(elements, *(float(re.sub("['’]", "", number) or 0) for number in numbers.groups()))
        return mode, np.array([at])
    found = found or _find_name(elements, text, is_whole=True) or _find_route(elements, text)
    found = found or _find_name(elements, text, is_whole=False)
    if len(found) > 1:
        names = ", ".join(f"{mode}:{text}" for mode in found)
        raise UsageError("Several modes have an element '{text}'. Write one of {names}.", text=text, names=names)
    if not found:
        raise _refuse(elements, text)
    return found.popitem()


def _keep_filled(masks: Mapping[str, pd.Series]) -> Found:
    return {mode: np.flatnonzero(mask) for mode, mask in masks.items() if mask.any()}


def _find_id(elements: Elements, text: str) -> Found:
    return _keep_filled({mode: table["element_id"] == text for mode, table in elements.items()})


def _list_names(elements: Elements, column: str) -> list[str]:
    return sorted({name for table in elements.values() if column in table for name in table[column].dropna().unique()})


def _split_words(name: str) -> frozenset[str]:
    """Return a name's words, in which Zürich, Zuerich and Zurich are one."""
    return frozenset(re.sub("(?<=[aou])e", "", fold(word)) for word in re.split(r"[\s/(),.–-]+", name)) - {""}


def _find_name(elements: Elements, text: str, is_whole: bool) -> Found:
    """Find the name with just these words, or else the shortest that has them all: Oerlikon is Zürich Oerlikon."""
    wanted = _split_words(text)
    for column in NAMED if wanted else ():
        words = {name: _split_words(name) for name in _list_names(elements, column)}
        fitting = [name for name, own in words.items() if (wanted == own if is_whole else wanted <= own)]
        fitting = [text] if text in fitting else [a for a in fitting if not any(words[b] < words[a] for b in fitting)]
        if len(fitting) > 1:
            raise UsageError(
                "'{text}' fits {names}. Write one of them.", text=text, names=list_some(map(repr, fitting))
            )
        if fitting:
            return _keep_filled({mode: one[column] == fitting[0] for mode, one in elements.items() if column in one})
    return {}


def _find_route(elements: Elements, text: str) -> Found:
    """Find a whole line or road, or kilometres of it."""
    name, *ends = parts.groups() if (parts := KILOMETRES.fullmatch(text)) else (text,)
    kms = sorted(float(end.replace(",", ".")) for end in ends if end)
    found, routes = {}, []
    for mode, table in elements.items():
        rows = list_all_kilometres(table.reset_index(drop=True)).dropna(subset="km")
        if len(rows := rows[rows["route"].isin(match_route(name, rows["route"]))]):
            routes.append(rows)
            if len(chosen := _choose_kilometres(rows, kms, table) if kms else rows):
                found[mode] = np.unique(chosen.index)
    if routes and not found:
        span = name_kilometres(routes[0])
        raise UsageError("No element lies at '{text}'. The release has {span}.", text=text, span=span)
    return found


def _choose_kilometres(rows: pd.DataFrame, kms: list[float], elements: pd.DataFrame) -> pd.DataFrame:
    """Take the midpoints in a range, or else the element at its middle. Stated kilometres beat estimated ones."""
    gap_m = 1000 * (rows["km"] - np.mean(kms)).abs()
    is_within = rows["km"].between(kms[0], kms[-1]) & (len(kms) > 1)
    near = rows.assign(gap_m=gap_m)[is_within if is_within.any() else gap_m <= rows["length_m"]]
    if not near["is_estimated"].all():
        stated = near["km"][~near["is_estimated"]]
        near = near[~near["is_estimated"] | (is_within.any() & ~near["km"].between(stated.min(), stated.max()))]
    places = elements.iloc[near.index[~near["is_estimated"]]]
    if len(places) and np.hypot(*np.ptp(places[["east", "north"]], axis=0)) > 1100 * np.ptp(kms) + FARTHEST_M:
        ids = list_some(places.drop_duplicates("line_id")["element_id"])
        raise UsageError("These kilometres occur more than once, as at {ids}. Give an id or coordinates.", ids=ids)
    return near if is_within.any() else near.nsmallest(1, "gap_m")


def _refuse(elements: Elements, text: str) -> UsageError:
    ids = [one for table in elements.values() for one in table["element_id"]]
    alike = [one for one in ids if one[:2].lower() == text[:2].lower()] or ids
    names = [name for column in NAMED for name in _list_names(elements, column)]
    names += [name for table in elements.values() for name in list_kilometres(table)["route"].unique()]
    return UsageError(
        "The release has no element '{text}'.{hint} You can also give kilometres, as '710 km 4.2', "
        "a station, a place, or coordinates, as 'east,north'.",
        text=text,
        hint=suggest(text, [*alike[:20_000], *names]) or msg(" Ids look like '{id}'.", id=ids[0]),
    )


def _find_nearest(elements: Elements, east: float, north: float) -> tuple[str, int]:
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
