"""Gas pipelines: one row for each stretch whose properties are the same."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.pipeline.method.relevance import MM_PER_INCH
from rescreen.sources.cells.fields import Field
from rescreen.sources.cells.words import YES_NO
from rescreen.sources.role import Role, SourceFile
from rescreen.sources.table.raw import refuse
from rescreen.sources.tidy import Tidy, find_fault

LARGEST_INCHES = 56
# Up to 12 inches a pipe's trade size is less than its outside diameter (ISO 4200).
OUTSIDE_MM = {2: 60.3, 3: 88.9, 4: 114.3, 6: 168.3, 8: 219.1, 10: 273.0, 12: 323.9}
DIAMETERS = ("diameter", "outside diameter", "Aussendurchmesser", "Durchmesser")
STARTS, ENDS = ("from", "chainage from", "von"), ("to", "chainage to", "bis")


def _add_unit(names: tuple[str, ...], *units: str) -> tuple[str, ...]:
    return tuple(spelt for name in names for unit in units for spelt in (f"{name} {unit}", f"{unit} {name}"))


def _make_number(
    name: str, headers: tuple[str, ...], unit: str, low: float | None = None, high: float | None = None
) -> Field:
    return Field(name, "number", headers, required=False, minimum=low, maximum=high, unit=unit)


FIELDS = (
    Field("line", "code", ("pipeline", "name", "Leitung", "Leitungsname"), required=False),
    _make_number("from_m", (*_add_unit(STARTS, "m"), *STARTS), "m"),
    _make_number("to_m", (*_add_unit(ENDS, "m"), *ENDS), "m"),
    _make_number("from_km", _add_unit(STARTS, "km"), "km"),
    _make_number("to_km", _add_unit(ENDS, "km"), "km"),
    _make_number("diameter_mm", (*_add_unit(DIAMETERS, "mm"), *DIAMETERS), "mm"),
    _make_number("diameter_inch", (*_add_unit(DIAMETERS, "inch", "inches", "in", "Zoll"), "inches", "Zoll"), "inches"),
    Field(
        "pressure_bar", "number", ("pressure", "MOP", "Bewilligungsdruck", "Druck", "MOP bar", "Druck bar"), unit="bar"
    ),
    Field("wall_mm", "number", ("wall", "wall thickness", "Wandstärke", "Wanddicke", "Wandstärke mm"), unit="mm"),
    _make_number("yield_strength_mpa", ("yield strength", "Streckgrenze", "Streckgrenze MPa"), "N/mm²", 100, 1000),
    _make_number("design_factor", ("Designfaktor", "Nutzungsgrad"), "", 0.01, 1),
    Field("year_built", "year", ("built", "Baujahr"), required=False, minimum=1850, maximum=2200),
    _make_number("cover_m", ("cover", "Überdeckung", "Überdeckung m"), "m", 0, 30),
    Field("slabs", "yes_no", ("protective slabs", "Schutzplatten"), required=False),
    _make_number("patrol_interval_days", ("patrol interval", "Trassekontrolle", "Trassekontrolle Tage"), "days", 0.01),
    Field("building_zone", "yes_no", ("Bauzone",), required=False),
    Field("hazard_zone", "choice", ("Gefahrenzone",), required=False, choices={**YES_NO, "unknown": ("unbekannt",)}),
    Field("geometry", "line", may_be_empty=True),
)


def convert_units(tidy: Tidy) -> Tidy:
    """Move inches and kilometres into the columns of millimetres and metres."""
    if not {"diameter_mm", "diameter_inch"} & set(tidy.headers):
        message, remedy = msg("There is no column of diameters."), msg("Name it 'diameter_mm' or 'diameter_inch'.")
        raise refuse(tidy.table["file"].iloc[0], "missing_column", message, remedy)
    table, inches = tidy.table, tidy.table["diameter_inch"]
    converted = {
        ("diameter_mm", "diameter_inch"): inches.map(OUTSIDE_MM).fillna(inches * MM_PER_INCH),
        ("from_m", "from_km"): table["from_km"] * 1000,
        ("to_m", "to_km"): table["to_km"] * 1000,
    }
    headers = dict(tidy.headers)
    for (column, other), values in converted.items():
        table = table.assign(**{column: table[column].fillna(values.round(3)), other: np.nan})
        if other in headers:
            headers.setdefault(column, headers.pop(other))
    return replace(tidy, table=table, headers=headers).with_findings(*_check_inches(tidy))


def _check_inches(tidy: Tidy) -> Iterator[Finding]:
    inches, millimetres = tidy.table["diameter_inch"], tidy.table["diameter_mm"]
    is_too_large = inches > LARGEST_INCHES
    message = msg("This many inches look like millimetres.")
    remedy = msg("Write inches, or name the column 'diameter_mm'.")
    yield from find_fault(tidy, is_too_large, "diameter_inch", "diameter_unit", message, remedy)

    is_at_odds = ~is_too_large & ((millimetres / MM_PER_INCH - inches).abs() >= 1)
    message, remedy = msg("The diameter in inches is not the one in millimetres."), msg("Correct one of them.")
    yield from find_fault(tidy, is_at_odds, "diameter_inch", "diameter_unit", message, remedy)

    is_trade_size = millimetres.isna() & inches.isin(OUTSIDE_MM)
    message = msg("These inches are taken as trade sizes: 8 inches are 219.1 mm outside, not 203.2.")
    remedy = msg("If that is wrong, give 'diameter_mm'.")
    yield from find_fault(tidy, is_trade_size, "diameter_inch", "trade_size", message, remedy, "note")


def _read(file: SourceFile) -> Tidy:
    return convert_units(file.read(FIELDS))


ROLE = Role("pipelines", FIELDS, key=("line", "from_m"), several_files=True, read=_read)
