"""A change laid over a release: new people, more traffic, a safety measure."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from rescreen.digest import digest_program
from rescreen.errors import UsageError
from rescreen.messages import msg
from rescreen.modes import get_mode
from rescreen.questions.whatif.changes import make_change
from rescreen.questions.whatif.plan import WhatIf
from rescreen.release.comparing.causes import Screening
from rescreen.release.comparing.compare import compare
from rescreen.release.computing.stages import add_attributes, gather_surroundings, screen_networks
from rescreen.release.computing.summary import summarise_source
from rescreen.release.records.comparison import ComparisonSummary, InputChange
from rescreen.release.stored import StoredRelease
from rescreen.screening.changes import Change
from rescreen.screening.mode import Inputs
from rescreen.sources.overrides import override_parameters
from rescreen.surroundings.people import ROLES, add_people

CELL_M = 10
MOST_CELLS = 10_000


def ask_what_if(stored: StoredRelease, file: Path) -> ComparisonSummary:
    """Screen the release's inputs again with the file's changes, and compare. Nothing is stored."""
    whatif = WhatIf.from_file(file)
    changes = [make_change(one, stored.elements, f"{file.name}, change.{n}") for n, one in enumerate(whatif.change, 1)]
    parameters = override_parameters(stored.inputs.parameters, whatif.parameters, file.name, file.parent)
    inputs = replace(stored.inputs, parameters=parameters, changes=tuple(changes))
    for number, people in enumerate(whatif.people, 1):
        _check_reach(people.area, stored.elements, inputs, f"{file.name}, people.{number}.area")
        for role in ROLES:
            if persons := getattr(people, role):
                cells = _spread(people.area, persons).assign(file=file.name, row=number)
                inputs = add_people(inputs, role, cells)
    after = _screen_again(stored, inputs, msg("the what-if '{name}'", name=whatif.name or file.stem))
    summary = compare(stored.screening, after).summary
    summary.inputs += [_describe_change(change, stored.elements[change.mode]) for change in changes]
    summary.notes = list(_note_what_did_nothing(whatif, after, summary))
    for mode in summary.modes.values():
        mode.marks_changed = []  # a what-if measures nothing
    return summary


def _screen_again(stored: StoredRelease, inputs: Inputs, label: str) -> Screening:
    recipe = stored.manifest.recipe.model_copy(
        update={"parameters": inputs.parameters.records, "program": digest_program()}
    )
    sources = {role: summarise_source(delivery) for role, delivery in inputs.deliveries.items()}
    manifest = stored.manifest.model_copy(update={"recipe": recipe, "sources": sources})
    return Screening(label, manifest, screen_networks(inputs), lambda: inputs, bool(inputs.changes))


def _describe_change(change: Change, elements: pd.DataFrame) -> InputChange:
    km = elements["length_m"][change.select(elements)].sum() / 1000
    parts = [f"{name} = {value}" for name, value in change.set.items()]
    parts += [f"{name} × {factor:g}" for name, factor in change.scale.items()]
    return InputChange(
        kind="measure", name=f"{change.mode}, {km:,.2f} km", before=msg("as released"), after=", ".join(parts)
    )


def _note_what_did_nothing(whatif: WhatIf, after: Screening, summary: ComparisonSummary) -> Iterator[str]:
    """Say why figures stay: they must not pass for proof that a plan is harmless, or a measure useless."""
    for number, change in enumerate(after.inputs.changes, 1):
        if not _has_effect(change, after.inputs):
            names = ", ".join([*change.set, *change.scale])
            yield msg(
                "change.{number} ({names}) alters no {mode} result. "
                "The stretch has these values already, is unknown, or lacks the inputs that they act on.",
                number=number,
                names=names,
                mode=change.mode,
            )
    for number, people in enumerate(whatif.people, 1):
        for name, elements in after.elements.items():
            gaps_m = elements.distance(people.area)
            is_in_reach = gaps_m.min() <= get_mode(name).method.measure_halo(elements, after.inputs.parameters)
            if is_in_reach and elements["colour"][gaps_m.idxmin()] == "unknown":
                yield msg(
                    "The {mode} element nearest to people.{n} is unknown, so its risk is not counted.",
                    mode=name,
                    n=number,
                )
    if whatif.people and not any(summary.causes.get(role) for role in ROLES):
        yield msg("The new people alter no result: they are too few or too far, or the stretch states densities.")


def _has_effect(change: Change, inputs: Inputs) -> bool:
    """Say whether the stretch's curves differ with and without the change."""
    mode, curves = get_mode(change.mode), []
    for changes in (inputs.changes, tuple(one for one in inputs.changes if one is not change)):
        network = add_attributes(mode, replace(inputs, changes=changes))
        stretch = network.elements[change.select(network.elements)].reset_index(drop=True)
        curves.append(mode.screen(stretch, gather_surroundings(mode, network, inputs)).curves)
    return not curves[0].equals(curves[1])


def _check_reach(area: shapely.Geometry, elements: Mapping[str, pd.DataFrame], inputs: Inputs, place: str) -> None:
    gaps = {name: table.distance(area).min() for name, table in elements.items()}
    if all(gap > get_mode(name).method.measure_halo(elements[name], inputs.parameters) for name, gap in gaps.items()):
        raise UsageError(
            "{place}: this lies {km:,.1f} km from the nearest element, "
            "beyond the reach of any accident. Give west, south, east and north in {crs}.",
            place=place,
            km=min(gaps.values()) / 1000,
            crs=inputs.crs,
        )


def _spread(area: shapely.Geometry, persons: float) -> pd.DataFrame:
    """Share the persons among small squares, by how much of the area each holds."""
    west, south, east, north = area.bounds
    size = CELL_M * max(1.0, np.ceil(np.sqrt((east - west) * (north - south) / MOST_CELLS) / CELL_M))
    axes = np.arange(west // size, np.ceil(east / size)), np.arange(south // size, np.ceil(north / size))
    x, y = (axis.ravel() * size for axis in np.meshgrid(*axes))
    share = shapely.area(shapely.intersection(shapely.box(x, y, x + size, y + size), area)) / area.area
    cells = {"east": x + size / 2, "north": y + size / 2, "persons": persons * share, "cell_size_m": size}
    return pd.DataFrame(cells)[share > 0]
