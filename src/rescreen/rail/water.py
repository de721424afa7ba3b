"""Harm to water beside railways: the method for roads, with tank wagons and no drainage but the ground."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rescreen.messages import msg
from rescreen.rail.corridors import sum_corridor
from rescreen.rail.method.frequency import find_liquid_releases
from rescreen.risk.bounds import Bounds
from rescreen.risk.curves import join_frames
from rescreen.risk.parameters import Parameters
from rescreen.risk.water.assessment import Transport, WaterAssessment
from rescreen.risk.water.gaps import has_maps
from rescreen.risk.water.inputs import CHOICES, WELL_YIELDS
from rescreen.risk.water.spills import LIQUIDS
from rescreen.screening.mode import Column, Inputs, Network, Screened
from rescreen.screening.rows import add_links
from rescreen.sources.cells.fields import Field
from rescreen.surroundings.water import gather_water
from rescreen.surroundings.water.inputs import MAP_COLUMNS, SOURCES, lay_maps_under, list_unmapped

SUBSTANCES = ("mineral_oil", "epichlorohydrin")  # in the place of the method's LIQUIDS
TONNES = tuple(f"{substance}_tonnes" for substance in SUBSTANCES)
COLUMNS = {
    **{
        name: Column(about, mark=f"{name}_mark", roles=SOURCES[name])
        for name, about in {
            "terrain": msg("falling all the way to the water, or flat"),
            "water_distance": msg("Distance to the nearest surface water"),
            "slope": msg("Mean slope down to the water"),
            "wells": msg("Whether public wells lie within 500 m"),
        }.items()
    },
    **{
        name: Column("Yield of the wells in this band of distance", "l/min", "well_yield_mark", SOURCES[name])
        for name in WELL_YIELDS
    },
    **MAP_COLUMNS,
}
FIELDS = (
    *(Field(name, "choice", choices=dict.fromkeys(CHOICES[name], ())) for name in SOURCES if name in CHOICES),
    *(Field(name, "number", minimum=0) for name in (*TONNES, *WELL_YIELDS)),
)
METHOD = msg(
    "Water is judged by the method for roads, with the load of a tank wagon. Perchloroethylene is not assessed. "
    "For groundwater that method is far too strict, so it gives only the worst case."
)
ESTIMATED = msg("Where the delivery does not give mineral oil or epichlorohydrin, their shares on roads stand in.")


def add_maps(network: Network, inputs: Inputs) -> Network:
    """Give the elements what the maps say of water, and the tonnes that can harm it."""
    mapped = gather_water(network.elements, inputs)
    if has_maps(mapped.columns) or "official_results" in inputs.deliveries:
        network = replace(network, elements=estimate_water_tonnes(network.elements, inputs))
    if not has_maps(mapped.columns):
        return network
    elements = lay_maps_under(network.elements, mapped.columns)
    is_lacking = not all(_is_delivered(name, inputs) for name in TONNES)
    assumptions = [METHOD, ESTIMATED] if is_lacking and "rail_goods" in inputs.deliveries else [METHOD]
    return replace(
        network,
        elements=elements,
        links=add_links(network.links, elements["element_id"], mapped.links),
        findings=(*network.findings, *mapped.findings),
        assumptions=(*network.assumptions, *assumptions, *mapped.assumptions, *list_unmapped(elements)),
    )


def estimate_water_tonnes(elements: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """Estimate the tonnes that the delivery does not give, and name the others in `delivered_tonnes`."""
    delivered = [name for name in (*TONNES, "perchloroethylene_tonnes") if _is_delivered(name, inputs)]
    shares = dict(zip(TONNES, inputs.parameters["rail.estimated_water_shares"], strict=True))
    lacking = [name for name in TONNES if name not in delivered]
    # A stretch may state more petrol than all its estimated goods. Unknown goods give no estimate, not one of 0.
    total = np.maximum(elements["dangerous_tonnes"], elements["petrol_tonnes"].fillna(0))
    estimates = {name: np.maximum(np.nan_to_num(elements.get(name, 0.0)), shares[name] * total) for name in lacking}
    return elements.assign(**estimates, delivered_tonnes=", ".join(delivered))


def add_water(people: Screened, elements: pd.DataFrame, parameters: Parameters) -> Screened:
    """Add both harms to water to a screening of people, if the workspace has maps of it."""
    if not has_maps(elements):
        return people
    water, is_bounded = _assess_corridor(elements, people.results["exceedance"].notna().to_numpy(), parameters)
    bounds = water.find_bounds()
    curves = join_frames(elements["element_id"], [people.curves, *water.trace_curves(bounds)])
    bounds = {harm: Bounds(one.at_least, np.where(is_bounded, one.at_most, np.nan)) for harm, one in bounds.items()}
    is_lacking = elements[list(TONNES)].isna().any(axis=1) & people.results["exceedance"].notna()
    to_survey = pd.Series(water.list_to_survey(), elements.index).mask(is_lacking, ", ".join(TONNES))
    return Screened(people.results.assign(to_survey=to_survey), curves, {**people.bounds, **bounds})


def add_scenarios(people: pd.DataFrame, elements: pd.DataFrame, parameters: Parameters, position: int) -> pd.DataFrame:
    """Add the water's scenarios to those for people of the element at one position."""
    if people.empty or not has_maps(elements):
        return people
    releases = sum_corridor(elements, _find_releases(elements, parameters), skip_unknown=True)
    water = _assess(elements.iloc[[position]], releases[[position]], parameters)
    return pd.concat([people, water.list_scenarios()], ignore_index=True).infer_objects()


