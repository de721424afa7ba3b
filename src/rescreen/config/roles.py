"""The names of the roles. A role is a module in some package's `roles` folder, and needs no other entry."""

from functools import cache
from pathlib import Path

import rescreen
from rescreen.errors import suggest
from rescreen.messages import msg


@cache
def list_roles() -> dict[str, str]:
    """Return each role's module by the role's name, without importing any."""
    files = sorted(Path(rescreen.__file__).parent.glob("*/roles/[a-z]*.py"), key=lambda file: file.stem)
    return {file.stem: f"rescreen.{file.parents[1].name}.roles.{file.stem}" for file in files}


def check_role(name: str) -> str:
    """Validate a role's name in a user's TOML file."""
    if name not in list_roles():
        raise ValueError(
            msg("unknown role '{name}'.{hint}", name=name, hint=suggest(name, list_roles(), list_all=True))
        )
    return name
