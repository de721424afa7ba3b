"""The sections that the ordinance lists."""

from dataclasses import replace

from rescreen.config.reading import ReadOptions
from rescreen.rail.attributes.legal import find_legal_scope
from rescreen.rail.attributes.study import crop_track
from rescreen.rail.track import lay_track
from rescreen.rail.track.sections import name_sections
from rescreen.release.computing.stages import compute_layers
from rescreen.screening.mode import Inputs
from rescreen.sources.read import read_source
from tests.support.rail import PLACES, locate, read_inputs

LINES = {"1": "WJABCDKZ", "2": "JN", "3": "KLS"}
POINTS = [
    {"point": code, "line": line, "km": km, **dict(zip(("east", "north"), locate(*PLACES[code]), strict=True))}
    for line, codes in LINES.items()
    for km, code in enumerate(codes)
]
JUNCTION = {"point": "TRUE", "line": "1", "km": 4.1, "east": locate(3.1)[0], "north": locate(3.1)[1]}  # within C


def test_rows_are_followed_by_kilometre_and_never_change_a_colour(tmp_path):
    rows = [{"line": 1.0, "from": "TRUE(1)", "to": "A"}, {"line": 3.0, "from": "K", "to": "GONE"}]
    inputs = read_inputs(tmp_path, rail_points=[*POINTS, JUNCTION])
    layer = compute_layers(replace(inputs, parameters=inputs.parameters.replace({"legal.sections": rows})))["rail"]
    scope = layer.elements.groupby("legal_scope")["place"].agg(set)
    assert scope["listed"] == {"Atown – Btown", "Btown – Ctown"}
    assert scope["unknown"] == {"Ktown – Ltown", "Ltown – Stown"}
    assert layer.tables["legal_unresolved"]["to"].tolist() == ["GONE"]
    without = compute_layers(read_inputs(tmp_path))["rail"].elements
    assert set(without["legal_scope"]) == {"unknown"}
    assert without["exceedance"].equals(layer.elements["exceedance"])


def test_the_swiss_network(real_data, parameters):
    files = {"rail_traffic": "zugzahlen.csv", "rail_points": "linie-mit-betriebspunkten.csv"}
    deliveries = {
        role: read_source(role, {name: real_data / "sbb/2020-11" / name}, ReadOptions(), "EPSG:2056", [])
        for role, name in files.items()
    }
    inputs = Inputs(deliveries, parameters)
    study = crop_track(lay_track(inputs), inputs)
    scope, lost = find_legal_scope(study.sections, study.track.points, deliveries["rail_points"].table, parameters)
    assert 94 <= 117 - len(lost) <= 107
    assert 590 <= (scope == "listed").sum() <= 650
    freight = deliveries["rail_traffic"].table.query("kind == 'freight'")
    tonnes = freight.groupby(name_sections(freight["from_point"], freight["to_point"]))["gross_tonnes"].sum()
    tonne_km = tonnes * study.sections["length_m"]
    assert 0.89 <= tonne_km[scope == "listed"].sum() / tonne_km.sum() <= 0.94

    def list_scopes(name):
        return set(scope[study.sections["place"].str.contains(name)])

    for name in ("Schlieren", "Käferberg.*Altstetten", "Glattbrugg – Zürich Oerlikon", "Bassersdorf", "– Kloten"):
        assert list_scopes(name) == {"listed"}, name
    for name in ("Langstrasse – Zürich HB", "Hardbrücke", "Stadelhofen", "Zürich Flughafen"):
        assert list_scopes(name) == {"not_listed"}, name
