from pathlib import Path

import pytest

from rescreen.config.approval import Approval
from rescreen.messages import LANGUAGES, translate
from rescreen.release.records.folder import Release
from tests.support.workspaces import add_config, edit_table, make_valley, replace_text, scale_column

WHO = ["--by", "Risk office", "--reason", "Checked with the supplier"]
TOO_STRICT = "[parameters.criteria]\nline_frequency = 1e-9"
GATES = {
    "source_change": (
        "total of persons in residents",
        lambda folder: scale_column(folder / "residents.csv", "persons", 1.3),
    ),
    "deaths_change": (
        "Expected deaths",
        lambda folder: add_config(folder, "[parameters.rail]\ndangerous_share = 0.03"),
    ),
    "unknown_grew": (
        "Unknown rail grew",
        lambda folder: edit_table(folder / "residents.csv", lambda table: table[table["east"] < 2648300]),
    ),
    "turned_red": ("turned red", lambda folder: add_config(folder, TOO_STRICT)),
}


@pytest.mark.parametrize("gate", GATES)
def test_each_gate_holds_a_release_on_its_own(cli, railway, gate):
    reason, change = GATES[gate]
    add_config(
        railway, "\n".join(["[approval]", *(f"{name} = false" for name in Approval.model_fields if name != gate)])
    )
    change(railway)
    run = cli("-C", railway, "update", "--json")
    assert (run.status, run.json["status"]) == (3, "held")
    assert [reason in text for text in run.json["held_for"]] == [True]
    [stored] = Release(Path(run.json["path"])).manifest.held_for
    assert len({translate(stored, language) for language in LANGUAGES}) == 3


def test_gate_can_be_switched_off(cli, railway):
    add_config(railway, f"{TOO_STRICT}\n[approval]\nturned_red = false")
    assert cli("-C", railway, "update", "--json").json["status"] == "published"


def test_gate_of_zero_holds_any_change(cli, railway):
    add_config(railway, "[approval]\nsource_change = 0")
    scale_column(railway / "residents.csv", "persons", 1.01)
    assert cli("-C", railway, "update", "--json").json["status"] == "held"


@pytest.mark.parametrize("share", ["true", "-0.1", "nan", '"25 %"'])
def test_gate_that_is_no_share_is_named(cli, tmp_path, share):
    add_config(tmp_path, f"[approval]\ndeaths_change = {share}")
    run = cli("-C", tmp_path, "status")
    assert (run.status, "approval.deaths_change: write a share" in run.err) == (2, True)


def test_withdrawing_every_release_is_no_way_round_the_gates(cli, railway):
    assert cli("-C", railway, "withdraw", 1, *WHO).status == 0
    add_config(railway, TOO_STRICT)
    run = cli("-C", railway, "update", "--json")
    [reason] = run.json["held_for"]
    assert (run.status, "No earlier release is in force" in reason) == (3, True)
    assert cli("-C", railway, "approve", 2, *WHO, "--json").json["latest"] == 2


def test_a_first_release_that_was_held_for_its_data_is_followed_by_a_mended_one_without_approval(
    cli, prefect_api, tmp_path
):
    scale_column(make_valley(tmp_path) / "trains.csv", "gross_tonnes", 0.001)
    assert cli("-C", tmp_path, "update").status == 3
    scale_column(tmp_path / "trains.csv", "gross_tonnes", 1000)
    assert cli("-C", tmp_path, "update", "--json").json["status"] == "published"


def test_drift_is_measured_from_the_first_release_and_then_from_the_approved_one(cli, railway):
    def fall():
        scale_column(railway / "trains.csv", "gross_tonnes", 0.8)
        return cli("-C", railway, "update", "--json").json["held_for"]

    assert fall() == []
    assert "step by step since release 1; if that is right, run 'rescreen approve 3'." in fall()[0]
    assert cli("-C", railway, "approve", 3, *WHO).status == 0
    assert fall() == []


def test_the_deliveries_of_a_blocked_run_are_not_what_the_next_is_compared_with(cli, railway):
    scale_column(railway / "residents.csv", "persons", 1.2)
    scale_column(railway / "trains.csv", "trains", -1)
    assert cli("-C", railway, "update").status == 4
    scale_column(railway / "trains.csv", "trains", -1)
    findings = cli("-C", railway, "update", "--json").json["findings"]
    assert [(one["role"], one["file"]) for one in findings if one["check"] == "change"] == [("residents", "")]


def test_held_release_is_not_the_latest_until_approved_nor_once_withdrawn(cli, railway):
    def find_latest():
        return cli("-C", railway, "bundle", "--json").json["release"]

    add_config(railway, TOO_STRICT)
    assert [cli("-C", railway, "update", "--json").json["release"] for _ in range(2)] == [2, 2]
    assert find_latest() == 1
    assert cli("-C", railway, "approve", 2, *WHO).status == 0
    assert find_latest() == 2
    assert cli("-C", railway, "withdraw", 2, *WHO).status == 0
    assert find_latest() == 1
    assert "was withdrawn" in cli("-C", railway, "update").out


def test_rejected_release_comes_back_only_when_an_input_changes(cli, railway):
    add_config(railway, TOO_STRICT)
    assert cli("-C", railway, "update").status == 3
    assert cli("-C", railway, "reject", 2, *WHO).status == 0
    run = cli("-C", railway, "update", "--json")
    assert (run.status, run.json["status"], run.json["release"]) == (0, "unchanged", 1)
    replace_text(railway / "rescreen.toml", "1e-9", "2e-9")
    assert cli("-C", railway, "update", "--json").json["release"] == 3
