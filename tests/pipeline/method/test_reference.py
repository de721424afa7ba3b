"""The open replacement against an independent reference calculation, and against the matrices."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
import shapely

from rescreen.pipeline.method.population import list_population_outcomes, spread_objects
from rescreen.pipeline.method.rates import find_rupture_rates
from rescreen.pipeline.method.scenarios import model_fireball, model_jet_fire
from rescreen.pipeline.method.traffic import cut_railways, cut_roads, list_railway_outcomes, list_road_outcomes
from rescreen.risk.criteria import assign_colours
from tests.support.pipeline import PIPES, lay_pipe, place, rate_elements, read_published

TOLERANCE = 0.005
# Inches: rate in 1e-6; fireball R, R100, R50, R1; jet fire R100, R50, R1, indoors.
REFERENCE = {
    8: (188, 31.3, 31.3, 36.4, 59.8, 30.3, 42.6, 60.0, 37.1),
    10: (188, 40.8, 40.8, 55.7, 88.2, 39.5, 55.6, 78.2, 48.4),
    12: (56.4, 48.4, 48.4, 72.7, 113.0, 46.9, 65.9, 92.7, 57.4),
    14: (56.4, 53.1, 53.1, 83.9, 129.2, 51.4, 72.4, 101.8, 63.0),
    16: (56.4, 60.7, 60.7, 102.8, 156.5, 58.8, 82.7, 116.3, 72.0),
    20: (25.6, 75.8, 86.8, 143.4, 215.2, 73.5, 103.4, 145.4, 90.0),
    24: (14.8, 91.0, 116.9, 187.5, 278.7, 88.2, 124.1, 174.5, 108.1),
    28: (14.8, 103.8, 144.1, 227.2, 335.8, 100.6, 141.6, 199.1, 123.3),
    34: (6.4, 128.9, 201.4, 310.7, 455.4, 124.9, 175.8, 247.2, 153.1),
    36: (6.4, 134.0, 213.6, 328.4, 480.7, 129.8, 182.7, 257.0, 159.1),
    48: (8.8, 191.0, 363.4, 545.0, 789.7, 185.1, 260.4, 366.3, 226.8),
}
PEOPLE = {"residents": place(500, 60, 200), "workers": place(540, -90, 150)}
CROSSING = shapely.LineString([(500, -500), (500, 500)])


@pytest.mark.parametrize("inches", REFERENCE)
def test_rates_and_radii_of_the_example_pipes(parameters, inches):
    size = PIPES[inches]["diameter_mm"], PIPES[inches]["pressure_bar"]
    ball, jet = model_fireball(*size, parameters), model_jet_fire(*size, parameters)
    radii = [*ball["indoors"].distances_m, *ball["outdoors"].distances_m]
    radii += [*jet["outdoors"].distances_m, *jet["indoors"].distances_m]
    rate = find_rupture_rates(lay_pipe(inches, 10), parameters)[0] * 1e6
    assert [rate, *radii] == pytest.approx(REFERENCE[inches], rel=TOLERANCE)


def summarise(outcomes, pipes, parameters):
    exceedance = rate_elements(outcomes, pipes, parameters)
    counts = Counter(assign_colours(exceedance, parameters))
    lengths = [10 * counts[colour] for colour in ("green", "yellow", "orange", "red")]
    return pytest.approx((exceedance.max(), outcomes["deaths"].max()), rel=TOLERANCE), lengths


@pytest.mark.parametrize(
    ("building_zone", "expected"),
    [(False, ((7.305, 200), [740, 0, 20, 240])), (True, ((20.26, 200), [710, 30, 0, 260]))],
)
def test_worked_case_with_residents_and_workers(parameters, building_zone, expected):
    pipes = lay_pipe(building_zone=building_zone)
    outcomes = list_population_outcomes(pipes, PEOPLE, parameters)
    assert summarise(outcomes, pipes, parameters) == expected
    deaths = outcomes.query("element == 50")["deaths"].tolist()
    assert deaths == pytest.approx([66.88, 180.22, 120.43, 200], rel=TOLERANCE)


def cross_with_road(pipes, aadt, parameters, axis=CROSSING):
    pieces = cut_roads(pd.DataFrame({"aadt": aadt, "geometry": axis}), parameters)
    return list_road_outcomes(pipes, pieces, parameters)


def test_worked_case_with_a_road(parameters):
    outcomes = cross_with_road(lay_pipe(), [100_000], parameters)
    assert summarise(outcomes, lay_pipe(), parameters) == ((0.0793, 13.22), [720, 280, 0, 0])


def test_worked_case_with_a_railway(parameters):
    railway = pd.DataFrame({"passenger_trains_per_day": [200], "geometry": CROSSING})
    outcomes = list_railway_outcomes(lay_pipe(), cut_railways(railway, parameters), parameters)
    assert summarise(outcomes, lay_pipe(), parameters) == ((0.0219, 56), [800, 200, 0, 0])


SPACING_M = 2000  # so that each case stands alone beside one long pipe


def rate_objects(pipes, kind, cases, along_m, deep_m, parameters):
    persons, distance_m = np.array(cases).T
    centre = (np.arange(len(cases)) + 0.5) * SPACING_M
    shapes = shapely.box(centre - along_m / 2, distance_m, centre + along_m / 2, distance_m + deep_m)
    objects = pd.DataFrame({"persons": persons, "hours_per_year": 1500, "geometry": shapes})
    outcomes = list_population_outcomes(pipes, {kind: spread_objects(objects, parameters)}, parameters)
    return rate_elements(outcomes, pipes, parameters).reshape(len(cases), -1).max(axis=1)


def derive_buildings(inches, cases, parameters):
    pipes = lay_pipe(inches, len(cases) * SPACING_M, year_built=1980 if inches == 8 else 1990)
    return np.maximum(*(rate_objects(pipes, kind, cases, 50, 30, parameters) for kind in ("hotel", "venue"))) > 0.1


def derive_gatherings(inches, cases, parameters):
    return rate_objects(lay_pipe(inches, len(cases) * SPACING_M), "gathering", cases, 200, 100, parameters) > 0.1


def derive_roads(inches, cases, parameters):
    pipes = lay_pipe(inches, len(cases) * SPACING_M)
    axes = [shapely.LineString([(east, -900), (east, 900)]) for east in (np.arange(len(cases)) + 0.5) * SPACING_M]
    outcomes = cross_with_road(pipes, cases, parameters, axes)
    return rate_elements(outcomes, pipes, parameters).reshape(len(cases), -1).max(axis=1) > 0.01


BUILDINGS = {
    f"n_{name}_{band}": (persons, distance_m)
    for name, persons in (("50_100", 100), ("10_50", 50))
    for band, distance_m in (("at_10_50m", 10), ("at_50_100m", 50), ("over_100m", 100))
}
OUTDOORS = {
    "n_100_200_at_10_50m": (200, 10),
    "n_100_200_at_50_100m": (200, 50),
    "n_100_200_at_100_250m": (200, 100),
    "n_100_200_over_250m": (200, 250),
    "n_50_100_at_10_50m": (100, 10),
    "n_50_100_at_50_100m": (100, 50),
    "n_50_100_over_100m": (100, 100),
    "n_under_50": (50, 10),
}
ROADS = {
    "vehicles_up_to_60000": 60_000,
    "vehicles_80000": 80_000,
    "vehicles_100000": 100_000,
    "vehicles_from_120000": 120_000,
}


@pytest.mark.parametrize(
    ("name", "cases", "derive", "agree", "stricter", "milder"),
    [
        ("buildings", BUILDINGS, derive_buildings, 57, 9, []),
        ("outdoors", OUTDOORS, derive_gatherings, 72, 6, [(12, (200, 50)), (14, (100, 50))]),
        ("roads", ROADS, derive_roads, 34, 6, []),
    ],
)
def test_derivation_of_tables_3_to_5(parameters, name, cases, derive, agree, stricter, milder):
    """A calibration and no validation: the margin and the fireball's share were fitted to these cells."""
    matrix = read_published(f"relevance-{name}")
    matrix.index = matrix["diameter_inch"].replace({"<=8": "8", "<10": "8"}).astype(int)
    differences = {
        (inches, case): int(counts) - matrix.loc[inches, column]
        for inches in matrix.index
        for (column, case), counts in zip(cases.items(), derive(inches, [*cases.values()], parameters), strict=True)
    }
    assert np.bincount(np.array(list(differences.values())) + 1).tolist() == [len(milder), agree, stricter]
    assert [cell for cell, difference in differences.items() if difference < 0] == milder
