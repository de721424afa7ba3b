"""Rail elements by line and kilometre, the inputs that users state for them, and areas and regions."""

from dataclasses import replace

import pandas as pd
import pytest
import shapely

from rescreen.config.workspace import open_workspace
from rescreen.errors import UsageError
from rescreen.questions.whatif.plan import StretchChange, place_change
from rescreen.rail.mode import MODE
from rescreen.release.computing.stages import compute_layers, select_inside
from rescreen.release.computing.summary import summarise_layer
from rescreen.release.making.plan import plan_recipe
from rescreen.screening.locate import find_stretch
from rescreen.screening.mode import Inputs
from rescreen.sources.read import read_coverage
from tests.support.rail import draw_line, locate, make_goods, read_inputs, select
from tests.support.saving import read_file

# The list lacks B, and all of the spur from K to S.
POINTS = [
    *({"point": point, "line": "710", "km": km} for point, km in zip("WJACDKZ", (2, 3, 4, 6, 7, 8, 9), strict=True)),
    *({"point": point, "line": "9", "km": km} for point, km in zip("NJA", (52, 51, 50), strict=True)),
]


def draw_box(west, south, east, north):
    return shapely.box(*locate(west, south), *locate(east, north)).wkt


def screen(folder, **tables):
    return compute_layers(read_inputs(folder, rail_points=POINTS, **tables))["rail"]


def test_every_element_has_its_line_and_kilometre(tmp_path):
    elements = screen(tmp_path).elements
    main = elements[elements["north"] == locate(0)[1]]

    assert set(main["line"] + main["km_mark"]) == {"710measured"}
    assert list(main["km"]) == pytest.approx(list(3 + (main["east"] - locate(0)[0]) / 1000))
    assert sorted(select(elements, "JA")["other_lines"])[:2] == ["9 km 50.050", "9 km 50.150"]
    assert set(select(elements, "KS")["line"] + select(elements, "KS")["km_mark"]) == {"710estimated"}
    assert sorted(elements["km"].iloc[find_stretch({"rail": elements}, "btown")[1]]) == [
        4.75,
        4.85,
        4.95,
        5.05,
        5.15,
        5.25,
    ]


def test_hot_spots_are_named_by_line_and_kilometres(tmp_path):
    layer = screen(tmp_path, rail_attributes=[{"line": 710, "km_from": 4.2, "km_to": 4.7, "residents_50_250": 1e6}])
    assert list(layer.hot_spots["stretch"]) == ["710 km 4.2–4.7"]
    assert summarise_layer(layer).worst[0].name == "710 km 4.2–4.7 (Atown – Btown)"


def test_a_what_if_takes_kilometres(tmp_path):
    elements = screen(tmp_path).elements
    measure = StretchChange(mode="rail", place="Linie 9 km 50.0-50.3", set={"speed_kmh": 40.0})
    assert sorted(elements["km"][place_change(measure, None, {"rail": elements}).select(elements)]) == [
        3.75,
        3.85,
        3.95,
    ]


def test_stretches_set_inputs_and_form_segments(tmp_path):
    tonnes = {"petrol_tonnes": 1000, "propane_tonnes": 0, "chlorine_tonnes": 0}
    stretches = [
        {"line": 710, "speed_kmh": 80, "switch_class": "keine"},
        {"line": 710, "km_from": 4, "km_to": 5, "speed_kmh": 40, "segment": "K 1"},
        {"geometry": draw_line((2, 0.005), (3, 0.005)), "tunnel": "ja"},
        {"geometry": draw_box(4.9, 1, 5.1, 2), **tonnes},
    ]
    goods = make_goods(("WJ", "NJ", "JA", "AB", "BC", "CD", "DK", "KZ"))
    layer = screen(tmp_path, rail_attributes=stretches, rail_goods=goods)
    slow, fast, tunnel = (select(layer.elements, pair) for pair in ("AB", "CD", "BC"))

    assert set(zip(slow["speed_kmh"], slow["speed_mark"], slow["switch_class"], strict=True)) == {
        (40, "measured", "none")
    }
    assert slow["petrol_releases"].max() < fast["petrol_releases"].min()
    assert list(layer.elements.index[layer.elements["tunnel"]]) == list(tunnel.index)
    assert layer.tables["segments"][["segment", "length_m"]].to_numpy().tolist() == [["K 1", 1000]]
    assert set(select(layer.elements, "KL")["colour"]) == {"unknown"}
    assert set(select(layer.elements, "LS")["colour"] + select(layer.elements, "LS")["goods_mark"]) == {"greenmeasured"}
    assert set(layer.links.query("role == 'rail_attributes'")["row"]) == {2, 3, 4, 5}


