"""What an update says on one screen, what lies one command away, and what a person has acknowledged."""

import pandas as pd

from tests.support.workspaces import add_config, edit_table, replace_text, scale_column

WHO = ["--by", "Risk office", "--reason", 'The "halt" has no count']


def add_station_without_count(folder):
    halt = pd.DataFrame({"code": ["HLT"], "name": "Halt", "east": 2643000, "north": 1222400})
    edit_table(folder / "stations.csv", lambda table: pd.concat([table, halt]))


def find(findings, check):
    [finding] = [one for one in findings if one["check"] == check and one["role"] == "stations"]
    return finding


def test_an_acknowledged_finding_is_left_out_until_its_data_change(cli, railway):
    add_station_without_count(railway)
    finding = find(cli("-C", railway, "update", "--json").json["findings"], "empty")
    assert finding["id"] in cli("-C", railway, "update").out
    assert cli("-C", railway, "acknowledge", finding["id"], "--by", "Risk office", "--reason", " ").status == 2
    assert cli("-C", railway, "acknowledge", "nothing", *WHO).status == 2
    assert cli("-C", railway, "acknowledge", finding["id"], *WHO).status == 0
    assert 'Risk office: The "halt" has no count' in cli("-C", railway, "findings").out

    scale_column(railway / "stations.csv", "boardings_per_day", 1.01)  # other rows
    run = cli("-C", railway, "update")
    assert ("Release 3 is published." in run.out, finding["id"] in run.out) == (True, False)
    stored = find(cli("-C", railway, "findings", "--release", 3, "--json").json["findings"], "empty")
    assert stored["acknowledged"] == 'Risk office: The "halt" has no count'

    replace_text(railway / "stations.csv", "2643000", "2643050")
    assert find(cli("-C", railway, "update", "--json").json["findings"], "empty")["acknowledged"] == ""


def test_messages_follow_the_workspaces_language_but_json_stays_english(cli, railway):
    config = railway / "rescreen.toml"
    config.write_text('language = "de"\n' + config.read_text())
    assert "Ausgabe 2 ist" in cli("-C", railway, "update").out
    for words, command in {
        "Warum: Für": ["explain", "Musterstadt"],
        "Worauf die Ergebnisse": ["findings"],
        "veröffentlicht, neueste": ["releases"],
        "Letzte": ["status"],
        "Ausgabe 1": ["diff", 1, 2],
    }.items():
        assert words in cli("-C", railway, *command).out, command
    add_config(railway, "[aproval]")
    run = cli("-C", railway, "status", "--json")
    assert ("unbekannter Schlüssel" in run.err, "unknown key" in run.json["error"]) == (True, True)
