from dataclasses import replace

import pytest

from rescreen.reuse import MemoryCache
from rescreen.road.mode import MODE
from rescreen.screening.mode import Inputs
from tests.support.saving import read_file

FILES = {
    "road_axes": "astra-axes/ch.astra.nationalstrassenachsen.gdb",
    "road_counters": "astra-counts/2023-11/mst_locations.csv",
    "road_counts": "astra-counts/2025/Annual_results_ Measuring_station_adtwithclasses2025.csv",
    "road_accidents": "accidents/RoadTrafficAccidentLocations_cleaned.csv",
}


@pytest.fixture(scope="module")
def zurich(real_data, parameters):
    deliveries = {role: read_file(role, real_data / name) for role, name in FILES.items()}
    return Inputs(deliveries, parameters, (2673000, 1236500, 2694000, 1258500), reuse=MemoryCache())


def test_the_zurich_figures(zurich):
    axes, elements = zurich.deliveries["road_axes"].table, MODE.build_network(zurich).elements
    main_axes = axes[~axes["file"].str.contains("Zubringer") & (axes["side"] != "-")]
    main = elements[elements["line_id"].isin(main_axes["line_id"])]

    assert round(main_axes.length.sum() / 1000) == 2222
    assert (len(elements), len(main)) == (806, 666)
    assert list(main["aadt"].agg(["min", "max"]).round(-3)) == [54_000, 137_000]
    assert list(main["heavy_share"].agg(["min", "max"]).round(3)) == [0.022, 0.060]
    assert list(elements.loc[elements["aadt"].isna(), "road"]) == ["N1L"] * 37
    assert list(elements["accident_factor"].agg(["min", "max"]).round(1)) == [0.2, 1.8]
    assert set(elements.loc[elements["road"] == "N4", "accident_factor"]) == {1}  # beyond the city
    assert list(elements.loc[elements["road"] == "N11", "km"].agg(["min", "max"])) == pytest.approx([1, 4.6], abs=0.06)


def test_the_counts_of_2022_have_only_a_default_heavy_share(zurich, real_data):
    counts = read_file("road_counts", real_data / "astra-counts/2022/average_volumen2022.csv")
    elements = MODE.build_network(replace(zurich, deliveries=zurich.deliveries | {"road_counts": counts})).elements

    assert (counts.year, len(counts.table)) == (2022, 388)
    assert set(elements["heavy_share_mark"]) == {"default"}
    assert elements["aadt"].notna().sum() == 806 - 37


def test_both_bulletins_of_2025_agree(zurich, real_data):
    plain = read_file("road_counts", real_data / "astra-counts/2025/Annual_results_2025.csv")
    classes = zurich.deliveries["road_counts"]

    assert (classes.year, len(classes.table), classes.table["aadt"].count()) == (2025, 403, 297)
    assert list(classes.table.set_index("counter").loc["2", ["aadt_01", "aadt", "heavy_aadt", "row"]]) == [
        15106,
        16308,
        380,
        8,
    ]
    assert plain.totals == classes.totals
    assert plain.table["heavy_aadt"].isna().all()


def test_the_national_layout_of_accidents(real_data):
    (path,) = real_data.glob("accidents/*_sample_*.json")
    table = read_file("road_accidents", path).table

    assert len(table) == 8
    assert table.loc[table["row"] == 1, ["road_type", "east", "north", "year"]].to_numpy().tolist() == [
        ["main_road", 2501316, 1118042, 2011]
    ]


def test_a_post_without_a_value_does_not_restart_the_kilometres(zurich):
    elements = MODE.build_network(zurich).elements.set_index("element_id")
    km = elements["km"]["N1-2850FF66_0001":"N1-2850FF66_0008"]
    assert list(km) == pytest.approx([304.35 + step / 10 for step in range(8)], abs=0.01)


def test_a_layer_of_both_carriageways_gives_lanes_and_tunnels(zurich, real_data):
    options = {"where": {"highway": "motorway"}, "values": {"tunnel": {"": "no", "*": "yes"}}}
    layer = read_file("road_attributes", real_data / "osm/motorways.geojson", **options)
    elements = MODE.build_network(replace(zurich, deliveries=zurich.deliveries | {"road_attributes": layer})).elements

    assert elements["length_m"][elements["tunnel"] == "yes"].sum() / 1000 == pytest.approx(20.3, abs=2)
    assert 0.4 < (elements["lanes"] >= 3).mean() < 0.7
