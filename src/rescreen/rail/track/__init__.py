"""The railway's elements, and the sections that run over each.

A section is a pair of operating points with a train count. `sections` and `lines` prepare the sources,
`courses` routes the sections (`supplied` does so over a user's own elements), and `review` reports what failed.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import geopandas as gpd
import pandas as pd

from rescreen.errors import raise_if_blocking
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.rail.track.courses import Courses, lay_courses
from rescreen.rail.track.lines import list_lines
from rescreen.rail.track.review import review_track
from rescreen.rail.track.sections import list_points, list_sections, name_places
from rescreen.rail.track.supplied import lay_on_elements
from rescreen.screening.mode import Inputs

ROLES = ("rail_traffic", "rail_tracks", "rail_points", "rail_elements")
PARAMETER_GROUPS = ("network",)
FLAGS = {
    "chord": msg("On the straight line between two operating points, not on the true track"),
    "parallel_track": msg("Beside another track in use, whose risk is not added"),
    "nearest_section": msg("Given the traffic of the nearest section, which does not run over it"),
    "inferred_section": msg(
        "Given the sections whose shortest path over the supplied elements runs here, which can be the wrong ones"
    ),
}
ON_CHORDS = msg("No track is given, so each section is a straight line between its operating points.")


@dataclass(frozen=True)
class Track:
    """The elements and sections of the whole network, whatever the area."""

    elements: gpd.GeoDataFrame
    sections: pd.DataFrame  # section, its points and their names, chord_m, course, reason, length_m
    incidence: pd.DataFrame  # section, element (a position), along_m, forward; in order along each section
    points: pd.DataFrame  # point, name, east, north
    links: pd.DataFrame  # element_id, role, file, row
    tables: Mapping[str, pd.DataFrame]
    findings: tuple[Finding, ...]
    assumptions: tuple[str, ...]


def lay_track(inputs: Inputs) -> Track:
    tables = {role: inputs.deliveries[role].table for role in ROLES if role in inputs.deliveries}
    points = list_points(inputs.deliveries)
    chords = list_sections(tables["rail_traffic"], points)
    lines = list_lines(tables["rail_tracks"], points) if "rail_tracks" in tables else None
    courses = _find_courses(chords, lines, inputs)
    sections = pd.DataFrame(chords.drop(columns="geometry")).assign(chord_m=chords.length).join(courses.sections)
    first = courses.incidence.drop_duplicates("element").set_index("element")["section"]
    elements = courses.elements.assign(section=first.reindex(courses.elements.index, fill_value=""))
    elements["place"] = _name_elements(elements, sections, tables.get("rail_elements"))
    elements = elements.assign(**{f"flag_{name}": elements.get(f"flag_{name}", False) for name in FLAGS})
    findings = review_track(inputs, sections, points, elements, courses.incidence)
    raise_if_blocking(findings)
    has_track = lines is not None or "rail_elements" in tables
    is_off_track = sections["course"] != "track" if has_track else sections["course"] == "none"
    return Track(
        elements.set_crs(inputs.crs, allow_override=True),
        sections,
        courses.incidence,
        points,
        links=_link_rows(elements, lines, tables),
        tables={"sections_off_track": sections[is_off_track].reset_index(drop=True)},
        findings=tuple(findings),
        assumptions=() if has_track else (ON_CHORDS,),
    )


def _find_courses(chords: gpd.GeoDataFrame, lines: gpd.GeoDataFrame | None, inputs: Inputs) -> Courses:
    parameters = inputs.parameters.select(*PARAMETER_GROUPS)
    chords = chords.drop(columns=["from_name", "to_name"])
    lines = None if lines is None else lines.drop(columns="source")
    if "rail_elements" not in inputs.deliveries:
        return inputs.reuse(lay_courses, chords, lines, parameters)
    table = inputs.deliveries["rail_elements"].table.sort_values("element_id", ignore_index=True)
    supplied = gpd.GeoDataFrame(table[["element_id", "from_point", "to_point"]], geometry=list(table["geometry"]))
    return inputs.reuse(lay_on_elements, chords, supplied, lines, parameters)


def _name_elements(elements: pd.DataFrame, sections: pd.DataFrame, supplied: pd.DataFrame | None) -> pd.Series:
    """Name each element as the user does, or else after its first section."""
    names = name_places(sections).set_axis(sections["section"])
    ids = elements["element_id"]
    places = elements["section"].map(names).fillna(ids).astype("str")
    if supplied is None:
        return places
    own = ids.map(supplied.set_index("element_id")["place"])
    return own.where(own != "", places)


def _link_rows(elements: pd.DataFrame, lines: pd.DataFrame | None, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    if "rail_elements" in tables:
        links = tables["rail_elements"].assign(role="rail_elements")
    elif lines is not None:
        rows = tables["rail_tracks"][["file", "row"]].iloc[lines["source"]].assign(line_id=lines["line_id"].array)
        links = elements[["element_id", "line_id"]].merge(rows).assign(role="rail_tracks")
    else:
        links = elements[:0].assign(role="", file="", row=0)
    return pd.DataFrame(links[["element_id", "role", "file", "row"]])
