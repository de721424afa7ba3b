"""Updates from servers on loopback."""

import json
import re
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
import requests
import shapely

from rescreen.examples.valley import YEARS, write_year
from tests.support.servers import answer
from tests.support.stores import let_days_pass
from tests.support.workspaces import add_config, replace_text, scale_column

SECRET = "made-up-s3cr3t"
PAGE = {"total_count": 900, "results": [{"east": 2645050, "north": 1222050, "persons": 3}]}


def put_on_the_web(folder, web, query=""):
    url = web.add("/residents.csv", (folder / "residents.csv").read_bytes())
    replace_text(folder / "rescreen.toml", '"residents.csv"', f'"{url}{query}"\nretries = 0')


def test_source_that_goes_down_stands_in_until_it_is_too_old(cli, railway, web, monkeypatch):
    put_on_the_web(railway, web)
    assert cli("-C", railway, "update").status == 0
    web.add("/residents.csv", answer(503))
    assert cli("-C", railway, "update", "--offline").status == 0
    assert web.list_statuses("/residents.csv") == [200]

    scale_column(railway / "trains.csv", "trains", 1.1)
    assert cli("-C", railway, "update", "--json").json["release"] == 2
    for name in ["release.json", "report.html"]:
        assert "is used instead" in (railway / "releases/0002" / name).read_text(encoding="utf-8")

    let_days_pass(monkeypatch, 91)
    for options in ([], ["--offline"]):
        run = cli("-C", railway, "update", *options)
        assert (run.status, "is too old" in run.err) == (4, True)
    assert cli("-C", railway, "status").status == 4


@pytest.mark.parametrize(
    ("reply", "words"),
    [(answer(404), "404"), (answer(200, b"<html>Log in</html>"), "HTML page"), (answer(200, PAGE), "first page")],
)
def test_reply_that_is_not_the_data_blocks_the_run(cli, railway, web, reply, words):
    put_on_the_web(railway, web)
    web.add("/residents.csv", reply)
    run = cli("-C", railway, "update")
    assert (run.status, words in run.err) == (4, True)


def test_secret_in_a_url_goes_to_its_server_only(cli, railway, web, listener, prefect_api, monkeypatch):
    monkeypatch.setenv("KEY", SECRET)
    scale_column(railway / "residents.csv", "persons", 1.05)
    put_on_the_web(railway, web, "?code=${KEY}")
    add_config(railway, f'[notify]\nwebhook = "{listener.url}"\n[lineage]\nurl = "{listener.url}"')
    runs = [cli("-C", railway, "update", "--json")]
    web.add("/residents.csv", answer(401, {"message": f"{SECRET} has expired"}))
    let_days_pass(monkeypatch, 91)
    runs.append(cli("-C", railway, "update"))
    assert [run.status for run in runs] == [0, 4]
    assert [request.query for request in web.requests] == [{"code": SECRET}] * 2

    assert "has expired" in runs[1].err
    assert SECRET not in repr(runs) + json.dumps([post.json for post in listener.posts])
    settings = requests.get(f"{prefect_api}/admin/settings", timeout=60).json()
    files = [*railway.rglob("*"), *Path(settings["home"]).rglob("*")]
    assert {"prefect.db", "ledger.sqlite", "lineage.jsonl"} <= {file.name for file in files}
    assert [file for file in files if file.is_file() and SECRET.encode() in file.read_bytes()] == []


def test_swiss_template_with_its_hosts_on_loopback(cli, prefect_api, web, tmp_path):
    def export(table):
        return table.to_csv(index=False, sep=";").encode()

    write_year(tmp_path / "valley", YEARS[0])
    tables = {file.stem: pd.read_csv(file) for file in (tmp_path / "valley").rglob("*.csv")}
    tables["points"] = tables["stations"][["code", "name", "east", "north"]]
    tables["track"]["line"] = 100
    names = {"zugzahlen": "trains", "linie-mit-polygon": "track", "linie-mit-betriebspunkten": "points"}
    for dataset, name in (names | {"passagierfrequenz": "stations"}).items():
        web.add_opendatasoft(dataset, export(tables[name]), len(tables[name]))
    grid = tables["residents"]
    corners = pd.DataFrame({"E_KOORD": grid["east"] - 50, "N_KOORD": grid["north"] - 50})
    for collection, total in [("statistik-bevoelkerung_haushalte", "BBTOT"), ("betriebszaehlungen", "B08VZAT")]:
        data = export(corners.assign(**{total: grid["persons"]}))
        web.add_stac(f"ch.bfs.{collection}", {f"{collection}_2025": {f"{collection}_2025_ha_2056.csv": data}})

    road = tables["road-traffic"].assign(geometry=lambda table: shapely.from_wkt(table["geometry"]))
    model = gpd.GeoDataFrame({"DTV_FZG": road["aadt"], "DTV_LW": 900}, geometry=road["geometry"], crs=2056)
    model.to_file(tmp_path / "model.gpkg", layer="Personen_Gueterverkehr_Strasse")
    spot = road["geometry"][0].centroid
    for collection, suffix, data in [
        ("astra.nationalstrassenachsen", "gdb.zip", export(road[["line_id", "geometry"]][:1])),
        ("are.belastung-personenverkehr-strasse", "gpkg", (tmp_path / "model.gpkg").read_bytes()),
        ("astra.unfaelle-personenschaeden_alle", "csv.zip", f"RoadType;E;N\nrt430;{spot.x};{spot.y}\n".encode()),
    ]:
        web.add_stac(f"ch.{collection}", {"item": {f"item_2056.{suffix}": data}})

    folder = tmp_path / "swiss"
    assert cli("init", folder, "--template", "switzerland").status == 0
    config = folder / "rescreen.toml"
    config.write_text(re.sub(r"https://[\w.]+", web.url, config.read_text("utf-8")), "utf-8")
    run = cli("-C", folder, "update", "--json").json
    assert run["status"] == "published", run
    assert [run["modes"][mode]["km_by_colour"]["unknown"] for mode in ("rail", "road")] == [0, 0.905]  # past the grid
    assert cli("-C", folder, "update", "--json").json["status"] == "unchanged"
    assert {request.status for request in web.requests if "/exports/" in request.route} == {200, 304}
