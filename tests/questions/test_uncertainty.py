"""The Monte Carlo run, against the release's own method and against closed forms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rescreen.modes import get_mode
from rescreen.questions.uncertainty.answer import sample_elements
from rescreen.questions.uncertainty.sampling import CHANCES, QUANTILES
from rescreen.rail.rates import describe_error
from rescreen.release.computing.stages import add_attributes, compute_layers, gather_surroundings
from rescreen.risk.criteria import find_exceedance
from rescreen.risk.curves import cumulate
from rescreen.risk.parameters import load_parameters
from rescreen.risk.uncertainty.curves import cumulate_samples
from rescreen.risk.uncertainty.draws import Draws
from rescreen.screening.mode import Inputs
from tests.support import pipeline_inputs as pipes
from tests.support import rail, road_network

pytestmark = pytest.mark.long
MODES = ("rail", "road", "pipeline")
CERTAIN = {
    name: False if one.value is True else np.ones_like(one.value).tolist()
    for name, one in load_parameters().select("uncertainty").records.items()
    if name != "uncertainty.sure_chance"
}


@pytest.fixture(scope="module")
def networks(tmp_path_factory):
    """A double line with a station, a motorway, and a pipeline beside a village, a festival and a road."""
    folder = tmp_path_factory.mktemp("networks")
    lines = [rail.draw_line((0, north), (1, north)) for north in (0, 0, 0.02, 0.02)]
    traffic = rail.make_traffic(["PQ", "RS"]).assign(geometry=lines, gross_tonnes=[1e7, 1e7, 2e7, 2e7])
    stations = rail.make_places((0.5, 0), code="X", boardings_per_day=30_000)
    festival = pipes.list_people(500, 40, 400, kind="gathering", name="Festival", hours_per_year=50)
    inputs = {
        "rail": rail.read_inputs(folder, {"switch_normalisation": 0.7}, rail_traffic=traffic, stations=stations),
        "road": replace(road_network.make_inputs(folder), area=(2_600_000, 1_199_900, 2_601_000, 1_200_100)),
        "pipeline": pipes.make_inputs(
            pipelines=pipes.list_pipes({"geometry": pipes.draw((350, 0), (650, 0))}),
            residents=pipes.list_people([420, 480, 560], 30, 60),
            jobs=None,
            special_objects=festival,
            road_traffic=pipes.list_roads(90_000, (0, -20), (1000, -20)),
        ),
    }
    return {mode: (compute_layers(one)[mode].elements, one) for mode, one in inputs.items()}


def sample(networks, mode, samples=200, factors=None, rows=slice(None), **settings):
    elements, inputs = networks[mode]
    draws = Draws(inputs.parameters.replace(factors or {}), samples, **settings)
    return sample_elements({mode: elements.iloc[rows]}, inputs, draws)


def test_the_fast_curves_are_those_of_the_method(parameters):
    random = np.random.default_rng(0)
    deaths, frequency = np.rint(random.lognormal(1, 2, (300, 40))), random.lognormal(-20, 3, (300, 40))
    fast, slow = cumulate_samples(deaths, frequency, parameters), cumulate(deaths, frequency)
    assert find_exceedance(fast, parameters) == pytest.approx(find_exceedance(slow, parameters), rel=1e-6, abs=0)


@pytest.mark.parametrize("mode", MODES)
def test_with_every_factor_at_1_the_release_returns(networks, mode):
    answer = sample(networks, mode, 10, CERTAIN)
    elements = answer.elements
    assert (elements["exceedance"] > 0).all()
    for name in QUANTILES:
        assert elements[name].to_numpy() == pytest.approx(elements["exceedance"].to_numpy(), rel=1e-6)
    assert all(row[f"p_{row['colour']}"] == 1 for _, row in elements.iterrows())
    assert all(one.released == one.p05 == one.p95 for one in answer.km.values())
    assert (answer.doubtful_green_km, answer.next_delivery) == (0, [])


class Fixed(Draws):
    """Errors that are the same everywhere and in every sample, so that a what-if can repeat them."""

    FACTORS = (("petrol", 1.2), ("chlorine", 7), ("traffic", 0.4), ("residents", 1.7), ("jobs", 3), ("platforms", 0.3))

    def lognormal(self, name, key, sigma):
        return np.full(len(self.ones), dict(self.FACTORS).get(name, 1.0))

    def choose(self, *_):
        return np.full(len(self.ones), 2)


@pytest.mark.parametrize("mode", MODES)
def test_a_sample_is_the_method_on_changed_inputs(networks, mode):
    elements, inputs = networks[mode]
    sampled = sample_elements({mode: elements}, inputs, Fixed(inputs.parameters.replace(CERTAIN), 10)).elements
    network, factors = add_attributes(get_mode(mode), inputs), dict(Fixed.FACTORS) | {"aadt": 0.4}
    changed, surroundings = network.elements.copy(), gather_surroundings(get_mode(mode), network, inputs)
    for column in changed.select_dtypes("number").filter(regex=r"^(aadt|[a-z]+_(tonnes|share|\d+_\d+))$"):
        changed[column] *= factors.get(column.partition("_")[0], 1)
    if mode == "rail":
        changed = changed.assign(switch_class="high", normalisation_factor=0.7)
    if mode == "pipeline":
        residents, roads = (network.nearby[name] for name in ("residents", "roads"))
        jobs = 3 * inputs.parameters["people.jobs_per_resident"]
        scaled = {"residents": (residents, 1.7), "jobs": (residents, jobs), "roads": (roads, 0.4)}
        nearby = {name: rows.assign(persons=rows["persons"] * factor) for name, (rows, factor) in scaled.items()}
        surroundings = replace(surroundings, nearby={**network.nearby, **nearby})
    expected = get_mode(mode).screen(changed, surroundings).results["exceedance"]
    assert sampled["exceedance_p50"].to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-6)
    assert not np.allclose(expected, elements["exceedance"])


@pytest.mark.parametrize(("mode", "factor"), [("road", 2), ("pipeline", 3)])
def test_the_release_rate_alone_follows_the_normal_law(networks, mode, factor):
    elements = sample(networks, mode, 4000, rows=slice(3), only=("release_rate",)).elements
    z = np.log(np.divide.outer([0.01, 0.1, 1], elements["exceedance"].to_numpy())) / (np.log(factor) / 1.645)
    assert elements[CHANCES].cumsum(axis=1).to_numpy()[:, :3] == pytest.approx(stats.norm.cdf(z).T, abs=0.025)
    assert (elements["exceedance_p95"] / elements["exceedance"]).to_numpy() == pytest.approx(factor, rel=0.08)
    assert set(elements["improve_first"]) == {""}


def test_the_rail_rate_rests_on_seven_releases_and_the_trends_error(parameters):
    count, sigma = describe_error(Inputs({}, parameters))
    assert (count, round(sigma, 3)) == (7, 0.136)
    factors = Draws(parameters, 100_000).counted_rate("rail", count, sigma)
    assert factors.mean() == pytest.approx(7.5 / 7 * np.exp(sigma**2 / 2), rel=0.005)
    assert (factors**2).mean() == pytest.approx(7.5 * 8.5 / 49 * np.exp(2 * sigma**2), rel=0.01)


def test_errors_follow_the_marks_and_are_shared_by_key(parameters):
    draws = Draws(parameters, 50_000)
    marks = {"measured": 1.2, "corrected": 1.2, "estimated": 30, "default": 30}
    for mark, factor in marks.items():
        assert np.quantile(draws.factor("chlorine", "A", mark), [0.5, 0.95]) == pytest.approx([1, factor], rel=0.06)
    assert abs(np.corrcoef([np.log(draws.factor("chlorine", key, "default")) for key in "AB"])[0, 1]) < 0.02
    shares = parameters["rail.switch_class_shares"]
    assert np.bincount(draws.choose("switch_class", "e", "estimated", shares)) / 50_000 == pytest.approx(
        shares, abs=0.01
    )
    assert draws.choose("switch_class", "e", "measured", shares) is None


@pytest.mark.parametrize("mode", MODES)
def test_an_element_has_the_same_answer_in_any_run_with_that_seed(networks, mode):
    whole, alone, other = (
        sample(networks, mode, 50, rows=rows, seed=seed).elements.set_index("element_id").loc[:, "p_green":]
        for rows, seed in ((slice(8), 1), ([5], 1), ([5], 2))
    )
    pd.testing.assert_frame_equal(alone, whole.loc[alone.index], check_exact=True)
    assert not alone.equals(other)
    assert whole[CHANCES].sum(axis=1).to_numpy() == pytest.approx(1)


def test_the_next_delivery_is_what_its_data_would_make_sure(networks):
    """Only goods are wide here, and measuring them is the same as narrowing their factors."""
    wide = {f"uncertainty.{name}": [1.01, 30] for name in ("petrol", "propane", "chlorine")}
    factors = CERTAIN | wide | {"uncertainty.jobs": [1, 1.01]}
    now = sample(networks, "rail", factors=factors)
    then = sample(networks, "rail", factors=factors | {name: [1.01, 1.01] for name in wide})
    best, last = now.next_delivery
    assert (best.input, best.role, last.input, last.km) == ("goods", "rail_goods", "jobs", 0)
    assert best.km == pytest.approx(then.sure_km - now.sure_km) and best.km > 1
    assert set(now.elements["improve_first"]) == {"goods"}
    assert "rail_goods" in now.notes[0]


def test_unknown_stays_unknown_and_water_keeps_its_bounds(networks):
    elements, inputs = networks["road"]
    elements = elements[:3].assign(
        colour=["unknown", "orange", "yellow"],
        exceedance_groundwater_at_least=[0, 50, 0],
        exceedance_groundwater_at_most=[500, 50, 500],
    )
    lenient = inputs.parameters.replace({"criteria.colour_limits": [1, 10, 100]})  # so that people can be green
    answer = sample_elements({"road": elements}, inputs, Draws(lenient, 200))
    unknown, wet, open_ended = (row for _, row in answer.elements.iterrows())
    assert unknown[[*CHANCES, *QUANTILES]].isna().all() and answer.km["unknown"].p05 == 0.1
    assert wet["p_green"] == wet["p_yellow"] == 0 and wet["exceedance_p05"] == 50
    assert open_ended["p_green"] == 0 and open_ended["exceedance_p05"] < 1


def test_a_terminal_shows_a_bar_that_fills(networks, monkeypatch, capsys):
    for name, value in {"FORCE_COLOR": "1", "TERM": "xterm"}.items():
        monkeypatch.setenv(name, value)
    sample(networks, "rail", 10)
    assert "100%" in capsys.readouterr().err
