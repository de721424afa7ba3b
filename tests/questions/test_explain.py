"""An explanation leads with why, keeps to the element's own assumptions, and takes a stretch."""

import pandas as pd
import pytest

from tests.support.releases import publish
from tests.support.workspaces import make_valley

pytestmark = pytest.mark.slow
AT_THE_STATION, OPEN_COUNTRY = "2645000,1222640", "2647600,1222180"


@pytest.fixture(scope="module")
def valley(tmp_path_factory):
    folder = make_valley(tmp_path_factory.mktemp("valley"), rail_goods="dangerous-goods", rail_tracks="track")
    publish(folder)
    return folder


def test_it_leads_with_why_and_with_the_people_who_decide(cli, valley):
    first, why, extent, who = cli("-C", valley, "explain", AT_THE_STATION).out.splitlines()[:4]
    answer = cli("-C", valley, "explain", AT_THE_STATION, "--json").json
    assert f"is {answer['colour']}" in first
    assert why.startswith(f"Why: for people, the risk reaches {answer['exceedance']:.3g} times the acceptability line")
    assert "or more deaths" in extent
    assert who.startswith("It is mainly decided by")
    assert {"residents", "platforms"} & set(answer["factor_without"])
    assert max(answer["factor_without"].values()) < answer["exceedance"]


def test_only_the_elements_own_assumptions_are_listed(cli, valley):
    near, far = (
        cli("-C", valley, "explain", at, "--json").json["assumptions"] for at in (AT_THE_STATION, OPEN_COUNTRY)
    )
    assert any("platform" in sentence for sentence in near)
    assert {sentence for sentence in near if "platform" not in sentence} == set(far)


def test_a_stretch_is_summed_up_and_its_worst_element_explained(cli, valley):
    elements = pd.read_parquet(valley / "releases/0001/rail.parquet").query("place == 'Musterstadt – Oberdorf'")
    answer = cli("-C", valley, "explain", "Musterstadt – Oberdorf", "--json").json
    assert [one["element_id"] for one in answer["stretch"]["elements"]] == elements["element_id"].tolist()
    assert sum(answer["stretch"]["km_by_colour"].values()) == pytest.approx(elements["length_m"].sum() / 1000, abs=0.01)
    assert answer["exceedance"] == elements["exceedance"].max()
    assert cli("-C", valley, "explain", "Musterstadt – Oberdorf").out.startswith("Musterstadt – Oberdorf, km: ")


def test_a_roads_published_row_explains_as_much_as_its_network(cli, demo_workspace, monkeypatch):
    roads = pd.read_parquet(demo_workspace / "releases/0002/road.parquet")
    ids = roads.dropna(subset="expected_deaths").drop_duplicates(["colour", "deciding_harm"])["element_id"]

    def explain():
        answers = [cli("-C", demo_workspace, "explain", one, "--json").json for one in ids]
        return [(one["scenarios"], one["factor_without"]) for one in answers]

    from_rows = explain()
    monkeypatch.setattr("rescreen.questions.explain.element.digest_program", lambda: "another")
    assert len(from_rows) > 1
    assert any(without for _, without in from_rows)
    assert from_rows == explain()
