"""The report's own tables, which must be met exactly."""

import numpy as np
import pandas as pd
import pytest

from rescreen.pipeline.method.population import list_population_outcomes
from rescreen.pipeline.method.relevance import (
    find_consultation_distances,
    find_nominal_inches,
    judge_objects,
    judge_roads,
)
from tests.support.pipeline import PIPES, lay_pipe, place, read_published

# Each published column, with persons and distances at both ends of its classes.
NEAR, MIDDLE, FAR = [0, 10, 50], [50.1, 100], [100.1, 700]
BUILDINGS = {
    "n_over_100": ([101, 5000], NEAR + FAR),
    "n_50_100_at_10_50m": ([50, 100], NEAR),
    "n_50_100_at_50_100m": ([50, 100], MIDDLE),
    "n_50_100_over_100m": ([50, 100], FAR),
    "n_10_50_at_10_50m": ([10, 49], NEAR),
    "n_10_50_at_50_100m": ([10, 49], MIDDLE),
    "n_10_50_over_100m": ([10, 49], FAR),
    "n_under_10": ([0, 9], NEAR + FAR),
}
OUTDOORS = {
    "n_over_200": ([201, 5000], NEAR + FAR),
    "n_100_200_at_10_50m": ([100, 200], NEAR),
    "n_100_200_at_50_100m": ([100, 200], MIDDLE),
    "n_100_200_at_100_250m": ([100, 200], [100.1, 250]),
    "n_100_200_over_250m": ([100, 200], [250.1, 700]),
    "n_50_100_at_10_50m": ([50, 99], NEAR),
    "n_50_100_at_50_100m": ([50, 99], MIDDLE),
    "n_50_100_over_100m": ([50, 99], FAR),
    "n_under_50": ([0, 49], NEAR + FAR),
}
ROADS = {
    "vehicles_up_to_60000": [0, 60_000],
    "vehicles_80000": [60_001, 80_000],
    "vehicles_100000": [80_001, 100_000],
    "vehicles_from_120000": [100_001, 200_000],
}


def list_cells(name, columns):
    """Every cell of a matrix, once for each pressure that its row names."""
    matrix = read_published(f"relevance-{name}")
    inches = matrix["diameter_inch"].replace({"<=8": "8", "<10": "8"}).astype(int)
    matrix["diameter_mm"] = [PIPES[one]["diameter_mm"] for one in inches]
    matrix["pressure_bar"] = matrix["pressures_bar"].fillna("5 85").str.split()
    matrix = matrix.explode("pressure_bar").astype({"pressure_bar": float})
    assert set(matrix.filter(regex="^(n|vehicles)_")) == set(columns)
    return matrix.melt(["diameter_mm", "pressure_bar"], list(columns), "column", "cell")


def cross(cells, columns):
    persons, distances = (cells["column"].map({k: v[side] for k, v in columns.items()}) for side in (0, 1))
    cases = cells.assign(persons=persons, distance_m=distances).explode("persons").explode("distance_m")
    return cases.astype({"persons": float, "distance_m": float})


@pytest.mark.parametrize("kind", ["venue", "hotel"])
def test_table_3_relevance_of_buildings(parameters, kind):
    cases = cross(list_cells("buildings", BUILDINGS), BUILDINGS).assign(kind=kind)
    assert judge_objects(cases, parameters).tolist() == (cases["cell"] == 1).tolist()


def test_table_4_relevance_of_outdoor_gatherings(parameters):
    cases = cross(list_cells("outdoors", OUTDOORS), OUTDOORS).assign(kind="gathering")
    assert judge_objects(cases, parameters).tolist() == (cases["cell"] == 1).tolist()


def test_table_5_relevance_of_roads(parameters):
    cells = list_cells("roads", ROADS)
    cases = cells.assign(aadt=cells["column"].map(ROADS)).explode("aadt").astype({"aadt": float})
    cases = cases.assign(certain_death_m=30.0)
    assert judge_roads(cases.assign(distance_m=29.9), parameters).tolist() == (cases["cell"] == 1).tolist()
    assert not judge_roads(cases.assign(distance_m=30.0), parameters).any()


def test_tables_1_and_2_presence(parameters):
    published = read_published("presence").fillna(0)
    for kind, rows in published.groupby("group"):
        # Beside the largest pipe, everyone outdoors dies at 300 m and nobody indoors; at 100 m all do.
        for north_m, share in ((100, 1), (300, rows["share_of_present_outdoors"])):
            outcomes = list_population_outcomes(lay_pipe(48, 10), {kind: place(5, north_m, 1000)}, parameters)
            deaths = outcomes.set_index("situation")["deaths"].reindex(range(4), fill_value=0)
            assert deaths.tolist() == pytest.approx((1000 * rows["share_present"] * share).tolist(), rel=1e-12)


def test_published_parameters(parameters):
    published = read_published("parameters").set_index("name")["value"]
    names = {
        "window_length": "window_length",
        "rupture_spacing": "element_length",
        "outdoor_case_hours": "gathering_hours",
        "persons_per_train": "persons_per_train",
        "train_length": "train_length",
    }
    assert [parameters[f"pipeline.{ours}"] for ours in names.values()] == published[list(names)].tolist()
    factors = parameters.table("pipeline.location_factors")["factor"].tolist()
    zones = ["building_zone_factor", "ground_movement_factor_elsewhere", "ground_movement_factor_in_hazard_zone"]
    assert factors == published[zones].tolist()


@pytest.mark.parametrize(
    ("diameter_mm", "pressure_bar", "kind", "persons", "distance_m", "counts"),
    [
        (219.1, 70, "gathering", 60, 20, True),  # too much pressure for its row, so the next one applies
        (457, 60, "gathering", 150, 200, True),  # 18 inches lies between two rows
        (1422, 70, "venue", 10, 600, True),  # no row fits
        (1422, 70, "venue", 9, 10, False),
        (219.1, 64, "sensitive", 1, 59, True),
    ],
)
def test_a_pipe_outside_the_matrix_is_judged_cautiously(
    parameters, diameter_mm, pressure_bar, kind, persons, distance_m, counts
):
    pair = {"diameter_mm": diameter_mm, "pressure_bar": pressure_bar, "persons": persons, "distance_m": distance_m}
    assert judge_objects(pd.DataFrame([pair | {"kind": kind}]), parameters).tolist() == [counts]


def test_an_uncounted_road_counts_wherever_a_busy_one_would(parameters):
    pairs = pd.DataFrame([PIPES[10], PIPES[12]]).assign(aadt=np.nan, distance_m=0.0, certain_death_m=40.0)
    assert judge_roads(pairs, parameters).tolist() == [False, True]


def test_consultation_distances(parameters):
    pipes = pd.DataFrame(PIPES).T.sort_index()
    assert find_nominal_inches(pipes["diameter_mm"]).tolist() == pipes.index.tolist()
    distances = pd.Series(find_consultation_distances(pipes, parameters), pipes.index)
    assert distances[distances == 300].index.tolist() == [24, 34, 36, 48]  # the 28-inch pipe has 67 bar
    assert set(distances) == {100, 300}
