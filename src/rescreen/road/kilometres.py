"""The kilometres of a road, by which users name its stretches."""

import json

import numpy as np
import pandas as pd

KM_PACE = (0.5, 2.0)  # kilometres that run slower or faster than this between two posts have jumped
TRUE_ZERO = 0.2  # the share by which the way to a true kilometre 0 may differ from its neighbour's kilometre


def find_km(source: np.ndarray, along_m: np.ndarray, posts: pd.Series, checks_posts: bool) -> pd.DataFrame:
    """Return each midpoint's `km`, by its line's posts or else from the line's start, and `flag_km_jump`."""
    km, has_jumped = along_m / 1000, np.zeros(len(source), bool)
    for line, own in pd.Series(source).groupby(source).indices.items() if posts.notna().any() else ():
        if pd.notna(posts.iloc[line]):
            post_m, post_km = np.array(json.loads(posts.iloc[line])).T
            is_kept = ~_find_unset(post_m, post_km) if checks_posts else np.ones(len(post_m), bool)
            km[own], has_jumped[own] = _read_posts(along_m[own], post_m[is_kept], post_km[is_kept])
    return pd.DataFrame({"km": km.round(3), "flag_km_jump": has_jumped & checks_posts})


def _find_unset(post_m: np.ndarray, post_km: np.ndarray) -> np.ndarray:
    """Find the posts at kilometre 0 that fit neither neighbour: FEDRO writes 0 where it has no value."""
    is_steady = np.abs(np.abs(1000 * np.diff(post_km) / np.diff(post_m)) - 1) <= TRUE_ZERO
    is_unset = (post_km == 0) & ~np.append(is_steady, False) & ~np.append(False, is_steady)
    is_unset[0] &= not is_unset.all()
    return is_unset


def _read_posts(along_m: np.ndarray, post_m: np.ndarray, post_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the kilometres, and where they jump between two posts. There they run on from the first."""
    pace = 1000 * np.diff(post_km) / np.diff(post_m)
    is_steady = (np.abs(pace) >= KM_PACE[0]) & (np.abs(pace) <= KM_PACE[1])
    usual = -1 if pace[is_steady].sum() < 0 else 1
    pace = np.append(np.where(is_steady, pace, usual), usual)
    last = np.searchsorted(post_m, along_m, side="right") - 1
    has_jumped, last = np.append(~is_steady, False)[last], np.maximum(last, 0)
    return post_km[last] + pace[last] * (along_m - post_m[last]) / 1000, has_jumped
