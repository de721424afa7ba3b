"""The speed of freight trains on each element, from a table by line and kilometre."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.rail.attributes.kilometres import locate_elements, match_ranges, report_lines
from rescreen.rail.attributes.study import Attribute, StudyArea
from rescreen.rail.method.speeds import classify_speeds, order_ranges
from rescreen.rail.track.sections import name_stretch
from rescreen.risk.parameters import Parameters
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import LINK_COLUMNS

STATISTICS = {"speed_min_kmh": "min", "speed_mean_kmh": "mean", "speed_max_kmh": "max"}
NO_SPEEDS = msg("Where the speed of freight trains is not known, the mean of the national network applies.")
UNIFORM = msg("Freight trains are taken to run at one speed everywhere.")


def add_speeds(study: StudyArea, inputs: Inputs) -> Attribute:
    if "rail_speeds" in inputs.deliveries:
        found = _read_speeds(study, inputs)
    else:
        found = Attribute({**dict.fromkeys(STATISTICS, np.nan), "speed_mark": "estimated"})
    speeds, method = pd.DataFrame(found.columns, range(study.count)), inputs.parameters["rail.speed_method"]
    speeds["speed_kmh"] = classify_elements(speeds, inputs.parameters, method)
    if method == "uniform":
        return replace(found, columns={**speeds, "speed_mark": "default"}, assumptions=(UNIFORM,))
    return replace(found, columns={**speeds}, assumptions=(NO_SPEEDS,) if speeds["speed_kmh"].isna().any() else ())


def classify_elements(elements: pd.DataFrame, parameters: Parameters, method: str) -> np.ndarray:
    minimum, mean, maximum = elements[list(STATISTICS)].to_numpy(float).T
    return classify_speeds(minimum, mean, maximum, parameters, method)


def _read_speeds(study: StudyArea, inputs: Inputs) -> Attribute:
    delivery, places = inputs.deliveries["rail_speeds"], locate_elements(study, inputs)
    rows = order_ranges(delivery.table)
    pairs = match_ranges(places, _bridge_gaps(rows, inputs.parameters))
    speeds = pairs.groupby("element")["speed_kmh"].agg(**STATISTICS).reindex(range(study.count))
    marks = study.mark(delivery, lambda rows: match_ranges(places, order_ranges(rows)))
    return Attribute(
        {**speeds, "speed_mark": np.where(study.find_paired(pairs[~pairs["bridged"]]), marks, "estimated")},
        {"rail_speeds": pairs[LINK_COLUMNS]},
        findings=(*report_lines("rail_speeds", rows, inputs), *_report_uncovered(speeds, study, inputs)),
    )


def _bridge_gaps(rows: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Let the row after a short gap hold in the gap too."""
    gap_m = ((rows["from_km"] - rows["reached_km"]) * 1000).round(3)
    after = rows[(gap_m > 0) & (gap_m <= parameters["rail.speed_gap_m"])]
    bridges = after.assign(from_km=after["reached_km"], to_km=after["from_km"], bridged=True)
    return pd.concat([rows.assign(bridged=False), bridges], ignore_index=True)


def _report_uncovered(speeds: pd.DataFrame, study: StudyArea, inputs: Inputs) -> list[Finding]:
    bare = study.elements[speeds["speed_mean_kmh"].isna()]
    message = msg("There is no speed for {where}, so the national mean applies.", where=name_stretch(bare))
    remedy = msg("Add their speeds, and see that rail_points has both ends of their sections on one line.")
    file = inputs.deliveries["rail_speeds"].file
    return [Finding("speed_coverage", "warning", message, remedy, "rail_speeds", file)] if len(bare) else []
