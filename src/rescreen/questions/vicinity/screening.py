"""Some elements with all that their results depend on, screened by the same code as a release."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from rescreen.pipeline.method.windows import lay_windows
from rescreen.questions.vicinity.visitors import add_visitors, list_states, mix_states
from rescreen.rail.corridors import SEPARATOR, pair_listed
from rescreen.release.computing.finish import join_columns
from rescreen.release.computing.stages import screen_checked, select_inside
from rescreen.reuse import MemoryCache
from rescreen.risk.parameters import Parameters
from rescreen.screening.changes import Change, apply_changes
from rescreen.screening.mode import Mode, Network, Screened, Surroundings


@dataclass(frozen=True)
class Vicinity:
    """The elements that are asked about, and those that share a corridor or a window with them."""

    mode: Mode
    elements: pd.DataFrame  # with a plain index; `is_asked` tells the two kinds apart
    surroundings: Surroundings

    @classmethod
    def cut(cls, mode: Mode, network: Network, parameters: Parameters, is_asked: np.ndarray) -> Self:
        """Cut it out of a network as it is built. The people are not counted yet: see `surround`."""
        elements = pd.DataFrame(network.elements).drop(columns="geometry")
        surroundings = Surroundings(network.nearby, parameters.select(*mode.parameter_groups), MemoryCache())
        return cls(mode, elements, surroundings).narrow(is_asked & select_inside(elements))

    @property
    def parameters(self) -> Parameters:
        return self.surroundings.parameters

    @property
    def is_asked(self) -> np.ndarray:
        return self.elements["is_asked"].to_numpy()

    @property
    def is_coupled(self) -> bool:
        """Whether any element's result depends on another."""
        return self.mode.name == "pipeline" or ("neighbours" in self.elements and self.elements["neighbours"].any())

    def narrow(self, is_asked: np.ndarray) -> Self:
        """Ask about these elements instead, and drop what does not bear on them."""
        is_kept = add_partners(self.mode, self.elements, is_asked, self.parameters)
        elements = self.elements[is_kept].assign(is_asked=is_asked[is_kept]).reset_index(drop=True)
        halo_m = self.mode.method.measure_halo(elements, self.parameters)
        nearby = {name: _crop(rows, elements, halo_m) for name, rows in self.surroundings.nearby.items()}
        return replace(self, elements=elements, surroundings=replace(self.surroundings, nearby=nearby))

    def change(self, changes: Sequence[Change]) -> Self:
        own = [change for change in changes if change.mode == self.mode.name]
        return replace(self, elements=apply_changes(self.elements, own))

    def surround(self) -> Self:
        """Count the people round the elements, once all newcomers are in `nearby`."""
        elements = join_columns(self.elements, self.mode.method.surround(self.elements, self.surroundings))
        return replace(self, elements=add_visitors(self.mode.name, elements, self.surroundings))

    def screen(self) -> Screened:
        """Return all elements with their results. Only those that are asked about are sure to be right."""
        states = list_states(self.mode.name, self.elements, self.surroundings)
        parts = [(share, screen_checked(self.mode, elements, self.surroundings)) for share, elements in states]
        parts = [(share, replace(one, results=join_columns(self.elements, one.results))) for share, one in parts]
        return parts[0][1] if len(parts) == 1 else mix_states(parts, self.mode.harms, self.parameters)

    def expect(self, compute: Callable[[pd.DataFrame, Surroundings], np.ndarray]) -> np.ndarray:
        """Average a figure over the times with and without gatherings."""
        states = list_states(self.mode.name, self.elements, self.surroundings)
        return np.sum([share * compute(elements, self.surroundings) for share, elements in states], axis=0)

    def repeat(self, count: int) -> Self:
        """Return copies of railways or roads in one table, as many cases are screened as quickly as one."""
        elements = self.elements.iloc[np.tile(np.arange(len(self.elements)), count)].reset_index(drop=True)
        copy = pd.Series(np.arange(count).repeat(len(self.elements))).astype("str") + "#"
        names = {"element_id": copy + elements["element_id"].astype("str")}
        if "neighbours" in elements:
            lists = zip(copy, elements["neighbours"].fillna(""), strict=True)
            names["neighbours"] = [ids and mark + ids.replace(SEPARATOR, SEPARATOR + mark) for mark, ids in lists]
        return replace(self, elements=elements.assign(**names))

    def separate(self) -> Self:
        """Let each element stand alone, so that its curves hold its own accidents and can be added up."""
        if self.mode.name != "pipeline":
            return replace(self, elements=self.elements.assign(neighbours=""))
        parameters = self.parameters.replace({"pipeline.window_length": self.parameters["pipeline.element_length"]})
        return replace(self, surroundings=replace(self.surroundings, parameters=parameters))


def add_partners(mode: Mode, elements: pd.DataFrame, is_chosen: np.ndarray, parameters: Parameters) -> np.ndarray:
    """Widen a choice by the elements that share a pipeline's window or a railway's corridor with it."""
    if mode.name == "pipeline":
        return lay_windows(elements, parameters).spread(is_chosen)
    is_kept = is_chosen.copy()
    if "neighbours" in elements:  # also those in a tunnel: one that is left out would count as unknown
        element, neighbour = pair_listed(elements).query("neighbour >= 0")[["element", "neighbour"]].to_numpy(int).T
        is_kept[neighbour[is_chosen[element]]] = is_kept[element[is_chosen[neighbour]]] = True
    return is_kept


def _crop(rows: pd.DataFrame, elements: pd.DataFrame, halo_m: float) -> pd.DataFrame:
    margin_m = halo_m + np.max(np.asarray(rows.get("cell_size_m", 0), float), initial=0) / 2
    east, north = (
        rows[axis].between(elements[axis].min() - margin_m, elements[axis].max() + margin_m)
        for axis in ("east", "north")
    )
    return rows[east & north].reset_index(drop=True)
