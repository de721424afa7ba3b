"""A change to a stretch as users write it, checked against the mode's inputs, and why one may do nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import filter as match_names
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import pydantic
import shapely

from rescreen.config.section import Section
from rescreen.errors import UsageError, suggest
from rescreen.messages import list_some, msg
from rescreen.modes import get_mode
from rescreen.risk.bounds import Bounds
from rescreen.risk.harms import WATER_HARMS
from rescreen.risk.parameters import Parameters
from rescreen.risk.water.inputs import WATER_INPUTS
from rescreen.screening.changes import Change, apply_changes
from rescreen.sources.cells.fields import Field, describe_range
from rescreen.sources.read import read_coverage
from rescreen.sources.table.geometry import read_wkt

Amount = Annotated[float, pydantic.Field(ge=0, le=1e7, strict=True)]
DETECTORS = {"detector_better_km", "detector_worse_km"}


class NewValues(Section):
    """What a what-if's change and a catalogue's measure share."""

    mode: str
    set: dict[str, bool | float | str] = {}
    scale: dict[str, Amount] = {}

    def make_change(self, has_maps: bool = True) -> Change:
        """Check names and values, and return the change for the whole mode."""
        if not self.set and not self.scale:
            raise UsageError("This changes nothing. Add 'set' or 'scale'.")
        fields = list_changeable(self.mode, has_maps)
        numbers = [name for name, field in fields.items() if field.kind in ("number", "share")]
        for name in [*(self.set.keys() - fields), *(key for key in self.scale if not match_names(numbers, key))]:
            hint = suggest(name, fields if name in self.set else numbers, list_all=True)
            raise UsageError("'{name}' cannot be changed.{hint}", name=name, hint=hint)
        values = {name: check_value(fields[name], value) for name, value in self.set.items()}
        factors = {name: factor for key, factor in self.scale.items() for name in match_names(numbers, key)}
        for name in values.keys() & factors:
            raise UsageError("{name} is both set and scaled. Keep one of the two.", name=name)
        return Change(self.mode, set=values, scale=factors)


@contextmanager
def name_place(place: str) -> Iterator[None]:
    """Begin each error with its place, as in 'whatif.toml, change.1'."""
    try:
        yield
    except UsageError as error:
        raise UsageError("{place}: {error}", place=place, error=error.message) from None


def list_changeable(name: str, has_maps: bool = True) -> dict[str, Field]:
    """Return the inputs that may be changed. Some exist only where there are maps of water."""
    mode = get_mode(name)
    fields = [field for field in mode.table.FIELDS if field.name in mode.changeable]
    return {field.name: field for field in (*fields, *(mode.water_fields if has_maps else ()))}


def check_scaled(change: Change, elements: pd.DataFrame) -> None:
    """Refuse a factor that takes one of these elements' values out of its range."""
    for name, factor in change.scale.items():
        for value in elements.reindex(columns=[name])[name].astype(float).agg(["min", "max"]).dropna():
            check_value(list_changeable(change.mode)[name], float(value * factor))


def explain_no_effect(change: Change, elements: pd.DataFrame, parameters: Parameters) -> str:
    """Give the one reason why a change leaves these screened elements as they are."""
    names, known = {*change.set, *change.scale}, elements[elements["expected_deaths"].notna()]
    if known.empty:
        return msg("The stretch has no result: {why}.", why=list_some(map(msg, elements["unknown_reason"].unique())))
    if names <= DETECTORS and len(set(factors := parameters["rail.detector_factors"])) == 1:
        return msg(
            "The method cannot see detectors: their factors, rail.detector_factors, are all {n:g}.", n=factors[0]
        )
    was, now = (one.reindex(columns=sorted(names)).astype("str") for one in (known, apply_changes(known, [change])))
    if was.equals(now):
        return msg("The stretch has these values already.")
    if names <= set(WATER_INPUTS) and not any(Bounds.read(known, harm).is_assessed.any() for harm in WATER_HARMS):
        return msg("It acts on water only, which is not assessed here.")
    if names <= set(WATER_INPUTS) and "flag_carried_forward" in known and known["flag_carried_forward"].all():
        return msg("The method cannot see it here: the results for water are the official ones, carried forward.")
    return msg("The method cannot see it here: the results are the same for the old and the new values.")


def read_area(area: Any, folder: Path, crs: str) -> shapely.Geometry:
    """Read [west, south, east, north], a polygon as WKT, or the outline in a GIS file."""
    if isinstance(area, str) and not area.lstrip().upper().startswith(("POLYGON", "MULTIPOLYGON")):
        area = read_coverage(folder / area, crs)
    try:
        shape = read_wkt(area) if isinstance(area, str) else shapely.box(*map(float, area))
    except (shapely.errors.GEOSException, NotImplementedError, TypeError, ValueError):
        shape = None
    if shape is None or not shape.is_valid or not shape.area:
        raise UsageError("Write [west, south, east, north] in {crs}, a polygon as WKT, or a GIS file's path.", crs=crs)
    return shape


def check_value(field: Field, value: Any) -> Any:
    if field.kind == "yes_no":
        value = {"yes": True, "no": False}.get(value, value)
        is_good, wanted = isinstance(value, bool), "true, false"
    elif field.choices:
        value = ("no", "yes")[value] if isinstance(value, bool) else value
        is_good, wanted = value in field.choices, ", ".join(field.choices)
    else:
        (low, high), is_whole = field.limits, field.kind in ("whole", "year")
        is_good = type(value) is float and (low is None or value >= low) and (high is None or value <= high)
        is_good, wanted = is_good and (value.is_integer() or not is_whole), describe_range(low or 0, high, field.unit)
        wanted = msg("whole numbers, {range}", range=wanted) if is_whole else wanted
    if not is_good:
        raise UsageError("{name} cannot be {value!r}. Allowed: {wanted}.", name=field.name, value=value, wanted=wanted)
    return value
