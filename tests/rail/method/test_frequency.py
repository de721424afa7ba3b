from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from rescreen.errors import UsageError
from rescreen.rail.method.frequency import classify_switches, find_release_frequencies, list_class_rates
from rescreen.rail.method.speeds import classify_speeds, find_speed_factor
from tests.support.rail import make_elements

PUBLISHED = Path(__file__).parents[2] / "published"


def test_rail_speed_classes(parameters):
    table = pd.read_csv(PUBLISHED / "rail-speed-classes.csv")
    speeds = table[["min_kmh", "mean_kmh", "max_kmh"]].to_numpy(float).T
    assert len(table) == 93
    assert classify_speeds(*speeds, parameters).tolist() == table["class_kmh"].tolist()
    by_rule = classify_speeds(*speeds, parameters.replace({"rail.speed_exceptions": []}))
    assert (by_rule == table["class_kmh"]).sum() == 91


def test_speed_factors(parameters):
    factors = find_speed_factor(np.array([20, 40, 60, 80, 90, 100, 140, np.nan]), parameters)
    assert factors == pytest.approx([0.1, 0.1, 0.55, 1, 1.15, 1.3, 1.3, 1.13])


def test_the_reports_example_of_slow_chlorine(parameters):
    assert find_speed_factor(np.array([100.0]), parameters, 0.37) == pytest.approx(0.86, abs=0.005)


def test_rail_release_rates(parameters):
    for row in pd.read_csv(PUBLISHED / "rail-release-rates.csv").itertuples():
        wagon = make_elements(switch_class=row.switch_class, petrol_tonnes=55, propane_tonnes=40, chlorine_tonnes=55)
        rates = find_release_frequencies(wagon, parameters.replace({"rail.edition": row.edition}))[0]
        wanted = [row.liquids_per_wagon_100m, row.gases_per_wagon_100m, row.gases_per_wagon_100m]
        assert rates == pytest.approx(wanted, rel=1e-12, abs=0)


def test_the_base_rate_of_2011_is_carried_to_the_edition_of_2018(parameters):
    """The report's own factors: a trend of 0.934, speeds of 0.885, and a top class of 20 for 30."""
    unrounded = {"edition": 2011, "last_year": 2010, "none": 3.45e-11, "medium": 3.45e-10, "high": 3.45e-11 * 30}
    old = parameters.replace({"rail.edition": 2011, "rail.editions": [unrounded]})
    wagons = make_elements(
        3,
        switch_class=["none", "medium", "high"],
        petrol_tonnes=55,
        trend_factor=0.934,
        normalisation_factor=0.885 * np.array([1, 1, 20 / 30]),
    )
    carried = find_release_frequencies(wagons, old)[:, 0]
    assert carried[0] == pytest.approx(2.85e-11, abs=0.005e-11)
    assert [float(f"{rate:.1e}") for rate in carried] == list_class_rates(parameters)[:3].tolist()


def test_unknown_switches_take_the_networks_mean_rate(parameters):
    assert list_class_rates(parameters)[-1] == pytest.approx(1.26e-10, abs=0.005e-10)


def test_switch_classes_of_both_methods(parameters):
    counts = np.array([0, 1, 2, 3, 4, 5, np.nan])
    assert " ".join(classify_switches(counts, parameters)) == "none medium medium high high high average"
    assert " ".join(classify_switches(counts, parameters, "circle")) == "none medium medium medium medium high average"


def test_no_detector_is_the_worst_class(parameters):
    elements = make_elements(3, detector_better_km=[10, 10.1, np.nan], detector_worse_km=[10, 40, np.nan])
    weighed = find_release_frequencies(elements, parameters.replace({"rail.detector_factors": [1, 2, 3, 4]}))
    assert (weighed / find_release_frequencies(elements, parameters))[:, 0] == pytest.approx([1, 2.5, 4])


def test_an_unknown_edition_or_class_is_refused(parameters):
    with pytest.raises(UsageError, match="2011, 2018"):
        list_class_rates(parameters.replace({"rail.edition": 2015}))
    with pytest.raises(UsageError, match="switch_class cannot be many"):
        find_release_frequencies(make_elements(switch_class="many"), parameters)
