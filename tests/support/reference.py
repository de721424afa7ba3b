"""The manual's table of roles, made from the code. `make docs` writes it into its page."""

import re

from rescreen.config.roles import list_roles
from rescreen.modes import MODE_NAMES, get_mode
from tests.support.manual import ROOT

PAGE = ROOT / "docs/configuration.md"
TABLE = re.compile(r"^\| Mode \| Network \|.*\n(?:\|.*\n)*", re.MULTILINE)


def tabulate_roles():
    def spell(roles, joint=", "):
        return joint.join(f"`{role}`" for role in roles)

    packages = {role: module.split(".")[1] for role, module in list_roles().items()}
    rows = ["| Mode | Network | Further roles |", "|---|---|---|"]
    for mode in map(get_mode, MODE_NAMES):
        further = [role for role in packages if packages[role] == mode.name and role not in mode.network_roles]
        rows.append(f"| [{mode.name}]({mode.name}-data.md) | {spell(mode.network_roles, ' or ')} | {spell(further)} |")
    rows.append(f"| shared | | {spell(role for role in packages if packages[role] not in MODE_NAMES)} |")
    return "\n".join(rows) + "\n"


if __name__ == "__main__":
    PAGE.write_text(TABLE.sub(tabulate_roles(), PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
