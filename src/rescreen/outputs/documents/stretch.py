"""The first three parts of a summary report: what a stretch is, what runs on it, and what protects it."""

from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd

from rescreen.messages import join, msg
from rescreen.modes import get_mode
from rescreen.outputs.answer import Answer
from rescreen.outputs.documents import parts
from rescreen.outputs.documents.rates import list_rates
from rescreen.outputs.documents.word import Word, ask_for
from rescreen.outputs.labels import format_value, name_column
from rescreen.outputs.maps.backdrop import Backdrop, gather_backdrop, widen_bounds
from rescreen.outputs.maps.drawing import Lines, draw_map
from rescreen.outputs.numbers import format_number
from rescreen.outputs.palette import Style
from rescreen.release.comparing.actualisation import list_columns
from rescreen.release.stored import StoredRelease
from rescreen.screening.kilometres import name_stretch
from rescreen.screening.stretches import draw_zones

# The part that treats an attribute, by patterns for its name. What none claims is construction.
SUBJECTS = {
    "traffic": ("*_tonnes", "*share*", "passenger_*", "speed_kmh", "aadt", "pressure_bar"),
    "accidents": ("accident_factor", "rate_factor"),
    "safety": ("detector_*", "restraint", "drainage", "basin*", "oil_volume", "valve", "storm_overflow",
               "response_time", "slabs", "cover_m", "patrol_*"),
    "surroundings": ("residents_*", "jobs_*", "platforms_*", "extra_*", "special_*", "busiest_*", "*_zone",
                     "terrain", "slope", "*water_*", "well*", "flow_direction", "max_area"),
    "construction": ("*",),
}  # fmt: skip
LEFT_OUT = ("speed_min_kmh", "speed_mean_kmh", "speed_max_kmh", "km")


@dataclass(frozen=True)
class Stretch:
    stored: StoredRelease
    mode: str
    positions: np.ndarray

    @cached_property
    def elements(self) -> gpd.GeoDataFrame:
        return self.stored.elements[self.mode].iloc[self.positions]

    @property
    def name(self) -> str:
        return join([name_stretch(self.elements), self.elements["place"].mode().iloc[0]], ", ")

    @cached_property
    def zones(self) -> gpd.GeoDataFrame:
        distance_m = get_mode(self.mode).method.measure_zones(self.elements, self.stored.inputs.parameters)
        return draw_zones(self.elements, distance_m)

    @property
    def network(self) -> Lines:
        """All screened lines, as the context of a map."""
        shapes = np.concatenate([one.geometry.to_numpy() for one in self.stored.elements.values()])
        return {msg("Screened network"): (shapes, Style("#b3bac1", 1))}

    def gather_backdrop(self, margin_m: float) -> Backdrop:
        bounds = widen_bounds(self.elements.total_bounds, margin_m, parts.MAP_SHAPE)
        return gather_backdrop(self.stored.inputs, bounds)


def add_construction(word: Word, stretch: Stretch) -> None:
    elements = stretch.elements
    word.heading(msg("Construction, equipment and surroundings"), is_on_new_page=True)
    word.heading(msg("The stretch"), 2)
    km = parts.format_km(elements["length_m"].sum() / 1000)
    word.say(msg("The stretch is {km} km long, and was screened in {count:,} elements.", km=km, count=len(elements)))
    lines: Lines = {**stretch.network, msg("The stretch"): (elements.geometry.to_numpy(), Style("#1f456e", 7))}
    word.figure(draw_map(stretch.gather_backdrop(1500), lines, word.language), msg("Overview of the stretch"))
    _add_attributes(word, stretch, "construction", msg("Construction and equipment"))
    word.say(ask_for(msg("bridges, galleries and other structures, and the technical equipment")))
    word.heading(msg("Surroundings"), 2)
    _add_attributes(word, stretch, "surroundings", msg("People and waters beside the stretch"))
    word.say(ask_for(msg("schools, hospitals, venues and planned developments beside the stretch")))


