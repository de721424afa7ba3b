"""Zurich's platforms, corridors and tunnels, against the figures of an independent reference calculation."""

from dataclasses import replace

import pytest

from rescreen.release.computing.stages import compute_layers
from rescreen.release.computing.summary import sum_km_by_colour
from rescreen.reuse import MemoryCache
from rescreen.risk.parameters import load_parameters
from rescreen.road.mode import MODE as ROAD
from rescreen.screening.mode import Inputs
from tests.support.saving import read_file

AREA = (2673000, 1236500, 2694000, 1258500)
FILES = {
    "residents": "population/zh-2023/BEVOELKERUNG_HA_P.csv",
    "rail_traffic": "sbb/2020-11/zugzahlen.csv",
    "rail_tracks": "rail-geometry/edges.geojson",
    "stations": "sbb/2025-01/passagierfrequenz.csv",
}


@pytest.fixture(scope="module")
def zurich(real_data):
    deliveries = {role: read_file(role, real_data / file) for role, file in FILES.items()}
    return Inputs(deliveries, load_parameters(), AREA, reuse=MemoryCache())


def screen(inputs, **switches):
    parameters = inputs.parameters.replace({f"rail.{name}": value for name, value in switches.items()})
    elements = compute_layers(replace(inputs, parameters=parameters))["rail"].elements
    return elements, list(sum_km_by_colour(elements).values()), elements.loc[elements["exceedance"].idxmax()]


def sum_km(elements, is_chosen):
    return elements["length_m"][is_chosen].sum() / 1000


def test_without_the_rules_a_crowd_on_one_point_is_red(zurich):
    _, km, worst = screen(zurich, platform_strips=False, corridors=False)
    assert km == pytest.approx([147.5, 12.0, 0.2, 0.1, 0], abs=0.05)
    assert worst["exceedance"] == pytest.approx(1.58, abs=0.005)


def test_strips(zurich):
    elements, km, worst = screen(zurich, corridors=False)
    assert km == pytest.approx([147.4, 12.4, 0, 0, 0], abs=0.05)
    assert (worst["place"], round(worst["exceedance"], 3)) == ("Glattbrugg – Zürich Oerlikon", 0.087)
    assert elements["platforms_0_50"].max() == pytest.approx(71_400, rel=0.01)


def test_strips_and_corridors(zurich):
    elements, km, _ = screen(zurich)
    assert km == pytest.approx([139.6, 20.2, 0, 0, 0], abs=0.05)
    assert (elements["neighbours"] != "").sum() == 223


def test_railway_tunnels_from_the_map(zurich, real_data):
    ways = read_file("rail_map", real_data / "osm/zurich-rail.overpass.json")
    elements, km, _ = screen(replace(zurich, deliveries={**zurich.deliveries, "rail_map": ways}))
    assert km == pytest.approx([141.4, 18.4, 0, 0, 0], abs=0.05)
    assert sum_km(elements, elements["tunnel_mark"] == "estimated") == pytest.approx(68.1, abs=0.05)
    assert sum_km(elements, elements["tunnel"]) == pytest.approx(20.8, abs=0.05)


def test_road_tunnels_and_lanes_from_the_map(real_data):
    files = {"road_axes": "astra-axes/ch.astra.nationalstrassenachsen.gdb", "road_map": "osm/motorways.geojson"}
    deliveries = {role: read_file(role, real_data / file) for role, file in files.items()}
    elements = ROAD.build_network(Inputs(deliveries, load_parameters(), AREA)).elements
    assert sum_km(elements, elements["tunnel_mark"] == "estimated") == pytest.approx(76.6, abs=0.05)
    assert sum_km(elements, elements["tunnel"] == "yes") == pytest.approx(20.3, abs=0.05)
    assert sum_km(elements, elements["lanes"] >= 3) / 76.6 == pytest.approx(0.5, abs=0.05)
