import numpy as np
import pandas as pd
import pytest

from rescreen.errors import DataError, UsageError
from rescreen.messages import translate
from rescreen.risk.curves import average_segments
from rescreen.risk.effects import load_effects
from rescreen.risk.harms import WATER_HARMS
from rescreen.risk.water.spills import Spills
from rescreen.road.method.inputs import CHOICES, DENSITIES, WATER_INPUTS, encode
from rescreen.road.method.releases import derive_release_rates
from rescreen.road.method.screening import BATCH, expect_damage, expect_deaths, list_scenarios, screen_roads
from tests.support.plain_road import screen_element
from tests.support.road import PUBLISHED, draw_elements, read_example


def list_curves(curves):
    return {
        key: points[["extent", "frequency"]].to_numpy()
        for key, points in curves.groupby(["element_id", "curve"], observed=True)
    }


def test_road_example_curves(parameters):
    published = pd.read_csv(PUBLISHED / "road-example-curves.csv")
    _, ours = screen_roads(read_example(), parameters)
    both = published.merge(ours.astype({"curve": "str"}), on=["curve", "extent"], validate="1:1")
    legible = both[both["status"] != "doubtful"]

    assert len(both) == len(published)
    assert len(legible) == 103 + 18
    assert [float(f"{one:.1e}") for one in legible["frequency"]] == list(legible["frequency_per_year_and_100m"])
    for curve in set(published["curve"]) - {"people_all", "surface_water_all"}:  # these are printed in part
        assert (ours["curve"] == curve).sum() == (published["curve"] == curve).sum()


def test_road_example_verdicts(parameters):
    result = screen_roads(read_example(), parameters)[0].iloc[0]
    subjects = ("people", "surface_water", "groundwater")

    assert [round(result[f"exceedance_{one}"], 5) for one in subjects] == [0.00877, 0.01084, 0]
    assert [round(result[f"limit_ratio_{one}"], 3) for one in subjects] == [0.452, 0.490, 0]
    assert {result[f"exclusion_{one}"] for one in subjects} == {"not shown"}
    assert list(result[["colour", "colour_people", "colour_water"]]) == ["yellow", "green", "yellow"]


def test_road_effective_lethality(parameters):
    effects = load_effects(parameters)
    for row in pd.read_csv(PUBLISHED / "road-effective-lethality.csv").itertuples():
        at = list(effects.names).index(row.effect), ["0-50", "50-200", "200-500"].index(row.ring_m)
        ours = effects.outdoors[at], effects.indoors[at], effects.in_vehicles[at]
        assert ours == pytest.approx((row.outdoors, row.indoors, row.in_vehicle), abs=0.0005 + 1e-12)


def test_road_rates(parameters):
    accidents = pd.read_csv(PUBLISHED / "road-accidents.csv", index_col=0).iloc[:, :4]
    rates = pd.read_csv(PUBLISHED / "road-rates.csv", index_col=0)[accidents.columns]
    vehicle_km = accidents.loc["all"] / rates.loc["accident_rate_dangerous_goods_vehicles"]

    ours = derive_release_rates(accidents.drop("all"), vehicle_km, parameters)

    np.testing.assert_allclose(rates.loc["release_rate"], ours, rtol=0.035)
    np.testing.assert_allclose(parameters.table("road.vehicle_km")["vehicle_km"], vehicle_km[:3], rtol=1e-4)


def test_road_spreadsheet_excerpt(parameters):
    published = pd.read_csv(PUBLISHED / "road-spreadsheet-excerpt.csv", index_col=0, dtype=str)
    element = read_example(water_distance="10-30", slope="5-10", basin="fast", oil_volume=10, basin_volume=10)
    element = element.assign(max_area=0.5, groundwater_depth=10, flow_direction="towards_wells")
    element = element.assign(well_yield_0_100=4000, well_yield_100_200=2000, well_yield_200_500=1000)

    surface, ground = (
        Spills(parameters).follow_spills(encode(element, parameters), "petrol", harm) for harm in WATER_HARMS
    )
    ours = surface | ground

    assert published.size == 108
    for name, cells in published.items():
        half_digit = 0.5 / 10 ** len(cells.iloc[0].partition(".")[2])
        np.testing.assert_allclose(ours[name][:, 0], cells.astype(float), rtol=0, atol=half_digit)


def test_arrays_agree_with_the_plain_loop_on_every_option(parameters):
    elements = draw_elements(300)
    results, curves = screen_roads(elements, parameters)
    ours = list_curves(curves)

    assert all(set(elements[name]) == set(choices) for name, choices in CHOICES.items())
    for road, result in zip(elements.to_dict("records"), results.to_dict("records"), strict=True):
        plain_curves, numbers = screen_element(road)
        assert {name: result[name] for name in numbers} == pytest.approx(numbers, rel=1e-9, abs=0)
        for name, points in plain_curves.items():
            assert np.allclose(ours[road["element_id"], name], points, rtol=1e-9, atol=0)


def test_order_and_batch_change_no_bit(parameters):
    elements = draw_elements(BATCH + 1)
    results, curves = screen_roads(elements, parameters)
    shuffled, other_curves = screen_roads(elements.sample(frac=1, random_state=1), parameters)

    pd.testing.assert_frame_equal(shuffled.sort_index(), results, check_exact=True)
    np.testing.assert_array_equal(np.sort(curves["frequency"]), np.sort(other_curves["frequency"]))
    np.testing.assert_array_equal(expect_deaths(elements, parameters), results["expected_deaths"])
    assert (curves.groupby(["element_id", "curve"])["frequency"].diff().dropna() >= 0).all()


