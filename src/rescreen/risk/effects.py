"""The effects of a release, such as a fireball or a toxic cloud, which roads and railways share."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rescreen.errors import UsageError
from rescreen.messages import join, list_some, msg
from rescreen.risk.parameters import Parameters

SUBSTANCES = ("petrol", "propane", "chlorine")
PLACES = ("on", "off", "any")
RING_COUNT = 3
# The words with which the shipped tables name effects, periods, traffic and spills, which `msg(word)` translates.
SCENARIO_WORDS = (
    *(msg("pool fire, sudden release, on the way"), msg("pool fire, sudden release, beside the way")),
    *(msg("pool fire, continuous release, on the way"), msg("pool fire, continuous release, beside the way")),
    *(msg("fireball"), msg("jet fire"), msg("large cloud fire, calm"), msg("large cloud fire, windy")),
    *(msg("small cloud fire, calm"), msg("small cloud fire, windy")),
    *(msg("sudden release, calm"), msg("sudden release, windy")),
    *(msg("continuous release, calm"), msg("continuous release, windy")),
    *(msg("work"), msg("rest"), msg("weekday day"), msg("weekday night"), msg("weekend day"), msg("weekend night")),
    *(msg("coach"), msg("heavy"), msg("light"), msg("large"), msg("small")),
)


@dataclass(frozen=True)
class Effects:
    """One row an effect. The lethalities have one column a ring."""

    names: np.ndarray
    descriptions: np.ndarray
    substances: np.ndarray
    places: np.ndarray
    shares: np.ndarray  # the probability given a release, but for the place
    outdoors: np.ndarray
    indoors: np.ndarray
    in_vehicles: np.ndarray

    @property
    def labels(self) -> list[str]:
        return [join([str(name), msg(str(about))]) for name, about in zip(self.names, self.descriptions, strict=True)]

    def find_probabilities(self, off_share: float | np.ndarray) -> np.ndarray:
        """Return each effect's probability (last axis), where `off_share` of the loads spill off the way."""
        off = np.asarray(off_share, dtype=float)[..., None]
        return self.shares * np.where(self.places == "on", 1 - off, np.where(self.places == "off", off, 1))

    def look_up(self, table: pd.DataFrame, columns: Sequence[str], default: float = 1.0) -> np.ndarray:
        """Lay a table by effect out as `columns` × effects. An effect that it lacks takes the default."""
        return table.set_index("effect").reindex(self.names)[list(columns)].astype(float).fillna(default).T.values


def load_effects(parameters: Parameters, group: str = "effects") -> Effects:
    """Read the tables `GROUP.probabilities` and `GROUP.lethality`."""
    listed, rings = parameters.table(f"{group}.probabilities"), parameters.table(f"{group}.lethality")
    _check_tables(listed, rings, group)
    outdoors = rings["lethality"] * rings["sector_share"] * (1 - rings["rescue_share"])

    def by_ring(values: pd.Series) -> np.ndarray:
        table = np.zeros((len(listed), RING_COUNT))
        table[pd.Index(listed["effect"]).get_indexer(rings["effect"]), rings["ring"].astype(int) - 1] = values
        return table

    return Effects(
        names=listed["effect"].to_numpy(str),
        descriptions=listed["description"].to_numpy(str),
        substances=listed["substance"].to_numpy(str),
        places=listed["place"].to_numpy(str),
        shares=(listed["release_share"] * listed["ignition_share"] * listed["wind_share"]).to_numpy(float),
        outdoors=by_ring(outdoors),
        indoors=by_ring(outdoors * (1 - rings["building_protection"])),
        in_vehicles=by_ring(outdoors * (1 - rings["vehicle_protection"])),
    )


def _check_tables(listed: pd.DataFrame, rings: pd.DataFrame, group: str) -> None:
    """Refuse a user's tables that would leave an effect harmless by mistake."""
    shares = rings.drop(columns=["effect", "ring"]).astype(float)
    effects, is_ring = listed["effect"], rings["ring"].isin(range(1, RING_COUNT + 1))
    faults = [
        ("probabilities", msg("one row for each effect"), listed[effects.duplicated()]),
        (
            "probabilities",
            msg("a substance of {names}", names=SUBSTANCES),
            listed[~listed["substance"].isin(SUBSTANCES)],
        ),
        ("probabilities", msg("a place of {names}", names=PLACES), listed[~listed["place"].isin(PLACES)]),
        (
            "probabilities",
            msg("every effect of {name}", name=f"{group}.lethality"),
            rings[~rings["effect"].isin(effects)],
        ),
        (
            "lethality",
            msg("every effect of {name}", name=f"{group}.probabilities"),
            listed[~effects.isin(rings["effect"])],
        ),
        (
            "lethality",
            msg("at most one row for each of the rings 1 to 3"),
            rings[~is_ring | rings.duplicated(["effect", "ring"])],
        ),
        ("lethality", msg("shares from 0 to 1"), rings[~((shares >= 0) & (shares <= 1)).all(axis=1)]),
    ]
    for table, need, rows in faults:
        if len(rows):
            name, some = f"{group}.{table}", list_some(rows["effect"].unique())
            raise UsageError("The table {name} needs {need}. Mend it for {some}.", name=name, need=need, some=some)
