"""Text, codes, and words from a list."""

import unicodedata
from collections.abc import Callable, Mapping
from functools import wraps

import pandas as pd

from rescreen.errors import suggest
from rescreen.messages import msg
from rescreen.sources.cells.faults import Fault, find_blanks
from rescreen.sources.table.raw import fold, write_cells

BLANK_TEXTS = ("-", "None", "null", "NULL", "nul", "#N/A", "#NV")  # fewer than for numbers: NA may be a code
YES_NO = {
    "yes": ("y", "true", "t", "1", "x", "ja", "j", "wahr", "oui", "o", "vrai", "si", "vero"),
    "no": ("n", "false", "f", "0", "nein", "falsch", "non", "faux", "falso"),
}


def _parse_each_once(parse: Callable[[pd.Series], pd.Series]) -> Callable[[pd.Series], pd.Series]:
    """Parse only the distinct texts of a column, which are mostly few."""

    @wraps(parse)
    def parse_cells(cells: pd.Series) -> pd.Series:
        codes, texts = pd.factorize(write_cells(cells), use_na_sentinel=False)
        return parse(texts.to_series()).take(codes).set_axis(cells.index).rename(cells.name)

    return parse_cells


@_parse_each_once
def parse_text(cells: pd.Series) -> pd.Series:
    text = cells.str.replace(r"^'(\s*[=+\-@])", r"\1", regex=True)  # as our CSV files guard it
    odd = text[text.str.contains("[\u0300-\u036f\u00a0\r]")].unique()
    if len(odd):  # accents as a Mac writes them, and the spaces and line ends of other programs
        plain = {one: unicodedata.normalize("NFC", one).replace("\xa0", " ").replace("\r", "") for one in odd}
        text = text.mask(text.isin(odd), text.map(plain))
    return text.mask(text.isin(BLANK_TEXTS), "")


@_parse_each_once
def parse_codes(cells: pd.Series) -> pd.Series:
    """Read codes. A spreadsheet takes the code 1203 for a number, and saves it as 1203.0 or 1'203."""
    text = parse_text(cells).str.replace(r"^([0-9]+)[.,]0{1,2}$", r"\1", regex=True)
    return text.str.replace("^([0-9]{1,3})['’]([0-9]{3})$", r"\1\2", regex=True)


def parse_choices(cells: pd.Series, choices: Mapping[str, tuple[str, ...]]) -> tuple[pd.Series, list[Fault]]:
    text = parse_codes(cells).mask(write_cells(cells) == "-", "-")  # a dash may be one of the choices
    known = {_reduce(word): value for value, words in choices.items() for word in words}
    known |= {_reduce(value): value for value in choices}
    values = text.map({word: known.get(_reduce(word), "") for word in text.unique()}).astype("str")
    is_unknown = (values == "") & ~find_blanks(text)
    hint = suggest(text[is_unknown].iloc[0], choices) if is_unknown.any() else ""
    remedy = msg("Write one of: {choices}.{hint}", choices=", ".join(choices), hint=hint)
    return values, [Fault(is_unknown, "unknown_value", msg("This value is not known"), remedy)]


def parse_yes_no(cells: pd.Series) -> tuple[pd.Series, list[Fault]]:
    words, faults = parse_choices(cells, YES_NO)
    return (words == "yes").astype("boolean").mask(words == ""), faults


def _reduce(word: str) -> str:
    """Fold a word, but keep the signs of '+' and '-1'."""
    return word.casefold() if not fold(word) or fold(word).isdigit() else fold(word)
