import shutil
import zipfile

import geopandas as gpd
import pandas as pd
import pytest

from rescreen.cli.main import main
from tests.support.workspaces import replace_text

ESTATE = "2646550,1222380"


@pytest.fixture(scope="session")
def bundle(demo_workspace, tmp_path_factory):
    path = tmp_path_factory.mktemp("auditor") / "bundle.zip"
    assert main(["-C", str(demo_workspace), "bundle", "2", "--output", str(path)]) == 0
    return path


def repack(bundle, target, change):
    with zipfile.ZipFile(bundle) as old, zipfile.ZipFile(target, "w") as new:
        for name, data in change({name: old.read(name) for name in old.namelist()}).items():
            new.writestr(name, data)
    return target


def damage(file):
    file.chmod(0o644)
    file.write_bytes(file.read_bytes() + b" ")


@pytest.mark.parametrize("mode", ["rail", "road", "pipeline"])
def test_deciding_scenarios_add_up_to_the_exceedance(cli, demo_workspace, mode):
    worst = pd.read_csv(demo_workspace / f"releases/0002/{mode}.csv").nlargest(1, "exceedance").iloc[0]
    explained = cli("-C", demo_workspace, "explain", worst["element_id"], "--json").json
    point = explained["deciding_point"]
    assert explained["colour"] == worst["colour"]
    deaths = 10 ** (point["extent"] / 0.3) if mode == "road" else point["extent"]  # the demo's well sets an index
    assert point["frequency"] / (1e-5 * (10 / deaths) ** 2) == pytest.approx(worst["exceedance"])
    assert sum(one["frequency"] for one in explained["scenarios"]) == pytest.approx(point["frequency"], rel=1e-9)
    text = cli("-C", demo_workspace, "explain", worst["element_id"]).out
    assert f"is {worst['colour']} in release 2" in text
    assert ("The colour speaks for people only" in text) == (mode == "pipeline")


def test_explanation_leads_to_the_rows_of_the_files(cli, demo_workspace):
    explained = cli("-C", demo_workspace, "explain", ESTATE, "--json").json
    rows = {source["role"]: source["rows"] for source in explained["sources"]}
    goods = pd.read_csv(demo_workspace / "data/2026/dangerous-goods.csv")
    assert rows["rail_goods"] == (goods.index[goods["to_point"] == "OBE"] + 2).tolist()
    cells = pd.read_csv(demo_workspace / "data/2026/residents.csv")
    distance = ((cells["east"] - explained["east"]) ** 2 + (cells["north"] - explained["north"]) ** 2) ** 0.5
    assert set(cells.index[distance < 2500] + 2) <= set(rows["residents"]) <= set(cells.index[distance < 2571] + 2)
    assert [(one["release"], one["colour"]) for one in explained["history"]] == [(1, "green"), (2, "yellow")]
    assert set(explained["history"][1]["causes"]) == {"rail_goods", "residents"}
    assert explained["parameters"]["criteria.line_frequency"]["mark"] == "assumed"


def test_unknown_element_says_why(cli, demo_workspace):
    assert "Why: outside the residents' coverage" in cli("-C", demo_workspace, "explain", "road:2650750,1221200").out


def test_each_snapshot_names_its_releases(cli, demo_workspace):
    def list_releases(role):
        return [
            one["releases"]
            for one in cli("-C", demo_workspace, "explain", "--source", role, "--json").json["snapshots"]
        ]

    assert list_releases("residents") == [[1], [2]]
    assert list_releases("stations") == [[1, 2]]


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["explain", "West_9999"], "Did you mean 'West_"),
        (["explain", "2500000,1100000"], "The nearest is"),
        (["explain", "--source", "resident"], "'residents'"),
        (["explain"], "Give either"),
        (["diff", "1", "7"], "2 (published)"),
    ],
)
def test_unknown_names_get_the_nearest(cli, demo_workspace, arguments, hint):
    run = cli("-C", demo_workspace, *arguments)
    assert run.status == 2
    assert hint in run.err


def test_reproduction_needs_neither_sources_nor_cache_and_notices_an_edit(cli, workspace):
    shutil.rmtree(workspace / "data")
    shutil.rmtree(workspace / ".rescreen/cache")
    file = workspace / "releases/0001/rail.csv"
    file.chmod(0o644)
    replace_text(file, "yellow", "green")
    damage(workspace / "releases/0001/report.html")
    run = cli("-C", workspace, "reproduce", 1, "--json")
    assert (run.status, run.json["ok"]) == (1, False)
    assert {name: state for name, state in run.json["files"].items() if state != "identical"} == {
        "rail.csv": "differs",
        "report.html": "damaged",
        "release.json": "same values",
    }
    assert run.json["columns"] == {"rail.csv": ["colour", "colour_at_most", "colour_people"]}


