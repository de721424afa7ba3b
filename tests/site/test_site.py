import json
import re
import tomllib
from importlib.resources import files
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from rescreen.errors import UsageError
from rescreen.network.elements import cut_lines
from rescreen.outputs.site.page import render_assessment
from rescreen.risk.parameters import load_parameters
from rescreen.screening.mode import Inputs
from rescreen.site.assessments import renew_assessment
from rescreen.site.method.risk import judge_individual_risk
from rescreen.site.result import AssessmentResult
from rescreen.sources.delivery import Delivery

EXAMPLE = files("rescreen.examples").joinpath("kvilleleden.toml").read_text(encoding="utf-8")
CASES = ("baseline", "alternative")
EAST, NORTH = 2_600_000, 1_200_000


def read_published(name):
    return pd.read_csv(Path(__file__).parents[1] / "published" / f"site-{name}.csv", dtype={"rid_class": str})


def assess(text, elements=None, deliveries=None):
    inputs = Inputs(deliveries or {}, load_parameters())
    return renew_assessment(tomllib.loads(text), "site.toml", elements or {}, inputs).model_dump()


def render_page(result):
    return render_assessment(AssessmentResult(**result))


def assess_baseline(text):
    return assess(f"[baseline]\n{text}")["cases"]["baseline"]


def round_to(value, digits):
    return float(f"{value:.{digits - 1}e}")


def near(expected, rel=1e-9):
    return approx(expected, rel=rel, abs=0)


def list_assumed(case):
    return {one["name"] for one in case["assumed"]}


@pytest.fixture(scope="module")
def example():
    return assess(EXAMPLE)


@pytest.mark.parametrize("case", CASES)
def test_cowi_2015_tables_1_to_3_are_the_example(example, case):
    found = example["cases"][case]
    for row in read_published("population").query("case == @case").itertuples():
        persons = found["people"][row.period][f"{row.from_m}-{row.to_m}"]
        assert persons == {"outdoors": row.outdoors, "indoors": row.indoors}
    for row in read_published("wagons").itertuples():
        assert found["wagons"].get(row.rid_class, 0) == row.wagons_per_year_2030


def test_cowi_2015_table_b2_is_the_shipped_lethality(parameters):
    published = read_published("lethality").query("not event.str.endswith('_small')").drop(columns="source")
    assert parameters["site.lethality"] == published.to_dict("records")


@pytest.mark.parametrize("case", CASES)
def test_cowi_2015_tables_a1_and_a2_event_frequencies(example, case):
    ours = {name: round_to(value, 3) for name, value in example["cases"][case]["frequencies"].items()}
    assert ours == read_published("event-frequencies").set_index("event")[f"{case}_per_year"].to_dict()


@pytest.mark.parametrize("case", CASES)
def test_cowi_2015_table_5_individual_risk(example, case):
    for row in read_published("individual-risk").itertuples():
        band = f"{row.from_m}-{row.to_m}"
        for place in "outdoors", "indoors":
            risk = example["cases"][case]["individual_risk"][band][place]
            assert round_to(risk, 2) == getattr(row, f"{place}_per_year")
            assert example["verdicts"][f"{case}.{band}.{place}"] == ("alarp" if row.to_m <= 50 else "low")


def test_cowi_2015_table_6_mechanical_impact(example):
    impact = example["cases"]["baseline"]["impact"]
    published = read_published("mechanical-impact").set_index("distance_m").frequency_per_year
    assert {int(at): round_to(one, 3) for at, one in impact["strikes_per_year"].items()} == published.to_dict()
    assert (impact["run_m"], round(impact["reach_m"], 3)) == (61.25, 10.347)
    assert round_to(impact["derailments_per_year"], 4) == 7.489e-4


def test_cowi_2015_section_6_4_2_societal_verdicts(example):
    words = {"between_lines": "alarp", "below_line": "below (unconfirmed)"}
    for row in read_published("societal-verdicts").itertuples():
        assert example["verdicts"][f"{row.case}.{row.criterion}"] == words[row.verdict]
    lines = example["cases"]["baseline"]["societal_risk"]["lines"]
    assert [lines[name]["frequency"] for name in ("dnv_upper", "goteborg_homes")] == near([1.25e-4, 0.625e-4])


