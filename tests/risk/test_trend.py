from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from rescreen.errors import DataError
from rescreen.risk.trend.accidents import compare_recent_years, fit_trend, read_rate
from rescreen.risk.trend.releases import bound_count, count_releases

PUBLISHED = Path(__file__).parents[1] / "published"
RELEASE_YEARS = pd.to_datetime(pd.read_csv(PUBLISHED / "rail-releases-1976-2018.csv").date).dt.year
SERIES = pd.read_csv(PUBLISHED / "rail-accidents-1976-2018.csv").eval(
    "accidents = derailments + collisions\nexposure = million_train_km * 1e6"
)


def make_series(accidents, exposure=1e6):
    return pd.DataFrame({"year": 2000 + np.arange(len(accidents)), "accidents": accidents}).assign(exposure=exposure)


def round_to(value, digits):
    return float(f"{value:.{digits - 1}e}")


@pytest.mark.parametrize(
    ("until", "count", "years", "mean_rate", "trend_rate", "frequency"),
    [(2010, 6, 35, 1.1134e-7, 3.1182e-8, 0.04801), (2018, 7, 43, 9.9510e-8, 2.6019e-8, 0.04256)],
)
def test_ebp_2020_trend_table_as_recomputed(parameters, until, count, years, mean_rate, trend_rate, frequency):
    trend = fit_trend(SERIES, parameters, until)
    releases = count_releases(trend, RELEASE_YEARS, parameters)
    assert (releases.count, releases.years) == (count, years)
    assert (round_to(trend.mean_rate, 5), round_to(trend.trend_rate, 5)) == (mean_rate, trend_rate)
    assert round_to(releases.frequency, 4) == frequency


def test_ebp_2020_printed_figures_follow_from_its_table_except_the_trend_of_2018(parameters):
    old, new = (fit_trend(SERIES, parameters, until) for until in (2010, 2018))
    before, after = (count_releases(trend, RELEASE_YEARS, parameters).frequency for trend in (old, new))
    assert [round_to(rate, 3) for rate in (old.mean_rate, old.trend_rate)] == [1.11e-7, 3.12e-8]
    assert before == approx(0.0482, rel=0.005)  # the report multiplies rounded figures
    assert round_to(new.mean_rate, 3) == 9.95e-8
    assert new.trend_rate / 2.75e-8 == approx(0.946, abs=0.001)
    assert round(after / before, 3) == 0.887  # printed: 0.934
    assert round(new.least_squares.slope, 4) == -0.0513


def test_poisson_fit_of_2018(parameters):
    trend = fit_trend(SERIES, parameters)
    fit, last = trend.poisson, trend.table.iloc[-1]
    assert (round_to(last.poisson_rate, 4), round(fit.slope, 5)) == (3.040e-8, -0.04832)
    assert round(fit.dispersion, 2) == 1.73
    assert [round_to(end, 4) for end in replace(fit, dispersion=1).bound(2018, 0.95)] == [2.482e-8, 3.723e-8]
    assert [round_to(end, 4) for end in (last.poisson_low, last.poisson_high)] == [2.328e-8, 3.969e-8]


def test_seven_releases_in_43_years_have_a_wide_interval(parameters):
    releases = count_releases(fit_trend(SERIES, parameters), RELEASE_YEARS, parameters)
    assert releases.interval == approx((0.065, 0.335), abs=0.0005)


@given(st.integers(1, 500))
def test_the_exact_interval_leaves_each_tail_its_share(count):
    low, high = bound_count(count, 0.95)
    assert (stats.poisson.sf(count - 1, low), stats.poisson.cdf(count, high)) == approx((0.025, 0.025))


def test_the_last_ten_years_exceed_the_curve_of_2018(parameters):
    trend = fit_trend(SERIES, parameters)
    observed, expected, chance = compare_recent_years(trend.table, parameters)
    assert (observed, round(expected, 1), round(chance, 3)) == (82, 61.0, 0.006)
    assert chance == approx(stats.poisson.sf(81, expected))
    assert "82 accidents, but the trend curve expects 61.0" in trend.findings[0].message


