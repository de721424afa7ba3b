"""Road accidents and traffic year by year, to carry the release rates forward by their trend."""

from rescreen.sources.cells.fields import YEAR_HEADERS, Field
from rescreen.sources.role import Role

DISTANCES = ("Fahrzeugkilometer", "Fahrzeug-km", "Fahrleistung")
FIELDS = (
    Field("year", "year", YEAR_HEADERS),
    Field("accidents", "whole", ("Unfälle",), minimum=0, is_amount=True),
    Field("vehicle_km", "number", DISTANCES, minimum=1e-9, unit="km", is_amount=True),
)

ROLE = Role("road_accident_series", FIELDS, ("year",), ("accidents",), unique=("year",))
