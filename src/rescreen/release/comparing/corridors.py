"""Why a colour changed in a corridor, where a neighbour can move it while the element's own deaths stay."""

import numpy as np
import pandas as pd

from rescreen.rail.stages import expect_corridor_deaths
from rescreen.release.comparing.causes import Measure, Screening, split_among_causes
from rescreen.screening.mode import Mode

DEATHS = "corridor_expected_deaths"


def split_corridors(mode: Mode, before: Screening, after: Screening, old: pd.DataFrame, new: pd.DataFrame) -> pd.Series:
    """Return the causes of the change in the corridor's deaths, for each element of one that changed colour."""
    own = [one["expected_deaths"].astype(float) for one in (old, new)]
    first, last = (one.get(DEATHS, deaths).astype(float) for one, deaths in zip((old, new), own, strict=True))
    is_asked = ((first > own[0]) | (last > own[1])) & (first + last).notna() & (old["colour"] != new["colour"])
    measure = Measure(first[is_asked].to_numpy(), last[is_asked].to_numpy(), expect_corridor_deaths)
    parts, _ = split_among_causes(mode, before, after, old[is_asked], new[is_asked], measure)
    causes = pd.DataFrame(parts, np.flatnonzero(is_asked)).to_dict("index")
    return pd.Series(causes, dtype=object, name="corridor_causes")
