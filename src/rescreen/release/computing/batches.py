"""Screening some rows at a time. That bounds the memory, and batches in which nothing has changed are reused."""

from collections.abc import Iterator

import pandas as pd

from rescreen.risk.curves import Points, frame_points, locate_owners
from rescreen.screening.mode import Screened, Stage, Surroundings

BATCH = 16_000  # elements


def screen_in_batches(stage: Stage, mode_name: str, elements: pd.DataFrame, surroundings: Surroundings) -> Screened:
    """Run a stage that judges each element from its own row alone."""
    if len(elements) <= BATCH:
        return surroundings.reuse(stage, mode_name, elements, surroundings)
    alone, results = Surroundings({}, surroundings.parameters), []
    names: list[str] = []  # of the curves, as they turn up

    def list_points() -> Iterator[Points]:
        for start in range(0, len(elements), BATCH):
            batch = elements.iloc[start : start + BATCH].reset_index(drop=True)
            screened = surroundings.reuse(stage, mode_name, batch, alone)
            results.append(screened.results)
            curve, extent, frequency = (screened.curves[name] for name in ("curve", "extent", "frequency"))
            names.extend(curve.cat.categories.difference(names, sort=False))
            codes, owners = (
                curve.cat.set_categories(names).cat.codes,
                locate_owners(screened.curves, batch["element_id"]),
            )
            yield Points(len(batch), owners, codes.to_numpy(), extent.to_numpy(), frequency.to_numpy())

    curves = frame_points(elements["element_id"], names, list_points())
    return Screened(pd.concat(results).set_axis(elements.index), curves)