def test_reproduction_names_the_columns_that_differ(cli, workspace):
    folder = workspace / "releases/0001"
    for name in ("road.parquet", "road_curves.parquet"):
        (folder / name).chmod(0o644)
    roads = gpd.read_parquet(folder / "road.parquet")
    roads.assign(estimated="none").drop(columns="place").to_parquet(folder / "road.parquet")
    (folder / "road_curves.parquet").write_text("no table")
    lines = cli("-C", workspace, "reproduce", 1).out.splitlines()
    assert [line for line in lines if "differs" in line] == [
        "  differs          road.parquet, in place, estimated",
        "  differs          road_curves.parquet",
    ]


@pytest.mark.parametrize(
    ("file", "arguments"),
    [
        ("comparison.json", ["diff", 1, 2]),
        ("rail.parquet", ["diff", 2, 1]),
        ("rail_curves.parquet", ["explain", ESTATE]),
        ("release.json", ["reproduce", 2]),
        ("datapackage.json", ["bundle", 2]),
    ],
)
def test_no_answer_rests_on_a_damaged_file(cli, workspace, file, arguments):
    damage(workspace / "releases/0002" / file)
    run = cli("-C", workspace, *arguments)
    assert run.status == 1
    assert f"{file} is missing or damaged" in run.err


def test_history_says_which_release_it_lacks(cli, workspace):
    damage(workspace / "releases/0001/rail.parquet")
    explained = cli("-C", workspace, "explain", ESTATE, "--json").json
    assert [one["release"] for one in explained["history"]] == [2]
    assert "0001" in explained["notes"][-1]


def test_copy_inside_a_workspace_is_not_taken_for_the_original(cli, workspace):
    damage(shutil.copytree(workspace / "releases/0002", workspace / "backup/0002") / "rail.parquet")
    assert "backup" in cli("-C", workspace, "explain", ESTATE, "--release", "backup/0002").err


def test_bundle_is_enough_to_reproduce_and_explain(cli, bundle):
    result = cli("-C", bundle.parent, "reproduce", bundle.name, "--json").json
    assert result["ok"]
    assert result["files"]["pipeline_curves.parquet"] == "identical"
    assert cli("-C", bundle.parent, "explain", ESTATE, "--release", bundle, "--json").json["scenarios"]


def test_release_folder_alone_still_names_its_rows(cli, demo_workspace, tmp_path):
    folder = shutil.copytree(demo_workspace / "releases/0002", tmp_path / "copy")
    explained = cli("-C", tmp_path, "explain", ESTATE, "--release", folder, "--json").json
    assert "rail_goods" in {source["role"] for source in explained["sources"]}
    assert "bundle" in explained["notes"][0]
    whole = cli("-C", demo_workspace, "explain", ESTATE, "--json").json["history"]
    for name in ("release", "colour", "exceedance", "expected_deaths"):
        assert [one[name] for one in explained["history"]] == pytest.approx([one[name] for one in whole])


def test_answer_from_a_withdrawn_release_says_so(cli, workspace):
    cli("-C", workspace, "withdraw", 2, "--by", "Risk office", "--reason", "A trial")
    assert "Release 2 is withdrawn" in cli("-C", workspace, "diff", 1, 2).err


DAMAGE = {
    "leaves its folder": lambda files: files | {"../outside.txt": b""},
    "rail.csv": lambda files: files | {"release/rail.csv": b"element_id\n"},
    "snapshot of": lambda files: {name: data + b"\n" * name.startswith("snapshots") for name, data in files.items()},
    "datapackage.json": lambda files: {"other.txt": b""},
}


@pytest.mark.parametrize("cause", DAMAGE)
def test_damaged_bundle_is_refused(cli, bundle, tmp_path, cause):
    run = cli("reproduce", repack(bundle, tmp_path / "damaged.zip", DAMAGE[cause]), "--json")
    assert (run.status, run.json["ok"]) == (1, False)
    assert cause in run.err


def test_cut_off_bundle_is_refused(cli, bundle, tmp_path):
    (tmp_path / "cut.zip").write_bytes(bundle.read_bytes()[:5000])
    assert "damaged" in cli("reproduce", tmp_path / "cut.zip").err
