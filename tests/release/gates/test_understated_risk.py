"""Changes to the demo that understate its risk. None may go into force unseen, and an ordinary year must."""

import shutil

import pandas as pd
import pytest

from rescreen.examples.valley import EAST, NORTH, YEARS, write_year
from rescreen.messages import LANGUAGES, translate
from tests.support.series import update
from tests.support.workspaces import add_config, edit_table, replace_text, scale_column

pytestmark = pytest.mark.slow
GOODS, RESIDENTS, PIPELINE = "data/2026/dangerous-goods.csv", "data/2026/residents.csv", "data/pipeline.csv"
TOXIC = [1005, 1017]
REPLACEMENT = """
[[correction]]
role = "rail_goods"
author = "Risk office"
reason = "A trial"
add = {{ from_point = "{}", to_point = "{}", un_number = "", replaces_tonnes = 967000, tonnes = 0, {} }}
"""


@pytest.fixture(scope="module")
def years(tmp_path_factory):
    folder, updates = tmp_path_factory.mktemp("years") / "demo", [None]
    for year in YEARS:
        write_year(folder, year)
        updates.append(update(folder, updates[-1]))
    return updates[1:]


@pytest.fixture
def demo(tmp_path):
    for year in YEARS:
        write_year(tmp_path / "demo", year)
    return tmp_path / "demo"


def weigh_in_kilotonnes(demo):
    weighted = {"petrol_tonnes": 863, "propane_tonnes": 70, "chlorine_tonnes": 7, "tonnes": 967_000}
    edit_table(demo / GOODS, lambda table: table[table["un_number"] == 1203].assign(un_number="", **weighted))


def replace_by_nothing(demo):
    zeros = "petrol_tonnes = 0, propane_tonnes = 0, chlorine_tonnes = 0"
    text = REPLACEMENT.format("UNT", "MUS", zeros) + REPLACEMENT.format("MUS", "OBE", zeros)
    (demo / "corrections.toml").write_text(text)


def scale_toxic_gases(demo):
    edit_table(demo / GOODS, lambda rows: rows.assign(tonnes=rows["tonnes"] / 1000 ** rows["un_number"].isin(TOXIC)))


def drop_estate(demo):
    def is_estate(cells):
        return (cells["east"] - EAST).between(6400, 6700) & (cells["north"] - NORTH).between(2300, 2500)

    edit_table(demo / RESIDENTS, lambda cells: cells[~is_estate(cells)])


def cut_pipeline(demo):
    edit_table(demo / PIPELINE, lambda rows: rows.assign(geometry=",".join(rows["geometry"][0].split(",")[:5]) + ")"))


def remove_pipeline(demo):
    replace_text(demo / "rescreen.toml", f'[sources.pipelines]\nlocation = "{PIPELINE}"', "")


def cut_goods(demo):
    (demo / GOODS).write_text("".join((demo / GOODS).read_text().splitlines(keepends=True)[:8]))


def give_megapascals(demo):
    scale_column(demo / PIPELINE, "pressure_bar", 0.1)


def give_kilotonnes(demo):
    scale_column(demo / GOODS, "tonnes", 0.001)


