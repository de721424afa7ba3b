import geopandas as gpd
import numpy as np
import pytest
import shapely

from rescreen.screening.stretches import draw_zones, find_stretches


@pytest.fixture
def elements():
    x = np.arange(6) * 100.0
    columns = {
        "element_id": list("abcdef"),
        "line_id": ["one"] * 4 + ["two"] * 2,
        "place": "Valley",
        "colour": ["orange", "green", "yellow", "orange", "red", "unknown"],
        "exceedance": [0.5, 0.001, 0.05, 0.2, 3, np.nan],
        "length_m": 100.0,
        "east": x + 50,
        "north": 0.0,
    }
    return gpd.GeoDataFrame(columns, geometry=[shapely.LineString([(at, 0), (at + 100, 0)]) for at in x], crs=2056)


def test_hot_spot_runs_across_the_end_of_a_line_and_is_ranked_by_its_worst(elements):
    spots = find_stretches(elements, ["orange", "red"])
    assert spots[["rank", "element_id", "colour", "length_m"]].to_numpy().tolist() == [
        [1, "e", "red", 200],
        [2, "a", "orange", 100],
    ]
    assert spots.length.tolist() == [200, 100]
    assert find_stretches(elements[1:3], ["orange", "red"]).empty


def test_zone_is_a_buffer_of_each_distance(elements):
    zones = draw_zones(elements, np.array([100.0] * 4 + [300.0] * 2))
    assert zones.area.tolist() == pytest.approx([400 * 200 + np.pi * 100**2, 200 * 600 + np.pi * 300**2], rel=0.01)