def test_there_is_no_trend_since_2005(parameters):
    trend = fit_trend(SERIES[SERIES.year >= 2005], parameters)
    fit = trend.poisson
    error = np.sqrt(fit.variances[1] * fit.dispersion)
    assert (round(fit.slope, 3), round(2 * stats.norm.cdf(fit.slope / error), 2)) == (-0.017, 0.64)
    assert round_to(trend.table.accidents.sum() / trend.table.exposure.sum(), 3) == 4.49e-8


def test_both_fits_recover_an_exact_curve_without_a_warning(parameters):
    trend = fit_trend(make_series([64, 32, 16, 8, 4, 2]), parameters)
    assert (trend.least_squares.slope, trend.poisson.slope) == approx((-np.log(2), -np.log(2)))
    assert trend.findings == ()
    assert trend.poisson.bound(2005, 0.95) == replace(trend.poisson, dispersion=1).bound(2005, 0.95)


def test_a_year_without_accidents_takes_the_poisson_fit_and_says_so(parameters):
    trend = fit_trend(make_series([5, 3, 0, 4, 1, 2]), parameters)
    assert (trend.method, trend.least_squares) == ("poisson", None)
    assert (trend.table.trend_rate * trend.table.exposure).sum() == approx(15)
    assert "no accident in 2002" in trend.findings[0].message


def test_the_poisson_fit_can_be_chosen(parameters):
    chosen = parameters.replace({"trend.fit": "poisson"})
    for trend in fit_trend(SERIES, chosen), fit_trend(SERIES, parameters, method="poisson"):
        assert round_to(trend.trend_rate, 4) == round_to(read_rate(trend, 2018, parameters), 4) == 3.040e-8


def test_a_curve_is_read_five_years_beyond_its_series_and_no_more(parameters):
    trend = fit_trend(make_series([64, 32, 16, 8, 4, 2]), parameters)
    assert [read_rate(trend, year, parameters) for year in (1995, 2010)] == approx([2048e-6, 2e-6 / 32])
    for year in (1994, 2011):
        with pytest.raises(DataError, match=f"covers 2000 to 2005, but its trend is needed for {year}"):
            read_rate(trend, year, parameters)


@pytest.mark.parametrize(
    ("series", "until", "words"),
    [
        (make_series([3, 2, 1]), None, "needs 5 years, but the series has 3"),
        (SERIES, 1900, "the series has 0"),
        (SERIES, 2030, "ends in 2018, before 2030"),
        (SERIES[~SERIES.year.isin([1990, 1991])], None, "no row for 1990, 1991"),
        (make_series([3, 2, 1, 2, 2], [1, 1, 0, 1, 1]), None, "travelled in 2002"),
        (make_series([3, 2, np.nan, 2, 2]), None, "empty or negative"),
        (make_series([0, 0, 0, 0, 4]), None, "Fewer than two years"),
    ],
)
def test_a_series_that_shows_no_trend_is_refused(parameters, series, until, words):
    with pytest.raises(DataError, match=f"^a.csv: .*{words}"):
        fit_trend(series, parameters, until, file="a.csv")


def test_releases_outside_the_series_and_none_at_all_are_named(parameters):
    releases = count_releases(fit_trend(SERIES, parameters), [1970, 2019], parameters)
    assert (releases.frequency, releases.interval[0]) == (0, 0)
    assert "1970, 2019 are not counted" in releases.findings[0].message
    assert "no release" in releases.findings[1].message


def test_the_order_of_rows_changes_no_bit(parameters):
    shuffled = fit_trend(SERIES.sample(frac=1, random_state=1), parameters)
    pd.testing.assert_frame_equal(shuffled.table, fit_trend(SERIES, parameters).table, check_exact=True)
