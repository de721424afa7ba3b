"""Content hashes of values and of the program itself, and the versions that it runs on."""

import dataclasses
import hashlib
import platform
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import date
from functools import cache
from importlib.metadata import PackageNotFoundError, requires, version
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely
import xxhash
from pydantic import BaseModel

import rescreen

MISSING = np.uint64(2**64 - 1)  # as pandas hashes it

Parts = Iterator[bytes | memoryview]
ReadCells = Callable[[pd.Series], Parts]


def digest(*values: Any) -> str:
    """Hash values by content. Releases store such hashes, so a value must keep its own in every version."""
    return _feed(hashlib.sha256(), _serialise(values, _hash_cells))


def digest_quickly(*values: Any) -> str:
    """Hash tables as they lie in memory, for keys that need not outlive this installation."""
    return _feed(xxhash.xxh3_128(), _serialise(values, _view_cells))


@cache
def digest_program() -> str:
    """Hash the version, the code and its translations, so that an edited program never reuses an old result."""
    root = Path(rescreen.__file__).parent
    files = [*root.glob("*.py"), *root.glob("*/**/*.py"), *root.glob("messages/*/*.po")]
    code = {file.relative_to(root).as_posix(): file.read_bytes().replace(b"\r\n", b"\n") for file in files}
    return digest(rescreen.__version__, code)


@cache
def list_versions() -> dict[str, str]:
    """Return the versions of Python, the system and every declared library, as any may bear on a result."""
    versions = {"python": platform.python_version(), "system": f"{platform.system()} {platform.machine()}"}
    for requirement in requires("rescreen") or ():
        name = re.split(r"[^\w.-]", requirement)[0]
        if 'extra == "test"' not in requirement:
            with suppress(PackageNotFoundError):  # an extra that is not installed
                versions[name] = version(name)
    return versions


def _feed(hasher: Any, parts: Parts) -> str:
    for part in parts:
        hasher.update(len(part).to_bytes(8, "big"))
        hasher.update(part)
    return hasher.hexdigest()


def _serialise(value: Any, read_cells: ReadCells) -> Parts:
    yield type(value).__name__.encode()
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        yield from (f"{value.shape}:{value.dtype}".encode(), _view(value))
    elif isinstance(value, pd.DataFrame | pd.Series | np.ndarray):
        yield from _serialise_columns(value, read_cells)
    elif value is None or isinstance(value, str | int | float | date | np.generic):
        yield repr(value).encode()
    elif isinstance(value, bytes):
        yield value
    else:
        for member in _list_members(value):
            yield from _serialise(member, read_cells)
        yield b"end"


def _list_members(value: Any) -> list[Any]:
    if hasattr(value, "fingerprint"):  # which spares hashing a large value more than once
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


def _serialise_columns(value: Any, read_cells: ReadCells) -> Parts:
    yield repr(value.shape).encode()
    if isinstance(value, np.ndarray):
        flat = value.ravel()
        is_shapes = flat.dtype == object and shapely.is_valid_input(flat).all()
        if is_shapes and read_cells is _view_cells and _are_flat_lines(flat):
            yield from _view_lines(flat)
            return
        value = pd.Series(shapely.to_wkb(flat) if is_shapes else flat, copy=False)
    elif not value.index.equals(pd.RangeIndex(len(value))):
        yield pd.util.hash_pandas_object(value.index).to_numpy().tobytes()
    for name, column in pd.DataFrame(value).items():
        yield f"{name}:{column.dtype}".encode()
        yield from read_cells(column)


def _hash_cells(column: pd.Series) -> Parts:
    if column.dtype == "geometry":
        column = pd.Series(shapely.to_wkb(column.to_numpy()))
    if isinstance(column.dtype, pd.StringDtype):  # the same hashes, without a Python string for each cell
        codes, texts = pd.factorize(column)
        yield _view(np.append(pd.util.hash_array(texts.to_numpy(object), categorize=False), MISSING)[codes])
    else:
        yield _view(pd.util.hash_pandas_object(column, index=False).to_numpy())


def _view_cells(column: pd.Series) -> Parts:
    if column.dtype == "geometry":
        yield str(column.array.crs).encode()
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
        yield _view(column.to_numpy())
    elif isinstance(column.dtype, pd.StringDtype):
        yield from _view_texts(column)
    elif isinstance(column.dtype, pd.CategoricalDtype):
        yield _view(column.cat.codes.to_numpy())
        yield from _view_cells(column.cat.categories.to_series())
    elif column.dtype == "geometry" and _are_flat_lines(shapes := column.to_numpy()):
        yield from _view_lines(shapes)
    else:
        yield from _hash_cells(column)
        if column.dtype == object:  # pandas hashes 1 and "1" alike
            yield " ".join(type(cell).__name__ for cell in column).encode()


def _view_texts(column: pd.Series) -> Parts:
    texts = pa.array(column.array, pa.large_string())
    texts = texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts
    _, ends, letters = texts.buffers()
    bounds = np.frombuffer(ends, np.int64)[texts.offset : texts.offset + len(texts) + 1]
    yield _view(texts.is_null().to_numpy(zero_copy_only=False)) if texts.null_count else b""
    yield _view(bounds - bounds[0])
    yield memoryview(letters or b"")[bounds[0] : bounds[-1]]


def _view_lines(shapes: np.ndarray) -> Parts:
    yield from (_view(shapely.get_num_coordinates(shapes)), _view(shapely.get_coordinates(shapes)))


def _are_flat_lines(shapes: np.ndarray) -> bool:
    return bool(np.all((shapely.get_type_id(shapes) == shapely.GeometryType.LINESTRING) & ~shapely.has_z(shapes)))


def _view(array: np.ndarray) -> memoryview:
    return array.ravel().view(np.uint8).data
