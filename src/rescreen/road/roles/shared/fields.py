"""The road method's inputs as columns, in English and German: for a table of elements and for stretches."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from rescreen.messages import join, list_some, msg
from rescreen.road.method.inputs import RINGS
from rescreen.sources.cells.fields import Field, Kind
from rescreen.sources.cells.words import YES_NO
from rescreen.sources.tidy import Tidy, find_fault

MOST_AADT = 1_000_000
MOST_DENSITY = 10_000_000  # ten persons on every m²
ROAD_TYPES = {
    "motorway": ("Autobahn", "Autobahn mit Richtungsverkehr", "autoroute"),
    "expressway": ("Autostrasse", "semi-autoroute"),
    "main_road": ("Hauptstrasse", "Hauptverkehrsstrasse", "principal road", "route principale"),
}
RESTRAINTS = {
    "none": ("kein", "keines", "keine", "kein Fahrzeugrückhaltesystem"),
    "h1": ("normale Leitplanken", "H1, normale Leitplanken"),
    "h2": ("starke Leitplanken", "H2, starke Leitplanken"),
    "embankment": ("Böschung",),
    "concrete_wall": ("Leitmauer", "New-Jersey-Profil", "New-Jersey-Profil, Leitmauer"),
    "cutting": ("Einschnitt", "steiler und hoher Einschnitt"),
}
CROSS_SECTIONS = {
    "open": ("offen", "mindestens einseitig offen"),
    "noise_walls": ("Lärmschutzwände", "beidseitig Lärmschutzwände"),
    "cutting": ("Einschnitt", "beidseitiger Einschnitt"),
}
ACCESSES = {
    "good": ("gut", "mindestens einseitig gut"),
    "limited": ("eingeschränkt", "beidseitig eingeschränkt"),
    "poor": ("schlecht", "beidseitig schlecht"),
}
TERRAINS = {"falling": ("abfallend",), "flat": ("flach", "ansteigend", "flach / ansteigend")}
DRAINAGES = {
    "shoulder": ("Schulter", "über die Schulter"),
    "infiltration": ("Versickerung", "kontrollierte Versickerung"),
    "outfall": ("Vorfluter", "Einleitung", "Einleitung in Vorfluter"),
}
BASINS = {
    "none": ("kein", "keines", "keine", "kein Retentionsbecken"),
    "fast": ("schnell", "schnell durchflossen"),
    "slow": ("langsam", "langsam durchflossen"),
}
FLOWS = {
    "towards_road": ("zur Strasse", "von der Fassung zur Strasse", "von Grundwasserfassung zur Fahrbahn"),
    "parallel": ("parallel zur Strasse", "parallel zur Fahrbahn"),
    "towards_wells": ("zur Fassung", "von der Strasse zur Fassung", "von Fahrbahn zur Grundwasserfassung"),
}
# A number on a limit goes to the more harmful class: nearer ("left"), steeper and slower ("right").
CLASS_LIMITS = {
    "water_distance": ((10, 30, 100, 200), "left"),
    "slope": ((5, 10, 20), "right"),
    "response_time": ((20, 40), "right"),
}
PLACES = {"outdoors": "im Freien", "indoors": "in Gebäuden"}
PERIODS = {"work": "Arbeitszeit", "rest": "restliche Transportzeiten"}
WELL_BANDS = ("0_100", "100_200", "200_500")
GOODS = "Anteil Gefahrguttransporte"
REST_SHARE = ("DTV-Anteil restliche Transportzeit", "DTV-Anteil während restlicher Transportzeit")


def _make(name: str, kind: Kind, *headers: str, unit: str = "", least: float = 0, most: float | None = None) -> Field:
    return Field(name, kind, headers, required=False, minimum=least, maximum=most, unit=unit)


def _make_choice(name: str, choices: dict, *headers: str) -> Field:
    return Field(name, "choice", headers, required=False, choices=choices)


def _make_class(name: str, classes: str, unit: str, *headers: str) -> Field:
    return Field(name, "text", headers, required=False, unit=unit, choices=dict.fromkeys(classes.split(), ()))


def _make_ring(name: str, ring: str, *terms: str, unit: str = "per km²") -> Field:
    headers = [f"{term} {ring.replace('_', '-')}{end}" for term in terms for end in (" m", "")]
    return _make(f"{name}_{ring}", "number", *headers, unit=unit, most=MOST_DENSITY)


ROAD_TYPE = _make_choice("road_type", ROAD_TYPES, "Strassentyp")
LANE_HEADERS = ("Fahrspuren pro Richtung", "Anzahl Fahrspuren pro Richtung")
LANES = _make("lanes", "whole", *LANE_HEADERS, unit="per direction", least=1, most=12)
AADT = _make("aadt", "number", "DTV", "TJM", "ADT", unit="vehicles/day", most=MOST_AADT)
HEAVY_SHARE = _make("heavy_share", "share", "Anteil Schwerverkehr", "Anteil Schwerverkehr (ASV)", "ASV")
TUNNEL = _make_choice("tunnel", YES_NO)
SEGMENT = Field("segment", "code", ("Strassensegment",), required=False)
INPUT_FIELDS = (
    ROAD_TYPE,
    LANES,
    AADT,
    HEAVY_SHARE,
    _make("dangerous_share", "share", GOODS, f"{GOODS} am Schwerverkehr", f"{GOODS} (AGS)", "AGS"),
    _make("petrol_share", "share", "Anteil Leitstoff Benzin", "Anteil Leitstoff Benzin (ARS)"),
    _make("propane_share", "share", "Anteil Leitstoff Propan"),
    _make("chlorine_share", "share", "Anteil Leitstoff Chlor"),
    _make("epichlorohydrin_share", "share", "Anteil Leitstoff Epichlorhydrin"),
    _make("accident_factor", "number", "Korrekturfaktor lokale Unfallrate", least=0.1, most=10),
    _make("rate_factor", "number", "Faktor Freisetzungsrate", least=0.01, most=100),
    _make("transport_share_work", "share", "Transportanteil während Arbeitszeit"),
    *(_make_ring("residents", ring, "Wohnbevölkerung") for ring in RINGS),
    *(_make_ring("jobs", ring, "Arbeitsplätze", "Arbeitsplätze (Vollzeitäquivalente)") for ring in RINGS),
    *(
        _make_ring(f"extra_{place}_{period}", ring, f"zusätzliche Personen {PLACES[place]} ({PERIODS[period]})")
        for period in PERIODS
        for place in PLACES
        for ring in RINGS[:2]
    ),
    _make("traffic_share_work", "share", "DTV-Anteil Arbeitszeit", "DTV-Anteil während Arbeitszeit"),
    _make("traffic_share_rest", "share", *REST_SHARE),
    _make_choice("restraint", RESTRAINTS, "Fahrzeugrückhaltesystem"),
    _make_choice("cross_section", CROSS_SECTIONS, "Strassenquerschnitt"),
    _make_choice("side_access", ACCESSES, "seitliche Zugänglichkeit"),
    _make_choice("terrain", TERRAINS, "Geländecharakteristik"),
    _make_class("water_distance", "0-10 10-30 30-100 100-200 >200", "m", "Distanz zum nächsten Oberflächengewässer"),
    _make_class("slope", "2-5 5-10 10-20 >20", "degrees", "durchschnittliche Steigung"),
    _make_choice("wells", YES_NO, "Trinkwasserfassungen innerhalb 500 m", "Trinkwasserfassungen"),
    _make_choice("flow_direction", FLOWS, "Fliessrichtung Grundwasser", "Fliessrichtung"),
    *(_make_ring("well_yield", band, "kumulierte Fördermenge", unit="l/min") for band in WELL_BANDS),
    _make("groundwater_depth", "number", "Flurabstand", unit="m"),
    _make_choice("drainage", DRAINAGES, "Art Entwässerungssystem", "Entwässerung"),
    _make_choice("basin", BASINS, "Retentionsbecken"),
    _make("basin_volume", "number", "Retentionsvolumen total", unit="m³"),
    _make("oil_volume", "number", "Retentionsvolumen Leitstoff Benzin", unit="m³"),
    _make_choice("valve", YES_NO, "Schieber"),
    _make_choice("storm_overflow", YES_NO, "Regenüberlauf"),
    _make_class("response_time", "<20 20-40 >40", "min", "Dauer bis Einsatz Ereignisdienste"),
    _make("max_area", "number", "maximal verschmutzte Fläche", unit="km²", least=1e-6),
)


def settle_inputs(tidy: Tidy) -> Tidy:
    """Put numbers into their classes, and make empty text missing."""
    table, findings = tidy.table.copy(), []
    for field in (*INPUT_FIELDS, TUNNEL, SEGMENT):
        if field.kind in ("choice", "text", "code"):
            table[field.name] = table[field.name].replace("", np.nan)
        if field.name in CLASS_LIMITS:
            given = table[field.name]
            table[field.name] = given.map({one: _classify(one, field) for one in given.dropna().unique()}).astype("str")
            is_unknown = given.notna() & table[field.name].isna()
            message = msg("This value is not known: {some}.", some=list_some(map(repr, given[is_unknown].unique()), 3))
            remedy = msg("Write a number ({unit}) or one of: {all}.", unit=field.unit, all=", ".join(field.choices))
            remedy = join([remedy, msg("If Excel made a date of it, format the column as text.")])
            findings += find_fault(tidy, is_unknown, field.name, "unknown_value", message, remedy)
    return replace(tidy, table=table).with_findings(*findings)


def _classify(text: str, field: Field) -> str | None:
    unit = {"m": "m", "degrees": "°|grad|degrees", "min": r"min\.?|minuten|minutes"}[field.unit]
    text = re.sub(rf"\s|(?:{unit})$", "", text.lower()).replace("–", "-").replace("bis", "-")
    text = text.replace("'", "").replace("’", "")
    if re.fullmatch(r"\d+([.,]\d+)?", text):
        limits, side = CLASS_LIMITS[field.name]
        return list(field.choices)[pd.Index(limits).searchsorted(float(text.replace(",", ".")), side)]
    return text if text in field.choices else None
