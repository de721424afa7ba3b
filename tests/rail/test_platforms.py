"""Where the people on platforms stand, and that they count in an underground station."""

import numpy as np
import pytest
from scipy.integrate import quad

from tests.support.rail import build_rail, draw_line, make_places, screen_rail

PERSONS = 0.75 * 48_000 * 4 / 720
ORDINARY = {"large_station_count": 0}
AT_MIDPOINT = (2.55, 0)


def measure_strip(radius_m):
    """The area within 15 m of a straight track and within the radius of a point on it."""
    return quad(lambda y: 2 * np.sqrt(radius_m**2 - y**2), -15, 15)[0]


def find_element(elements):
    return elements[elements["element_id"] == "B-C_0006"].iloc[0]


def count_within_50_m(folder, parameters, place=AT_MIDPOINT, **tables):
    stations = make_places(place, code="X", boardings_per_day=48_000)
    element = find_element(build_rail(folder, parameters, stations=stations, **tables).elements)
    rings_km2 = np.pi * np.diff(np.square([0, 50, 250, 500, 2500])) / 1e6
    persons = element.filter(regex=r"platforms_\d").to_numpy(float) * rings_km2
    return persons[0], persons.sum()


@pytest.mark.parametrize(("parameters", "radius_m", "persons"), [(ORDINARY, 110, PERSONS), ({}, 210, 2 * PERSONS)])
def test_a_crowd_stands_evenly_on_a_strip_along_the_track(tmp_path, parameters, radius_m, persons):
    near, everybody = count_within_50_m(tmp_path, parameters)
    assert near == pytest.approx(persons * measure_strip(50) / measure_strip(radius_m), rel=0.02)
    assert everybody == pytest.approx(persons, rel=1e-4)


def test_without_the_rule_it_stands_at_the_point(tmp_path):
    assert count_within_50_m(tmp_path, ORDINARY | {"platform_strips": False})[0] == pytest.approx(PERSONS)


def test_without_a_track_it_takes_the_whole_disc(tmp_path):
    stations = make_places((2.55, 1), code="X", boardings_per_day=48_000)
    people = build_rail(tmp_path, ORDINARY, stations=stations).nearby["platforms"]
    from_centre_m = np.hypot(people["east"] - stations["east"][0], people["north"] - stations["north"][0])
    assert np.average(from_centre_m, weights=people["persons"]) == pytest.approx(2 / 3 * 110, rel=0.01)


@pytest.mark.parametrize(("lengths_m", "radius_m"), [([200, 320], 160), (None, 110)])
def test_sbbs_longest_platform_sets_the_radius(tmp_path, lengths_m, radius_m):
    platforms = make_places((2.5, 0), (2.6, 0), bps="X", p_nr=[1, 2], p_lange=lengths_m, perronflach_brutto_m2=900)
    near, _ = count_within_50_m(tmp_path, ORDINARY, rail_platforms=platforms)
    assert near == pytest.approx(PERSONS * measure_strip(50) / measure_strip(radius_m), rel=0.02)


def test_in_a_tunnel_only_the_crowd_of_its_own_station_counts(tmp_path):
    tunnel = {"rail_tunnels": {"geometry": [draw_line((2, 0), (3, 0))]}}
    stations = make_places(AT_MIDPOINT, code="X", boardings_per_day=48_000)
    empty = screen_rail(tmp_path, **tunnel).elements["expected_deaths"]
    elements = screen_rail(tmp_path, ORDINARY, stations=stations, **tunnel).elements
    is_raised = elements["tunnel"] & (elements["expected_deaths"] > empty)
    assert elements["element_id"][is_raised].tolist() == ["B-C_0005", "B-C_0006", "B-C_0007"]
    assert is_raised.equals(elements["at_station"])
    without = screen_rail(tmp_path, ORDINARY | {"tunnel_platforms": False}, stations=stations, **tunnel).elements
    assert without["expected_deaths"][without["tunnel"]].equals(empty[without["tunnel"]])
