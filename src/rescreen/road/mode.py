"""Through roads, by the federal screening method.

`rates` renews the release rates. `build` cuts the `lines` into a `layout` of elements, and lays over them what
`counters`, `stretches`, `accidents` and `defaults` supply. `stages` counts the people round them and screens them.
`table` reads a user's own table in place of `build`.
"""

from rescreen.register import carrying
from rescreen.road import rates, stages, table
from rescreen.road.build import build_network
from rescreen.road.columns import COLUMNS, FLAGS
from rescreen.road.defaults import FILLED
from rescreen.road.official import carry_official
from rescreen.road.survey import tabulate_survey
from rescreen.screening.mode import Mode
from rescreen.surroundings import people, water

MODE = Mode(
    name="road",
    network_roles=("road_axes", "road_traffic"),
    roles=(
        *("road_axes", "road_traffic", "road_counters", "road_counts", "road_accidents", "road_attributes"),
        "road_map",
        "official_results",
        *rates.ROLES,
        *people.ROLES,
        *water.ROLES,
    ),
    parameter_groups=(
        "road",
        "water",
        "effects",
        "criteria",
        "trend",
        "network",
        *people.PARAMETER_GROUPS,
        *water.PARAMETER_GROUPS,
    ),
    columns=COLUMNS,
    flags=FLAGS | carrying.FLAGS,
    rate_roles=rates.ROLES,
    renew=rates.renew_rates,
    build=build_network,
    method=stages,
    table=table,
    carry=carry_official,
    water=stages,
    list_defaults=table.list_defaults,
    tabulate=tabulate_survey,
    changeable=FILLED,
    is_separable=True,
)