def test_frequencies_and_individual_risk_to_the_digits_of_an_independent_calculation(example):
    case = example["cases"]["baseline"]
    frequencies = [round_to(value, 5) for value in case["frequencies"].values() if value]
    assert frequencies == [1.3878e-7, 2.9217e-7, 7.3042e-8, 3.6521e-9, 4.6080e-8, 9.2160e-8]
    risks = [round_to(value, 4) for band in case["individual_risk"].values() for value in band.values()]
    assert risks == [2.433e-7, 2.425e-7, 1.624e-7, 1.198e-7, 9.805e-8, 5.433e-8, 2.041e-8, 0, 6.144e-9, 0]


@pytest.mark.parametrize(
    ("case", "most", "expected"),
    [
        ("baseline", 200.5, [6.459e-7, 5.071e-7, 3.652e-9, 2.654e-5, 12.81, 34.73, 0.1281, 13.40]),
        ("alternative", 196.75, [6.459e-7, 5.649e-7, 3.409e-8, 2.753e-5, 11.76, 30.60, 0.1176, 18.64]),
    ],
)
def test_societal_risk_to_the_digits_of_an_independent_calculation(example, case, most, expected):
    risk = example["cases"][case]["societal_risk"]
    by_day = assess(EXAMPLE + "[parameters]\nday_share = 1")["cases"][case]["societal_risk"]
    lower, upper = risk["lines"]["dnv_lower"], risk["lines"]["dnv_upper"]
    ours = [*risk["frequency_of_at_least"].values(), risk["expected_deaths"], lower["ratio"]]
    ours += [lower["at_deaths"], upper["ratio"], by_day["lines"]["dnv_lower"]["ratio"]]
    assert [round_to(value, 4) for value in ours] == expected
    assert risk["most_deaths"] == approx(most)


def test_the_classes_that_the_report_does_not_carry():
    found = assess_baseline('wagons = { 1.1 = 1000, 3 = 1000, "5.1" = 600, "5.2" = 400, 9 = 5000 }')
    assert {name: value for name, value in found["frequencies"].items() if value} == near(
        {"explosion_large": 4.8e-6, "pool_medium": 7.248e-8, "pool_large": 3.624e-8, "oxidiser_explosion": 2e-9}
    )


def test_a_risk_on_a_limit_has_the_milder_verdict(parameters):
    verdicts = [judge_individual_risk(risk, parameters) for risk in (1e-7, 1.0001e-7, 1e-5, 1.0001e-5)]
    assert verdicts == ["low", "alarp", "alarp", "intolerable"]


def test_the_comparison_divides_each_number_and_leaves_zero_undefined(example):
    ratios = example["comparison"]
    assert (ratios["frequencies"]["bleve"], ratios["frequencies"]["pool_large"]) == (1, None)
    assert ratios["societal_risk"]["expected_deaths"] == approx(2.753 / 2.654, rel=1e-3)
    assert assess("[baseline]")["comparison"] is None
    assert json.loads(json.dumps(example, allow_nan=False)) == example


@given(st.floats(0, 1e5), st.floats(0, 1e4), st.floats(0, 1), st.floats(1, 10))
def test_more_people_never_lower_a_curve_and_no_curve_rises(wagons, persons, day_share, factor):
    few, many = (
        assess_baseline(
            f"day_share = {day_share}\nwagons = {{ 2.1 = {wagons}, 2.3 = 9 }}\n"
            f"people = {{ day.0-25.indoors = {count}, night.50-100.outdoors = 7 }}"
        )["societal_risk"]
        for count in (persons, persons * factor)
    )
    assert many["lines"]["dnv_lower"]["ratio"] >= few["lines"]["dnv_lower"]["ratio"]
    steps = np.diff(np.reshape(many["curve"], (-1, 2)), axis=0)
    assert (steps[:, 0] < 0).all()
    assert (steps[:, 1] >= 0).all()


