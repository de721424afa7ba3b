"""Tunnels and lanes from OpenStreetMap: its formats, the match with elements, and who wins."""

import json
from dataclasses import replace

import geopandas as gpd
import osmium
import pandas as pd
import pytest
import shapely

from rescreen.errors import DataError
from rescreen.expectations import validate_delivery
from tests.support import rail
from tests.support.saving import read_file
from tests.support.stores import Office

WAYS = [
    ({"railway": "rail", "tunnel": "yes"}, [(8.5, 47.4), (8.51, 47.4)]),
    ({"railway": "rail", "service": "siding"}, [(8.5, 47.41), (8.51, 47.41), (8.52, 47.42)]),
    ({"railway": "tram"}, [(8.5, 47.42), (8.51, 47.42)]),
    ({"highway": "motorway", "lanes": "3", "tunnel": "yes"}, [(8.5, 47.43), (8.51, 47.43)]),
    ({"highway": "motorway", "lanes": "2;3"}, [(8.5, 47.44), (8.51, 47.44)]),
    ({"highway": "motorway_link", "lanes": "1"}, [(8.5, 47.45), (8.51, 47.45)]),
    ({"highway": "primary", "lanes": "4"}, [(8.5, 47.46), (8.51, 47.46)]),
    ({"highway": "trunk", "lanes": "3", "lanes:forward": "1"}, [(8.5, 47.47), (8.51, 47.47)]),
]
NODES = {xy: number for number, xy in enumerate((xy for _, points in WAYS for xy in points), 1)}


def write_overpass(path, has_points=True, has_nodes=False, **about):
    ways = [
        {"type": "way", "id": number, "tags": tags, "nodes": [NODES[xy] for xy in points]}
        | ({"geometry": [{"lat": lat, "lon": lon} for lon, lat in points]} if has_points else {})
        for number, (tags, points) in enumerate(WAYS, 1)
    ]
    nodes = [{"type": "node", "id": number, "lat": lat, "lon": lon} for (lon, lat), number in NODES.items()]
    path.write_text(json.dumps({"version": 0.6, "elements": ways + nodes * has_nodes} | about))


def draw_ways():
    shapes = [shapely.LineString(points) for _, points in WAYS]
    return gpd.GeoDataFrame([tags for tags, _ in WAYS], geometry=shapes, crs="EPSG:4326")


def write_geojson(path):
    halt = gpd.GeoDataFrame({"railway": ["rail"]}, geometry=[shapely.Point(8.5, 47.4)], crs="EPSG:4326")
    path.write_text(pd.concat([draw_ways(), halt], ignore_index=True).to_json(na="drop"))


def write_extract(path):
    with osmium.SimpleWriter(path) as writer:
        for xy, number in NODES.items():
            writer.add_node(osmium.osm.mutable.Node(id=number, location=xy, tags={"highway": "crossing"}))
        for number, (tags, points) in enumerate(WAYS, 1):
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=[NODES[xy] for xy in points], tags=tags))


def convert_extract(path):
    """As ogr2ogr does: a layer for each kind of shape, and most tags packed in one column."""
    write_extract(extract := path.with_suffix(".osm.pbf"))
    for layer in ("points", "lines"):
        gpd.read_file(extract, layer=layer).to_file(path, layer=layer)


FORMATS = {
    "overpass.json": write_overpass,
    "nodes.json": lambda path: write_overpass(path, has_points=False, has_nodes=True),
    "ways.geojson": write_geojson,
    "ways.gpkg": lambda path: draw_ways().to_file(path),
    "ways.osm.pbf": write_extract,
    "converted.gpkg": convert_extract,
}


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_same_ways(tmp_path, name):
    FORMATS[name](path := tmp_path / name)
    railways, roads = read_file("rail_map", path), read_file("road_map", path)
    assert railways.table[["service", "tunnel"]].to_numpy().tolist() == [["", "yes"], ["siding", ""]]
    assert roads.table[["highway", "tunnel", "lanes"]].fillna({"lanes": 0}).to_numpy().tolist() == [
        ["motorway", "", 0],
        ["motorway", "yes", 3],
        ["primary", "", 2],
        ["trunk", "", 2],
    ]
    assert railways.table.geometry[0].equals_exact(draw_ways().to_crs("EPSG:2056").geometry[0], 0.01)
    assert not railways.findings and not roads.findings
    assert name != "overpass.json" or not (validate_delivery(railways) or validate_delivery(roads))


