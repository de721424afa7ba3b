"""The register's lines with their consultation zones, for roads and pipelines."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from rescreen.config.reading import LV95
from rescreen.network.elements import number_runs

GRID_M = 0.001  # of the models' coordinates


def draw_roads(elements: gpd.GeoDataFrame, width_m: pd.Series) -> dict[str, pd.DataFrame]:
    parts = _join_parts(elements, width_m)
    lines, zones = "Lage" + parts.index.astype("str"), _buffer(parts).set_precision(GRID_M)
    return {
        "Raumplanung_Lage": pd.DataFrame(
            {"StrassenNr": elements["road"][parts["first"]].str.slice(0, 256).array, "Lage": parts.geometry.array},
            lines,
        ),
        "Raumplanung_KonsBereich": pd.DataFrame(
            {"KonsBereich_F": zones.array, "rLage": lines}, "KonsBereich" + parts.index.astype("str")
        )[~zones.is_empty.to_numpy()],
    }


def draw_pipelines(elements: gpd.GeoDataFrame, width_m: pd.Series) -> dict[str, pd.DataFrame]:
    """Return one line and one zone for each run. The model ties every point to a line, and every line to two."""
    parts = _join_parts(elements, width_m)
    runs = _chain(parts.geometry.to_numpy(), parts["run"])
    zones = parts.set_geometry(_buffer(parts)).dissolve("run").set_precision(GRID_M)
    numbers = zones.index.astype("str")
    links = {
        "rLage": "Lage" + number_runs(elements).astype("str"),
        "rDatenpunkt": "Datenpunkt" + elements.index.astype("str"),
    }
    return {
        "Lage": pd.DataFrame({"Lage": runs, "rKonsBereich": "KonsBereich" + numbers}, "Lage" + numbers),
        "KonsBereich": pd.DataFrame({"KonsBereich_F": zones.array}, "KonsBereich" + numbers),
        "Lage_Datenpunkt": pd.DataFrame(links).set_axis([""] * len(elements)),
    }


def _join_parts(elements: gpd.GeoDataFrame, width_m: pd.Series) -> gpd.GeoDataFrame:
    """Return a line for each part of a run with one width, and the label of its `first` element."""
    run = number_runs(elements)
    is_first = (run != run.shift()) | (width_m != width_m.shift())
    lines = _chain(elements.geometry.to_crs(LV95).to_numpy(), is_first.cumsum())
    parts = pd.DataFrame({"run": run, "width_m": width_m})[is_first].reset_index(names="first")
    return gpd.GeoDataFrame(parts, geometry=shapely.simplify(lines, 0.1), crs=LV95)


def _chain(lines: np.ndarray, group: pd.Series) -> np.ndarray:
    """Join the lines of each group in their order."""
    corners, owner = shapely.get_coordinates(lines, return_index=True)
    return shapely.remove_repeated_points(shapely.linestrings(corners.round(3), indices=pd.factorize(group)[0][owner]))


def _buffer(parts: gpd.GeoDataFrame) -> gpd.GeoSeries:
    return parts.buffer(parts["width_m"].to_numpy(float))
