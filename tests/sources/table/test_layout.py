"""Every line of a text file is used, or left out with a reason."""

import random

import pytest

from rescreen.errors import DataError
from tests.support.saving import read_file

pytestmark = pytest.mark.long
HEAD = "BP von;BP bis;UN-Nummer;Nettotonnen"
FIRST, SECOND = (
    ["AAA;BBB;1203;12000", "AAA;BBB;1017;300", "AAA;BBB;1965;2500"],
    ["BBB;CCC;1203;9000", "BBB;CCC;1017;200"],
)


@pytest.fixture
def read(tmp_path):
    def write_and_read(*lines, role="rail_goods", **options):
        (tmp_path / "a.csv").write_text("\n".join([*lines, ""]), "utf-8")
        return read_file(role, tmp_path / "a.csv", **options)

    return write_and_read


def list_left_out(delivery):
    return sorted(row for one in delivery.findings if one.check in ("rows_left_out", "title_rows") for row in one.rows)


@pytest.mark.parametrize(
    "subtotal",
    [
        *("{a};{b};Total;{t}", "{a};{b};Zwischensumme;{t}", "{a};{b};Sous-total;{t}", "{a};{b};;{t}", ";;;{t}"),
        *("{a} Ergebnis;;;{t}", "{a} Total;;;{t}", "Total {a};;;{t}", "{a} Somme;;;{t}", "{a} Résultat;;;{t}"),
        *("{a} Totale;;;{t}", "{a};{b} Sum;;{t}", "{a};{b};Summe {a}-{b};{t:,}", "{a};Teilergebnis;-;{t}.0"),
    ],
)
@pytest.mark.parametrize("last", ["Gesamtergebnis;;;24000", "Total général;;;24’000", ";;;24000"])
def test_subtotals_are_never_summed(read, subtotal, last):
    one, two = subtotal.format(a="AAA", b="BBB", t=14800), subtotal.format(a="BBB", b="CCC", t=9200)
    delivery = read(HEAD, *FIRST, one, *SECOND, two, last)
    assert (delivery.totals["tonnes"], list_left_out(delivery)) == (24_000, [5, 8, 9])


def test_subtotals_above_their_groups_and_of_one_row(read):
    assert read(HEAD, "AAA;BBB;Total;14800", *FIRST, "BBB;CCC;Total;9200", *SECOND).totals["tonnes"] == 24_000
    assert read(HEAD, FIRST[0], "AAA;BBB;Total;12000", SECOND[0], "BBB;CCC;Total;9000").totals["tonnes"] == 21_000


def test_a_firm_called_total_is_no_total(read):
    delivery = read(f"Lieferant;{HEAD}", "Avia;AAA;BBB;1203;5000", "Total;AAA;BBB;1203;5000", "Total;AAA;BBB;1202;70")
    assert (delivery.totals["tonnes"], delivery.findings) == (10_070, ())
    lines = ("name;E;N;jobs", "Mill;2600000;1200000;4", "Total Tanklager;2600050;1200000;4", "Total;2600090;1200000;9")
    assert read(*lines, role="jobs").totals["persons"] == 17


@pytest.mark.parametrize(
    ("under", "tonnes"),
    [
        (";;;t", 24_000),
        ("[-];[-];[Nr.];[t/a]", 24_000),
        ("Einheit;;;kg", 24),
        (";;;1000 t", 24e6),
        ("---;---;---;---", 24_000),
        ("de;à;No ONU;tonnes", 24_000),
    ],
)
def test_a_row_under_the_header(read, under, tonnes):
    delivery = read(HEAD, under, *FIRST, *SECOND)
    assert (delivery.totals["tonnes"], list_left_out(delivery)) == (pytest.approx(tonnes), [2])


def test_a_row_of_units_is_obeyed_or_refused(read):
    with pytest.raises(DataError, match="'Fass' cannot be converted"):
        read(HEAD, ";;;Fass", *FIRST)
    with pytest.raises(DataError, match=r"row 2.*'viel'"):
        read(HEAD, "AAA;BBB;UN 1203;viel", *FIRST)
    table = read("road;heavy_share", ";%", "N1;0.5", "N2;6", role="road_attributes").table
    assert table["heavy_share"].tolist() == [0.005, 0.06]


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize("notes", [('"', "", '"'), ('"alt', "x", 'Rohr 6"')])
def test_stray_quotation_marks_swallow_no_rows(read, notes, ending):
    lines = [f"{row};{note}" for row, note in zip(FIRST, notes, strict=True)]
    with pytest.raises(DataError, match=r"row 2: A stray quotation mark .* the next 2"):
        read(ending.join([f"{HEAD};Notiz", *lines]))
    assert read(f"{HEAD};Notiz", *(line.replace('"', "") for line in lines)).totals["tonnes"] == 14_800
    assert read(f"{HEAD};Notiz", FIRST[0] + ';"two; or\nthree lines"', FIRST[1] + ";").totals["tonnes"] == 12_300


def test_data_above_the_header_are_not_taken_for_a_title(read):
    with pytest.raises(DataError, match=r"rows 1, 2, 3: .* above the header in row 4"):
        read(*FIRST, HEAD, *SECOND)
    assert list_left_out(read("Gefahrgut", "Stand;2024", "", HEAD, *FIRST)) == [1, 2]


def test_data_after_an_empty_row_are_no_note(read):
    line = "LINESTRING (2600000 1200000, 2600100 1200000)"
    assert len(read("wkt;line", f"{line};7", "", f"{line};", "", "By the survey", role="rail_tracks").table) == 2
    assert len(read("date;place", "2020-01-01;Au", "", "2021-03-04;", role="rail_releases").table) == 2


def test_every_line_is_accounted_for(read):
    extras = [HEAD, "Total;;;5", "# a comment", "Quelle: SBB", ";;;", "", 'x;"', "---;---", "AAA;BBB;Total;7", ";;;t"]
    for seed in range(60):
        dice, lines = random.Random(seed), [HEAD, *FIRST, *SECOND]
        for extra in dice.sample(extras, dice.randint(1, 2)):
            lines.insert(dice.randrange(len(lines) + 1), extra)
        try:
            delivery = read(*lines)
        except DataError as error:
            assert "a.csv" in str(error)
            continue
        told = sorted([*delivery.table["row"], *list_left_out(delivery)])
        filled = [row for row, line in enumerate(lines, 1) if line.strip(";")]
        assert told == [row for row in filled if row != lines.index(HEAD) + 1], lines
