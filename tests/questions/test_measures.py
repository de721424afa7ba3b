"""Measures: their effects and costs, and the cheapest package against trying every combination."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from rescreen.errors import UsageError
from rescreen.modes import get_mode
from rescreen.questions.measures.answer import find_measures
from rescreen.questions.measures.catalogue import load_catalogue
from rescreen.questions.measures.package import find_package
from rescreen.questions.measures.stretches import choose_stretches
from rescreen.questions.vicinity.screening import Vicinity
from rescreen.release.computing.stages import add_attributes, gather_surroundings
from rescreen.risk.harms import Harm
from rescreen.screening.changes import apply_changes

SPEED = 'name = "slow"\nmode = "rail"\nset = { speed_kmh = 40 }\n'


@pytest.fixture
def load(tmp_path, parameters):
    def run(*measures, is_alone=True):
        text = f"replace = {str(is_alone).lower()}\n" + "".join(f"[[measure]]\n{one}\n" for one in measures)
        (tmp_path / "own.toml").write_text(text)
        return load_catalogue(tmp_path / "own.toml", parameters)

    return run


def find_worst(valley, mode, count):
    return np.sort(np.argsort(-valley.elements[mode]["exceedance"].fillna(0).to_numpy(), kind="stable")[:count])


def screen_plainly(valley, mode, positions):
    """Return a function that screens these elements with changes, by the mode alone."""
    network = add_attributes(get_mode(mode), valley.inputs)
    rows, surroundings = (
        network.elements.iloc[positions].reset_index(drop=True),
        gather_surroundings(get_mode(mode), network, valley.inputs),
    )
    return rows, lambda changes: get_mode(mode).screen(apply_changes(rows, changes), surroundings)


@pytest.mark.slow
def test_the_package_is_the_cheapest_of_every_combination_on_every_element(valley, load):
    catalogue = load(
        'name = "a"\nmode = "rail"\nset = { speed_kmh = 60 }\nyearly_per_km = 3000',
        'name = "b"\nmode = "rail"\nset = { switch_class = "none" }\nyearly_per_km = 20000',
        'name = "c"\nmode = "rail"\nscale = { chlorine_tonnes = 0.6 }\nyearly_per_site = 500',
    )
    positions = find_worst(valley, "rail", 2)
    rows, screen = screen_plainly(valley, "rail", positions)
    costs = []
    for layout in np.reshape(list(product([False, True], repeat=6)), (-1, 3, 2)):
        changes = [change for one, row in zip(catalogue, layout, strict=True) for change in one.on(rows, row)]
        if (screen(changes).results["colour"] == "green").all():
            km = layout @ rows["length_m"].to_numpy() / 1000
            costs.append(3000 * km[0] + 20000 * km[1] + 500 * layout[2].any())
    answer = find_measures(valley, [("rail", positions)], "green", catalogue)
    assert 1 < len(costs) < 64
    assert (answer.package.yearly_cost_chf, answer.stretches[0].after.colour) == (approx(min(costs)), "green")


@pytest.mark.slow
def test_a_pipelines_package_is_no_longer_than_any_stretch_that_suffices(valley, load):
    [slabs] = load('name = "slabs"\nmode = "pipeline"\nset = { slabs = true }\nyearly_per_km = 1000')
    factors = valley.elements["pipeline"]["exceedance"].to_numpy()
    limits = {"criteria.colour_limits": [0.001, 0.93 * factors.max(), 1.0]}
    strict = type(valley)(
        **vars(valley) | {"inputs": replace(valley.inputs, parameters=valley.inputs.parameters.replace(limits))}
    )
    over = np.flatnonzero(factors > 0.93 * factors.max())
    rows, screen = screen_plainly(strict, "pipeline", np.arange(over[0] - 20, over[-1] + 21))
    [part] = find_measures(strict, [("pipeline", over)], "yellow", [slabs]).package.measures

    def suffices(is_treated):
        return screen(slabs.on(rows, is_treated)).results["exceedance"].max() <= 0.93 * factors.max()

    count, at = len(part.elements), np.arange(len(rows))
    assert count < len(over)
    assert suffices(rows["element_id"].isin(part.elements))
    assert not any(suffices((at >= first) & (at < first + count - 1)) for first in range(20, 20 + len(over)))


@pytest.mark.slow
def test_lines_side_by_side_get_the_cheapest_of_every_combination(valley, load):
    catalogue = load(
        f"{SPEED}yearly_per_km = 3000",
        'name = "b"\nmode = "rail"\nscale = { chlorine_tonnes = 0.1 }\nyearly_per_km = 900',
    )
    network = add_attributes(rail := get_mode("rail"), valley.inputs)
    pair = network.elements.iloc[find_worst(valley, "rail", 2)].reset_index(drop=True).assign(line_id=["a", "b"])
    pair = pair.assign(neighbours=pair["element_id"].to_numpy()[::-1])
    vicinity = Vicinity.cut(rail, replace(network, elements=pair), valley.inputs.parameters, np.ones(2, bool))
    surroundings, costs = gather_surroundings(rail, network, valley.inputs), []
    for layout in np.reshape(list(product([False, True], repeat=4)), (-1, 2, 2)):
        changes = [change for one, row in zip(catalogue, layout, strict=True) for change in one.on(pair, row)]
        if rail.screen(apply_changes(pair, changes), surroundings).results["exceedance"].max() <= 0.1:
            costs.append([3000, 900] @ layout @ pair["length_m"].to_numpy() / 1000)
    package, _ = find_package(vicinity, {Harm.PEOPLE: pd.Series(0.1, pair["element_id"])}, catalogue)
    assert 1 < len(costs) < 16
    assert package.yearly_cost_chf == approx(min(costs))


def test_effect_cost_and_benefit_by_an_independent_calculation(valley, load):
    positions = find_worst(valley, "rail", 1)
    catalogue = load(f"{SPEED}investment_per_km = 1e6\nlifetime_years = 20\nyearly_per_site = 500")
    [effect] = find_measures(valley, [("rail", positions)], "orange", catalogue).measures
    rows, screen = screen_plainly(valley, "rail", positions)

    def weigh(changes):
        deaths, frequency = screen(changes).curves.query("curve == 'people_all'")[["extent", "frequency"]].to_numpy().T
        return (np.diff(frequency, prepend=0) * deaths * np.maximum(1, deaths / 10)).sum() * effect.km * 10

    assert effect.yearly_cost_chf == approx(61_156.72 * effect.km + 500)  # 6.115672 % in a table of annuities
    assert effect.benefit_chf == approx(7e6 * (weigh([]) - weigh(catalogue[0].on(rows, [True]))), rel=0.01)
    assert effect.unweighted_benefit_cost_ratio == approx(7e6 * effect.expected_deaths_fall / effect.yearly_cost_chf)
    assert effect.exceedance_fall == approx(valley.elements["rail"]["exceedance"].max() - effect.after.exceedance)


def test_a_measure_that_the_method_cannot_see_says_so_and_none_suffices(valley, load):
    catalogue = load('name = "d"\nmode = "rail"\nset = { detector_better_km = 1 }\nyearly_per_site = 1')
    answer = find_measures(valley, [("rail", find_worst(valley, "rail", 1))], "yellow", catalogue)
    assert (
        answer.measures[0].note == "The method cannot see detectors: their factors, rail.detector_factors, are all 1."
    )
    assert (answer.package.reached, answer.package.measures) == (False, [])
    assert "No package of the catalogue brings it to yellow." in answer.summary
    assert not any("placeholder" in text for text in (answer.summary, *answer.notes))


def test_a_catalogue_extends_the_shipped_one_and_wins_by_name(load, parameters):
    shipped = {one.name: one for one in load_catalogue(None, parameters)}
    own = {one.name: one for one in load(SPEED.replace("slow", "speed_40") + "yearly_per_km = 7", is_alone=False)}
    assert all(one.is_placeholder for one in shipped.values())
    assert (own.keys(), own["speed_40"].chf_per_km, own["speed_40"].is_placeholder) == (shipped.keys(), 7, False)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{SPEED}yearly_per_km = -1", "measure.1.yearly_per_km: .*0"),
        (f"{SPEED}yearly_per_kn = 1", "Did you mean 'yearly_per_km'"),
        (SPEED, "no cost"),
        (f"{SPEED}investment_per_km = 1", "lifetime_years"),
        (f"{SPEED.replace('speed_kmh', 'speed')}yearly_per_km = 1", "measure.1: 'speed' cannot be changed"),
        (f"{SPEED.replace('rail', 'tram')}yearly_per_km = 1", "no mode 'tram'"),
        (f"{SPEED}yearly_per_km = 1\nwhere.switch_class = ['many']", "switch_class cannot be 'many'"),
        (f"{SPEED}yearly_per_km = 1\nwhere.speed_kmh = ['fast']", "`above` or `below` for a number"),
    ],
)
def test_a_fault_in_a_catalogue_is_named(load, text, words):
    with pytest.raises(UsageError, match=f"^own.toml, .*{words}"):
        load(text)


def test_stretches_are_the_hot_spots_unless_they_are_named(valley):
    def choose(mode=None, place=None, area=None, ids=()):
        return [(name, len(at)) for name, at in choose_stretches(valley, mode, place, area, ids)]

    assert choose() == [("road", 4), ("rail", 2)]
    assert choose(place="Valley gas line") == [("pipeline", len(valley.elements["pipeline"]))]
    assert choose(ids=["West_0001", "West_0002"]) == [("road", 2)]
    assert [name for name, _ in choose(area="2644000,1221000,2645000,1224000")] == ["rail", "road", "pipeline"]
    with pytest.raises(UsageError, match="no element lies there"):
        choose(area="0,0,1,1")


def test_the_command_gives_json_a_page_and_a_table(cli, demo_workspace, tmp_path):
    files = "--html", tmp_path / "m.html", "--output", tmp_path / "m.xlsx"
    answer = cli("-C", demo_workspace, "measures", *files, "--json").json
    assert {one["mode"] for one in answer["measures"]} == {"road", "rail"}
    assert "placeholder" in answer["summary"]
    assert answer["summary"] in (tmp_path / "m.html").read_text(encoding="utf-8")
    assert pd.read_excel(tmp_path / "m.xlsx", "package")["yearly_cost_chf"].sum() == approx(
        answer["package"]["yearly_cost_chf"]
    )
