from dataclasses import replace

import pandas as pd
import pytest
import shapely

from rescreen.screening.mode import Surroundings
from rescreen.sources.corrections import format_correction
from rescreen.surroundings import people
from tests.support.geo import deliver, make_grid, make_inputs
from tests.support.rail import read_table
from tests.support.saving import sign_correction

RADII = (50, 200, 500)
ELEMENTS = pd.DataFrame({"east": [2000.0, 6000, 9900, 12_000], "north": 5000.0, "length_m": 80.0}, index=[3, 5, 7, 9])
GRID = make_grid(0, 0, 10_000, 10_000)
RESIDENTS = deliver("residents", GRID)


def surround(*deliveries):
    inputs = make_inputs(*deliveries)
    found = people.gather_people(ELEMENTS, inputs, max(RADII))
    elements = ELEMENTS.join(found.columns)
    return found, elements.join(
        people.measure_densities(elements, Surroundings(found.nearby, inputs.parameters), RADII)
    )


def test_no_data_is_not_nobody():
    found, table = surround(RESIDENTS)
    assert table["unknown_reason"].tolist() == ["", "", "", people.NOT_COVERED]
    assert table["flag_data_edge"].tolist() == [False, False, True, False]
    assert table["residents_mark"].tolist() == ["measured"] * 3 + ["missing"]
    assert table["residents_0_50"].tolist() == pytest.approx([1000] * 3 + [float("nan")], rel=1e-5, nan_ok=True)
    assert "1 of 4 elements" in found.findings[0].message
    assert found.findings[0].km == 0.08


def test_without_residents_everything_is_unknown():
    found, table = surround()
    assert set(table["unknown_reason"]) == {people.NO_RESIDENTS}
    assert table.filter(like="_0_50").isna().all(axis=None)
    assert [finding.check for finding in found.findings] == ["residents_coverage"]


def test_a_stated_coverage_wins():
    _, table = surround(deliver("residents", GRID, coverage=shapely.box(4000, 0, 20_000, 10_000)))
    assert (table["unknown_reason"] == "").tolist() == [False, True, True, True]
    assert table["residents_200_500"][9] == 0


def test_without_a_source_jobs_are_estimated_and_say_so(parameters):
    found, table = surround(RESIDENTS)
    assert table["jobs_50_200"][3] == pytest.approx(450)
    assert table["jobs_mark"][3] == "estimated"
    assert found.assumptions == (people.JOBS_ESTIMATED,)
    assert "understates centres" in found.findings[-1].message
    assert set(people.find_jobs(Surroundings(found.nearby, parameters))["persons"]) == {4.5}


def test_jobs_are_estimated_only_beyond_their_coverage():
    _, table = surround(RESIDENTS, deliver("jobs", make_grid(0, 0, 4000, 10_000, 20)))
    assert table["jobs_mark"].tolist() == ["measured", "estimated", "estimated", "missing"]
    assert table["jobs_200_500"][:2].tolist() == pytest.approx([2000, 450], rel=1e-5)


def test_a_corrected_cell_marks_the_elements_that_it_reaches():
    _, table = surround(deliver("residents", GRID.assign(corrected=(GRID.east == 2450) & (GRID.north == 5050))))
    assert table["residents_mark"][:2].tolist() == ["corrected", "measured"]


def test_a_dropped_cell_marks_the_elements_that_it_would_have_reached(tmp_path):
    cells = pd.DataFrame({"east": [2_600_050, 2_602_050], "north": 1_200_050, "persons": [7, 9]})
    drop = sign_correction(format_correction("residents", {"east": 2_600_050}, "persons", 7, drop=True))
    inputs = make_inputs(read_table("residents", cells.assign(cell_size_m=100), tmp_path, drop))
    inputs = replace(inputs, parameters=inputs.parameters.replace({"people.coverage_shrink_m": 0}))
    found = people.gather_people(cells.assign(east=[2_600_450, 2_602_050]), inputs, 500)
    assert found.columns["residents_mark"].tolist() == ["corrected", "measured"]


def test_an_empty_coverage_covers_nothing():
    _, table = surround(deliver("residents", GRID, coverage=shapely.Polygon()))
    assert set(table["unknown_reason"]) == {people.NOT_COVERED}


def test_every_column_is_described():
    _, table = surround(RESIDENTS)
    assert set(table.filter(regex="^(residents|jobs)_")) == set(people.describe_densities(RADII))


def test_no_elements_give_empty_columns():
    found = people.gather_people(ELEMENTS[:0], make_inputs(RESIDENTS), 500)
    assert found.columns.shape == (0, 4)
    assert not found.findings