def test_supplied_elements_keep_their_columns(tmp_path):
    own = pd.DataFrame({"id": ["a", "b"], "geometry": [draw_line((1, 0), (1.5, 0)), draw_line((1.5, 0), (2, 0))]})
    more = own.assign(speed_kmh=[40, None], switch_class="high", Kanton="ZH", Colour=["=1", "x"], tunnel=["?", "ja"])
    inputs = read_inputs(tmp_path, rail_elements=more)
    elements = compute_layers(inputs)["rail"].elements

    assert list(elements["speed_mark"]) == ["measured", "estimated"]
    kept = elements.loc[0, ["speed_kmh", "switch_class", "Kanton", "own_Colour", "own_tunnel"]]
    assert list(kept) == [40, "high", "ZH", "=1", "?"]
    assert "the column is kept, but is no input" in str(inputs.deliveries["rail_elements"].findings[0])
    plain = read_inputs(tmp_path, rail_elements=own).deliveries["rail_elements"].table
    assert set(plain) == {"element_id", "place", "from_point", "to_point", "geometry", "file", "row", "corrected"}


def test_regions_name_elements_and_sum_their_colours(tmp_path):
    regions = [
        {"name": "Canton", "geometry": draw_box(-2, -1, 4, 3)},
        {"name": "Town", "geometry": draw_box(1, -1, 3, 1)},
    ]
    layer = screen(tmp_path, regions=regions)
    table = layer.tables["regions"].set_index("region")

    assert layer.elements["region"].value_counts().to_dict() == {"Canton": 40, "Town": 20, "": 40}
    assert table["total_km"].to_dict() == {"": 4, "Canton": 6, "Town": 2}
    assert list(table.drop(columns="total_km").sum(axis=1)) == [4, 6, 2]


@pytest.mark.parametrize("area", ["corner.csv", "WKT"])
def test_the_area_may_be_an_outline(tmp_path, area):
    outline = shapely.Polygon([locate(-0.5, -0.5), locate(2.5, -0.5), locate(-0.5, 1)]).wkt
    pd.DataFrame({"geometry": [outline]}).to_csv(tmp_path / "corner.csv", index=False)
    config = 'area = "{}"\n[sources.rail_traffic]\nlocation = "trains.csv"'
    (tmp_path / "rescreen.toml").write_text(config.format(area.replace("WKT", outline)))
    elements = compute_layers(read_inputs(tmp_path, area=plan_recipe(open_workspace(tmp_path)).area))["rail"].elements
    assert elements["length_m"].sum() == pytest.approx(2000 + 750, abs=50)

    (tmp_path / "rescreen.toml").write_text(config.format(area.replace("WKT", "POLYGON ((1") + "x"))
    with pytest.raises(UsageError, match=r"rescreen\.toml, area"):
        plan_recipe(open_workspace(tmp_path))


def test_zurich_by_lines_stations_and_communes(real_data, parameters):
    files = {
        "rail_traffic": "sbb/2020-11/zugzahlen.csv",
        "rail_points": "sbb/2020-11/linie-mit-betriebspunkten.csv",
        "rail_tracks": "rail-geometry/edges.geojson",
        "regions": "boundaries/GEN_A4_GEMEINDEN_SEEN_F.shp",
    }
    deliveries = {role: read_file(role, real_data / name) for role, name in files.items()}
    inputs = Inputs(deliveries, parameters, (2673000, 1236500, 2694000, 1258500))
    layer = compute_layers(inputs)["rail"]
    elements = layer.elements

    assert (elements["line"] != "").all() and elements["km"].notna().all()
    assert (elements["km_mark"] == "measured").mean() > 0.8
    for text, station in {
        "710 km 4.2": "Zürich Altstetten",
        "751 km 8.4": "Wallisellen",
        "oerlikon": "Zürich Oerlikon",
    }.items():
        assert set(elements["operating_point"].iloc[find_stretch({"rail": elements}, text)[1]]) == {station}
    city = MODE.build_network(
        replace(inputs, area=read_coverage(real_data / "boundaries/city-of-zurich.geojson", inputs.crs))
    )
    in_city_km = city.elements["length_m"][select_inside(city.elements)].sum() / 1000
    assert layer.tables["regions"].set_index("region")["total_km"]["Zürich"] == pytest.approx(in_city_km, abs=0.2)
