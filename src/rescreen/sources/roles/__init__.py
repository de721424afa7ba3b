"""One module per role, named after it. Each defines `ROLE`."""

import pkgutil

from rescreen.errors import suggest


def list_roles() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__) if not module.ispkg)


def check_role(name: str) -> str:
    """Validate a role's name in a user's TOML file."""
    if name not in list_roles():
        raise ValueError(f"unknown role '{name}'.{suggest(name, list_roles(), 'roles')}")
    return name
