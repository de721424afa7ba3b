"""Residents and jobs beside a network: the one place where every mode gets them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
import shapely

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.network.coverage import find_coverage, is_covered, measure_to_edge, measure_to_nearest
from rescreen.network.elements import is_in_area, keep_rows, measure_km
from rescreen.network.rings import count_in_rings, measure_rings_km2
from rescreen.screening.mode import Column, Inputs, Surroundings
from rescreen.screening.rows import list_corrected

ROLES = ("residents", "jobs")
PARAMETER_GROUPS = ("people",)
FLAGS = {"data_edge": msg("Near the edge of the population data, so people beyond it are not counted")}
MARK_COLUMNS = {"residents_mark": Column("How the residents are known"), "jobs_mark": Column("How the jobs are known")}
NO_RESIDENTS = msg("no source of residents")
NOT_COVERED = msg("outside the residents' coverage")
JOBS_ESTIMATED = msg(
    "Where no source covers jobs, they are estimated from residents. This understates centres and industrial zones."
)
CELL_COLUMNS = ["east", "north", "persons", "cell_size_m"]
DENSITY_CLASSES = (100.0, 1000.0, 2500.0, 5000.0, 10000.0)


@dataclass(frozen=True)
class People:
    """What a mode's `build` adds to its network."""

    columns: pd.DataFrame  # unknown_reason, flag_data_edge, residents_mark, jobs_mark
    nearby: Mapping[str, pd.DataFrame]
    findings: tuple[Finding, ...]
    assumptions: tuple[str, ...]


def gather_people(elements: pd.DataFrame, inputs: Inputs, reach_m: float) -> People:
    """Find who lives and works within reach of the elements, and where that is not known."""
    places, edge_m = elements[["east", "north"]].to_numpy(float), inputs.parameters["people.edge_m"]
    coverage, residents = _find_coverage(inputs, "residents"), _crop(inputs, "residents", places, reach_m)
    is_known = is_covered(coverage, *places.T)
    jobs, is_estimated = _gather_jobs(places, residents, inputs, reach_m)
    residents_mark, jobs_mark = (_mark(inputs, role, places, reach_m) for role in ROLES)
    columns = {
        "unknown_reason": np.where(is_known, "", NOT_COVERED if "residents" in inputs.deliveries else NO_RESIDENTS),
        "flag_data_edge": is_known & np.isfinite(measure_to_edge(coverage, places[:, 0], places[:, 1], edge_m)),
        "residents_mark": np.where(is_known, residents_mark, "missing"),
        "jobs_mark": np.select([~is_known, is_estimated], ["missing", "estimated"], jobs_mark),
    }
    has_estimates = is_known & is_estimated
    return People(
        pd.DataFrame(columns, elements.index),
        nearby={"residents": residents} if jobs is None else {"residents": residents, "jobs": jobs},
        findings=tuple(_report_gaps(inputs, elements, ~is_known, has_estimates)),
        assumptions=(JOBS_ESTIMATED,) if has_estimates.any() else (),
    )


def find_jobs(surroundings: Surroundings) -> pd.DataFrame:
    """Return the jobs nearby as cells, for a mode that does not count in rings."""
    if "jobs" in surroundings.nearby:
        return surroundings.nearby["jobs"]
    return _estimate_jobs(surroundings.nearby["residents"], surroundings.parameters["people.jobs_per_resident"])


def measure_densities(elements: pd.DataFrame, surroundings: Surroundings, radii_m: Sequence[float]) -> pd.DataFrame:
    """Return residents and jobs per km² in each ring. They are missing outside the residents' coverage."""
    east, north, radii_m = elements["east"].to_numpy(), elements["north"].to_numpy(), tuple(radii_m)
    residents = surroundings.reuse(count_in_rings, east, north, surroundings.nearby["residents"], radii_m)
    if "jobs" in surroundings.nearby:
        jobs = surroundings.reuse(count_in_rings, east, north, surroundings.nearby["jobs"], radii_m)
    else:
        jobs = residents * surroundings.parameters["people.jobs_per_resident"]
    densities = np.hstack([residents, jobs]) / np.tile(measure_rings_km2(radii_m), 2)
    densities[(elements["residents_mark"] == "missing").to_numpy()] = np.nan
    names = [name for role in ROLES for name in name_rings(role, radii_m)]
    return pd.DataFrame(densities, elements.index, names)


def name_rings(prefix: str, radii_m: Sequence[float]) -> list[str]:
    return [f"{prefix}_{inner:g}_{outer:g}" for inner, outer in pairwise([0, *radii_m])]


