"""The way along the track from each element to the nearest hot-box detector, in each direction."""

import numpy as np
import pandas as pd
import shapely
from scipy import sparse
from scipy.sparse import csgraph

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.rail.attributes.study import Attribute, StudyArea, warn_off_track
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import LINK_COLUMNS

NO_DETECTORS = msg("Without a source of hot-box detectors, every element is in their worst class.")
IDLE = Finding(
    "detector_factors",
    "warning",
    msg("The detectors change no result: no factors are published, so rail.detector_factors are all 1, or all alike."),
    msg("Set your own under [parameters.rail], if you have evidence for them."),
    "rail_detectors",
)
LEAST_M = 1e-6  # a sparse graph has no edges of length 0


def add_detectors(study: StudyArea, inputs: Inputs) -> Attribute:
    if "rail_detectors" not in inputs.deliveries:
        columns = {"detector_better_km": np.nan, "detector_worse_km": np.nan, "detectors_mark": "default"}
        return Attribute(columns, assumptions=(NO_DETECTORS,))
    delivery, offset_m = inputs.deliveries["rail_detectors"], inputs.parameters["rail.detector_offset_m"]
    rows = delivery.table
    pairs = _pair_nearest(rows, study, offset_m)
    ways_km = np.full((study.count, 2), np.nan)
    ways_km[pairs["element"], pairs["forward"].astype(int)] = pairs["way_m"] / 1000
    better, worse = np.sort(ways_km, axis=1).T
    marks = study.mark(delivery, lambda rows: _pair_nearest(rows, study, offset_m))
    lost = rows[~rows.index.isin(_place(rows, study, offset_m)["detector"])]
    is_idle = len(set(inputs.parameters["rail.detector_factors"])) == 1
    return Attribute(
        {"detector_better_km": better, "detector_worse_km": worse, "detectors_mark": marks},
        {"rail_detectors": pairs[LINK_COLUMNS]},
        findings=(*warn_off_track("detector", "rail_detectors", lost, inputs), *([IDLE] if is_idle else [])),
    )


def _pair_nearest(rows: pd.DataFrame, study: StudyArea, offset_m: float) -> pd.DataFrame:
    """Pair each `element` with the nearest detector in each direction that has one, `way_m` away."""
    rows, legs = rows.dropna(subset=["east", "north"]), _list_legs(study.sections)
    found = _look_ahead(_orient(study.incidence, legs), _orient(_place(rows, study, offset_m), legs), legs)
    found = found.sort_values("way_m", kind="stable").drop_duplicates(["element", "forward"], ignore_index=True)
    return rows.iloc[found["detector"].astype(int)].reset_index(drop=True).join(found[["element", "forward", "way_m"]])


def _place(rows: pd.DataFrame, study: StudyArea, offset_m: float) -> pd.DataFrame:
    """Put each detector on the sections that run over its nearest element."""
    lines, points = study.track.elements.geometry.to_numpy(), shapely.points(rows[["east", "north"]].values)
    detector, element = shapely.STRtree(lines).query_nearest(points, offset_m)
    shift_m = shapely.line_locate_point(lines[element], points[detector]) - shapely.length(lines[element]) / 2
    placed = pd.DataFrame({"detector": detector, "element": element, "shift_m": shift_m})
    placed = placed.merge(study.track.incidence)
    placed["along_m"] += placed["shift_m"].where(placed["forward"], -placed["shift_m"])
    return placed.drop(columns=["element", "shift_m"])


def _list_legs(sections: pd.DataFrame) -> pd.DataFrame:
    """A leg is a section in one direction of travel."""
    there = sections[["from_point", "to_point", "length_m"]].fillna({"length_m": 0}).reset_index()
    back = there.rename(columns={"from_point": "to_point", "to_point": "from_point"})
    legs = pd.concat([there.assign(back=False), back.assign(back=True)], ignore_index=True)
    return legs.reset_index(names="leg")


def _orient(places: pd.DataFrame, legs: pd.DataFrame) -> pd.DataFrame:
    """Give places on sections once for each leg, measured from its start."""
    places = places.merge(legs[["section", "leg", "length_m", "back"]])
    along_m = places["along_m"].clip(0, places["length_m"])
    along_m = along_m.mask(places["back"], places["length_m"] - along_m).astype(float)
    places = places.assign(along_m=along_m, forward=places["forward"] != places["back"])
    return places.sort_values("along_m", kind="stable")


def _look_ahead(places: pd.DataFrame, detectors: pd.DataFrame, legs: pd.DataFrame) -> pd.DataFrame:
    """Add the next `detector` and the `way_m` to it, and leave out the places that have none ahead."""
    own = detectors[["leg", "along_m", "detector"]]
    beyond = _look_beyond(own.drop_duplicates("leg"), legs)
    targets = pd.concat([own, beyond]).sort_values("along_m", kind="stable")
    targets["at_m"] = targets["along_m"]
    found = pd.merge_asof(places, targets, on="along_m", by="leg", direction="forward")
    return found.assign(way_m=found["at_m"] - found["along_m"]).dropna(subset="way_m")


def _look_beyond(firsts: pd.DataFrame, legs: pd.DataFrame) -> pd.DataFrame:
    """Return the nearest detector past the end of each leg, for a train that never reverses."""
    if firsts.empty:
        return firsts
    turns = legs.merge(legs, left_on="to_point", right_on="from_point", suffixes=("", "_next"))
    turns = turns[turns["section"] != turns["section_next"]]
    last = turns.merge(firsts.rename(columns={"leg": "leg_next"}))
    # The nodes are the ends of the legs, and then the detectors. The search runs against the travel.
    count = len(legs) + len(firsts)
    origin = pd.Series(np.arange(len(legs), count), firsts["leg"])
    sources = np.concatenate([turns["leg_next"], last["leg_next"].map(origin)]).astype(int)
    weights = np.maximum(np.concatenate([turns["length_m_next"], last["along_m"]]), LEAST_M)
    graph = sparse.csr_array((weights, (sources, np.concatenate([turns["leg"], last["leg"]]))), (count, count))
    way_m, _, source = csgraph.dijkstra(graph, indices=origin.values, return_predecessors=True, min_only=True)
    reached = legs[np.isfinite(way_m[: len(legs)])]
    return reached[["leg"]].assign(
        along_m=reached["length_m"] + way_m[reached["leg"]],
        detector=firsts["detector"].to_numpy()[source[reached["leg"]] - len(legs)],
    )
