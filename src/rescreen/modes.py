"""The transport modes. Each is a package whose `mode.py` defines `MODE`, and is named in this one list."""

from collections.abc import Collection
from importlib import import_module

from rescreen.errors import UsageError, suggest
from rescreen.screening.mode import Mode

MODE_NAMES = ("rail", "road", "pipeline")


def get_mode(name: str) -> Mode:
    if name not in MODE_NAMES:
        raise UsageError("There is no mode '{name}'.{hint}", name=name, hint=suggest(name, MODE_NAMES, list_all=True))
    return import_module(f"rescreen.{name}.mode").MODE


def find_modes(roles: Collection[str]) -> list[Mode]:
    """Return the modes that these roles switch on."""
    modes = map(get_mode, MODE_NAMES)
    return [mode for mode in modes if any(role in roles for role in mode.network_roles)]
