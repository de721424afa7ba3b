"""What holds for all commands: examples that work, completion, progress and a quick start."""

import os
import pty
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from typer.main import get_command

from rescreen.cli.main import build_app
from tests.support.workspaces import add_config, scale_column

PUBLISHED = Path(__file__).parents[1] / "published"
DECISIONS = ("reject", "approve", "withdraw")
# Every test's workspace is the demo. The others need a server, a pruned release or a finding, and have their own tests.
RUN_ELSEWHERE = ("demo", "serve", "restore", "acknowledge")


def list_commands(group=None, path=()):
    for name, command in (group or get_command(build_app())).commands.items():
        if hasattr(command, "commands"):
            yield from list_commands(command, (*path, name))
        else:
            yield " ".join([*path, name]), command


COMMANDS = dict(list_commands())


def list_examples(name):
    return [shlex.split(line) for line in re.findall(r"Example: rescreen (.*)", COMMANDS[name].help)]


def follow_examples(cli, folder, name):
    for words in list_examples(name):
        run = cli("-C", folder, *(words[:-2] if ">" in words else words))
        assert run.status == 0, f"{words}\n{run.err}"


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_json_and_an_example_that_it_accepts(name):
    command, examples = COMMANDS[name], list_examples(name)
    assert "--json" in [option for parameter in command.params for option in parameter.opts]
    assert examples
    for words in examples:
        assert " ".join(words).startswith(name)
        command.make_context(name, words[len(name.split()) : words.index(">") if ">" in words else None])


@pytest.mark.parametrize("name", [name for name in COMMANDS if name not in (*DECISIONS, *RUN_ELSEWHERE, "update")])
def test_the_examples_work_in_the_demo(cli, workspace, name):
    for table in "accidents", "releases":
        shutil.copyfile(PUBLISHED / f"rail-{table}-1976-2018.csv", workspace / f"{table}.csv")
    (workspace / "grid.csv").write_text("east,north,value\n2600050,1200050,12\n2600150,1200050,7\n")
    add_config(workspace, "[parameters.sensitivity]\nruns = 64\nstudy_runs = 64\n[erkas]\nowner = 'DEMO'")
    follow_examples(cli, workspace, name)


def test_the_examples_hold_a_release_and_decide_on_it(cli, workspace, tmp_path):
    scale_column(workspace / "data/stations.csv", "boardings_per_day", 2)
    assert [cli("-C", workspace, *words).status for words in list_examples("update")] == [3]
    follow_examples(cli, shutil.copytree(workspace, tmp_path / "copy"), "reject")
    follow_examples(cli, workspace, "approve")
    follow_examples(cli, workspace, "withdraw")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("rep", ["reproduce"]),
        ("-C . sensitivity st", ["study"]),
        ("sensitivity study g", ["groundwater"]),
        ("explain --re", ["--release"]),
        ("screen r", ["rail", "road"]),
    ],
)
def test_bash_completes(find_program, line, expected):
    script = f"""
        source <(_RESCREEN_COMPLETE=source_bash rescreen)
        COMP_WORDS=(rescreen {line}) COMP_CWORD={len(line.split())}
        $(complete -p rescreen | sed -E 's/.*-F ([^ ]+).*/\\1/') rescreen
        echo "${{COMPREPLY[@]}}"
    """
    environment = os.environ | {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])}
    assert subprocess.check_output([find_program("bash"), "-c", script], env=environment, text=True).split() == expected


def test_a_terminal_shows_a_spinner_while_a_command_works(demo_workspace):
    reader, terminal = pty.openpty()
    command = [sys.executable, "-m", "rescreen", "-C", demo_workspace, "explain", "West_0044", "--json"]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ) as run:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # the terminal closes with the command
            while part := os.read(reader, 4096):
                shown += part
    os.close(reader)
    assert run.returncode == 0
    assert re.search(r"explain .*0:00:\d\d", shown.decode())


@pytest.mark.parametrize(
    ("command", "unwanted"), [("--help", "pandas"), ("diff 1 2", "prefect"), ("status", "prefect")]
)
def test_commands_load_no_more_than_they_need(demo_workspace, command, unwanted):
    code = f"import sys, rescreen.cli.main as cli; cli.main({command.split()}); assert {unwanted!r} not in sys.modules"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=demo_workspace)
