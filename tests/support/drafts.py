"""A synthetic release of any size, under the names of modes that do not exist."""

from datetime import UTC, datetime

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from rescreen.config.corrections import Correction
from rescreen.config.reading import ReadOptions
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.release.making.draft import Draft
from rescreen.release.records.comparison import Comparison, ComparisonSummary, InputChange, ModeComparison
from rescreen.release.records.manifest import Manifest, ModeSummary, SourceSummary
from rescreen.release.records.recipe import Ingredient, Recipe
from rescreen.risk.criteria import COLOURS, assign_colours, find_exceedance
from rescreen.risk.curves import cumulate, frame_points, merge_points
from rescreen.risk.parameters import load_parameters
from rescreen.screening.layer import LEADING_COLUMNS, Layer
from rescreen.screening.mode import Basis, Column
from rescreen.sources.snapshot import Snapshot

CRS = "EPSG:2056"
CREATED = datetime(2025, 3, 1, 6, 30, tzinfo=UTC)
SCRIPT = "<script>window.hacked=1</script><img src=x onerror=window.hacked=1>"
PLACES = [SCRIPT, "=1+1", 'Zürich "HB", Süd', "-2+3", "Genève & Nyon"]
BASIS = "Indicative: a synthetic method."
PER_LINE = 40
SPOT_COLUMNS = ["place", "colour", "exceedance", "length_m", "element_id", "east", "north"]


def make_draft(sizes=None, attributes=3, scenarios=8, compared=True, language="en"):
    sizes = sizes or {"tram": 200, "canal": 80}
    layers = {
        mode: make_layer(mode, size, attributes, scenarios, seed) for seed, (mode, size) in enumerate(sizes.items())
    }
    return Draft(
        make_manifest(layers, language),
        layers,
        make_comparison(layers) if compared else None,
        tables={"classes": pd.DataFrame({"class": ["-5 to 0", "=A1"], "old_km": [-1.5, None], "km": [2, 3]})},
        lineage=tuple(make_events(layers)),
    )


