"""overview.xlsx: the workbook for reading, in the release's language and with units in its headings."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from rescreen.messages import join, msg, translate
from rescreen.messages.terms import name_cause, name_term
from rescreen.outputs.changes import align_changes
from rescreen.outputs.documents.topics import name_marks
from rescreen.outputs.labels import name_column
from rescreen.outputs.overview.charts import add_charted_sheets
from rescreen.outputs.workbook.book import write_workbook
from rescreen.release.comparing.classes import find_classes
from rescreen.release.making.draft import Draft
from rescreen.risk.harms import Harm
from rescreen.screening.kilometres import list_kilometres
from rescreen.screening.layer import Layer
from rescreen.screening.tunnels import show_colours

Columns = Iterable[tuple[str, pd.Series]]  # each under its heading


def write_overview(folder: Path, draft: Draft) -> None:
    language = draft.manifest.language
    word = partial(translate, language=language)
    elements = {mode: _frame(_list_results(layer, draft, word), word) for mode, layer in draft.layers.items()}
    sheets = {word(msg("Hot spots")): _tabulate_hot_spots(draft, elements, word)}
    for mode, layer in draft.layers.items():
        attributes = _frame(_list_attributes(layer, word), word)
        sheets[word(name_term(mode))] = pd.concat([elements[mode], attributes], axis=1)
    findings = [[word(name_term(one.role)), word(one.statement), word(one.remedy)] for one in draft.manifest.findings]
    headings = [word(one) for one in (msg("Subject"), msg("Finding"), msg("Remedy"))]
    sheets[word(msg("Findings"))] = pd.DataFrame(findings, columns=headings)
    write_workbook(
        folder / "overview.xlsx", sheets, {}, partial(add_charted_sheets, draft=draft), language, draft.reuse
    )


def _frame(columns: Columns, word: Callable[[str], str]) -> pd.DataFrame:
    return pd.DataFrame({word(heading): values for heading, values in columns})


def _list_results(layer: Layer, draft: Draft, word: Callable[[str], str]) -> Iterator[tuple[str, pd.Series]]:
    elements, kilometres = layer.elements, list_kilometres(layer.elements)
    yield msg("Element"), elements["element_id"]
    yield msg("Place"), elements["place"]
    if kilometres["km"].notna().any():
        yield msg("Line or road"), kilometres["route"]
        yield "km", kilometres["km"].round(2)
    yield msg("Colour"), _word_values(show_colours(elements), word)
    baseline = None if draft.baseline is draft.comparison else draft.baseline
    changes, since = (align_changes(elements, one, layer.mode) for one in (draft.comparison, baseline))
    for heading, earlier in ((msg("Colour before"), changes), (msg("Colour in the baseline"), since)):
        if not earlier.empty:
            is_tunnel = (show_colours(elements) == "tunnel") & (earlier["colour_before"] == "unknown")
            yield heading, _word_values(earlier["colour_before"].mask(is_tunnel, "tunnel"), word)
    for harm in (harm for harm in Harm if harm.colour_column in elements):
        yield join([msg("Colour"), harm.label], ", "), _word_values(elements[harm.colour_column], word)
    if "colour_at_most" in elements:
        yield msg("Colour in the worst case"), _word_values(elements["colour_at_most"], word)
    yield msg("Exceedance factor"), _round(elements["exceedance"])
    yield msg("Expected deaths a year"), _round(elements["expected_deaths"])
    if not changes.empty:
        yield msg("Exceedance factor before"), _round(changes["exceedance_before"])
        yield msg("Change in expected deaths a year"), _round(changes["change"])
        for name in changes.filter(regex="^cause_"):
            yield msg("Of which: {cause}", cause=name_cause(name.removeprefix("cause_"))), _round(changes[name])
    yield msg("Indicative"), _word_values(elements["basis"] == "indicative", word)
    yield msg("Rests on estimates"), _word_values(elements["estimated"] != "", word)
    yield msg("Why there is no colour"), _word_values(elements["unknown_reason"], word)
    for heading, name in ((msg("Length [m]"), "length_m"), (msg("East [m]"), "east"), (msg("North [m]"), "north")):
        yield heading, elements[name].round()


def _list_attributes(layer: Layer, word: Callable[[str], str]) -> Iterator[tuple[str, pd.Series]]:
    """List the attributes that have classes, and after each group how it was found."""
    elements = layer.elements
    shown = {name: one for name, one in layer.columns.items() if one.mark and find_classes(name, one, elements)}
    last, titles = {one.mark: name for name, one in shown.items()}, name_marks(layer.columns)
    for name, column in shown.items():
        values, title = elements[name], titles[column.mark]
        if values.notna().any():
            yield (
                name_column(name, column),
                _round(values) if values.dtype.kind in "fiu" else _word_values(values, word),
            )
            if last[column.mark] == name:
                yield join([msg("How it was found"), title], ": "), _word_values(elements[column.mark], word)


def _tabulate_hot_spots(draft: Draft, results: Mapping[str, pd.DataFrame], word: Callable[[str], str]) -> pd.DataFrame:
    """Give each hot spot the results of its worst element."""
    tables = []
    for mode, layer in draft.layers.items():
        spots = layer.hot_spots.reset_index(drop=True)
        own = {
            msg("Rank"): spots["rank"],
            msg("Stretch"): spots.get("stretch", ""),
            msg("Length [m]"): spots["length_m"].round(),
        }
        worst = results[mode].iloc[pd.Index(layer.elements["element_id"]).get_indexer(spots["element_id"])]
        head = _frame(own.items(), word)
        head.insert(0, word(msg("Mode")), word(name_term(mode)))
        worst = worst.drop(columns=[*head, "km", word(msg("Line or road"))], errors="ignore").rename(
            columns={word(msg("Element")): word(msg("Worst element"))}
        )
        tables.append(pd.concat([head, worst.reset_index(drop=True)], axis=1))
    return pd.concat([one for one in tables if len(one)] or tables, ignore_index=True)


def _word_values(values: pd.Series, word: Callable[[str], str]) -> pd.Series:
    names = {True: "yes", False: "no"}
    codes, found = pd.factorize(values)
    words = pd.Categorical(pd.array([word(name_term(names.get(one, one))) for one in found], "str"))
    return pd.Series(words.take(codes, allow_fill=True), values.index)


def _round(values: pd.Series) -> pd.Series:
    """Keep four digits, and all those before the point."""
    numbers = values.to_numpy(float, na_value=np.nan)
    size = np.log10(np.abs(numbers), out=np.zeros(len(numbers)), where=np.isfinite(numbers) & (numbers != 0))
    scale = 10.0 ** np.clip(3 - np.floor(size), 0, 22)
    return pd.Series(np.rint(numbers * scale) / scale, values.index)
