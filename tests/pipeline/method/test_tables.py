"""Rupture rates, and official tables in place of the open replacement."""

import numpy as np
import pandas as pd
import pytest

from rescreen.errors import DataError, UsageError
from rescreen.pipeline.method.population import list_population_outcomes
from rescreen.pipeline.method.rates import find_fire_frequencies, find_ignition, find_rupture_rates
from rescreen.pipeline.method.scenarios import measure_radii
from rescreen.pipeline.method.tables import check_tables, is_official
from tests.support.pipeline import lay_pipe, place

COLUMNS = ["effect", "exposure", "diameter_mm", "pressure_bar", "distance_m", "lethality", "interpolation"]
BASE_RATES = [
    {"cause": "external_interference", "when": "diameter_mm <= 500 and year_built = unknown", "rate_per_km_year": 5e-5},
    {"cause": "external_interference", "when": "diameter_mm ≤ 500", "rate_per_km_year": 2e-5},
    {"cause": "ground_movement", "when": None, "rate_per_km_year": 1e-5},
]
LETHALITY = [
    dict(zip(COLUMNS, ("flame", exposure, diameter, pressure, reach * part, lethality, "step"), strict=True))
    for diameter, pressure, reach in ((600, 70, 300), (406, 85, 200), (406, 70, 100))
    for exposure, part, lethality in (("outdoors", 0.5, 1), ("outdoors", 1, 0.4), ("indoors", 0.3, 0.5))
]
OFFICIAL = {
    "pipeline.base_rates": BASE_RATES,
    "pipeline.ignition": [{"when": "pressure_bar <= 90", "probability": 0.5}],
    "pipeline.scenarios": [
        {"name": "early", "share": 0.25, "effects": "flame"},
        {"name": "late", "share": 0.75, "effects": "flame"},
    ],
    "pipeline.lethality": LETHALITY,
}


@pytest.mark.parametrize(
    ("change", "external", "ground", "material"),
    [
        ({}, 25, 1.2, 1),
        ({"building_zone": True, "hazard_zone": "yes"}, 75, 12, 1),
        ({"hazard_zone": "unknown"}, 25, 12, 1),
        ({"wall_mm": 5}, 37.5, 1.2, 1),
        ({"wall_mm": 13}, 12.5, 1.2, 1),
        ({"wall_mm": 15.1}, 1, 1.2, 1),  # its design factor has fallen below 0.3 too
        ({"design_factor": 0.3}, 5, 1.2, 1),
        ({"cover_m": 0.79}, 75, 1.2, 1),
        ({"cover_m": 0.8}, 25, 1.2, 1),
        ({"cover_m": 1.5}, 12.5, 1.2, 1),
        ({"cover_m": 2, "slabs": True, "patrol_interval_days": 7}, 0.7, 1.2, 1),
        ({"year_built": 1984}, 25, 1.2, 1),
        ({"year_built": 1983}, 25, 1.2, 5),
        ({"year_built": np.nan}, 25, 1.2, 5),
    ],
)
def test_each_factor_acts_on_its_own_cause(parameters, change, external, ground, material):
    rate = find_rupture_rates(lay_pipe(16, 10, **change), parameters)
    assert rate == pytest.approx([2e-6 * (external + ground + material + 1)])


def test_ignition_changes_above_410_mm(parameters):
    assert find_ignition(pd.DataFrame({"diameter_mm": [410, 410.1]}), parameters).tolist() == [0.1, 0.25]


def test_supplied_base_rates_switch_off_margin_and_assumed_factors(parameters):
    pipes = lay_pipe(16, 20, slabs=True, building_zone=True, year_built=[1990, np.nan])
    supplied = parameters.replace({"pipeline.base_rates": BASE_RATES})
    assert find_rupture_rates(pipes, supplied) == pytest.approx([6.1e-5, 15.1e-5])
    slabs = [{"name": "slabs", "cause": "external_interference", "when": "slabs = yes", "factor": 0.5}]
    restated = supplied.replace({"pipeline.factors": slabs, "pipeline.margin": 2.0})
    assert find_rupture_rates(pipes, restated) == pytest.approx([6.2e-5, 15.2e-5])


