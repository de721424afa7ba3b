"""The schemas of the frames that pass between a mode's stages. Only tests check them, so a run pays nothing."""

import pandas as pd
from pandera.pandas import Check, Column, DataFrameSchema

from rescreen.risk.criteria import COLOURS
from rescreen.screening.mode import MARKS

TEXT = Column(checks=Check(lambda values: values.map(lambda one: isinstance(one, str)).all()))
NAME = Column(checks=Check(lambda values: values.astype("str") != ""))
PLACE = {"east": Column(float), "north": Column(float)}
AMOUNT, RESULT = Column(float, Check.ge(0)), Column(float, Check.ge(0), nullable=True)


def is_unknown(table):
    return table["colour"] == "unknown"


def falls_and_cumulates(points):
    steps = points.groupby(["element_id", "curve"], observed=True)[["extent", "frequency"]].diff().dropna()
    return bool((steps["extent"] < 0).all() and (steps["frequency"] >= 0).all())


ELEMENTS = DataFrameSchema(
    {
        "element_id": Column(str, unique=True),
        "line_id": NAME,
        "place": TEXT,
        "start_m": AMOUNT,
        "length_m": Column(float, Check.gt(0)),
        **PLACE,
        "unknown_reason": TEXT,
        "^flag_": Column(bool, regex=True, required=False),
        ".*_mark$": Column(checks=Check.isin(MARKS), regex=True),
    },
    checks=Check(lambda table: table.index.equals(pd.RangeIndex(len(table)))),
    unique_column_names=True,
)
NEARBY = DataFrameSchema(PLACE)
CELLS = NEARBY.add_columns({"persons": AMOUNT, "cell_size_m": AMOUNT})
LINKS = DataFrameSchema(
    {"element_id": NAME, "role": NAME, "file": NAME, "row": Column(int, Check.ge(0))},
    unique=["element_id", "role", "file", "row"],
    strict=True,
)
RESULTS = DataFrameSchema(
    {"colour": Column(checks=Check.isin(COLOURS)), "exceedance": RESULT, "expected_deaths": RESULT},
    checks=Check(lambda table: is_unknown(table) | table[["exceedance", "expected_deaths"]].notna().all(axis=1)),
)
CURVES = DataFrameSchema(
    {"element_id": Column("category"), "curve": Column("category"), "extent": AMOUNT, "frequency": AMOUNT},
    checks=Check(falls_and_cumulates),
    strict=True,
)
SCENARIOS = DataFrameSchema({"curve": NAME, "scenario": NAME, "extent": AMOUNT, "frequency": AMOUNT}, strict=True)
PUBLISHED = DataFrameSchema(
    {
        **ELEMENTS.columns,
        **RESULTS.columns,
        "basis": Column(checks=Check.isin(["indicative", "screening"])),
        "estimated": TEXT,
        "flags": TEXT,
        "^headroom_": Column(float, Check.ge(1), nullable=True, regex=True),
    },
    checks=Check(lambda table: is_unknown(table) == (table["unknown_reason"] != "")),
)
HOT_SPOTS = DataFrameSchema(
    {
        "rank": Column(int, unique=True),
        "colour": Column(checks=Check.isin(["orange", "red"])),
        **dict.fromkeys(("place", "element_id"), TEXT),
        **dict.fromkeys(("exceedance", "length_m"), AMOUNT),
        **PLACE,
    }
)
ZONES = DataFrameSchema({"line_id": NAME, "distance_m": AMOUNT})
