"""Special objects, roads and railways within reach of a pipeline, and which of them count."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import shapely

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.network.elements import draw_area
from rescreen.pipeline.checks import locate_objects
from rescreen.pipeline.columns import COLUMNS
from rescreen.pipeline.method.population import spread_objects
from rescreen.pipeline.method.relevance import judge_objects, judge_roads
from rescreen.pipeline.method.traffic import cut_railways, cut_roads
from rescreen.rail.mode import MODE as RAIL
from rescreen.risk.parameters import Parameters
from rescreen.road.mode import MODE as ROAD
from rescreen.screening.mode import MARKS, Inputs, Network
from rescreen.screening.rows import warn_of_rows
from rescreen.screening.stretches import label_touching
from rescreen.sources.delivery import Delivery
from rescreen.surroundings import people

PASSING = {"road": ROAD, "rail": RAIL}  # the modes whose travellers a rupture can reach
LINKS = ["element_id", "role", "file", "row"]
PIPE = ["element_id", "place", "chainage_m", "diameter_mm", "pressure_bar", "certain_death_m"]
EXCLUDED = ["kind", "name", "persons", "aadt", "distance_m", "line", "chainage_m", "file", "row"]


@dataclass(frozen=True)
class Neighbours:
    """What one kind of neighbour adds. The `columns` have the pipes' index, and NaN for missing traffic."""

    columns: pd.DataFrame
    nearby: pd.DataFrame
    links: pd.DataFrame
    excluded: pd.DataFrame = field(default_factory=pd.DataFrame)  # pairs, with `item`
    findings: tuple[Finding, ...] = ()


def build_passing(name: str, pipes: pd.DataFrame, inputs: Inputs) -> Network | None:
    """Build another mode's network round all the pipelines, wherever the study area ends."""
    mode = PASSING[name]
    if not any(role in inputs.deliveries for role in mode.network_roles):
        return None
    margin_m = pipes["reach_m"].max() + inputs.parameters["pipeline.train_length"]
    west, south, east, north = shapely.total_bounds(pipes["geometry"].to_numpy()).tolist()
    area = (west - margin_m, south - margin_m, east + margin_m, north + margin_m)
    if inputs.area is None or draw_area(inputs.area).covers(draw_area(area)):
        return mode.build_network(inputs)  # the one that is built anyway
    # Its traffic does not depend on who lives beside it, so new residents leave it reused.
    deliveries = {role: one for role, one in inputs.deliveries.items() if role not in people.ROLES}
    changes = tuple(change for change in inputs.changes if change.mode == name)
    return mode.build_network(replace(inputs, deliveries=deliveries, area=area, changes=changes))


def find_objects(pipes: pd.DataFrame, delivery: Delivery, parameters: Parameters) -> Neighbours:
    objects = pd.DataFrame(delivery.table)
    objects = objects.assign(
        geometry=locate_objects(objects),
        mark=np.select(
            [(objects["kind"] == "gathering") & objects["hours_per_year"].isna(), objects["corrected"]],
            ["default", "corrected"],
            "measured",
        ),
        hours_per_year=objects["hours_per_year"].fillna(parameters["pipeline.gathering_hours"]),
    )
    pairs = _pair(pipes, objects, "reach_m")
    counts = _spread_verdict(judge_objects(pairs, parameters), pairs["item"], parameters)
    kept, excluded = pairs[counts], pairs[~counts]
    counted = objects.iloc[np.unique(kept["item"])][["kind", "persons", "hours_per_year", "geometry"]]
    # A correction that took an object away, or below a limit, has lowered the risk where it stood.
    former = pd.DataFrame({"geometry": locate_objects(delivery.superseded), "mark": "corrected"})
    marked = pd.concat([kept, _pair(pipes, former, "reach_m")])
    persons = np.bincount(kept["pipe"], kept["persons"], len(pipes)).astype(float)
    return Neighbours(
        pipes[[]].assign(special_persons=persons, special_objects_mark=_find_weakest_marks(marked, len(pipes))),
        spread_objects(counted, parameters).reset_index(drop=True),
        kept.assign(role="special_objects")[LINKS],
        excluded,
        _report_long_gatherings(excluded.drop_duplicates("item"), parameters),
    )


def find_roads(pipes: pd.DataFrame, network: Network, parameters: Parameters) -> Neighbours:
    """Find the roads that count. Those that join within reach count or are left out together, however they were cut."""
    roads = _select(network, "road", "aadt")
    pairs = _pair(pipes, roads, "reach_m")
    near, at = np.unique(pairs["item"], return_inverse=True)
    pairs["item"] = label_touching(roads["geometry"].to_numpy()[near])[at]
    busiest = pairs["aadt"].groupby(pairs["item"]).transform("max")
    verdict = judge_roads(pairs.assign(aadt=np.maximum(pairs["aadt"], busiest)), parameters)
    counts = _spread_verdict(verdict, pairs["item"], parameters)
    counted = roads.iloc[near[np.unique(at[counts])]].dropna(subset="aadt")
    kept = pairs[counts]
    return Neighbours(
        _describe_traffic(pipes, kept, "aadt", "busiest_road_aadt"),
        cut_roads(counted, parameters),
        _trace(kept, network, "road", "aadt"),
        pairs[~counts].assign(kind="road"),
    )


