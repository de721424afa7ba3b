from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import poisson

from rescreen.errors import DataError
from rescreen.rail.rates import renew_rates
from rescreen.screening.mode import Inputs
from tests.support.geo import deliver, make_inputs

PUBLISHED = Path(__file__).parents[1] / "published"
ACCIDENTS = pd.read_csv(PUBLISHED / "rail-accidents-1976-2018.csv")
RELEASES = pd.read_csv(PUBLISHED / "rail-releases-1976-2018.csv", parse_dates=["date"])
LATER = pd.DataFrame({"year": range(2019, 2025), "derailments": 3, "collisions": 4, "million_train_km": 195.0})
NEW_RELEASE = pd.DataFrame({"date": [pd.Timestamp("2021-05-01")]})


def renew(accidents=None, releases=None):
    tables = {"rail_accidents": accidents, "rail_releases": releases}
    return renew_rates(make_inputs(*(deliver(role, one) for role, one in tables.items() if one is not None)))


@pytest.mark.parametrize("tables", [(), (ACCIDENTS, RELEASES)])
def test_data_that_end_in_2018_give_the_edition_of_2018(tables):
    rates = renew(*tables)
    assert (rates.values["trend_factor"], rates.values["rate_none"]) == (1, 2.9e-11)
    assert rates.tables["trend"]["year"].tolist() == list(range(1976, 2019))
    (finding,) = rates.findings
    assert "82 accidents, but the trend curve expects 61.0" in finding.message


def test_the_recomputed_figures_stand_beside_the_printed_ones():
    editions = renew().tables["editions"]
    assert editions["printed_release_frequency"].tolist() == [0.0482, 0.0450]
    assert editions["recomputed_release_frequency"].tolist() == pytest.approx([0.04801, 0.04256], abs=5e-6)
    assert editions["recomputed_trend_rate"].tolist() == pytest.approx([3.1182e-8, 2.6019e-8], abs=5e-13)


def test_the_edition_of_2011_stands_as_published_until_a_series_renews_it(parameters):
    old = parameters.replace({"rail.edition": 2011})
    assert renew_rates(Inputs({}, old)).values["rate_high"] == 1e-9
    renewed = renew_rates(Inputs({"rail_accidents": deliver("rail_accidents", ACCIDENTS)}, old))
    assert renewed.values["trend_factor"] == pytest.approx(0.887, abs=5e-4)


def test_a_continuation_equals_the_whole_longer_series():
    whole = renew(pd.concat([ACCIDENTS, LATER]), pd.concat([RELEASES, NEW_RELEASE])).values
    assert renew(LATER, NEW_RELEASE).values == whole
    assert whole["release_frequency"] == pytest.approx(8 / 49 * whole["trend_rate"] / whole["mean_rate"])
    assert whole["trend_factor"] == pytest.approx(whole["release_frequency"] / 0.04256, rel=2e-4)


def test_a_year_without_accidents_takes_the_poisson_fit_for_both_ends():
    values = renew(LATER.assign(derailments=0, collisions=[5, 0, 5, 5, 5, 5]), NEW_RELEASE).values
    in_2018 = 7 / 43 * 3.040e-8 / 9.951e-8
    assert values["trend_factor"] == pytest.approx(values["release_frequency"] / in_2018, rel=5e-4)


def test_later_accidents_without_later_releases_are_warned_of():
    assert any("No release is assumed" in finding.text for finding in renew(LATER).findings)


def test_a_gap_after_the_shipped_series_blocks():
    with pytest.raises(DataError, match=r"rail_accidents\.csv.*no row for 2019"):
        renew(LATER[1:])


def test_a_series_without_a_release_gives_no_rate_of_zero():
    with pytest.raises(DataError, match="no release from 1976 to 1982"):
        renew(ACCIDENTS[ACCIDENTS["year"] <= 1982])


def test_the_plateau_raises_the_rates_by_the_factor_that_the_warning_names():
    yearly = ACCIDENTS.groupby("year").sum(numeric_only=True)
    accidents, km = yearly["derailments"] + yearly["collisions"], yearly["million_train_km"] * 1e6

    def fit(year):
        def predict(slope):  # the level that is likeliest with this slope
            shape = np.exp(slope * np.minimum(yearly.index.to_numpy() - year, 0))
            return shape * accidents.sum() / (shape * km).sum()

        best = minimize_scalar(lambda slope: -poisson.logpmf(accidents, predict(slope) * km).sum(), (-0.1, 0))
        return best.fun, year, predict(best.x)[-1]

    _, year, level = min(map(fit, range(1977, 2009)))
    inputs = make_inputs()
    rates = renew_rates(replace(inputs, parameters=inputs.parameters.replace({"trend.fit": "plateau"})))
    assert rates.values["trend_rate"] == pytest.approx(level, rel=1e-5)
    assert rates.values["trend_factor"] == pytest.approx(level / 2.6019e-8, rel=1e-4)
    assert not rates.findings
    assert f"from {year} on, and raises it {rates.values['trend_factor']:.2f} times" in renew().findings[0].remedy
