import json
import zipfile

import geopandas as gpd
import pandas as pd
import pytest

import rescreen
from rescreen.config.workspace import open_workspace
from rescreen.digest import digest_program
from rescreen.disk import digest_file
from rescreen.store import open_store
from rescreen.store.tables import RunEntry
from tests.support.workspaces import add_config, edit_table, replace_text, scale_column


def hash_releases(folder):
    return {file: digest_file(file) for file in (folder / "releases").rglob("*") if file.is_file()}


def test_demo_gives_two_releases_with_every_file_for_every_mode(demo_workspace):
    release = demo_workspace / "releases" / "0002"
    for name in ["results.gpkg", "results.xlsx", "report.html", "datapackage.json", "comparison.html"]:
        assert (release / name).stat().st_size
    for mode in ["rail", "road", "pipeline"]:
        table, text = gpd.read_parquet(release / f"{mode}.parquet"), pd.read_csv(release / f"{mode}.csv")
        first, *others = (name for name in table if name != "geometry")
        has_mark = mode == "rail"  # for the dashes in its places
        assert list(text) == ([f"{first}_copy", *others, first] if has_mark else [first, *others])
        assert {"element_id", "east", "north", "length_m", "exceedance", "colour", "expected_deaths"} <= set(text)
        assert table["element_id"].is_unique
        assert (table["exceedance"].isna() == (table["colour"] == "unknown")).all()
    changed = json.loads((release / "comparison.json").read_bytes())["modes"]["rail"]["changed_colour"]
    assert {max(one["causes"], key=one["causes"].get) for one in changed} == {"residents"}


def test_demo_writes_over_nothing(cli, tmp_path):
    (tmp_path / "mine.txt").touch()
    assert cli("demo", tmp_path).status == 2
    assert [file.name for file in tmp_path.iterdir()] == ["mine.txt"]


def test_init_writes_a_valid_configuration_once(cli, tmp_path):
    for template in ["files", "switzerland"]:
        assert cli("init", tmp_path / template, "--template", template).status == 0
        assert "rail_traffic" in open_workspace(tmp_path / template).config.sources
        assert cli("init", tmp_path / template).status == 2


def test_same_content_in_another_order_and_a_zip_is_unchanged(cli, railway):
    first = cli("-C", railway, "update", "--json").json
    assert (first["status"], first["release"], first["path"]) == ("unchanged", 1, str(railway / "releases/0001"))
    for name in ["trains", "residents", "stations"]:
        edit_table(railway / f"{name}.csv", lambda table: table.sample(frac=1, random_state=1))
    with zipfile.ZipFile(railway / "residents.zip", "w") as archive:
        archive.write(railway / "residents.csv", "other name.csv")
    replace_text(railway / "rescreen.toml", "residents.csv", "residents.zip")
    assert cli("-C", railway, "update", "--json").json["status"] == "unchanged"


def test_changed_parameter_gives_a_new_release_and_reuses_the_reading(cli, railway):
    before = hash_releases(railway)
    add_config(railway, '[parameters.rail]\ndangerous_share = { value = 0.1, source = "A survey" }')
    run = cli("-C", railway, "update", "--json")
    assert (run.json["status"], run.json["release"]) == ("published", 2)
    change = run.json["change"]
    assert change["causes"] == {"parameters": pytest.approx(change["deaths_before"] * 0.25)}
    steps = {line.split()[0]: line.endswith("reused") for line in run.err.splitlines()}
    assert (steps["read"], steps["screen"]) == (True, False)
    assert before.items() <= hash_releases(railway).items()


def test_changed_program_gives_a_new_release_and_reuses_nothing(cli, railway, monkeypatch, request):
    monkeypatch.setattr(rescreen, "__version__", "99.0")
    digest_program.cache_clear()
    request.addfinalizer(digest_program.cache_clear)
    run = cli("-C", railway, "update", "--json")
    assert (run.json["status"], run.json["change"]["total_change"]) == ("published", 0)
    assert "reused" not in run.err


def test_earlier_inputs_come_back_as_a_new_release(cli, railway):
    original = (railway / "residents.csv").read_bytes()
    scale_column(railway / "residents.csv", "persons", 1.05)
    assert cli("-C", railway, "update", "--json").json["release"] == 2
    (railway / "residents.csv").write_bytes(original)
    assert cli("-C", railway, "update", "--json").json["release"] == 3
    tables = [(railway / "releases" / name / "rail.parquet").read_bytes() for name in ["0001", "0003"]]
    assert tables[0] == tables[1]
    assert cli("-C", railway, "diff", 1, 3, "--json").json["causes"] == {}


