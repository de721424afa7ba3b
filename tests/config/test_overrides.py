from dataclasses import replace

import numpy as np
import pytest

from rescreen.errors import UsageError
from rescreen.release.computing.stages import compute_layers
from rescreen.risk.parameters import load_parameters, locate_table
from rescreen.sources.overrides import override_parameters
from tests.support.workspaces import make_valley, screen_workspace

TABLES = [name for name, record in load_parameters().records.items() if record.table and record.value]


def test_value_is_marked_supplied_with_its_source(parameters):
    given = {"criteria": {"line_slope": {"value": 1, "source": "The canton"}}, "criteria.severe_deaths": 5}
    changed = override_parameters(parameters, given, "rescreen.toml", None)
    record = changed.records["criteria.line_slope"]
    assert (repr(record.value), record.mark, record.source) == ("1.0", "supplied", "The canton")
    assert changed["criteria.severe_deaths"] == 5


@pytest.mark.parametrize("name", TABLES)
def test_every_shipped_table_reads_back_as_a_users_file(parameters, name):
    table = locate_table(parameters.records[name].table)
    changed = override_parameters(parameters, {name: {"file": table.name}}, "rescreen.toml", table.parent)
    assert changed[name] == parameters[name]


def test_every_shipped_value_is_allowed(parameters):
    values = {name: record.value for name, record in parameters.records.items() if not record.table}
    assert dict(override_parameters(parameters, values, "rescreen.toml", None)) == dict(parameters)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("criteria.line_slope", "2", "a number from 0 to 10"),
        ("presence.weekly_hours", [0, 0, 0, 0], "add up to 168"),
        ("criteria.line_slope", float("nan"), "a number"),
        ("criteria.line_slope", {"valeu": 2}, "'value'"),
        ("criteria.colour_limits", [0.01, 1], "3 numbers"),
        ("criteria.colour_limits", [1, 0.1, 0.01], "rising"),
        ("trend.fit", "best", "'poisson'"),
        ("presence.periods", 3, "this is a table"),
        ("presence.periods", {"file": "absent.csv"}, "no file"),
    ],
)
def test_wrong_value_says_what_is_wanted(parameters, tmp_path, name, value, words):
    with pytest.raises(UsageError, match=f"rescreen.toml, parameters.{name}.*{words}"):
        override_parameters(parameters, {name: value}, "rescreen.toml", tmp_path)


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("effects.escape", lambda table: table.iloc[[0, *range(len(table))]], "repeats P2"),
        ("rail.releases", lambda table: table.assign(date="in May"), "column 'date'"),
        ("road.situations", lambda table: table[1:], "adds up to 0.979"),
        ("road.periods", lambda table: table.assign(residents_indoors=22), "residents_indoors"),
    ],
)
def test_table_that_cannot_be_meant_is_refused(parameters, tmp_path, name, change, words):
    change(parameters.table(name)).to_csv(tmp_path / "own.csv", index=False)
    with pytest.raises(UsageError, match=words):
        override_parameters(parameters, {name: {"file": "own.csv"}}, "rescreen.toml", tmp_path)


def test_result_that_is_no_number_is_never_green(tmp_path):
    inputs = screen_workspace(make_valley(tmp_path)).inputs
    no_week = inputs.parameters.replace({"presence.weekly_hours": [0.0] * 4})
    with np.errstate(all="ignore"), pytest.raises(UsageError, match=r"no numbers.*weekly_hours"):
        compute_layers(replace(inputs, parameters=no_week))


def test_keyed_table_may_come_in_any_order_but_not_in_part(cli, parameters, tmp_path):
    def read(lines):
        (tmp_path / "mine.csv").write_text("\n".join(lines))
        return override_parameters(parameters, {"presence.periods": {"file": "mine.csv"}}, "rescreen.toml", tmp_path)

    header, *rows = cli("-C", tmp_path, "parameters", "presence.periods").out.splitlines()
    assert read([header, *reversed(rows)])["presence.periods"] == parameters["presence.periods"]
    with pytest.raises(UsageError, match="lacks weekend_night"):
        read([header, *rows[:3]])


@pytest.mark.parametrize("name", ["legal.sections", "legal.yards", "rail.releases", "site.planning_distances"])
def test_printed_table_with_accents_is_marked_for_excel_and_read_back(cli, parameters, tmp_path, name):
    def read(lines):
        (tmp_path / "mine.csv").write_text("\n".join(lines), encoding="utf-8")
        return override_parameters(parameters, {name: {"file": "mine.csv"}}, "rescreen.toml", tmp_path)[name]

    header, *rows = cli("-C", tmp_path, "parameters", name).out.splitlines()
    first = parameters.table(name).columns[0]
    assert header.startswith(f"\ufeff{first}_copy,")
    assert read([header, *rows]) == parameters[name]
    edited = ",".join([rows[-1].partition(",")[0], rows[0].partition(",")[2]])
    with pytest.raises(UsageError, match=f"'{first}_copy' and '{first}' differ"):
        read([header, edited, *rows[1:]])
