"""What is asked of a release covers water: on a synthetic canton whose drainage is known on one road."""

import re
from functools import partial

import numpy as np
import pandas as pd
import pytest

from rescreen.modes import get_mode
from rescreen.release.computing.stages import add_attributes, gather_surroundings, screen_layer
from tests.release.test_tiles import spread_in_tiles
from tests.screening import schemas
from tests.support.releases import publish
from tests.support.water import make_canton
from tests.support.workspaces import screen_workspace

pytestmark = pytest.mark.slow
ROAD = get_mode("road")
AT_WELL, AT_RIVER, UNSURVEYED = "A_0025", "A_0005", "B_0001"


@pytest.fixture(scope="module")
def canton(tmp_path_factory):
    stated = [{"road": "A", "drainage": "shoulder", "flow_direction": "towards_wells"}]
    publish(folder := make_canton(tmp_path_factory.mktemp("canton"), stated))
    return folder


@pytest.fixture(scope="module")
def inputs(canton):
    return screen_workspace(canton).inputs


def test_explain_says_first_that_water_decides_with_the_well_and_what_the_index_means(cli, canton):
    lines = cli("-C", canton, "explain", AT_WELL).out.splitlines()
    assert lines[1].startswith("It is red through harm to groundwater. The nearest mapped well is Au, 60 m away.")
    one = cli("-C", canton, "explain", AT_WELL, "--json").json
    # Six months without the 3,000 l/min that serve people at 400 l a day.
    outage = float(re.search(r"([\d,]+) person-months", one["water"][-1])[1].replace(",", ""))
    assert outage == pytest.approx(6 * 3000 * 1440 / 400, rel=0.005)
    assert [harm["harm"] for harm in one["harms"]] == ["people", "surface_water", "groundwater"]
    assert sum(scenario["share"] for scenario in one["scenarios"]) == pytest.approx(1)
    assert {"wells", "waters", "terrain"} <= {source["role"] for source in one["sources"]}


def test_explain_of_an_undecided_element_gives_the_worst_case_and_what_to_find_out(cli, canton):
    one = cli("-C", canton, "explain", UNSURVEYED, "--json").json
    assert (one["colour"], one["deciding_harm"], one["to_survey"][0]) == ("unknown", "surface_water", "drainage")
    assert one["deciding_point"]["curve"] == "surface_water_at_most"
    assert sum(scenario["share"] for scenario in one["scenarios"]) == pytest.approx(1)


def test_a_what_if_shows_what_a_measure_does_for_water(cli, canton, tmp_path):
    (tmp_path / "plan.toml").write_text('[[change]]\nmode = "road"\nplace = "A"\nset = { drainage = "infiltration" }')
    answer = cli("-C", canton, "whatif", tmp_path / "plan.toml", "--json").json
    [change] = answer["modes"]["road"]["harms"]["groundwater"]["changes"]
    assert (change["colour_before"], change["colour_after"], change["cause"]) == ("red", "green", "measures")
    assert (answer["total_change"], answer["notes"]) == (0, [])


def test_sensitivity_ranks_the_inputs_of_water_that_come_from_maps(cli, canton):
    outputs = cli("-C", canton, "sensitivity", "element", AT_WELL, "--json").json["outputs"]
    assert "terrain" in {one["input"] for one in outputs["polluted_area_km2"]["inputs"]}
    assert "well_yield" in {one["input"] for one in outputs["outage_person_months"]["inputs"]}


def test_the_release_reproduces_and_its_workbook_has_the_harms_apart(cli, canton):
    assert cli("-C", canton, "reproduce", "1", "--json").json["ok"]
    sheets = pd.read_excel(canton / "releases/0001/results.xlsx", sheet_name=None)
    assert sheets["summary"].set_index("item")["value"]["red for groundwater"] > 0
    assert "groundwater" in set(sheets["hot_spots"]["deciding_harm"])
    assert sheets["road_survey"]["road"].tolist() == ["B"]


def test_tiles_give_the_same_bits_in_frames_of_the_declared_schemas(inputs):
    tiled = partial(spread_in_tiles, 900)
    whole, cut = (screen_layer(ROAD, add_attributes(ROAD, inputs, *way), inputs, *way) for way in ((), (tiled,)))
    pd.testing.assert_frame_equal(whole.elements, cut.elements, check_exact=True)
    pd.testing.assert_frame_equal(whole.curves, cut.curves, check_exact=True)
    schemas.PUBLISHED.validate(whole.elements)
    schemas.CURVES.validate(whole.curves)


def test_a_green_elements_headroom_ends_where_its_worst_case_stops_being_green(inputs):
    network = add_attributes(ROAD, inputs)
    quiet = network.elements.assign(dangerous_share=0.0005, drainage=pd.Series(dtype="str"))
    elements = screen_layer(ROAD, type(network)(quiet, network.nearby), inputs).elements
    at = np.flatnonzero((elements["colour"] == "green") & (elements["exceedance_at_most"] > elements["exceedance"]))
    assert len(at)
    for factor, colour in ((0.999, "green"), (1.001, "unknown")):
        grown = quiet.iloc[at].assign(dangerous_share=0.0005 * factor * elements["headroom_goods"].iloc[at])
        assert set(ROAD.screen(grown, gather_surroundings(ROAD, network, inputs)).results["colour"]) == {colour}
