"""How commands speak: plain text for people, or one JSON value for programs."""

import codecs
import io
import json
import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table

from rescreen.findings import Finding
from rescreen.messages import Message, join, msg, translate
from rescreen.progress import is_verbose, keep_log

Json = Annotated[bool, typer.Option("--json", help="Print one JSON value and nothing else.")]
_language = ContextVar("language", default="en")
SPELLINGS = {"→": "->", "←": "<-", "≥": ">=", "≤": "<=", "≈": "~", "−": "-", "–": "-", "×": "x", "⁻": "^-", "─": "-"}


def _show_log(context: typer.Context, is_asked: bool) -> None:
    if is_asked and not is_verbose():
        context.with_resource(keep_log())


Verbose = Annotated[
    bool, typer.Option("--verbose", callback=_show_log, help="Show the log: each fetch, step, reuse and gate.")
]


def spell_what_cannot_be_shown() -> None:
    """Let no sign end a command. On Windows, output that is redirected has an encoding of 256 signs."""

    def spell(error: Any) -> tuple[str, int]:
        signs = (SPELLINGS.get(sign, sign) for sign in error.object[error.start : error.end])
        plain = (unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode() or "?" for sign in signs)
        return "".join(plain), error.end

    codecs.register_error("spell", spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell")


def make_console(stderr: bool = False) -> Console:
    """Make a console on which users' text stays text: it reads no markup, and folds no line where nobody watches."""
    is_watched = (sys.stderr if stderr else sys.stdout).isatty()
    width = None if is_watched else 200
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True, width=width)


def follow_language(file: Path | None) -> None:
    """Speak the `language` of this rescreen.toml from now on, or else English. Its faults are told elsewhere."""
    _language.set("en")
    with suppress(OSError, UnicodeError):
        data = file.read_bytes() if file else b""
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        # Not read as TOML, so that a fault further down is told in the language too.
        if found := re.search(r"""^\s*language\s*=\s*["'](de|fr)["']""", text, re.MULTILINE):
            _language.set(found[1])


def word(text: object) -> str:
    """Put a message into the workspace's language. Anything else is a user's own text, or a figure."""
    return translate(text, _language.get()) if isinstance(text, Message) else str(text)


def say(text: object = "", style: str = "", stderr: bool = False) -> None:
    make_console(stderr).print(word(text), style=style)


def say_json(value: Any) -> None:
    from pydantic_core import to_json

    data = to_json(value, inf_nan_mode="null", fallback=lambda other: other.tolist())
    print(json.dumps(json.loads(data), indent=2))


def reply(as_json: bool, value: Any, *lines: str) -> None:
    """Print the value for a program, or else the lines for a person."""
    say_json(value) if as_json else say(join(lines, "\n"))


def align_right(*headers: str) -> list[str]:
    return [f">{header}" for header in headers]


def say_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table. A header that begins with '>' has its column aligned to the right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in headers:
        title = word(msg(header[1:] if header[:1] == ">" else header))
        table.add_column(title, justify="right" if header[:1] == ">" else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(word, row))
    make_console().print(table, soft_wrap=False)


def say_findings(findings: Iterable[Finding]) -> None:
    for finding in findings:
        say(finding.line, style={"blocking": "red", "warning": "yellow", "note": "dim"}[finding.severity])
        if finding.correction:
            say(finding.correction)
