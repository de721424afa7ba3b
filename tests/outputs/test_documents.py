"""The Word documents and the workbook for reading, from two releases of a small workspace with every mode."""

import re
import subprocess
from dataclasses import replace
from itertools import pairwise

import docx
import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

from rescreen.messages.message import load_catalogue
from rescreen.outputs.documents.attributes import classify_changes
from rescreen.outputs.geopackage.layers import unite_zones
from rescreen.outputs.maps.backdrop import gather_backdrop
from rescreen.release.comparing.classes import Classes
from rescreen.screening.mode import Inputs
from rescreen.sources.delivery import Delivery
from tests.support.releases import publish
from tests.support.workspaces import make_valley, scale_column

pytestmark = pytest.mark.slow
REASON = "<w:br/> & {reason} =1+1 \\u0007"
CORRECTION = f"""
[[correction]]
role = "rail_traffic"
where = {{ from_point = "UNT", to_point = "MUS", kind = "passenger" }}
column = "trains"
expected = 70000
value = 71000
author = "Fachstelle"
reason = "{REASON}"
"""
SOURCES = {
    "rail_tracks": "track",
    "rail_goods": "dangerous-goods",
    "road_traffic": "road-traffic",
    "pipelines": "pipeline",
}


@pytest.fixture(scope="module")
def valley(tmp_path_factory):
    folder = make_valley(tmp_path_factory.mktemp("valley"), 'name = "=Tal <b>"\nlanguage = "de"', **SOURCES)
    publish(folder)
    scale_column(folder / "residents.csv", "persons", 3)
    (folder / "corrections.toml").write_text(CORRECTION)
    publish(folder)
    return folder


def write(cli, valley, path, *arguments):
    run = cli("-C", valley, "document", *arguments, "--output", path, "--json")
    assert (run.status, run.json.get("path")) == (0, str(path)), run.out
    return docx.Document(path)


def read_styled(document, style):
    return [one.text for one in document.paragraphs if one.style.name == style]


def read_tables(document):
    """Return each captioned table's cells by its caption, without the number."""
    blocks = list(document.iter_inner_content())
    return {
        re.split(r": ", caption.text, maxsplit=1)[1]: [[cell.text for cell in row.cells] for row in table.rows]
        for caption, table in pairwise(blocks)
        if hasattr(table, "rows") and caption.style.name == "Caption"
    }


def list_english(document, language):
    """List the sentences that are left in English."""
    text = "\n".join(document.element.xpath("//w:t/text()"))
    starts = (key.partition("{")[0] for key, worded in load_catalogue(language).items() if key[:15] != worded[:15])
    return [one for one in starts if one.count(" ") > 1 and one in text] + re.findall(r".*\b(?:the|and|with)\b.*", text)


def read_pages(find_program, path):
    """Convert a document as a reader would, and return each page's text."""
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    command = [find_program("soffice"), profile, "--headless", "--convert-to", "pdf", path]
    subprocess.run(command, cwd=path.parent, check=True, capture_output=True, timeout=300)
    text = subprocess.check_output([find_program("pdftotext"), "-layout", path.with_suffix(".pdf"), "-"], text=True)
    return text.split("\f")[:-1]


def test_the_actualisation_has_its_chapters_and_the_releases_figures(cli, valley, tmp_path, find_program):
    document = write(cli, valley, tmp_path / "a.docx", "actualisation")
    assert read_styled(document, "Heading 1")[:3] == ["Zusammenfassung", "Bahn: Merkmale", "Strasse: Merkmale"]
    chapters = {"Gefahrgutmengen", "Weichen", "Personen auf Perrons", "Strassenverkehr", "Leitungen", "Quellen"}
    assert chapters < set(read_styled(document, "Heading 2"))
    tables = read_tables(document)
    for row, number in zip(
        tables["Bahn: Kilometer nach Farbe und Schadenindikator, vorher und jetzt"][1:], (1, 2), strict=False
    ):
        km = pd.read_parquet(valley / f"releases/000{number}/rail.parquet").groupby("colour")["length_m"].sum() / 1000
        assert [float(one) for one in row[2:6]] == pytest.approx(
            [km.get(one, 0) for one in ("green", "yellow", "orange", "red")], abs=0.051
        )
    assert len(tables["Bahn: verschlechterte Strecken"]) > 1
    assert tables["Zugzahlen: Korrekturen"][1][2] == "<w:br/> & {reason} =1+1 \ufffd"
    figures = [one for one in read_styled(document, "Caption") if one.startswith("Abbildung")]
    assert [int(one.split()[1][:-1]) for one in figures] == list(range(1, len(document.inline_shapes) + 1))
    assert list_english(document, "de") == []
    pages = read_pages(find_program, tmp_path / "a.docx")
    assert re.search(r"Zusammenfassung\W+2\n", pages[0])
    assert [number for number, text in enumerate(pages, 1) if len(text.strip().splitlines()) < 2] == []


