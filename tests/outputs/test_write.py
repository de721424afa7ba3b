import csv
import json
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace
from importlib.resources import files
from xml.etree import ElementTree

import frictionless
import geopandas as gpd
import jsonschema
import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pyogrio
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from rescreen.disk import digest_file
from rescreen.errors import RescreenError
from rescreen.outputs.geopackage.layers import write_geopackage
from rescreen.outputs.geopackage.writer import start_writer
from rescreen.outputs.licences import describe_licence
from rescreen.outputs.tables import frames
from rescreen.outputs.write import write_release, write_results
from rescreen.release.records.folder import Release
from rescreen.risk.criteria import COLOURS
from rescreen.store.cache import DiskCache
from tests.support.drafts import PLACES, make_draft, make_layer

AWKWARD = pd.DataFrame({"=sum": [1, "two", None], " a,b ": ["x\ny", "", "é"], 2018: [np.inf, -1, np.nan]})


@pytest.fixture(scope="module")
def draft():
    draft = make_draft()
    tables = {"awkward": AWKWARD, "sources": AWKWARD.iloc[:0], "bare": pd.DataFrame()}
    return replace(draft, tables=draft.tables | tables)


@pytest.fixture(scope="module")
def folder(draft, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release") / "2"
    write_release(folder, draft)
    return folder


def hash_files(folder):
    return {one.relative_to(folder).as_posix(): digest_file(one) for one in folder.rglob("*") if one.is_file()}


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_the_data_package_validates_and_lists_every_file(folder):
    report = frictionless.validate(str(folder / "datapackage.json"))
    assert report.flatten(["type", "message"]) == []
    package = json.loads((folder / "datapackage.json").read_bytes())
    for version in ("1.0", "2.0"):
        profile = json.loads((files("dplib") / "profiles" / version / "datapackage.json").read_bytes())
        assert [error.message for error in jsonschema.Draft7Validator(profile).iter_errors(package)] == []
    listed = {one["path"]: one["hash"].removeprefix("sha256:") for one in package["resources"]}
    assert listed == {path: sha for path, sha in hash_files(folder).items() if path != "datapackage.json"}
    assert {"results.gpkg", "results.xlsx", "report.html", "comparison.html", "lineage.jsonl"} < set(listed)
    assert [one.name for one in folder.parent.iterdir()] == ["2"]


def test_the_data_package_gives_units_sources_and_licences(folder):
    package = json.loads((folder / "datapackage.json").read_bytes())
    table = next(one for one in package["resources"] if one["path"] == "tram.csv")
    assert {one["name"]: one.get("unit") for one in table["schema"]["fields"]}["value_0"] == "km/h"
    assert package["format_version"] == 1
    assert package["sources"][0]["sha256"] == "ab" * 32
    assert package["licenses"] == [{"name": "other-at", "title": "Freie Nutzung, Quellenangabe ist Pflicht"}]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("CC BY 4.0", "CC-BY-4.0"),
        ("https://creativecommons.org/licenses/by-sa/4.0/", "CC-BY-SA-4.0"),
        ("CC BY-NC-SA 4.0", "other-nc"),
        ("CC0", "CC0-1.0"),
        ("OpenStreetMap contributors (ODbL)", "ODbL-1.0"),
        ("https://opendata.swiss/terms-of-use#terms_by", "other-at"),
        ("https://opendata.swiss/terms-of-use#terms_by_ask", "other-nc"),
        ("NonCommercialAllowed-CommercialAllowed-ReferenceNotRequired", "other-open"),
        ("Only for the canton", "notspecified"),
    ],
)
def test_licences_get_their_open_definition_ids(text, name):
    assert describe_licence(text)["name"] == name


