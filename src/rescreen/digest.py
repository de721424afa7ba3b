"""Content hashes of values and of the program itself."""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np
import pandas as pd
import shapely
from pydantic import BaseModel

import rescreen

MISSING = np.uint64(2**64 - 1)  # as pandas hashes it


def digest(*values: Any) -> str:
    """Hash values by content. A value with a `fingerprint` is known by that, and hashed only once."""
    sha = hashlib.sha256()
    for part in _serialise(values):
        sha.update(len(part).to_bytes(8, "big"))
        sha.update(part)
    return sha.hexdigest()


@cache
def digest_program() -> str:
    """Hash the version and the code, so that an edited program never reuses an old result."""
    root = Path(rescreen.__file__).parent
    files = sorted({*root.glob("*.py"), *root.glob("*/**/*.py")})
    code = {file.relative_to(root).as_posix(): file.read_bytes().replace(b"\r\n", b"\n") for file in files}
    return digest(rescreen.__version__, code)


def _serialise(value: Any) -> Iterator[bytes]:
    yield type(value).__name__.encode()
    if isinstance(value, pd.DataFrame | pd.Series | np.ndarray):
        yield from _serialise_columns(value)
    elif value is None or isinstance(value, str | int | float | date | np.generic):
        yield repr(value).encode()
    elif isinstance(value, bytes):
        yield value
    else:
        yield from (part for item in _list_members(value) for part in _serialise(item))
        yield b"end"


def _list_members(value: Any) -> list[Any]:
    if hasattr(value, "fingerprint"):
        return [value.fingerprint]
    if isinstance(value, FunctionType) and "<" not in value.__qualname__:  # no lambda or closure
        return [value.__module__, value.__qualname__]
    if isinstance(value, shapely.Geometry):
        return [value.wkb]
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, Mapping | BaseModel):
        return sorted(dict(value).items(), key=lambda item: str(item[0]))
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value) if field.compare]
    raise TypeError(f"cannot hash a {type(value).__name__} by content")


def _serialise_columns(value: Any) -> Iterator[bytes]:
    yield repr(value.shape).encode()
    if isinstance(value, np.ndarray):
        flat = value.ravel()
        is_shapes = flat.dtype == object and shapely.is_valid_input(flat).all()
        value = pd.Series(shapely.to_wkb(flat) if is_shapes else flat)
    elif not value.index.equals(pd.RangeIndex(len(value))):
        yield pd.util.hash_pandas_object(value.index).to_numpy().tobytes()
    for name, column in pd.DataFrame(value).items():
        yield f"{name}:{column.dtype}".encode()
        yield _hash_cells(column).tobytes()


def _hash_cells(column: pd.Series) -> np.ndarray:
    if column.dtype == "geometry":
        column = pd.Series(shapely.to_wkb(column.to_numpy()))
    elif isinstance(column.dtype, pd.StringDtype):  # the same hashes, without a Python string for each cell
        codes, texts = pd.factorize(column)
        return np.append(pd.util.hash_array(texts.to_numpy(object), categorize=False), MISSING)[codes]
    return pd.util.hash_pandas_object(column, index=False).to_numpy()
