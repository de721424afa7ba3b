"""A screened table, in short."""

import pandas as pd

from rescreen.cli.output import say, say_table
from rescreen.questions.table.results import Results
from rescreen.risk.criteria import COLOURS

MOST_LISTED = 10


def say_results(results: Results) -> None:
    elements = results.elements
    counts = elements["colour"].value_counts().reindex(COLOURS).dropna()
    summary = ", ".join(f"{count:,.0f} {colour}" for colour, count in counts.items())
    say(f"{len(elements):,} {'element' if len(elements) == 1 else 'elements'}: {summary}", style="bold")
    for key, rows in (("element_id", elements), ("segment", results.tables.get("segments", ()))):
        if len(rows):
            _say_worst(rows, key)
    say()
    for reason, count in elements.loc[elements["colour"] == "unknown", "unknown_reason"].value_counts().items():
        say(f"{count:,} unknown: {reason}")
    for note in results.notes:
        say(note)


def _say_worst(rows: pd.DataFrame, key: str) -> None:
    names = [key, *(name for name in rows if name.startswith("colour"))]
    worst = rows.sort_values("exceedance", ascending=False, kind="stable").head(MOST_LISTED)
    factors = worst["exceedance"].map("{:.3g}".format, na_action="ignore").fillna("")
    say()
    say_table([*names, ">exceedance"], worst[names].assign(exceedance=factors).to_numpy())
