"""What-ifs, measures and gates see what a release sees: tunnels in corridors, neighbours and official results."""

import docx
import numpy as np
import pandas as pd
import pytest
import shapely

from rescreen.config.approval import Approval
from rescreen.questions.measures.answer import find_measures
from rescreen.questions.whatif.answer import ask_what_if
from rescreen.release.gates.falls import check_falls
from rescreen.release.gates.pairs import pair_modes
from tests.rail.test_corridors import make_double_line
from tests.register.test_official import RAIL, write_transfer
from tests.support.rail import draw_line, locate, make_places
from tests.support.releases import publish
from tests.support.valley import keep_in_memory
from tests.support.workspaces import screen_workspace


def screen_lines(folder, official=None, **tables):
    """Two lines lie 20 m apart. The official result is for surface water, at the first element of P–Q."""
    folder.mkdir(exist_ok=True)
    residents = make_places((0.5, 0.4), (0.537, 0.411), (0.613, 0.45), persons=5)
    tables = {"rail_traffic": make_double_line(), "residents": residents} | tables
    text = "".join(f'[sources.{role}]\nlocation = "{role}.csv"\n' for role in tables)
    coverage = shapely.box(*locate(-4, -4), *locate(5, 4)).wkt
    text = text.replace('"residents.csv"\n', f'"residents.csv"\ncoverage = "{coverage}"\n')
    for role, table in tables.items():
        table.to_csv(folder / f"{role}.csv", index=False)
    if official:
        tonnes = {"LSMineraloel": 100_000, "GefahrgutTotal": 200_000}
        parts = {"Ergebnis": {"AmpelWertOFG": official}, "Verkehrsleistung": tonnes, "Vollzug": {"Datum": "2019-06-30"}}
        write_transfer(folder / "official.xtf", RAIL, "Subelement", [(locate(0.05), parts)])
        text += '[sources.official_results]\nlocation = "official.xtf"\n'
    (folder / "rescreen.toml").write_text(text)
    return keep_in_memory(screen_workspace(folder))


def ask(stored, folder, text):
    (folder / "plan.toml").write_text(text)
    return ask_what_if(stored, folder / "plan.toml", [])


def change(element_id, values):
    return f'[[change]]\nmode = "rail"\nelements = ["{element_id}"]\n{values}\n'


def test_an_open_line_beside_a_tunnel_keeps_its_colour_and_feels_the_tunnel_open(tmp_path):
    tube = pd.DataFrame({"geometry": [draw_line((0, 0.025), (1, 0.025))]})  # it holds R–S alone
    stored = screen_lines(tmp_path, rail_tunnels=tube)
    rows = stored.elements["rail"].set_index("element_id")
    assert rows["tunnel"][["P-Q_0001", "R-S_0001"]].tolist() == [False, True]
    [stretch] = find_measures(stored, [("rail", np.array([0]))], catalogue=[]).stretches
    assert stretch.before.colour == rows["colour"].iloc[0] == "green"
    answer = ask(stored, tmp_path, change("R-S_0001", "set = { tunnel = false }"))
    assert {one.element_id for one in answer.elements if one.step > 0} == {"P-Q_0001", "R-S_0001"}


def test_a_site_beside_a_line_of_unknown_traffic_is_told_that_it_may_take_fewer(tmp_path):
    stored = screen_lines(tmp_path, rail_traffic=make_double_line(gross_tonnes=[5e6, 5e6, 5e6, np.nan]))
    answer = ask(stored, tmp_path, f"[[people]]\narea = {[*locate(0.4, -0.2), *locate(0.5, -0.1)]}\nresidents = 10")
    assert "is not known, so the risk at people.1 may be higher, and the site may take fewer" in answer.summary


def test_measures_and_what_ifs_start_from_the_official_results(tmp_path):
    stored = screen_lines(tmp_path, official=50)
    row = stored.elements["rail"].iloc[0]
    [stretch] = find_measures(stored, [("rail", np.array([0]))], catalogue=[]).stretches
    assert (stretch.before.colour, stretch.before.exceedance) == ("red", pytest.approx(row["exceedance"]))
    assert not stretch.package.reached
    answer = ask(stored, tmp_path, change(row["element_id"], "scale = { trend_factor = 2 }"))
    [water] = [one for one in answer.elements if one.element_id == row["element_id"] and one.harm.is_water]
    assert water.exceedance_after == pytest.approx(2 * row["exceedance"])


def test_an_official_result_that_falls_from_yellow_is_held(tmp_path):
    before, after = (screen_lines(tmp_path / name, one).screening for name, one in (("old", 0.02), ("new", 0.0002)))
    [reason] = check_falls(Approval(risk_fell=False), *pair_modes(before, after))
    assert "fell from yellow" in reason and "through official_results" in reason


@pytest.mark.slow
def test_explain_and_the_summary_report_say_that_an_official_result_decides(cli, tmp_path):
    screen_lines(tmp_path, official=50)
    publish(tmp_path)
    lines = cli("-C", tmp_path, "explain", "P-Q_0001").out.splitlines()
    assert "is red" in lines[0]
    assert lines[1] == "The official result for surface water decides, carried forward to today's traffic."
    cli("-C", tmp_path, "document", "summary", "--elements", "P-Q_0001", "--output", tmp_path / "summary.docx")
    text = " ".join(one.text for one in docx.Document(tmp_path / "summary.docx").paragraphs)
    assert "For surface water, the worst element, P-Q_0001, has the official result, carried forward" in text
