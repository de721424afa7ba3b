"""From a release to a file for the register. An export that cannot be valid writes nothing."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from rescreen.config.erkas import Erkas
from rescreen.config.reading import LV95
from rescreen.errors import UsageError
from rescreen.messages import join, msg, translate
from rescreen.modes import get_mode
from rescreen.network.elements import number_runs
from rescreen.outputs.destination import check_destination
from rescreen.outputs.erkas import points, zones
from rescreen.outputs.erkas.decisions import gather_decisions, write_decisions
from rescreen.outputs.erkas.transfer import Basket, validate, write_transfer
from rescreen.outputs.erkas.workbook import write_workbook
from rescreen.rail.corridors import sum_corridor
from rescreen.rail.track import lay_track
from rescreen.rail.water import estimate_water_tonnes
from rescreen.register.names import TONNES
from rescreen.release.comparing.causes import Screening
from rescreen.release.computing.inputs import make_inputs
from rescreen.reuse import always_compute
from rescreen.screening.mode import Inputs

MODELS = {
    "road": ("ERKAS_Strassen_Kataster_V2_0", "2024-09-03", "ERKAS_Strassen_Kataster"),
    "rail": ("ERKAS_Bahnen_LV95_V1_1", "2017-02-28", "ERKAS_Bahnen"),
    "pipeline": ("ERKAS_Rohrleitungsanlagen_LV95_V1", "2018-08-14", "ERKAS_Rohrleitungsanlagen"),
}
MAPS = {
    "road": (("ERKAS_Strassen_Karte_V2_0", "2023-12-13", "ERKAS_Strassen_Karte"), zones.draw_roads),
    "pipeline": ((*MODELS["pipeline"][:2], "Lage_KonsBereiche"), zones.draw_pipelines),
}
SWITZERLAND = shapely.box(2_460_000, 1_045_000, 2_870_000, 1_310_000)  # the range of the models' coordinates
INDICATIVE = msg("Indicative results, and no official screening.")


@dataclass(frozen=True)
class LeftOut:
    element_id: str
    reason: str


@dataclass(frozen=True)
class Export:
    path: Path
    mode: str
    elements: int
    left_out: list[LeftOut]
    indicative: bool
    validated: bool
    notes: list[str]


def export_erkas(
    stored: Screening, mode: str, path: Path, stated: Erkas, indicative: bool = False, models: Path | None = None
) -> Export:
    """Write one mode of a release, and validate it if `models` names the folder of the INTERLIS models."""
    check_destination(path, ".xtf", *[".xlsx"] * (mode == "road"))
    if mode not in stored.manifest.modes:
        raise UsageError(
            "The release has no '{mode}'. It has {modes}.", mode=mode, modes=", ".join(stored.manifest.modes)
        )
    elements = stored.elements[mode]
    is_indicative = bool((elements["basis"] == "indicative").any())
    if is_indicative and not indicative:
        basis = stored.manifest.modes[mode].basis
        raise UsageError("{basis} To write such results all the same, add --indicative.", basis=msg(basis))
    recipe = stored.manifest.recipe
    needs_sources = mode == "rail" or "decisions" in recipe.sources
    inputs = stored.inputs if needs_sources else make_inputs(recipe, {}, always_compute)
    decided, findings = gather_decisions(mode, elements, stated, inputs)
    elements = _add_corridors(elements, inputs) if mode == "rail" else elements
    places = elements.set_geometry(gpd.points_from_xy(elements["east"], elements["north"], crs=elements.crs)).to_crs(
        LV95
    )
    reasons = _explain_left_out(mode, places)
    if not (is_kept := reasons == "").any():
        raise UsageError("Nothing was written, as no element can be: {reason}.", reason=msg(reasons.iloc[0]))
    places, decided = places[is_kept], decided[is_kept]
    decisions = write_decisions(mode, decided, places["place"])
    classes = _describe(mode, places, decided["owner"].str.strip(), stored, inputs)
    tables = classes.tables | {"Vollzug": decisions}
    baskets = [Basket(*MODELS[mode], _refer(tables))]
    if mode in MAPS:
        topic, draw = MAPS[mode]
        baskets.append(Basket(*topic, draw(elements[is_kept], _measure_zones(mode, places, decided, inputs))))
    notes = [INDICATIVE] * is_indicative + classes.notes
    comment = translate(join([f"{recipe.name},", stored.manifest.label, "–", *notes]), stored.manifest.language)
    with TemporaryDirectory() as folder:
        write_transfer(draft := Path(folder, "draft.xtf"), baskets, comment)
        if models:
            validate(draft, models)
        if path.suffix.lower() == ".xlsx":
            write_workbook(draft, {name: tables[name] for name in sorted(tables, key="Ergebnis".__eq__)}, comment)
        shutil.copyfile(draft, path)
    left_out = [LeftOut(one, msg(why)) for one, why in zip(elements["element_id"], reasons, strict=True) if why]
    notes += [finding.text for finding in findings]
    return Export(path, mode, len(places), left_out, is_indicative, bool(models), notes)


def _add_corridors(elements: gpd.GeoDataFrame, inputs: Inputs) -> gpd.GeoDataFrame:
    """Give each element its section, and the traffic that its result rests on: that of its whole corridor."""
    if "line" not in elements:
        raise UsageError("The register needs line numbers. Add [sources.rail_points], and run 'rescreen update'.")
    rail = get_mode("rail")
    whole, track = rail.build_network(inputs).elements, lay_track(rail.narrow(inputs))
    whole = whole if "delivered_tonnes" in whole else estimate_water_tonnes(whole, inputs)
    names = [*TONNES, "passenger_trains_per_day"]
    sums = sum_corridor(whole, whole.reindex(columns=names).to_numpy(float), skip_unknown=True)
    table = pd.DataFrame(sums, whole["element_id"], names).assign(delivered_tonnes=whole["delivered_tonnes"].array)
    first = track.incidence.drop_duplicates("element")
    table["section"] = first["section"].set_axis(track.elements["element_id"].iloc[first["element"]])
    return elements.assign(**table.reindex(elements["element_id"]).set_index(elements.index))


def _explain_left_out(mode: str, places: gpd.GeoDataFrame) -> pd.Series:
    """Say why an element cannot be written: it lacks what its model makes mandatory."""
    gaps = {msg("outside Switzerland"): ~places.intersects(SWITZERLAND)}
    if mode == "road":
        gaps[msg("no traffic value")] = places["aadt"].isna()
    elif mode == "rail":
        gaps[msg("no traffic value")] = places[["petrol_tonnes", "passenger_trains_per_day"]].isna().any(axis=1)
        gaps[msg("no line number")] = (places["line"] == "") | places["section"].isna()
    else:
        is_known = places["unknown_reason"] == ""
        is_alone = ~number_runs(places[is_known & places.intersects(SWITZERLAND)]).duplicated(keep=False)
        gaps[msg("a line needs two points")] = is_alone.reindex(places.index, fill_value=False)
    reasons = places["unknown_reason"] if mode == "pipeline" else ""
    return pd.Series(np.select(list(gaps.values()), list(gaps), np.asarray(reasons, object)), places.index)


def _describe(
    mode: str, places: gpd.GeoDataFrame, owner: pd.Series, stored: Screening, inputs: Inputs
) -> points.Classes:
    if mode == "rail":
        return points.describe_railways(places, inputs.parameters)
    if mode == "pipeline":
        return points.describe_pipelines(places, owner, inputs.parameters)
    years = [
        one.year
        for role, one in stored.manifest.sources.items()
        if role in ("road_counts", "road_traffic") and one.year
    ]
    classes = points.describe_roads(
        places, owner, f"{min(years)}-12-31" if years else f"{stored.manifest.created:%Y-%m-%d}", inputs.parameters
    )
    if not years:
        classes.notes.append(msg("The traffic's source states no year, so VDatum is the date of the release."))
    return classes


def _refer(tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Give the objects their ids, and let points with the same values share one object."""
    (first, own), *others = tables.items()
    objects, references = {}, {}
    for name, table in others:
        ids = name + table.groupby(list(table), dropna=False, sort=False).ngroup().astype("str")
        objects[name], references[f"r{name}"] = table.set_index(ids)[~ids.duplicated().to_numpy()], ids
    return {first: own.assign(**references).rename(index=lambda at: f"{first}{at}"), **objects}


def _measure_zones(mode: str, elements: pd.DataFrame, decided: pd.DataFrame, inputs: Inputs) -> pd.Series:
    """Return the consultation distances: as decided, none on an exempt road, and else as the method has them."""
    usual_m = pd.Series(get_mode(mode).method.measure_zones(elements, inputs.parameters), elements.index, float)
    return (
        decided["consultation_m"]
        .astype(float)
        .fillna(usual_m.mask(decided["exempt"].fillna(False) & (mode == "road"), 0))
    )
