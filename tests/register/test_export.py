"""Writing for the federal register. The tests with its validator need the models, and skip without them."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from lxml import etree

from rescreen.config.erkas import Erkas
from rescreen.errors import RescreenError, UsageError
from rescreen.examples.valley import YEARS, write_year
from rescreen.outputs.erkas.export import export_erkas
from rescreen.outputs.erkas.points import list_results
from rescreen.outputs.erkas.transfer import validate
from rescreen.register.names import CODES
from rescreen.release.computing.stages import compute_layers
from rescreen.risk.criteria import assign_colours
from rescreen.risk.harms import Harm
from rescreen.sources.table.interlis import read_interlis
from tests.support.saving import read_file
from tests.support.workspaces import add_config, copy_real_workspace, replace_text, screen_workspace

pytestmark = pytest.mark.slow
AXES = "ch.astra.nationalstrassenachsen.gdb"
NO_STUDIES = {f"study_{harm}": False for harm in Harm}
RAIL = {"date": "2020-05-04", "consultation_m": 100, **NO_STUDIES, **{f"judged_{harm}": "2020-05-04" for harm in Harm}}
STATED = Erkas(owner="<A&B>", rail=RAIL)
DECISIONS = """mode,road,km_from,km_to,Datum,KBfrei,REPflichtPers,REPflichtOFG,REPflichtGW,DatumREPers,KonsBereich
Strasse,,1,2,4.5.2020,nein,ja,nein,nein,1.2.2021,150
Strasse,,2,3,4.5.2020,ja,,,,,
"""


@pytest.fixture(scope="module")
def valley(tmp_path_factory):
    write_year(folder := tmp_path_factory.mktemp("valley"), YEARS[0])
    codes = pd.read_csv(folder / "data/trains.csv")[["from_point", "to_point"]].to_numpy().ravel()
    points = pd.DataFrame({"point": list(dict.fromkeys(codes)), "line": 100}).assign(km=lambda rows: 4.0 * rows.index)
    points.to_csv(folder / "points.csv", index=False)
    (folder / "decisions.csv").write_text(DECISIONS.replace("Strasse,,", "Strasse,V1,"))
    roads = pd.read_csv(file := folder / f"data/{YEARS[0]}/road-traffic.csv")
    roads.assign(road="V1", place="=1+1 <b>\x01").iloc[:1].to_csv(file, index=False)
    add_config(folder, '[sources.decisions]\nlocation = "decisions.csv"')
    if "rail_points" not in (folder / "rescreen.toml").read_text():
        add_config(folder, '[sources.rail_points]\nlocation = "points.csv"')
    return screen_workspace(folder)


def read_classes(path):
    return {raw.sheet: raw.cells.set_index("TID") for raw in read_interlis(path, path.name)}


def join_classes(path):
    classes = read_classes(path)
    points = classes.get("Datenpunkt", classes.get("Subelement"))
    for name in [name for name in points if name.startswith("r")]:
        points = points.join(classes[name[1:]], on=name)
    return points


@pytest.mark.parametrize("mode", ["rail", "road", "pipeline"])
def test_the_federal_validator_accepts_each_mode(valley, real_data, tmp_path, mode):
    pytest.importorskip("ilivalidator")
    made = export_erkas(valley, mode, tmp_path / "out.xtf", STATED, True, real_data / "interlis")
    assert made.validated
    assert made.elements + len(made.left_out) == len(valley.elements[mode])


def test_the_validator_is_really_asked(valley, real_data, tmp_path):
    pytest.importorskip("ilivalidator")
    path = export_erkas(valley, "road", tmp_path / "out.xtf", STATED).path
    path.write_text(re.sub("<Inhaber>.*?<", "<Inhaber>too long<", path.read_text(), count=1))
    with pytest.raises(RescreenError, match="Inhaber"):
        validate(path, real_data / "interlis")


def test_zurich_is_accepted(real_data, tmp_path, monkeypatch):
    pytest.importorskip("ilivalidator")
    copy_real_workspace(real_data, "zurich-mapped", tmp_path, monkeypatch)
    shutil.make_archive(tmp_path / "axes", "zip", real_data / "astra-axes", AXES)
    replace_text(tmp_path / "rescreen.toml", f"${{DATA}}/astra-axes/{AXES}", "axes.zip")
    zurich = screen_workspace(tmp_path)
    rail, road = (
        export_erkas(zurich, mode, tmp_path / f"{mode}.xtf", STATED, True, real_data / "interlis")
        for mode in ("rail", "road")
    )
    assert (rail.elements, rail.left_out) == (len(zurich.elements["rail"]), [])
    assert (road.elements, len(road.left_out)) == (806 - 37, 37)
    assert set(join_classes(road.path).query("Streckentyp == 'T'")["AmpelCodePers"]) == {"0"}


@pytest.mark.parametrize("mode", ["rail", "road", "pipeline"])
def test_what_is_written_is_read_as_the_same_results(valley, tmp_path, mode):
    made = export_erkas(valley, mode, tmp_path / "out.xtf", STATED, indicative=True)
    deliveries = {**valley.inputs.deliveries, "official_results": read_file("official_results", made.path)}
    again, first = compute_layers(replace(valley.inputs, deliveries=deliveries))[mode].elements, valley.elements[mode]
    is_written = ~first["element_id"].isin([one.element_id for one in made.left_out])
    people = first.get("colour_people", first["colour"])

    assert "own_export" in [finding.check for finding in deliveries["official_results"].findings]
    assert list(again["official_colour_people"][is_written]) == list(people[is_written])
    for harm in [harm for harm in Harm if harm.is_water and harm.colour_column in first]:
        assert list(again[harm.colour_column][is_written]) == list(first[harm.colour_column][is_written])
    assert ("Indicative" in etree.parse(made.path).findtext(".//{*}COMMENT")) == (mode != "road")


def test_roads_meet_what_the_validator_does_not_check(valley, tmp_path):
    made = export_erkas(valley, "road", tmp_path / "out.xtf", STATED)
    points = join_classes(made.path)
    whole = ["IDLaenge", "DTV", "ASV", "AGS", "ASKLSBenzin", "ASKLSPropan", "ASKLSChlor", "ASKLSEpi"]

    assert points[[*whole, "AmpelCodePers", "AmpelCodeOFG", "AmpelCodeGW"]].stack().str.fullmatch(r"\d+").all()
    assert points[whole].notna().all(axis=None)
    for end in ("Pers", "OFG", "GW"):
        values = points.reindex(columns=[f"AmpelWert{end}"]).iloc[:, 0]
        assert list(values.notna()) == list(points[f"AmpelCode{end}"] != "0")
    assert set(points["ASKLSChlor"]) == {"0"}
    assert "shares under 0.5 % are 0: ASKLSChlor" in made.notes[0]
    assert set(points["Inhaber"] + points["Streckenbezeichnung"]) == {"<A&B>V1 =1+1 <b>"}


def test_decisions_come_from_their_stretch(valley, tmp_path):
    path = export_erkas(valley, "road", tmp_path / "out.xtf", STATED).path
    decided = join_classes(path)[["Datum", "KBfrei", "REPflichtPers", "DatumREPers", "KonsBereich"]].fillna("")
    assert decided.iloc[[5, 15, 25]].to_numpy().tolist() == [
        ["1991-02-27", "false", "", "", ""],
        ["2020-05-04", "false", "true", "2021-02-01", "150"],
        ["2020-05-04", "true", "", "", ""],
    ]
    classes = read_classes(path)
    zones = classes["Raumplanung_KonsBereich"].join(classes["Raumplanung_Lage"], on="rLage")
    widths = [zone.exterior.distance(line) for zone, line in zip(zones["KonsBereich_F"], zones["Lage"], strict=True)]
    assert sorted(set(np.round(widths, -1))) == [100, 150]


@pytest.mark.parametrize(
    ("mode", "stated", "missing"),
    [
        ("rail", {}, r"date \(Datum\) on .*\njudged_people .*study_groundwater .*consultation_m"),
        ("rail", RAIL | {"study_date_people": "2020-01-01"}, "study_people = true beside its date"),
        ("road", {}, r"owner \(Inhaber\)"),
        ("road", {"owner": "Kanton ZH"}, "at most 6 characters"),
        ("road", {"owner": "ZH", "date": "2020-01-01"}, r"exempt \(KBfrei\)"),
        ("pipeline", {"owner": "Gas", "study_people": True}, r"date \(Datum\).*study_date_people"),
    ],
)
def test_no_decision_is_made_up(valley, tmp_path, mode, stated, missing):
    with pytest.raises(UsageError, match=re.compile(missing, re.DOTALL)):
        export_erkas(valley, mode, tmp_path / "out.xtf", Erkas(**stated), indicative=True)
    assert not list(tmp_path.iterdir())


def test_unknown_pipes_are_left_out_and_rail_ids_stay(valley, tmp_path):
    pipes, rail = valley.elements["pipeline"].copy(), valley.elements["rail"]
    pipes.loc[:1, ["unknown_reason", "exceedance"]] = "no people", np.nan
    changed = replace(valley, elements={"pipeline": pipes, "rail": rail[5:].reset_index(drop=True)})
    made = export_erkas(changed, "pipeline", tmp_path / "pipes.xtf", STATED, True)
    before, after = (
        join_classes(export_erkas(one, "rail", tmp_path / "a.xtf", STATED, True).path) for one in (valley, changed)
    )

    assert [one.element_id for one in made.left_out][:2] == list(pipes["element_id"][:2])
    assert set(join_classes(made.path)["AmpelWertGW"]) == {"0.0000"}
    assert list(after["ID"]) == list(before["ID"][5:])


def test_rounding_never_gives_a_better_class(parameters):
    near = np.outer([0.01, 0.1, 1], 1 + np.random.default_rng(0).normal(0, 1e-3, 200)).ravel()
    factors = np.append(near, [0.01, 0.010001, 1e6, np.nan])
    results = list_results(pd.DataFrame({"exceedance": factors}), parameters)

    assert [CODES[code] for code in results["AmpelCodePers"]] == list(assign_colours(factors, parameters))
    assert list(assign_colours(results["AmpelWertPers"], parameters)) == list(assign_colours(factors, parameters))
    assert list(results["AmpelWertPers"].fillna(-1)[-4:]) == [0.01, 0.0101, 9999, -1]


def test_the_road_workbook_has_the_federal_layout(valley, tmp_path):
    book, transfer = (export_erkas(valley, "road", tmp_path / name, STATED).path for name in ("a.xlsx", "a.xtf"))
    cells = pd.read_excel(book, header=None, engine="calamine")
    first, second = (
        read_file("official_results", path).table.drop(columns=["file", "row"]) for path in (book, transfer)
    )

    assert list(cells.iloc[3, :5]) == ["ID", "IDLaenge", "Inhaber", "Ort_E-Coord", "Ort_N-Coord"]
    assert list(cells[0][4:7].fillna("")) == ["", "", valley.elements["road"]["element_id"][0]]
    pd.testing.assert_frame_equal(first, second)


def test_the_command(demo_workspace, cli, tmp_path):
    folder = shutil.copytree(demo_workspace, tmp_path / "demo")
    add_config(folder, '[erkas.pipeline]\nowner = "Valley Gas"')
    call = ("-C", folder, "export", "erkas", "--mode", "pipeline", "--output", "pipes.xtf", "--json")

    assert "--indicative" in cli(*call).json["error"]
    made = cli(*call, "--indicative").json
    assert (made["path"], made["validated"]) == (str(folder / "pipes.xtf"), False)
    assert made["elements"] == len(join_classes(folder / "pipes.xtf")) > 0
