import pandas as pd
import pytest

from tests.support.rail import PAIRS, build_rail, list_findings, make_goods, make_traffic, screen_rail, select


def test_lines_follow_the_shortest_way_and_add_up(tmp_path):
    through = make_goods(["WS"], "1017", usual=3_000).replace({"W": "wtown"})
    back = make_goods(["CB"], "UN 1005", usual=10_000)
    network = build_rail(tmp_path, rail_goods=pd.concat([make_goods(), through, back]))
    columns = ["dangerous_tonnes", "petrol_tonnes", "chlorine_tonnes", "un1017_share", "goods_mark"]
    wanted = {"BC": [413_000, 400_000, 4_000, 0.75], "KL": [403_000, 400_000, 3_000, 1], "KZ": [4e5, 4e5, 0, 0]}
    for pair, tonnes in wanted.items():
        assert select(network.elements, pair)[columns].to_numpy().tolist() == [[*tonnes, "measured"]] * 10
    assert network.links.query("element_id == 'B-C_0001' and role == 'rail_goods'")["row"].tolist() == [6, 12, 13]


def test_delivered_tonnes_are_assigned_or_listed(tmp_path):
    traffic = make_traffic([*PAIRS, "XY"])
    lost = make_goods(["AQ", "XY", "AX", "AA"], supplier="Second", AQ=1, XY=20, AX=300, AA=4000)
    tables = build_rail(tmp_path, rail_traffic=traffic, rail_goods=pd.concat([make_goods(), lost])).tables
    assert tables["goods_balance"].to_numpy().tolist() == [["First", 4e6, 4e6, 0, 0], ["Second", 4321, 0, 4321, 0]]
    assert dict(tables["goods_unassigned"][["tonnes", "reason"]].to_numpy()) == {
        1: "unknown operating point",
        20: "its sections have no geometry",
        300: "no way over the sections",
        4000: "no way over the sections",
    }


def test_an_element_that_the_delivery_does_not_cover_is_unknown(tmp_path):
    layer = screen_rail(tmp_path, rail_goods=make_goods(PAIRS[1:]))
    unknown = layer.elements[layer.elements["colour"] == "unknown"]
    assert unknown["element_id"].tolist() == select(layer.elements, "WJ")["element_id"].tolist()
    assert set(unknown["goods_mark"]) == {"missing"}
    assert not layer.curves["element_id"].isin(unknown["element_id"]).any()


def test_a_delivery_for_another_network_colours_nothing(tmp_path):
    assert set(screen_rail(tmp_path, rail_goods=make_goods(["XY"])).elements["colour"]) == {"unknown"}


def test_an_unknown_un_number_is_named_and_never_makes_a_line_look_safe(tmp_path):
    strange = make_goods(["AB", "CD"], "9999", AB=1_000, CD=300_000)
    layer = screen_rail(tmp_path, rail_goods=pd.concat([make_goods(), strange]))
    (finding,) = list_findings(layer, "unknown_un_number")
    assert finding.rows == (12, 13)
    assert "UN 9999 (301,000 t)" in finding.message
    assert select(layer.elements, "AB")["flags"].str.contains("unweighted_goods").all()
    assert ["unknown" in set(select(layer.elements, pair)["colour"]) for pair in ("AB", "CD")] == [False, True]


def test_a_supplied_table_a_weighs_more_numbers(tmp_path):
    table_a = {"UN-Nummer": [1076], "Klasse": 2, "Klassifizierungscode": "2TC"}
    network = build_rail(tmp_path, rail_goods=make_goods(un_number="1076"), substances=table_a)
    assert network.elements["chlorine_tonnes"].tolist() == pytest.approx([40_000] * 100)
    assert "substances" in set(network.links["role"])


def test_the_order_of_rows_changes_nothing(tmp_path):
    goods = pd.concat([make_goods(un_number=f"{1202 + at}", usual=1e5 / (at + 3)) for at in range(2)])
    first, second = (build_rail(tmp_path, rail_goods=rows).elements for rows in (goods, goods[::-1]))
    pd.testing.assert_frame_equal(first, second, check_exact=True)


def test_a_misspelt_line_flags_the_elements_that_it_would_reach(tmp_path):
    misspelt = make_goods(["WJ"], "1017", usual=500).replace({"W": "Wtonw"})
    elements = build_rail(tmp_path, rail_goods=pd.concat([make_goods(), misspelt])).elements
    assert elements.index[elements["flag_unassigned_goods"]].equals(select(elements, "WJ").index)
