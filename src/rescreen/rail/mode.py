"""Railways.

`rates` renews the release rates. `build` lays the `track`, and gives its elements their `attributes` and `goods`.
`stages` counts the people round them and screens them. `table` reads a user's own table in place of `build`.
"""

import numpy as np

from rescreen.rail import rates, stages, table, track
from rescreen.rail.attributes import traffic
from rescreen.rail.build import build_network
from rescreen.rail.columns import COLUMNS
from rescreen.rail.goods import tonnes
from rescreen.rail.method.frequency import TONNES
from rescreen.rail.method.scenarios import RINGS_M
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Mode
from rescreen.surroundings import people

ATTRIBUTE_ROLES = (
    "rail_goods",
    "substances",
    "rail_speeds",
    "rail_switches",
    "rail_detectors",
    "rail_tunnels",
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


def describe_basis(parameters: Parameters) -> str:
    if parameters.is_supplied("rail.lethality") and parameters.is_supplied("rail.probabilities"):
        return "Indicative: supplied tables of effects are used in an open replacement for the official model."
    return (
        "Indicative: the official consequence model for railways is not public, "
        "so the effects on roads are stretched to the size of a tank wagon."
    )


MODE = Mode(
    name="rail",
    network_roles=("rail_traffic",),
    roles=(*track.ROLES, *rates.ROLES, *ATTRIBUTE_ROLES, *people.ROLES),
    parameter_groups=("rail", "presence", "criteria", "trend", *track.PARAMETER_GROUPS, *people.PARAMETER_GROUPS),
    columns=COLUMNS,
    flags=track.FLAGS | traffic.FLAGS | tonnes.FLAGS | people.FLAGS | stages.FLAGS,
    rate_roles=rates.ROLES,
    renew=rates.renew_rates,
    build=build_network,
    surround=stages.surround,
    screen=stages.screen,
    expect_deaths=stages.expect_deaths,
    find_people_headroom=stages.find_people_headroom,
    list_scenarios=stages.list_scenarios,
    halo_m=lambda elements, parameters: float(RINGS_M[-1]),
    zone_m=lambda elements, parameters: np.full(len(elements), float(parameters["rail.consultation_m"])),
    describe_basis=describe_basis,
    table_fields=table.FIELDS,
    read_table=table.read_elements,
    changeable=CHANGEABLE,
)
