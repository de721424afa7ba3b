"""Pupils, patients, guests and crowds beside railways and roads, present as a pipeline's special objects are.

They lie in `nearby["special_objects"]`, with `kind` and `hours_per_year`. The pipeline method reads them itself.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from rescreen.network.rings import count_in_rings, measure_rings_km2
from rescreen.pipeline.method.population import HOURS_A_YEAR
from rescreen.rail.method.scenarios import RINGS_M
from rescreen.release.computing.finish import join_columns
from rescreen.risk.bounds import Bounds, judge_harms, reopen
from rescreen.risk.criteria import rate_table
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters
from rescreen.road.method.inputs import RING_EDGES_M
from rescreen.screening.mode import Screened, Surroundings
from rescreen.surroundings.people import name_rings

RADII_M = {"rail": RINGS_M[1:], "road": RING_EDGES_M[1:]}
LIKE = {"venue": "jobs", "hotel": "residents"}  # who is present at the same times


def add_visitors(mode: str, elements: pd.DataFrame, surroundings: Surroundings) -> pd.DataFrame:
    """Add to the densities those who come regularly."""
    for kind, cells in _group(mode, surroundings, "kind != 'gathering'", "kind"):
        elements = _add_densities(mode, elements, cells, kind, surroundings.parameters)
    return elements


def list_states(mode: str, elements: pd.DataFrame, surroundings: Surroundings) -> list[tuple[float, pd.DataFrame]]:
    """List the shares of the year, each with its densities. A rarer gathering meets only while the others do."""
    hours, tables = [float(HOURS_A_YEAR)], [elements]
    for length, cells in reversed(_group(mode, surroundings, "kind == 'gathering'", "hours_per_year")):
        hours.append(length)
        tables.append(_add_densities(mode, tables[-1], cells, "gathering", surroundings.parameters))
    return [(share, one) for share, one in zip(-np.diff([*hours, 0]) / HOURS_A_YEAR, tables, strict=True) if share]


def mix_states(parts: Sequence[tuple[float, Screened]], harms: Iterable[Harm], parameters: Parameters) -> Screened:
    """Weigh the states' curves by their shares of the year, and judge the sum."""
    steps = pd.concat(list_steps(one.curves.assign(frequency=share * one.curves["frequency"])) for share, one in parts)
    curves = steps.groupby(["element_id", "curve", "extent"], observed=True).sum().iloc[::-1]
    curves = curves.groupby(level=[0, 1], observed=True).cumsum().reset_index()
    results = parts[0][1].results
    people = select_curves(curves, Harm.PEOPLE)
    factors = pd.Series(rate_table(people, parameters)).groupby(people["element_id"].to_numpy()).max()
    factor = factors.reindex(results["element_id"]).to_numpy(float)
    bounds = {harm: Bounds.read(results, harm) for harm in harms if harm.colour_column in results}
    own = Bounds.read(results, Harm.PEOPLE)
    bounds[Harm.PEOPLE] = Bounds(factor, np.where(np.isnan(own.at_most), np.nan, factor), own.is_exact)
    verdicts = judge_harms(bounds, reopen(results)["unknown_reason"], parameters)
    verdicts["expected_deaths"] = sum(share * one.results["expected_deaths"] for share, one in parts)
    return Screened(join_columns(results, verdicts), curves)


def list_steps(curves: pd.DataFrame) -> pd.DataFrame:
    """Undo the cumulation: give each point the frequency of just its extent."""
    curves = curves.sort_values("extent", ascending=False, kind="stable")
    before = curves.groupby(["element_id", "curve"], observed=True)["frequency"].shift(fill_value=0)
    return curves.assign(frequency=curves["frequency"] - before)


def select_curves(curves: pd.DataFrame, harm: Harm) -> pd.DataFrame:
    return curves[curves["curve"].isin([name for name in curves["curve"].unique() if Harm.of_curve(name) is harm])]


def _group(mode: str, surroundings: Surroundings, query: str, by: str) -> list[tuple]:
    objects = surroundings.nearby.get("special_objects")
    return list(objects.query(query).groupby(by)) if objects is not None and mode in RADII_M else []


def _add_densities(
    mode: str, elements: pd.DataFrame, cells: pd.DataFrame, kind: str, parameters: Parameters
) -> pd.DataFrame:
    radii, (east, north) = RADII_M[mode], elements[["east", "north"]].to_numpy(float).T
    density = count_in_rings(east, north, cells, radii) / measure_rings_km2(radii)
    for group, share in _share_out(mode, kind, parameters).items():
        names = name_rings(group, radii)
        elements = join_columns(elements, elements.reindex(columns=names).fillna(0) + share * density)
    return elements


def _share_out(mode: str, kind: str, parameters: Parameters) -> dict[str, float]:
    """Say in which of the method's densities a kind counts. Patients are always there, outdoors like residents."""
    if kind in LIKE or mode == "rail":
        return {LIKE.get(kind, kind): 1.0}
    shares: dict[str, float] = {}
    for row in parameters["road.periods"]:
        outdoors = row["residents_outdoors"] / (row["residents_outdoors"] + row["residents_indoors"])
        outdoors = 1.0 if kind == "gathering" else outdoors
        shares |= {f"extra_outdoors_{row['period']}": outdoors, f"extra_indoors_{row['period']}": 1 - outdoors}
    return shares
