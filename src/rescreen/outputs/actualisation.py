"""The tables of old and new between any two releases, as files, JSON and text."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from rescreen.messages import Message, join, msg
from rescreen.outputs.tables.frames import write_csv
from rescreen.outputs.workbook.book import write_workbook

Tables = Mapping[str, pd.DataFrame]


def save_tables(path: Path, tables: Tables) -> None:
    """Write a workbook, or CSV files into a folder, under the names that they have in a release."""
    named = {f"actualisation_{name}": table for name, table in tables.items()}
    (path.parent if path.suffix else path).mkdir(parents=True, exist_ok=True)
    if path.suffix:
        return write_workbook(path, named, {})
    for name, table in named.items():
        write_csv(path / f"{name}.csv", table)


def render_tables(tables: Tables) -> Message:
    """Name the attributes whose classes changed, and the rates that did."""
    lines: list[str] = []
    classes, rates = tables["classes"], tables.get("rates", pd.DataFrame(columns=["before", "now"]))
    moved = classes["change_km"].clip(lower=0).groupby([classes["mode"], classes["attribute"]], sort=False).sum()
    for (mode, name), km in moved[moved > 0].items():
        lines.append(msg("  {mode} {name}: its classes shifted by {km:,.1f} km", mode=msg(mode), name=name, km=km))
    for row in rates[rates["before"].notna() & (rates["before"] != rates["now"])].itertuples():
        lines.append(join([" ", msg(row.mode), f"{row.rate}: {row.before:.4g} → {row.now:.4g}"]))
    title = msg("Old against new; --tables writes it all") if lines else msg("No class or rate changed.")
    return join(["\n", join([title, *lines], "\n")], "")