def test_results_are_official_only_with_all_four_tables(parameters):
    check_tables(parameters)
    check_tables(parameters.replace(OFFICIAL))
    assert is_official(parameters.replace(OFFICIAL))
    for kept in OFFICIAL:
        assert not is_official(parameters.replace({name: OFFICIAL[name] for name in OFFICIAL if name != kept}))


def test_lethality_comes_from_the_smallest_pipe_that_is_large_enough(parameters):
    pipes = lay_pipe(16, 40, diameter_mm=[300, 406.4, 406.4, 407.1], pressure_bar=[25, 70, 71, 70])
    radii = measure_radii(pipes, parameters.replace(OFFICIAL))
    assert radii.to_numpy().tolist() == [[100, 30, 50], [100, 30, 50], [200, 60, 100], [300, 90, 150]]


def test_outcomes_follow_supplied_tables(parameters):
    people = {"sensitive": place([5, 5], [30, 100], [100, 1000])}
    outcomes = list_population_outcomes(lay_pipe(16, 10), people, parameters.replace(OFFICIAL))
    by_day = outcomes.query("situation == 0")
    assert by_day["deaths"].tolist() == pytest.approx([100 * (0.1 + 0.9 * 0.5) + 1000 * 0.1 * 0.4] * 2)
    assert by_day["share"].tolist() == pytest.approx([0.25 * 60 / 168, 0.75 * 60 / 168])


@pytest.mark.parametrize(
    ("calculate", "change", "table"),
    [
        (find_fire_frequencies, {"diameter_mm": [400, 501]}, "pipeline.base_rates"),
        (find_fire_frequencies, {"pressure_bar": [70, 91]}, "pipeline.ignition"),
        (measure_radii, {"pressure_bar": [70, 86]}, "pipeline.lethality"),
    ],
)
def test_a_pipe_that_a_supplied_table_does_not_cover_is_refused(parameters, calculate, change, table):
    with pytest.raises(DataError, match=rf"{table} has no row.* of 'A' from 10 m .*Add a row"):
        calculate(lay_pipe(16, 20, **change), parameters.replace(OFFICIAL))


@pytest.mark.parametrize(
    ("table", "row", "change", "message"),
    [
        ("base_rates", 1, {"when": "diameter <= 5"}, "row 3, column 'when'.*Did you mean 'diameter_mm'"),
        ("base_rates", 1, {"when": "diameter_mm <= 5 or slabs = no"}, "row 3.*is no condition"),
        ("base_rates", 2, {"cause": "landslide"}, "acts on 'ground_movement', which pipeline.base_rates lacks"),
        ("scenarios", 0, {"share": 0.3}, "add up to 1.05"),
        ("scenarios", 0, {"effects": "flames"}, "row 2, column 'effects'.*Did you mean 'flame'"),
        ("scenarios", 0, {"effects": None}, "row 2, column 'effects'"),
        ("lethality", 1, {"distance_m": 1}, "row 3.*distances must rise"),
        ("lethality", 1, {"interpolation": "linear"}, "row 3.*mixes"),
        ("lethality", 0, {"exposure": "outdoor"}, "row 2, column 'exposure'"),
        ("lethality", 0, {"lethality": 100}, "row 2, column 'lethality'"),
        ("lethality", 0, {"diameter_mm": 24}, "row 2, column 'diameter_mm'.*inches"),
    ],
)
def test_a_faulty_table_is_refused_with_its_row(parameters, table, row, change, message):
    rows = [dict(one) for one in OFFICIAL[f"pipeline.{table}"]]
    rows[row] |= change
    with pytest.raises(UsageError, match=message):
        check_tables(parameters.replace(OFFICIAL | {f"pipeline.{table}": rows}))


def test_a_condition_in_inches_is_refused(parameters):
    rows = [{"when": "diameter_mm <= 16", "probability": 0.1}, {"when": None, "probability": 0.25}]
    with pytest.raises(UsageError, match=r"row 2.*inches"):
        check_tables(parameters.replace({"pipeline.ignition": rows}))


def test_an_empty_supplied_table_never_falls_back_on_the_replacement(parameters):
    with pytest.raises(UsageError, match="lethality has no rows"):
        check_tables(parameters.replace({"pipeline.lethality": []}))
