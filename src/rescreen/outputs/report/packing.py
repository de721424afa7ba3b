"""The map's data, packed so that a national network fits in one page. scripts/unpack.js reads it.

Lines are unpacked when the page opens, and a view's classes when it is chosen. Attributes and curves lie in
blocks of elements, each unpacked when one of its elements is clicked.
"""

import base64
import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
from zlib_ng import zlib_ng as zlib

from rescreen.outputs.changes import align_changes
from rescreen.outputs.tables.frames import drop_geometry
from rescreen.release.making.draft import Draft
from rescreen.risk.curves import locate_owners
from rescreen.risk.harms import Harm
from rescreen.risk.headroom import round_down
from rescreen.screening.kilometres import list_all_kilometres
from rescreen.screening.layer import Layer

BLOCK = 4096
MOST_CURVE_POINTS = 5_000_000  # up to 10 MB of the page
STEPS_PER_DECADE = 100  # finer than a pixel of the plot
STEPS_PER_METRE = 5
NO_NUMBER, INFINITE = 255, 254  # in the place of the exponent


def pack_layers(draft: Draft) -> list[dict[str, Any]]:
    owners = {mode: locate_owners(one.curves, one.elements["element_id"]) for mode, one in draft.layers.items()}
    has_curves = _choose_curves(draft.layers, owners)
    return [
        _pack_elements(layer, align_changes(layer.elements, draft.comparison, mode), has_curves[mode])
        | {"lines": draft.reuse(pack_lines, layer.elements.geometry.to_numpy())}
        | draft.reuse(_pack_curves, layer.curves.drop(columns="element_id"), owners[mode], has_curves[mode])
        for mode, layer in draft.layers.items()
    ]


def _choose_curves(layers: Mapping[str, Layer], owners: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Keep the curves of the worst elements, as many as fit."""
    counts = [np.bincount(owners[mode], minlength=len(layer.elements)) for mode, layer in layers.items()]
    exceedance = np.concatenate([layer.elements["exceedance"].to_numpy(float) for layer in layers.values()])
    order, points = np.argsort(-exceedance, kind="stable"), np.concatenate(counts)
    is_kept = points == 0
    is_kept[order[points[order].cumsum() <= MOST_CURVE_POINTS]] = True
    return dict(zip(layers, np.split(is_kept, np.cumsum([len(one) for one in counts])[:-1]), strict=True))


def _pack_elements(layer: Layer, changes: pd.DataFrame, has_curves: np.ndarray) -> dict[str, Any]:
    elements = layer.elements
    elements = elements.assign(**elements.filter(like="headroom_").astype(float).apply(round_down))
    table = pd.concat(
        [drop_geometry(elements), changes, pd.Series(has_curves, elements.index, name="has_curves")], axis=1
    )
    codes, texts = _encode_table(table)
    kilometres = list_all_kilometres(elements.reset_index(drop=True)).dropna(subset="km")
    route, routes = pd.factorize(kilometres["route"])
    return {
        "mode": layer.mode,
        "count": len(elements),
        "without_curves": int((~has_curves).sum()),
        "place": _pack_differences(codes[[table.columns.get_loc("place")]]),
        "routes": routes.tolist(),
        "kilometres": _pack_differences(
            np.vstack([kilometres.index, route, np.rint(kilometres["km"].to_numpy(float) * 1000)])
        ),
        "names": list(table.columns),
        "texts": _compress(json.dumps(texts).encode()),
        "blocks": [_pack_matrix(codes[:, at : at + BLOCK]) for at in range(0, len(table), BLOCK)],
    }


def _encode_table(table: pd.DataFrame) -> tuple[np.ndarray, dict[str, list[Any]]]:
    """Return a whole number for each cell, and the texts that those of a text column stand for."""
    codes, texts = np.empty(table.shape[::-1], np.int32), {}
    for row, (name, column) in zip(codes, table.items(), strict=True):
        if column.dtype.kind in "fiu":
            row[:] = encode_numbers(column.to_numpy(float, na_value=np.nan))
        else:
            row[:], values = pd.factorize(column)
            texts[name] = [one if isinstance(one, bool) else str(one) for one in values.tolist()]
    return codes, texts


def encode_numbers(values: np.ndarray) -> np.ndarray:
    """Return 256 × digits + 128 + their power of ten. Four digits stay, and whole numbers below 8 million."""
    finite = np.where(np.isfinite(values), values, 0.0)
    size = np.floor(np.log10(np.abs(finite), out=np.full(len(finite), 3.0), where=finite != 0))
    power = np.clip(size - 3, -120, np.where(np.abs(finite) < 8e6, 0, 120))
    codes = np.rint(finite / 10**power) * 256 + 128 + power
    return np.select([np.isnan(values), np.isinf(values)], [NO_NUMBER, INFINITE], codes).astype(np.int32)


def pack_bytes(values: np.ndarray) -> str:
    return _compress(values.clip(0, 254).astype(np.uint8).tobytes(), zlib.Z_RLE)


def pack_lines(geometry: np.ndarray, tolerance_m: float = 0.5) -> str:
    lines = geometry.copy()
    is_bent = (shapely.get_num_coordinates(lines) > 3) & (tolerance_m > 0)
    lines[is_bent] = shapely.simplify(lines[is_bent], tolerance_m, preserve_topology=False)
    parts, owner = shapely.get_parts(lines, return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    return _pack_differences(np.vstack([np.rint(points.T * STEPS_PER_METRE), part, owner[part]]))


def _pack_curves(curves: pd.DataFrame, owners: np.ndarray, has_curves: np.ndarray) -> dict[str, list[str]]:
    """Pack the curves in blocks. `owners` holds the position of each point's element."""
    extent, frequency = curves["extent"].to_numpy(float), curves["frequency"].to_numpy(float)
    rows = np.flatnonzero(has_curves[owners] & (extent > 0) & (frequency > 0))
    rows = rows[np.argsort(owners[rows], kind="stable")]
    names = curves["curve"].astype("category").cat
    codes, blocks = names.codes.to_numpy(), []
    for block in np.split(rows, np.searchsorted(owners[rows], range(BLOCK, len(has_curves), BLOCK))):
        steps = np.rint(STEPS_PER_DECADE * np.log10([extent[block], frequency[block]]))
        blocks.append(_pack_differences(np.vstack([owners[block], codes[block], steps])))
    listed = list(names.categories)
    return {
        "curve_names": listed,
        "index_curves": [one for one in listed if Harm.of_curve(one).is_water],
        "curves": blocks,
    }


def _pack_differences(matrix: np.ndarray) -> str:
    """Pack the differences between neighbours. The sign goes to the lowest bit, so that the high bytes are zero."""
    steps: np.ndarray = np.diff(matrix.astype(np.int32), axis=1, prepend=np.int32(0))
    return _pack_matrix((steps << 1) ^ (steps >> 31))


def _pack_matrix(matrix: np.ndarray) -> str:
    """Pack whole numbers, all lowest bytes first: like bytes compress far better together."""
    return _compress(matrix.astype("<i4").ravel().view(np.uint8).reshape(-1, 4).T.tobytes(), zlib.Z_RLE)


def _compress(data: bytes, strategy: int = zlib.Z_DEFAULT_STRATEGY) -> str:
    packer = zlib.compressobj(strategy=strategy)
    return base64.b64encode(packer.compress(data) + packer.flush()).decode()