@pytest.mark.parametrize("names", [DENSITIES, ["aadt"], ["heavy_share"]])
def test_more_people_or_traffic_never_lower_the_risk(parameters, names):
    elements = draw_elements(300)
    more = elements.assign(**{name: elements[name] * 1.3 for name in names})
    before, after = (screen_roads(one, parameters)[0] for one in (elements, more))

    assert (after["exceedance"] >= before["exceedance"] * (1 - 1e-12)).all()
    assert after["expected_deaths"].sum() > before["expected_deaths"].sum()


def test_exclusion_criteria_never_hide_the_curves(parameters):
    quiet = {"element_id": "a", "road_type": "main_road", "lanes": 1, "aadt": 5000}
    quiet |= dict.fromkeys(DENSITIES, 20_000) | {"terrain": "flat", "drainage": "outfall", "wells": "no"}
    wells = quiet | {"element_id": "b", "wells": "yes", "well_yield_0_100": 7000}
    busy = quiet | {"element_id": "c", "aadt": 5001, "drainage": "shoulder"}

    results, _ = screen_roads(pd.DataFrame([quiet, wells, busy]), parameters)

    assert list(results["exclusion_people"]) == ["met", "met", "not shown"]
    assert set(results["exclusion_surface_water"]) == set(results["exclusion_groundwater"]) == {"met"}
    assert round(results["limit_ratio_people"][0], 1) == 5.8
    assert round(results["limit_ratio_surface_water"][0], 1) == 6.8
    assert round(results["limit_ratio_groundwater"][1], -2) == 3600


def test_what_is_missing_is_unknown(parameters):
    dry = read_example(element_id="dry").drop(columns=list(WATER_INPUTS), errors="ignore")
    others = [
        read_example(element_id="gap", slope=None),
        read_example(element_id="no traffic", aadt=np.nan),
        read_example(element_id="tunnel", unknown_reason="tunnel"),
    ]
    results, curves = screen_roads(pd.concat([dry, *others, read_example()], ignore_index=True), parameters)

    assert list(results["colour"]) == ["green", "green", "unknown", "unknown", "yellow"]
    assert list(results["colour_water"]) == ["unknown"] * 4 + ["yellow"]
    assert list(curves.groupby("element_id", observed=False)["curve"].nunique()) == [4, 4, 0, 0, 8]
    assert results.iloc[2:4].select_dtypes("number").isna().all(axis=None)
    assert screen_roads(dry.head(0), parameters)[0].empty


def test_scenarios_are_named_in_each_language(parameters):
    names = list_scenarios(read_example(), parameters)["scenario"]
    assert names.iloc[0] == "B1 pool fire, sudden release, on the way; all-round; work; coach"
    assert translate(names.iloc[0], "de").endswith("Freisetzung, auf dem Trassee; rundum; Arbeitszeit; mit Reisecar")
    for name in names:
        assert not {*name.split("; ")} & {*translate(name, "fr").split("; ")}


def test_scenarios_add_up_to_the_expected_damage(parameters):
    scenarios = list_scenarios(read_example(), parameters).set_index("scenario")
    people = scenarios[scenarios["curve"].str.startswith("people")]
    damage = expect_damage(read_example(), parameters).iloc[0]

    assert list(scenarios.groupby("curve", sort=False).size()) == [32, 72, 48, 12, 6, 12]
    assert people["extent"].iloc[0] == pytest.approx(27.4995, abs=5e-5)
    assert damage["deaths"] == pytest.approx((people["extent"] * people["frequency"]).sum(), rel=1e-12)
    # Every spill off the road, 8 % of all, shuts wells of 450 l/min for six months.
    assert damage["outage_person_months"] == pytest.approx(3.1536e-5 * 0.08 * 6 * 450 * 3.6, rel=1e-12)


def test_a_segment_is_the_length_weighted_mean_of_its_elements(parameters):
    elements = draw_elements(4).assign(segment=["a", "a", "a", "b"], length_m=[100, 300, 600, 50])
    _, curves = screen_roads(elements, parameters)
    ours, by_element = average_segments(curves, elements), list_curves(curves)

    for point in ours[ours["segment"] == "a"].itertuples():
        parts = [by_element[one, point.curve] for one in ("e0", "e1", "e2")]
        reached = [part[part[:, 0] >= point.extent, 1].max(initial=0) for part in parts]
        assert point.frequency == pytest.approx(np.average(reached, weights=[1, 3, 6]), rel=1e-9, abs=0)
    alone = curves[curves["element_id"] == "e3"]
    np.testing.assert_allclose(ours.loc[ours["segment"] == "b", "frequency"], alone["frequency"])


def test_an_unknown_choice_or_a_short_table_is_refused(parameters):
    with pytest.raises(DataError, match="motorway, expressway, main_road"):
        screen_roads(read_example(road_type="lane"), parameters)
    with pytest.raises(UsageError, match=r"road\.off_road"):
        screen_roads(read_example(), parameters.replace({"road.off_road": parameters["road.off_road"][1:]}))
