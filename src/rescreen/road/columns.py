"""The columns and flags of the road layer."""

from dataclasses import replace

from rescreen.messages import msg
from rescreen.risk.harms import Harm
from rescreen.road.method.inputs import DENSITIES, EXTRAS, RING_EDGES_M, WELL_YIELDS
from rescreen.road.roles.shared.fields import INPUT_FIELDS
from rescreen.screening.harms import HARM_COLUMNS
from rescreen.screening.mode import Column
from rescreen.surroundings import people
from rescreen.surroundings.water import inputs as water_inputs

ABOUT = {
    "road_type": msg("motorway, expressway or main_road"),
    "lanes": msg("Lanes"),
    "aadt": msg("Mean daily traffic, both directions"),
    "heavy_share": msg("Share of heavy goods vehicles in the traffic"),
    "dangerous_share": msg("Share of heavy goods vehicles that carry dangerous goods"),
    "petrol_share": msg("Share of petrol, diesel and heating oil in dangerous goods"),
    "propane_share": msg("Share of propane in dangerous goods"),
    "chlorine_share": msg("Share of chlorine in dangerous goods"),
    "epichlorohydrin_share": msg("Share of epichlorohydrin in dangerous goods"),
    "accident_factor": msg("Local accident rate over that of the road type"),
    "rate_factor": msg("Renewed release rate over the published one"),
    "transport_share_work": msg("Share of dangerous goods moved in working hours"),
    **dict.fromkeys(EXTRAS, msg("Further people who are there regularly, by place, period and ring")),
    "traffic_share_work": msg("Share of all traffic in working hours"),
    "traffic_share_rest": msg("Share of all traffic in the other hours open to lorries"),
    "restraint": msg("Vehicle restraint system"),
    "cross_section": msg("open, noise_walls or cutting"),
    "side_access": msg("How easily people can flee sideways"),
    "terrain": msg("falling all the way to the water, or flat"),
    "water_distance": msg("Distance to the nearest surface water"),
    "slope": msg("Mean slope down to the water"),
    "wells": msg("Whether public wells lie within 500 m"),
    "flow_direction": msg("Direction of the groundwater's flow"),
    **dict.fromkeys(WELL_YIELDS, msg("Yield of the wells in this band of distance")),
    "groundwater_depth": msg("Depth of the water table"),
    "drainage": msg("shoulder, infiltration or outfall"),
    "basin": msg("Retention basin: none, fast or slow"),
    "basin_volume": msg("Volume of a fast basin"),
    "oil_volume": msg("Volume of oil that a fast basin holds back"),
    "valve": msg("Whether the drainage can be shut"),
    "storm_overflow": msg("Whether a slow basin has a storm overflow"),
    "response_time": msg("Time until the emergency services act"),
    "max_area": msg("Largest area that a slick can cover"),
}
SHARED_MARKS = dict.fromkeys(EXTRAS, "extra_mark") | dict.fromkeys(WELL_YIELDS, "well_yield_mark")
NETWORKS = ("road_axes", "road_traffic")
COUNTS = ("road_counts", "road_counters", "road_traffic")
SOURCES = {
    **water_inputs.SOURCES,
    "road_type": NETWORKS,
    "lanes": (*NETWORKS, "road_map"),
    **dict.fromkeys(("aadt", "heavy_share"), COUNTS),
    "accident_factor": ("road_accidents",),
    "rate_factor": ("road_damage_classes", "road_accident_series"),
}
CLASSES = {
    "aadt": (5000.0, 20000.0, 50000.0, 100000.0),
    "heavy_share": (0.03, 0.05, 0.1),
    "accident_factor": (0.5, 0.9, 1.1, 2.0),
}


def _describe_input(name: str, unit: str) -> Column:
    roles = (*SOURCES.get(name, ()), "road_attributes")
    return Column(ABOUT[name], unit, SHARED_MARKS.get(name, f"{name}_mark"), roles, CLASSES.get(name, ()))


_DENSITIES = people.describe_densities(RING_EDGES_M[1:])
COLUMNS = {
    **HARM_COLUMNS,
    **{f"limit_ratio_{one}": Column(msg("Ratio to the limit line for {harm}", harm=one.label)) for one in Harm},
    **{
        f"exclusion_{one}": Column(
            msg("Exclusion criteria for {of}: met or not shown. They set no colour", of=one.label)
        )
        for one in Harm
    },
    "road": Column("Number of the road"),
    "km": Column("Kilometre of the midpoint", "km"),
    "segment": Column("Segment that the element belongs to"),
    "tunnel": Column(
        "Whether it is known to lie in a tunnel", "", "tunnel_mark", ("road_attributes", "road_map", *NETWORKS)
    ),
    "counter": Column("Nearest counter along the road"),
    "counter_distance_m": Column("Distance to that counter along the road", "m"),
    **{
        one.name: replace(_DENSITIES[one.name], roles=(*_DENSITIES[one.name].roles, "road_attributes"))
        if one.name in DENSITIES
        else _describe_input(one.name, one.unit)
        for one in INPUT_FIELDS
    },
    **water_inputs.MAP_COLUMNS,
}
FLAGS = {
    **people.FLAGS,
    "km_jump": msg("The kilometres do not run on to the next post, so they are counted on from the last"),
    "far_counter": msg("The nearest counter is far away, so the traffic is an estimate"),
    "partial_year": msg("The counter has no annual mean, so the traffic is estimated from its months"),
    "two_way": msg("One carriageway serves both directions, but without a road type it counts as a motorway"),
    "accident_factor": msg("The local accident factor is not 1, which the method asks you to justify"),
    "infiltration": msg("With infiltration, the method overlooks that a spill off the road can reach wells"),
    "water_incomplete": msg("Some water inputs are missing, so water is not assessed"),
}
