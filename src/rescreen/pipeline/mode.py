"""High-pressure gas pipelines."""

from rescreen.pipeline import build, screen, table
from rescreen.pipeline.columns import COLUMNS
from rescreen.pipeline.method.relevance import find_consultation_distances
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
    surround=screen.surround,
    screen=screen.screen,
    expect_deaths=screen.expect_deaths,
    find_people_headroom=screen.find_people_headroom,
    list_scenarios=screen.list_scenarios,
    halo_m=screen.measure_halo,
    zone_m=find_consultation_distances,
    describe_basis=screen.describe_basis,
    table_fields=table.FIELDS,
    read_table=table.read_elements,
    changeable=PROPERTIES,
)
