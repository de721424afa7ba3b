"""What a table of elements leaves open about water, and the full inputs of one case within that."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rescreen.risk.cases import Arrays
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters
from rescreen.risk.water.inputs import CHOICES, WATER_INPUTS, WELL_YIELDS, classify_distance, is_choice

# A workspace's maps leave these columns, by which it assesses a harm everywhere.
MAPPED_BY = {Harm.SURFACE_WATER: "water_distance_m_at_least", Harm.GROUNDWATER: "well_yield_0_100_at_most"}
STATED_BY = {Harm.SURFACE_WATER: ("terrain", "water_distance"), Harm.GROUNDWATER: ("wells", *WELL_YIELDS)}
RUN_OFF = ("terrain", "water_distance", "slope")
# What a basin is fitted with only ever holds more back or less, so it is tried all at its best and all at its worst.
FITTINGS = {
    "valve": (1, 0),
    "storm_overflow": (0, 1),
    "response_time": (0, 2),
    "basin_volume": (1e9, 0),
    "oil_volume": (1e9, 0),
}
FITTED_TO = {
    "valve": ("none", "fast"),
    "storm_overflow": ("slow",),
    "response_time": ("none", "fast"),
    "basin_volume": ("fast",),
    "oil_volume": ("fast",),
}
BOUNDED_DEFAULTS = ("basin", "flow_direction", *FITTINGS)  # beside maps these are bounded, not assumed


@dataclass(frozen=True)
class Gaps:
    """One harm's inputs: the choices that each element allows (elements × choices), and its other values."""

    allowed: dict[str, np.ndarray]
    given: Arrays
    is_assessed: np.ndarray

    def allows(self, name: str, choice: str) -> np.ndarray:
        return self.allowed[name][:, CHOICES[name].index(choice)]


def has_maps(elements: pd.DataFrame) -> bool:
    return any(name in elements for name in MAPPED_BY.values())


def find_gaps(elements: pd.DataFrame, harm: Harm, parameters: Parameters) -> Gaps:
    """Read the water inputs. An empty or absent one allows every value, unless the maps narrow it."""
    inputs = {name: _encode(elements, name) for name in WATER_INPUTS}
    allowed = {name: _allow(inputs[name], len(CHOICES[name])) for name in (*RUN_OFF, "drainage")}
    if MAPPED_BY[Harm.SURFACE_WATER] in elements:
        nearest, farthest = (
            classify_distance(_encode(elements, name, np.nan))[:, None]
            for name in ("water_distance_m_at_least", "water_distance_m")
        )
        classes = np.arange(len(CHOICES["water_distance"]))
        allowed["water_distance"] &= (inputs["water_distance"][:, None] >= 0) | (classes >= nearest) & (
            classes <= farthest
        )
    _settle(allowed, RUN_OFF, is_choice(inputs, "terrain", "flat") | ~allowed["water_distance"][:, :-1].any(axis=1))
    if harm is Harm.SURFACE_WATER:
        given = {name: inputs[name] for name in FITTINGS} | {"max_area": _encode(elements, "max_area", np.inf)}
        allowed["basin"] = _allow(inputs["basin"], len(CHOICES["basin"]))
        allowed["fittings"] = np.ones((len(elements), 2), bool)
        _settle(allowed, ("basin", "fittings"), ~allowed["drainage"][:, CHOICES["drainage"].index("outfall")])
    else:
        given = _bound_yields(elements, inputs, parameters)
        allowed["flow_direction"] = _allow(inputs["flow_direction"], len(CHOICES["flow_direction"]))
        allowed["yields"] = np.ones((len(elements), 2), bool)
        least, most = (
            np.sum([given[f"{name}_{end}"] for name in WELL_YIELDS], axis=0) for end in ("at_least", "at_most")
        )
        _settle(allowed, ("yields",), least == most)
        _settle(allowed, tuple(allowed), most == 0)
        given["groundwater_depth"] = _encode(elements, "groundwater_depth", parameters["water.groundwater_depth"])
    is_stated = np.any([inputs[name] >= 0 for name in STATED_BY[harm]], axis=0)
    return Gaps(allowed, given, is_stated | (MAPPED_BY[harm] in elements))


