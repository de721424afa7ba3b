"""Road tunnels and lanes from a map, and tunnels as something other than missing data."""

from dataclasses import replace

import pytest
import shapely

from rescreen.release.computing.stages import compute_layers
from rescreen.release.computing.summary import summarise_layer
from rescreen.road.mode import MODE
from rescreen.screening.tunnels import TUNNEL, show_colours
from tests.support.road_network import EAST, NORTH, draw_box, draw_line, make_inputs


def make_way(start_m, end_m, north_m, highway="motorway", **tags):
    return {"highway": highway, "geometry": draw_line((start_m, north_m), (end_m, north_m)), **tags}


WAYS = [
    *(make_way(0, 1000, 0, lanes=2, tunnel="yes"), make_way(1000, 0, 20, lanes=3, tunnel="yes")),
    *(make_way(0, 1000, -10, "motorway_link", lanes=5), make_way(0, 1000, -20, "primary", lanes=8)),
    *(make_way(1000, 2000, 0, lanes=1, tunnel="yes"), make_way(2000, 1000, 20)),
    make_way(2000, 3000, 0, lanes=4, tunnel="avalanche_protector"),
]
CANTON = {"name": "Canton", "geometry": draw_box(1000, -500, 4000, 500)}


def describe(elements, east_m):
    element = elements[(elements["east"] == EAST + east_m) & (elements["line_id"] == "west")]
    return element[["tunnel", "tunnel_mark", "lanes", "lanes_mark"]].iloc[0].tolist()


def test_the_map_gives_tunnels_and_the_lanes_of_the_wider_carriageway(tmp_path):
    network = MODE.build_network(make_inputs(tmp_path, road_map=WAYS))
    assert [describe(network.elements, east_m) for east_m in (550, 1550, 2550, 3550)] == [
        ["yes", "estimated", 3, "estimated"],
        ["no", "estimated", 2, "estimated"],  # one carriageway is open, and has no count
        ["no", "estimated", 4, "estimated"],
        ["no", "default", 2, "default"],
    ]
    assert any("© OpenStreetMap contributors, ODbL" in sentence for sentence in network.assumptions)


def test_the_users_own_values_win(tmp_path):
    stated = [{"road": "A1", "km_from": 10, "km_to": 10.5, "lanes": 2, "tunnel": "no"}]
    elements = MODE.build_network(make_inputs(tmp_path, road_map=WAYS, road_attributes=stated)).elements
    assert describe(elements, 250) == ["no", "measured", 2, "measured"]
    assert describe(elements, 750) == ["yes", "estimated", 3, "estimated"]


def test_a_map_of_another_place_is_reported(tmp_path):
    network = MODE.build_network(make_inputs(tmp_path, road_map=[make_way(0, 1000, 5000)]))
    assert "map_unmatched" in [finding.check for finding in network.findings]


@pytest.mark.parametrize("is_apart", [True, False])
def test_a_tunnel_is_shown_apart_and_has_a_zone_only_round_its_portals(tmp_path, is_apart):
    inputs = make_inputs(tmp_path, road_map=[make_way(2000, 3000, 0, tunnel="yes")], regions=[CANTON])
    layer = compute_layers(replace(inputs, parameters=inputs.parameters.replace({"road.tunnels_apart": is_apart})))[
        "road"
    ]
    tunnel = layer.elements[layer.elements["tunnel"] == "yes"]
    assert set(tunnel["colour"]) == {"unknown"}
    assert set(show_colours(tunnel)) == {"tunnel" if is_apart else "unknown"}
    assert summarise_layer(layer).unknown_km.get(TUNNEL) == (1.0 if is_apart else None)
    canton = layer.tables["regions"].set_index("region").loc["Canton"]
    lacking_km = layer.elements.query("region == 'Canton' and aadt.isna() and tunnel == 'no'")["length_m"].sum() / 1000
    assert (canton["unknown_km"] - lacking_km, canton.get("tunnel_km")) == ((0, 1) if is_apart else (1, None))
    in_zone = shapely.contains_xy(layer.zones.union_all(), [EAST + m for m in (2090, 2500, 2910)], NORTH)
    assert in_zone.tolist() == [True, not is_apart, True]