def test_csv_with_accents_has_excels_mark_and_programs_find_each_column_by_name_and_by_position(tmp_path):
    frames.write_csv(path := tmp_path / "a.csv", pd.DataFrame({"id": ["a"], "place": ["Zürich"]}))
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    assert [(row["id"], row["place"]) for row in read_rows(path)] == [("a", "Zürich")]
    assert list(csv.reader(path.read_text("utf-8").splitlines()))[1][:2] == ["a", "Zürich"]
    assert pd.read_csv(path)[["id", "place"]].to_numpy().tolist() == [["a", "Zürich"]]
    frames.write_csv(path, pd.DataFrame({"id": ["a"], "place": ["Bern"]}))
    assert path.read_bytes() == b'id,place\n"a","Bern"\n'


def test_the_folder_reads_back(folder, draft):
    release, layer = Release(folder), draft.layers["tram"]
    assert release.manifest.model_dump_json() == draft.manifest.model_dump_json()
    pd.testing.assert_frame_equal(release.read_elements("tram"), layer.elements)
    expected = layer.curves.astype({"element_id": "str", "curve": "str"})
    pd.testing.assert_frame_equal(release.read_part("tram", "curves"), expected)
    assert release.read_part("tram", "sources", "tram-1-2")["row"].tolist() == [2]
    pd.testing.assert_frame_equal(release.read_part("tram", "changes"), draft.comparison.elements["tram"])


def test_csv_keeps_formulas_as_text_and_negative_numbers_as_numbers(folder, draft):
    rows = read_rows(folder / "tram.csv")
    assert [row["place"] for row in rows[::40]] == [PLACES[0], "'=1+1", PLACES[2], "'-2+3", PLACES[4]]
    assert [float(row["value_0"]) for row in rows] == draft.layers["tram"].elements["value_0"].tolist()
    assert read_rows(folder / "tables/classes.csv")[0] == {"class": "'-5 to 0", "old_km": "-1.5", "km": "2"}


@given(st.lists(st.floats(allow_nan=False), min_size=1))
def test_csv_floats_read_back_exactly(tmp_path_factory, values):
    path = tmp_path_factory.getbasetemp() / "floats.csv"
    frames.write_csv(path, pd.DataFrame({"value": values}))
    assert [float(row["value"]) for row in read_rows(path)] == values


def test_the_same_draft_gives_the_same_bytes_in_every_file(folder, draft, tmp_path):
    write_release(tmp_path, draft)
    assert hash_files(tmp_path) == hash_files(folder)


def test_parts_of_an_earlier_release_give_the_same_bytes_and_only_changed_rows_are_rendered(tmp_path, monkeypatch):
    monkeypatch.setattr(frames, "BATCH_CELLS", 2000)
    draft = make_draft({"tram": 400})
    first, second = DiskCache(tmp_path / "cache"), DiskCache(tmp_path / "cache")
    write_release(tmp_path / "earlier", replace(draft, reuse=first))
    draft.layers["tram"].elements.loc[250, "colour"] = "unknown"
    write_release(tmp_path / "reused", replace(draft, reuse=second))
    write_release(tmp_path / "fresh", draft)
    assert hash_files(tmp_path / "reused") == hash_files(tmp_path / "fresh") != hash_files(tmp_path / "earlier")
    assert second.computed == 4  # one batch of the CSV and of each workbook, and the GeoParquet
    with zipfile.ZipFile(tmp_path / "reused/results.xlsx") as book:
        assert book.testzip() is None


def test_curves_are_written_in_row_groups_whatever_their_categories(tmp_path, monkeypatch):
    monkeypatch.setattr(frames, "BATCH_CELLS", 2000)
    layer = make_layer("tram", 80)
    write_results(tmp_path / "coded", layer)
    write_results(tmp_path / "plain", replace(layer, curves=layer.curves.astype({"element_id": object})))
    assert hash_files(tmp_path / "coded") == hash_files(tmp_path / "plain")
    assert pq.read_metadata(tmp_path / "plain/tram_curves.parquet").num_row_groups == 3
    assert len(read_rows(tmp_path / "plain/tram.csv")) == 80


