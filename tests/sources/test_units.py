"""A unit in a header is converted or refused, and never taken for the field's own."""

import pandas as pd
import pytest

from rescreen.errors import DataError
from rescreen.release.records.recipe import Ingredient
from tests.support.saving import read_file, save_table

GOODS = {"from_point": ["A"], "to_point": "B", "un_number": 1203}
PIPE = {"wall_mm": [7.1], "geometry": "LINESTRING (2600000 1200000, 2601000 1200000)"}


@pytest.fixture
def read(tmp_path):
    return lambda role, table, **options: read_file(role, save_table(pd.DataFrame(table), tmp_path), **options).table


@pytest.mark.parametrize(
    ("header", "is_mapped", "tonnes"),
    [
        *(
            (header, is_mapped, 24_000)
            for header in ("tonnes [kt]", "Menge (in 1000 t)")
            for is_mapped in (False, True)
        ),
        ("Tonnen [kg]", False, 0.024),
        ("Tonnen (Mio. t)", False, 24e6),
        ("load_kt", True, 24_000),
        ("Ladung in Tsd.", True, 24_000),
        ("Ladung [t/a]", True, 24),
        ("Ladung (2024)", True, 24),
        ("Ladung (netto)", True, 24),
        ("Ladung in Zürich", True, 24),
    ],
)
def test_tonnes_in_a_stated_unit_are_converted(read, header, is_mapped, tonnes):
    table = read("rail_goods", GOODS | {header: 24}, columns={"tonnes": header} if is_mapped else {})
    assert table["tonnes"].tolist() == [tonnes]


def test_megapascals_are_converted_and_inches_stay_trade_sizes(read):
    table = read("pipelines", PIPE | {"MOP [MPa]": 7, "Durchmesser [Zoll]": 8, "cover [cm]": 120})
    assert table[["pressure_bar", "diameter_mm", "cover_m"]].to_numpy().tolist() == [[70, 219.1, 1.2]]


def test_an_unknown_unit_is_refused_until_the_user_states_it(read):
    table, columns = GOODS | {"tonnes [bbl]": 24}, {"tonnes": "tonnes [bbl]"}
    for options in ({}, {"columns": columns}):
        with pytest.raises(DataError, match="bbl"):
            read("rail_goods", table, **options)
    assert read("rail_goods", table, columns=columns, units={"tonnes": "t"})["tonnes"].tolist() == [24]
    assert read("rail_goods", GOODS | {"tonnes": 24}, units={"tonnes": "kt"})["tonnes"].tolist() == [24_000]


def test_a_release_from_before_units_is_read_as_it_was(read):
    options = Ingredient.model_validate({"snapshots": [], "options": {"columns": {"tonnes": "t [kt]"}}}).options
    assert read("rail_goods", GOODS | {"t [kt]": 24}, **options.model_dump())["tonnes"].tolist() == [24]
