import numpy as np
import pytest
import shapely

from rescreen.errors import DataError
from rescreen.rail.track import lay_track
from rescreen.reuse import MemoryCache
from tests.support.geo import deliver, deliver_lines, deliver_traffic, make_inputs

PLACES = {"A": (0, 0), "B": (1000, 0), "C": (2000, 0), "D": (2000, 1000)}
STRAIGHT = [(0, 0), (2000, 0)]
BOW = [(0, 0), (0, 400), (1000, 400), (1000, 0)]


def lay(pairs, *deliveries, places=PLACES, **details):
    return lay_track(make_inputs(deliver_traffic(places, *pairs), *deliveries, **details))


def tracks(*lines, **columns):
    return deliver_lines("rail_tracks", *lines, **columns)


def follow(track, section):
    incidence = track.incidence[track.incidence["section"] == section]
    return incidence.drop(columns="section").join(track.elements, on="element")


def test_without_track_both_directions_share_one_flagged_chord():
    track = lay(["BA", "AB"])
    assert track.elements["element_id"].tolist() == [f"A-B_{number:04d}" for number in range(1, 11)]
    assert track.elements["east"].tolist() == track.incidence["along_m"].tolist() == list(range(50, 1000, 100))
    assert set(track.elements["place"]) == {"A town – B town"}
    assert track.elements["flag_chord"].all()
    assert track.assumptions


def test_a_section_follows_the_track_in_order():
    track = lay(["AB"], tracks(BOW), places={"A": (1000, 0), "B": (0, 0)})
    path = follow(track, "A-B")
    assert path["along_m"].tolist() == pytest.approx(range(50, 1800, 100))
    assert path["east"].iloc[[0, -1]].tolist() == [1000, 0]
    assert not path[["forward", "flag_chord"]].any(axis=None)
    assert set(track.links["row"]) == {2}


def test_points_snap_between_vertices_and_shared_track_is_shared():
    track = lay(["AB", "AC"], tracks([(-5000, 200), (5000, 200)]))
    assert len(track.elements) == 20
    assert follow(track, "A-B")["element"].tolist() == follow(track, "A-C")["element"][:10].tolist()


@pytest.mark.parametrize(("gap", "course"), [(24, "track"), (26, "chord")])
def test_an_end_joins_the_middle_of_a_line_within_25_m(gap, course):
    track = lay(["AD"], tracks([(0, 0), (3000, 0)], [(2000, gap), (2000, 1000)]))
    assert track.sections["course"].tolist() == [course]


def test_the_nearest_line_is_not_always_the_right_one():
    track = lay(["AB"], tracks([(0, 40), (1000, 40)], [(0, 0), (0, -400), (1000, -400), (1000, 0)]))
    assert set(track.elements["north"]) == {40}


@pytest.mark.parametrize(
    ("line", "reason"),
    [([(0, 301), (1000, 301)], "no track near"), ([(0, 0), (0, 1001), (1000, 1001), (1000, 0)], "detour")],
)
def test_a_section_off_the_track_keeps_its_chord_and_is_listed(line, reason):
    track = lay(["AB"], tracks(line))
    (finding,) = track.findings
    assert track.elements["flag_chord"].tolist() == [True] * 10
    assert track.tables["sections_off_track"]["section"].tolist() == ["A-B"]
    assert finding.rows == (2,)
    assert reason in finding.message and "A town – B town (1.0 km)" in finding.message


def test_a_very_short_section_is_neither_lost_nor_counted_twice():
    track = lay(["AB", "BE", "EC"], tracks(STRAIGHT), places=PLACES | {"E": (1030, 0)})
    assert follow(track, "B-E")["length_m"].tolist() == [30]
    assert track.incidence["element"].is_unique


def test_keys_win_over_the_shortest_path_and_chain():
    keyed = tracks(
        BOW[::-1], [(1000, 0), (2000, 0)], STRAIGHT, line="7", from_point=["A", "B", ""], to_point=["B", "C", ""]
    )
    track = lay(["AB", "AC"], keyed)
    assert track.sections["length_m"].tolist() == [1800, 2800]
    assert follow(track, "A-C")["element_id"].iloc[[0, -1]].tolist() == ["7-A-B_0018", "7-B-C_0010"]
    assert follow(track, "A-C")["east"].is_monotonic_increasing


def test_pieces_with_one_key_are_all_followed():
    pieces = shapely.MultiLineString([[(0, 0), (490, 0)], [(500, 0), (1000, 0)]])
    track = lay(["AB"], tracks(pieces, from_point="A", to_point="B"))
    assert track.elements["element_id"].nunique() == 10


