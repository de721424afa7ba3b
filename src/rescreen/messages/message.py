"""A message, and its wording in each language."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any, Self

LANGUAGES = ("en", "de", "fr")


class Message(str):
    """A sentence that reads as English text, and keeps its key and values for other languages.

    Methods of `str`, `+` and f-strings give plain text, so pass a message on as a value of another, or `join` it.
    """

    key: str
    values: Mapping[str, Any]

    def __new__(cls, english: str, key: str, values: Mapping[str, Any]) -> Self:
        message = super().__new__(cls, english)
        message.key, message.values = key, values
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self[:], self.key, self.values)


def msg(key: str, /, **values: object) -> Message:
    """Make a message. Without values, the key is taken as it stands, braces and all."""
    if isinstance(key, Message):
        return key
    plain = {name: _make_plain(value) for name, value in values.items()}
    return Message(key.format_map(plain) if plain else key, key, plain)


def join(parts: Iterable[object], separator: str = " ") -> Message:
    """Join the parts that are not empty, so that the messages among them can still be translated."""
    values = {f"p{number}": part for number, part in enumerate(parts) if part != ""}
    return msg(separator.join(f"{{{name}}}" for name in values), **values)


def list_some(values: Iterable[object], most: int = 5) -> Message:
    """Name the first few values and count the rest."""
    values = list(values)
    shown = join(values[:most], ", ")
    return shown if len(values) <= most else msg("{some} and {count:,} more", some=shown, count=len(values) - most)


def translate(text: str, language: str) -> str:
    """Word a message. Plain text, such as a fixed sentence from a table, is its own key, or else stays as it is."""
    if language == "en":
        return text[:]
    key, values = (text.key, text.values) if isinstance(text, Message) else (text, {})
    wording = load_catalogue(language).get(key, key)
    try:
        return _Wording(language).vformat(wording, (), values) if values else wording
    except (KeyError, TypeError, ValueError):  # a stored value that JSON could not hold, such as NaN
        return text[:]


@cache
def load_catalogue(language: str) -> dict[str, str]:
    from babel.messages.pofile import read_po

    catalogue: dict[str, str] = {}
    for path in sorted((Path(__file__).parent / language).glob("*.po")):
        with path.open("rb") as file:
            catalogue |= {str(one.id): str(one.string) for one in read_po(file) if one.id and one.string}
    # French punctuation stays with its word.
    return {key: re.sub(r" (?=[:;?»])|(?<=«) ", "\u00a0", text) for key, text in catalogue.items()}


class _Wording(Formatter):
    def __init__(self, language: str) -> None:
        self.language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, int | float):  # in German and French, a comma would read as the decimal mark
            return format(value, format_spec).replace(",", "\u202f")
        return format(translate(value, self.language) if isinstance(value, Message) else value, format_spec)


def _make_plain(value: Any) -> Any:
    """Keep what JSON can hold. Anything else is shown as its text."""
    if getattr(value, "shape", None) == ():
        value = value.item()
    return value if value is None or isinstance(value, str | int | float) else str(value)