def test_the_geopackage_holds_elements_hot_spots_and_zones(folder, draft):
    layer = draft.layers["canal"]
    for suffix, expected in {"": layer.elements, "_hot_spots": layer.hot_spots}.items():
        found = gpd.read_file(folder / "results.gpkg", layer=f"canal{suffix}")
        assert (list(found)[: expected.shape[1] - 1], found.crs) == (list(expected)[:-1], expected.crs)
        assert shapely.equals(found.geometry.to_numpy(), expected.geometry.to_numpy()).all()
    zones = gpd.read_file(folder / "results.gpkg", layer="canal_consultation_zones")
    assert (list(zones), zones.area.sum()) == (list(layer.zones), pytest.approx(layer.zones.union_all().area))


def test_the_geopackage_answers_the_query_by_which_qgis_finds_a_style(folder):
    query = (
        "SELECT styleQML FROM layer_styles WHERE f_table_schema = '' AND f_table_name = ? "
        "AND (f_table_name, f_geometry_column) IN (SELECT table_name, column_name FROM gpkg_geometry_columns)"
        " AND useAsDefault ORDER BY update_time DESC"
    )
    with closing(sqlite3.connect(folder / "results.gpkg")) as database:
        lines, zones = (
            ElementTree.fromstring(database.execute(query, [name]).fetchone()[0])
            for name in ("tram", "tram_consultation_zones")
        )
    assert lines.find("renderer-v2").get("attr") == "colour"
    assert tuple(one.get("value") for one in lines.iter("category")) == COLOURS
    assert [one.get("type") for one in zones.iter("symbol")] == ["fill"]


def test_a_first_release_with_empty_parts_and_mixed_shapes(tmp_path):
    draft = make_draft({"tram": 80}, compared=False)
    layer = draft.layers["tram"]
    zones = layer.zones.set_geometry([shapely.box(0, 0, 1, 1), layer.zones.union_all()], crs=layer.zones.crs)
    links = pd.DataFrame(columns=layer.links.columns)
    layer = replace(layer, hot_spots=layer.hot_spots[:0], curves=layer.curves[:0], links=links, zones=zones)
    write_release(tmp_path, replace(draft, layers={"tram": layer}, lineage=()))
    assert frictionless.validate(str(tmp_path / "datapackage.json")).valid
    assert not list(tmp_path.glob("comparison.*"))
    assert Release(tmp_path).read_part("tram", "curves", "tram-0-0").empty
    assert dict(pyogrio.list_layers(tmp_path / "results.gpkg"))["tram_consultation_zones"] == "Polygon"


def test_the_workbook_says_what_is_indicative_and_assumed(folder):
    book = openpyxl.load_workbook(folder / "results.xlsx")
    assert book.sheetnames[:4] == ["summary", "tram", "canal", "hot_spots"]
    assert book.sheetnames[-5:] == ["sources", "parameters", "corrections", "findings", "columns"]
    summary = [row[:3] for row in book["summary"].values]
    assert ("tram", "basis", "Indicative: a synthetic method.") in summary
    assert ("tram", "assumed", "All data are synthetic.") in summary
    assert ("assumed parameter", "criteria.line_frequency", 1e-5) in summary
    assert (book["sources"]["B2"].value, book["sources"]["B2"].data_type) == ("=Einwohner <b>.csv", "s")
    assert "sources table" in book.sheetnames


def test_a_geopackage_that_cannot_be_written_gives_one_message(draft, tmp_path):
    with pytest.raises(RescreenError, match=r"results\.gpkg could not be written: .*unable to open.*disk full"):
        write_geopackage(tmp_path / "absent", draft)


def test_a_geopackage_that_lacks_layers_is_an_error_although_its_writer_ended_well(tmp_path):
    with pytest.raises(RescreenError, match="could not be written: lost"), start_writer(tmp_path / "a.gpkg", ""):
        raise OSError("lost")
