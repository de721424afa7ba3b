"""The choice of one year from a table of several, which are never summed."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import join, list_some, msg
from rescreen.sources.fetch.newest import list_newest, split_dates
from rescreen.sources.table.raw import refuse
from rescreen.sources.tidy import Tidy, find_fault

WHOLE_YEAR = 0.75  # of the year before; with less, the latest year is doubted


def pick_year(tidy: Tidy, wanted: int | None, totals: Sequence[str]) -> Tidy:
    table, column = tidy.table.drop(columns="year"), tidy.table["year"]
    years = sorted(int(year) for year in column.dropna().unique())
    if not years:
        return replace(tidy, table=table)
    year, listed, files = wanted or years[-1], list_some(years, 12), ", ".join(table["file"].unique())
    if year not in years:
        message = msg("There are no rows of {year}, only of {years}.", year=year, years=listed)
        raise refuse(files, "year", message, msg("Change or remove `year`."))
    is_kept = column.isna() | (column == year)
    kept, findings = table[is_kept].reset_index(drop=True), []
    if len(years) > 1:
        message = msg("The year is empty, in a table of several years.")
        findings += find_fault(tidy, column.isna(), "year", "year", message, msg("Fill it in."))
    if len(years) > 1 and not wanted:
        counts = msg("{some:,} of {all:,} rows", some=len(kept), all=len(table))
        message = msg("Of the years {years}, only {year} is used: {counts}.", years=listed, year=year, counts=counts)
        if unused := sorted({*table["file"].unique()} - {*kept["file"].unique()}):
            message = join([message, msg("Nothing is used of {files}.", files=list_some(unused))])
        findings.append(
            Finding("year", "warning" if unused else "note", message, msg("Set `year` to choose."), file=files)
        )
        findings += _warn_of_shortfall(tidy.table, totals, files, *years[-2:])
    return replace(tidy, table=kept, year=year).with_findings(*findings)


def find_editions(tidies: Sequence[Tidy]) -> list[Finding]:
    """Refuse files that state no year and whose names differ only in it: they would be added up."""
    files = [str(one.table["file"].iloc[0]) for one in tidies if len(one.table) and one.table["year"].isna().all()]
    series = pd.Series(files, dtype=object).groupby([split_dates(name)[0] for name in files]).agg(list) if files else []
    remedy = msg("Keep only the one that counts, or give each a column 'year'.")
    message = msg("These files seem to be the same data for different years, which must not be added up.")
    outdated = [names for names in series if list_newest(names, by_year=True) != names]
    return [Finding("editions", "blocking", message, remedy, file=", ".join(names)) for names in outdated]


def _warn_of_shortfall(table: pd.DataFrame, totals: Sequence[str], files: str, last: int, year: int) -> list[Finding]:
    """Doubt a year with far less than the one before: a publisher may add it bit by bit, and too little looks safe."""
    sums = table.assign(rows=1).groupby("year")[["rows", *totals]].sum()
    shares = (sums.loc[year] / sums.loc[last]).loc[lambda share: share < WHOLE_YEAR]
    parts = [msg("{share:.0%} of the {name}", share=one, name=msg(k.replace("_", " "))) for k, one in shares.items()]
    some, remedy = join(parts, ", "), msg("If so, set year = {year}.", year=last)
    message = msg("{year} has only {some} of {last}, so it may be incomplete.", year=year, some=some, last=last)
    return [Finding("year_incomplete", "warning", message, remedy, file=files)] if parts else []