def test_parallel_track_is_flagged_but_a_continuation_is_not():
    places = PLACES | {"E": (0, 29), "F": (500, 29)}
    keyed = tracks([(0, 0), (1000, 0)], [(1000, 0), (1040, 0)], [(1040, 0), (2000, 0)], [(0, 29), (500, 29)])
    flagged = lay(["AC", "EF"], keyed, places=places).elements.query("flag_parallel_track")
    assert sorted(flagged["east"]) == sorted([50, 150, 250, 350, 450] * 2)


def test_ids_survive_other_sections_other_lines_order_and_direction():
    before = lay(["AB"], tracks(STRAIGHT)).elements
    after = lay(["CD", "BC", "BA"], tracks([(2000, 0), (2000, 1000)], STRAIGHT[::-1], STRAIGHT)).elements
    assert len(before.merge(after, on=["element_id", "east", "north", "length_m"])) == len(before)


def test_a_chord_in_several_parts_is_one_line():
    table = deliver_traffic(PLACES, "AB").table
    parts = shapely.MultiLineString([[(0, 0), (300, 0)], [(600, 0), (1000, 0)]])
    assert len(lay_track(make_inputs(deliver("rail_traffic", table.assign(geometry=[parts])))).elements) == 10


def test_new_counts_do_not_route_again():
    cache, results = MemoryCache(), []

    def reuse(function, *arguments):
        results.append(cache(function, *arguments))
        return results[-1]

    for trains in (10.0, 20.0):
        lay_track(make_inputs(deliver_traffic(PLACES, "AB", trains=trains), tracks(STRAIGHT), reuse=reuse))
    assert results[0] is results[1]


def test_an_unknown_operating_point_is_named_with_the_nearest_spelling():
    track = lay([("OLTEN", "B"), ("OLTN", "B")], places=PLACES | {"OLTEN": (0, 0)})
    (finding,) = track.findings
    assert finding.rows == (3,)
    assert "'OLTN' is unknown. Did you mean 'OLTEN'?" in finding.message
    assert "500,000 gross tonnes" in finding.message


def test_operating_points_place_a_section_without_geometry():
    points = deliver("rail_points", {"point": ["X"], "name": "Border", "east": 1000.0, "north": 700.0})
    track = lay(["AB", "BX"], points)
    assert len(follow(track, "B-X")) == 7
    assert not track.findings


def test_no_place_at_all_blocks():
    with pytest.raises(DataError, match="rail_points"):
        lay(["XY"])


def supply(*lines, **columns):
    return deliver_lines("rail_elements", *lines, element_id=[f"{n:03d}" for n in range(len(lines))], **columns)


def test_own_elements_keep_their_ids_and_take_the_sections_routed_over_them():
    pieces = [[(east + 250, 20), (east, 20)] for east in range(1750, -1, -250)]
    track = lay(["AB", "BC"], supply(*pieces, [(0, 900), (100, 900)]))
    assert follow(track, "A-B")["element_id"].tolist() == ["007", "006", "005", "004"]
    assert track.elements["start_m"].tolist() == [0, 250, 500, 750] * 2 + [0]
    assert track.findings[0].rows == (10,)
    assert "0.1 km" in track.findings[0].message


def test_own_elements_may_name_their_section():
    track = lay(["AB", "BC"], supply([(0, 900), (100, 900)], from_point="C", to_point="B", place="Yard"))
    assert follow(track, "B-C")["place"].tolist() == ["Yard"]
    assert "A town – B town" in track.findings[0].message


@pytest.mark.parametrize("given", [[], [tracks(BOW)]])
def test_a_few_own_elements_take_the_nearest_section(given):
    track = lay(["AB"], supply([(400, 290), (500, 290)], [(0, 5), (0, 25)]), *given)
    assert follow(track, "A-B")["element_id"].tolist() == ["001", "000"]
    assert np.array_equal(track.elements["flag_nearest_section"], [False, True])


@pytest.mark.parametrize(("given", "flags"), [([], [True, False]), ([tracks(STRAIGHT)], [False, False])])
def test_own_elements_are_flagged_where_neither_keys_nor_a_track_give_their_section(given, flags):
    own = supply([(0, 0), (1000, 0)], [(1000, 0), (2000, 0)], from_point=["", "B"], to_point=["", "C"])
    assert lay(["AB", "BC"], own, *given).elements["flag_inferred_section"].tolist() == flags


@pytest.mark.parametrize(("east", "is_told"), [(5_000, True), (50_000, False)])
def test_sections_without_a_place_are_told_only_near_the_area(east, is_told):
    places = PLACES | {"E": (east, 0)}
    track = lay(["AB", "BE", "EX", "XY"], places=places, area=(0, -100, 1000, 100))

    assert [one.rows for one in track.findings] == [(4, 5)] * is_told
    assert track.tables["sections_off_track"]["section"].tolist() == ["E-X", "X-Y"]
