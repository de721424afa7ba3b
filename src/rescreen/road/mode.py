"""Through roads, by the federal screening method.

`rates` renews the release rates. `build` cuts the `lines` into a `layout` of elements, and lays over them what
`counters`, `stretches`, `accidents` and `defaults` supply. `stages` counts the people round them and screens them.
`table` reads a user's own table in place of `build`.
"""

import numpy as np

from rescreen.road import rates, stages, table
from rescreen.road.build import build_network
from rescreen.road.columns import COLUMNS, FLAGS
from rescreen.road.defaults import FILLED
from rescreen.road.method.inputs import RING_EDGES_M
from rescreen.road.method.screening import expect_damage
from rescreen.screening.mode import Mode
from rescreen.surroundings import people

BASIS = (
    "The federal screening method for through roads, rebuilt from its report and checked on its worked "
    "example. Some propane figures are calibrated, and the acceptability line is assumed."
)

MODE = Mode(
    name="road",
    network_roles=("road_axes", "road_traffic"),
    roles=(
        *("road_axes", "road_traffic", "road_counters", "road_counts", "road_accidents", "road_attributes"),
        *rates.ROLES,
        *people.ROLES,
    ),
    parameter_groups=("road", "water", "effects", "criteria", "trend", "network", *people.PARAMETER_GROUPS),
    columns=COLUMNS,
    flags=FLAGS,
    rate_roles=rates.ROLES,
    renew=rates.renew_rates,
    build=build_network,
    surround=stages.surround,
    screen=stages.screen,
    expect_deaths=stages.expect_deaths,
    find_people_headroom=stages.find_people_headroom,
    list_scenarios=stages.list_scenarios,
    halo_m=lambda elements, parameters: RING_EDGES_M[-1],
    zone_m=lambda elements, parameters: np.full(len(elements), float(parameters["road.zone_m"])),
    describe_basis=lambda parameters: BASIS,
    table_fields=table.FIELDS,
    read_table=table.read_elements,
    list_defaults=table.list_defaults,
    expect_water_harm=lambda elements, parameters: expect_damage(elements, parameters).drop(columns="deaths"),
    changeable=FILLED,
)
