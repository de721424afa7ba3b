"""A pipeline file, or a release's table of elements, made ready for `screen`."""

from dataclasses import replace
from pathlib import Path

import geopandas as gpd

from rescreen.errors import raise_if_blocking
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.pipeline.build import populate
from rescreen.pipeline.checks import check_pipes
from rescreen.pipeline.columns import COLUMNS
from rescreen.pipeline.elements import MARKED, cut_pipelines, fill_defaults
from rescreen.pipeline.lines import lay_out
from rescreen.pipeline.method.rules import PROPERTIES
from rescreen.pipeline.method.tables import check_tables
from rescreen.pipeline.roles import pipelines
from rescreen.pipeline.screen import surround
from rescreen.screening.layer import LEADING_COLUMNS
from rescreen.screening.mode import Inputs, Network, Surroundings
from rescreen.sources.cells.faults import find_empty
from rescreen.sources.cells.fields import Field
from rescreen.sources.delivery import Delivery
from rescreen.sources.tidy import Tidy, check_unique, find_fault, read_fields

# A table of elements has these in place of a line's geometry.
CUT = (
    Field("element_id", "code", required=False),
    Field("line_id", "code", required=False),
    Field("start_m", "number", required=False, unit="m"),
    Field("length_m", "number", required=False, minimum=0.001, maximum=100, unit="m"),
    Field("east", "number", required=False, unit="m"),
    Field("north", "number", required=False, unit="m"),
)
FIELDS = (
    *(replace(one, required=False) if one.name == "geometry" else one for one in pipelines.FIELDS),
    *CUT,
    Field("place", "code", required=False),
    Field("chainage_m", "number", required=False, unit="m"),
)
COMPUTED = {*LEADING_COLUMNS, *COLUMNS, *(column.mark for column in COLUMNS.values())}
OWN_COLUMNS = {*COMPUTED, *(one.name for one in FIELDS), "file", "corrected"}  # any other is the user's, and is kept


def read_elements(path: Path, inputs: Inputs) -> Network:
    check_tables(inputs.parameters)
    tidy = pipelines.convert_units(read_fields(path, FIELDS, crs=inputs.crs))
    delivery = Delivery("pipelines", tidy.table.assign(corrected=False), path.name, headers=tidy.headers)
    is_cut = "element_id" in tidy.headers
    findings = [
        *tidy.findings,
        *check_pipes(tidy.table, tidy.headers),
        *(_check_cut(tidy) if is_cut else lay_out(tidy.table, tidy.headers)[1]),
    ]
    raise_if_blocking(findings)
    elements = _take_cut(delivery, inputs) if is_cut else cut_pipelines(delivery, inputs.parameters, inputs.crs)
    others = [name for name in tidy.table if name not in OWN_COLUMNS]
    network = populate(elements.join(tidy.table[others].set_index("row"), on="row"), inputs)
    added = surround(network.elements, Surroundings(network.nearby, inputs.parameters))
    findings += map(_advise, network.findings)
    return replace(network, elements=network.elements.join(added), findings=tuple(findings))


def _check_cut(tidy: Tidy) -> list[Finding]:
    message = msg("An element that is already cut needs this value.")
    remedy = msg("Fill it in, or remove 'element_id' and give the line's geometry.")
    empty = [find_fault(tidy, find_empty(tidy.table[one.name]), one.name, "empty", message, remedy) for one in CUT]
    return [*(finding for found in empty for finding in found), *check_unique(tidy, "element_id")]


def _take_cut(delivery: Delivery, inputs: Inputs) -> gpd.GeoDataFrame:
    given = delivery.table.sort_values(["line_id", "start_m"], ignore_index=True)
    filled = fill_defaults(given, inputs.parameters).assign(
        place=given["place"].mask(given["place"] == "", given["line_id"]),
        chainage_m=given["chainage_m"].fillna(given["start_m"] + given["length_m"] / 2),
        **{mark: given[mark] for mark in MARKED if mark in given},
    )
    columns = [*(one.name for one in CUT), "place", "chainage_m", *PROPERTIES, *MARKED, "file", "row"]
    return gpd.GeoDataFrame(filled[columns], geometry=gpd.points_from_xy(given["east"], given["north"]), crs=inputs.crs)


def _advise(finding: Finding) -> Finding:
    """Reword a remedy for the command line, as there is no workspace here."""
    if finding.check not in ("residents_coverage", "jobs_estimated"):
        return finding
    return replace(
        finding, remedy=msg("Give a file that covers the line with --source {role}=FILE.", role=finding.role)
    )
