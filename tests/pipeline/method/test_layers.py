"""The layers and windows against plain loops, and their invariants."""

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from rescreen.pipeline.method import exposure
from rescreen.pipeline.method.population import list_population_outcomes, spread_objects
from rescreen.pipeline.method.profiles import Profile
from rescreen.pipeline.method.scenarios import build_scenarios
from rescreen.pipeline.method.traffic import cut_railways, list_railway_outcomes
from rescreen.pipeline.method.windows import lay_windows
from tests.support.pipeline import add_frequencies, lay_pipe, place, rate_elements


def test_a_profile_is_linear_or_stepped_and_ends_at_its_last_distance():
    at = np.array([0, 10, 15, 20, 30, 40, 40.001])
    assert Profile((10, 20, 40), (1, 0.5, 0.1)).evaluate(at) == pytest.approx([1, 1, 0.75, 0.5, 0.3, 0.1, 0])
    assert Profile((10, 20, 40), (1, 0.5, 0.1), True).evaluate(at).tolist() == [1, 1, 0.5, 0.5, 0.1, 0.1, 0]
    assert Profile((10, 10, 20), (1, 0.5, 0)).evaluate(at[:4]).tolist() == [1, 1, 0.25, 0]
    assert [Profile((10, 20, 40), (1, 0, 0), is_step).reach_m for is_step in (False, True)] == [20, 10]


@pytest.mark.parametrize("inches", [8, 16, 48])
@pytest.mark.parametrize("size_m", [25.0, 100.0, 1000.0])
def test_a_cell_is_spread_over_its_square(parameters, inches, size_m):
    [scenario] = build_scenarios(lay_pipe(inches).iloc[0], parameters)
    grid = (np.arange(300) + 0.5) / 300 * size_m - size_m / 2
    for lethality in (scenario.outdoors, scenario.indoors):
        offsets = np.random.default_rng(inches).uniform(-1, 1, (12, 2)) * (lethality.reach_m + size_m / 2)
        expected = [lethality.evaluate(np.hypot(x + grid[:, None], y + grid)).mean() for x, y in offsets]
        assert lethality.average(*offsets.T, np.full(12, size_m)) == pytest.approx(expected, abs=0.002)


def test_a_hectare_whose_centre_is_out_of_reach_still_has_deaths(parameters):
    pipes, cell = lay_pipe(8, 10), place(5, 70, 1000, cell_size_m=100)
    outdoors, indoors = exposure.sum_exposed(pipes, cell, parameters)[:, 0, 0]
    radius = 37.1  # a circular segment, 20 m from the centre
    segment = radius**2 * np.arccos(20 / radius) - 20 * np.sqrt(radius**2 - 20**2)
    assert indoors == pytest.approx(segment / 10, rel=0.005)
    assert outdoors > indoors


def test_sums_do_not_depend_on_the_batch(parameters, monkeypatch):
    random = np.random.default_rng(1)
    sizes = random.choice([0, 100], 400)
    people = place(random.uniform(0, 1000, 400), random.normal(0, 99, 400), random.random(400), cell_size_m=sizes)
    whole = exposure.sum_exposed(lay_pipe(), people, parameters)
    monkeypatch.setattr(exposure, "BATCH", 7)
    assert np.array_equal(exposure.sum_exposed(lay_pipe(), people, parameters), whole)


def test_gatherings_coincide_as_far_as_they_can(parameters):
    gatherings = place([5, 5, 5], 20, [100, 30, 7], hours_per_year=[876, 4380, 876])
    people = {"sensitive": place(5, 20, 12), "gathering": gatherings}
    outcomes = list_population_outcomes(lay_pipe(16, 10), people, parameters)
    shares = outcomes.groupby(outcomes["deaths"].round(9))["share"].sum().to_dict()
    assert shares == pytest.approx({12: 0.5, 42: 0.4, 149: 0.1})


def test_an_area_is_spread_over_grid_points_or_put_at_its_centroid(parameters):
    shapes = [shapely.box(0, 0, 10, 10), shapely.box(0, 0, 1, 1), shapely.Point(7, 8)]
    points = spread_objects(pd.DataFrame({"persons": [8.0, 3, 5], "geometry": shapes}), parameters)
    assert points[["east", "north", "persons"]].to_numpy().tolist() == [
        *([x, y, 2] for x in (2.5, 7.5) for y in (2.5, 7.5)),
        [0.5, 0.5, 3],
        [7, 8, 5],
    ]


