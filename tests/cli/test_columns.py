"""`rescreen columns` is the manual's reference of headers, so what it lists must be what is read."""

import json
from pathlib import Path

import pytest

from rescreen.api import read_delivery
from rescreen.config.roles import list_roles


@pytest.mark.parametrize("role", list_roles())
def test_every_role_is_listed_without_patterns(cli, role):
    run = cli("columns", role)
    assert run.status == 0
    assert "^" not in run.out


def test_a_file_with_the_listed_headers_is_read(cli, tmp_path):
    columns = json.loads(cli("columns", "rail_speeds", "--json").out)["columns"]
    needed = {one["name"]: one["headers"][-1] for one in columns if one["required"]}
    assert list(needed) == ["line", "to_km", "speed_kmh"]
    file = Path(tmp_path, "speeds.csv")
    file.write_text(";".join(needed.values()) + "\n710;4;80\n", encoding="utf-8")
    assert read_delivery("rail_speeds", file)["speed_kmh"].tolist() == [80]


def test_a_wrong_role_gets_a_suggestion(cli):
    run = cli("columns", "resident")
    assert run.status == 2
    assert "residents" in run.err