def test_land_use_adds_people_to_the_band_that_holds_it():
    case = assess_baseline("""
        wagons = { 2.1 = 1000 }
        people = { day.0-25.indoors = 5, night = {} }
        land_use = [
            { use = "office", area_m2 = 1000, distance_m = 25 },
            { use = "homes", dwellings = 10, distance_m = 25.1 },
            { use = "retail", area_m2 = 2000, distance_m = 200 },
            { use = "industry", area_m2 = 9000, distance_m = 201 },
        ]""")
    day, night = case["people"]["day"], case["people"]["night"]
    assert day["0-25"] == approx({"outdoors": 0, "indoors": 45})
    assert day["25-50"] == approx({"outdoors": 0.6, "indoors": 5.4})
    assert night["25-50"] == approx({"outdoors": 3, "indoors": 27})
    assert day["150-200"] == approx({"outdoors": 11, "indoors": 55})
    assert "'industry' at 201 m lies beyond 200 m" in case["notes"][0]
    assert {"site.land_uses.homes.night_presence", "site.land_uses.office.outdoor_share"} < list_assumed(case)
    assert case["verdicts"]["dnv"].endswith("(estimated)")


def test_what_is_not_stated_is_unknown_and_not_low():
    assert set(assess_baseline("")["verdicts"].values()) == {"unknown"}
    verdicts = assess_baseline("wagons = {}")["verdicts"]
    assert (verdicts["dnv"], verdicts["0-25.outdoors"]) == ("unknown", "low")


def test_a_result_lists_the_assumed_values_that_it_rests_on(example):
    assumed = list_assumed(example["cases"]["baseline"])
    assert {"site.day_share", "site.dnv_lower_frequency", "site.goteborg_slope"} < assumed
    assert "site.length_m" not in assumed
    assert "site.length_m" in list_assumed(assess_baseline(""))


def test_a_supplied_line_confirms_its_verdict_in_its_case_alone():
    result = assess(
        EXAMPLE + "[parameters]\ngoteborg_slope = 1\n[alternative.parameters]\n"
        'goteborg_homes_frequency = { value = 1e-5, source = "The plan" }'
    )
    assert result["verdicts"]["alternative.goteborg_homes"] == "above"
    assert result["verdicts"]["alternative.goteborg_workplaces"] == "below (unconfirmed)"
    assert result["verdicts"]["baseline.goteborg_homes"] == "below (unconfirmed)"
    assert "The plan" in [one["source"] for one in result["cases"]["alternative"]["supplied"]]


def test_the_cells_of_a_table_can_be_replaced():
    case = assess_baseline("""
        wagons = { 1.1 = 1000 }
        land_use = [{ use = "office", area_m2 = 1000, distance_m = 5 }]
        parameters.events.explosion_large.reach_km = 1
        parameters.site.land_uses.office.outdoor_share = 0.25""")
    assert case["frequencies"]["explosion_large"] == near(2.4e-5)
    assert case["people"]["day"]["0-25"] == approx({"outdoors": 10, "indoors": 30})
    assert "site.land_uses.office.outdoor_share" not in list_assumed(case)


