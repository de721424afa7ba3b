import errno
import hashlib
import shutil
from pathlib import Path

import pytest

from rescreen.errors import RescreenError, UsageError
from tests.support.stores import GRID, overwrite

WHO = ("--by", "Risk office", "--reason", "[b]Checked[/b]; it's right")
SHA = hashlib.sha256(GRID).hexdigest()


def make_history(office, *held):
    for index, is_held in enumerate(held):
        office.update(GRID + b"\n" * index, ["An element turned red."] * is_held)


def find_latest(office):
    return getattr(office.open().releases.find_latest(), "number", None)


def test_a_release_is_numbered_hashed_and_read_only(on_either):
    release = on_either.update(GRID)
    folder = on_either.open().releases.locate(release)
    assert (release.number, release.state, folder) == (1, "published", on_either.root / "releases" / "0001")
    assert release.files["tables/rail.csv"] == SHA
    for file in (folder / "tables" / "rail.csv", on_either.root / ".rescreen" / "snapshots" / SHA):
        assert (file.read_bytes(), file.stat().st_mode & 0o222) == (GRID, 0)
    assert release.snapshots == {"residents": [SHA]}


def test_approve_reject_and_withdraw(on_either, cli):
    make_history(on_either, False, True, True)
    assert find_latest(on_either) == 1
    steps = [("reject", 3, "rejected", 1), ("approve", 2, "approved", 2), ("withdraw", 2, "withdrawn", 1)]
    for command, number, state, latest in [*steps, ("withdraw", 1, "withdrawn", None)]:
        outcome = cli("-C", on_either.root, command, number, *WHO, "--json")
        assert outcome.json == {"release": number, "state": state, "latest": latest}
    listed = cli("-C", on_either.root, "releases", "--json").json
    assert [(one["state"], one["by"], one["reason"]) for one in listed[1]["decisions"]] == [
        (state, WHO[1], WHO[3]) for state in ("approved", "withdrawn")
    ]
    assert f"Rejected by Risk office: {WHO[3]}" in cli("-C", on_either.root, "releases").out
    assert on_either.update().state == "rejected"
    assert cli("-C", on_either.root, "verify").status == 0


def test_approving_an_older_release_leaves_the_newer_one_the_latest(office, cli):
    make_history(office, False, True, False)
    assert cli("-C", office.root, "status").status == 0
    assert "The latest is release 3, which is newer" in cli("-C", office.root, "approve", 2, *WHO).out
    assert find_latest(office) == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("approve", 1, *WHO), "is published, so it cannot be approved"),
        (("reject", "latest", *WHO), "can only be withdrawn"),
        (("withdraw", 2, *WHO), "Reject it instead"),
        (("approve", 9, *WHO), "The nearest: 2 (held), 1 (published)"),
        (("approve", 2, "--by", " ", "--reason", "Fine"), "needs a name and a reason"),
    ],
)
def test_a_wrong_decision_is_refused(office, cli, arguments, message):
    make_history(office, False, True)
    outcome = cli("-C", office.root, *arguments)
    assert (outcome.status, message in outcome.err, find_latest(office)) == (2, True, 1)


def test_a_damaged_release_cannot_be_approved(office, cli):
    make_history(office, False, True)
    overwrite(office.root / "releases/0002/release.json", b"{}")
    assert "release.json was changed" in cli("-C", office.root, "approve", 2, *WHO).err
    assert find_latest(office) == 1


def test_finding_a_release(office):
    with pytest.raises(UsageError, match="no release yet"):
        office.open().releases.find("latest")
    make_history(office, False, False, True)
    releases = office.open().releases
    assert [releases.find(name).number for name in ("3", "0003", 3, "releases/0003/", "latest")] == [3] * 4 + [2]
    with pytest.raises(UsageError, match=r"no release 'lastest'. The nearest: 3 \(held\), 2"):
        releases.find("lastest")


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        (lambda root: overwrite(root / "releases/0001/tables/rail.csv", b"x"), "0001/tables/rail.csv was changed"),
        (lambda root: (root / "releases/0001/release.json").unlink(), "0001/release.json is missing"),
        (lambda root: (root / "releases/0001/more.csv").touch(), "0001/more.csv was added"),
        (lambda root: shutil.rmtree(root / "releases/0001"), "releases/0001 is missing"),
        (lambda root: (root / "releases/0002").mkdir(), "releases/0002 is not in the ledger"),
        (lambda root: overwrite(root / ".rescreen/snapshots" / SHA, b"x"), "grid.csv (residents) was changed"),
        (lambda root: (root / ".rescreen/snapshots" / SHA).unlink(), f"is missing: .rescreen/snapshots/{SHA}"),
    ],
)
def test_verify_names_what_is_damaged(office, cli, damage, problem):
    office.update(GRID)
    damage(office.root)
    outcome = cli("-C", office.root, "verify", "--json")
    assert (outcome.status, outcome.json["ok"]) == (1, False)
    assert [problem in found for found in outcome.json["problems"]] == [True]


def test_a_result_held_open_by_a_spreadsheet_disturbs_nothing(office, cli):
    folder = office.root / office.update(GRID).folder
    for name in ("~$results.xlsx", ".~lock.rail.csv#"):
        (folder / name).write_text("Risk office")
    with (folder / "tables" / "rail.csv").open("rb") as held:
        assert office.update(GRID + b"\n").number == 2
        assert held.read() == GRID
    assert cli("-C", office.root, "verify").status == 0


def test_a_damaged_snapshot_is_noticed_when_used_and_mended_by_a_refetch(office, web, cli):
    office.configure(web.add("/grid.csv", GRID)).fetch()
    overwrite(office.root / ".rescreen/snapshots" / SHA, GRID.replace(b"12\n", b"13\n"))
    with pytest.raises(RescreenError, match=r"snapshot of grid.csv .* is missing or damaged"):
        office.open().snapshots.locate(office.snapshots[0])
    assert office.fetch() == ({"grid.csv": GRID}, [])
    assert cli("-C", office.root, "verify").status == 0


def test_releases_are_never_written_over_when_the_ledger_is_gone(office):
    office.update(GRID)
    shutil.rmtree(office.root / ".rescreen")
    assert office.update(GRID + b"\n").number == 2
    assert (office.root / "releases/0001/tables/rail.csv").read_bytes() == GRID


def test_releases_may_be_on_another_disk(office, monkeypatch, cli):
    replace = Path.replace

    def refuse_other_disk(source, target):
        if ("releases" in source.parts) != ("releases" in target.parts):
            raise OSError(errno.EXDEV, "Invalid cross-device link")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse_other_disk)
    office.update(GRID)
    assert [path.name for path in (office.root / "releases").iterdir()] == ["0001"]
    assert cli("-C", office.root, "verify").status == 0