def fill_case(case: Arrays) -> Arrays:
    """Turn given values and one choice for each open input into the inputs of the method."""
    if "yields" in case:
        yields = {
            name: np.where(case["yields"], case[f"{name}_at_most"], case[f"{name}_at_least"]) for name in WELL_YIELDS
        }
        unused = dict.fromkeys(("basin", *FITTINGS), np.zeros(len(case["yields"]), np.int8))
        return case | yields | unused | {"wells": np.ones(len(case["yields"]), np.int8)}
    filled = {
        name: np.where(case[name] < 0, np.take(ends, case["fittings"]), case[name]) for name, ends in FITTINGS.items()
    }
    # A basin is at least as large as the oil that it holds.
    filled["basin_volume"] = np.maximum(filled["basin_volume"], case["oil_volume"])
    filled["oil_volume"] = np.minimum(filled["oil_volume"], filled["basin_volume"])
    return case | filled


def name_missing(gaps: Gaps, telling: Arrays) -> Arrays:
    """Share out how telling the fittings and the yields are among those of their inputs that are missing."""
    named = dict(telling)
    if (fittings := named.pop("fittings", None)) is not None:
        for name, basins in FITTED_TO.items():
            applies = gaps.allowed["basin"][:, np.isin(CHOICES["basin"], basins)].any(axis=1)
            # While the kind of basin is open, that is the question.
            named[name] = fittings * (applies & (gaps.given[name] < 0) & (gaps.allowed["basin"].sum(axis=1) == 1))
        named["basin"] = np.maximum(named["basin"], fittings * (gaps.allowed["basin"].sum(axis=1) > 1))
    if (yields := named.pop("yields", None)) is not None:
        named |= {
            name: yields * (gaps.given[f"{name}_at_least"] < gaps.given[f"{name}_at_most"]) for name in WELL_YIELDS
        }
    return named


def _encode(elements: pd.DataFrame, name: str, missing: float = -1) -> np.ndarray:
    if name not in elements:
        return np.full(len(elements), missing, np.int8 if name in CHOICES else float)
    if name in CHOICES:
        codes, found = pd.factorize(elements[name])
        return np.append(pd.Index(CHOICES[name]).get_indexer(found), -1).astype(np.int8)[codes]
    return elements[name].to_numpy(float, na_value=missing)


def _allow(choice: np.ndarray, count: int) -> np.ndarray:
    return (choice[:, None] < 0) | (choice[:, None] == np.arange(count))


def _settle(allowed: dict[str, np.ndarray], names: tuple[str, ...], is_idle: np.ndarray) -> None:
    """Keep only the first choice of inputs where they have no effect."""
    for name in names:
        allowed[name] &= ~is_idle[:, None] | (allowed[name].cumsum(axis=1) == 1)


def _bound_yields(elements: pd.DataFrame, inputs: Arrays, parameters: Parameters) -> Arrays:
    """Bound each band. An empty one is the map's, or without a map 0 beside a stated band."""
    unknown, stated = parameters["water_maps.unknown_yield"], np.array([inputs[name] for name in WELL_YIELDS])
    has_yield = (stated >= 0).any(axis=0)
    least, most = (
        np.array([_encode(elements, f"{name}_{end}", 0) for name in WELL_YIELDS]) for end in ("at_least", "at_most")
    )
    is_unmapped = (MAPPED_BY[Harm.GROUNDWATER] not in elements) | is_choice(inputs, "wells", "yes") & ~most.any(axis=0)
    most = np.where(is_unmapped & ~has_yield, unknown, most)
    return {
        f"{name}_{end}": np.where(stated[band] >= 0, stated[band], values[band]) * ~is_choice(inputs, "wells", "no")
        for end, values in (("at_least", least), ("at_most", most))
        for band, name in enumerate(WELL_YIELDS)
    }
