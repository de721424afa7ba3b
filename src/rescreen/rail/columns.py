"""The railways' own columns, in the order in which they are published."""

from dataclasses import replace
from itertools import pairwise

from rescreen.messages import msg
from rescreen.rail.method.scenarios import RINGS_M
from rescreen.rail.method.weighting import NAMES
from rescreen.risk.effects import SUBSTANCES
from rescreen.screening.mode import Column
from rescreen.surroundings.people import DENSITY_CLASSES, describe_densities

GOODS = ("rail_goods", "rail_flows", "substances", "rail_traffic")
TONNES = ("t per year", "goods_mark", GOODS)
SPEEDS = ("km/h", "speed_mark", ("rail_speeds", "rail_points"))
DETECTORS = ("km", "detectors_mark", ("rail_detectors",), (10, 25, 50))
PLATFORMS = ("per km²", "platforms_mark", ("stations", "rail_platforms"))
TONNE_CLASSES = {"petrol": (1e3, 1e4, 1e5, 5e5), "propane": (1e2, 1e3, 1e4, 5e4), "chlorine": (1e1, 1e2, 1e3, 1e4)}

COLUMNS = {
    "line": Column("Number of the line", roles=("rail_points",)),
    "km": Column("Kilometre of the midpoint", "km", "km_mark", ("rail_points",)),
    "other_lines": Column("Further lines that run over it, with their kilometres"),
    "operating_point": Column("Nearest station or other operating point within 300 m"),
    "segment": Column("Segment that the element belongs to", roles=("rail_attributes",)),
    "most_deaths": Column("Deaths in the worst scenario", "deaths"),
    **{
        f"{substance}_releases": Column(msg("Release frequency of {name}", name=NAMES[substance]), "per year and 100 m")
        for substance in SUBSTANCES
    },
    "neighbours": Column("Elements of other lines that run alongside, and form a corridor with it"),
    **{
        f"corridor_{one}_releases": Column(
            msg("Release frequency of {name} in the corridor, which sets the colour", name=NAMES[one]),
            "per year and 100 m",
        )
        for one in SUBSTANCES
    },
    "corridor_expected_deaths": Column("Expected deaths from all lines of the corridor; not to be summed", "per year"),
    "corridor_trains_per_day": Column("Passenger trains in the corridor", "per day"),
    "passenger_trains_per_day": Column(
        "Passenger trains, both directions", "per day", "passenger_mark", ("rail_traffic",), (50, 100, 200, 400)
    ),
    "freight_gross_tonnes": Column(
        "Gross tonnes of freight trains", "t per year", "freight_mark", ("rail_traffic",), (1e5, 1e6, 1e7, 3e7)
    ),
    "dangerous_tonnes": Column("Net tonnes of all dangerous goods", *TONNES, (1e4, 1e5, 5e5, 1e6)),
    **{
        f"{substance}_tonnes": Column(
            msg("Tonnes weighted to the lead substance {name}", name=name), *TONNES, TONNE_CLASSES.get(substance, ())
        )
        for substance, name in NAMES.items()
    },
    "un1017_tonnes": Column("Net tonnes of chlorine itself, UN 1017", *TONNES),
    "un1017_share": Column("Share of UN 1017, which runs slowly, in chlorine_tonnes", "", "goods_mark", GOODS),
    "speed_kmh": Column("Speed class of freight trains; empty if not known", *SPEEDS, (45, 65, 85)),
    "speed_min_kmh": Column("Lowest of the speeds given here", *SPEEDS),
    "speed_mean_kmh": Column("Mean of the speeds given here", *SPEEDS),
    "speed_max_kmh": Column("Highest of the speeds given here", *SPEEDS),
    "speed_factor": Column("Factor of the speed on the release rate, but for UN 1017"),
    "switch_class": Column("none, medium or high; average if not known", "", "switches_mark", ("rail_switches",)),
    "switches": Column("Switches that set the class", "", "switches_mark", ("rail_switches",), (0.5, 2.5)),
    "switches_500": Column("Switches within 500 m", "", "switches_mark", ("rail_switches",), (0.5, 4.5)),
    "detector_better_km": Column(
        "Way to a hot-box detector in the better direction; empty if there is none", *DETECTORS
    ),
    "detector_worse_km": Column("Way to a hot-box detector in the worse direction; empty if there is none", *DETECTORS),
    "tunnel": Column("Whether it lies in a tunnel", "", "tunnel_mark", ("rail_tunnels", "rail_map")),
    "at_station": Column("Whether it lies at a station, whose platforms count even in a tunnel", roles=("stations",)),
    "legal_scope": Column("Whether the Major Accidents Ordinance lists it", roles=("rail_points",)),
    "trend_factor": Column(
        "Factor that carries the edition's release rates forward", roles=("rail_accidents", "rail_releases")
    ),
    "normalisation_factor": Column("Factor on the release rate that offsets changes of method"),
    **describe_densities(RINGS_M[1:]),
    **{
        f"platforms_{inner}_{outer}": Column(
            msg("People on platforms by day, {inner} to {outer} m from the midpoint", inner=inner, outer=outer),
            *PLATFORMS,
            () if inner else DENSITY_CLASSES,
        )
        for inner, outer in pairwise(RINGS_M)
    },
}
COLUMNS |= {  # a stretch may state any input that has a mark
    name: replace(column, roles=(*column.roles, "rail_attributes"))
    for name, column in COLUMNS.items()
    if column.mark and name != "km"
}
