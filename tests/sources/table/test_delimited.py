import pytest

from rescreen.config.reading import ReadOptions
from rescreen.errors import DataError
from rescreen.sources.cells.fields import Field
from rescreen.sources.table import delimited
from rescreen.sources.table.formats import read_tables
from rescreen.sources.table.raw import Search
from rescreen.sources.tidy import read_fields

FIELDS = [Field("place"), Field("tonnes", "number"), Field("note", required=False)]


@pytest.fixture(params=["small", "big"])
def read(request, tmp_path, monkeypatch):
    """Big files take a quicker way, which must give the same."""
    if request.param == "big":
        monkeypatch.setattr(delimited, "BIG_BYTES", 0)

    def run(content, **options):
        (tmp_path / "a.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_fields(tmp_path / "a.csv", FIELDS, ReadOptions(**options))

    return run


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"]
)
def test_encodings(read, encoding):
    table = read("place;tonnes\r\nZürich;1\r\nGenève;2\r\nDäniken;3".encode(encoding)).table
    assert table["place"].tolist() == ["Zürich", "Genève", "Däniken"]


def test_another_code_page_can_be_named(read):
    assert read("place,tonnes\nŁódź,1\n".encode("cp1250"), encoding="cp1250").table["place"][0] == "Łódź"


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("place\ttonnes\nA\t1\nB\t2\n", [2, 3]),
        ("place|tonnes\rA|1\rB|2\r", [2, 3]),
        ("sep=;\nplace;tonnes\nA;1\nB;2\n", [2, 3]),
        ('"A title,\nin two lines"\n\nYear;2024\nplace;tonnes\nA;1\n;\n\nB;2\n', [5, 8]),
        ('place,note,tonnes\nA,"two\nlines",1\nB,5" pipe,2\n', [2, 3]),
        ('place, tonnes\n A , 1\n"B", "2"\n', [2, 3]),
        ("place;tonnes;note\nA;1\nB;2", [2, 3]),
        ("place;tonnes\nA;1;;\nB;2;\n\x1a", [2, 3]),
        ("place;tonnes;tonnes\nA;1;1\nB;2;2\n", [2, 3]),
    ],
)
def test_rows_are_counted_as_a_spreadsheet_shows_them(read, content, rows):
    tidy = read(content)
    assert tidy.table[["place", "tonnes", "row"]].to_numpy().tolist() == [["A", 1, rows[0]], ["B", 2, rows[1]]]
    assert {one.check for one in tidy.findings} <= {"title_rows"}


@pytest.mark.parametrize(
    ("end", "rows"),
    [
        ("Total,3,\n", (4,)),
        ("Summe:,3", (4,)),
        ("\nProvisional\n", (5,)),
        ("Source: SBB, BLS, SOB, and others\n* estimated\n", (4, 5)),
        ("place,tonnes,note\n", (4,)),
    ],
)
def test_totals_and_notes_are_left_out_and_told(read, end, rows):
    tidy = read("place,tonnes,note\nA,1,\nB,2,\n" + end)
    assert tidy.table["tonnes"].tolist() == [1, 2]
    assert [(finding.check, finding.rows) for finding in tidy.findings] == [("rows_left_out", rows)]


def test_data_that_look_like_a_total_or_a_note_stay(read):
    assert len(read("place,tonnes,note\nA,1,\nB,1,\nTotal,2,a firm\n#12,3,\n").table) == 4


@pytest.mark.parametrize(
    ("content", "check", "rows"),
    [
        ("place,tonnes\nA,1,5\nB,2\n", "ragged", (2,)),
        ('place,tonnes\nA,1\n"B,2\nC,3\n', "quotes", (3,)),
        ('place,tonnes\n"A,1\n"B,2\nC,3\n', "quotes", (2,)),
        ('place,tonnes\nA,1\nB,"2', "quotes", (3,)),
        ("place,tonnes,note\nA,1,x\nB,2", "cut_off", (3,)),
        ("place,tonnes\nA,1\n\nB,2\nC,\n", "empty", (5,)),
        ("place,tonnes,tonnes\nA,1,2\n", "ambiguous", ()),
        ("place,tonnes\nСофия,1\n".encode("cp1251"), "encoding", ()),
        ("place,tonnes\nZürich,1\n".encode() + "Genève,2\n".encode("cp1252"), "encoding", ()),
    ],
)
def test_broken_files_are_refused_by_row(read, content, check, rows):
    with pytest.raises(DataError) as caught:
        read(content)
    assert [(finding.check, finding.rows) for finding in caught.value.findings] == [(check, rows)]


def test_a_rare_short_row_is_told(read):
    (finding,) = read("place,tonnes,note\nA,12\n" + "B,1,2\n" * 20).findings
    assert (finding.severity, finding.rows) == ("warning", (2,))


def test_the_second_of_two_equal_headers_can_be_chosen(read):
    assert read("place,tonnes,tonnes\nA,1,2\n", columns={"tonnes": "tonnes #2"}).table["tonnes"][0] == 2


def test_raw_cells_of_the_real_traffic_bulletin(real_data):
    (raw,) = read_tables(real_data / "astra-counts/2025/Annual_results_2025.csv", "bulletin", Search())
    assert "Confédération suisse" in raw.cells.loc[1, 2]
    assert raw.cells.loc[4, 2] == "2025"