@pytest.mark.parametrize(
    ("write", "said"),
    [
        (lambda path: write_overpass(path, has_points=False), "End the query with 'out geom;'"),
        (lambda path: write_overpass(path, remark="runtime error: Query timed out"), "breaks off"),
        (lambda path: path.write_text(draw_ways()[2:].to_json()), "No way in it has the tag railway=rail"),
        (lambda path: path.write_text(draw_ways()[["lanes", "geometry"]].to_json()), "railway"),
        (lambda path: path.write_bytes(b"\0\0\0\x0d\n\tOSMHeader\x18\x7f" + bytes(9)), "damaged"),
    ],
)
def test_a_map_that_cannot_serve_is_refused(tmp_path, write, said):
    write(path := tmp_path / "map")
    with pytest.raises(DataError, match=said):
        read_file("rail_map", path)


@pytest.mark.parametrize("role", ["rail_map", "road_map"])
def test_a_maps_snapshot_carries_the_odbls_credit(tmp_path, role):
    write_overpass(tmp_path / "map.json")
    (office := Office(tmp_path).configure("map.json", role)).fetch()
    assert [(one.licence, one.credit) for one in office.snapshots] == [("ODbL 1.0", "© OpenStreetMap contributors")]


def make_railways(*ways):
    """Each way runs from one km to another, so many metres north of the main line."""
    return [
        {"railway": "rail", "geometry": rail.draw_line((start, north_m / 1000), (end, north_m / 1000)), **tags}
        for start, end, north_m, tags in ways
    ]


TUBE = {"tunnel": "yes"}
RAILWAYS = make_railways(
    *((0, 1, 5, TUBE), (0, 1, -5, TUBE), (0, 1, 10, {"service": "yard"}), (0, 1, 35, {})),
    *((1, 2, 5, TUBE), (1, 2, -5, {})),
    (2, 3, 0, {"tunnel": "building_passage", "covered": "yes"}),
    (3, 4, 0, TUBE),
)


def describe_sections(elements):
    found = {pair: rail.select(elements, pair) for pair in ("JA", "AB", "BC", "CD", "DK")}
    return {pair: (*rows["tunnel"].unique(), *rows["tunnel_mark"].unique()) for pair, rows in found.items()}


def test_a_railway_is_in_a_tunnel_only_if_all_its_ways_are(tmp_path):
    network = rail.build_rail(tmp_path, rail_map=RAILWAYS)
    assert describe_sections(network.elements) == {
        **dict.fromkeys(("JA", "CD"), (True, "estimated")),
        **dict.fromkeys(("AB", "BC"), (False, "estimated")),
        "DK": (False, "default"),
    }
    assert any("© OpenStreetMap contributors, ODbL" in sentence for sentence in network.assumptions)
    assert set(network.links.query("role == 'rail_map' and element_id == 'A-J_0001'")["row"]) == {2, 3}


def test_the_list_of_tunnels_wins_within_its_coverage(tmp_path):
    inputs = rail.read_inputs(tmp_path, rail_map=RAILWAYS, rail_tunnels={"geometry": [rail.draw_line((1, 0), (2, 0))]})
    listed = replace(inputs.deliveries["rail_tunnels"], coverage=shapely.box(*rail.locate(0, -1), *rail.locate(3, 1)))
    network = rail.MODE.build_network(replace(inputs, deliveries=inputs.deliveries | {"rail_tunnels": listed}))
    found = describe_sections(network.elements)
    assert [found[pair] for pair in ("JA", "AB", "CD")] == [
        (False, "measured"),
        (True, "measured"),
        (True, "estimated"),
    ]
    assert "Atown – Jtown (1.0 km)" in rail.list_findings(network, "tunnel_unlisted")[0].message
