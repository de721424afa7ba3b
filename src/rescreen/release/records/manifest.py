"""release.json: what a release is, what it rests on, and its summary."""

from datetime import datetime

from pydantic import BaseModel

from rescreen import FORMAT_VERSION
from rescreen.findings import Finding
from rescreen.messages import Message, msg
from rescreen.messages.storing import Text, Worded
from rescreen.release.records.recipe import Recipe
from rescreen.risk.harms import Harm
from rescreen.screening.mode import Column
from rescreen.site.result import AssessmentResult


class SourceSummary(BaseModel):
    file: str
    layout: str
    year: int | None
    rows: int
    totals: dict[str, float]
    content_key: str


class HotSpot(BaseModel):
    place: str
    colour: str
    exceedance: float
    length_m: float
    element_id: str  # its worst element
    east: float
    north: float
    stretch: str = ""  # its line or road, and kilometres
    deciding_harm: Harm | None = None  # if several are judged

    @property
    def name(self) -> str:
        return (
            f"{self.stretch} ({self.place})"
            if self.stretch and self.place not in self.stretch
            else self.stretch or self.place
        )


class ModeSummary(BaseModel):
    elements: int
    km_by_colour: dict[str, float]
    km_by_harm: dict[Harm, dict[str, float]] = {}  # by colour, if water is assessed anywhere
    km_at_most: dict[str, float] = {}  # by colour in the worst case, if inputs can be missing
    expected_deaths: float
    worst: list[HotSpot]  # the worst stretches, whatever their colour
    estimated_km: dict[str, float]  # attribute → km on which it is estimated or a default
    unknown_km: dict[str, float]  # reason → km
    rates: dict[str, float]
    basis: Text
    is_indicative: bool = False
    assumptions: list[Text]
    flags: dict[str, Text] = {}  # the names in the column `flags` → what they mean
    parameter_groups: list[str]
    columns: dict[str, Column]


class Manifest(Worded):
    format_version: int = FORMAT_VERSION
    number: int
    key: str  # the hash of the recipe's content: the same key is the same result
    created: datetime
    previous: int | None  # the release that it is compared with
    previous_key: str | None = None
    language: str = "en"
    held_for: list[Text] = []  # the gates that held it when it was made
    left_out: list[str] = []  # the files that the workspace does without
    modes: dict[str, ModeSummary]
    sources: dict[str, SourceSummary]
    assessments: dict[str, AssessmentResult] = {}
    findings: list[Finding]
    recipe: Recipe
    versions: dict[str, str] = {}  # of Python, the system and the libraries that computed it

    @property
    def label(self) -> Message:
        return msg("release {number}", number=self.number)

    def is_applied(self, number: int) -> bool:
        """Tell whether the correction with this number, counted from 1, still matched its source."""
        is_expired = any(one.check == "correction_expired" and number in one.rows for one in self.findings)
        return self.recipe.corrections[number - 1].role in self.sources and not is_expired
