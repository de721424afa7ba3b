"""A site assessment, alone or renewed with each release."""

from collections.abc import Mapping
from typing import Any

import geopandas as gpd

from rescreen.config.section import parse_section
from rescreen.screening.mode import Inputs
from rescreen.site.assessment_file import Assessment
from rescreen.site.cases import assess_case
from rescreen.site.element import locate_element
from rescreen.site.method.case import compare_cases
from rescreen.site.replacements import replace_parameters

ELEMENT_COLUMNS = ("element_id", "place", "colour", "estimated", "flags")


def renew_assessment(
    content: dict[str, Any], file: str, elements: Mapping[str, gpd.GeoDataFrame], inputs: Inputs
) -> dict[str, Any]:
    """Assess a TOML file's content. The result is plain JSON, and `verdicts` is flat for comparing."""
    assessment = parse_section(Assessment, content, file)
    element = None if assessment.element is None else locate_element(assessment.element, file, elements, inputs)
    shared = replace_parameters(inputs.parameters, assessment.parameters, file)
    stated = {"baseline": assessment.baseline, "alternative": assessment.alternative}
    cases = {key: assess_case(case, f"{file}, {key}", shared, element) for key, case in stated.items() if case}
    return {
        "name": assessment.name,
        "file": file,
        "element": element and {name: str(element.row[name]) for name in ELEMENT_COLUMNS},
        "verdicts": {f"{key}.{name}": one for key in cases for name, one in cases[key]["verdicts"].items()},
        "cases": cases,
        "comparison": compare_cases(*cases.values()) if assessment.alternative else None,
        "planning_distances": shared["site.planning_distances"],
    }