def test_trains_match_a_loop_over_their_positions(parameters):
    """One track leaves the fire and comes back within a train's length; the other ends in it."""
    bend = shapely.LineString([(-300, 20), (0, 20), (0, 110), (40, 110), (40, 20), (300, 20)])
    tracks = [bend, shapely.LineString([(5, -30), (5, -430)])]
    railways = pd.DataFrame({"passenger_trains_per_day": [200, 50], "geometry": tracks})
    outcomes = list_railway_outcomes(lay_pipe(16, 10), cut_railways(railways, parameters), parameters)
    expected = {}
    for track, trains in zip(tracks, (200, 50), strict=True):
        middles = [track.interpolate(along) for along in np.arange(5, track.length, 10)]
        is_lethal = [middle.distance(shapely.Point(5, 0)) <= 72.0 for middle in middles]
        for head in range(len(middles) + 29):
            if deaths := 4 * sum(is_lethal[max(head - 29, 0) : head + 1]):
                expected[deaths] = expected.get(deaths, 0) + trains * 10 / (24_000 * 100)
    assert outcomes.groupby("deaths")["share"].sum().to_dict() == pytest.approx(expected)


def test_a_train_runs_on_across_the_end_of_a_section(parameters):
    halves = [shapely.LineString([(5, north), (5, 0)]) for north in (-500, 500)]
    railways = pd.DataFrame({"passenger_trains_per_day": 200, "geometry": halves})
    outcomes = list_railway_outcomes(lay_pipe(16, 10), cut_railways(railways, parameters), parameters)
    assert outcomes["deaths"].max() == 56


def test_a_train_runs_straight_on_at_a_junction(parameters):
    arms = [shapely.LineString([end, (5, 0)]) for end in [(5, -500), (405, 300), (5, 500), (-295, 400)]]
    railways = pd.DataFrame({"passenger_trains_per_day": 200, "geometry": arms})
    pieces = cut_railways(railways, parameters)
    assert len(pieces) == 200
    assert list_railway_outcomes(lay_pipe(16, 10), pieces, parameters)["deaths"].max() == 56


@settings(max_examples=15)
@given(st.integers(5, 260), st.integers(0, 99))
def test_windows_match_a_loop(parameters, length_m, seed):
    random = np.random.default_rng(seed)
    pipes = lay_pipe(16, length_m, cover_m=random.uniform(0.5, 2.5, -(-length_m // 10)))
    people = {"residents": place(random.uniform(-99, 350, 9), random.normal(0, 60, 9), random.uniform(0, 60, 9))}
    outcomes = add_frequencies(list_population_outcomes(pipes, people, parameters), pipes, parameters)
    element, deaths, frequency = outcomes[["element", "deaths", "frequency"]].to_numpy().T
    expected = np.zeros(len(pipes))
    for first in range(max(len(pipes) - 9, 1)):
        held, scale = ((element >= first) & (element < first + 10), 100 / pipes["length_m"][first : first + 10].sum())
        for n in deaths[held & (deaths >= 10)]:
            ratio = frequency[held & (deaths >= n - 1e-9)].sum() * scale / (1e-5 * (10 / n) ** 2)
            expected[first : first + 10] = np.maximum(expected[first : first + 10], ratio)
    assert rate_elements(outcomes, pipes, parameters) == pytest.approx(expected, rel=1e-9)


def test_no_window_runs_across_two_lines_or_a_gap(parameters):
    first, second = lay_pipe(16, 250).drop(index=12), lay_pipe(16, 35, line_id="B")
    second["start_m"] += 250
    windows = lay_windows(pd.concat([first, second], ignore_index=True), parameters)
    assert np.flatnonzero(windows.size).tolist() == [0, 1, 2, 12, 13, 14, 24]
    assert windows.length_m[windows.size > 0].tolist() == [100] * 6 + [35]
    assert np.flatnonzero(windows.spread(np.arange(28) == 11)).tolist() == list(range(2, 12))
