"""Pipelines: pipes that can exist and that the ordinance covers, on lines whose chainage is complete."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from rescreen.expectations.checks import Check, expect_none
from rescreen.expectations.custom import TableExpectation
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.pipeline.checks import check_pipes, list_impossible
from rescreen.pipeline.lines import lay_out
from rescreen.pipeline.method.rates import is_in_scope
from rescreen.sources.delivery import Delivery

USUAL_STEEL_MPA = 360


class ExpectPipesToFormLines(TableExpectation):
    def find_faults(self, table: pd.DataFrame) -> Iterable[Finding]:
        return [*check_pipes(table, {}), *lay_out(table, {})[1]]


def list_checks(delivery: Delivery) -> Iterator[Check]:
    pipes = pd.DataFrame(delivery.table)
    yield Check("pipes", ExpectPipesToFormLines(), table=pipes.astype({"geometry": object}))
    pipes = pipes[~np.any([np.asarray(fault.where) for fault in list_impossible(pipes)], axis=0)]
    bar, is_covered = pipes["pressure_bar"], is_in_scope(pipes)
    message = msg("At this pressure and diameter, the pipe is outside the scope of the Major Accidents Ordinance.")
    remedy = msg("Check that the pressure is in bar, and not in MPa, and the diameter in mm.")
    yield expect_none("out_of_scope", ~is_covered, "pressure_bar", message, remedy, "doubt")

    # The highest pressures in use are about 10 MPa, and no wall is made ten times too strong.
    stress_mpa = bar / 10 * pipes["diameter_mm"] / (2 * pipes["wall_mm"])
    is_idle = is_covered & (bar <= 10) & (10 * stress_mpa <= pipes["yield_strength_mpa"].fillna(USUAL_STEEL_MPA))
    message = msg("The wall would bear ten times this pressure.")
    yield expect_none("low_pressure", is_idle, "pressure_bar", message, remedy, "doubt")
