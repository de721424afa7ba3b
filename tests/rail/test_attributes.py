import numpy as np
import pandas as pd
import pytest
import shapely

from rescreen.errors import UsageError
from rescreen.network.rings import measure_rings_km2
from rescreen.sources.corrections import format_correction
from tests.support.rail import (
    PAIRS,
    build_rail,
    draw_line,
    list_findings,
    locate,
    make_goods,
    make_places,
    make_points,
    make_tracks,
    make_traffic,
    read_table,
)
from tests.support.saving import sign_correction

pytestmark = pytest.mark.long
RADII_M = (50, 250, 500, 2500)
AT_THE_POINT = {"platform_strips": False}
STATIONS = make_places((2.05, 0), (4.05, 0), code=["B", "D"], boardings_per_day=[24_000, np.nan])


def at(network, east_km, north_km=0.0):
    elements = network.elements
    return elements.loc[elements.distance(shapely.Point(locate(east_km, north_km))).idxmin()]


def count_on_platforms(element):
    return element.filter(regex=r"platforms_\d").to_numpy(float) * measure_rings_km2(RADII_M)


def test_speeds_by_line_and_kilometre(tmp_path):
    speeds = {"line": 700, "direction": [1, 1, 2], "to_km": [12.5, 16, 16], "speed_kmh": [60, 120, 90]}
    network = build_rail(tmp_path, rail_points=make_points(), rail_speeds=speeds)
    columns = ["speed_min_kmh", "speed_mean_kmh", "speed_max_kmh", "speed_kmh", "speed_mark"]
    assert at(network, -0.95)[columns].tolist() == at(network, 2.45)[columns].tolist()
    assert at(network, 2.45)[columns].tolist() == [60, 75, 90, 70, "measured"]
    assert at(network, 2.55)[columns].tolist() == [90, 105, 120, 100, "measured"]
    assert at(network, 5, 1.55)["speed_mark"] == "estimated"
    assert "(3.0 km), so the national mean" in list_findings(network, "speed_coverage")[0].message
    assert network.links.query("element_id == 'B-C_0006' and role == 'rail_speeds'")["row"].tolist() == [3, 4]


def test_a_short_gap_takes_its_neighbours_speed_and_a_long_one_none(tmp_path):
    speeds = {"line": [700, 700, 700, 701], "from_km": [9, 11.3, 14, 0], "to_km": [11, 13, 16, 4], "speed_kmh": 60}
    network = build_rail(tmp_path, rail_points=make_points(), rail_speeds=speeds)
    assert at(network, 1.15)[["speed_kmh", "speed_mark"]].tolist() == [60, "estimated"]
    assert np.isnan(at(network, 3.55)["speed_kmh"])
    (finding,) = list_findings(network, "unknown_line")
    assert finding.rows == (5,)
    assert "line 701, so 4.0 km are not used" in finding.message


def test_speeds_without_operating_points_are_reported(tmp_path):
    network = build_rail(tmp_path, rail_speeds={"line": [700], "to_km": 16, "speed_kmh": 60})
    assert set(network.elements["speed_mark"]) == {"estimated"}
    assert "rail_points" in list_findings(network, "unknown_line")[0].remedy


SWITCHES = make_places(
    (2.0, 0), (2.02, 0.004), (2.18, 0), (2.05, 0.006), (2.05, 0), (2.06, 0.03), main_track=[1, 1, 1, 1, 0, 0]
)


def test_switches_on_main_tracks_set_the_class(tmp_path):
    network = build_rail(tmp_path, rail_tracks=make_tracks(), rail_switches=SWITCHES)
    columns = ["switches", "switches_500", "switch_class", "switches_mark"]
    assert at(network, 2.05)[columns].tolist() == [3, 3, "high", "measured"]
    assert at(network, 1.95)[columns].tolist() == [2, 3, "medium", "measured"]
    assert at(network, 2.65)[columns].tolist() == [0, 1, "none", "measured"]
    assert [finding.rows for finding in list_findings(network, "switch_off_track")] == [(5,)]