def test_a_measure_lowers_the_lethality_of_its_case(example):
    cases = assess(EXAMPLE + "[alternative.lethality.jet_fire]\n0-25 = { indoors = 0.5 }")["cases"]
    old, new = (cases[case]["individual_risk"]["0-25"] for case in CASES)
    assert cases["baseline"] == example["cases"]["baseline"]
    assert old["indoors"] - new["indoors"] == near(1.3878e-7 / 6 * 0.5, rel=1e-4)
    assert old["outdoors"] == new["outdoors"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("wagons = { 2 = 5 }", "baseline.wagons: unknown class '2'. Use the RID classes"),
        ('wagons = { 2.1 = 5, "2.1" = 6 }', "class 2.1 is given twice"),
        ("wagons = { 3 = -5 }", "baseline.wagons.3: .* ≥ 0"),
        ("wagons = { 3 = true }", "baseline.wagons.3: .* number"),
        ("length_m = nan", "baseline.length_m: "),
        ("day_share = 42", "baseline.day_share: .* ≤ 1"),
        ("lenght_m = 3", "Did you mean 'length_m'"),
        ("people = { day.0-30.indoors = 1, night = {} }", "people.day: unknown name '0-30'. Choose from 0-25, "),
        ("people.day.0-25.indoors = 1", "baseline.people.night: this key is required"),
        ("land_use = [{ use = 'offices', distance_m = 1 }]", "land_use.1: unknown name .* Did you mean 'office'"),
        ("land_use = [{ use = 'homes', area_m2 = 9, distance_m = 1 }]", "counted by dwellings"),
        ("lethality.jetfire.0-25.indoors = 0", "baseline.lethality: unknown name 'jetfire'"),
        ("lethality.bleve.0-20.indoors = 0", "baseline.lethality.bleve: unknown name"),
        ("parameters.bleve_share = 2", "baseline, parameters.site.bleve_share: 2 is not allowed"),
        ("parameters.events.jet.reach_km = 1", "parameters.events: unknown name 'jet'"),
        ("parameters.land_uses.office.outdoor_share = 10", "land_uses.office, outdoor_share: "),
        ("parameters.events = 3", "name the row to change"),
    ],
)
def test_a_fault_is_named_with_its_place_and_remedy(text, message):
    with pytest.raises(UsageError, match=f"^site.toml, .*{message}"):
        assess_baseline(text)


def test_a_lethality_table_that_leaves_a_row_out_is_refused(parameters):
    short = parameters.replace({"site.lethality": parameters["site.lethality"][1:]})
    with pytest.raises(UsageError, match="one full row with event = explosion_large, to_m = 25"):
        renew_assessment({"baseline": {"wagons": {}}}, "site.toml", {}, Inputs({}, short))


def test_the_page_has_plots_keeps_text_as_text_and_needs_no_other_file():
    page = render_page(assess(EXAMPLE.replace("Double track", "<script>$x^$</script>")))
    assert page.count("<svg") == 2
    assert "<script>$" not in page
    assert "&lt;script&gt;$x^$" in page
    assert "below (unconfirmed)" in page
    assert set(re.findall(r'(?:href="|src="|url\()(?!data:)(.)', page)) == {"#"}
    assert "<svg" not in render_page(assess("[baseline]"))


def make_rail(**columns):
    """A straight line of 3 km, whose element `a_0015` is far from both ends."""
    line = shapely.LineString([(EAST, NORTH), (EAST + 3000, NORTH)])
    elements = cut_lines(gpd.GeoDataFrame({"line_id": ["a"]}, geometry=[line], crs=2056), 100)
    texts = {"place": "A to B", "colour": "green", "estimated": "", "flags": "", "unknown_reason": ""}
    texts |= {"exceedance": 0.004, "expected_deaths": 1e-7}
    goods = {"petrol_tonnes": 55e3, "propane_tonnes": 8e3, "chlorine_tonnes": 550.0, "goods_mark": "estimated"}
    trains = {"passenger_trains_per_day": 100.0, "freight_gross_tonnes": 3.65e6, "speed_kmh": np.nan}
    return {"rail": elements.assign(**(texts | goods | trains | columns))}


def make_residents(coverage=None):
    """50 residents on every hectare within 1 km of the line."""
    east, north = np.meshgrid(np.arange(-950, 4000, 100) + EAST, np.arange(-950, 1000, 100) + NORTH)
    table = pd.DataFrame({"east": east.ravel(), "north": north.ravel()}, dtype=float)
    table = table.assign(persons=50.0, cell_size_m=100.0, corrected=False)
    return {"residents": Delivery("residents", table, coverage=coverage)}


ON_ELEMENT = """
element = "a_0015"
[baseline]
[alternative]
wagons = { 2.1 = 100, 8 = 5 }
land_use = [{ use = "office", area_m2 = 1000, distance_m = 10 }]
"""