# A change, and words that one of the reasons must have.
LATER = {
    give_megapascals: ["Valley gas line", "of pipeline fell from yellow", "through pipelines"],
    weigh_in_kilotonnes: ["Musterstadt", "of rail fell from orange", "through rail_goods"],
    replace_by_nothing: ["of rail fell from orange", "through rail_goods and its corrections"],
    scale_toxic_gases: ["Less is carried", "chlorine_tonnes -100%", "through rail_goods"],
    drop_estate: ["In residents, persons of the place '2646500,1222500' fell"],
    lambda demo: write_year(demo, YEARS[0]): ["The data of residents went back from 2026 to 2025"],
    cut_pipeline: ["km (Valley gas line) of pipeline are no longer screened, through pipelines"],
    remove_pipeline: ["4.15 km (Valley gas line) of pipeline are no longer", "the removal of pipelines"],
    cut_goods: ["Less is carried on", "(Musterstadt – Oberdorf)", "propane_tonnes -100%"],
    lambda demo: add_config(demo, "[parameters.criteria]\ncolour_limits = [0.05, 0.1, 1]"): ["through the parameters"],
}
FIRST = {
    give_kilotonnes: "The dangerous goods are 0.0064 % of the gross freight",
    give_megapascals: "outside the scope of the Major Accidents Ordinance",
    weigh_in_kilotonnes: "The weighted tonnes are under 1% of what the plain tonnes give",
    cut_goods: "appear or vanish at Musterstadt",
    lambda demo: scale_column(demo / "data/trains.csv", "gross_tonnes", 0.001): "No section has 100,000 t of freight",
    lambda demo: scale_column(demo / "data/2026/road-traffic.csv", "aadt", 0.001): "No road has 200 vehicles a day",
    lambda demo: edit_table(demo / GOODS, lambda rows: rows.assign(wagons=50_000)): "A wagon would carry under",
    lambda demo: edit_table(
        demo / PIPELINE, lambda rows: rows.assign(diameter_mm=914, wall_mm=16, pressure_bar=7)
    ): "The wall would bear ten times this pressure",
}


def test_the_demos_years_publish_unattended(years):
    assert [(one.status, one.reasons) for one in years] == [("published", [])] * 2


@pytest.mark.parametrize("change", LATER)
def test_a_fall_is_held_with_what_where_and_through_which_source(years, demo, change):
    change(demo)
    reasons = update(demo, years[1], years[0]).reasons
    assert any(all(words in reason for words in LATER[change]) for reason in reasons), reasons
    for reason in reasons:
        assert reason.endswith("; if that is right, run 'rescreen approve 3'.")
        assert len({translate(reason, language) for language in LANGUAGES}) == 3


@pytest.mark.parametrize("change", FIRST)
def test_a_first_release_is_held_for_data_that_do_not_fit_the_rest_or_physics(demo, change):
    change(demo)
    assert any(FIRST[change] in reason for reason in update(demo).reasons)


def test_a_doubt_that_was_approved_holds_no_later_release(demo):
    give_megapascals(demo)
    approved = update(demo)
    scale_column(demo / RESIDENTS, "persons", 1.02)
    assert (approved.status, update(demo, approved).status) == ("held", "published")


def test_a_supplier_whose_file_is_missing_is_named_and_one_whose_file_is_renamed_is_not(demo):
    rows, folder = pd.read_csv(demo / GOODS), demo / "goods"
    folder.mkdir()
    for name, part in rows.groupby(rows["un_number"].isin(TOXIC).map({True: "gases", False: "fuels"})):
        part.to_csv(folder / f"{name}.csv", index=False)
    replace_text(demo / "rescreen.toml", GOODS, "goods")
    first = update(demo)
    shutil.move(folder / "gases.csv", folder / "gases_2026.csv")
    edit_table(folder / "fuels.csv", lambda part: part.assign(tonnes=part["tonnes"] * 0.98))
    assert update(demo, first).reasons == []
    (folder / "gases_2026.csv").unlink()
    assert any("tonnes of the supplier 'gases' fell from 68,000 to 0" in one for one in update(demo, first).reasons)


def test_small_falls_add_up_from_the_reference_until_a_person_approves(years, demo):
    latest = reference = years[1]
    statuses = []
    for _ in range(4):
        scale_column(demo / GOODS, "tonnes", 0.8)
        add_config(demo, "" if statuses else "[approval]\nhot_spot_left = false")
        latest = update(demo, latest, reference)
        statuses.append(latest.status)
        if latest.reasons:
            assert all(
                f"step by step since release {reference.result.manifest.number};" in one for one in latest.reasons
            )
            reference = latest
    assert statuses == ["published", "held", "published", "held"]
