"""Of several files, the one that is certainly newest is taken, or all are listed."""

import gzip
import os
import zlib
from functools import partial

import pyarrow as pa
import pytest

from tests.support.servers import DATASETS, answer
from tests.support.stores import GRID

EXPORT = b"name;trains\r\nAarau;5\r\nBaden;7\r\n"


@pytest.fixture(autouse=True)
def one_file_role(office):
    office.configure = partial(office.configure, role="stations")


def drop(office, *names, apart_s=60):
    for at, name in enumerate(names):
        (path := office.root / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(GRID + name.encode())
        os.utime(path, (1.7e9 + apart_s * at,) * 2)
    return "in/**/*"


@pytest.mark.parametrize(
    ("new", "old"),
    [
        ("t_20241201.csv", "t_20240101.csv"),
        ("t_2024-12-01.csv", "t_2024-02-28.csv"),
        ("t_2024_12.csv", "t_2024_02.csv"),
        ("t 01.12.2024.csv", "t 28.02.2024.csv"),
        ("t_01122024.csv", "t_28022024.csv"),
        ("t_Dez_2024.csv", "t_März_2024.csv"),
        ("t_2024Q4.csv", "t_2024Q1.csv"),
        ("t_20241201_1800.csv", "t_20241201_0900.csv"),
        ("b_2025.csv", "a_20241231.csv"),
        ("2025/t.csv", "2024/t.csv"),
        ("t.csv", "t_archiv_2016.csv"),
        ("t.csv", "t_alt.csv"),
    ],
)
def test_the_name_counts_before_the_date_of_the_copy(office, new, old):
    files, findings = office.configure(drop(office, new, old)).fetch()
    assert (list(files.values()), findings) == ([GRID + new.encode()], [])


@pytest.mark.parametrize(
    ("names", "apart_s"),
    [
        (("a.csv", "b.csv"), 1),
        (("t_v10.csv", "t_v9.csv"), 60),
        (("t.csv", "t_2016.csv"), 60),
        (("t_2024_nord.csv", "t_2024_sued.csv"), 0),
        (("t_2024_export20250105.csv", "t_2023_export20250110.csv"), 60),
    ],
)
def test_a_doubt_in_a_folder_is_refused(office, refuse, names, apart_s):
    message = refuse(drop(office, *names, apart_s=apart_s))
    assert all(name in message for name in (*names, "not certain"))
    assert list(office.configure(f"in/{names[0]}").fetch()[0]) == [names[0]]


def test_files_without_dates_go_by_their_change_and_say_so(office):
    files, [finding] = office.configure(drop(office, "b.csv", "a.csv")).fetch()
    assert (list(files), finding.check) == (["a.csv"], "other_files")


@pytest.mark.parametrize("names", [("g_2024_a.csv", "g_2024_b.csv", "g_2024_c.csv"), ("g.csv", "g.2.csv", "g.3.csv")])
def test_three_assets_of_one_year(office, web, refuse, names):
    items = [
        {
            "id": f"g_2024_{at}",
            "properties": {"datetime": f"2024-0{at}-01"},
            "assets": {name: {"href": web.add(f"/{name}", name.encode())}},
        }
        for at, name in enumerate(names, 1)
    ]
    url = web.add("/stac/v1/collections/g/items", answer(200, {"features": items}))
    assert ", ".join(sorted(names)) in refuse(url)
    assert list(office.configure(url, extra=f'asset = "{names[1]}"').fetch()[0]) == [names[1]]
    assert sorted(office.configure(url, role="residents").fetch()[0]) == sorted(names)


def test_an_archive_does_not_win_over_the_current_file(office, web, refuse):
    def offer(*names):
        return web.add_ckan("trains", [web.add(f"/{name}", name.encode()) for name in names])

    assert "trains.csv, trains_2016.csv" in refuse(offer("trains.csv", "trains_2016.csv"))
    assert list(office.configure(offer("trains_archiv_2016.csv", "trains.csv")).fetch()[0]) == ["trains.csv"]
    files, [finding] = office.configure(offer("sbb_2024.csv", "bls_2023.csv"), role="rail_goods").fetch()
    assert (list(files), "and not bls_2023.csv" in finding.message) == (["sbb_2024.csv"], True)


@pytest.mark.parametrize(
    "path",
    [
        "/api/v2/catalog/datasets/trains/exports/csv?use_labels=true",
        f"{DATASETS}/trains/exports/csv?compressed=true&limit=1",
        "/explore/dataset/trains/download/?format=csv&rows=1",
        "/api/records/1.0/download/?dataset=trains",
    ],
)
def test_every_address_of_an_export_is_counted(office, web, refuse, path):
    web.add_opendatasoft("trains", EXPORT, rows=10)
    for url in (web.url + path, web.add_ckan("trains", [web.url + path])):
        assert "has 2 rows, but the catalogue counts 10" in refuse(url, "retries = 0")
    web.add_opendatasoft("trains", EXPORT, rows=2)
    assert office.fetch() == ({"trains.csv": EXPORT}, [])
    assert not web.requests[-1].query.keys() & {"compressed", "limit", "rows"}


def test_an_older_filter_is_counted_too(office, web):
    url = web.add_opendatasoft("trains", EXPORT, rows=900)
    web.add(f"{DATASETS}/trains/records", answer(200, {"total_count": 2}))
    assert office.configure(f"{url}?refine.jahr=2024").fetch()[0] == {"trains.csv": EXPORT}
    assert [one.query.get("refine") for one in web.requests] == [None, "jahr:2024", "jahr:2024"]


BODY = b"".join(b"%d;%d\n" % (at, at**2) for at in range(200_000))


@pytest.mark.parametrize(
    ("encoding", "pack"),
    [
        ("deflate", zlib.compress),
        ("deflate", partial(zlib.compress, wbits=-15)),
        ("identity, X-GZIP", partial(gzip.compress, compresslevel=1)),
        ("br", partial(pa.Codec("brotli", 1).compress, asbytes=True)),
        ("zstd", partial(pa.compress, codec="zstd", asbytes=True)),
        ("deflate, zstd", lambda data: pa.compress(zlib.compress(data), "zstd", asbytes=True)),
    ],
)
def test_a_compressed_body_is_stored_decoded_and_whole(office, web, refuse, encoding, pack):
    body, headers = pack(BODY), {"Content-Encoding": encoding}
    assert "cut off" in refuse(web.add("/a.csv", answer(200, body[:-20], headers)), "retries = 0")
    url = web.add("/a.csv", answer(200, body, headers))
    assert "larger than the limit" in refuse(url, "max_size_mb = 2")
    assert office.configure(url).fetch()[0] == {"a.csv": BODY}


def test_an_unknown_compression_is_refused(web, refuse):
    assert "'compress', which cannot be undone" in refuse(
        web.add("/a.csv", answer(200, b"x", {"Content-Encoding": "compress"}))
    )