@pytest.mark.parametrize(("mode", "language"), [("rail", "fr"), ("road", "de"), ("pipeline", "en")])
def test_the_summary_has_the_ordinances_four_parts_and_marks_what_a_person_must_add(
    cli, valley, tmp_path, mode, language
):
    elements = pd.read_parquet(valley / f"releases/0002/{mode}.parquet").nlargest(3, "exceedance")
    arguments = ["summary", "--elements", ",".join(elements["element_id"]), "--language", language]
    document = write(cli, valley, tmp_path / "s.docx", *arguments)
    assert len(read_styled(document, "Heading 1")) == 4
    assert len(document.inline_shapes) >= 3  # two maps, and curves
    assert f" {elements['exceedance'].max():.3g}" in " ".join(read_styled(document, "Note"))
    assert len(document.element.xpath("//w:rStyle[@w:val='ToComplete']")) > 8
    if language == "en":
        tables = read_tables(document)
        assert tables["Substance and pressure"][1][:2] == [
            "Licensed pressure [bar]",
            f"{elements['pressure_bar'].max():g}",
        ]
        assert any(note.startswith("Indicative") for note in read_styled(document, "Note"))
    else:
        assert list_english(document, language) == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["summary"], "--segment"),
        (["summary", "--area", "0,0,9000000,9000000"], "--mode"),
        (["summary", "--segment", "nowhere"], "nowhere"),
        (["actualisation", "--to", "1"], "--from"),
    ],
)
def test_a_document_that_cannot_be_made_writes_nothing(cli, valley, tmp_path, arguments, message):
    run = cli("-C", valley, "document", *arguments, "--output", tmp_path / "a.docx")
    assert (run.status, message in run.err, list(tmp_path.iterdir())) == (2, True, [])


def test_the_overview_opens_on_charts_and_gives_earlier_colours_and_causes_in_its_language(valley):
    path = valley / "releases/0002/overview.xlsx"
    book = openpyxl.load_workbook(path)
    assert book.sheetnames[:4] == ["Zusammenfassung", "Summenkurven", "Risikoschwerpunkte", "Bahn"]
    assert (book.active["A1"].data_type, book.active["A1"].value[:8]) == ("s", "=Tal <b>")
    assert len(book["Zusammenfassung"]._charts) == 4  # three modes, and the causes
    assert len(book["Summenkurven"]._charts) == book["Risikoschwerpunkte"].max_row - 1 > 0
    sheet, before = pd.read_excel(path, "Bahn"), pd.read_parquet(valley / "releases/0001/rail.parquet")
    words = {"green": "grün", "yellow": "gelb", "orange": "orange", "red": "rot", "unknown": "unbekannt"}
    assert sheet["Farbe vorher"].tolist() == before["colour"].map(words).tolist()
    change = sheet["Änderung des Schadenerwartungswerts, Todesopfer pro Jahr"]
    assert sheet.filter(like="Davon: ").sum(axis=1).tolist() == pytest.approx(change.tolist(), rel=2e-3)
    assert "Reisezüge, beide Richtungen [pro Tag]" in sheet


def test_a_change_of_an_attribute_is_classed_by_its_share():
    old, new = pd.Series([100, 100, 100, 100, 0, np.nan]), pd.Series([104, 110, 70, 130, 0, 5])
    expected = ["same", "higher", "better", "worse", "same", "not comparable"]
    assert classify_changes(Classes(limits=(50,)), old, new).tolist() == expected


def test_overlapping_zones_are_united_and_keep_their_lines():
    shapes = [shapely.box(0, 0, 2, 2), shapely.box(9, 9, 10, 10), shapely.box(1, 0, 3, 2)]
    united = unite_zones(gpd.GeoDataFrame({"line_id": ["b", "c", "a"], "distance_m": [100, 50, 300]}, geometry=shapes))
    found = zip(united["line_id"], united["distance_m"], united.area, strict=True)
    assert sorted(found) == [("a, b", 300, 6), ("c", 50, 1)]


def test_the_backdrop_has_built_up_land_water_outlines_and_names_within_its_bounds(parameters):
    shapes = [shapely.box(0, 0, 500, 500), shapely.box(600, 0, 2000, 300), shapely.box(5000, 0, 6000, 300)]
    tables = {
        "residents": {"east": [50, 150, 850], "north": 50, "persons": [9, 9, 1], "cell_size_m": 100},
        "backdrop": {"geometry": shapes, "name": ["Dorf", "Weiher", "Fern"], "kind": ["Gemeinde", "See", "Gemeinde"]},
    }
    inputs = Inputs({role: Delivery(role, pd.DataFrame(one)) for role, one in tables.items()}, parameters)
    backdrop = gather_backdrop(inputs, (-100, -100, 1500, 1000))
    assert (shapely.area(backdrop.built_up).tolist(), shapely.area(backdrop.lakes).tolist()) == ([20_000], [270_000])
    assert (shapely.length(backdrop.outlines).sum(), set(backdrop.places["name"])) == (2000, {"Dorf", "Weiher"})
    assert gather_backdrop(replace(inputs, deliveries={}), backdrop.bounds).places.empty
