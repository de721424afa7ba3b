"""Railways.

`rates` renews the release rates. `build` lays the `track`, and gives its elements their `attributes` and `goods`.
`stages` counts the people round them and screens them. `table` reads a user's own table in place of `build`.
"""

from rescreen.rail import corridors, rates, stages, table, track, water
from rescreen.rail.attributes import traffic
from rescreen.rail.build import build_network
from rescreen.rail.columns import COLUMNS
from rescreen.rail.goods import tonnes
from rescreen.rail.method.frequency import TONNES
from rescreen.rail.official import carry_official
from rescreen.register import carrying
from rescreen.screening.mode import Mode
from rescreen.surroundings import people
from rescreen.surroundings import water as maps

ATTRIBUTE_ROLES = (
    "rail_attributes",
    "official_results",
    "rail_goods",
    "rail_flows",
    "substances",
    "rail_speeds",
    "rail_switches",
    "rail_detectors",
    "rail_tunnels",
    "rail_map",
    "stations",
    "rail_platforms",
)
CHANGEABLE = (
    *TONNES,
    "un1017_share",
    "passenger_trains_per_day",
    "speed_kmh",
    "switch_class",
    "tunnel",
    "detector_better_km",
    "detector_worse_km",
    "trend_factor",
)


MODE = Mode(
    name="rail",
    network_roles=("rail_traffic",),
    roles=(*track.ROLES, *rates.ROLES, *ATTRIBUTE_ROLES, *people.ROLES, *maps.ROLES),
    parameter_groups=(
        "rail",
        "legal",
        "presence",
        "criteria",
        "trend",
        "water",
        *maps.PARAMETER_GROUPS,
        *track.PARAMETER_GROUPS,
        *people.PARAMETER_GROUPS,
    ),
    columns=COLUMNS | water.COLUMNS,
    flags=carrying.FLAGS | track.FLAGS | traffic.FLAGS | tonnes.FLAGS | people.FLAGS | stages.FLAGS | corridors.FLAGS,
    rate_roles=rates.ROLES,
    renew=rates.renew_rates,
    build=build_network,
    method=stages,
    table=table,
    carry=carry_official,
    water=water,
    water_fields=water.FIELDS,
    changeable=CHANGEABLE,
)