def test_no_switch_near_a_chord_or_beyond_the_data_is_not_the_lowest_class(tmp_path):
    on_chords = build_rail(tmp_path, rail_switches=SWITCHES)
    assert set(on_chords.elements["switch_class"]) == {"high", "medium", "average"}
    assert set(on_chords.elements["switches_mark"]) == {"estimated"}
    short = build_rail(tmp_path, {"switch_coverage_m": 2000}, rail_tracks=make_tracks(), rail_switches=SWITCHES)
    assert [at(short, km)["switch_class"] for km in (3.55, 5.55)] == ["none", "average"]


def test_detectors_along_the_track_in_each_direction(tmp_path):
    detectors = make_places((-0.5, 0), (2.32, 0.01), (5, 1.5), (3, 0.5))
    network = build_rail(tmp_path, rail_detectors=detectors)
    wanted = {
        (1.05, 0): [1.27, 1.55],
        (2.35, 0): [0.03, 4.15],
        (5.55, 0): [2.05, np.nan],  # nothing lies beyond Z, and a train does not turn back
        (-0.95, 0): [0.45, np.nan],
    }
    for place, ways in wanted.items():
        found = at(network, *place)[["detector_better_km", "detector_worse_km"]].tolist()
        assert found == pytest.approx(ways, nan_ok=True)
    assert [finding.rows for finding in list_findings(network, "detector_off_track")] == [(5,)]


def test_detectors_that_are_all_off_the_track(tmp_path):
    network = build_rail(tmp_path, rail_detectors=make_places((3, 0.5)))
    assert network.elements["detector_better_km"].isna().all()


@pytest.mark.parametrize(
    "tunnels",
    [
        {"geometry": [draw_line((2.23, 0.004), (2.67, 0)), draw_line((3.55, -1), (3.55, 1))]},
        {"line": [700], "from_km": 12.67, "to_km": 12.23},
    ],
)
def test_a_tunnel_holds_the_elements_whose_midpoints_are_in_it(tunnels, tmp_path):
    network = build_rail(tmp_path, rail_points=make_points(), rail_tunnels=tunnels)
    inside = network.elements[network.elements["tunnel"]]
    assert inside["element_id"].tolist() == [f"B-C_000{number}" for number in range(3, 8)]
    assert len(list_findings(network, "tunnel_off_track")) == ("geometry" in tunnels)


def test_tunnels_by_kilometre_say_nothing_of_track_without_kilometres(tmp_path):
    network = build_rail(tmp_path, rail_points=make_points(), rail_tunnels={"line": [700], "from_km": 12, "to_km": 13})
    assert [at(network, *place)["tunnel_mark"] for place in ((0.55, 0), (5, 1.55))] == ["measured", "default"]


@pytest.mark.parametrize(
    ("settings", "stay_min"), [({}, 8), ({"large_station_count": 0}, 4), ({"large_stations": ["D"]}, 4)]
)
def test_people_on_platforms_follow_from_boardings_and_stay(settings, stay_min, tmp_path):
    network = build_rail(tmp_path, settings | AT_THE_POINT, stations=STATIONS)
    present = 0.75 * 24_000 * stay_min / 720
    assert count_on_platforms(at(network, 2.05)) == pytest.approx([present, 0, 0, 0])
    assert count_on_platforms(at(network, 2.35)) == pytest.approx([0, 0, present, 0])
    assert [at(network, km)["platforms_mark"] for km in (-0.95, 1.05, 4.05)] == ["measured", "estimated", "default"]
    assert "People on platforms are estimated from the boardings and a usual stay." in network.assumptions
    assert [finding.rows for finding in list_findings(network, "station_count")] == [(3,)]


def test_a_station_that_is_listed_twice_counts_once(tmp_path):
    network = build_rail(tmp_path, AT_THE_POINT, stations=pd.concat([STATIONS, STATIONS]))
    assert count_on_platforms(at(network, 2.05))[0] == pytest.approx(200)


