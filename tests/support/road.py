"""Road elements for tests: the published example, and seeded random ones that cover every option."""

from pathlib import Path

import numpy as np
import pandas as pd

from rescreen.road.method.inputs import CHOICES, DENSITIES, EXTRAS, WELL_YIELDS

PUBLISHED = Path(__file__).parents[1] / "published"


def read_example(**changes):
    values = pd.read_csv(PUBLISHED / "road-example-inputs.csv", index_col="input")["value"].dropna()
    row = {name: value if name in CHOICES else float(value) for name, value in values.items()}
    return pd.DataFrame([{"element_id": "example", **row, **changes}])


def draw_elements(count, seed=1):
    random = np.random.default_rng(seed)

    def draw(low, high, zeros=0.0):
        return random.uniform(low, high, count) * (random.random(count) >= zeros)

    basin_volume = draw(0, 60, zeros=0.1)
    columns = {
        "element_id": [f"e{number}" for number in range(count)],
        **{name: random.choice(choices, count) for name, choices in CHOICES.items()},
        "lanes": random.integers(1, 5, count),
        "aadt": draw(500, 140_000, zeros=0.01),
        "heavy_share": draw(0.01, 0.2),
        "dangerous_share": draw(0.02, 0.15),
        "petrol_share": draw(0.3, 0.8, zeros=0.02),
        "propane_share": draw(0, 0.05, zeros=0.05),
        "chlorine_share": draw(0, 0.002, zeros=0.05),
        "epichlorohydrin_share": draw(0, 0.05, zeros=0.05),
        "accident_factor": draw(0.1, 10),
        "rate_factor": draw(0.5, 1.5),
        "transport_share_work": np.minimum(1, draw(0.3, 1.05, zeros=0.02)),
        "traffic_share_work": draw(0.3, 0.6),
        "traffic_share_rest": draw(0.2, 0.4),
        **{name: random.lognormal(7, 1.2, count) * (draw(0, 1) > 0.2) for name in DENSITIES},
        **{name: draw(0, 3000, zeros=0.8) for name in EXTRAS},
        **{name: draw(0, 8000, zeros=0.4) for name in WELL_YIELDS},
        "groundwater_depth": draw(0, 30),
        "basin_volume": basin_volume,
        "oil_volume": basin_volume * draw(0, 1),
        "max_area": np.where(draw(0, 1) < 0.3, draw(0.05, 2), np.nan),
    }
    return pd.DataFrame(columns)