def describe_densities(radii_m: Sequence[float]) -> dict[str, Column]:
    """Describe the columns of `measure_densities`, and their marks."""
    rings = list(zip(name_rings("", radii_m), pairwise([0, *radii_m]), strict=True))
    kinds = {"residents": (msg("Residents"), ("residents",)), "jobs": (msg("Full-time jobs"), ("jobs", "residents"))}
    return {
        role + ring: Column(
            msg("{who} {inner:g} to {outer:g} m from the midpoint", who=who, inner=inner, outer=outer),
            msg("per km²"),
            f"{role}_mark",
            roles,
            DENSITY_CLASSES,
        )
        for role, (who, roles) in kinds.items()
        for ring, (inner, outer) in rings
    } | MARK_COLUMNS


def estimate_new_jobs(residents: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """Return the jobs that are estimated for those residents whom no source of jobs covers."""
    beyond = residents[~is_covered(_find_coverage(inputs, "jobs"), residents["east"], residents["north"])]
    return _estimate_jobs(beyond, inputs.parameters["people.jobs_per_resident"])


def _find_coverage(inputs: Inputs, role: str) -> shapely.Geometry:
    if role not in inputs.deliveries:
        return shapely.Polygon()
    delivery = inputs.deliveries[role]
    if delivery.coverage is not None:
        return delivery.coverage
    distances = inputs.parameters["people.coverage_grow_m"], inputs.parameters["people.coverage_shrink_m"]
    return inputs.reuse(find_coverage, delivery.table[["east", "north", "cell_size_m"]], *distances)


def _gather_jobs(
    places: np.ndarray, residents: pd.DataFrame, inputs: Inputs, reach_m: float
) -> tuple[pd.DataFrame | None, np.ndarray]:
    """Return a source's jobs with estimates beyond its coverage, and which places any estimate reaches."""
    if "jobs" not in inputs.deliveries:
        return None, np.ones(len(places), bool)
    coverage = _find_coverage(inputs, "jobs")
    beyond = residents[~is_covered(coverage, residents["east"], residents["north"])]
    estimates = _estimate_jobs(beyond, inputs.parameters["people.jobs_per_resident"])
    jobs = pd.concat([_crop(inputs, "jobs", places, reach_m), estimates], ignore_index=True)
    return jobs, ~is_covered(coverage, *places.T) | _is_reached(places, beyond, reach_m)


def _crop(inputs: Inputs, role: str, places: np.ndarray, reach_m: float) -> pd.DataFrame:
    if role not in inputs.deliveries or not len(places):
        return pd.DataFrame(columns=CELL_COLUMNS, dtype=float)
    cells = inputs.deliveries[role].table[CELL_COLUMNS]
    margin = reach_m + cells["cell_size_m"].max()
    box = (*(places.min(axis=0) - margin), *(places.max(axis=0) + margin))
    return keep_rows(cells, is_in_area(cells["east"], cells["north"], box))


def _estimate_jobs(residents: pd.DataFrame, jobs_per_resident: float) -> pd.DataFrame:
    return residents.assign(persons=residents["persons"] * jobs_per_resident)


def _is_reached(places: np.ndarray, cells: pd.DataFrame, reach_m: float) -> np.ndarray:
    half_diagonal = cells["cell_size_m"].to_numpy().max(initial=0) / np.sqrt(2)
    return np.isfinite(measure_to_nearest(cells[["east", "north"]].to_numpy(), places, reach_m + half_diagonal))


def _mark(inputs: Inputs, role: str, places: np.ndarray, reach_m: float) -> np.ndarray:
    if role not in inputs.deliveries:
        return np.full(len(places), "missing")
    cells = list_corrected(inputs.deliveries[role]).dropna(subset=["east", "north"])
    return np.where(_is_reached(places, cells, reach_m), "corrected", "measured")


def _report_gaps(
    inputs: Inputs, elements: pd.DataFrame, is_unknown: np.ndarray, has_estimates: np.ndarray
) -> Iterator[Finding]:
    if count := is_unknown.sum():
        message = msg(
            "{count:,} of {all:,} elements have no source of residents, and are unknown.",
            count=count,
            all=len(is_unknown),
        )
        if "residents" in inputs.deliveries:
            message = msg(
                "{count:,} of {all:,} elements lie outside the residents' coverage, and are unknown.",
                count=count,
                all=len(is_unknown),
            )
        remedy = msg("Give [sources.residents] a file that covers them, or choose a smaller area.")
        km = measure_km(elements, is_unknown) if "length_m" in elements else 0.0  # a site has none
        yield Finding("residents_coverage", "warning", message, remedy, "residents", km=km)
    if count := has_estimates.sum():
        cause = msg("There is no source of jobs")
        if "jobs" in inputs.deliveries:
            cause = msg("Beside {count:,} elements the source of jobs ends", count=count)
        message = msg(
            "{cause}, so {jobs:g} full-time jobs per resident are estimated. "
            "This understates centres and industrial zones.",
            cause=cause,
            jobs=inputs.parameters["people.jobs_per_resident"],
        )
        yield Finding(
            "jobs_estimated", "warning", message, msg("Give [sources.jobs] a file that covers the area."), "jobs"
        )
