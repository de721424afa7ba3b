"""Why a result changed: each input's part, from computing again with old and new inputs mixed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from rescreen.digest import digest_program
from rescreen.errors import DataError, UsageError
from rescreen.messages import msg
from rescreen.release.comparing.matching import match_elements, match_unmoved
from rescreen.release.computing.stages import add_attributes, gather_surroundings
from rescreen.release.records.manifest import Manifest
from rescreen.risk.parameters import Parameters
from rescreen.risk.shapley import SAMPLED_ORDERS, split_change
from rescreen.screening.mode import Inputs, Mode, Surroundings

Compute = Callable[[pd.DataFrame, Surroundings], np.ndarray]
OTHER_CRS = msg("Inputs in two coordinate systems cannot be mixed, so settings holds the part of all that changed.")


@dataclass(frozen=True)
class Screening:
    """One of two results to compare. Its inputs are read only if they are needed."""

    label: str
    manifest: Manifest
    elements: Mapping[str, pd.DataFrame]
    load_inputs: Callable[[], Inputs]
    # A what-if names its own causes, and gives the ids and values of the elements that they can reach.
    causes: frozenset[str] = frozenset()
    recompute: Callable[[str, frozenset[str], Compute], tuple[pd.Index, np.ndarray]] | None = None

    @cached_property
    def inputs(self) -> Inputs:
        return self.load_inputs()


@dataclass(frozen=True)
class Measure:
    """What is split among the causes: its old and new values for pairs of elements, and how a network gives them."""

    first: np.ndarray
    last: np.ndarray
    compute: Compute


def list_causes(mode: Mode, before: Screening, after: Screening) -> list[str]:
    """Name what differs among all that the mode reads."""
    if before.manifest.recipe.crs != after.manifest.recipe.crs:
        return ["settings"]
    old, new = _fingerprint_inputs(mode, before), _fingerprint_inputs(mode, after)
    return sorted(name for name in {*old, *new} if old.get(name) != new.get(name))


def _fingerprint_inputs(mode: Mode, screening: Screening) -> dict[str, object]:
    records = Parameters(screening.manifest.recipe.parameters).select(*mode.parameter_groups).records
    return {
        **{role: source.content_key for role, source in screening.manifest.sources.items() if role in mode.roles},
        "parameters": {name: (record.value, record.mark) for name, record in records.items()},
        "settings": screening.manifest.recipe.area,
        **dict.fromkeys(screening.causes - {"parameters"}, True),
    }


def split_among_causes(
    mode: Mode, before: Screening, after: Screening, old: pd.DataFrame, new: pd.DataFrame, measure: Measure
) -> tuple[dict[str, np.ndarray], list[str]]:
    """Split the change from each `old` element to its `new` one. Also return what is approximate."""
    causes, notes = list_causes(mode, before, after), set()
    first, last = measure.first, measure.last
    if not len(old):
        return {}, []
    programs = [one.manifest.recipe.program for one in (before, after)]
    if before.manifest.recipe.crs != after.manifest.recipe.crs:
        return {"settings": last - first}, [OTHER_CRS]
    if not causes:
        return _name_rest("program", last - first), []
    if programs[0] == programs[1] and len(causes) == 1:
        return {causes[0]: last - first}, []
    # A result that another version computed is computed again; what then differs is the program's part.
    ends = zip([frozenset(), frozenset(causes)], [first, last], programs, strict=True)
    known = {group: values for group, values, program in ends if program == digest_program()}

    def evaluate(changed: frozenset[str]) -> np.ndarray:
        if changed not in known:
            values = _recompute(mode, before, after, changed, old, new, measure)
            if np.isnan(values).any():
                notes.add(
                    msg(
                        "Some {mode} elements have no result with old and new inputs mixed; "
                        "they keep their old value there.",
                        mode=msg(mode.name),
                    )
                )
            known[changed] = np.where(np.isnan(values), first, values)
        return known[changed]

    parts, error = split_change(causes, evaluate)
    if error is not None:
        notes.add(
            msg(
                "{count} inputs changed for {mode}, so their parts are the mean of {orders} sampled orders, "
                "with a standard error of up to {error:.1e} deaths a year. They still sum to the total.",
                count=len(causes),
                mode=msg(mode.name),
                orders=SAMPLED_ORDERS,
                error=error,
            )
        )
    rest = (last - evaluate(frozenset(causes))) + (evaluate(frozenset()) - first)
    return parts | _name_rest("program", rest), sorted(notes)


def _name_rest(name: str, rest: np.ndarray) -> dict[str, np.ndarray]:
    return {name: rest} if rest.any() else {}


def _recompute(
    mode: Mode,
    before: Screening,
    after: Screening,
    changed: frozenset[str],
    old: pd.DataFrame,
    new: pd.DataFrame,
    measure: Measure,
) -> np.ndarray:
    """Return the pairs' values with only `changed` made new, and NaN where there are none."""
    if after.recompute:
        ids, values = after.recompute(mode.name, changed, measure.compute)
        at, mixed = ids.get_indexer(new["element_id"]), measure.first.copy()
        if len(ids):
            mixed[at >= 0] = values[at[at >= 0]]
        return mixed
    none = np.full(measure.last.shape, np.nan)
    try:
        inputs = _mix_inputs(before.inputs, after.inputs, changed)
        if not any(role in inputs.deliveries for role in mode.network_roles):
            return none
        network = add_attributes(mode, inputs)
    except (DataError, UsageError):  # old tonnages, say, may not fit the new network
        return none
    if (elements := network.elements).empty:
        return none
    values = measure.compute(elements, gather_surroundings(mode, network, inputs))
    # The mixed network is drawn like the old or the new one, unless both of its sources changed.
    match = match_unmoved(new, elements)
    for find, wanted in ((match_unmoved, old), (match_elements, new)):
        if (match < 0).any():
            match = np.where(match < 0, find(wanted, elements), match)
    return np.concatenate([values, none[:1]])[match]


def _mix_inputs(before: Inputs, after: Inputs, changed: frozenset[str]) -> Inputs:
    def choose(cause: str) -> Inputs:
        return after if cause in changed else before

    roles = {*before.deliveries, *after.deliveries}
    return replace(
        after,
        deliveries={role: choose(role).deliveries[role] for role in sorted(roles) if role in choose(role).deliveries},
        parameters=choose("parameters").parameters,
        area=choose("settings").area,
    )
