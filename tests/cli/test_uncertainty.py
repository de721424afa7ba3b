"""`rescreen uncertainty` on the demo."""

import re

import openpyxl
import pytest

from rescreen.questions.uncertainty.sampling import CHANCES
from tests.support.releases import publish
from tests.support.workspaces import add_config, make_valley


def test_all_modes_answer_with_a_page_and_a_table(cli, demo_workspace, tmp_path):
    files = "--html", tmp_path / "sure.html", "--output", tmp_path / "sure.xlsx"
    answer = cli("-C", demo_workspace, "uncertainty", "--samples", 20, *files, "--json").json
    known = [one for one in answer["elements"] if one["colour"] != "unknown"]
    assert {one["mode"] for one in known} == {"rail", "road", "pipeline"}
    assert [sum(one[name] for name in CHANCES) for one in known] == pytest.approx([1] * len(known))
    km = sum(one["length_m"] for one in answer["elements"]) / 1000
    assert sum(one["mean"] for one in answer["km"].values()) == pytest.approx(km, abs=0.01)
    doubts = [one["length_m"] for one in known if one["colour"] == "green" and one["p_worse"] > 0.1]
    assert answer["doubtful_green_km"] == pytest.approx(sum(doubts) / 1000, abs=0.001)
    assert answer["next_delivery"] == sorted(answer["next_delivery"], key=lambda one: -one["km"])
    page = (tmp_path / "sure.html").read_text(encoding="utf-8")
    assert "Chance of being worse than shown" in page and "95th percentile" in page
    book = openpyxl.load_workbook(tmp_path / "sure.xlsx", read_only=True)
    assert answer["summary"] in [cell for row in book["notes"].values for cell in row]


@pytest.mark.slow
def test_it_speaks_the_workspaces_language_and_takes_its_factors_without_an_update(cli, tmp_path):
    make_valley(tmp_path, 'language = "de"')
    publish(tmp_path)
    add_config(tmp_path, "\n[parameters.uncertainty]\nrail_lethality = 1.0\n")
    run = cli("-C", tmp_path, "uncertainty", "--samples", 10, "--only", "lethality")
    assert re.match(r"Auf (\S+) von \1 beurteilten km ist die Farbe zu mindestens 90 % sicher", run.out)
    assert "rail_lethality 1*" in run.out


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--only", "chlor"], "Did you mean 'chlorine'"),
        (["--mode", "ship"], "has no 'ship'"),
        (["--area", "2500000,1100000,2500100,1100100"], "no element lies there"),
        (["--samples", 10**9], "100000"),
        (["--html", "releases/0001/sure.html"], "never changes"),
    ],
)
def test_a_wrong_call_is_told(cli, demo_workspace, arguments, said):
    run = cli("-C", demo_workspace, "uncertainty", *arguments)
    assert run.status == 2 and said in run.err
