"""Numbers as people spell them. What a comma or a point means is decided per column, from evidence."""

from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from numbers import Real

import numpy as np
import pandas as pd
import pyarrow as pa

from rescreen.messages import msg
from rescreen.sources.cells.faults import Fault, find_blanks
from rescreen.sources.table.raw import write_cells

GAPS = "['’‘`´ \u00a0\u202f\u2009]"
PLAIN = r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?"
AMBIGUOUS = msg('Write 1234 or 1.2340 in the file, or set decimal = "." or decimal = ",".')
EITHER = r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}"  # 1.234 and 1,234 can both be read in two ways


def find_decimal(columns: Iterable[pd.Series]) -> str | None:
    """Return the decimal mark, if these columns show one and only one."""
    marks: set[str] = set()
    for cells in columns:
        if not pd.api.types.is_numeric_dtype(cells):
            marks |= _list_marks(_clean(_split_typed(cells.iloc[:10_000])[1]))
    return marks.pop() if len(marks) == 1 else None


def parse_numbers(
    cells: pd.Series, stated: str | None = None, likely: str | None = None, is_whole: bool = False
) -> tuple[pd.Series, list[Fault]]:
    """Read numbers. `stated` is the decimal mark for certain; `likely` serves if the column shows none."""
    typed, text = _split_typed(cells)
    faults: list[Fault] = []
    if text is not None:
        numbers, faults = _parse_text(text, stated, likely, is_whole)
        typed = typed.fillna(numbers)
    faults.append(Fault(np.isinf(typed), "not_a_number", msg("This is no finite number"), msg("Write a number.")))
    return typed.where(np.isfinite(typed)) + 0.0, faults


def parse_whole_numbers(cells: pd.Series, stated: str | None, likely: str | None) -> tuple[pd.Series, list[Fault]]:
    numbers, faults = parse_numbers(cells, stated, likely, is_whole=True)
    is_broken, message = (numbers % 1 > 0) | (numbers.abs() > 2**53), msg("This is no whole number")
    return numbers, [*faults, Fault(is_broken, "not_a_number", message, msg("Write a whole number."))]


def parse_shares(cells: pd.Series, stated: str | None, likely: str | None) -> tuple[pd.Series, list[Fault]]:
    """Read shares of 1. Bare numbers above 1 are per cent, and a mixture of the two ways is refused."""
    has_sign, is_headed = pd.Series(False, cells.index), "%" in str(cells.name)
    if not pd.api.types.is_numeric_dtype(cells):
        has_sign = write_cells(cells).str.endswith("%")
        cells = cells.astype(object).mask(has_sign, write_cells(cells).str.rstrip("%"))
    numbers, faults = parse_numbers(cells, stated, likely)
    above, below = ~has_sign & (numbers > 1), ~has_sign & (numbers > 0) & (numbers < 1)
    if not is_headed and above.any() and below.any():
        message = msg("The column mixes shares of 1 with per cent")
        remedy = msg("Write all as shares (0.06), or all with the sign (6 %).")
        faults.append(Fault(above if above.sum() <= below.sum() else below, "ambiguous", message, remedy))
        return numbers.mask(above | below), faults
    if is_headed and below.any() and not above.any():  # a spreadsheet keeps 6 % as 0.06
        message = msg("The header says per cent, but the values look like shares of 1")
        remedy = msg("Write the sign in each cell (0.5 %), or take it out of the header.")
        faults.append(Fault(below, "ambiguous", message, remedy))
    is_percent = (has_sign | is_headed | above.any()) & numbers.notna()
    # Moving the point, unlike dividing, makes 7.3 % the very same number as 0.073.
    shares = {number: float(Decimal(repr(number)).scaleb(-2)) for number in set(numbers[is_percent].tolist())}
    return numbers.mask(is_percent, numbers.map(shares).astype(float)), faults


