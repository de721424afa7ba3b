import pandas as pd
import pytest

from rescreen.errors import DataError
from rescreen.rail.mode import MODE
from rescreen.rail.table import RINGS, read_elements
from rescreen.screening.mode import Inputs, Surroundings
from tests.support.rail import PAIRS, make_goods, make_places, make_tracks, screen_rail

STATION = {
    "ID": ["Bahnhof"],
    "Reisezüge pro Tag": 400,
    "Benzin [t]": 400_000,
    "Propan": 60_000,
    "Chlor": 20_000,
    "UN 1017": 7_400,
    "Geschwindigkeit (km/h)": 100,
    "Weichenklasse": "hoch",
    "Tunnel": "nein",
    **{f"Anwohner {ring}": value for ring, value in zip(RINGS, (2000, 6000, 5000, 2500), strict=True)},
    **{f"Arbeitsplätze {ring}": value for ring, value in zip(RINGS, (4000, 8000, 3000, 1200), strict=True)},
    **{f"Perron {ring}": value for ring, value in zip(RINGS, (9000, 400, 0, 0), strict=True)},
}
LEAST = {
    "element_id": ["a", "b"],
    "passenger_trains_per_day": 100,
    "freight_gross_tonnes": 5e6,
    **{f"residents_{ring}": 1000 for ring in RINGS},
}


@pytest.fixture
def screen(tmp_path, parameters):
    def run(table):
        pd.DataFrame(table).to_csv(tmp_path / "elements.csv", index=False)
        network = read_elements(tmp_path / "elements.csv", Inputs({}, parameters))
        return network, MODE.screen(network.elements, Surroundings({}, parameters)).results

    return run


def test_the_station_case_with_german_headers(screen):
    _, results = screen(STATION)
    assert results["exceedance"][0] == pytest.approx(1.0265, rel=1e-3)
    assert results["colour"][0] == "red"


def test_defaults_are_marked(screen):
    element = screen(LEAST | {"switches": [3, None], "note": "kept"})[0].elements
    marks = element.filter(like="_mark").iloc[1].to_dict()
    assert marks == {f"{name}_mark": "estimated" for name in ("goods", "switches", "jobs", "speed")} | {
        f"{name}_mark": "default" for name in ("tunnel", "platforms", "detectors")
    }
    assert element[["switch_class", "switches_mark"]].iloc[0].tolist() == ["high", "measured"]
    assert element[["jobs_0_50", "propane_tonnes", "note"]].iloc[0].tolist() == [450, 4000, "kept"]


def test_a_speed_that_was_emptied_is_no_longer_measured(screen):
    network, _ = screen(LEAST | {"speed_kmh": [80, None], "speed_mark": "measured"})
    assert network.elements["speed_mark"].tolist() == ["measured", "estimated"]


def test_a_switch_class_that_is_stated_as_unknown_is_an_estimate(screen):
    network, _ = screen(LEAST | {"switch_class": ["hoch", "unbekannt"]})
    assert network.elements["switches_mark"].tolist() == ["measured", "estimated"]


def test_an_empty_cell_gives_unknown_and_a_warning(screen):
    network, results = screen(LEAST | {"residents_50_250": [1000, None]})
    assert results["colour"].tolist() == ["green", "unknown"]
    assert [(finding.rows, finding.column) for finding in network.findings] == [((3,), "residents_50_250")]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"element_id": ["a", "a"]}, "rows 2, 3.*more than once"),
        ({"petrol_tonnes": [1, -1]}, "row 3, column 'petrol_tonnes'"),
        ({"trend_factor": [1, 0]}, "row 3, column 'trend_factor'"),
        ({"switch_class": ["none", "many"]}, "row 3, column 'switch_class'"),
        ({"freight_gross_tonnes": None}, "no column 'petrol_tonnes'"),
    ],
)
def test_bad_input_is_named(screen, change, message):
    with pytest.raises(DataError, match=message):
        screen({name: values for name, values in (LEAST | change).items() if values is not None})


def test_a_releases_own_table_gives_its_results(screen, tmp_path):
    tables = {"rail_goods": make_goods(PAIRS[1:]), "rail_tracks": make_tracks(), "rail_switches": make_places((2, 0))}
    published = screen_rail(tmp_path, {"speed_normalisation": 0.9}, **tables).elements.drop(columns="geometry")
    network, results = screen(published)
    assert not network.findings
    results = results.filter(items=published.columns)
    pd.testing.assert_frame_equal(results, published[results.columns], check_exact=True)


def test_a_gap_among_the_people_on_platforms_is_told(screen):
    network, _ = screen(LEAST | {"platforms_0_50": [9000, None]})
    assert [(finding.rows, finding.column) for finding in network.findings] == [((3,), "platforms_0_50")]
