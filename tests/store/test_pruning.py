import shutil

import pytest

from rescreen.config.workspace import open_workspace
from rescreen.store.pruning import plan_pruning
from tests.support.stores import GRID, let_days_pass, overwrite

pytestmark = pytest.mark.long
WHO = ("--by", "Risk office", "--reason", "Checked")
ALL = ("--keep", 1, "--keep-days", 0)


def make_history(office, held=(), count=6):
    for number in range(1, count + 1):
        office.update(GRID + b"\n" * number, ["An element turned red."] * (number in held))


def list_files(office):
    return {path.relative_to(office.root): path.read_bytes() for path in office.root.rglob("*") if path.is_file()}


def test_policy_keeps_the_newest_and_the_young(office, cli, monkeypatch):
    make_history(office)
    assert cli("-C", office.root, "prune", "--json").json["pruned"] == []
    let_days_pass(monkeypatch, 366)
    before, dry = list_files(office), cli("-C", office.root, "prune", "--dry-run", "--json").json
    assert list_files(office) == before
    assert cli("-C", office.root, "prune", "--json").json == dry | {"dry_run": False}
    gone = before.keys() - list_files(office).keys()
    assert (dry["pruned"], len(gone), dry["bytes"]) == ([2, 3], 6, sum(len(before[path]) for path in gone))


@pytest.mark.parametrize("place", ["office", "on_s3"])
def test_what_is_needed_is_spared_and_the_ledger_stays_whole(request, cli, place):
    office = request.getfixturevalue(place)
    make_history(office, held=(2, 4, 7), count=7)
    (config := office.root / "rescreen.toml").write_text("baseline = 3\n" + config.read_text("utf-8"), "utf-8")
    cli("-C", office.root, "approve", 2, *WHO)
    entries = office.open().ledger.list_entries()
    for number, why in {2: "drift", 3: "baseline", 6: "in force", 7: "waits"}.items():
        refusal = cli("-C", office.root, "prune", 1, number)
        assert (refusal.status, why in refusal.err) == (2, True)
    assert cli("-C", office.root, "prune", *ALL, "--json").json["pruned"] == [1, 4, 5]
    store = office.open()
    assert store.releases.folders.list_numbers() == {2, 3, 6, 7}
    assert [one.hash for one in store.ledger.list_entries()[:-3]] == [one.hash for one in entries]
    listed = cli("-C", office.root, "releases", "--json").json
    assert [(one["release"], one["state"]) for one in listed if one["pruned"]] == [
        (1, "published"),
        (4, "held"),
        (5, "published"),
    ]
    assert [cli("-C", office.root, *words).status for words in (["verify"], ["status"], ["approve", 4, *WHO])] == [
        0,
        3,
        1,
    ]
    assert (store.bucket or store.snapshots).has(
        ("snapshots/" if store.bucket else "") + store.releases.find(1).key
    ) is False


def test_snapshot_that_a_kept_release_or_a_fallback_needs_stays(office, cli):
    make_history(office, count=3)
    office.update(GRID + b"\n" * 2)  # the source is back at release 2's file
    plan = plan_pruning(open_workspace(office.root), office.open(), 1, 0, ())
    assert plan.paths == ["releases/0002"]


def test_deleted_folder_passes_verify_once_it_is_pruned(office, cli):
    make_history(office, count=2)
    cli("-C", office.root, "withdraw", 2, *WHO)
    shutil.rmtree(office.root / "releases/0002")
    statuses = [cli("-C", office.root, *words).status for words in (["verify"], ["prune", 2], ["verify"], ["status"])]
    assert statuses == [1, 0, 0, 0]
    assert office.update(GRID).number == 3


def test_pruned_release_that_comes_into_force_is_a_problem(office, cli):
    make_history(office, count=3)
    cli("-C", office.root, "prune", *ALL)
    cli("-C", office.root, "withdraw", 3, *WHO)
    status = cli("-C", office.root, "status")
    assert (status.status, "Release 2 is in force, but was pruned" in status.out) == (1, True)


def test_release_comes_back_from_its_bundle(workspace, cli, tmp_path):
    def call(*words):
        return cli("-C", workspace, *words)

    call("withdraw", 2, *WHO)
    before = {file.name: file.read_bytes() for file in (workspace / "releases/0002").glob("*.*")}
    assert call("prune", 2, "--bundles", ".rescreen/scratch").status == 2
    bundle = call("prune", 2, "--bundles", tmp_path / "archive", "--json").json["bundles"]["2"]
    assert "was pruned" in call("diff", 1, 2).err
    assert (call("restore", bundle).status, call("verify").status) == (0, 0)
    assert {file.name: file.read_bytes() for file in (workspace / "releases/0002").glob("*.*")} == before
    assert call("releases", "--json").json[1]["state"] == "withdrawn"
    overwrite(workspace / "releases/0002/rail.csv", b"")
    assert call("prune", 2, "--bundles", tmp_path / "other").status == 1  # nothing goes that could not be bundled
    assert (call("restore", bundle).status, call("verify").status) == (0, 0)


def test_bundle_of_another_workspace_is_refused(demo_workspace, office, cli, tmp_path):
    office.update(GRID)
    cli("-C", demo_workspace, "bundle", 1, "-o", tmp_path / "other.zip")
    assert "is not release 1" in cli("-C", office.root, "restore", tmp_path / "other.zip").err
    assert cli("-C", office.root, "verify").status == 0