def _split_typed(cells: pd.Series) -> tuple[pd.Series, pd.Series | None]:
    """Part the cells that are numbers already from those that are text."""
    if pd.api.types.is_numeric_dtype(cells) and not pd.api.types.is_bool_dtype(cells):
        return cells.astype(float), None
    if cells.dtype != object:
        return pd.Series(np.nan, cells.index), write_cells(cells)
    is_typed = np.array([isinstance(c, Real | Decimal) and not isinstance(c, bool) for c in cells], bool)
    is_typed[is_typed] = [not abs(cell) >= 1e308 for cell in cells[is_typed]]  # JSON's numbers have no limit
    return cells.where(is_typed).astype(float), write_cells(cells.mask(is_typed, ""))


def _clean(text: pd.Series | None) -> pd.Series:
    """Take out the apostrophes and spaces that group digits, and plain Swiss and typographic signs."""
    text = pd.Series(dtype="str") if text is None else text
    text = text.str.replace(r"^[−–]", "-", regex=True).str.replace(r"\.[-–]$", "", regex=True)
    is_grouped = text.str.fullmatch(rf"[-+]?[0-9]{{1,3}}({GAPS}[0-9]{{3}})+([.,][0-9]*)?")
    return text.mask(is_grouped, text.str.replace(GAPS, "", regex=True)) if is_grouped.any() else text


def _fits(text: pd.Series, mark: str) -> pd.Series:
    group = "," if mark == "." else r"\."
    grouped = rf"[-+]?[1-9][0-9]{{0,2}}({group}[0-9]{{3}})+([{mark}][0-9]*)?"
    return text.str.fullmatch("(" + PLAIN.replace(r"\.", f"[{mark}]") + f"|{grouped})")


def _list_marks(text: pd.Series) -> set[str]:
    point, comma = _fits(text, "."), _fits(text, ",")
    return {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}


def _cast(text: pd.Series, is_number: pd.Series) -> pd.Series:
    """Turn digits into numbers. Arrow rounds correctly, so a float written in full comes back to the bit."""
    digits = pa.array(text.where(is_number).str.removeprefix("+"), pa.large_string(), from_pandas=True)
    return pd.Series(digits.cast(pa.float64()).to_numpy(zero_copy_only=False), text.index)


def _parse_text(
    text: pd.Series, stated: str | None, likely: str | None, is_whole: bool
) -> tuple[pd.Series, list[Fault]]:
    if stated != ",":
        with suppress(pa.ArrowInvalid):  # most columns are plain, and need no pattern matched
            numbers = _cast(text, text != "")
            if stated or not text[numbers.abs() < 1000].str.fullmatch(EITHER).any():
                return numbers, []
    is_blank, text = find_blanks(text), _clean(text)
    mark, faults = (stated, []) if stated else _decide_mark(text, likely, is_whole)
    fits = _fits(text, mark)
    digits = text.str.replace("," if mark == "." else ".", "").str.replace(",", ".")
    remedy = msg("Write a number without a unit, such as 1234{mark}5.", mark=mark)
    return _cast(digits, fits), [*faults, Fault(~fits & ~is_blank, "not_a_number", msg("This is no number"), remedy)]


def _decide_mark(text: pd.Series, likely: str | None, is_whole: bool) -> tuple[str, list[Fault]]:
    marks, is_either = _list_marks(text), text.str.fullmatch(EITHER)
    if marks:  # of two, the rarer spelling is then told as no number
        return max(sorted(marks, reverse=True), key=lambda mark: _fits(text, mark).sum()), []
    if not is_either.any():
        return ".", []
    seen, other = (",", ".") if "," in text[is_either].iloc[0] else (".", ",")
    if is_whole and likely != seen and not text[is_either].str.endswith("000").all():
        return other, []
    if likely:
        return likely, []
    message = msg("The '{mark}' may mark decimals or thousands", mark=seen)
    return seen, [Fault(is_either, "ambiguous", message, AMBIGUOUS)]
