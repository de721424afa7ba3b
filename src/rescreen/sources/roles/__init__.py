"""One module per role, named after it. Each defines `ROLE`."""

import pkgutil


def list_roles() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__) if not module.ispkg)
