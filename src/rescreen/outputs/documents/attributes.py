"""An actualisation's chapter on each attribute: source, method, corrections, maps, and km by class."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from rescreen.messages import msg
from rescreen.messages.terms import name_term
from rescreen.outputs.documents import parts
from rescreen.outputs.documents.audit import add_corrections
from rescreen.outputs.documents.topics import Topic, list_topics
from rescreen.outputs.documents.word import Word
from rescreen.outputs.labels import format_value, name_column
from rescreen.outputs.maps.backdrop import Backdrop
from rescreen.outputs.maps.drawing import Lines, draw_map
from rescreen.outputs.palette import CHANGE_STYLES, style_classes
from rescreen.release.comparing import actualisation as tables
from rescreen.release.comparing.causes import Screening
from rescreen.release.comparing.classes import Classes, find_classes
from rescreen.release.comparing.matching import match_elements, move_midpoints, take_rows
from rescreen.screening.mode import Column

MEASURED = ("measured", "corrected")
NOTABLE, LARGE = 0.05, 0.25
CHANGES = {  # by the style of each
    "same": msg("within 5 %"),
    "not comparable": msg("new or unknown"),
    "lower": msg("5 to 25 % lower"),
    "higher": msg("5 to 25 % higher"),
    "better": msg("over 25 % lower"),
    "worse": msg("over 25 % higher"),
}
CLASS_CHANGES = CHANGES | {"same": msg("same class"), "better": msg("lower class"), "worse": msg("higher class")}


def add_attributes(word: Word, mode: str, before: Screening, after: Screening, backdrop: Backdrop) -> None:
    periods, columns = tables.list_periods(before, after, mode), tables.list_columns(after.manifest, mode)
    now = after.elements[mode]
    old = move_midpoints(periods.get("before", now[:0]), now.crs)
    paired = take_rows(pd.DataFrame(old), match_elements(now, old)).reindex(columns=now.columns)
    word.heading(msg("{mode}: attributes", mode=name_term(mode)))
    for topic in list_topics(columns):
        name, column = topic.columns[0], columns[topic.columns[0]]
        word.heading(topic.title, 2)
        if topic.method:
            word.say(topic.method)
        _add_origin(word, topic, column, periods, before, after)
        if not now[column.mark].isin(MEASURED).any():
            word.say(msg("These values are estimates or defaults, or are missing. None was measured."), "Note")
        if _has_source(
            now, name, column
        ):  # estimated jobs read the residents, whose corrections have their own chapter
            roles = [role for role in column.roles if role != "residents" or role == column.roles[0]]
            add_corrections(word, after.manifest, roles, topic.title)
        classes = find_classes(name, column, *periods.values())
        assert classes
        if (
            now[name].nunique(dropna=False) > 1
            or paired[name].nunique(dropna=False) > 1
            or not _is_same(paired[name], now[name])
        ):
            _add_maps(word, name, column, classes, now, paired[name], backdrop)
        elif pd.notna(value := now[name].iloc[0]):
            word.say(msg("The value is the same everywhere, before and now: {value}.", value=format_value(name, value)))
        if any(one[own].notna().any() for one in periods.values() for own in topic.columns if own in one):
            _add_classes(word, topic, columns, periods)


def _is_same(old: pd.Series, new: pd.Series) -> bool:
    return bool((old.isna().all() and new.isna().all()) or old.astype(object).eq(new.to_numpy(object)).all())


def _add_origin(
    word: Word, topic: Topic, column: Column, periods: tables.Periods, before: Screening, after: Screening
) -> None:
    name, manifests = topic.columns[0], {"before": before.manifest, "now": after.manifest}
    rows = [
        [
            parts.PERIODS[when],
            tables.name_sources(column, manifests[when]) if _has_source(elements, name, column) else msg("no source"),
            parts.describe_marks(elements, column.mark),
            format_value(name, tables.find_mean(elements, name)),
        ]
        for when, elements in periods.items()
        if column.mark in elements and name in elements
    ]
    headers = ["", msg("Source and year"), msg("How it was found"), msg("Mean")]
    width = 4 if any(row[3] != "–" for row in rows) else 3
    caption = msg("{what}: sources and mean", what=name_column(name, column))
    caption = caption if width == 4 else msg("{topic}: sources", topic=topic.title)
    word.table(caption, headers[:width], [row[:width] for row in rows], width - 3)


def _has_source(elements: pd.DataFrame, name: str, column: Column) -> bool:
    return bool(elements[name].notna().any() or elements[column.mark].isin(MEASURED).any())


def _add_maps(
    word: Word, name: str, column: Column, classes: Classes, now: pd.DataFrame, old: pd.Series, backdrop: Backdrop
) -> None:
    shapes, places, title = now["geometry"].to_numpy(), classes.place(now[name]), name_column(name, column)
    styles = enumerate(style_classes(classes.labels).items())
    lines = {label: (shapes[places == at], style) for at, (label, style) in styles if (places == at).any()}
    word.figure(draw_map(backdrop, lines, word.language), msg("{what}, by class", what=title))
    changes, labels = classify_changes(classes, old, now[name]), CHANGES if classes.limits else CLASS_CHANGES
    if np.isin(changes, ["same", "not comparable"]).all():
        is_same = (changes == "same").all()
        word.say(
            msg("No element changed notably.") if is_same else msg("No element that can be compared changed notably.")
        )
        return
    changed: Lines = {
        labels[kind]: (shapes[changes == kind], CHANGE_STYLES[kind]) for kind in labels if kind in changes
    }
    caption = msg("{what}: change", what=name_column(name, column, with_unit=False))
    word.figure(draw_map(backdrop, changed, word.language), caption)


def classify_changes(classes: Classes, old: pd.Series, new: pd.Series) -> np.ndarray:
    if classes.limits:
        was, now = (one.to_numpy(float, na_value=np.nan) for one in (old, new))
        notable, large = NOTABLE * was, LARGE * was
    else:
        was, now, notable, large = classes.place(old), classes.place(new), np.zeros(1), np.zeros(1)
    tests = {
        "not comparable": old.isna().to_numpy() != new.isna().to_numpy(),
        "worse": now - was > large,
        "better": was - now > large,
        "higher": now - was > notable,
        "lower": was - now > notable,
    }
    return np.select(list(tests.values()), list(tests), "same")


def _add_classes(word: Word, topic: Topic, columns: Mapping[str, Column], periods: tables.Periods) -> None:
    def list_rows() -> Iterator[list[str]]:
        for name in (name for name in columns if name in topic.columns):
            yield [name_column(name, columns[name])]
            for row in tables.count_classes(name, columns[name], periods):
                km = [
                    parts.format_km(row[one], "+" * (one == "change_km"))
                    for one in ("km_before", "km_now", "change_km")
                ]
                yield [name_term(row["class"]), *km]

    lengths = [msg("km before"), msg("km now")]
    headers = [msg("Class"), *lengths, msg("Change")]
    word.table(msg("{topic}: kilometres by class", topic=topic.title), headers, list_rows(), 3)
    if tables.SPEEDS[-1] in topic.columns:
        headers = [msg("Lowest"), msg("Mean"), msg("Highest"), msg("Class"), *lengths]
        rows = ([format_value("", value) for value in row.values()] for row in tables.count_speeds(periods))
        word.table(msg("The speeds given at an element, in km/h, and their class"), headers, rows, 6)
