import io
import json
import re
import tomllib
from datetime import UTC, datetime, timedelta
from functools import partial
from importlib.resources import files

import pandas as pd
import pytest

from rescreen.config.workspace import Config
from tests.support.servers import ACCESS_DENIED, DATASETS, answer
from tests.support.stores import GRID

EXPORT = '\ufeffname;trains\r\n"Zürich\nHB";5\r\nBaden;7\r\n'.encode()
YEARS = {f"grid_{year}": {f"grid_{year}_ha_2056.csv": b"%d" % year} for year in (2023, 2025, 2010, 2024)}
ITEMS = "/api/stac/v1/collections/grid/items"


@pytest.mark.parametrize(
    "path",
    [f"{DATASETS}/trains{end}" for end in ("", "/exports/csv", "/records?limit=100")] + ["/explore/dataset/trains/"],
)
def test_opendatasoft_gives_the_whole_export(office, web, path):
    web.add_opendatasoft("trains", EXPORT, rows=2)
    office.configure(web.url + path)
    assert [office.fetch(), office.fetch()] == [({"trains.csv": EXPORT}, [])] * 2
    assert web.list_statuses(f"{DATASETS}/trains/exports/csv") == [200, 304]
    assert (office.snapshots[0].licence, web.requests[-1].query) == ("Open use", {})


