"""Of a table with several years one is kept, never their sum."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import list_some
from rescreen.sources.table.raw import refuse
from rescreen.sources.tidy import Tidy, find_fault

WHOLE_YEAR = 0.75  # of the year before; with less, the latest year is doubted


def pick_year(tidy: Tidy, wanted: int | None, totals: Sequence[str]) -> Tidy:
    table, column = tidy.table.drop(columns="year"), tidy.table["year"]
    years = sorted(int(year) for year in column.dropna().unique())
    if not years:
        return replace(tidy, table=table)
    year = wanted or years[-1]
    if year not in years:
        message = f"There are no rows of {year}, only of {list_some(years, 12)}."
        raise refuse(_name_files(table), "year", message, "Change or remove `year`.")
    is_kept = column.isna() | (column == year)
    findings = []
    if len(years) > 1:
        message = "The year is empty, in a table of several years."
        findings += find_fault(tidy, column.isna(), "year", "year", message, "Fill it in.")
    if len(years) > 1 and not wanted:
        findings += [_report_choice(table, is_kept, years), *_report_shortfall(tidy.table, totals, *years[-2:])]
    return replace(tidy, table=table[is_kept].reset_index(drop=True), year=year).with_findings(*findings)


def _report_choice(table: pd.DataFrame, is_kept: pd.Series, years: list[int]) -> Finding:
    listed = list_some(years, 12)
    message = f"Of the years {listed}, only {years[-1]} is used: {is_kept.sum():,} of {len(table):,} rows."
    if unused := sorted({*table["file"].unique()} - {*table["file"][is_kept].unique()}):
        message += f" Nothing is used of {list_some(unused)}."
    return Finding("year", "warning", message, "Set `year` to choose.", file=_name_files(table))


def _report_shortfall(table: pd.DataFrame, totals: Sequence[str], before: int, year: int) -> list[Finding]:
    """A publisher may add the running year bit by bit, and too little traffic looks safe."""
    sums = table.assign(rows=1).groupby("year")[["rows", *totals]].sum()
    shares = (sums.loc[year] / sums.loc[before]).loc[lambda share: share < WHOLE_YEAR]
    if shares.empty:
        return []
    listed = " and ".join(f"{share:.0%} of the {name.replace('_', ' ')}" for name, share in shares.items())
    message = f"{year} has only {listed} of {before}, so it may be incomplete."
    return [Finding("year_incomplete", "warning", message, f"If so, set year = {before}.", file=_name_files(table))]


def _name_files(table: pd.DataFrame) -> str:
    return ", ".join(table["file"].unique())
