"""The kilometres of a road, by which users name its stretches."""

import json

import numpy as np
import pandas as pd

KM_PACE = (0.5, 2.0)  # kilometres that run slower or faster than this between two posts have jumped


def find_km(source: np.ndarray, along_m: np.ndarray, posts: pd.Series) -> np.ndarray:
    """Return the kilometre of each midpoint: by its line's posts, or else from the line's start."""
    km = along_m / 1000
    if posts.isna().all():
        return km.round(3)
    for line, own in pd.Series(source).groupby(source).indices.items():
        if pd.notna(posts.iloc[line]):
            post_m, post_km = np.array(json.loads(posts.iloc[line])).T
            km[own] = _read_posts(along_m[own], post_m, post_km)
    return km.round(3)


def _read_posts(along_m: np.ndarray, post_m: np.ndarray, post_km: np.ndarray) -> np.ndarray:
    """Where the kilometres jump between two posts, they run on from the first."""
    pace = np.append(1000 * np.diff(post_km) / np.diff(post_m), 0)
    is_steady = (np.abs(pace) >= KM_PACE[0]) & (np.abs(pace) <= KM_PACE[1])
    pace[~is_steady] = -1 if pace[is_steady].sum() < 0 else 1
    last = np.maximum(np.searchsorted(post_m, along_m, side="right") - 1, 0)
    return post_km[last] + pace[last] * (along_m - post_m[last]) / 1000
