"""Which elements each section runs over. This reads geometry alone, so new counts do not route again."""

from collections.abc import Mapping
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from rescreen.messages import msg
from rescreen.network.elements import cut_lines, divide_lengths, find_parallel
from rescreen.network.lines import Ruler, expand_ranges
from rescreen.network.routing import Leg, Path, measure_path, route_by_key, route_by_place
from rescreen.risk.parameters import Parameters

NO_TRACK = msg("no track is given")
NO_PLACE = msg("an operating point has no known place")
TOO_SHORT = msg("its path holds no element's midpoint")


@dataclass(frozen=True)
class Courses:
    """Elements, and the course that each section takes over them."""

    elements: gpd.GeoDataFrame
    incidence: pd.DataFrame  # section, element, along_m, forward
    sections: pd.DataFrame  # course, reason and length_m, in the order of the sections


def lay_courses(sections: gpd.GeoDataFrame, lines: gpd.GeoDataFrame | None, parameters: Parameters) -> Courses:
    """Put each section on the lines, or else on its chord, and cut the elements that are in use."""
    paths, reasons = _follow_track(sections, lines, parameters)
    chords = sections[sections.geometry.notna() & ~sections.index.isin(list(paths))]
    drawn, paths = _add_chords(chords, lines, paths)
    elements = cut_lines(drawn.assign(line=np.arange(len(drawn))), parameters["network.element_m"])
    incidence = cover_elements(paths, elements.pop("line"), elements["start_m"] + elements["length_m"] / 2)
    used, incidence["element"] = np.unique(incidence["element"], return_inverse=True)
    elements = elements.iloc[used].reset_index(drop=True)
    elements["flag_parallel_track"] = find_parallel(elements, parameters["network.parallel_m"])
    length_m = pd.Series({key: measure_path(path) for key, path in paths.items()}, sections.index, float)
    reason = (
        pd.Series(reasons, sections.index, "str").fillna("").mask(length_m.isna() & sections.geometry.isna(), NO_PLACE)
    )
    course = np.select([sections.index.isin(chords.index), length_m.isna()], ["chord", "none"], "track")
    summary = pd.DataFrame({"course": course, "reason": reason, "length_m": length_m})
    return Courses(elements, incidence.assign(section=sections["section"].array[incidence["section"]]), summary)


def route_sections(
    sections: gpd.GeoDataFrame, lines: gpd.GeoDataFrame, parameters: Parameters
) -> tuple[dict[int, Path], dict[int, str]]:
    """Return the paths found, by keys first, and for every other section the reason."""
    most_m = sections.length.fillna(0) * parameters["network.longest_detour"]
    line_ends, trips = (zip(frame["from_point"], frame["to_point"], strict=True) for frame in (lines, sections))
    keyed = route_by_key(line_ends, lines.length.tolist(), trips, most_m)
    outcomes: dict[int, Path | str] = {key: path for key, path in zip(sections.index, keyed, strict=True) if path}
    rest = sections.geometry.drop(list(outcomes)).dropna()
    starts, ends = (shapely.get_point(rest.to_numpy(), end) for end in (0, -1))
    snapped = route_by_place(lines.geometry.to_numpy(), starts, ends, most_m[rest.index].to_numpy(), parameters)
    outcomes |= dict(zip(rest.index, snapped, strict=True))
    paths = {key: path for key, path in outcomes.items() if not isinstance(path, str)}
    return paths, {key: reason for key, reason in outcomes.items() if isinstance(reason, str)}


def cover_elements(paths: Mapping[int, Path], line: np.ndarray, middle_m: np.ndarray) -> pd.DataFrame:
    """List the elements whose midpoint is on each path. They must be in order along each line."""
    rows = [(key, *leg) for key, path in sorted(paths.items()) for leg in path]
    key, leg_line, start, end = np.array(rows, dtype=float).reshape(-1, 4).T
    middle_m = np.asarray(middle_m)
    places = np.asarray(line) + 1j * middle_m  # complex numbers sort by line, and then along it
    first, last = (np.searchsorted(places, leg_line + 1j * pick(start, end)) for pick in (np.minimum, np.maximum))
    length = np.abs(end - start)
    before = pd.Series(length).groupby(key).cumsum().to_numpy() - length
    leg, element = np.repeat(np.arange(len(key)), last - first), expand_ranges(first, last - first)
    incidence = {
        "section": key[leg].astype(int),
        "element": element,
        "along_m": before[leg] + np.abs(middle_m[element] - start[leg]),
        "forward": (end > start)[leg],
    }
    return pd.DataFrame(incidence).sort_values(["section", "along_m"], ignore_index=True)


def _follow_track(
    sections: gpd.GeoDataFrame, lines: gpd.GeoDataFrame | None, parameters: Parameters
) -> tuple[dict[int, Path], dict[int, str]]:
    if lines is None:
        return {}, dict.fromkeys(range(len(sections)), NO_TRACK)
    paths, reasons = route_sections(sections, lines, parameters)
    line, _, start, end = divide_lengths(Ruler(lines.geometry.to_numpy()).length_m, parameters["network.element_m"])
    # Such a section's traffic would be on no element, or else counted twice on a neighbour's.
    short = paths.keys() - set(cover_elements(paths, line, start + (end - start) / 2)["section"])
    return {key: paths[key] for key in paths.keys() - short}, reasons | dict.fromkeys(short, TOO_SHORT)


def _add_chords(
    chords: gpd.GeoDataFrame, lines: gpd.GeoDataFrame | None, paths: Mapping[int, Path]
) -> tuple[gpd.GeoDataFrame, dict[int, Path]]:
    """Put the chords before the lines, and give each a path along itself."""
    drawn = chords[["section", "geometry"]].rename(columns={"section": "line_id"}).assign(flag_chord=True)
    if lines is not None:
        drawn = pd.concat([drawn, lines[["line_id", "geometry"]].assign(flag_chord=False)])
    shifted = {key: [leg._replace(line=leg.line + len(chords)) for leg in path] for key, path in paths.items()}
    return drawn, shifted | {key: [Leg(line, 0.0, length)] for line, (key, length) in enumerate(chords.length.items())}
