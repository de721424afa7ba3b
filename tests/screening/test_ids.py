import numpy as np
import pandas as pd
import pytest

from rescreen.screening.ids import locate_ids

FORMS = {
    "plain": lambda ids: pd.Series(ids, dtype="str"),
    "objects": lambda ids: pd.Series(ids, dtype=object),
    "categories": lambda ids: pd.Series(ids, dtype="str").astype("category"),
    "joined": lambda ids: pd.concat([pd.Series(ids[:1], dtype="str"), pd.Series(ids[1:], dtype="str")]),
}


@pytest.mark.parametrize("wanted_form", FORMS)
@pytest.mark.parametrize("among_form", FORMS)
def test_ids_are_found_however_pandas_holds_them(wanted_form, among_form):
    random = np.random.default_rng(1)
    among = [f"Zürich_{number}" for number in random.permutation(30)]
    mixed = [None, *(f"Zürich_{number}" for number in random.integers(0, 40, 50))]
    for wanted in (mixed, among, []):
        found = locate_ids(FORMS[wanted_form](wanted), FORMS[among_form](among))
        assert found.tolist() == [among.index(one) if one in among else -1 for one in wanted]
        assert found.flags.writeable
