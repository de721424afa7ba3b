"""Water from maps. Wells and height models are synthetic, with a known answer."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from pyproj import Transformer
from pytest import approx

from rescreen.config.reading import LV95, ReadOptions
from rescreen.errors import DataError
from rescreen.examples.valley import YEARS, write_year
from rescreen.expectations import validate_delivery
from rescreen.network.nearest import find_nearest
from rescreen.risk.parameters import load_parameters
from rescreen.screening.mode import Inputs
from rescreen.sources.read import read_source
from rescreen.surroundings.water import gather_water
from tests.support.releases import publish
from tests.support.saving import read_file, save_table
from tests.support.workspaces import add_config

E, N = 2_600_000, 1_200_000
COVERAGE = shapely.box(E - 2000, N - 2000, E + 2000, N + 2000).wkt
YIELDS = [f"well_yield_{band}_at_{end}" for band in ("0_100", "100_200", "200_500") for end in ("least", "most")]


def draw(*points):
    return shapely.LineString(np.add(points, (E, N)))


def gather(norths, *deliveries):
    """Elements of 100 m from west to east, at these distances north of the origin."""
    elements = gpd.GeoDataFrame(geometry=[draw((-50, y), (50, y)) for y in norths], crs=LV95)
    elements = elements.assign(east=float(E), north=np.add(norths, N))
    return gather_water(elements, Inputs({one.role: one for one in deliveries}, load_parameters()))


@pytest.fixture
def read(tmp_path):
    return lambda role, coverage=COVERAGE, **columns: read_file(
        role, save_table(pd.DataFrame(columns), tmp_path), coverage=coverage
    )


@pytest.fixture
def river(read):
    return read("waters", geometry=[draw((-1000, 0), (1000, 0)).wkt], name="Aare")


def write_tile(path, height, box=(-300, -300, 300, 300), cell=5.0, crs=LV95, dtype="float32", **profile):
    """`height` is a function of the metres east and north of the origin."""
    west, south, east, north = Transformer.from_crs(LV95, crs, always_xy=True).transform_bounds(
        *np.add(box, (E, N) * 2)
    )
    x, y = np.meshgrid(np.arange(west + cell / 2, east, cell), np.arange(north - cell / 2, south, -cell))
    x, y = Transformer.from_crs(crs, LV95, always_xy=True).transform(x, y)
    place = {"crs": crs, "transform": rasterio.Affine(cell, 0, west, 0, -cell, north)} | profile
    with rasterio.open(path, "w", "GTiff", x.shape[1], x.shape[0], 1, dtype=dtype, **place) as tile:
        tile.write(height(x - E, y - N).astype(dtype), 1)
    return path


def read_tiles(*paths, **options):
    return read_source("terrain", {path.name: path for path in paths}, ReadOptions(**options), LV95)


def tilt(degrees):
    return lambda _, y: 400 + y * np.tan(np.radians(degrees))


def test_without_maps_there_are_no_columns():
    assert gather([0]).columns.shape == (1, 0)


def test_the_nearest_shape_is_that_of_a_full_search():
    random = np.random.default_rng(1)
    rivers = shapely.linestrings(random.uniform(0, 5000, (20, 1, 2)) + random.normal(0, 40, (20, 50, 2)).cumsum(1))
    shapes = np.append(rivers, shapely.buffer(shapely.points(random.uniform(0, 5000, (5, 2))), 300))
    lines = shapely.linestrings(random.uniform(0, 5000, (400, 1, 2)) + random.normal(0, 50, (400, 3, 2)))
    gaps, nearest = shapely.distance(lines[:, None], shapes), find_nearest(lines, shapes, 500)
    assert nearest.distance_m == approx(np.where(gaps.min(1) <= 500, gaps.min(1), np.inf))
    is_found = nearest.position >= 0
    assert gaps[is_found, nearest.position[is_found]] == approx(nearest.distance_m[is_found])


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("OFFEN_EING", ["eingedolt", "offen"]),
        ("OFFEN_UEBE", [2, 1]),
        ("VERLAUF", ["Unterirdisch bestimmt", "Oberirdisch"]),
        ("tunnel", ["culvert", None]),
    ],
)
def test_covered_water_is_left_out(read, header, values):
    lines = [draw((-500, y), (500, y)).wkt for y in (5, 80)]
    found = gather([0], read("waters", geometry=lines, name=["Covered", "Open"], **{header: values}))
    assert found.columns.loc[0, ["water_distance_m", "nearest_water"]].tolist() == [80, "Open"]
    assert found.links[0][1]["row"].tolist() == [3]


def test_rivers_and_lakes_in_one_file_are_both_read(tmp_path):
    layers = {
        "Fliessgewaesser": draw((0, 0), (9, 0)),
        "Seen": draw((0, 900), (9, 900)).buffer(99),
        "Strassen": draw((0, 400), (9, 400)),
        "Kanaele": draw((0, 1500), (9, 1500)),
    }
    for name, shape in layers.items():
        gpd.GeoSeries([shape], crs=LV95).to_file(tmp_path / "map.gpkg", layer=name)
    waters = read_file("waters", tmp_path / "map.gpkg", coverage=COVERAGE)
    assert gather([400, 900, 1490], waters).columns["water_distance_m"].tolist() == [400, 0, 10]
    assert [one.message[-9:] for one in waters.findings if one.check == "layers_left_out"] == ["Strassen."]


def test_water_may_lie_just_beyond_the_edge(river, read):
    well = read("wells", east=[E], north=[N], Pkonz=[500])
    found = gather([1000, 1850, 2100], river, well)
    assert found.columns["water_distance_m_at_least"].tolist() == [500, 150, 0]
    assert found.columns["water_distance_m"].isna().all()
    assert found.columns[YIELDS].to_numpy().tolist() == [[0] * 6, [0, 0, 0, 20_000, 0, 20_000], [0, 20_000] * 3]
    assert [(one.check, one.km) for one in found.findings] == [("waters_coverage", 0.1), ("wells_coverage", 0.1)]


@pytest.mark.parametrize(("crs", "cell"), [(LV95, 5), (LV95, 25), ("EPSG:21781", 2), ("EPSG:4326", 5e-5)])
def test_a_tilted_plane_gives_its_slope_in_any_system(river, tmp_path, crs, cell):
    terrain = read_tiles(write_tile(tmp_path / "a.tif", tilt(7), cell=cell, crs=crs))
    found = gather([150, 40, -60, 0, 250], river, terrain).columns
    assert found["slope_deg"].tolist() == approx([7, 7, -7, np.nan, np.nan], abs=0.01, nan_ok=True)
    assert found["terrain"].fillna("").tolist() == ["falling", "falling", "flat", "falling", ""]


@pytest.mark.parametrize(
    ("height", "terrain"),
    [
        (tilt(1.9), "flat"),
        (tilt(2.1), "falling"),
        (lambda x, y: np.where(abs(y - 50) < 10, tilt(5)(x, 100) + 1.2, tilt(5)(x, y)), "flat"),
        (lambda x, y: np.where(abs(y - 50) < 10, tilt(5)(x, 100) + 0.8, tilt(5)(x, y)), "falling"),
        (lambda x, y: np.where(abs(y - 50) < 10, 777, tilt(5)(x, y)), ""),  # declared as no data
        (lambda x, y: np.where(abs(y - 50) < 10, -9999, tilt(5)(x, y)), ""),  # not declared
    ],
)
def test_a_dam_holds_the_run_off_and_a_gap_is_unknown(river, tmp_path, height, terrain):
    found = gather([100], river, read_tiles(write_tile(tmp_path / "a.tif", height, nodata=777)))
    assert found.columns["terrain"].fillna("").tolist() == [terrain]
    assert [one.check for one in found.findings] == ([] if terrain else ["terrain_coverage"])


def test_tiles_give_the_slope_of_the_whole_and_are_traced(river, tmp_path):
    def height(x, y):
        return tilt(6)(x, y) + np.sin(x / 9) + np.cos(y / 14)

    corners = [(x, y) for x in (-50, -150) for y in (-100, 0, 100)]  # seams along the paths, and across them
    tiles = [write_tile(tmp_path / f"{x}_{y}.tif", height, (x, y, x + 100, y + 100)) for x, y in corners]
    coarse = write_tile(tmp_path / "coarse.tif", tilt(0), cell=20)
    whole = gather([100, 170], river, read_tiles(write_tile(tmp_path / "whole.tif", height)))
    tiled = gather([100, 170], river, read_tiles(*tiles, coarse))
    assert tiled.columns["slope_deg"].tolist() == approx(whole.columns["slope_deg"].tolist(), abs=1e-3)
    assert "-50_100.tif" in dict(tiled.links)["terrain"].query("element == 1")["file"].tolist()
    assert gather([170], river, read_tiles(*tiles[:2])).columns["terrain"].isna().all()


def test_a_model_too_large_for_memory_is_read_by_window(river, tmp_path):
    """160 GB of cells, of which only those beside the river are stored."""
    place = {"crs": LV95, "transform": rasterio.Affine(1, 0, E - 100, 0, -1, N + 200), "nodata": -9999}
    layout = {"tiled": True, "blockxsize": 1024, "blockysize": 1024, "sparse_ok": True, "bigtiff": "yes"}
    with rasterio.open(
        tmp_path / "a.tif", "w", "GTiff", 200_000, 200_000, 1, dtype="float32", **place, **layout
    ) as tile:
        tile.write(tilt(12)(0, 199.5 - np.indices((300, 300))[0]).astype("float32"), 1, window=((0, 300), (0, 300)))
    assert gather([90], river, read_tiles(tmp_path / "a.tif")).columns["slope_deg"][0] == approx(12, abs=0.01)


def test_what_is_no_height_model_is_refused(tmp_path):
    whole = write_tile(tmp_path / "a.tif", tilt(3)).read_bytes()
    (tmp_path / "cut.tif").write_bytes(whole[: len(whole) // 2])
    (tmp_path / "pointer.tif").write_text('<VRTDataset rasterXSize="1" rasterYSize="1"><VRTRasterBand/></VRTDataset>')
    write_tile(tmp_path / "relief.tif", lambda x, _: x * 0, dtype="uint8")
    for name, words in {"cut": "cut off", "pointer": "no GeoTIFF", "relief": "a picture"}.items():
        with pytest.raises(DataError, match=f"{name}.tif: .*{words}"):
            read_tiles(tmp_path / f"{name}.tif")


@pytest.mark.parametrize(
    ("written", "low", "high"),
    [
        (1500.5, 1500.5, 1500.5),
        (-1, 0, 20_000),
        ("", 0, 20_000),
        ("Ertrag 300 - 3000 l/min", 300, 3000),
        ("Ertrag < 30 l/min", 0, 30),
        ("> 3'000 l/min", 3000, 20_000),
        (50_000, 50_000, 50_000),
    ],
)
def test_a_yield_gives_bounds_in_the_band_of_its_well(read, written, low, high):
    wells = read("wells", east=[E, E], north=[N + 100, N - 300], Name=["Au", "Ried"], Ertrag=[written, 40])
    found = gather([0], wells).columns.loc[0]
    assert found[YIELDS].tolist() == [low, high, 0, 0, 40, 40]
    assert (found["nearest_well"], found["well_distance_m"]) == ("Au", 100)


def test_a_yield_in_another_unit_is_refused(read):
    with pytest.raises(DataError, match="row 2, column 'Ertrag'"):
        read("wells", east=[E], north=[N], Ertrag=["30 - 300 l/s"])


def write_transfer(path, objects, prolog=""):
    topic = "Grundwasseraustritte_V2_0.Grundwasseraustritte"
    place = f"<Geometrie><COORD><C1>{E}</C1><C2>{N + 50}</C2></COORD></Geometrie>"
    body = "".join(
        f'<{topic}.{kind} TID="{n}">{"".join(f"<{k}>{v}</{k}>" for k, v in values.items())}{place}</{topic}.{kind}>'
        for n, (kind, values) in enumerate(objects)
    )
    path.write_text(
        f'<?xml version="1.0" encoding="UTF-8"?>{prolog}<TRANSFER xmlns="http://www.interlis.ch/INTERLIS2.3">'
        f'<HEADERSECTION/><DATASECTION><{topic} BID="1">{body}</{topic}></DATASECTION></TRANSFER>',
        encoding="utf-8",
    )
    return path


def test_of_the_federal_model_those_count_that_may_supply_the_public(tmp_path):
    used = {"Nutzungszustand": "genutzt", "Trinkwasser": "ja", "Oeffentliches_Interesse": "ja"}
    objects = [
        ("Grundwasserbrunnen", used | {"Pkonz": 1}),
        ("Grundwasserbrunnen", dict.fromkeys(used, "unbestimmt") | {"Pkonz": 2}),
        ("Quelle", used | {"Schuettung_mittel": 4, "Schuettung_maximal": 900}),
        ("Quelle", {"Fassungsart": "ungefasst", "Schuettung_mittel": 8}),
        ("Grundwasserbrunnen", used | {"Nutzungszustand": "aufgehoben", "Pkonz": 16}),
        ("Grundwasserbrunnen", used | {"Trinkwasser": "nein", "Pkonz": 32}),
        ("Grundwasserbrunnen", used | {"Oeffentliches_Interesse": "nein", "Pkonz": 64}),
        ("Rueckgabebrunnen", used),
    ]
    wells = read_file("wells", write_transfer(tmp_path / "wells.xtf", objects), coverage=COVERAGE)
    assert gather([0], wells).columns.loc[0, YIELDS[:2]].tolist() == [7, 7]
    assert validate_delivery(wells) == []


def test_interlis_with_entities_is_refused(tmp_path):
    (own := tmp_path / "other.txt").write_text("elsewhere")
    prolog = f'<!DOCTYPE TRANSFER [<!ENTITY name SYSTEM "{own.as_uri()}">]>'
    with pytest.raises(DataError, match="declares a document type"):
        read_file("wells", write_transfer(tmp_path / "a.xtf", [("Quelle", {"Name": "&name;"})], prolog))


def test_a_zone_s1_stands_for_a_well_unless_there_are_wells(read):
    spring = shapely.Point(E, N + 170)
    zones = read("protection_zones", geometry=[spring.buffer(m).wkt for m in (20, 200, 400)], Typ=["S1", "S2", "S3"])
    found = gather([0, -200, -400], zones).columns
    assert found["protection_zone"].tolist() == ["S2", "S3", ""]
    assert found[YIELDS[1::2]].to_numpy().tolist() == [[0, 20_000, 0], [0, 0, 20_000], [0, 0, 0]]
    found = gather([0], zones, read("wells", east=[E], north=[N - 900], Pkonz=[5]))
    assert (found.columns[YIELDS].to_numpy().max(), found.findings[0].check) == (0, "zone_without_well")


@pytest.mark.parametrize(
    ("coverage", "found"),
    [
        (COVERAGE, []),
        (None, [("no_coverage", "warning")]),
        (shapely.box(E + 5000, N, E + 6000, N + 1000).wkt, [("outside_coverage", "blocking")]),
        (shapely.box(E - 9000, N - 9000, E + 9000, N + 9000).wkt, [("wide_coverage", "warning")]),
    ],
)
def test_a_coverage_must_fit_its_map(read, coverage, found):
    waters = read("waters", coverage, geometry=[draw((-1000, 0), (1000, 0)).wkt])
    assert [(one.check, one.severity) for one in validate_delivery(waters)] == found


@pytest.mark.slow
def test_a_height_model_settles_the_demos_open_slopes_and_is_traced_in_a_moved_workspace(cli, tmp_path):
    write_year(folder := tmp_path / "first", YEARS[-1])
    write_tile(folder / "heights.tif", lambda x, y: tilt(7)(x, y - 20_000), (46_000, 20_500, 49_000, 22_000), cell=10)
    add_config(folder, '[sources.terrain]\nlocation = "heights.tif"')
    publish(folder)
    moved = folder.rename(tmp_path / "second")
    roads = pd.read_parquet(moved / "releases/0001/road.parquet").query("water_distance_m <= 200")
    assert (set(roads["terrain"]), set(roads["slope"]), set(roads["to_survey"])) == ({"falling"}, {"5-10"}, {""})
    explained = cli("-C", moved, "explain", roads["element_id"].iloc[0], "--json").json
    assert {"heights.tif", "river.csv"} <= {one["file"] for one in explained["sources"]}
    assert explained["scenarios"]


def test_the_zones_of_schaffhausen(real_data):
    zones = read_file("protection_zones", real_data / "water/sh/ch.Planerischergewaesserschutz.sh.v1_2.xtf.zip")
    assert zones.table["type"].value_counts().to_dict() == {"S1": 85, "S2": 87, "S3": 92}
    assert list(zones.totals.values()) == approx([30.5, 182.7, 434.4], abs=0.05)


def test_check_reads_the_rivers_of_zurich(cli, real_data):
    files = real_data / "water/zh/WB_GEWAESSERAUSPRAEGUNG_L.shp", real_data / "boundaries/city-of-zurich.geojson"
    report = cli("check", "waters", files[0], "--coverage", files[1], "--json").json
    assert (report["rows"], report["totals"], report["findings"]) == (2074, {"open_km": approx(114.3, abs=0.05)}, [])
