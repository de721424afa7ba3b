"""What a case's result rests on, which goes with it wherever it is shown."""

from collections.abc import Iterable, Iterator

from rescreen.messages import join, msg
from rescreen.risk.parameters import Parameters
from rescreen.site.assessment_file import Case
from rescreen.site.method.events import list_bands
from rescreen.site.method.land_use import list_land_uses
from rescreen.site.method.risk import LINES, list_line_parameters
from rescreen.site.result import UsedParameter

# The words of the shipped tables, which state them as plain text.
TABLE_WORDS = (
    msg("night presence"),
    msg("outdoor share"),
    msg("Göteborg allows no building nearer to the embankment, and offices from here"),
    msg("Göteborg allows homes from here"),
    msg("The county boards expect the risk of new building to be examined up to here"),
)


def label_verdicts(
    verdicts: dict[str, str], parameters: Parameters, has_element: bool, has_land_use: bool
) -> dict[str, str]:
    """Mark the verdicts that are estimated or unconfirmed. Land use leaves individual risks, BAND.PLACE, alone."""
    labelled = dict(verdicts)
    for name, verdict in verdicts.items():
        labels = [msg("estimated")] if has_element or (has_land_use and "." not in name) else []
        if name in LINES and not all(map(parameters.is_supplied, list_line_parameters(name))):
            labels.append(msg("unconfirmed"))
        labelled[name] = (
            msg("{a} ({b})", a=verdict, b=join(labels, ", ")) if labels and verdict != "unknown" else verdict
        )
    return labelled


def list_case_notes(case: Case, parameters: Parameters, has_element: bool) -> Iterator[str]:
    reach_m = max(list_bands(parameters).values())
    for use in case.land_use:
        if use.distance_m > reach_m:
            values = {"use": use.use, "at": use.distance_m, "reach": reach_m}
            yield msg("The land use '{use}' at {at:g} m lies beyond {reach:g} m and is not counted.", **values)
    if case.land_use:
        yield msg("The people include an estimate from land use.")
    if not has_element and case.wagons is None:
        yield msg("The case states no wagons, so its risks are unknown.")
    if not has_element and not case.people and not case.land_use:
        yield msg("The case states no people, so its societal risk is unknown.")


def list_assumed(names: list[str], uses: list[str], parameters: Parameters) -> list[UsedParameter]:
    """List the parameters that nobody supplied. Even a published default was published for another place."""
    names = list(dict.fromkeys([*names, *(name for line in LINES for name in list_line_parameters(line))]))
    return [_describe(name, parameters) for name in names if not parameters.is_supplied(name)] + [
        UsedParameter(
            name=f"site.land_uses.{name}.{use['assumed']}",
            value=use[use["assumed"]],
            unit="",
            about=msg("The {column} of the use '{name}'", column=msg(use["assumed"].replace("_", " ")), name=name),
            source=msg("This project"),
        )
        for name, use in list_land_uses(parameters).items()
        if name in uses and use.get("assumed") in use
    ]


def list_supplied(names: Iterable[str], parameters: Parameters) -> list[UsedParameter]:
    return [_describe(name, parameters) for name in names if parameters.is_supplied(name)]


def _describe(name: str, parameters: Parameters) -> UsedParameter:
    return UsedParameter(name=name, **vars(parameters.records[name]))