def add_traffic(word: Word, stretch: Stretch) -> None:
    is_pipeline = stretch.mode == "pipeline"
    title = msg("Substance and pressure") if is_pipeline else msg("Volume and mix of traffic")
    word.heading(msg("Substance, pressure and accidents") if is_pipeline else msg("Traffic and accidents"))
    word.heading(title, 2)
    if is_pipeline:
        word.say(msg("The method is for natural gas, and the screening takes the pipeline to carry it."))
    _add_attributes(word, stretch, "traffic", title)
    word.heading(msg("Accident record"), 2)
    if (blocks := _select_blocks(stretch)) is not None:
        counts = {"count": int(blocks["accidents"].sum()), "expected": format_number(blocks["expected"].sum())}
        word.say(
            msg(
                "The blocks of road that the stretch touches have {count:,} accidents on record, where their traffic "
                "and type lead to expect {expected}.",
                **counts,
            )
        )
    _add_attributes(word, stretch, "accidents", msg("Factors on the release rate"))
    if is_pipeline:
        rates = _format_range("", stretch.elements["rupture_rate_per_km_year"])
        word.say(msg("The calculated rate of ruptures is {rate} per km and year.", rate=rates))
    headers = [msg("Figure of the calculation"), msg("Value")]
    word.table(msg("Rates of the whole network"), headers, list_rates(stretch.mode, stretch.stored), 1)
    word.say(ask_for(msg("accidents and releases of dangerous goods on this stretch")))


def add_safety(word: Word, stretch: Stretch, measures: Answer | None) -> None:
    word.heading(msg("Safety measures"))
    word.heading(msg("Measures in place"), 2)
    _add_attributes(word, stretch, "safety", msg("Safety measures in the calculation"))
    word.say(ask_for(msg("further structural, technical and organisational measures, and the emergency plan")))
    if measures:
        word.heading(msg("Further measures examined"), 2)
        parts.add_answer(word, measures)


def _add_attributes(word: Word, stretch: Stretch, subject: str, caption: str) -> None:
    """Tabulate a subject's attributes with their marks, and name those without any value."""
    rows, lacking = [], []
    for label, values, marks in _list_attributes(stretch, subject):
        if values == "–":
            lacking.append(label)
        else:
            rows.append([label, values, marks])
    word.table(caption, [msg("Attribute"), msg("Value"), msg("How it was found")], rows)
    if lacking:
        word.say(msg("Without a value: {names}.", names=join(dict.fromkeys(lacking), "; ")))


def _list_attributes(stretch: Stretch, subject: str) -> Iterator[tuple[str, str, str]]:
    elements, columns = stretch.elements, list_columns(stretch.stored.manifest, stretch.mode)
    abouts = [one.about for one in columns.values()]
    for name, column in columns.items():
        own = next(key for key, patterns in SUBJECTS.items() if any(fnmatch(name, one) for one in patterns))
        is_unused = name.startswith("extra_") and not elements[name].any()
        if own == subject and column.mark and name not in LEFT_OUT and not is_unused:
            values = _format_range(name, elements[name])
            label = join(
                [
                    name_column(name, column, values != "–"),
                    f"({name})" * (values != "–" and abouts.count(column.about) > 1),
                ]
            )
            yield label, values, parts.describe_marks(elements, column.mark)


def _format_range(name: str, values: pd.Series) -> str:
    values = values.dropna()
    if values.dtype.kind in "fiu" and len(values):
        low, high = format_value(name, values.min()), format_value(name, values.max())
        return low if low == high else msg("{low} to {high}", low=low, high=high)
    return join(dict.fromkeys(format_value(name, one) for one in values.unique()), ", ") or "–"


def _select_blocks(stretch: Stretch) -> pd.DataFrame | None:
    """Select the blocks of the road's accident record that hold the stretch's elements."""
    blocks = stretch.stored.release.read_table(f"{stretch.mode}_accident_blocks")
    if blocks is None or blocks.empty:
        return None
    block_m = stretch.stored.inputs.parameters["road.accident_block_m"]
    own = set(
        zip(
            stretch.elements["line_id"].astype(str),
            (stretch.elements["start_m"] + stretch.elements["length_m"] / 2) // block_m * block_m,
            strict=True,
        )
    )
    blocks = blocks[[key in own for key in zip(blocks["line_id"].astype(str), blocks["start_m"], strict=True)]]
    return blocks if len(blocks) else None