def test_outlines_share_the_people_among_the_rings_by_area(tmp_path):
    boxes = [shapely.box(*locate(1.9, 0.002), *locate(2.4, 0.01)), shapely.box(*locate(2, -0.01), *locate(2.2, -0.006))]
    outlines = {"station": ["B", "B", "X"], "geometry": [box.wkt for box in (*boxes, boxes[0])]}
    network = build_rail(tmp_path, stations=STATIONS, rail_platforms=outlines)
    platforms, centre = shapely.union_all(boxes), shapely.Point(locate(2.05))
    within = [platforms.intersection(centre.buffer(radius, 256)).area for radius in RADII_M]
    wanted = 200 * np.diff(within, prepend=0) / platforms.area
    assert count_on_platforms(at(network, 2.05)) == pytest.approx(wanted, abs=1)  # of 200 persons
    assert [finding.rows for finding in list_findings(network, "platform_station")] == [(4,)]


def test_a_station_without_a_count_borrows_anothers(tmp_path):
    borrowed = pd.DataFrame({"code": ["D", "S"], "like": "B", "factor": [0.5, 0.1]}).to_dict("records")
    network = build_rail(tmp_path, {"borrowed_counts": borrowed} | AT_THE_POINT, stations=STATIONS)
    assert count_on_platforms(at(network, 4.05))[0] == pytest.approx(100)
    assert count_on_platforms(at(network, 5, 1.85))[1] == pytest.approx(20)
    assert at(network, 4.05)["platforms_mark"] == "estimated"
    with pytest.raises(UsageError, match=r"no count for 'b'\. Did you mean 'B'"):
        build_rail(tmp_path, {"borrowed_counts": [borrowed[0] | {"like": "b"}]}, stations=STATIONS)


def test_a_dropped_row_marks_the_elements_that_it_would_have_reached(tmp_path):
    tables = {
        "rail_traffic": pd.concat([make_traffic(["CB"]), make_traffic()]),
        "rail_goods": make_goods(["CB", *PAIRS]),
        "rail_speeds": {"line": 700, "to_km": [13, 12, 16], "speed_kmh": [40, 80, 80]},
        "rail_switches": make_places((2.5, 0), (4, 0)),
        "rail_detectors": make_places((2.5, 0), (1, 0), (4, 0)),
        "rail_tunnels": {"line": 700, "from_km": [12, 15], "to_km": [13, 16]},
        "stations": make_places((2.5, 0), (20, 0), code=["B", "X"], boardings_per_day=100),
    }
    columns = {"rail_traffic": "trains", "rail_goods": "tonnes", "rail_speeds": "to_km", "rail_tunnels": "to_km"}
    text = ""
    for role, table in tables.items():
        column = columns.get(role, "east")
        first = read_table(role, table, tmp_path).table.set_index("row")[column][2]
        text += format_correction(role, {"row": 2}, column, first, drop=True)

    network = build_rail(
        tmp_path, None, sign_correction(text), rail_points=make_points(), rail_tracks=make_tracks(), **tables
    )

    marks = [f"{name}_mark" for name in ("passenger", "goods", "speed", "switches", "detectors", "tunnel", "platforms")]
    assert at(network, 2.55)[marks].to_dict() == dict.fromkeys(marks, "corrected")
    assert at(network, -0.95)[marks].to_dict() == dict.fromkeys(marks, "measured")
    assert at(network, 2.55)["freight_mark"] == "measured"


@pytest.mark.parametrize(("factors", "warnings"), [([1.0] * 4, 1), ([0.8, 0.9, 1.0, 1.0], 0)])
def test_detectors_that_can_change_nothing_say_so(tmp_path, factors, warnings):
    network = build_rail(tmp_path, {"detector_factors": factors}, rail_detectors=make_places((2, 0)))
    assert len(list_findings(network, "detector_factors")) == warnings
