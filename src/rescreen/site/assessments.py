"""A site assessment, alone or renewed with each release."""

from collections.abc import Mapping
from typing import Any

import geopandas as gpd

from rescreen.config.section import parse_section
from rescreen.screening.mode import Inputs
from rescreen.site.assessment_file import Assessment
from rescreen.site.cases import assess_case
from rescreen.site.element import locate_element
from rescreen.site.replacements import replace_parameters
from rescreen.site.result import AssessmentResult
from rescreen.site.screening import read_screening, sum_up

ELEMENT_COLUMNS = ("element_id", "place", "colour", "estimated", "flags")
COMPARED = {"frequencies", "individual_risk", "societal_risk", "impact"}


def renew_assessment(
    content: Mapping[str, object], file: str, elements: Mapping[str, gpd.GeoDataFrame], inputs: Inputs
) -> AssessmentResult:
    """Assess the content of a TOML file."""
    assessment = parse_section(Assessment, content, file)
    element = None if assessment.element is None else locate_element(assessment.element, file, elements, inputs)
    shared = replace_parameters(inputs.parameters, assessment.parameters, file)
    stated = {"baseline": assessment.baseline, "alternative": assessment.alternative}
    cases = {key: assess_case(case, f"{file}, {key}", shared, element) for key, case in stated.items() if case}
    screening = read_screening(element, cases["baseline"]) if element else None
    return AssessmentResult(
        summary=sum_up(cases, screening),
        screening=screening,
        name=assessment.name,
        file=file,
        element={name: str(element.row[name]) for name in ELEMENT_COLUMNS} if element else None,
        verdicts={f"{key}.{name}": one for key in cases for name, one in cases[key].verdicts.items()},
        cases=cases,
        comparison=_divide(*(one.model_dump(include=COMPARED) for one in cases.values())) if len(cases) > 1 else None,
        planning_distances=shared["site.planning_distances"],
    )


def _divide(old: Any, new: Any) -> Any:
    """Return new ÷ old for each number that both have; None where the old one is 0."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: _divide(old[key], new[key]) for key in old if key in new and key != "curve"}
    return new / old if old and new is not None else None
