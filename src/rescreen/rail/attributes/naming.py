"""Each element's line number, kilometre and nearest operating point, by which its owner knows it."""

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from rescreen.rail.attributes.kilometres import interpolate_kilometres, list_kilometres
from rescreen.rail.attributes.study import Attribute, StudyArea
from rescreen.screening.mode import Inputs

POINT_M = 300.0  # about a station's platforms and switches
MISFIT_SHARE, MISFIT_M = 0.25, 300.0  # by which a way may differ from its kilometres
RUN_ON_M = 2000.0  # a section that ends farther from every listed point is on a line that the list lacks
BRANCH_M = 1000.0  # a line that ends is continued, rather than one that is up to this much nearer


def add_names(study: StudyArea, inputs: Inputs) -> Attribute:
    if not inputs.parameters["rail.name_elements"]:
        return Attribute({})
    points = study.track.points.dropna(subset=["east", "north"])
    _, nearest = KDTree(points[["east", "north"]]).query(
        study.elements[["east", "north"]], distance_upper_bound=POINT_M
    )
    columns = {"operating_point": pd.array([*points["name"], ""], "str").take(nearest)}
    if list_kilometres(inputs).empty:
        return Attribute(columns)
    places = place_on_lines(study, inputs)
    is_other = places["element"].duplicated()
    others = places[is_other].assign(
        text=lambda rows: rows["line"] + " km " + rows["km"].map("{:.3f}".format).astype("str")
    )
    own = pd.concat([places[~is_other].assign(km_mark="measured"), _run_on(study, inputs).assign(km_mark="estimated")])
    own = own.drop_duplicates("element").set_index("element").reindex(range(study.count))
    named = {
        "line": own["line"].astype("str").fillna(""),
        "km": own["km"].astype(float).round(3),
        "km_mark": own["km_mark"].fillna("missing"),
        "other_lines": others.groupby("element")["text"].agg("; ".join).reindex(own.index).astype("str").fillna(""),
    }
    return Attribute(columns | named)


def place_on_lines(study: StudyArea, inputs: Inputs) -> pd.DataFrame:
    """Return `element`, `line` and `km` for each line that runs over an element, the line with most points first."""
    points = _fill_in(list_kilometres(inputs), study.sections)
    places = interpolate_kilometres(study, points)
    places = places[_fits(places["length_m"], places["to_km"] - places["from_km"])]
    places = places.assign(rank=-points["line"].value_counts().reindex(places["line"]).to_numpy())
    places = places.sort_values(["element", "rank", "line"], kind="stable").drop_duplicates(["element", "line"])
    return places[["element", "line", "km"]].reset_index(drop=True)


def _fits(length_m: pd.Series, span_km: pd.Series) -> pd.Series:
    return abs(length_m - 1000 * abs(span_km)) <= np.maximum(MISFIT_SHARE * length_m, MISFIT_M)


def _fill_in(points: pd.DataFrame, sections: pd.DataFrame) -> pd.DataFrame:
    """Give kilometres to the unlisted points on the way between two listed ones, if its length bears that out."""
    sections = sections[sections["length_m"] > 0]
    ends, names = pd.factorize(pd.concat([sections["from_point"], sections["to_point"]]))
    graph = coo_array((sections["length_m"], ends.reshape(2, -1)), shape=(len(names),) * 2).tocsr()
    known = points.assign(node=names.get_indexer(points["point"])).query("node >= 0").sort_values(["line", "km"])
    gaps = known.join(known.groupby("line")[["node", "km"]].shift(-1).add_suffix("_next")).dropna()
    found = []
    for gap in gaps.itertuples():
        span_km, node = gap.km_next - gap.km, int(gap.node_next)
        way_m, before = dijkstra(graph, False, gap.node, return_predecessors=True, limit=2000 * span_km + MISFIT_M)
        length_m = way_m[node]
        while 0 < length_m < np.inf and _fits(length_m, span_km) and (node := before[node]) != gap.node:
            found.append((names[node], gap.line, gap.km + span_km * way_m[node] / length_m))
    filled = pd.DataFrame(found, columns=["point", "line", "km"]).astype(points.dtypes)
    return pd.concat([points, filled]).drop_duplicates(["point", "line"])


def _run_on(study: StudyArea, inputs: Inputs) -> pd.DataFrame:
    """Estimate kilometres for the links between lines, by counting on from the listed point nearest to an end."""
    xy = study.track.points.set_index("point")[["east", "north"]] @ np.array([1, 1j])
    known = list_kilometres(inputs).join(xy.rename("at"), on="point").dropna().sort_values(["line", "km"])
    known = known[known.groupby("line")["km"].transform(np.ptp) * 1000 > MISFIT_M]
    if known.empty:
        return pd.DataFrame(columns=["element", "line", "km"])
    at, line = known["at"].to_numpy(complex), known["line"].to_numpy()
    is_first, is_last = (~known["line"].duplicated(keep=end).to_numpy() for end in ("first", "last"))
    rising = np.where(is_last, at, np.roll(at, -1)) - np.where(is_first, at, np.roll(at, 1))
    sections = study.sections[study.sections["in_area"]]
    ends = xy.reindex(sections[["from_point", "to_point"]].to_numpy().ravel()).to_numpy(complex).reshape(-1, 2)
    found = []
    for section, own in zip(sections.itertuples(), ends, strict=True):
        gap_m = np.abs(own[:, None] - at)
        is_rising = ((own[::-1] - own)[:, None] * rising.conj()).real > 0
        cost = np.where(gap_m <= RUN_ON_M, gap_m + BRANCH_M * ~np.where(is_rising, is_last, is_first), np.inf)
        end, point = np.unravel_index(cost.argmin(), cost.shape)
        if np.isfinite(cost[end, point]):
            sign = 1 if is_rising[end, point] else -1
            start_km = known["km"].iloc[point] + sign * (gap_m[end, point] + end * section.length_m) / 1000
            found.append((section.Index, line[point], start_km, -sign if end else sign, cost[end, point]))
    counted = pd.DataFrame(found, columns=["section", "line", "start_km", "pace", "cost"]).astype({"section": "str"})
    places = study.incidence.merge(counted).sort_values(["cost", "section"], kind="stable")
    return places[["element", "line"]].assign(km=places["start_km"] + places["pace"] * places["along_m"] / 1000)
