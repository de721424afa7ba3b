"""The rail method's inputs as columns, in English and German: for a table of elements and for stretches."""

from dataclasses import replace
from itertools import pairwise

from rescreen.rail import water
from rescreen.rail.columns import COLUMNS
from rescreen.rail.method.frequency import TONNES
from rescreen.rail.method.scenarios import DENSITIES, RINGS_M
from rescreen.sources.cells.fields import Field

RINGS = [f"{inner}_{outer}" for inner, outer in pairwise(RINGS_M)]
SWITCH_CHOICES = {
    "none": ("keine", "ohne", "no switches", "keine Weichen"),
    "medium": ("mittel",),
    "high": ("hoch",),
    "average": ("Durchschnitt", "unknown", "unbekannt"),
}


def _amount(name: str, *headers: str, required: bool = False) -> Field:
    unit = COLUMNS[name].unit.removesuffix(" per year")
    return Field(name, "number", headers, required, may_be_empty=True, minimum=0, unit=unit)


TABLE_FIELDS = (
    Field("element_id", "code", ("ID", "Element", "Subelement", "Subelement-ID")),
    Field("length_m", "number", ("Länge",), required=False, minimum=0.001, unit="m"),
    _amount("passenger_trains_per_day", "passenger trains", "trains", "Reisezüge", "Reisezüge pro Tag", required=True),
    _amount("petrol_tonnes", "petrol", "petrol_t", "Benzin", "Leitstoff Benzin"),
    _amount("propane_tonnes", "propane", "propane_t", "Propan", "Leitstoff Propan"),
    _amount("chlorine_tonnes", "chlorine", "chlorine_t", "Chlor", "Leitstoff Chlor"),
    _amount("freight_gross_tonnes", "gross tonnes", "Bruttotonnen"),
    Field("un1017_share", "share", ("Anteil UN 1017",), required=False),
    _amount("un1017_tonnes", "UN 1017", "Tonnen UN 1017"),
    replace(_amount("speed_kmh", "speed", "Geschwindigkeit", "Geschwindigkeitsklasse"), minimum=1, maximum=350),
    Field("switch_class", "choice", ("Weichenklasse", "Weichendichte"), required=False, choices=SWITCH_CHOICES),
    _amount("switches", "Weichen", "Anzahl Weichen"),
    _amount("detector_better_km", "HFO-Abstand günstig"),
    _amount("detector_worse_km", "HFO-Abstand ungünstig"),
    Field("tunnel", "yes_no", ("im Tunnel",), required=False),
    Field("at_station", "yes_no", ("im Bahnhof",), required=False),
    Field("neighbours", headers=("Nachbarelemente",), required=False),
    replace(_amount("trend_factor", "Trendfaktor"), minimum=0.001),
    replace(_amount("normalisation_factor", "Normierungsfaktor"), minimum=0.001),
    *(_amount(f"residents_{ring}", f"Anwohner {ring}", f"Wohnbevölkerung {ring}", required=True) for ring in RINGS),
    *(_amount(f"jobs_{ring}", f"Arbeitsplätze {ring}") for ring in RINGS),
    *(_amount(f"platforms_{ring}", f"Perron {ring}", f"Personen auf Perrons {ring}") for ring in RINGS),
    Field("unknown_reason", required=False),
)
STATED = (
    *("passenger_trains_per_day", *TONNES, "un1017_share", "speed_kmh", "switch_class"),
    *("detector_better_km", "detector_worse_km", "tunnel", *DENSITIES),
)
STATED_FIELDS = (
    *(replace(one, required=False) for one in TABLE_FIELDS if one.name in STATED),
    *(replace(one, required=False) for one in water.FIELDS),
    _amount("dangerous_tonnes", "Gefahrgut", "GefahrgutTotal"),
    Field("segment", "code", ("KB_SegmentName", "Segmentname"), required=False),
)
