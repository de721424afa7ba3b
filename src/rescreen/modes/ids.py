"""Finding elements by their ids. pandas would make a Python string of each, which is slow for a nation."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc


def locate_ids(wanted: pd.Series, among: pd.Series) -> np.ndarray:
    """Return the position of each wanted id among the others, or -1."""
    if isinstance(wanted.dtype, pd.CategoricalDtype):
        return locate_ids(wanted.cat.categories.to_series(), among)[wanted.cat.codes.to_numpy()]
    ids, others = (pa.array(one.astype("str"), pa.large_string(), from_pandas=True) for one in (wanted, among))
    if ids.equals(others):
        return np.arange(len(ids), dtype=np.int32)
    return np.array(pc.index_in(ids, others, skip_nulls=True).fill_null(-1))