def write_parquet():
    pd.DataFrame({"trains": [5, 7]}).to_parquet(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("form", "data"),
    [
        ("csv", EXPORT),
        ("parquet", write_parquet()),
        ("json", b'[{"trains": 5}, {"trains": 7}]'),
        ("geojson", b'{"features": [{"properties": {}}, {"properties": {}}]}'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_export_must_have_the_catalogues_rows(office, web, refuse, form, data):
    url = web.add_opendatasoft("trains", data, 3, form) + f"/exports/{form}"
    assert "has 2 rows, but the catalogue counts 3" in refuse(url)
    web.add_opendatasoft("trains", data[:20], 2, form)
    assert "broke off" in refuse(url)
    web.add_opendatasoft("trains", data, 2, form)
    assert office.fetch()[0] == {f"trains.{form}": data}


def test_an_export_that_breaks_off_with_status_200_is_tried_again(office, web, refuse):
    broken = EXPORT.replace(b"Baden;7", b"Streaming interrupted due to the following error")
    assert "Streaming interrupted" in refuse(web.add_opendatasoft("trains", broken, rows=2))
    web.add(f"{DATASETS}/trains/exports/csv", broken, EXPORT)
    assert office.fetch() == ({"trains.csv": EXPORT}, [])


def test_a_filtered_export_is_held_against_the_filtered_count(office, web):
    url = web.add_opendatasoft("trains", EXPORT, rows=900)
    web.add(f"{DATASETS}/trains/records", answer(200, {"total_count": 2}))
    assert office.configure(f"{url}?where=line=700&apikey=k").fetch()[0] == {"trains.csv": EXPORT}
    assert [(one.query.get("where"), one.query["apikey"]) for one in web.requests] == [
        (where, "k") for where in (None, "line=700", "line=700")
    ]


def test_opendatasofts_errors_are_passed_on(web, refuse):
    url = web.add(f"{DATASETS}/trains", answer(400, {"message": "Unknown field", "error_code": "ODSQLError"}))
    assert "400 Bad Request: Unknown field." in refuse(url)
    tomorrow = (datetime.now(UTC) + timedelta(hours=10)).isoformat()
    web.add(f"{DATASETS}/trains", answer(429, {"error": "Quota exceeded", "reset_time": tomorrow}))
    assert re.search(r"Quota exceeded\. It asks for a wait of (599|600) minutes", refuse(url))
    assert len(web.requests) == 2


@pytest.mark.parametrize("service", ["opendatasoft", "stac", "ckan"])
@pytest.mark.parametrize("reply", [b"[]", b"null", b'{"features": 1, "result": 2}', b"[" * 99_999, b"<html>"])
def test_a_stated_service_that_answers_otherwise(web, refuse, service, reply):
    message = refuse(web.add("/items", reply), f'service = "{service}"\nretries = 0')
    assert re.search("not what .* would send|not valid JSON|HTML page", message)


def test_stac_gives_the_newest_year_from_any_page(office, web):
    office.configure(web.add_stac("grid", YEARS, page_size=1))
    assert [office.fetch(), office.fetch()] == [({"grid_2025_ha_2056.csv": b"2025"}, [])] * 2
    assert office.snapshots[0].origin == f"{web.url}/grid/grid_2025/grid_2025_ha_2056.csv"
    assert [one.route for one in web.requests].count(ITEMS) == len(web.requests) - 1 == 8
    web.add_stac("grid", YEARS | {"grid_2026": {"grid_2026_ha_2056.csv": b"2026"}}, page_size=1)
    assert office.fetch()[0] == {"grid_2026_ha_2056.csv": b"2026"}


def test_an_unchanged_collections_file_is_not_asked_for_again(office, web):
    first = office.configure(url := web.add_stac("grid", YEARS)).fetch()
    assert office.fetch() == first
    assert [one.status for one in web.requests] == [200, 200, 200]
    assert list(office.configure(url, extra='asset = "*_2023_*"').fetch()[0].values()) == [b"2023"]


def test_choosing_among_a_catalogues_files(office, web, refuse):
    url = web.add_stac("grid", {"grid": {"a.parquet": b"1", "a.csv": b"2", "b_2056.gpkg": b"3"}})
    assert "several files: a.csv, a.parquet, b_2056.gpkg" in refuse(url)
    assert "No file of the catalogue fits '*.zip'" in refuse(url, 'asset = "*.zip"')
    assert list(office.configure(url, extra='asset = "a.*"').fetch()[0]) == ["a.csv"]


@pytest.mark.parametrize(
    ("route", "message"), [(b"2O25", "checksum is not the one"), (answer(403, ACCESS_DENIED), "AccessDenied")]
)
def test_a_wrong_or_missing_asset(web, refuse, route, message):
    url = web.add_stac("grid", YEARS)
    web.add("/grid/grid_2025/grid_2025_ha_2056.csv", route)
    assert message in refuse(url)


def test_paging_gives_all_or_nothing(web, refuse, monkeypatch):
    url = web.add_stac("grid", YEARS, page_size=1)
    monkeypatch.setattr("rescreen.sources.fetch.stac.MAX_PAGES", 3)
    assert "limit of 3" in refuse(url)
    web.add(ITEMS, web.routes[ITEMS], answer(500))
    assert "500" in refuse(url)
    web.add(ITEMS, answer(200, {"features": [], "links": [{"rel": "next", "href": "items"}]}))
    assert "loop" in refuse(url)


def test_a_catalogues_link_cannot_lead_to_a_local_file(web, refuse, tmp_path):
    (file := tmp_path / "private.csv").write_bytes(GRID)
    for page in (
        {"features": [{"id": "a", "assets": {"a.csv": {"href": file.as_uri()}}}]},
        {"features": [], "links": [{"rel": "next", "href": file.as_uri()}]},
    ):
        assert "local file" in refuse(web.add(ITEMS, json.dumps(page).encode()))
    assert "local file" in refuse(web.add_ckan("grid", [file.as_uri()]))
    assert "404" in refuse(web.add_ckan("grid", [str(file)]))  # a path on the server, then


def test_ckan_gives_the_newest_resource_with_its_rights(office, web, refuse):
    urls = [web.add(f"/grid_{year}.csv", b"%d" % year) for year in (2025, 2024)]
    url = web.add_ckan("grid", [*urls, web.add("/notes.pdf", b"%PDF")])
    assert "404 Not Found: Not found" in refuse(url.replace("id=grid", "id=gird"))
    assert office.configure(url).fetch() == ({"grid_2025.csv": b"2025"}, [])
    assert (office.snapshots[0].licence, office.snapshots[0].origin) == ("Open use", urls[0])


def test_two_resources_of_one_name_are_not_taken_for_one(office, web, refuse):
    urls = [web.add(f"/{edition}/stations.csv", edition.encode()) for edition in ("old", "new")]
    office.configure = partial(office.configure, role="stations")
    assert "several files: stations.csv, stations.csv" in refuse(web.add_ckan("stations", urls))
    assert office.configure(web.add_ckan("stations", urls[1:] * 2)).fetch()[0] == {"stations.csv": b"new"}


def test_a_ckan_resource_on_opendatasoft_is_counted(web, refuse):
    export = web.add_opendatasoft("trains", EXPORT, rows=3) + "/exports/csv"
    assert "the catalogue counts 3" in refuse(web.add_ckan("trains", [export]))


def test_the_swiss_templates_commented_settings_are_valid():
    text = (files("rescreen") / "examples" / "switzerland.toml").read_text("utf-8")
    config = Config.model_validate(tomllib.loads(re.sub(r"(?m)^# (?=\[|\w+ = )", "", text)))
    assert {"rail_traffic", "road_axes", "road_counts"} <= set(config.sources)


def test_the_swiss_template_with_its_hosts_on_loopback(office, web):
    text = (files("rescreen") / "examples" / "switzerland.toml").read_text("utf-8")
    text = re.sub(r"https://[\w.]+", web.url, text)
    sources = tomllib.loads(text)["sources"]
    assert all(source["location"].startswith(web.url) for source in sources.values())
    for name in ("zugzahlen", "passagierfrequenz", "linie-mit-polygon", "linie-mit-betriebspunkten"):
        web.add_opendatasoft(name, EXPORT, rows=2)
    for collection, item, names in [
        ("ch.bfs.statistik-bevoelkerung_haushalte", "statistik-bevoelkerung_haushalte_2025", "ha_2056.csv"),
        ("ch.bfs.betriebszaehlungen", "betriebszaehlungen_2024", "ha_2056.csv"),
    ]:
        web.add_stac(collection, {item: {f"{item}_{names}": GRID, f"{item}_ha_2056.parquet": b"PAR1"}})
    for collection, suffix in [
        ("ch.astra.nationalstrassenachsen", "gdb.zip"),
        ("ch.are.belastung-personenverkehr-strasse", "gpkg"),
        ("ch.astra.unfaelle-personenschaeden_alle", "csv.zip"),
    ]:
        item = collection.split(".")[-1]
        web.add_stac(collection, {item: {f"{item}_2056.{suffix}": GRID, f"{item}_2056.xtf.zip": b"other"}})
    (office.root / "rescreen.toml").write_text(text, "utf-8")
    _, findings = office.fetch()
    assert findings == []
    assert [one.role for one in office.snapshots] == sorted(sources)
    assert all(
        "xtf" not in one.name and "parquet" not in one.name and one.licence and one.credit for one in office.snapshots
    )
