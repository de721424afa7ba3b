"""Values that a user sets for stretches, which are named by route and kilometres or drawn."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import shapely

from rescreen.errors import raise_if_blocking, suggest
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.network.elements import is_in_area, pair_lines
from rescreen.screening.kilometres import simplify_route, spell_route
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import warn_of_rows
from rescreen.sources.delivery import Delivery

Order = Sequence[object] | bool  # a column's values with the worst first, or whether the largest is the worst
KM_SLACK = 1.1  # a kilometre is not always 1,000 m long
KM_SLACK_M = 300.0  # kilometres overlap a little where axes meet
SAME_WAY_M = 3.0  # lines that lie farther apart are drawn on different carriageways or tracks


@dataclass(frozen=True)
class Routes:
    """A network as stretches find it. `element` is a position in `elements`."""

    elements: pd.DataFrame  # line_id, east, north, length_m, geometry
    places: pd.DataFrame  # element, route, km: once for each route that runs over an element
    pieces: pd.DataFrame  # element, east, north, geometry: what a drawn line may run along
    reach_m: float


@dataclass(frozen=True)
class Stated:
    """What stretches say. `values` has the positions of their elements, and beside each column its `NAME_mark`."""

    values: pd.DataFrame = field(default_factory=pd.DataFrame)
    links: tuple[tuple[str, pd.DataFrame], ...] = ()  # role, and LINK_COLUMNS
    findings: tuple[Finding, ...] = ()


def lay_stretches(
    delivery: Delivery, route: str, routes: Routes, worst_first: Mapping[str, Order], inputs: Inputs
) -> Stated:
    """Lay a delivery's values over the elements. `route` is its column of lines or roads.

    Of two stretches that overlap the shorter wins, so that it can be an exception. Equals, and lines drawn side by
    side, give the value that comes first by `worst_first`, which names the columns to lay.
    """
    table, is_lenient = delivery.table.reset_index(drop=True), inputs.parameters["network.lenient_stretches"]
    places = table[["km_from", "km_to", "geometry"]].assign(route=table[route])
    pairs = inputs.reuse(match_stretches, places, routes, is_lenient)
    pairs = pairs.assign(file=table["file"].array[pairs["stretch"]])
    raise_if_blocking(_report_repeated_km(delivery, pairs, routes.elements, inputs))
    findings, values, links = list(_report_unmatched(delivery, places, pairs, routes)), {}, []
    for name in [name for name in worst_first if name in table and table[name].notna().any()]:
        given = pairs[table[name].notna().to_numpy()[pairs["stretch"]]]
        rivals = _list_rivals(given, is_lenient)
        rivals = rivals.assign(rank=_rank(table[name], worst_first[name])[rivals["stretch"]])
        findings += _report_rivals(delivery, name, rivals)
        chosen = rivals.sort_values("rank", kind="stable").drop_duplicates("element").sort_values("element")
        rows = table[[name, "corrected", "file", "row"]].iloc[chosen["stretch"]].set_index(chosen["element"].to_numpy())
        values[name], values[f"{name}_mark"] = rows[name], rows["corrected"].map({True: "corrected", False: "measured"})
        links.append((delivery.role, rows[["file", "row"]].reset_index(names="element")))
    return Stated(pd.DataFrame(values), tuple(links), tuple(findings))


def match_stretches(places: pd.DataFrame, routes: Routes, is_lenient: bool = True) -> pd.DataFrame:
    """List `stretch`, `element`, the stretch's `size` and a line's nearest point. All that a row says must hold."""
    shapes, nothing = places["geometry"].to_numpy(), np.zeros(0, int)
    on_shape = _match_shapes(shapes, routes)
    on_route = _find_routes(places["route"].unique(), routes, is_lenient)
    found = []
    for row, (name, km_from, km_to) in enumerate(places[["route", "km_from", "km_to"]].to_numpy()):
        element, km = on_route[name]
        own = element if np.isnan(km_from) else element[(km >= min(km_from, km_to)) & (km < max(km_from, km_to))]
        drawn = on_shape.get(row, nothing)
        found.append(np.unique(own) if shapes[row] is None else drawn[np.isin(drawn, own)])
    sizes = np.array([len(own) for own in found])
    stretch, element = np.repeat(np.arange(len(found)), sizes), np.concatenate(found)
    pairs = pd.DataFrame({"stretch": stretch, "element": element, "size": sizes[stretch], "x": np.nan, "y": np.nan})
    is_line = shapely.get_dimensions(shapes)[stretch] == 1
    middles = shapely.points(routes.elements[["east", "north"]].to_numpy(float)[element[is_line]])
    pairs.loc[is_line, ["x", "y"]] = shapely.get_coordinates(shapely.shortest_line(shapes[stretch[is_line]], middles))[
        ::2
    ]
    return pairs


def _find_routes(names: Iterable[str], routes: Routes, is_lenient: bool) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Return the elements and kilometres of each route or `line_id`. No name stands for them all."""
    places = routes.places
    element, km = places["element"].to_numpy(int), places["km"].to_numpy(float)
    exact: dict[str, np.ndarray] = {}
    for column in (routes.elements["line_id"].iloc[element], places["route"]):
        exact |= places.groupby(column.str.upper().str.replace(" ", "").array).indices
    exact[""] = np.arange(len(places))
    plain = {route: simplify_route(route) for route in places["route"].unique() if route and is_lenient}
    loose = places.groupby(places["route"].map(plain).array).indices

    def find(name: str) -> np.ndarray:
        candidates = (exact.get(name.upper().replace(" ", "")), *map(loose.get, spell_route(name)))
        return next((at for at in candidates if at is not None), np.zeros(0, int))

    return {name: (element[at], km[at]) for name in names for at in [find(name)]}


