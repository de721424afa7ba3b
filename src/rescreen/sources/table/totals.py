"""Rows that add up other rows, told by their labels and by their arithmetic."""

import re

import numpy as np
import pandas as pd

WORDS = "total[ei]?s?|totaux|summe|somme|somma|sum|gesamt|insgesamt|ergebnis|r[eé]sultat|result|risultato"
LABEL = rf"(grand |sub-?|sous[- ]|zwischen|teil|gesamt)?({WORDS})( g[eé]n[eé]rale?| complessivo)?"
BARE = re.compile(rf"(?i){LABEL}:?")
NAMED = re.compile(rf"(?i){LABEL}[ :]\s*\S.{{0,60}}|.{{0,60}}\S[ -]{LABEL}:?")  # 'Total Olten', 'Olten Ergebnis'
NUMBER = re.compile(r"[-+−]?(?=\D?\d)[\d\s.,'’]+([eE][-+]?\d+)?\s?%?")
WORDS_OF_0_2 = "total[es]?|totaux|summe|somme|sum|gesamt|insgesamt|ergebnis"
LABEL_OF_0_2 = re.compile(rf"(?i)(grand |sub-?|sous-|zwischen|gesamt)?({WORDS_OF_0_2})( [^,;]{{1,30}})?:?")
LONGEST_GROUP = 1000  # rows under one subtotal
ROUNDING = 2e-3


def find_totals(text: pd.DataFrame) -> list[int]:
    """Find totals and subtotals. As a firm may be called Total, a label alone is not enough."""
    is_filled = ((text != "") & (text != "-")).to_numpy()
    has_word = np.logical_or.reduce([cells.str.contains(WORDS, case=False) for _, cells in text.items()])
    is_labelled = np.zeros(len(text), bool)
    is_labelled[has_word] = [any(map(_is_label, cells)) for cells in text[has_word].to_numpy()]
    if is_labelled.all():
        return []
    lacks_cells = (~is_filled & (is_filled[~is_labelled].mean(axis=0) >= 0.5)).any(axis=1)
    suspects = np.flatnonzero(is_labelled | (lacks_cells & ~_has_new_word(text, lacks_cells)))
    if not len(suspects):
        return []
    totals: list[int] = []
    numbers, data = _read_numbers(text), np.flatnonzero(~is_labelled)
    since, so_far, start = np.zeros_like(numbers[0]), np.zeros_like(numbers[0]), 0
    for at, cells in zip(suspects.tolist(), text.iloc[suspects].to_numpy(), strict=True):
        since, so_far = (one + np.nansum(numbers[start:at], axis=0) for one in (since, so_far))
        if is_labelled[at]:
            split = np.searchsorted(data, at)
            groups = [rows[:LONGEST_GROUP] for rows in (data[:split][::-1], data[split:]) if len(rows)]
            is_total = any(_closes(text, numbers, at, cells, rows, so_far, lacks_cells[at]) for rows in groups)
        else:
            has_group = at - (totals[-1] + 1 if totals else 0) > 1
            sums = np.array([so_far, *([since] if has_group else [])])
            has_own_key = cells[0] not in ("", "-", text.iloc[at - 1, 0])  # such as a running number
            is_total = at > 1 and not has_own_key and _is_sum(numbers[at], sums, numbers[at - 1])
        start = at + is_total
        if is_total:
            totals.append(at)
            since = np.zeros_like(since)
    return text.index[totals].tolist()


def find_totals_of_0_2(text: pd.DataFrame) -> list[int]:
    """Find rows with a total's label and otherwise numbers. Where most rows look so, 'Total' is a name."""
    rows = text[np.logical_or.reduce([cells.str.contains(WORDS_OF_0_2, case=False) for _, cells in text.items()])]
    words = [[one for one in cells if one not in ("", "-") and not NUMBER.fullmatch(one)] for cells in rows.to_numpy()]
    totals = rows.index[[bool(some) and all(map(LABEL_OF_0_2.fullmatch, some)) for some in words]].tolist()
    return totals if len(totals) <= max(1, len(text) / 2) else []


def _is_label(cell: str) -> bool:
    return bool(BARE.fullmatch(cell) or NAMED.fullmatch(cell))


def _has_new_word(text: pd.DataFrame, among: np.ndarray) -> np.ndarray:
    """Tell which of these rows name something that the row above does not."""
    found = np.zeros(len(text), bool)
    for _, cells in text.items():
        new = np.flatnonzero(among & ~found & (cells != cells.shift()) & ~cells.isin(["", "-"]))
        found[new] = ~cells.iloc[new].str.fullmatch(NUMBER.pattern).to_numpy(bool)
    return found


def _read_numbers(text: pd.DataFrame) -> np.ndarray:
    """Return rows × 2 × columns: each cell with a decimal point and with a decimal comma, as neither is known yet."""
    digits = [cells.str.replace("[\\s\u00a0\u202f'’]", "", regex=True) for _, cells in text.items()]
    ways = ([one.str.replace(group, "").str.replace(",", ".") for one in digits] for group in ",.")
    numbers = np.array([[pd.to_numeric(one, errors="coerce").astype(float) for one in way] for way in ways])
    return np.where(np.abs(numbers) < 1e100, numbers, np.nan).transpose(2, 0, 1)


def _closes(
    text: pd.DataFrame,
    numbers: np.ndarray,
    at: int,
    cells: np.ndarray,
    rows: np.ndarray,
    all_above: np.ndarray,
    lacks_cells: bool,
) -> bool:
    """Tell whether a labelled row is the total of some of these rows, of which the nearest comes first."""
    near, is_label = numbers[rows[0]], np.array([_is_label(cell) for cell in cells])
    words = [
        (cell, other)
        for cell, other in zip(cells[~is_label], text.iloc[rows[0]].to_numpy()[~is_label], strict=True)
        if cell not in ("", "-") and not NUMBER.fullmatch(cell)
    ]
    stands_out = lacks_cells or bool(np.isfinite(near[:, is_label]).any())  # a label in place of a number
    if not words and stands_out:
        return True
    sums = np.nancumsum(numbers[rows], axis=0)[0 if stands_out or not words else 1 :]
    sums = np.concatenate([sums, [all_above]]) if at > 1 else sums
    return all(cell == other for cell, other in words) and _is_sum(numbers[at], sums, near)


def _is_sum(row: np.ndarray, sums: np.ndarray, near: np.ndarray) -> bool:
    """Tell whether one of the sums gives a row's numbers, but for those that repeat its neighbour's, such as a year."""
    is_sum = np.abs(sums - row) <= ROUNDING * np.abs(row) * (sums != near)
    return bool(((is_sum | (row == near) | np.isnan(row)).all(axis=2) & (is_sum & (row != 0)).any(axis=2)).any())
