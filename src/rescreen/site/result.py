"""The result of a site assessment, as `rescreen assess` prints it and a release stores it."""

from typing import Any

from pydantic import BaseModel

from rescreen.messages.storing import Text
from rescreen.site.method.impact import Impact
from rescreen.site.method.risk import SocietalRisk

ByBand = dict[str, dict[str, float]]  # band → outdoors or indoors → value


class UsedParameter(BaseModel):
    name: str
    value: Any
    unit: str
    about: Text
    source: Text


class CaseResult(BaseModel):
    """The inputs and risks of the baseline or the alternative. What is not known is None, which is not 0."""

    name: str
    wagons: dict[str, float] | None  # a year, by RID class
    people: dict[str, ByBand] | None  # by day and by night
    length_m: float
    day_share: float
    speed_kmh: float
    trains_per_day: float
    building_distances_m: list[float]
    bands: dict[str, float]  # name → outer limit in m
    individual_limits: dict[str, float]
    frequencies: dict[str, float] | None
    individual_risk: ByBand | None
    societal_risk: SocietalRisk | None
    impact: Impact
    verdicts: dict[str, Text]
    notes: list[Text]
    assumed: list[UsedParameter]
    supplied: list[UsedParameter]


class ScreenedStretch(BaseModel):
    """What the screening says of harm to people on the stretch of the baseline."""

    element_id: str  # its worst
    colour: str
    exceedance: float | None
    expected_deaths: float | None
    why_different: list[Text]


class AssessmentResult(BaseModel):
    summary: Text = ""
    screening: ScreenedStretch | None = None
    name: Text
    file: str
    element: dict[str, str] | None  # some columns of the rail element from which the cases start
    verdicts: dict[str, Text]  # those of all cases, as CASE.SUBJECT
    cases: dict[str, CaseResult]
    comparison: dict[str, Any] | None  # alternative ÷ baseline, nested like a case
    planning_distances: list[dict[str, int | float | str]]
    page: str = ""  # in a release
    verdicts_before: dict[str, Text] = {}  # in the release before
