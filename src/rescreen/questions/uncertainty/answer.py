"""The uncertainty of a release or of a stretch."""

from collections import Counter
from collections.abc import Mapping, Sequence
from importlib import import_module

import geopandas as gpd
import numpy as np
import pandas as pd

from rescreen.errors import UsageError, suggest
from rescreen.messages import msg
from rescreen.modes import get_mode
from rescreen.network.elements import measure_km
from rescreen.progress import show_bar
from rescreen.questions.measures.stretches import choose_stretches
from rescreen.questions.uncertainty.result import Delivery, Kilometres, Uncertainty
from rescreen.questions.uncertainty.sampling import SCREENED, Run, Sampled
from rescreen.questions.uncertainty.wording import advise, list_caveats, state
from rescreen.release.computing.stages import add_attributes
from rescreen.release.stored import StoredRelease
from rescreen.risk.parameters import Parameters
from rescreen.risk.uncertainty.draws import GROUPS, INPUTS, Draws
from rescreen.screening.mode import Inputs
from rescreen.screening.tunnels import show_colours

Chosen = Mapping[str, np.ndarray]  # positions by mode
MOST_BANDS = 6
SHOWN = ["element_id", "place", "east", "north", "length_m", "colour", "exceedance", "unknown_reason", "geometry"]
ROLES = {  # the source that delivers an input, where it is not the mode's attributes
    ("rail", "goods"): "rail_goods",
    ("rail", "switch_class"): "rail_switches",
    ("rail", "speed"): "rail_speeds",
    **{(mode, "traffic"): "road_counts" for mode in ("road", "pipeline")},
    ("road", "heavy_share"): "road_counts",
    **{(mode, role): role for mode in ("rail", "road", "pipeline") for role in ("residents", "jobs")},
}


def choose_elements(stored: StoredRelease, mode: str | None, place: str | None, area: str | None) -> Chosen:
    """Return the positions of a place's or an area's elements, or else of all."""
    chosen = dict(choose_stretches(stored, mode, place, area, ()))  # this also refuses a wrong mode
    everything = {name: np.arange(len(rows)) for name, rows in stored.elements.items() if mode in (None, name)}
    return chosen if place or area else everything


def make_draws(
    stored: StoredRelease, local: Parameters, samples: int = 1000, seed: int = 0, only: Sequence[str] = ()
) -> Draws:
    """Take the release's parameters, but the error factors that are supplied now: they need no update."""
    known = [*INPUTS, *GROUPS]
    for name in sorted(set(only) - set(known)):
        raise UsageError("--only {name}: there is no such input.{hint}", name=name, hint=suggest(name, known, True))
    supplied = {name: one for name, one in local.select("uncertainty").records.items() if one.mark == "supplied"}
    return Draws(Parameters(stored.inputs.parameters.records | supplied), samples, seed, tuple(only))


def assess_uncertainty(stored: StoredRelease, chosen: Chosen, draws: Draws | None = None) -> Uncertainty:
    """Sample a release's elements at the chosen positions."""
    tables = {mode: stored.elements[mode].iloc[np.sort(positions)] for mode, positions in chosen.items()}
    return sample_elements(tables, stored.inputs, draws or Draws(stored.inputs.parameters, 1000))


def sample_elements(tables: Mapping[str, gpd.GeoDataFrame], inputs: Inputs, draws: Draws) -> Uncertainty:
    """Sample published elements, by mode, with the inputs that they were screened from."""
    sampled, runs, parts = {}, {}, []
    with show_bar("sample", sum((rows["colour"] != "unknown").sum() for rows in tables.values())) as advance:
        for name, rows in tables.items():
            mode = get_mode(name)
            network = add_attributes(mode, inputs)
            position = pd.Index(network.elements["element_id"]).get_indexer(rows["element_id"])
            if (position < 0).any():
                raise UsageError("This version cuts the release's {mode} differently. Update first.", mode=msg(name))
            sampler = import_module(f"rescreen.{name}.sampling").Sampler(network, mode.narrow(inputs))
            runs[name], is_known = Run(sampler, draws), rows["colour"] != "unknown"
            sampled[name] = runs[name].sample(rows[is_known], position[is_known], advance)
            parts.append(rows[SHOWN].join(sampled[name].elements).assign(mode=name, position=position))
    elements = pd.concat(parts, ignore_index=True).fillna({"improve_first": ""})
    elements.insert(0, "mode", elements.pop("mode"))
    chance = draws.parameters["uncertainty.sure_chance"]
    p_shown = sum(elements[f"p_{colour}"].astype(float) * (elements["colour"] == colour) for colour in SCREENED)
    elements["is_sure"] = p_shown >= chance
    elements["in_doubt"] = (elements["colour"] == "green") & ~elements["is_sure"]
    worst = elements[elements["exceedance_p95"] > 0].sort_values("exceedance_p95", ascending=False, kind="stable")
    worst = worst.drop_duplicates(["mode", "place"]).head(MOST_BANDS)
    deliveries = _rank_deliveries(sampled)
    return Uncertainty(
        statement=state(elements, chance),
        notes=[*advise(elements, deliveries), *list_caveats(tables, draws)],
        samples=draws.samples,
        seed=draws.seed,
        km=_sum_colours(elements, np.sum([one.km for one in sampled.values()], axis=0)),
        km_by_mode={name: _sum_colours(elements[elements["mode"] == name], one.km) for name, one in sampled.items()},
        sure_km=measure_km(elements, elements["is_sure"]),
        doubtful_green_km=measure_km(elements, elements["in_doubt"]),
        next_delivery=deliveries,
        elements=elements.drop(columns="position"),
        bands={label: runs[mode].find_band(at) for label, mode, at in worst[["mode", "position"]].itertuples()},
        parameters=draws.parameters.select("uncertainty").records,
    )


def _sum_colours(elements: pd.DataFrame, drawn_km: np.ndarray) -> dict[str, Kilometres]:
    released = elements["length_m"].groupby(show_colours(elements)).sum() / 1000
    rows = dict(zip(SCREENED, drawn_km, strict=True)) | {"unknown": [released.get("unknown", 0.0)]}
    rows |= {"tunnel": [released["tunnel"]]} if "tunnel" in released else {}
    figures = {name: [released.get(name, 0), np.mean(km), *np.quantile(km, [0.05, 0.95])] for name, km in rows.items()}
    return {name: Kilometres(*np.round(four, 3).tolist()) for name, four in figures.items()}


def _rank_deliveries(sampled: Mapping[str, Sampled]) -> list[Delivery]:
    totals = Counter[tuple[str, str]]()
    for mode, one in sampled.items():
        for name, km in one.settled_km.items():
            totals[name, ROLES.get((mode, name), f"{mode}_attributes")] += km
    return [Delivery(name, INPUTS[name], role, round(float(km), 3)) for (name, role), km in totals.most_common()]
