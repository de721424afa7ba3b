"""High-pressure gas pipelines."""

from rescreen.pipeline import build, screen, table
from rescreen.pipeline.columns import COLUMNS
from rescreen.pipeline.method.rules import PROPERTIES
from rescreen.pipeline.neighbours import PASSING
from rescreen.screening.mode import Mode
from rescreen.surroundings import people

ROLES = ["pipelines", "special_objects", *people.ROLES, *(role for mode in PASSING.values() for role in mode.roles)]
GROUPS = [
    *screen.GROUPS,
    *people.PARAMETER_GROUPS,
    *(name for mode in PASSING.values() for name in mode.parameter_groups),
]

MODE = Mode(
    name="pipeline",
    network_roles=("pipelines",),
    roles=tuple(dict.fromkeys(ROLES)),
    parameter_groups=tuple(dict.fromkeys(GROUPS)),
    columns=COLUMNS,
    flags=people.FLAGS,
    renew=build.renew,
    build=build.build,
    method=screen,
    table=table,
    changeable=PROPERTIES,
)
