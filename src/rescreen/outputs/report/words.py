"""Wording in three languages. A page holds all three, and shows one.

In `catalogues/`, page.toml and sentences.toml give [German, French] for an English text, and
terms.toml gives [English, German, French] for a name such as a role's. What they lack stays English.
"""

import json
import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from markupsafe import Markup

LANGUAGES = ("en", "de", "fr")
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Words:
    versions: tuple[str, ...]  # in the order of LANGUAGES

    def get(self, language: str) -> str:
        return self.versions[LANGUAGES.index(language)]

    def mark_up(self, language: str, tag: str = "span") -> Markup:
        """Return an element whose text the language switch can replace."""
        versions = json.dumps(self.versions, ensure_ascii=False)
        return Markup('<{0} data-words="{1}">{2}</{0}>').format(tag, versions, self.get(language))


@cache
def load_catalogue(name: str) -> dict[str, tuple[str, ...]]:
    text = (Path(__file__).parent / "catalogues" / f"{name}.toml").read_text(encoding="utf-8")
    text = re.sub(r" (?=[:;»])|(?<=«) ", "\u00a0", text)  # French punctuation stays with its word
    return {key: (key, *versions)[-len(LANGUAGES) :] for key, versions in tomllib.loads(text).items()}


def say(text: str, **values: object) -> Words:
    """Word one of the page's own phrases, and fill its {blanks}."""
    return _fill(load_catalogue("page")[text], values)


def name_term(name: str) -> Words:
    """Word a mode, role, colour, mark or curve."""
    return Words(load_catalogue("terms").get(name, (name,) * len(LANGUAGES)))


def name_cause(name: str) -> Words:
    """As a cause, `unknown` stands for elements, not for a cause that nobody knows."""
    return name_term("cause_unknown" if name == "unknown" else name)


def name_terms(text: str) -> Words:
    """Word each name in a text such as "low (estimated)"."""
    parts = [name_term(part).versions for part in re.split(r"(\w+)", text)]
    return Words(tuple(map("".join, zip(*parts, strict=True))))


def translate(sentence: str) -> Words:
    """Look up a sentence that another part of the program wrote. {Blanks} in the catalogue match any text."""
    sentences = load_catalogue("sentences")
    if sentence in sentences:
        return Words(sentences[sentence])
    for pattern, versions in _list_patterns():
        if match := pattern.fullmatch(sentence):
            filled = _fill(versions, {key: name_term(value) for key, value in match.groupdict().items()})
            return Words((sentence, *filled.versions[1:]))
    return Words((sentence,) * len(LANGUAGES))


@cache
def _list_patterns() -> list[tuple[re.Pattern[str], tuple[str, ...]]]:
    return [
        (re.compile(re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+?)", re.escape(key))), versions)
        for key, versions in load_catalogue("sentences").items()
        if "{" in key
    ]


def _fill(versions: tuple[str, ...], values: dict[str, object]) -> Words:
    def fill(text: str, language: str) -> str:
        return text.format(**{k: v.get(language) if isinstance(v, Words) else v for k, v in values.items()})

    return Words(tuple(map(fill, versions, LANGUAGES)))


def format_number(value: float, sign: str = "") -> str:
    """Give three digits, in a spelling that all three languages read alike."""
    if value and abs(value) < 0.001:
        digits, power = f"{value:{sign}.2e}".split("e")
        text = f"{digits}\u202f×\u202f10{str(int(power)).translate(SUPERSCRIPTS)}"
    else:
        text = f"{value:{sign},.0f}" if abs(value) >= 999.5 else f"{value:{sign}.3g}" if value else "0"
    return text.replace(",", "\u202f").replace("-", "−")


def format_tenths(value: float, sign: str = "") -> str:
    """Give one decimal, but never round a short stretch or a small change away."""
    if abs(value) < 0.095:
        return format_number(float(f"{value:.1g}"), sign)
    return f"{value:{sign},.1f}".replace(",", "\u202f").replace("-", "−")


def format_share(share: float, sign: str = "") -> str:
    return f"{format_tenths(100 * share, sign)}\u202f%"
