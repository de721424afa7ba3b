"""The published columns of a pipeline's elements."""

from rescreen.rail import columns as rail
from rescreen.road import columns as road
from rescreen.screening.mode import Column
from rescreen.surroundings.people import describe_densities

RINGS_M = (100.0,)
OWN = ("pipelines",)
ROADS, RAILWAYS = road.COLUMNS["aadt"].roles, rail.COLUMNS["passenger_trains_per_day"].roles

COLUMNS = {
    "deciding_layer": Column("population, roads or railways; empty where no damage is severe"),
    "window_start_m": Column("Start of the deciding window along the line", "m"),
    "exceedance_population": Column("Exceedance factor of residents, workers and special objects"),
    "exceedance_roads": Column("Exceedance factor of road users"),
    "exceedance_railways": Column("Exceedance factor of train passengers"),
    "largest_deaths": Column("Most deaths from a rupture of this element, in any layer"),
    "rupture_rate_per_km_year": Column("Full-bore ruptures", "per km and year"),
    "reach_m": Column("Largest distance at which a fire kills", "m"),
    "chainage_m": Column("Chainage of the midpoint, as the source counts it", "m", roles=OWN),
    "diameter_mm": Column("Outside diameter", "mm", "pipe_mark", OWN, (275, 425, 575, 725)),
    "pressure_bar": Column("Licensed pressure", "bar", "pipe_mark", OWN, (25, 50, 70)),
    "legal_scope": Column("Whether the Major Accidents Ordinance covers it", roles=OWN),
    "wall_mm": Column("Wall thickness", "mm", "pipe_mark", OWN, (5, 10, 15)),
    "yield_strength_mpa": Column("Yield strength of the steel", "N/mm²", "design_factor_mark", OWN),
    "design_factor": Column("Design factor, where it is stated", "", "design_factor_mark", OWN),
    "year_built": Column("Year of construction", "", "year_built_mark", OWN),
    "cover_m": Column("Depth of cover", "m", "cover_mark", OWN, (0.8, 1.5, 2)),
    "slabs": Column("Protective slabs lie above the pipe", "", "slabs_mark", OWN),
    "patrol_interval_days": Column("Time between patrols of the route", "days", "patrol_interval_mark", OWN),
    "building_zone": Column("The pipe lies in a building zone", "", "building_zone_mark", OWN),
    "hazard_zone": Column(
        "In a natural hazard zone: yes, no, or unknown, which counts as yes", "", "hazard_zone_mark", OWN
    ),
    **describe_densities(RINGS_M),
    "special_persons": Column(
        "People in the special objects that count within reach", "persons", "special_objects_mark", ("special_objects",)
    ),
    "busiest_road_aadt": Column(
        "Traffic of the busiest road that counts within reach", "vehicles a day", "roads_mark", ROADS
    ),
    "busiest_railway_trains": Column(
        "Passenger trains on the busiest railway within reach", "per day", "railways_mark", RAILWAYS
    ),
}