def _match_shapes(shapes: np.ndarray, routes: Routes) -> dict[int, np.ndarray]:
    """Give an area the midpoints in it, and a line the elements that it runs along on either carriageway."""
    lines, areas = (np.where(shapely.get_dimensions(shapes) == kind, shapes, np.array(None)) for kind in (1, 2))
    line, piece = pair_lines(routes.pieces, lines, routes.reach_m)
    middles = shapely.points(routes.elements[["east", "north"]].to_numpy(float))
    area, inside = shapely.STRtree(middles).query(areas, "intersects")
    element = pd.Series(np.append(routes.pieces["element"].to_numpy()[piece], inside))
    return {stretch: np.unique(own) for stretch, own in element.groupby(np.append(line, area))}


def _list_rivals(given: pd.DataFrame, is_lenient: bool) -> pd.DataFrame:
    """Keep each element's shortest stretches, and the lines that the same file draws beside them."""
    shortest = given.sort_values("size", kind="stable").drop_duplicates("element").set_index("element")
    shortest = shortest.loc[given["element"]].set_index(given.index)
    is_beside = np.hypot(given["x"] - shortest["x"], given["y"] - shortest["y"]) > SAME_WAY_M
    return given[(given["size"] == shortest["size"]) | (is_lenient & is_beside & (given["file"] == shortest["file"]))]


def _rank(values: pd.Series, order: Order) -> np.ndarray:
    if isinstance(order, bool):
        return values.rank(method="dense", ascending=not order).to_numpy(float)
    return pd.Index(order, object).get_indexer(values.astype(object))


def _report_unmatched(
    delivery: Delivery, places: pd.DataFrame, pairs: pd.DataFrame, routes: Routes
) -> Iterator[Finding]:
    is_lost, known = ~places.index.isin(pairs["stretch"]), routes.places["route"]
    plain = set(map(simplify_route, known.unique())) if is_lost.any() else set()
    strange = (name for name in places["route"][is_lost].unique() if name and plain.isdisjoint(spell_route(name)))
    hint = suggest(next(strange, ""), filter(None, known.unique()))
    message = msg("No element has its midpoint on this stretch, so its values are not used.")
    remedy = msg("Compare with the lines, roads and kilometres of a release, or check the geometry.{hint}", hint=hint)
    yield from warn_of_rows("stretch_unmatched", delivery.role, delivery.table[is_lost], message, remedy)


def _report_repeated_km(
    delivery: Delivery, pairs: pd.DataFrame, elements: pd.DataFrame, inputs: Inputs
) -> list[Finding]:
    """Refuse a range that lies in two places, as some roads start their kilometres anew."""
    own, table = elements.iloc[pairs["element"]], delivery.table
    inside_m = own["length_m"] * is_in_area(own["east"], own["north"], inputs.area)
    matched_m = np.bincount(pairs["stretch"], inside_m, len(table))
    rows = table[matched_m > KM_SLACK * 1000 * (table["km_to"] - table["km_from"]).abs() + KM_SLACK_M]
    message = msg("These kilometres occur more than once on the road.")
    remedy = msg("Write the axis's line_id from a release in place of the road, or give a geometry.")
    return Finding("km_repeated", "blocking", message, remedy, delivery.role).point_at(rows)


def _report_rivals(delivery: Delivery, name: str, rivals: pd.DataFrame) -> list[Finding]:
    at_odds = rivals[rivals.groupby("element")["rank"].transform("nunique") > 1]
    message = msg(
        "These stretches differ on {count:,} elements, which take the more cautious value.",
        count=at_odds["element"].nunique(),
    )
    remedy = msg("That is right for two carriageways or tracks. Otherwise shorten one, or empty its cell.")
    finding = Finding("stretch_conflict", "warning", message, remedy, delivery.role)
    return replace(finding, column=delivery.headers.get(name, name)).point_at(delivery.table.iloc[at_odds["stretch"]])