def find_railways(pipes: pd.DataFrame, network: Network, parameters: Parameters) -> Neighbours:
    trains = "passenger_trains_per_day"
    railways = _select(network, "rail", trains)
    pairs = _pair(pipes, railways, "indoor_reach_m")
    # One train can be in reach in two places, so the track between them is needed too.
    shapes = railways["geometry"].to_numpy()
    half_train_m = parameters["pipeline.train_length"] / 2
    _, near = shapely.STRtree(shapes).query(shapes[np.unique(pairs["item"])], "dwithin", half_train_m)
    return Neighbours(
        _describe_traffic(pipes, pairs, trains, "busiest_railway_trains"),
        cut_railways(railways.iloc[np.unique(near)], parameters),
        _trace(pairs, network, "rail", trains),
    )


def list_excluded(kinds: Iterable[Neighbours], is_inside: np.ndarray) -> pd.DataFrame:
    """List each excluded object within reach of the elements inside, where it comes closest."""
    parts = []
    for pairs in (one.excluded for one in kinds if len(one.excluded)):
        closest = pairs[is_inside[pairs["pipe"]]].sort_values("distance_m", kind="stable").drop_duplicates("item")
        if len(closest):
            parts.append(
                closest.sort_values(["pipe", "item"]).rename(columns={"place": "line"}).reindex(columns=EXCLUDED)
            )
    if not parts:
        return pd.DataFrame(columns=EXCLUDED)
    return pd.concat(parts, ignore_index=True).round({"distance_m": 1}).astype({"row": "Int64"})


def _select(network: Network, mode: str, traffic: str) -> pd.DataFrame:
    name = PASSING[mode].columns[traffic].mark
    elements = pd.DataFrame(network.elements)
    if elements.empty:
        elements = elements.assign(**{traffic: 0.0, name: ""})
    mark = elements[name].astype(str).mask(elements[traffic].isna(), "missing")
    selected = elements[[traffic, "geometry"]]
    return selected.assign(own_id=elements["element_id"], name=elements["place"], mark=mark)


def _pair(pipes: pd.DataFrame, items: pd.DataFrame, reach: str) -> pd.DataFrame:
    """Pair each element with the items that its fires reach, and measure from the pipe's axis."""
    axes, shapes = pipes["geometry"].to_numpy(), items["geometry"].to_numpy()
    pipe, item = shapely.STRtree(shapes).query(axes, "dwithin", pipes[reach].to_numpy())
    order = np.lexsort((item, pipe))
    pipe, item = pipe[order], item[order]
    sides = pd.DataFrame(pipes[PIPE]).iloc[pipe], items.drop(columns="geometry").iloc[item]
    pairs = pd.concat([side.reset_index(drop=True) for side in sides], axis=1)
    return pairs.assign(pipe=pipe, item=item, distance_m=shapely.distance(axes[pipe], shapes[item]))


def _spread_verdict(counts: np.ndarray, item: pd.Series, parameters: Parameters) -> np.ndarray:
    """Say which pairs count: an item that counts beside one element counts beside all."""
    return item.isin(item[counts]).to_numpy() | (not parameters["pipeline.apply_exclusions"])


def _describe_traffic(pipes: pd.DataFrame, pairs: pd.DataFrame, traffic: str, column: str) -> pd.DataFrame:
    """Return the column of the busiest traffic within each pipe's reach, and its mark."""
    busiest = np.zeros(len(pipes))
    with np.errstate(invalid="ignore"):
        np.maximum.at(busiest, pairs["pipe"].to_numpy(), pairs[traffic].to_numpy(float))
    return pd.DataFrame({column: busiest, COLUMNS[column].mark: _find_weakest_marks(pairs, len(pipes))}, pipes.index)


def _find_weakest_marks(pairs: pd.DataFrame, count: int) -> np.ndarray:
    weakest = np.zeros(count, int)
    np.maximum.at(weakest, pairs["pipe"].to_numpy(), pd.Index(MARKS).get_indexer(pairs["mark"]))
    return np.array(MARKS, object)[weakest]


def _trace(pairs: pd.DataFrame, network: Network, mode: str, traffic: str) -> pd.DataFrame:
    """Link each element to the source rows of the traffic beside it."""
    links = pd.DataFrame(columns=LINKS) if network.links is None else network.links
    links = links[links["role"].isin(PASSING[mode].columns[traffic].roles)].rename(columns={"element_id": "own_id"})
    return pairs[["element_id", "own_id"]].merge(links.astype({"own_id": str}))[LINKS].drop_duplicates()


def _report_long_gatherings(excluded: pd.DataFrame, parameters: Parameters) -> tuple[Finding, ...]:
    hours = parameters["pipeline.gathering_hours"]
    long = excluded[(excluded["kind"] == "gathering") & (excluded["hours_per_year"] > hours)]
    message = msg("These gatherings are left out by a matrix for {hours:g} hours a year, but last longer.", hours=hours)
    remedy = msg("To count them, set apply_exclusions = false under [parameters.pipeline].")
    return warn_of_rows("long_gathering_excluded", "special_objects", long, message, remedy)
