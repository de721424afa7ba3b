import pandas as pd
import pytest

from rescreen.api import RescreenError, read_delivery, read_results, screen_elements
from rescreen.outputs.tables.frames import write_csv
from tests.support.road import read_example


@pytest.mark.filterwarnings("ignore:.*Near the edge of the population data")
@pytest.mark.parametrize("mode", ["rail", "road"])
def test_a_releases_elements_screen_to_the_same_results(demo_workspace, mode):
    released = read_results(demo_workspace / "releases/0002", mode)
    results, curves = screen_elements(mode, released.drop(columns="geometry"))
    pd.testing.assert_series_equal(results["exceedance"], released["exceedance"], check_exact=True)
    assert set(curves["element_id"]) == set(released["element_id"][released["colour"] != "unknown"])
    stricter, _ = screen_elements(mode, released.drop(columns="geometry"), {"criteria.line_frequency": 5e-6})
    pd.testing.assert_series_equal(stricter["exceedance"], 2 * released["exceedance"])


def test_a_misspelt_column_does_not_give_way_to_its_default_in_silence():
    with pytest.warns(UserWarning, match="looks like 'heavy_share'"):
        results, _ = screen_elements("road", read_example().rename(columns={"heavy_share": "heavy_shar"}))
    assert results["heavy_share"].tolist() == [0.06]


def test_delivery_is_read_with_its_options(tmp_path):
    (tmp_path / "houses.csv").write_text("E;N;Köpfe\n2600000;1200000;12\n", encoding="utf-8")
    table = read_delivery("residents", tmp_path / "houses.csv", columns={"persons": "Köpfe"}, cell_size_m=0)
    assert table[["east", "persons", "row"]].to_numpy().tolist() == [[2600000, 12, 2]]


def test_mistakes_raise_the_one_public_error(demo_workspace):
    calls = [
        lambda: read_delivery("residents", "absent.csv"),
        lambda: read_delivery("resident", demo_workspace / "data/stations.csv"),
        lambda: read_results(demo_workspace / "releases/0002", "ship"),
        lambda: screen_elements("ship", pd.DataFrame()),
        lambda: screen_elements("road", pd.DataFrame({"element_id": ["a"]})),
    ]
    for call in calls:
        with pytest.raises(RescreenError):
            call()


def test_text_guarded_for_spreadsheets_reads_back_unchanged(tmp_path):
    station = {"code": "=1+1", "name": "'t Zand", "boardings_per_day": 5, "east": 2645000, "north": 1222000}
    write_csv(tmp_path / "stations.csv", pd.DataFrame([station]))
    assert "'=1+1" in (tmp_path / "stations.csv").read_text()
    read = read_delivery("stations", tmp_path / "stations.csv")
    assert read[["code", "name"]].to_numpy().tolist() == [["=1+1", "'t Zand"]]
