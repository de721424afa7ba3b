"""Dates and years as people and spreadsheets spell them."""

import re
from datetime import date, timedelta

import pandas as pd

from rescreen.messages import msg
from rescreen.sources.cells.faults import Fault, find_blanks
from rescreen.sources.table.raw import fold, write_cells

MONTHS = (
    "jan|gen|jaen", "feb|fev", "mar|maer|mrz", "apr|avr", "may|mai|mag", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott", "nov", "dec|dez|dic",
)  # fmt: skip
MONTH_NAMES = {  # whole words, as they may stand in a file's name
    name: month
    for month, names in enumerate(
        (
            "jan/january/januar/janvier/gennaio", "feb/february/februar/fev/fevrier/febbraio",
            "mar/march/mrz/maerz/marz/mars/marzo", "apr/april/avr/avril/aprile", "may/mai/maggio",
            "jun/june/juni/juin/giugno", "jul/july/juli/juillet/luglio", "aug/august/aout/agosto",
            "sep/sept/september/septembre/settembre", "oct/october/okt/oktober/octobre/ottobre",
            "nov/november/novembre", "dec/december/dez/dezember/decembre/dicembre",
        ),
        1,
    )
    for name in names.split("/")
}  # fmt: skip
TIME = r"([T ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s?([AP]M)?\s?(Z|UTC|[-+]\d\d:?\d\d)?)?$"
THREE_NUMBERS = re.compile(r"(\d{1,2})([./-]) ?(\d{1,2})[./-] ?(\d{4}|\d\d)")
SPREADSHEET_DAY_0 = date(1899, 12, 30)
CENTURY_TURN = 69  # as in POSIX: 68 is 2068, and 69 is 1969


def parse_dates(cells: pd.Series, order: str | None) -> tuple[pd.Series, list[Fault]]:
    text = _strip_times(cells)
    readings = {way: {one: _read_date(one, way) for one in text.unique()} for way in ("dmy", "mdy")}
    counts = {way: sum(day is not None for day in days.values()) for way, days in readings.items()}
    days = readings[order or max(counts, key=counts.__getitem__)]
    dates = pd.Series(pd.to_datetime(text.map(days).astype(object)), text.index).astype("datetime64[s]")
    remedy = msg("Write a date such as 2024-12-31 or 31.12.2024.")
    faults = [Fault(dates.isna() & ~find_blanks(text), "not_a_date", msg("This is no date"), remedy)]
    if not order and counts["dmy"] == counts["mdy"]:
        unclear = [one for one in days if readings["dmy"][one] != readings["mdy"][one]]
        remedy = msg('Set date_order = "dmy" or date_order = "mdy".')
        faults.append(Fault(text.isin(unclear), "ambiguous", msg("The day or month may come first"), remedy))
    return dates, faults


def parse_years(cells: pd.Series) -> tuple[pd.Series, list[Fault]]:
    text = _strip_times(cells)
    years = text.map({one: _read_year(one) for one in text.unique()}).astype(float)
    remedy = msg("Write a year with four digits.")
    return years, [Fault(years.isna() & ~find_blanks(text), "not_a_year", msg("This is no year"), remedy)]


def _strip_times(cells: pd.Series) -> pd.Series:
    return write_cells(cells).str.replace(TIME, "", regex=True)


def _read_year(text: str) -> int | None:
    if found := re.fullmatch(r"([12])['’ ,.\u00a0\u202f]?([09]\d\d)([.,]0+|-\d\d)?", text):
        return int(found[1] + found[2])
    day = _read_date(text, "dmy") or _read_date(text, "mdy")
    return day.year if day else None


def _read_date(text: str, order: str) -> date | None:
    if re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", text):
        return SPREADSHEET_DAY_0 + timedelta(days=int(text[:5]))
    parts = _split_date(text, order)
    if not parts:
        return None
    year, month, day = map(int, parts)
    year += 0 if year >= 100 else 1900 if year >= CENTURY_TURN else 2000
    try:
        return date(year, month, day) if 1800 <= year < 2200 else None
    except ValueError:
        return None


def _split_date(text: str, order: str) -> tuple[str | int, ...]:
    """Return year, month and day. With points between the numbers, the day always comes first."""
    if found := re.fullmatch(r"(\d{4})[./-](\d\d?)[./-](\d\d?)|(\d{4})(\d\d)(\d\d)", text):
        return tuple(filter(None, found.groups()))
    if found := THREE_NUMBERS.fullmatch(text):
        first, mark, second, year = found.groups()
        return (year, second, first) if order == "dmy" or mark == "." else (year, first, second)
    words, numbers = re.findall(r"[^\W\d]{3,}", text), re.findall(r"\d+", text)
    months = [at for at, names in enumerate(MONTHS, 1) if words and re.match(names, fold(words[-1]))]
    if months and len(numbers) == 2 and len(numbers[0]) <= 2 and len(numbers[1]) in (2, 4):
        return numbers[1], months[0], numbers[0]
    return ()
