"""Heights from the tiles of a height model, read by window, so that a model of any size fits in memory."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rescreen.errors import UsageError
from rescreen.messages import msg
from rescreen.sources.table.raw import refuse

Tile = Any  # an open dataset of rasterio
WINDOW = 512  # cells
EARTH_M = (-500, 9000)  # any other height stands for no data, whether or not the file declares it
ALONE = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO", "GDAL_CACHEMAX": 128_000_000}


@contextmanager
def open_tile(path: Path, name: str) -> Iterator[Tile]:
    """Open a GeoTIFF, and neither a file beside it nor a format that points to other files."""
    try:
        import rasterio
    except ImportError:
        raise UsageError("A height model needs rasterio. Install it with: pip install 'rescreen[terrain]'") from None
    if not path.is_file():
        raise UsageError("{path}: there is no such file. Check the path.", path=path)
    try:
        with rasterio.Env(**ALONE):
            with warnings.catch_warnings(action="ignore"):  # of a missing place, which the role tells
                tile = rasterio.open(path.resolve(), driver="GTiff")
            with tile:
                yield tile
    except rasterio.errors.RasterioError:
        remedy = msg("Supply each tile as a whole .tif file, not in an archive.")
        raise refuse(name, "format", msg("This is no GeoTIFF, or it is cut off or damaged."), remedy) from None


def interpolate(tile: Tile, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return, for points in the tile's system, the weighted sum of the four nearest heights, and their weight.

    The weight is 1 if all four are known. At a seam, the sums and weights of the tiles add up.
    """
    column, row = (axis - 0.5 for axis in ~tile.transform * (x, y))
    total, weight = np.zeros((2, len(x)))
    near = np.flatnonzero((column > -1) & (column < tile.width) & (row > -1) & (row < tile.height))
    left, top = np.floor(column[near]).astype(int), np.floor(row[near]).astype(int)
    windows = (top + 1) // WINDOW * (tile.width + 1) + (left + 1) // WINDOW
    for own in pd.Series(near).groupby(windows).indices.values():
        at, west, north = near[own], left[own].min(), top[own].min()
        heights = _read_window(tile, (north, top[own].max() + 2), (west, left[own].max() + 2))
        for down, right in np.ndindex(2, 2):
            share = (1 - abs(row[at] - top[own] - down)) * (1 - abs(column[at] - left[own] - right))
            height = heights[top[own] - north + down, left[own] - west + right]
            total[at] += share * np.nan_to_num(height)
            weight[at] += share * ~np.isnan(height)
    return total, weight


def _read_window(tile: Tile, rows: tuple[int, int], columns: tuple[int, int]) -> np.ndarray:
    """Return heights in metres, with NaN for no data and beyond the tile."""
    wanted = np.array([rows, columns])
    inside = wanted.clip(0, np.array(tile.shape)[:, None])
    cells = tile.read(1, window=tuple(map(tuple, inside.tolist())), masked=True).astype(float).filled(np.nan)
    heights = cells * tile.scales[0] + tile.offsets[0]
    heights[(heights < EARTH_M[0]) | (heights > EARTH_M[1])] = np.nan
    return np.pad(heights, abs(wanted - inside), constant_values=np.nan)
