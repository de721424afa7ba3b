"""What counts as the same result when a release is computed again."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

from rescreen.outputs.tables.frames import write_csv
from rescreen.questions.proof.agreement import compare_figures, compare_tables

TABLE = gpd.GeoDataFrame(
    {"colour": ["green", "red", "unknown"], "deaths": [1e-9, 2.5, np.nan], "east": [2.68e6, 2.69e6, 2.7e6]},
    geometry=shapely.points([2.68e6, 2.69e6, 2.7e6], 1.25e6),
)


@pytest.fixture(params=["csv", "parquet"])
def compare(request, tmp_path):
    def run(changed, is_same_program=True):
        paths = [tmp_path / f"{name}.{request.param}" for name in ("stored", "computed")]
        for path, table in zip(paths, (TABLE, changed), strict=True):
            write_csv(path, table) if request.param == "csv" else table.to_parquet(path)
        return compare_tables(*paths, is_same_program)

    return run


def test_another_processors_rounding_is_measured_and_passes(compare):
    found = compare(TABLE.assign(deaths=TABLE["deaths"] * (1 + 8e-9)))
    assert (found.differing, found.rounding) == ([], pytest.approx(8e-9))


@pytest.mark.parametrize(
    "change",
    [
        {"deaths": [1e-9, 2.50001, np.nan]},
        {"deaths": [2e-9, 2.5, np.nan]},
        {"deaths": [1e-9, 2.5, 0]},
        {"deaths": [1e-9, np.nan, np.nan]},
        {"colour": ["green", "orange", "unknown"]},
        {"east": TABLE["east"] + 0.01},
    ],
)
def test_any_other_difference_names_its_column(compare, change):
    assert compare(TABLE.assign(**change)).differing == list(change)


def test_only_a_later_program_may_add_columns_and_none_may_drop_any(compare):
    assert compare(TABLE.assign(more=1)).differing == ["more"]
    assert compare(TABLE.assign(more=1).drop(columns="deaths"), False).differing == ["deaths"]
    assert "colour" in compare(TABLE[:2], False).differing


def test_figures_are_compared_by_value_and_descriptions_can_be_passed_over():
    stored = {"rail": {"km": [1.0, 2.0], "deaths": 3.0, "basis": "old", "year": None}}
    computed = {"rail": {"km": [1.0, 2.1], "deaths": 3 + 3e-15, "basis": "new", "year": None, "more": 1}}
    assert compare_figures(stored, computed).differing == ["rail.km.1", "rail.basis"]
    assert compare_figures(stored, computed, ["basis"]).differing == ["rail.km.1"]
