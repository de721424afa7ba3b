"""The city of Zurich's real waters beside its real railways and motorways, against a reference calculation."""

import zipfile

import numpy as np
import pytest
import shapely

from rescreen.config.reading import ReadOptions
from rescreen.release.computing.stages import compute_layers
from rescreen.risk.water.inputs import classify_distance
from rescreen.screening.mode import Inputs
from rescreen.sources.read import read_coverage, read_source
from tests.support.saving import read_file

FILES = {
    "residents": "population/zh-2023/BEVOELKERUNG_HA_P.csv",
    "rail_traffic": "sbb/2020-11/zugzahlen.csv",
    "rail_tracks": "rail-geometry/edges.geojson",
    "road_axes": "astra-axes/ch.astra.nationalstrassenachsen.gdb",
}
WATERS = ("WB_GEWAESSERAUSPRAEGUNG_L", "WB_SEEN_F")


def test_the_distances_and_the_railways_worst_case(real_data, parameters, tmp_path):
    city = read_coverage(real_data / "boundaries/city-of-zurich.geojson", "EPSG:2056")
    maps = {f"{name}.zip": tmp_path / f"{name}.zip" for name in WATERS}
    for path in maps.values():
        with zipfile.ZipFile(path, "w") as archive:
            for file in (real_data / "water/zh").glob(f"{path.stem}.*"):
                archive.write(file, file.name)
    deliveries = {role: read_file(role, real_data / name) for role, name in FILES.items()}
    deliveries["waters"] = read_source("waters", maps, ReadOptions(coverage=city), "EPSG:2056")
    layers = compute_layers(Inputs(deliveries, parameters, (2673000, 1236500, 2694000, 1258500)))
    rail, road = (
        one[shapely.intersects_xy(shapely.from_wkt(city), one["east"], one["north"])]
        for one in (layers["rail"].elements, layers["road"].elements)
    )
    assert np.bincount(classify_distance(rail["water_distance_m"])).tolist() == [29, 21, 66, 83, 383]
    assert np.bincount(classify_distance(road["water_distance_m"])).tolist() == [5, 8, 21, 17, 126]
    worst = rail["exceedance_surface_water_at_most"]
    km = np.bincount(np.searchsorted(parameters["criteria.colour_limits"], worst), rail["length_m"]) / 1000
    assert km == pytest.approx([52.8, 4.8, 0.1], abs=0.05)
    assert worst.max() == pytest.approx(0.127, abs=0.0005)
