"""One table of elements, screened without a release."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.questions.records import Record, list_points, list_records
from rescreen.release.computing.finish import annotate, find_estimates, report_flags
from rescreen.release.computing.stages import select_inside
from rescreen.screening.layer import LEADING_COLUMNS
from rescreen.screening.mode import Inputs, Mode, Network, Surroundings
from rescreen.screening.segments import screen_segments

STALE = ("headroom_goods", "headroom_people", "file", "row", "is_outside", "geometry")


@dataclass(frozen=True)
class Results:
    elements: pd.DataFrame  # results first, then inputs, then what was passed through
    curves: pd.DataFrame
    tables: Mapping[str, pd.DataFrame]  # segments and segment_curves, if there is a column `segment`
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]


def screen_table(mode: Mode, network: Network, inputs: Inputs) -> Results:
    parameters = mode.narrow(inputs).parameters
    screened = mode.screen(network.elements, Surroundings(network.nearby, parameters))
    given = _restore_flags(mode, pd.DataFrame(network.elements))
    given = given.drop(columns=[*screened.results, *STALE], errors="ignore")
    elements = pd.concat([given, screened.results], axis=1)[select_inside(network.elements)]
    elements = annotate(mode, elements, parameters)
    curves = screened.curves[screened.curves["element_id"].isin(elements["element_id"])]
    names = pd.Index([*LEADING_COLUMNS, *mode.columns, *elements]).unique()
    shown = names[names.isin(elements.columns) & ~names.isin([f"flag_{name}" for name in mode.flags])]
    of_sources = [finding for delivery in inputs.deliveries.values() for finding in delivery.findings]
    return Results(
        elements[shown].reset_index(drop=True),
        curves,
        screen_segments(elements, curves, parameters),
        (*of_sources, *network.findings, *report_flags(mode, elements, "element_id")),
        (*_list_caveats(mode, elements), *network.assumptions, mode.method.describe_basis(parameters).sentence),
    )


def list_elements(results: Results) -> list[Record]:
    """List each element with its `curves`."""
    curves = list_points(results.curves)
    return [one | {"curves": curves.get(one["element_id"], {})} for one in list_records(results.elements)]


def _restore_flags(mode: Mode, elements: pd.DataFrame) -> pd.DataFrame:
    """Raise the flags that a release's table lists: only its sources could, and they still hold."""
    if "flags" not in elements:
        return elements
    listed = elements["flags"].astype("str")
    flags = {f"flag_{name}": listed.str.contains(rf"\b{name}\b", na=False) for name in mode.flags}
    return elements.assign(**{name: one for name, one in flags.items() if name not in elements})


def _list_caveats(mode: Mode, elements: pd.DataFrame) -> Iterator[str]:
    estimates = find_estimates(mode, elements).items()
    if parts := [name if mask.all() else f"{name} ({mask.sum():,})" for name, mask in estimates if mask.any()]:
        yield msg("Defaults or estimates were used for: {names}.", names=", ".join(parts))
    if "colour_water" not in elements:
        yield msg("Only people were assessed: this method does not judge harm to water.")
