"""What every table of a user's TOML file shares."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from rescreen.errors import UsageError, suggest
from rescreen.messages import Message, join, msg

VARIABLE = re.compile(r"\$\{(\w+)\}")
# Pydantic's faults by how their type begins.
FAULTS = {
    ("missing",): msg("this key is required; add it."),
    ("int_",): msg("write a whole number."),
    ("float_", "finite_"): msg("write a number."),
    ("bool_",): msg("write true or false."),
    ("string_type",): msg("write a text in quotes."),
    ("list_", "tuple_"): msg("write a list in square brackets."),
    ("dict_", "model_"): msg("write a table of keys and values."),
}


class Section(BaseModel):
    """A TOML table in which an unknown key is an error that suggests the right one."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in data if isinstance(data, dict) else ():
            if key not in known:
                raise ValueError(msg("unknown key '{key}'.{hint}", key=key, hint=suggest(key, known, list_all=True)))
        return data

    @classmethod
    def from_file(cls, path: Path) -> Self:
        return parse_section(cls, read_toml(path), path.name)


S = TypeVar("S", bound=Section)


def parse_section(model: type[S], data: Any, file: str) -> S:
    """Validate data, and name every fault with its key in one message."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise UsageError(join((_describe_fault(fault, file) for fault in error.errors()), "\n")) from None


def _describe_fault(fault: ErrorDetails, file: str) -> Message:
    key = ".".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"])
    return join([join([file, key], ", "), _word_fault(fault)], ": ")


def _word_fault(fault: ErrorDetails) -> str:
    """Word one of pydantic's faults as a message. A rare one keeps pydantic's English."""
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "value_error":
        return context["error"].args[0]
    if kind == "literal_error":
        return msg("write one of {choices}.", choices=context["expected"].replace(" or ", ", "))
    for name, sign in {"ge": "≥", "gt": ">", "le": "≤", "lt": "<"}.items():
        if name in context:
            return msg("write a number {sign} {limit:g}.", sign=sign, limit=context[name])
    return next((text for kinds, text in FAULTS.items() if kind.startswith(kinds)), fault["msg"])


def read_toml(path: Path) -> dict[str, Any]:
    """Read a TOML file, also as Windows editors save it."""
    try:
        data = path.read_bytes()
    except (FileNotFoundError, IsADirectoryError):
        raise UsageError("{path}: there is no such file. Check the path.", path=path) from None
    try:
        return tomllib.loads(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        message = msg("{file}, line {line}: this is not UTF-8. Save the file as UTF-8.", file=path.name, line=line)
        raise UsageError(message) from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = msg("Write a Windows path in single quotes or with forward slashes.") if b"\\" in data else ""
        message = msg("{file}: this is not valid TOML: {error}.", file=path.name, error=error)
        raise UsageError(join([message, hint])) from None


def expand_variables(text: str) -> str:
    """Fill in `${NAME}`. Expand only at the moment of use: the result may hold a secret."""
    for name in VARIABLE.findall(text):
        if name not in os.environ:
            raise UsageError(
                "The environment variable {name} is not set, but rescreen.toml uses it. Set it.", name=name
            )
    return VARIABLE.sub(lambda match: os.environ[match[1]], text)
