import numpy as np
import pytest

from rescreen.errors import UsageError
from rescreen.risk.effects import load_effects


def test_probabilities_add_up_to_the_share_that_ignites(parameters):
    effects = load_effects(parameters)
    probabilities = effects.find_probabilities(np.array([0.0, 0.2]))
    wanted = {"petrol": 0.1 * 0.4 + 0.9 * 0.2, "propane": 0.05 * 0.7 + 0.95 * 0.3, "chlorine": 1}
    for substance, share in wanted.items():
        assert probabilities[:, effects.substances == substance].sum(axis=1) == pytest.approx(share)


def test_the_tables_of_railways_are_replaced_without_those_of_roads(parameters):
    harmless = [row | {"lethality": 0} for row in parameters["rail.lethality"]]
    changed = parameters.replace({"rail.lethality": harmless})
    assert not load_effects(changed, "rail").outdoors.any()
    assert (load_effects(changed).outdoors == load_effects(parameters, "rail").outdoors).all()


@pytest.mark.parametrize(
    "change", [{"effect": "B9"}, {"ring": 4}, {"lethality": 50}, {"rescue_share": None}, {"effect": "B2"}]
)
def test_a_faulty_table_is_refused_by_name(parameters, change):
    first, *others = parameters["rail.lethality"]
    with pytest.raises(UsageError, match=r"rail\.lethality.*Mend it for B"):
        load_effects(parameters.replace({"rail.lethality": [first | change, *others]}), "rail")
