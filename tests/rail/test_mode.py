from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

from rescreen.errors import UsageError
from rescreen.rail.mode import MODE
from rescreen.release.computing.stages import add_attributes, compute_layers, gather_surroundings, screen_layer
from rescreen.screening.changes import Change
from rescreen.screening.mode import Inputs, Surroundings
from tests.support.geo import deliver, make_cells, make_grid
from tests.support.rail import draw_elements, list_findings, locate, make_traffic, read_inputs, screen_rail, select
from tests.support.saving import read_file, sign_correction


def screen(inputs):
    return screen_layer(MODE, add_attributes(MODE, inputs), inputs)


def leave_out(kind, *pairs):
    rows = make_traffic()
    return rows[(rows["kind"] != kind) | ~(rows["from_point"] + rows["to_point"]).isin(pairs)]


def test_every_element_of_zurich_has_a_colour(real_data, parameters):
    files = {
        "rail_traffic": "sbb/2020-11/zugzahlen.csv",
        "residents": "population/zh-2023/BEVOELKERUNG_HA_P.csv",
        "stations": "sbb/2020-04/passagierfrequenz.csv",
    }
    deliveries = {role: read_file(role, real_data / path) for role, path in files.items()}
    elements = screen(Inputs(deliveries, parameters, (2673000, 1236500, 2694000, 1258500))).elements
    assert len(elements) == 1691
    assert "unknown" not in set(elements["colour"])
    assert elements["estimated"].str.contains("goods, speed, switches").all()
    assert set(elements["basis"]) == {"indicative"}


def test_without_a_delivery_the_goods_are_estimated_and_say_so(tmp_path):
    layer = screen_rail(tmp_path)
    element = layer.elements.iloc[0]
    assert element["petrol_tonnes"] == pytest.approx(5e6 * 0.08 * 0.6 * 0.397)
    assert (element["passenger_trains_per_day"], element["speed_factor"]) == (100, 1.13)
    assert element["estimated"] == "goods, speed, switches, detectors, tunnel, jobs, platforms"
    assert any("every element is open line" in sentence for sentence in layer.assumptions)
    assert layer.links.query("element_id == 'A-B_0001'")["row"].tolist() == [8, 9]


@pytest.mark.parametrize("kind", ["freight", "passenger"])
def test_a_branch_without_a_row_has_none_of_that_traffic_as_a_marked_default(kind, tmp_path):
    layer = screen_rail(tmp_path, rail_traffic=leave_out(kind, "NJ"))
    branch = select(layer.elements, "NJ")
    assert set(branch[f"{kind}_mark"]) == {"default"}
    assert "unknown" not in set(branch["colour"])
    assert branch["flags"].str.contains(f"no_{kind}_count").all()
    assert branch["estimated"].str.contains(kind).all()
    (finding,) = list_findings(layer, f"{kind}_count")
    assert "Jtown – Ntown (1.0 km). None is assumed" in finding.message


@pytest.mark.parametrize("pairs", [("BC",), ("AB", "BC"), ("NJ", "WJ", "KZ")])
def test_freight_rows_that_must_be_lost_make_their_elements_unknown(pairs, tmp_path):
    elements = screen_rail(tmp_path, rail_traffic=leave_out("freight", *pairs)).elements
    unknown = elements[elements["colour"] == "unknown"]
    assert len(unknown) == 10 * len(pairs)
    assert set(unknown["unknown_reason"]) == {"no count of freight"}
    assert unknown["expected_deaths"].isna().all()


def test_an_empty_count_is_no_zero(tmp_path):
    traffic = make_traffic().astype({"trains": float})
    traffic.loc[0, "trains"] = np.nan
    layer = screen_rail(tmp_path, rail_traffic=traffic)
    assert set(select(layer.elements, "WJ")["colour"]) == {"unknown"}
    assert [finding.rows for finding in list_findings(layer, "passenger_count")] == [(2,)]


def test_a_manual_passenger_value_is_a_correction(tmp_path):
    traffic = leave_out("passenger", "BC")
    (finding,) = list_findings(screen_rail(tmp_path, rail_traffic=traffic), "passenger_count")
    corrections = sign_correction(finding.correction.replace("trains = 0", "trains = 7300"))
    layer = screen_rail(tmp_path, None, corrections, rail_traffic=traffic)
    section = select(layer.elements, "BC")
    assert (set(section["passenger_trains_per_day"]), set(section["passenger_mark"])) == ({20}, {"corrected"})
    assert not list_findings(layer, "passenger_count")


def test_jobs_in_the_first_ring_are_capped_and_listed(tmp_path):
    inputs = read_inputs(tmp_path)
    tower = make_cells(*np.transpose([locate(2.55, 0.01)]), 5000, 0)
    jobs = deliver("jobs", pd.concat([make_grid(*locate(-4, -3), *locate(9, 5), 1, 500), tower]))
    layer = screen(replace(inputs, deliveries={**inputs.deliveries, "jobs": jobs}))
    capped = layer.elements[layer.elements["flags"].str.contains("jobs_capped")]
    assert capped[["element_id", "jobs_0_50"]].to_numpy().tolist() == [["B-C_0006", 50_000]]
    assert list_findings(layer, "jobs_capped")


def test_without_residents_nothing_is_green(tmp_path):
    inputs = read_inputs(tmp_path)
    layer = screen(replace(inputs, deliveries={"rail_traffic": inputs.deliveries["rail_traffic"]}))
    assert set(layer.elements["colour"]) == {"unknown"}
    assert layer.curves.empty


def test_an_area_without_elements_is_refused(tmp_path):
    with pytest.raises(UsageError, match="holds no element"):
        compute_layers(read_inputs(tmp_path, area=(*locate(20, 20), *locate(21, 21))))


def test_a_lower_speed_on_a_stretch_lowers_only_its_risk(tmp_path):
    inputs = read_inputs(tmp_path)
    slow = replace(inputs, changes=(Change("rail", shapely.Point(locate(2.05)).buffer(20), set={"speed_kmh": 60}),))
    before, after = (screen(one).elements.set_index("element_id")["exceedance"] for one in (inputs, slow))
    assert (after / before)["B-C_0001"] == pytest.approx(0.55 / 1.13)
    assert (after != before).sum() == 1


def test_screening_obeys_every_changeable_column(parameters):
    surroundings = Surroundings({}, parameters.replace({"rail.detector_factors": [1, 2, 3, 4]}))
    element = draw_elements(1).assign(speed_kmh=np.nan, tunnel=False, switch_class="average")
    for name in MODE.changeable:
        changed = element.assign(**{name: {"switch_class": "high", "tunnel": True}.get(name, 1e-3)})
        assert MODE.method.expect_deaths(changed, surroundings) != MODE.method.expect_deaths(element, surroundings), (
            name
        )


def test_the_stages_agree_with_each_other(tmp_path):
    inputs = read_inputs(tmp_path, rail_traffic=leave_out("freight", "BC"))
    network = add_attributes(MODE, inputs)
    elements, surroundings = network.elements, gather_surroundings(MODE, network, inputs)
    results = MODE.screen(elements, surroundings).results
    np.testing.assert_array_equal(MODE.method.expect_deaths(elements, surroundings), results["expected_deaths"])
    assert MODE.method.list_scenarios(elements, surroundings, 0)["extent"].max() == results["most_deaths"][0]
    assert MODE.method.list_scenarios(elements, surroundings, select(elements, "BC").index[0]).empty
