"""Reuse of pure steps, keyed by the content of their arguments and by the program.

`reuse(function, *arguments)` returns what `function(*arguments)` would. The function must be a
module-level one that reads nothing but its arguments, and callers must not change its result.
"""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from rescreen.digest import digest_program, digest_quickly

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])


class Reuse(Protocol):
    def __call__(self, function: Callable[..., T], /, *arguments: Any) -> T: ...


def always_compute(function: Callable[..., T], /, *arguments: Any) -> T:
    return function(*arguments)


def quick(function: F) -> F:
    """Mark a step that is computed as quickly as its result is read from a disk, and so is kept in memory alone."""
    function.__dict__["is_quick"] = True
    return function


def key_step(function: Callable[..., Any], arguments: tuple[Any, ...]) -> str:
    return digest_quickly(digest_program(), function.__module__, function.__qualname__, arguments)


class MemoryCache:
    """Keeps each result for as long as the cache lives."""

    def __init__(self) -> None:
        self._results: dict[str, Any] = {}

    def __call__(self, function: Callable[..., T], /, *arguments: Any) -> T:
        key = key_step(function, arguments)
        if key not in self._results:
            self._results[key] = function(*arguments)
        return self._results[key]