def test_an_element_gives_wagons_and_people_to_which_the_alternative_adds():
    result = assess(ON_ELEMENT, make_rail(), make_residents())
    old, new = result["cases"].values()
    assert old["wagons"] == {"2.1": 200, "2.3": 10, "3": 1000}
    assert new["wagons"] == {"2.1": 300, "2.3": 10, "3": 1000, "8": 5}
    # The first band is 5 ha: 250 residents and 112.5 estimated jobs.
    assert old["people"]["night"]["0-25"] == approx({"outdoors": 25, "indoors": 225})
    assert old["people"]["day"]["0-25"] == approx({"outdoors": 16.25, "indoors": 146.25})
    assert new["people"]["day"]["0-25"]["indoors"] == approx(186.25)
    assert (old["trains_per_day"], old["speed_kmh"]) == (approx(110), 70)
    assert all("estimated" in verdict for verdict in result["verdicts"].values())
    assert {"rail.wagon_loads_t", "rail.dangerous_share", "people.jobs_per_resident"} < list_assumed(old)
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert "a_0015" in render_page(result)


def test_an_elements_weighted_petrol_is_not_reduced_to_its_petrol_share_again():
    case = assess(ON_ELEMENT, make_rail(), make_residents())["cases"]["baseline"]
    assert case["frequencies"]["pool_medium"] == near(7.248e-8 / 0.4)


def test_more_tonnes_on_the_element_change_a_verdict():
    before, after = (
        assess(ON_ELEMENT, make_rail(propane_tonnes=tonnes), make_residents())["verdicts"] for tonnes in (8e3, 8e6)
    )
    assert (before["baseline.dnv"], after["baseline.dnv"]) == ("alarp (estimated)", "intolerable (estimated)")


def test_an_element_can_be_named_by_coordinates():
    text = ON_ELEMENT.replace('"a_0015"', f"[{EAST + 1450}, {NORTH + 40}]")
    assert assess(text, make_rail(), make_residents())["element"]["element_id"] == "a_0015"


def test_an_unknown_element_gives_no_verdict_whatever_is_added():
    result = assess(
        ON_ELEMENT, make_rail(colour="unknown", unknown_reason="no traffic", exceedance=np.nan), make_residents()
    )
    assert set(result["verdicts"].values()) == {"unknown"}
    assert "no traffic" in render_page(result)


def test_bands_beyond_the_population_data_leave_the_societal_risk_unknown():
    coverage = shapely.box(EAST, NORTH - 100, EAST + 3000, NORTH + 900)
    verdicts = assess(ON_ELEMENT, make_rail(), make_residents(coverage))["verdicts"]
    assert verdicts["alternative.dnv"] == "unknown"
    assert verdicts["baseline.0-25.outdoors"] == "alarp (estimated)"


@pytest.mark.parametrize(("elements", "words"), [({}, "no railway"), (make_rail(), "no element 'b_0001'")])
def test_an_element_that_is_not_there_is_named(elements, words):
    with pytest.raises(UsageError, match=f"^site.toml, element: .*{words}"):
        assess(ON_ELEMENT.replace("a_0015", "b_0001"), elements)


def test_the_screenings_colour_stands_beside_the_verdict_with_the_reasons():
    result = renew_assessment(
        tomllib.loads(ON_ELEMENT), "site.toml", make_rail(), Inputs(make_residents(), load_parameters())
    )
    assert (result.screening.colour, result.screening.expected_deaths) == ("green", approx(1e-6))  # ten elements
    assert "is alarp (estimated)" in result.summary
    assert "shows this stretch green for people" in result.summary
    ratio = result.cases["baseline"].societal_risk.expected_deaths / 1e-6
    for words in f"expects {ratio:.3g} times", "The criteria differ":
        assert words in render_assessment(result)


def test_the_wagons_of_a_line_alongside_count_too():
    rail = make_rail(neighbours="", tunnel=False)
    rail["rail"].loc[rail["rail"]["element_id"] == "a_0015", "neighbours"] = "a_0001"
    assert assess(ON_ELEMENT, rail, make_residents())["cases"]["baseline"]["wagons"]["3"] == 2000
