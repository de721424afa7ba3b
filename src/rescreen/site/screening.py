"""An assessment's verdict beside the screening's colour, and why the two can differ."""

from collections.abc import Iterator, Mapping

import numpy as np
import shapely

from rescreen.messages import join, msg
from rescreen.messages.terms import name_term
from rescreen.network.bands import trace_stretch
from rescreen.risk.bounds import Bounds
from rescreen.risk.harms import Harm
from rescreen.site.element import Element
from rescreen.site.result import CaseResult, ScreenedStretch

ON_TRACK_M = 1.0
DIFFERENCES = (
    msg(
        "The criteria differ: DNV's count from one death and for the whole stretch, "
        "the screening's only from ten deaths and for each 100 m."
    ),
    msg(
        "The frequencies differ: here Swedish accident rates per wagon-km, "
        "in the screening Swiss release rates by switches and speed."
    ),
    msg(
        "The deaths differ: here one accident reaches everybody beside the whole stretch, "
        "in the screening only those round the place where it happens."
    ),
)


def read_screening(element: Element, baseline: CaseResult) -> ScreenedStretch:
    line, _ = trace_stretch(element.table, element.position, baseline.length_m)
    is_own = shapely.dwithin(line, shapely.points(element.table[["east", "north"]].to_numpy()), ON_TRACK_M)
    is_own[element.position] = True
    rows = element.table[is_own]
    factors = Bounds.read(rows, Harm.PEOPLE).at_least
    worst = rows.iloc[np.nan_to_num(factors, nan=-1).argmax()]
    if np.isnan(factors).all():
        return ScreenedStretch(
            element_id=worst["element_id"], colour="unknown", exceedance=None, expected_deaths=None, why_different=[]
        )
    colours, known = rows.get(Harm.PEOPLE.colour_column, rows["colour"]), rows.dropna(subset="expected_deaths")
    colour = worst["colour"] if colours[worst.name] == "unknown" else colours[worst.name]
    deaths = known["expected_deaths"].sum() * baseline.length_m / known["length_m"].sum()
    why: list[str] = list(DIFFERENCES)
    if baseline.societal_risk and deaths > 0:
        ratio = baseline.societal_risk.expected_deaths / deaths
        why.insert(
            0, msg("This assessment expects {ratio:.3g} times the screening's deaths on the stretch.", ratio=ratio)
        )
    return ScreenedStretch(
        element_id=worst["element_id"],
        colour="unknown" if colour == "green" and (colours == "unknown").any() else colour,
        exceedance=np.nanmax(factors),
        expected_deaths=deaths,
        why_different=why,
    )


def sum_up(cases: Mapping[str, CaseResult], screening: ScreenedStretch | None) -> str:
    return join(_list_sentences([case.verdicts["dnv"] for case in cases.values()], screening))


def _list_sentences(verdicts: list[str], screening: ScreenedStretch | None) -> Iterator[str]:
    yield msg("By the Swedish DNV criteria, the societal risk at the site is {verdict}.", verdict=verdicts[0])
    for verdict in verdicts[1:]:
        yield msg("With the alternative it is {verdict}.", verdict=verdict)
    if screening is None:
        yield msg("This is no colour of the Swiss screening; name an `element` to see that beside it.")
    elif screening.exceedance is None:
        yield msg("The screening has no result for this stretch.")
    else:
        yield msg(
            "The screening, with another method and the Swiss criteria, shows this stretch {colour} for people, "
            "with a factor of {factor:.3g}.",
            colour=name_term(screening.colour),
            factor=screening.exceedance,
        )
