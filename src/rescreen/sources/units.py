"""Units that a header or the user states, and their conversion into a field's own."""

import re
from collections.abc import Sequence

import pandas as pd

from rescreen.config.reading import ReadOptions
from rescreen.messages import msg
from rescreen.sources.cells.faults import Fault
from rescreen.sources.cells.fields import Field, is_spelling
from rescreen.sources.headers import BRACKET, match_headers
from rescreen.sources.table.raw import RawTable, fold

# Each unit's size among those of its kind. No two units of a kind differ only in case.
SIZES: tuple[dict[str, float], ...] = (
    {"kg": 0.001, "t": 1, "kt": 1000},
    {"mm": 1, "cm": 10, "dm": 100, "m": 1000, "km": 1e6, "inches": 25.4},
    {"kpa": 0.01, "bar": 1, "mpa": 10, "n/mm2": 10, "psi": 0.0689476},
    {"km/h": 1, "m/s": 3.6, "mph": 1.609344},
    {"l/min": 1, "l/s": 60, "m3/h": 1000 / 60, "m3/s": 60_000, "m3/d": 1000 / 1440},
    {"l": 0.001, "m3": 1},
    {"m2": 1, "ha": 1e4, "km2": 1e6},
    {"perkm2": 1, "perha": 100},
    {"min": 1, "h": 60, "days": 1440},
)
SPELLINGS = {
    **dict.fromkeys(("tonnes", "tonnen", "t/a", "t/jahr", "t/year", "t/an"), "t"),
    **dict.fromkeys(("inch", "in", "zoll"), "inches"),
    **dict.fromkeys(("personen/ha", "persons/ha", "/ha"), "perha"),
    **{"kt/a": "kt", "kg/a": "kg", "barg": "bar", "kmh": "km/h", "tage": "days"},
}
MULTIPLES = {r"1['’ ,.]?000|tsd\.?|tausend|thousands?|milliers|mille": 1e3, r"mio\.?|million(?:s|en)?": 1e6}
# In brackets, these say which values are meant, and nothing on their unit.
QUALIFIERS = r"(19|20)\d\d|net|netto|gross|brutto|total|all|alle|max|min|anzahl|number|nombre"


def name_columns(raw: RawTable, fields: Sequence[Field], options: ReadOptions) -> dict[str, str]:
    """Add to the user's `columns` each header that is a missing field's, but in another unit that is known."""
    columns = dict(options.columns)
    bracketed = {header: found for header in raw.cells if (found := BRACKET.fullmatch(header))}
    if options.units is None or not bracketed:
        return columns
    matches, _ = match_headers(raw, fields, columns)
    used = {header for headers in matches.values() for header in headers}
    for field in (one for one in fields if one.kind == "number" and one.name not in matches):
        for header, found in bracketed.items():
            if header not in used and _is_named(field, found[1]) and find_factor(found[2], field.unit):
                columns.setdefault(field.name, header)
                used.add(header)
    return columns


def convert_unit(field: Field, header: str, values: pd.Series, options: ReadOptions) -> tuple[pd.Series, list[Fault]]:
    """Bring a column of numbers into the field's unit, from the one that `units` or else its header states."""
    if options.units is None or (field.name not in options.units and _is_named(field, header)):
        return values, []
    written = options.units.get(field.name) or _read_unit(field, header)
    if not written or is_spelling(f"{field.name} [{written}]", field.name, field.unit):
        return values, []
    if factor := find_factor(written, field.unit):
        return (values * factor).round(9), []
    message = msg("The unit '{written}' cannot be converted into {unit}", written=written, unit=field.unit)
    example = f'units = {{ {field.name} = "{field.unit}" }}'
    remedy = msg(
        "Convert the values. Only if they are in {unit} already, say so with {example}.",
        example=example,
        unit=field.unit,
    )
    return values, [Fault(values.notna(), "unit", message, remedy)]


def find_factor(written: str, unit: str) -> float | None:
    """Return what turns a value in the written unit into one in `unit`, or None if that is not known."""
    (multiple, name), (own_multiple, own) = _parse(written), _parse(unit)
    if name == own or (not name and multiple != 1):
        return multiple / own_multiple
    sizes = next((sizes for sizes in SIZES if name in sizes and own in sizes), None)
    return multiple * sizes[name] / (own_multiple * sizes[own]) if sizes else None


def _is_named(field: Field, header: str) -> bool:
    return any(is_spelling(header, name, field.unit) for (name,) in field.spellings)


def _read_unit(field: Field, header: str) -> str:
    """Take what stands in brackets for a unit, and a header's last words only if they are a known one."""
    if found := BRACKET.fullmatch(header):
        is_label = re.fullmatch(QUALIFIERS, fold(found[2])) or _is_named(field, found[2])
        return "" if is_label or not (field.unit or find_factor(found[2], "")) else found[2]
    words = re.split(r"[\s_]+", header.strip())
    endings = [" ".join(words[start:]) for start in range(1, len(words))]
    return next((one for one in endings if not one.isdigit() and find_factor(one, field.unit)), "")


def _parse(unit: str) -> tuple[float, str]:
    text, multiple = re.sub(r"^[ie]n ", "", unit.strip().lower()).replace("²", "2").replace("³", "3"), 1.0
    for pattern, size in MULTIPLES.items():
        if found := re.match(rf"(?:{pattern})(?![\da-z]{{3}})", text):
            text, multiple = text[found.end() :].removeprefix(" de"), multiple * size
    text = text.replace(" ", "")
    return multiple, SPELLINGS.get(text, text)
