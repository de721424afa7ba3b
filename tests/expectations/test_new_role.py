"""docs/extend.md is followed in a copy of the package: one file and one line make a role with a suite."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support.manual import ROOT, find_blocks

pytestmark = pytest.mark.long
BRIDGES = "Brücke;Höhe;E;N\nAu;12;2600000;1200000\nAu;-1;2600100;1200000\nTal;900;2600200;7200000\n"
PROGRAM = """
from rescreen.cli.main import main
from rescreen.rail.mode import MODE
assert "rail_bridges" in MODE.roles
raise SystemExit(main())
"""


def test_one_file_and_one_line_make_a_role_with_a_suite(tmp_path):
    package = shutil.copytree(ROOT / "src/rescreen", tmp_path / "rescreen")
    (file, module), (mode, lines) = (block.text.removeprefix("# ").split("\n", 1) for block in find_blocks("new-role"))
    (package / file).write_text(module, encoding="utf-8")
    before, _ = lines.splitlines(keepends=True)
    (package / mode).write_text((package / mode).read_text("utf-8").replace(before, lines), encoding="utf-8")
    (tmp_path / "bridges.csv").write_text(BRIDGES, encoding="utf-8")

    command = [sys.executable, "-c", PROGRAM, "check", "rail_bridges", "bridges.csv", "--json"]
    run = subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)}, capture_output=True)
    assert run.returncode == 4, run.stderr
    found = [(one["check"], one["severity"], one["rows"]) for one in json.loads(run.stdout)["findings"]]
    assert found == [
        ("range", "blocking", [3]),
        ("unusual", "warning", [4]),
        ("coordinates", "blocking", [4]),
        ("duplicate", "blocking", [2, 3]),
    ]