def make_layer(mode, size, attributes=3, scenarios=8, seed=0):
    random, parameters = np.random.default_rng(seed), load_parameters()
    elements = make_elements(mode, size, random)
    people = np.exp(2 * np.sin(np.arange(size) / 6) + random.normal(0, 0.3, size))
    is_known = np.arange(size) % PER_LINE < PER_LINE - 3
    extent = people[is_known, None] * np.geomspace(0.3, 60, scenarios)
    frequency = np.geomspace(1e-6, 3e-9, scenarios) * random.uniform(0.5, 1, (len(extent), 1))
    curves = {"people": cumulate(extent, frequency), "fire": cumulate(extent / 2, frequency / 3)}
    exceedance, deaths = np.full((2, size), np.nan)
    exceedance[is_known] = find_exceedance(curves["people"], parameters)
    deaths[is_known] = (extent * frequency).sum(axis=1)
    # As in real tables, a third of the attributes differ on every element and the others run along a line.
    own = {
        f"value_{n}": random.normal(0, 50, size)[np.arange(size) // (PER_LINE if n % 3 else 1)]
        for n in range(attributes)
    }
    marks = {f"value_{n}_mark": np.where(own[f"value_{n}"] > 0, "measured", "default") for n in range(0, attributes, 3)}
    elements = elements.assign(
        colour=assign_colours(exceedance, parameters),
        exceedance=exceedance,
        expected_deaths=deaths,
        basis="indicative",
        estimated=np.where(own["value_0"] > 0, "", "value_0"),
        unknown_reason=np.where(is_known, "", "No population data cover it."),
        flags="",
        headroom_goods=np.where(exceedance > 1, np.inf, 2.5),
        headroom_people=1.5,
        in_cutting=people > 1,
        **own,
        **marks,
    )
    columns = {
        **LEADING_COLUMNS,
        "in_cutting": Column("Lies in a cutting"),
        **{name: Column(f"Synthetic {name}", "km/h", f"{name}_mark" * (f"{name}_mark" in marks)) for name in own},
        **{name: Column("Mark") for name in marks},
    }
    elements = elements[[*columns, "geometry"]]
    worst = elements[elements["exceedance"] > 0.1].nlargest(max(size // 50, 4), "exceedance")
    spots = worst[[*SPOT_COLUMNS, "geometry"]].reset_index(drop=True)
    spots.insert(0, "rank", spots.index + 1)
    first = elements.iloc[::PER_LINE]
    return Layer(
        mode=mode,
        elements=elements,
        columns=columns,
        curves=frame_points(elements["element_id"][is_known], curves, [merge_points(list(curves.values()))]),
        links=pd.DataFrame({"element_id": elements["element_id"], "role": "residents", "file": "a.csv", "row": 2}),
        tables={"lines": pd.DataFrame({"line_id": first["line_id"], "place": first["place"]})},
        hot_spots=spots,
        zones=gpd.GeoDataFrame({"line_id": first["line_id"], "distance_m": 100.0}, geometry=first.buffer(100)),
        rates={"release_rate": 3.45e-11},
        basis=Basis(BASIS, is_indicative=True),
        assumptions=("All data are synthetic.",),
        findings=(),
    )


def make_elements(mode, size, random):
    """Lay out bending lines of 100 m elements."""
    line, step = np.divmod(np.arange(size), PER_LINE)
    origin = np.array([2_600_000, 1_200_000]) + random.uniform(0, 500 * size**0.5, (size // PER_LINE + 1, 2))
    angle = random.uniform(0, 6.28, len(origin))[line, None] + (step[:, None] + [0, 0.5, 1]) / 40
    points = origin[line, None] + 4000 * np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    return gpd.GeoDataFrame(
        {
            "element_id": [f"{mode}-{a}-{b}" for a, b in zip(line, step, strict=True)],
            "place": [PLACES[n] if n < len(PLACES) else f"Line {n}" for n in line],
            "east": points[:, 1, 0],
            "north": points[:, 1, 1],
            "length_m": 100.0,
            "line_id": line.astype(str),
            "start_m": step * 100.0,
        },
        geometry=shapely.linestrings(points),
        crs=CRS,
    )


def sum_km(elements):
    return {colour: float((elements["colour"] == colour).sum() / 10) for colour in COLOURS}


def make_manifest(layers, language):
    snapshot = Snapshot(
        role="residents",
        name="=Einwohner <b>.csv",
        sha256="ab" * 32,
        size=10,
        origin="${DATA}/../Einwohner.csv",
        fetched=CREATED,
        licence="Freie Nutzung, Quellenangabe ist Pflicht",
        credit="Synthetic",
    )
    correction = Correction(
        role="residents", author="Risk office", reason=SCRIPT, where={"row": 2}, column="persons", expected=0, value=4
    )
    recipe = Recipe(
        name="Synthetic </title> Région",
        area=None,
        crs=CRS,
        sources={"residents": Ingredient(snapshots=[snapshot], options=ReadOptions())},
        parameters=load_parameters().select("criteria", "presence").records,
        corrections=[correction],
        assessments={},
        version="0.1.0",
        program="cd" * 32,
    )
    source = SourceSummary(file=snapshot.name, layout="grid", year=2024, rows=9, totals={}, content_key="e")
    return Manifest(
        number=2,
        key="ef" * 32,
        created=CREATED,
        previous=1,
        language=language,
        held_for=["0.20 km of tram turned red."],
        modes={mode: summarise_layer(layer) for mode, layer in layers.items()},
        sources={"residents": source},
        findings=[Finding("names", "warning", f"{SCRIPT} is odd.", "Rename it.", "residents", rows=(3,))],
        recipe=recipe,
    )


def summarise_layer(layer):
    km = sum_km(layer.elements)
    return ModeSummary(
        elements=len(layer.elements),
        km_by_colour=km,
        expected_deaths=layer.elements["expected_deaths"].sum(),
        worst=layer.hot_spots[SPOT_COLUMNS].head(5).to_dict("records"),
        estimated_km={"value_0": (layer.elements["estimated"] != "").sum() / 10},
        unknown_km={"No population data cover it.": km["unknown"]},
        rates=layer.rates,
        basis=layer.basis.sentence,
        assumptions=layer.assumptions,
        parameter_groups=["criteria", "presence"],
        columns=layer.columns,
    )


def make_comparison(layers):
    """Let the risk have doubled: three quarters through residents, and one through parameters."""
    elements = {mode: make_changes(layer.elements) for mode, layer in layers.items()}
    modes = {mode: summarise_changes(changes) for mode, changes in elements.items()}
    total = sum(one.total_change for one in modes.values())
    summary = ComparisonSummary(
        before=msg("release {number}", number=1),
        after="release 2",
        deaths_before=total,
        deaths_after=2 * total,
        total_change=total,
        causes={"residents": 0.75 * total, "parameters": 0.25 * total},
        approximation=None,
        inputs=[InputChange(kind="source", name="residents", before="2023.csv", after=SCRIPT)],
        modes=modes,
    )
    return Comparison(summary, elements)


def make_changes(elements):
    change = elements["expected_deaths"].fillna(0) / 2
    return pd.DataFrame(elements[["element_id", "place", "east", "north", "length_m"]]).assign(
        element_id_before=elements["element_id"],
        colour_before=assign_colours(elements["exceedance"] / 2, load_parameters()),
        colour_after=elements["colour"],
        exceedance_before=elements["exceedance"] / 2,
        exceedance_after=elements["exceedance"],
        change=change,
        cause_residents=0.75 * change,
        cause_parameters=0.25 * change,
    )


def summarise_changes(changes):
    total = changes["change"].sum()
    changed = changes[changes["colour_before"] != changes["colour_after"]]
    rows = changed.sort_values("exceedance_after", ascending=False).to_dict("records")
    return ModeComparison(
        km_before=sum_km(changes.assign(colour=changes["colour_before"])),
        km_after=sum_km(changes.assign(colour=changes["colour_after"])),
        deaths_before=total,
        deaths_after=2 * total,
        total_change=total,
        causes={"residents": 0.75 * total, "parameters": 0.25 * total},
        added_km=0,
        removed_km=0,
        turned_red_km=(changed["colour_after"] == "red").sum() / 10,
        changed_colour=[
            row | {"causes": {name: row[f"cause_{name}"] for name in ("residents", "parameters")}} for row in rows
        ],
        basis=BASIS,
        is_indicative=True,
        estimated=["value_0"],
        marks_changed=["value_0: default → measured on 1.2 km"],
    )


def make_events(layers):
    steps = [("read residents", ["snapshot"], ["residents"])]
    steps += [(f"screen {mode}", ["residents"], [f"{mode}.parquet"]) for mode in layers]
    for job, inputs, outputs in steps:
        yield {
            "eventType": "COMPLETE",
            "job": {"namespace": "rescreen", "name": job},
            "inputs": [{"namespace": "rescreen", "name": name} for name in inputs],
            "outputs": [{"namespace": "rescreen", "name": name} for name in outputs],
        }
