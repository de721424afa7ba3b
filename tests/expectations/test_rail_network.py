from dataclasses import replace

import pandas as pd
import pytest

from rescreen.expectations import validate_delivery, validate_network
from rescreen.rail.mode import MODE
from rescreen.rail.track import lay_track
from rescreen.screening.mode import Inputs
from tests.support.rail import (
    PAIRS,
    build_rail,
    locate,
    make_goods,
    make_synthetic_goods,
    read_inputs,
    read_table,
    select,
)
from tests.support.saving import read_file, sign_correction

pytestmark = pytest.mark.long

# The delivery, its check, words of the finding, and the tonnes of the corrected sections.
CASES = {
    "a short curve that no line covers": (
        make_goods(PAIRS[1:]),
        "goods_uncovered",
        "Jtown – Wtown (1.0 km)",
        {"WJ": 0},
    ),
    "tonnage on no element": (
        pd.concat([make_goods(), make_goods(["XY"], usual=20_100)]),
        "goods_unassigned",
        "20,100 t from X to Y (0.5 % of all)",
        {},
    ),
    "a misspelt operating point": (
        pd.concat([make_goods(), make_goods(["WJ"], "1965", usual=500).replace({"W": "Wtonw"})]),
        "goods_unassigned",
        "row 12: 500 t from Wtonw to J (0.012 % of all) reach no element: unknown operating point 'Wtonw'. "
        "Did you mean 'W'?",
        {"WJ": 400_500},
    ),
    "Sierre": (
        make_goods(AB=20_000, BC=20_000, CD=420_000, DK=420_000),
        "goods_jump",
        "Atown – Btown, Btown – Ctown (2.0 km) carries 20,000 t of dangerous goods",
        {"AB": 410_000, "BC": 410_000},
    ),
    "Sierre in UN 1017 alone": (
        pd.concat([make_goods(), make_goods(un_number="1017", usual=20_000, BC=1_000)]),
        "goods_jump",
        "carries 1,000 t of UN 1017, between 20,000 t and 20,000 t",
        {"BC": 420_000},
    ),
    "a spur behind a weak link": (
        make_goods(KL=3_400, LS=214_000),
        "goods_spur",
        "Ltown – Stown carries 214,000 t of dangerous goods, but its only link Ktown – Ltown carries 3,400 t",
        {"KL": 214_000},
    ),
    "Neuenhof": (
        make_goods(CD=520_000, DK=520_000),
        "goods_step",
        "120,000 t of petrol appear or vanish at Ctown (C)",
        {"JA": 520_000, "AB": 520_000, "BC": 520_000},
    ),
    "Basel": (
        pd.concat([make_goods(PAIRS[:5]), make_goods(PAIRS[4:], supplier="Second", usual=320_000)]),
        "goods_two_suppliers",
        "Btown – Ctown (1.0 km): First with 400,000 t, Second with 320,000 t (20 % apart)",
        {"BC": 400_000},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_each_case_is_found_by_its_own_check_and_mended_by_its_remedy(name, tmp_path):
    goods, check, words, tonnes = CASES[name]
    (finding,) = validate_network("rail", build_rail(tmp_path, rail_goods=goods))
    assert (finding.check, finding.severity) == (check, "warning")
    assert words in str(finding)

    inputs = read_inputs(tmp_path, None, sign_correction(finding.correction), rail_goods=goods)
    delivery, network = inputs.deliveries["rail_goods"], MODE.build_network(inputs)
    assert not [*delivery.findings, *validate_delivery(delivery), *validate_network("rail", network)]
    assert (network.elements["goods_mark"] == "corrected").sum() == 10 * len(tonnes)
    assert set(network.elements["unknown_reason"]) == {""}
    for pair, wanted in tonnes.items():
        section = select(network.elements, pair)
        assert (set(section["dangerous_tonnes"]), set(section["goods_mark"])) == ({wanted}, {"corrected"})


def test_a_replacement_expires_when_the_supplier_mends_the_delivery(tmp_path):
    (finding,) = validate_network("rail", build_rail(tmp_path, rail_goods=make_goods(BC=20_000)))
    network = build_rail(tmp_path, None, sign_correction(finding.correction), rail_goods=make_goods(BC=390_000))
    section = select(network.elements, "BC")
    assert (set(section["dangerous_tonnes"]), set(section["goods_mark"])) == ({390_000}, {"measured"})
    (expired,) = [str(one) for one in network.findings if one.check == "correction_expired"]
    assert "correction 1: The replacement for B-C is not applied: it expects 20,000 t" in expired
    assert "corrections.toml" not in set(network.links["file"])


@pytest.mark.parametrize("now", [20_000, 390_000])
def test_a_replacement_is_no_part_of_the_delivered_total(now, tmp_path):
    (finding,) = validate_network("rail", build_rail(tmp_path, rail_goods=make_goods(BC=20_000)))
    inputs = read_inputs(tmp_path, None, sign_correction(finding.correction), rail_goods=make_goods(BC=now))
    assert inputs.deliveries["rail_goods"].totals == {"tonnes": make_goods(BC=now)["tonnes"].sum()}


def test_a_remedy_also_mends_a_delivery_of_weighted_tonnes(tmp_path):
    goods = make_goods(BC=20_000).drop(columns="un_number")
    goods = goods.assign(petrol_tonnes=goods["tonnes"], propane_tonnes=0, chlorine_tonnes=0)
    (finding,) = validate_network("rail", build_rail(tmp_path, rail_goods=goods))
    network = build_rail(tmp_path, None, sign_correction(finding.correction), rail_goods=goods)
    assert set(select(network.elements, "BC")["petrol_tonnes"]) == {400_000}


def test_a_loading_point_or_a_place_beyond_the_area_gives_no_finding(tmp_path):
    goods = make_goods(CD=520_000, DK=520_000)
    assert not validate_network("rail", build_rail(tmp_path, {"loading_points": ["C"]}, rail_goods=goods))
    area = (*locate(4.5, 0.5), *locate(6, 3))
    assert not validate_network("rail", build_rail(tmp_path, None, (), area, rail_goods=goods[1:]))


def test_a_clean_synthetic_delivery_on_the_real_network_gives_no_finding(real_data, parameters, tmp_path):
    traffic = read_file("rail_traffic", real_data / "sbb/2020-11/zugzahlen.csv")
    inputs = Inputs({"rail_traffic": traffic}, parameters)
    goods = read_table("rail_goods", make_synthetic_goods(lay_track(inputs).sections, 3), tmp_path)
    network = MODE.build_network(replace(inputs, deliveries={"rail_traffic": traffic, "rail_goods": goods}))
    assert not [*goods.findings, *validate_delivery(goods), *validate_network("rail", network)]
    assert not [finding for finding in network.findings if finding.role == "rail_goods"]
    assert set(network.elements["goods_mark"]) == {"measured"}
    assert network.tables["goods_balance"]["assigned_tonnes"].sum() == goods.totals["tonnes"]


def test_weighted_tonnes_without_chlorine_are_not_taken_for_none(tmp_path):
    goods = make_goods().drop(columns="un_number").assign(petrol_tonnes=100_000, propane_tonnes=0)
    (finding,) = validate_delivery(read_inputs(tmp_path, rail_goods=goods).deliveries["rail_goods"])
    assert (finding.check, finding.severity, finding.column) == ("lead_substance", "blocking", "chlorine_tonnes")


def test_an_unknown_number_with_part_of_its_weights_stays_unweighted(tmp_path):
    network = build_rail(tmp_path, rail_goods=make_goods(un_number="3999").assign(petrol_tonnes=0))
    assert set(network.elements["unknown_reason"]) == {"too many goods of unknown UN number"}
