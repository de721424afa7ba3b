"""The harms that a screening judges, each with its own curves, exceedance factor and colour."""

from enum import StrEnum

from rescreen.messages import Message, msg


class Harm(StrEnum):
    """What a release can damage. The value is the harm's part in the names of columns and curves."""

    PEOPLE = "people"
    SURFACE_WATER = "surface_water"
    GROUNDWATER = "groundwater"

    @classmethod
    def of_curve(cls, curve: str) -> "Harm":
        """Undo `name_curve`. A pipeline's curves are named by who is hit, and are all of people."""
        return next((harm for harm in cls if curve.startswith(harm)), cls.PEOPLE)

    def name_curve(self, substance: str) -> str:
        return f"{self}_{substance}"

    @property
    def is_water(self) -> bool:
        """Harm to water is measured by a severity index, harm to people in deaths."""
        return self is not Harm.PEOPLE

    @property
    def label(self) -> Message:
        return LABELS[self]

    @property
    def colour_column(self) -> str:
        return f"colour_{self}"

    @property
    def exceedance_column(self) -> str:
        return f"exceedance_{self}"

    @property
    def worst_curve(self) -> str:
        """The curve of the worst case. The harm's other curves are those of the best."""
        return self.name_curve("at_most")


LABELS = {Harm.PEOPLE: msg("people"), Harm.SURFACE_WATER: msg("surface water"), Harm.GROUNDWATER: msg("groundwater")}
WATER_HARMS = (Harm.SURFACE_WATER, Harm.GROUNDWATER)
