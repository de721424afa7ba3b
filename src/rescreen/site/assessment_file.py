"""A site assessment, as its TOML file states it."""

from collections.abc import Collection
from typing import Annotated, Any

from pydantic import Field, field_validator

from rescreen.config.section import Section
from rescreen.errors import UsageError, suggest
from rescreen.messages import msg

Amount = Annotated[float, Field(ge=0, le=1e9, strict=True)]
Positive = Annotated[float, Field(gt=0, le=1e5, strict=True)]
Share = Annotated[float, Field(ge=0, le=1, strict=True)]
RID_CLASSES = (
    *("1.1", "1.2", "1.3", "1.4", "1.5", "1.6", "2.1", "2.2", "2.3", "3", "4", "4.1", "4.2", "4.3"),
    *("5", "5.1", "5.2", "6", "6.1", "6.2", "7", "8", "9"),
)


class Persons(Section):
    outdoors: Amount = 0
    indoors: Amount = 0


class People(Section):
    """Persons present by band. A period is never left out by accident, as that would count nobody."""

    day: dict[str, Persons]
    night: dict[str, Persons]


class LandUse(Section):
    use: str
    distance_m: Amount
    area_m2: Amount | None = None
    dwellings: Amount | None = None


class Lethality(Section):
    outdoors: Share | None = None
    indoors: Share | None = None


class EventChange(Section):
    reach_km: Amount | None = None
    direction_divisor: Annotated[float, Field(ge=1, strict=True)] | None = None


class UseChange(Section):
    persons_per_unit: Amount | None = None
    day_presence: Share | None = None
    night_presence: Share | None = None
    outdoor_share: Share | None = None


class Case(Section):
    name: str = ""
    length_m: Positive | None = None
    day_share: Share | None = None
    speed_kmh: Positive | None = None
    trains_per_day: Amount | None = None
    building_distances_m: list[Amount] | None = None
    wagons: dict[str, Amount] | None = None
    people: People | None = None
    land_use: list[LandUse] = []
    lethality: dict[str, dict[str, Lethality]] = {}
    parameters: dict[str, Any] = {}

    @field_validator("wagons", mode="before")
    @classmethod
    def _check_classes(cls, wagons: Any) -> Any:
        if not isinstance(wagons, dict):
            return wagons
        # TOML reads an unquoted 2.1 as the key 1 of a table 2.
        pairs = [
            (f"{name}.{part}" if part else name, count)
            for name, value in wagons.items()
            for part, count in (value.items() if isinstance(value, dict) else [("", value)])
        ]
        names, known = [name for name, _ in pairs], ", ".join(RID_CLASSES)
        for name in names:
            if name not in RID_CLASSES:
                raise ValueError(msg("unknown class '{name}'. Use the RID classes {all}.", name=name, all=known))
            if names.count(name) > 1:
                raise ValueError(msg("class {name} is given twice. Keep one.", name=name))
        return dict(pairs)


class Assessment(Section):
    name: str = msg("Site assessment")
    element: str | tuple[float, float] | None = None
    parameters: dict[str, Any] = {}
    baseline: Case
    alternative: Case | None = None


def check_name(name: str, choices: Collection[str], place: str) -> None:
    if name not in choices:
        hint = suggest("" if name[:1].isdigit() else name, choices, list_all=True)  # no band is like another
        raise UsageError("{place}: unknown name '{name}'.{hint}", place=place, name=name, hint=hint)
