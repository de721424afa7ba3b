"""A plan laid over the part of a release that it can reach. All else keeps its published results."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from rescreen.modes import get_mode
from rescreen.network.coverage import measure_to_nearest
from rescreen.questions.vicinity.screening import Vicinity, add_partners
from rescreen.questions.whatif.people import settle
from rescreen.questions.whatif.plan import Plan, measure_gaps
from rescreen.rail.corridors import find_neighbours, name_neighbours
from rescreen.release.computing.stages import prepare_network
from rescreen.release.stored import StoredRelease
from rescreen.screening.changes import Change
from rescreen.screening.mode import Screened

PASSING_M = 200  # from a changed element's midpoint to where its trains and cars may stand


@dataclass(frozen=True)
class Trial:
    stored: StoredRelease
    plan: Plan
    _cut: dict[tuple, Vicinity] = field(default_factory=dict)

    @cached_property
    def reach(self) -> dict[str, pd.Series]:
        """The ids of the elements that the plan can alter, for each mode that has any."""
        ids = {name: table["element_id"][self._select(name)] for name, table in self.stored.elements.items()}
        return {name: own for name, own in ids.items() if len(own)}

    @cached_property
    def before(self) -> dict[str, Screened]:
        return {name: self.lay(name, ()).screen() for name in self.reach}

    @cached_property
    def after(self) -> dict[str, Screened]:
        return {name: self.lay(name, self.plan.causes).screen() for name in self.reach}

    def lay(self, name: str, causes: Collection[str], without: Change | None = None) -> Vicinity:
        """Return a mode's vicinity with these parts of the plan."""
        vicinity = self.cut(name, causes, without)
        people = [one for one in self.plan.people if one.role in causes]
        return replace(vicinity, surroundings=settle(people, vicinity.surroundings)).surround()

    def cut(self, name: str, causes: Collection[str], without: Change | None = None) -> Vicinity:
        """Return it with the plan's changes and parameters, but before any people are counted."""
        mode, inputs = get_mode(name), self.stored.inputs
        numbers = [n for n, one in enumerate(self.plan.changes) if "measures" in causes and one is not without]
        changes = tuple(self.plan.changes[n] for n in numbers)
        is_built = name == "pipeline"  # who is within its reach depends on its pressure, and on passing traffic
        key = name, "parameters" in causes, *(numbers if is_built else ())
        if key not in self._cut:
            parameters = self.plan.parameters if "parameters" in causes else inputs.parameters
            network = prepare_network(mode, replace(inputs, parameters=parameters, changes=changes if is_built else ()))
            is_asked = network.elements["element_id"].isin(self.reach[name]).to_numpy()
            self._cut[key] = Vicinity.cut(mode, network, parameters, is_asked | ("parameters" in causes))
        return self._cut[key] if is_built else self._cut[key].change(changes)

    def _select(self, name: str) -> np.ndarray:
        mode, elements, plan = get_mode(name), self.stored.elements[name], self.plan
        halo_m = mode.method.measure_halo(elements, plan.parameters)
        is_reached = np.full(len(elements), plan.has_parameters)
        for cells in (one.cells for one in plan.people if len(one.cells)):
            box = shapely.multipoints(cells[["east", "north"]])
            is_reached |= measure_gaps(elements, box) <= halo_m + cells["cell_size_m"].max()
        for change in plan.changes:
            if change.mode == name:
                is_reached |= change.select(elements)
            elif name == "pipeline":
                passing = self.stored.elements[change.mode]
                changed, own = (
                    one[["east", "north"]].to_numpy() for one in (passing[change.select(passing)], elements)
                )
                is_reached |= np.isfinite(measure_to_nearest(changed, own, halo_m + PASSING_M))
        if "neighbours" in elements and any("tunnel" in one.set for one in plan.changes if one.mode == name):
            # A release names only the neighbours that count, and a tunnel decides which do.
            neighbours = name_neighbours(find_neighbours(elements, plan.parameters), elements["element_id"])
            elements = elements.assign(neighbours=neighbours)
        return add_partners(mode, elements, is_reached, plan.parameters) if plan.changes else is_reached
