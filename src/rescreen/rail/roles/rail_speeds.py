"""Speeds of freight trains, by line, direction and the kilometre up to which each holds."""

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role

LINE_HEADERS = ("Linie", "Liniennummer", "Linien-Nr", "line number", "Ligne")
FROM_HEADERS = ("km from", "km von", "von km", "km Anfang", "start km", "km start")
TO_HEADERS = ("km to", "km bis", "bis km", "km Ende", "end km", "km end", "until km")
FIELDS = (
    Field("line", "code", LINE_HEADERS),
    Field("direction", "code", ("Richtung", "Fahrtrichtung"), required=False),
    Field("category", "code", ("Zugreihe", "Kategorie", "track", "Gleis"), required=False),
    Field("from_km", "number", FROM_HEADERS, required=False, minimum=-100, maximum=2000, unit="km"),
    Field("to_km", "number", (*TO_HEADERS, "km"), minimum=-100, maximum=2000, unit="km"),
    Field(
        "speed_kmh",
        "number",
        ("speed", "Geschwindigkeit", "Vmax", "v"),
        minimum=1,
        maximum=350,
        unit="km/h",
        usual=(10, 250),
    ),
)
ROLE = Role("rail_speeds", FIELDS, key=("line", "direction", "category", "to_km"), several_files=True)
