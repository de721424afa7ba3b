"""Stated flows of dangerous goods."""

import numpy as np
import pytest

from rescreen.errors import DataError
from rescreen.rail.goods.flows import SPREAD_CHLORINE
from rescreen.release.computing.stages import compute_layers
from tests.support.rail import make_goods, read_inputs

ESTIMATE = 5e6 * 0.08 * 0.0005
FLOW = {"from": "A", "to": "Ctown", "un_number": "UN 1017", "tonnes": 18_000}


def screen(folder, *flows, **tables):
    return compute_layers(read_inputs(folder, **tables, **({"rail_flows": list(flows)} if flows else {})))["rail"]


def sum_by_place(layer, column):
    return layer.elements.groupby("place")[column].median()


def test_a_flow_is_added_on_its_way_and_nowhere_else(tmp_path):
    plain, stated = screen(tmp_path), screen(tmp_path, FLOW)
    chlorine, way = sum_by_place(stated, "chlorine_tonnes"), ["Atown – Btown", "Btown – Ctown"]
    assert chlorine[way].tolist() == pytest.approx([ESTIMATE + 18_000] * 2)
    assert np.allclose(chlorine.drop(way), ESTIMATE)
    assert np.allclose(sum_by_place(stated, "un1017_share")[way], 18_000 / (ESTIMATE + 18_000))
    assert (stated.elements["exceedance"] >= plain.elements["exceedance"]).all()
    assert set(stated.elements["goods_mark"]) == {"estimated"}
    assert (SPREAD_CHLORINE in plain.assumptions, SPREAD_CHLORINE in stated.assumptions) == (True, False)
    assert set(stated.links.query("role == 'rail_flows'")["row"]) == {2}


def test_a_flow_that_turns_round_on_its_way_counts_twice_there(tmp_path):
    chlorine = sum_by_place(screen(tmp_path, FLOW | {"from": "D", "to": "Z", "via": "L"}), "un1017_tonnes")
    assert chlorine[chlorine > 0].to_dict() == {"Dtown – Ktown": 18e3, "Ktown – Ltown": 36e3, "Ktown – Ztown": 18e3}


@pytest.mark.parametrize(
    ("change", "message"),
    [({"to": "Ctwon"}, "row 2: .* from A to Ctwon.* nearest spelling is C"), ({"un_number": "9998"}, "row 2: This UN")],
)
def test_a_flow_that_cannot_be_counted_blocks(tmp_path, change, message):
    with pytest.raises(DataError, match=message):
        screen(tmp_path, FLOW | change)


def test_a_delivery_is_not_counted_twice(tmp_path):
    layer = screen(tmp_path, FLOW, rail_goods=make_goods())
    assert not layer.elements["chlorine_tonnes"].any()
    assert "flows_unused" in [one.check for one in layer.findings]
