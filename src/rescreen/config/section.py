"""What every table of a user's TOML file shares."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from rescreen.errors import UsageError, suggest

VARIABLE = re.compile(r"\$\{(\w+)\}")


class Section(BaseModel):
    """A TOML table in which an unknown key is an error that suggests the right one."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in data if isinstance(data, dict) else ():
            if key not in known:
                raise ValueError(f"unknown key '{key}'.{suggest(key, known, list_all=True)}")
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
        raise UsageError("\n".join(_describe_fault(fault, file) for fault in error.errors())) from None


def _describe_fault(fault: Any, file: str) -> str:
    key = ".".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"])
    message = "this key is required; add it." if fault["type"] == "missing" else fault["msg"]
    return f"{file}{', ' + key if key else ''}: {message.removeprefix('Value error, ')}"


def read_toml(path: Path) -> dict[str, Any]:
    """Read a TOML file, also as Windows editors save it."""
    try:
        data = path.read_bytes()
    except (FileNotFoundError, IsADirectoryError):
        raise UsageError(f"{path}: there is no such file. Check the path.") from None
    try:
        return tomllib.loads(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise UsageError(f"{path.name}, line {line}: this is not UTF-8. Save the file as UTF-8.") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = " Write a Windows path in single quotes or with forward slashes." if b"\\" in data else ""
        raise UsageError(f"{path.name}: this is not valid TOML: {error}.{hint}") from None


def expand_variables(text: str) -> str:
    """Fill in `${NAME}`. Expand only at the moment of use: the result may hold a secret."""
    for name in VARIABLE.findall(text):
        if name not in os.environ:
            raise UsageError(f"The environment variable {name} is not set, but rescreen.toml uses it. Set it.")
    return VARIABLE.sub(lambda match: os.environ[match[1]], text)
