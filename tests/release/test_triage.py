"""Findings are ranked by the risk that they touch, and those on far places are no warnings."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from rescreen.expectations import validate_delivery, validate_network
from rescreen.messages import LANGUAGES, translate
from rescreen.modes import get_mode
from rescreen.outputs.text.outcome import render_outcome
from rescreen.rail.track import lay_track
from rescreen.release.computing import stages
from rescreen.release.computing.summary import summarise_layer
from rescreen.release.making.outcome import Outcome
from rescreen.release.making.triage import sort_findings
from rescreen.release.records.manifest import ModeSummary
from rescreen.screening.mode import Inputs
from rescreen.screening.tunnels import TUNNEL
from tests.support.rail import make_synthetic_goods, read_table
from tests.support.water import make_canton
from tests.support.workspaces import copy_real_workspace, edit_table, make_valley, screen_workspace

AREA = "area = [2640000, 1220000, 2650000, 1225000]"


def find_all(inputs):
    networks = stages.build_networks(inputs, stages.renew_rates(inputs))
    layers = {name: stages.screen_layer(get_mode(name), one, inputs) for name, one in networks.items()}
    findings = [found for one in inputs.deliveries.values() for found in (*one.findings, *validate_delivery(one))]
    findings += [
        found for name, one in networks.items() for found in (*validate_network(name, one), *layers[name].findings)
    ]
    return sort_findings(findings, inputs, layers, {}), layers


def test_rows_outside_the_area_give_a_note_and_those_inside_a_warning_with_their_kilometres(tmp_path):
    folder = make_valley(tmp_path, AREA)
    far = pd.DataFrame(
        {"code": "FAR", "name": "Faraway", "east": [2500000] * 2, "north": 1120000, "boardings_per_day": 9}
    )
    halt = pd.DataFrame({"code": ["HLT"], "name": "Halt", "east": 2643000, "north": 1222400})
    edit_table(folder / "stations.csv", lambda table: pd.concat([table, far, halt]))
    findings, _ = find_all(screen_workspace(folder).inputs)
    found = {one.check: one for one in findings if one.role == "stations"}
    assert (found["duplicate"].severity, found["duplicate"].is_outside) == ("note", True)
    assert found["empty"].severity == "warning"
    assert 4.4 <= found["empty"].km <= 4.6  # from the line's start to 2.5 km beyond the halt
    checks = [one.check for one in findings]
    assert checks.index("jobs_estimated") < checks.index("empty")  # it touches every element
    assert findings[-1] == found["duplicate"]


def test_the_reason_for_unknown_kilometres_stands_beside_them(tmp_path):
    reasons = {TUNNEL: 3.0, "no traffic value": 2.0}
    mode = ModeSummary.model_construct(
        km_by_colour={"green": 1.0, "unknown": 5.0}, unknown_km=reasons, estimated_km={}, worst=[], assumptions=[]
    )
    text = render_outcome(Outcome.model_construct(status="published", release=1, modes={"road": mode}))
    assert re.search(r"tunnel.*unknown[^,]*\(no traffic value\)", text)


@pytest.mark.parametrize(("maps", "is_said"), [(["waters"], True), (["waters", "wells"], False)])
def test_the_terminal_names_a_harm_that_the_colours_leave_out(tmp_path, maps, is_said):
    modes = screen_workspace(make_canton(tmp_path, maps=maps)).manifest.modes
    text = render_outcome(Outcome(status="published", release=1, path=tmp_path, modes=modes, findings=[]))
    assert ("no map for groundwater" in text) == is_said


def test_zurichs_update_fits_one_screen_also_with_a_nations_tonnages(real_data, tmp_path, monkeypatch):
    inputs = screen_workspace(copy_real_workspace(real_data, "zurich-rail", tmp_path, monkeypatch)).inputs
    sections = lay_track(Inputs({"rail_traffic": inputs.deliveries["rail_traffic"]}, inputs.parameters)).sections
    lost = pd.DataFrame(
        {"from_point": "GE", "to_point": [f"X{n}" for n in range(60)], "un_number": "1203", "tonnes": 9}
    )
    goods = read_table("rail_goods", pd.concat([make_synthetic_goods(sections, 3), lost]), tmp_path)
    findings, layers = find_all(replace(inputs, deliveries={**inputs.deliveries, "rail_goods": goods}))
    assert [one.severity for one in findings if one.check == "goods_unassigned"] == ["note"] * 60
    modes = {name: summarise_layer(layer) for name, layer in layers.items()}
    text = render_outcome(Outcome(status="published", release=1, path=tmp_path, modes=modes, findings=findings))
    assert all(len(translate(text, language).splitlines()) <= 30 for language in LANGUAGES)
    assert not any(place in text for place in ("Jestetten", "St. Margrethen", "GE to"))
