"""Which people decide an element's factor: it is screened again without each group."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from rescreen.messages import Message, join, msg
from rescreen.release.computing.finish import join_columns
from rescreen.release.computing.stages import gather_surroundings
from rescreen.risk.bounds import Bounds
from rescreen.risk.harms import Harm
from rescreen.risk.water.gaps import MAPPED_BY
from rescreen.screening.mode import Inputs, Mode, Network

# By the name of their table of cells, or of the mark of their columns.
GROUPS = {
    "residents": msg("residents"),
    "jobs": msg("people at work"),
    "platforms": msg("people on platforms"),
    "extra": msg("further people beside the road"),
    "special_objects": msg("people in special objects"),
}
TELLING = 0.9  # a group without which the factor stays above this share decides nothing


def screen_without_groups(mode: Mode, network: Network, inputs: Inputs, position: int) -> dict[str, float]:
    """Return the factor for people without each group that matters, the weightiest first."""
    places = network.elements[["east", "north"]].to_numpy(float)
    halo_m = mode.method.measure_halo(network.elements, inputs.parameters)
    near = np.flatnonzero(np.hypot(*(places - places[position]).T) <= halo_m)
    elements = network.elements.iloc[near].reset_index(drop=True)
    elements = elements.drop(columns=list(MAPPED_BY.values()), errors="ignore")  # spares the bounds of water
    surroundings = gather_surroundings(mode, network, inputs)

    def screen_without(groups: Collection[str]) -> float:
        marks = {f"{group}_mark" for group in groups}
        nobody = {name: 0.0 for name, column in mode.columns.items() if column.mark in marks and name in elements}
        nearby = {name: cells[:0] if name in groups else cells for name, cells in surroundings.nearby.items()}
        results = mode.screen(elements.assign(**nobody), replace(surroundings, nearby=nearby)).results
        return float(Bounds.read(join_columns(elements, results), Harm.PEOPLE).at_least[near == position][0])

    factor, marks = screen_without(()), {column.mark for column in mode.columns.values()}
    without = {one: screen_without([one]) for one in GROUPS if one in surroundings.nearby or f"{one}_mark" in marks}
    return {
        group: without[group] for group in sorted(without, key=without.__getitem__) if without[group] < TELLING * factor
    }


def describe_people(without: dict[str, float]) -> Message:
    if not without:
        return msg(
            "No group of people beside it decides that alone: it is those on the trains and roads, or all together."
        )
    parts = (msg("{factor:.2g} without {group}", factor=factor, group=GROUPS[name]) for name, factor in without.items())
    return msg(
        "It is mainly decided by {group}: the factor would be {others}.",
        group=GROUPS[next(iter(without))],
        others=join(parts, ", "),
    )
