import numpy as np
import pandas as pd
import pytest

from rescreen.config.reading import ReadOptions
from rescreen.errors import UsageError
from rescreen.rail.method.weighting import WEIGHTED, estimate_tonnes, list_substances, weigh_tonnes
from rescreen.sources.read import read_source


def weigh(parameters, un_number, packing_group="", supplied=None, **own):
    row = dict.fromkeys([*WEIGHTED, "un1017_tonnes"], np.nan) | own
    goods = pd.DataFrame([row | {"un_number": un_number, "packing_group": packing_group, "tonnes": 100.0}])
    tonnes = weigh_tonnes(goods, list_substances(parameters, supplied)).iloc[0].drop("dangerous_tonnes")
    return {name.removesuffix("_tonnes"): value for name, value in tonnes.items() if value}


@pytest.fixture(scope="module")
def table_a(real_data):
    path = real_data / "adr" / "ADR2023_Substances.csv"
    return read_source("substances", {path.name: path}, ReadOptions(), "EPSG:2056").table


@pytest.mark.parametrize(
    ("un_number", "wanted"),
    [
        ("1017", {"chlorine": 100, "un1017": 100}),
        ("1005", {"chlorine": 10}),
        ("1040", {"chlorine": 10}),
        ("1965", {"propane": 100}),
        ("1203", {"petrol": 100, "mineral_oil": 100}),
        ("1202", {"petrol": 10, "mineral_oil": 100}),
        ("1170", {"petrol": 100}),
        ("2023", {"epichlorohydrin": 100}),
        ("1897", {"perchloroethylene": 100}),
        ("1824", {}),
        ("9999", {"unweighted": 100}),
    ],
)
def test_shipped_weights(parameters, un_number, wanted):
    assert weigh(parameters, un_number) == pytest.approx(wanted)


def test_a_suppliers_own_weights_stand(parameters):
    assert weigh(parameters, "1203", petrol_tonnes=40.0) == {"petrol": 40, "mineral_oil": 100}
    assert weigh(parameters, "9999", propane_tonnes=7.0) == {"propane": 7, "unweighted": 100}
    assert weigh(parameters, "9999", petrol_tonnes=0, propane_tonnes=7.0, chlorine_tonnes=0) == {"propane": 7}


def test_the_rules_are_replaceable(parameters):
    rule = dict.fromkeys(parameters["rail.weights"][0]) | {"un_number": 81.0, "weight": 0.5}
    others = [rule | {"lead_substance": name, "un_number": 82.0} for name in ("petrol", "chlorine")]
    changed = parameters.replace({"rail.weights": [rule | {"lead_substance": "propane"}, *others]})
    assert (weigh(changed, "0081"), weigh(changed, "1203")) == ({"propane": 50}, {})
    with pytest.raises(UsageError, match="Benzin is none of petrol"):
        list_substances(parameters.replace({"rail.weights": [rule | {"lead_substance": "Benzin"}]}))
    with pytest.raises(UsageError, match="no row for petrol"):
        list_substances(parameters.replace({"rail.weights": [rule | {"lead_substance": "propane"}]}))


def test_without_a_packing_group_a_number_takes_its_highest_weight(parameters, table_a):
    assert weigh(parameters, "1993", "III", table_a) == {"petrol": 10}
    assert weigh(parameters, "1993", "", table_a) == {"petrol": 100}
    assert weigh(parameters, "0081", "", table_a) == {}


def test_the_shipped_numbers_agree_with_table_a(parameters, table_a):
    shipped, traits = list_substances(parameters), ["un_number", "hazard_class", "code", "packing_group"]
    listed = set(table_a[traits].itertuples(index=False))
    assert [row for row in shipped[traits].itertuples(index=False) if row not in listed] == []
    own, full = (
        table.groupby("un_number")[WEIGHTED].max() for table in (shipped, list_substances(parameters, table_a))
    )
    pd.testing.assert_frame_equal(own, full.loc[own.index])


def test_estimates(parameters):
    tonnes = {name: values[0] for name, values in estimate_tonnes(np.array([1e6]), parameters).items()}
    assert list(tonnes.values()) == pytest.approx([80_000, 80_000 * 0.6 * 0.397, 800, 40, 0])