def test_correction_is_applied_marked_explained_and_expires(cli, railway):
    (railway / "corrections.toml").write_text(
        '[[correction]]\nrole = "rail_traffic"\nauthor = "Risk office"\nreason = "Typing error"\n'
        'where = { from_point = "MUS", kind = "passenger" }\ncolumn = "trains"\nexpected = 70000\nvalue = 73000\n'
    )
    assert list(cli("-C", railway, "update", "--json").json["change"]["causes"]) == ["rail_traffic"]
    explained = cli("-C", railway, "explain", "2647000,1222400", "--json").json
    trains = next(one for one in explained["attributes"] if one["name"] == "passenger_trains_per_day")
    assert (trains["value"], trains["mark"]) == (200, "corrected")
    assert [one["reason"] for one in explained["corrections"]] == ["Typing error"]
    assert cli("-C", railway, "explain", "2642000,1222300", "--json").json["corrections"] == []
    assert "Typing error" in (railway / "releases/0002/report.html").read_text(encoding="utf-8")

    replace_text(railway / "trains.csv", "70000", "71000")
    findings = cli("-C", railway, "update", "--json").json["findings"]
    assert "correction_expired" in {finding["check"] for finding in findings}
    sheets = [
        pd.read_excel(railway / f"releases/000{n}/results.xlsx", "corrections", engine="calamine") for n in (2, 3)
    ]
    assert [sheet["applied"].tolist() for sheet in sheets] == [[True], [False]]
    assert set(pd.read_csv(railway / "releases/0003/rail.csv")["passenger_trains_per_day"].round()) == {195}


FAULTS = {
    "missing file": (2, "trains.csv", lambda folder: (folder / "trains.csv").unlink()),
    "unknown key": (2, "'cell_size_m'", lambda folder: add_config(folder, "cell_size = 100")),
    "unknown role": (2, "'residents'", lambda folder: add_config(folder, '[sources.resident]\nlocation = "a"')),
    "unknown parameter": (
        2,
        "'rail.dangerous_share'",
        lambda folder: add_config(folder, "[parameters.rail]\ndangerous = 1"),
    ),
    "renamed column": (4, "'persoons'", lambda folder: replace_text(folder / "residents.csv", "persons", "persoons")),
    "no rows": (4, "no rows", lambda folder: edit_table(folder / "residents.csv", lambda table: table[:0])),
    "negative trains": (
        4,
        "trains.csv, rows 3, 5, column 'trains'",
        lambda folder: replace_text(folder / "trains.csv", ",16000,", ",-16000,"),
    ),
    "empty area": (
        2,
        "holds no element",
        lambda folder: replace_text(
            folder / "rescreen.toml",
            "[sources.rail_traffic]",
            "area = [2500000, 1100000, 2501000, 1101000]\n[sources.rail_traffic]",
        ),
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_bad_input_gets_its_status_and_leaves_the_release(cli, railway, fault):
    status, cause, spoil = FAULTS[fault]
    before = hash_releases(railway)
    spoil(railway)
    run = cli("-C", railway, "update", "--json")
    assert run.status == status
    assert run.err.count(cause) == 1
    assert hash_releases(railway) == before
    if status == 4:
        assert run.json["status"] == "blocked"
        entry = open_store(open_workspace(railway)).ledger.find_last(RunEntry)
        assert entry.status == "blocked"
        assert [one.message for one in entry.list_findings()] == [one["message"] for one in run.json["findings"]]


def test_a_release_without_its_largest_files_is_whole(cli, railway):
    config = railway / "rescreen.toml"
    config.write_text('leave_out = ["results.gpkg", "rail.csv"]\n' + config.read_text())
    scale_column(railway / "residents.csv", "persons", 1.05)
    assert cli("-C", railway, "update", "--json").json["release"] == 2
    first, second = ({file.name for file in (railway / "releases" / name).iterdir()} for name in ("0001", "0002"))
    assert first - second == {"results.gpkg", "rail.csv"}
    assert "results.gpkg" not in (railway / "releases/0002/lineage.jsonl").read_text(encoding="utf-8")
    assert "results.gpkg" not in (railway / "releases/0002/report.html").read_text(encoding="utf-8")
    assert [cli("-C", railway, command).status for command in ("verify", "reproduce")] == [0, 0]
    replace_text(config, "rail.csv", "rail.parquet")
    refused = cli("-C", railway, "update")
    assert (refused.status, "leave_out" in refused.err, "road.csv" in refused.err) == (2, True, True)
