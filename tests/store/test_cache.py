import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from rescreen.digest import digest, digest_quickly
from rescreen.reuse import quick
from rescreen.store import cache
from rescreen.store.cache import DiskCache
from rescreen.threads import map_together

LINE = [(step, 0) for step in range(5)]


def test_result_is_reused_by_content_and_a_damaged_one_computed_again(tmp_path):
    def count(*arguments):
        reuse = DiskCache(tmp_path)
        return reuse(*arguments), reuse.computed

    assert count(max, 1, 2) == (2, 1)
    assert count(max, 1, 2) == (2, 0)
    assert count(min, 1, 2) == (1, 1)
    for file in tmp_path.iterdir():
        file.write_bytes(file.read_bytes().replace(b"K\x02", b"K\x07"))
    assert count(max, 1, 2) == (2, 1)


def test_pruning_spares_what_the_run_used(tmp_path, monkeypatch):
    DiskCache(tmp_path)(max, 1, 2)
    monkeypatch.setattr(cache, "MOST_BYTES", 0)
    reuse = DiskCache(tmp_path)
    reuse(max, 3, 4)
    reuse.prune()
    later = DiskCache(tmp_path)
    assert (later(max, 3, 4), later.computed, later(max, 1, 2), later.computed) == (4, 0, 2, 1)


@pytest.mark.parametrize("digest", [digest, digest_quickly])
def test_different_values_have_different_digests(digest):
    frame = pd.DataFrame({"a": [1.0, 2.0]})
    values = [
        *(1, 1.0, True, "1", None, [[1], 2], [1, [2]], ["ab", "c"], ["a", "bc"], {"a": 1}),
        *(frame, frame[::-1], frame.rename(columns={"a": "b"}), frame.set_axis([1, 2]), frame + 1e-15),
        *(np.zeros((2, 3)), np.zeros((3, 2)), np.array(["a", "b"]), np.array(["a", "c"], dtype=object)),
        *(gpd.GeoDataFrame(geometry=[shapely.Point(0, y)]) for y in (0, 1e-9)),
        *(pd.Series(texts) for texts in (["ab", "c"], ["a", "bc"], ["", "abc"], [None, "abc"])),
        *(pd.Series(pd.Categorical.from_codes([0, 1], names)) for names in (["a", "b"], ["b", "a"])),
        *(gpd.GeoSeries([shapely.LineString(LINE[:cut]), shapely.LineString(LINE[cut:])]) for cut in (2, 3)),
    ]
    assert len({digest(value) for value in values}) == len(values)
    assert digest({"a": frame, "b": 2}) == digest({"b": 2, "a": frame.copy()})


def test_a_quick_digest_tells_apart_what_files_would_show_differently():
    lines = [gpd.GeoSeries([shapely.LineString(LINE)], crs=crs) for crs in (2056, 3035)]
    values = [*lines, lines[0].force_3d(), *(pd.Series([one, "a"], dtype=object) for one in (1, "1", True))]
    assert len({digest_quickly(value) for value in values}) == len(values)


def test_a_quick_digest_is_the_same_however_the_table_lies_in_memory():
    whole = pd.DataFrame({"text": ["x", "a", None, "bc"], "number": [0.0, 1.0, np.nan, 3.0]})
    fresh = pd.DataFrame({"text": ["a", None, "bc"], "number": [1.0, np.nan, 3.0]})
    tables = [fresh, whole[1:].reset_index(drop=True), pd.concat([fresh[:1], fresh[1:]])]
    assert len({digest_quickly(table) for table in tables}) == 1


def test_what_a_run_only_reads_or_frees_is_not_held(tmp_path):
    reuse = DiskCache(tmp_path)
    with reuse.pause_writing():
        reuse(max, 1, 2)
    assert not list(tmp_path.iterdir())
    with reuse.pause_holding():
        assert (reuse(max, 1, 2), reuse(max, 1, 2), reuse.computed, reuse.reused) == (2, 2, 2, 1)
    assert (reuse(max, 1, 2), reuse(max, 1, 2), reuse.computed, reuse.reused) == (2, 2, 2, 2)


def test_threads_that_want_the_same_result_compute_it_once(tmp_path):
    reuse, numbers = DiskCache(tmp_path), np.random.default_rng(1).random(500_000)
    first, *others = map_together(lambda _: reuse(sort, numbers), range(4), 4)
    assert reuse.computed == 1
    assert all(one is first for one in others)
    assert np.array_equal(DiskCache(tmp_path)(sort, numbers), np.sort(numbers))


def test_a_result_that_is_still_in_use_is_not_loaded_again(tmp_path):
    reuse = DiskCache(tmp_path)
    first = reuse(sort, np.arange(3))
    with reuse.pause_holding():
        assert (reuse(sort, np.arange(3)) is first, reuse.reused) == (True, 0)


def test_a_quick_step_is_kept_in_memory_alone(tmp_path):
    reuse = DiskCache(tmp_path)
    assert reuse(count_up, 3) is reuse(count_up, 3)
    assert not list(tmp_path.iterdir())


@quick
def count_up(count):
    return list(range(count))


def sort(numbers):
    return np.sort(numbers)
