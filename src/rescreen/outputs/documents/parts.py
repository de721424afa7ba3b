"""The parts that both documents have."""

from collections.abc import Collection
from itertools import groupby, takewhile

import pandas as pd

from rescreen.messages import Message, join, msg, translate
from rescreen.messages.terms import name_term
from rescreen.outputs.answer import Answer
from rescreen.outputs.documents.word import Word, ask_for
from rescreen.outputs.labels import count_colours
from rescreen.outputs.numbers import format_tenths
from rescreen.release.comparing.actualisation import Periods
from rescreen.release.computing.summary import sum_km
from rescreen.release.records.manifest import Manifest
from rescreen.release.stored import StoredRelease
from rescreen.screening.mode import MARKS
from rescreen.store.releases import IN_FORCE

MAP_SHAPE = (0.45, 0.6)  # two such maps fill a page
PERIODS = {"before": msg("before"), "now": msg("now")}


def format_km(km: float, sign: str = "") -> str:
    return "–" if pd.isna(km) else format_tenths(km, sign)


def describe_release(manifest: Manifest) -> Message:
    facts = {"date": f"{manifest.created:%d.%m.%Y}", "version": manifest.recipe.version, "key": manifest.key[:12]}
    return msg("Release {number} of {date} (rescreen {version}, key {key})", number=manifest.number, **facts)


def warn_of_state(word: Word, *releases: StoredRelease) -> None:
    for stored in releases:
        if stored.releases and stored.releases.find(stored.manifest.number).state not in IN_FORCE:
            word.say(msg("Draft: release {number} is not in force.", number=stored.manifest.number), "Note")


def add_colours(word: Word, caption: str, periods: Periods) -> None:
    """Add the table of km by colour and harm."""
    colours, rows = count_colours(periods)
    has_periods = len(periods) > 1
    headers = [msg("Harm"), *[""] * has_periods, *map(name_term, colours)]
    cells: list[list[str]] = []
    for harm, own in groupby(rows, lambda row: row[0]):
        for number, (_, when, km) in enumerate(own):
            cells.append(["" if number else harm, *[PERIODS[when]] * has_periods, *map(format_km, km)])
    word.table(caption, headers, cells, len(colours))


def describe_marks(elements: pd.DataFrame, mark: str) -> Message:
    """Say how an attribute was found, with the km unless it is the same everywhere."""
    km = sum_km(elements, mark)
    found = [one for one in MARKS if one in km]
    return join((join([name_term(one), f"({format_km(km[one])} km)" * (len(found) > 1)]) for one in found), ", ")


def add_answer(word: Word, answer: Answer) -> None:
    word.say(answer.summary)
    for table in answer.tables:
        headers = [translate(one, word.language) for one in table.headers]
        numbers = len([*takewhile(lambda one: one.startswith(">"), reversed(headers))])
        word.table(table.title, [one.lstrip(">") for one in headers], table.rows, numbers)
    word.list(answer.notes)


def add_sources(word: Word, manifest: Manifest, roles: Collection[str]) -> None:
    rows: list[list[str]] = []
    for role, source in manifest.recipe.sources.items():
        for one in source.snapshots if role in roles else ():
            facts = [one.name, str(manifest.sources[role].year or "–"), f"{one.fetched:%d.%m.%Y}"]
            licence = join([one.licence, one.credit], "; ") or ask_for(msg("licence"))
            rows += [[name_term(role), *facts, licence], [f"SHA-256 {one.sha256}"]]
    headers = [msg("Source"), msg("File"), msg("Year"), msg("Fetched"), msg("Licence and credit")]
    word.table(msg("Sources, with their licences and hashes"), headers, rows)


def add_signatures(word: Word, *signers: str) -> None:
    rows = [
        [join([who, "\n"], "\n"), ask_for(msg("name")), ask_for(msg("place and date")), ask_for(msg("signature"))]
        for who in signers
    ]
    word.table("", [], rows)
