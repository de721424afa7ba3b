"""The reference figures for the real network."""

import pandas as pd
import pytest

from rescreen.network.elements import is_in_area
from rescreen.rail.track import lay_track
from rescreen.screening.mode import Surroundings
from rescreen.surroundings import people
from tests.support.geo import deliver_lines, make_inputs
from tests.support.saving import read_file

ZURICH = (2_673_000, 1_236_500, 2_694_000, 1_258_500)
LENZBURG = (2_648_000, 1_242_000, 2_663_000, 1_256_000)


@pytest.fixture(scope="module")
def traffic(real_data):
    return read_file("rail_traffic", real_data / "sbb/2020-11/zugzahlen.csv")


@pytest.fixture(scope="module")
def chords(traffic):
    return lay_track(make_inputs(traffic))


@pytest.fixture(scope="module")
def routed(traffic, real_data):
    return lay_track(make_inputs(traffic, read_file("rail_tracks", real_data / "rail-geometry/edges.geojson")))


def crop(track, area):
    elements = track.elements[is_in_area(track.elements["east"], track.elements["north"], area)]
    used = track.incidence["section"][track.incidence["element"].isin(elements.index)]
    return elements, track.sections[track.sections["section"].isin(used)]


def measure_routed_share(sections):
    return sections["chord_m"][sections["course"] == "track"].sum() / sections["chord_m"].sum()


def test_counts_on_chords(chords):
    assert chords.sections["course"].value_counts().to_dict() == {"chord": 1304, "none": 12}
    assert len(chords.elements) == 29_234
    assert chords.elements["length_m"].sum() == pytest.approx(2_922_000, abs=500)
    assert tuple(map(len, crop(chords, ZURICH))) == (1691, 111)


def test_mean_ring_densities_in_zurich_to_one_percent(chords, real_data):
    inputs = make_inputs(read_file("residents", real_data / "population/zh-2023/BEVOELKERUNG_HA_P.csv"))
    elements, _ = crop(chords, ZURICH)
    found = people.gather_people(elements, inputs, 2500)
    surroundings = Surroundings(found.nearby, inputs.parameters)
    densities = people.measure_densities(elements.join(found.columns), surroundings, (50, 250, 500, 2500))
    assert set(found.columns["unknown_reason"]) == {""}
    assert densities.mean().tolist()[:4] == pytest.approx([3990, 4437, 4605, 3552], rel=0.01)


def test_lenzburg_is_unknown_where_its_data_end(chords, real_data):
    path = real_data / "population/lenzburg-2019/use-einwohner.geojson"
    inputs = make_inputs(read_file("residents", path, columns={"persons": "value"}, cell_size_m=100))
    columns = people.gather_people(crop(chords, LENZBURG)[0], inputs, 2500).columns
    assert len(columns) == 637
    assert (columns["unknown_reason"] != "").sum() == pytest.approx(233, rel=0.01)


def test_share_of_chord_length_on_the_track(routed):
    assert measure_routed_share(routed.sections) >= 0.92
    assert measure_routed_share(crop(routed, ZURICH)[1]) >= 0.98
    assert routed.elements["element_id"].is_unique


def test_st_gallen_takes_the_short_way(routed):
    assert routed.sections.set_index("section")["length_m"]["SG-SGF"] == pytest.approx(2256, rel=0.01)


def test_chord_elements_supplied_as_ones_own_get_their_sections_back(traffic, chords):
    elements, _ = crop(chords, ZURICH)
    own = deliver_lines("rail_elements", *elements.geometry, element_id=elements["element_id"].tolist())
    track = lay_track(make_inputs(traffic, own))
    pairs = track.incidence.assign(element_id=track.elements["element_id"].array[track.incidence["element"]])
    expected = pd.DataFrame(elements[["element_id", "line_id"]]).rename(columns={"line_id": "section"})
    assert len(pairs.merge(expected)) >= 0.98 * len(elements)
    assert len(pairs) <= 1.02 * len(elements)