def expect_water_harm(elements: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Return the harm from each element's own trains, in the worst case."""
    if not has_maps(elements):
        return pd.DataFrame(index=elements.index)
    return _assess(elements, _find_releases(elements, parameters), parameters).expect_harm()


def _is_delivered(name: str, inputs: Inputs) -> bool:
    """Tell whether every row of goods states these tonnes, or has a UN number that a rule can weigh for them."""
    if "rail_goods" not in inputs.deliveries:
        return False
    goods, rules = inputs.deliveries["rail_goods"].table, inputs.parameters["rail.weights"]
    has_rule = any(f"{rule['lead_substance']}_tonnes" == name for rule in rules)
    return bool((goods[name].notna() | (goods["tonnes"] == 0) | has_rule & (goods["un_number"] != "")).all())


def _find_releases(elements: pd.DataFrame, parameters: Parameters) -> np.ndarray:
    return find_liquid_releases(elements, elements[list(TONNES)].to_numpy(float), parameters)


def _assess_corridor(
    elements: pd.DataFrame, is_known: np.ndarray, parameters: Parameters
) -> tuple[WaterAssessment, np.ndarray]:
    """Assess the known traffic of each corridor. Also say where that is all of it."""
    own = _find_releases(elements, parameters)
    releases = np.where(is_known[:, None], sum_corridor(elements, np.nan_to_num(own), skip_unknown=True), np.nan)
    return _assess(elements, releases, parameters), ~np.isnan(sum_corridor(elements, own)).any(axis=1)


def _assess(elements: pd.DataFrame, releases: np.ndarray, parameters: Parameters) -> WaterAssessment:
    """In the open, all drains into the ground. In a tunnel nothing runs off, and the drainage is not known."""
    is_tunnel = elements["tunnel"].to_numpy(bool)
    inputs = elements.assign(
        terrain=elements.reindex(columns=["terrain"])["terrain"].astype("str").mask(is_tunnel, "flat"),
        drainage=pd.Series("shoulder", elements.index).mask(is_tunnel),
    )
    transport = Transport(
        dict(zip(LIQUIDS, releases.T, strict=True)),
        off_share=np.zeros(len(elements)),
        oil=SUBSTANCES[0],
        mass_factor=parameters["rail.spill_factor"],
        is_groundwater_overstated=True,
    )
    return WaterAssessment(inputs, transport, parameters)
