"""Nonsense anywhere in a user's TOML file gives a result or a message, never a traceback."""

import copy
import json
import os
import random
from contextlib import suppress
from types import SimpleNamespace

import pytest

from rescreen.config.workspace import open_workspace
from rescreen.errors import RescreenError
from rescreen.questions.whatif.answer import ask_what_if
from rescreen.release.making.plan import plan_recipe
from rescreen.sources.read import read_source
from tests.support.workspaces import make_valley, screen_workspace

pytestmark = pytest.mark.long
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "40"))
AREA = [2644900, 1222000, 2645200, 1223000]
NONSENSE = [
    *(0, -1, 0.5, 2**63, 1e300, float("nan"), float("inf"), True),
    *("", " ", "x", "*", "=1+1", "${UNSET_NAME}", "a\0b", "..", "x" * 300, "POLYGON EMPTY", "POINT (1 2)"),
    *([], [[]], ["x"], [0, 0, 0, 0], [-1e300, -1e300, 1e300, 1e300], {}, {"x": 1}, {"value": []}, [{}]),
]
CONFIG = {
    "name": "Valley",
    "area": AREA,
    "crs": "EPSG:2056",
    "language": "de",
    "assessments": [],
    "sources": {
        "rail_traffic": {"location": "trains.csv", "year": 2025, "max_age_years": 2, "crs": "EPSG:2056"},
        "residents": {"location": "residents.csv", "coverage": "POLYGON ((0 0, 1 0, 1 1, 0 0))"},
    },
    "approval": {"source_change": 0.2, "turned_red": True},
    "schedule": {"cron": "0 3 * * 1", "timezone": "Europe/Zurich"},
    "parameters": {
        "rail": {"edition": 2018, "speed_method": "mean", "large_stations": ["MUS"]},
        "criteria": {"colour_limits": [0.01, 0.1, 1], "line_slope": {"value": 2, "source": "A letter"}},
        "road": {"off_road": {"file": "off-road.csv"}},
    },
}
SIGNED = {"role": "stations", "author": "Risk office", "reason": "A trial"}
CORRECTIONS = {
    "correction": [
        SIGNED | {"where": {"code": "MUS"}, "column": "boardings_per_day", "expected": 14000, "value": 9},
        SIGNED | {"where": {"file": "stations.csv", "row": 2}, "column": "code", "expected": "x", "drop": True},
        SIGNED | {"add": {"code": "N", "name": "N", "boardings_per_day": 5, "east": 2645000, "north": 1222000}},
    ]
}
WHATIF = {
    "name": "A plan",
    "people": [{"area": AREA, "residents": 10, "jobs": 5}],
    "change": [
        {"mode": "rail", "area": AREA, "elements": [], "scale": {"*_tonnes": 2}},
        {"mode": "rail", "set": {"speed_kmh": 60, "switch_class": "high", "tunnel": False}},
    ],
    "parameters": {"rail": {"dangerous_share": 0.1}},
}


def write_value(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {write_value(one)}' for key, one in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(write_value, value))}]"
    return repr(value) if isinstance(value, float) else json.dumps(value)


def list_places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from list_places(value[key])


def fuzz(file, document, read):
    def write(data):
        file.write_text("".join(f"{key} = {write_value(one)}\n" for key, one in data.items()))

    write(document)
    read()
    dice, crashes = random.Random(0), []
    for _ in range(ROUNDS):
        holder, key = dice.choice(list(list_places(spoilt := copy.deepcopy(document))))
        holder[key] = dice.choice(NONSENSE)
        write(spoilt)
        try:
            with suppress(RescreenError, OSError):
                read()
        except Exception as error:
            crashes.append(f"{key} = {holder[key]!r:.50}: {error!r:.150}")
    assert not crashes, "\n".join(crashes)


@pytest.fixture
def valley(tmp_path):
    return make_valley(tmp_path, f"area = {AREA}")


def test_configuration(valley, parameters):
    parameters.table("road.off_road").to_csv(valley / "off-road.csv", index=False)
    fuzz(valley / "rescreen.toml", CONFIG, lambda: plan_recipe(open_workspace(valley)))


def test_corrections(valley):
    def read():
        recipe, files = plan_recipe(open_workspace(valley)), {"stations.csv": valley / "stations.csv"}
        read_source("stations", files, recipe.sources["stations"].options, recipe.crs, recipe.corrections)

    fuzz(valley / "corrections.toml", CORRECTIONS, read)


def test_what_if(valley):
    side = screen_workspace(valley)
    stored = SimpleNamespace(screening=side, inputs=side.inputs, elements=side.elements, manifest=side.manifest)
    fuzz(valley / "plan.toml", WHATIF, lambda: ask_what_if(stored, valley / "plan.toml"))
