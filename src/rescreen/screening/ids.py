"""Finding elements by their ids. pandas would make a Python string of each, which is slow for a nation."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc


def locate_ids(wanted: pd.Series, among: pd.Series) -> np.ndarray:
    """Return the position of each wanted id among the others, or -1."""
    if isinstance(wanted.dtype, pd.CategoricalDtype):
        positions = locate_ids(wanted.cat.categories.to_series(), among)
        return np.append(positions, np.int32(-1))[wanted.cat.codes.to_numpy()]  # a blank has the code -1
    ids, others = _to_arrow(wanted), _to_arrow(among)
    if ids.equals(others):
        return np.arange(len(ids), dtype=np.int32)
    return pc.index_in(ids, others, skip_nulls=True).fill_null(-1).to_numpy().copy()  # Arrow's own is read-only


def _to_arrow(ids: pd.Series) -> pa.ChunkedArray:
    texts = pa.array(ids.astype("str"), pa.large_string())
    return texts if isinstance(texts, pa.ChunkedArray) else pa.chunked_array([texts])
