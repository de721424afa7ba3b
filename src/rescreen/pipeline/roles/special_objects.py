"""People beside pipelines who are neither residents nor workers, at points or in areas."""

from rescreen.sources.cells.fields import Field
from rescreen.sources.role import Role

KINDS = {
    "venue": ("daytime venue", "school", "shop", "regelmässige Personenansammlung", "Schule", "Einkaufszentrum"),
    "hotel": (),
    "sensitive": ("hospital", "nursing home", "sensitives Objekt", "Spital", "Pflegeheim"),
    "gathering": (
        *("outdoor gathering", "camp site", "sports ground", "zeitlich beschränkte Personenansammlung"),
        *("Campingplatz", "Sportplatz", "Freibad"),
    ),
}
HOURS = ("hours", "Stunden", "Stunden pro Jahr")
FIELDS = (
    Field("name", "text", ("object", "Objekt", "Bezeichnung", "Sonderobjekt"), required=False),
    Field("kind", "choice", ("type", "Art", "Typ", "Kategorie"), choices=KINDS),
    Field("persons", "number", ("people", "Personen", "Anzahl Personen"), minimum=0, is_amount=True),
    Field("hours_per_year", "number", HOURS, required=False, minimum=0.1, maximum=8760, unit="h"),
    Field("geometry", "geometry", required=False),
    Field("position", "point", required=False),
)

ROLE = Role("special_objects", FIELDS, key=("name", "kind"), totals=("persons",), several_files=True)
