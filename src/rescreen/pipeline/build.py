"""The pipeline network: its elements, and everyone within their reach."""

from collections.abc import Iterator
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from rescreen.errors import UsageError
from rescreen.findings import Finding
from rescreen.messages import join, list_some, msg
from rescreen.network.elements import is_in_area, keep_rows
from rescreen.pipeline import neighbours
from rescreen.pipeline.checks import list_impossible
from rescreen.pipeline.elements import cut_pipelines
from rescreen.pipeline.method.rates import find_fire_frequencies, is_in_scope
from rescreen.pipeline.method.scenarios import measure_radii
from rescreen.pipeline.method.tables import check_tables
from rescreen.pipeline.method.windows import lay_windows
from rescreen.pipeline.neighbours import LINKS, PIPE, Neighbours
from rescreen.risk.parameters import Parameters
from rescreen.screening.changes import apply_changes
from rescreen.screening.mode import Inputs, Network, Rates
from rescreen.surroundings.people import People, gather_people

BESIDE_UNKNOWN = msg("shares a window with an unknown element")
UNCOUNTED = {
    "roads": ("busiest_road_aadt", msg("a road without a traffic count is within reach")),
    "railways": ("busiest_railway_trains", msg("a railway without a train count is within reach")),
}
WITHOUT = {
    "special_objects": msg(
        "There is no source of special objects, so schools, hospitals, hotels and "
        "gatherings beside pipelines are not counted."
    ),
    "roads": msg("There is no source of roads, so road users beside pipelines are not counted."),
    "railways": msg("There is no source of railways, so train passengers beside pipelines are not counted."),
}
WITH = {
    "roads": msg("Beside pipelines, only the roads in the sources count, with even traffic and no queues."),
    "railways": msg("Beside pipelines, only one train at a time counts, and none runs into the fire afterwards."),
}
RUPTURES_ONLY = msg("Only full-bore ruptures of buried pipes are screened: no stations, pipe storage or pipe bridges.")


def renew(inputs: Inputs) -> Rates:
    """Check the tables of rupture rates: no series of accidents renews them."""
    check_tables(inputs.parameters)
    return Rates()


def build(inputs: Inputs, rates: Rates) -> Network:
    parameters = inputs.parameters.select("pipeline")
    whole = inputs.reuse(cut_pipelines, inputs.deliveries["pipelines"], parameters, inputs.crs)
    return populate(whole, inputs)


def populate(whole: gpd.GeoDataFrame, inputs: Inputs) -> Network:
    """Keep the elements that share a window with the study area, and find who is within their reach."""
    parameters = inputs.parameters.select("pipeline")
    is_inside = is_in_area(whole["east"], whole["north"], inputs.area)
    is_needed = lay_windows(whole, parameters).spread(is_inside)
    if not is_inside.any():
        return Network(whole[:0].assign(unknown_reason=""))
    pipes = _describe_fires(whole, inputs)
    found = _find_neighbours(pipes, inputs)
    elements = whole.join([one.columns for one in found.values()]) if found else whole
    elements = keep_rows(elements.assign(is_outside=~is_inside), is_needed)
    people = _gather_people(elements, inputs, pipes["reach_m"][is_needed].max())
    elements = elements.join(people.columns)
    elements["legal_scope"] = np.where(is_in_scope(elements), "listed", "not_listed")
    links = [elements.assign(role="pipelines")[LINKS], *(one.links for one in found.values())]
    findings = (*people.findings, *(one for kind in found.values() for one in kind.findings))
    assumed = [
        *(WITHOUT[name] for name in WITHOUT if name not in found),
        *(WITH[name] for name in WITH if name in found),
    ]
    return Network(
        elements.assign(unknown_reason=_explain_unknown(elements, parameters)).drop(columns=["file", "row"]),
        nearby={**people.nearby, **{name: one.nearby for name, one in found.items()}},
        links=pd.concat(links, ignore_index=True).astype({"row": int}),
        tables={"excluded": neighbours.list_excluded(found.values(), is_inside)},
        findings=(*findings, *_report_uncounted(elements)),
        assumptions=(RUPTURES_ONLY, *people.assumptions, *assumed),
    )


def _describe_fires(elements: gpd.GeoDataFrame, inputs: Inputs) -> pd.DataFrame:
    """Return the pipes with the reach of their fires, which a what-if may change."""
    changes = [change for change in inputs.changes if change.mode == "pipeline"]
    pipes = apply_changes(pd.DataFrame(elements), changes)
    for fault in list_impossible(pipes) if changes else ():
        if fault.where.any():
            changed = list_some(pipes["element_id"][fault.where], 3)
            text = join([fault.message, fault.remedy])
            raise UsageError("The what-if, {name} of {ids}: {text}", name=fault.column, ids=changed, text=text)
    find_fire_frequencies(pipes, inputs.parameters)  # refuses a pipe that a supplied table does not cover
    pipes = pipes.join(measure_radii(pipes, inputs.parameters))
    return pipes[[*PIPE, "reach_m", "indoor_reach_m", "geometry"]]


def _find_neighbours(pipes: pd.DataFrame, inputs: Inputs) -> dict[str, Neighbours]:
    parameters, found = inputs.parameters.select("pipeline"), {}
    if objects := inputs.deliveries.get("special_objects"):
        found["special_objects"] = neighbours.find_objects(pipes, objects, parameters)
    if roads := neighbours.build_passing("road", pipes, inputs):
        found["roads"] = neighbours.find_roads(pipes, roads, parameters)
    if railways := neighbours.build_passing("rail", pipes, inputs):
        found["railways"] = neighbours.find_railways(pipes, railways, parameters)
    return found


def _gather_people(elements: pd.DataFrame, inputs: Inputs, reach_m: float) -> People:
    """Gather the people in reach. A large pipe's fire crosses the edge of the data from farther than others do."""
    edge = {"people.edge_m": max(inputs.parameters["people.edge_m"], float(reach_m))}
    return gather_people(elements, replace(inputs, parameters=inputs.parameters.replace(edge)), reach_m)


def _explain_unknown(elements: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    """Return each element's reason. A window that lacks one element's deaths says too little of the others in it."""
    reason = elements["unknown_reason"].to_numpy(object)
    for column, text in UNCOUNTED.values():
        if column in elements:
            reason = np.where((reason == "") & elements[column].isna(), text, reason)
    is_tainted = lay_windows(elements, parameters).spread(reason != "")
    return np.where(is_tainted & (reason == ""), BESIDE_UNKNOWN, reason)


def _report_uncounted(elements: pd.DataFrame) -> Iterator[Finding]:
    for layer, (column, text) in UNCOUNTED.items():
        if column in elements and len(hit := elements[elements[column].isna() & ~elements["is_outside"]]):
            first = hit.drop_duplicates("line_id")[["place", "chainage_m"]].to_numpy()
            some = list_some(msg("'{line}' at {at:,.0f} m", line=line, at=at) for line, at in first)
            message = msg("{n:,} pipeline elements are unknown, since {why}: {some}.", n=len(hit), why=text, some=some)
            yield Finding(f"uncounted_{layer}", "warning", message, msg("Add its traffic to the source."), "pipelines")
