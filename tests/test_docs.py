"""The manual is followed as a user would follow it, and all that it names must exist."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from typer.main import get_command

from rescreen.cli.main import build_app
from rescreen.config.corrections import CorrectionsFile
from rescreen.config.roles import list_roles
from rescreen.config.workspace import Config, Source
from tests.support.manual import BLOCKS, PAGES, ROOT, TOKENS, find_blocks, read_commands, run_in_shell
from tests.support.reference import PAGE, TABLE, tabulate_roles

FILE_NAME = re.compile(r"# ([\w./-]+\.toml)\n")
FOLLOWED = [block for block in BLOCKS if not block.name or block.language == "csv"]
SPANS = {
    child.content
    for tokens in TOKENS.values()
    for token in tokens
    for child in token.children or ()
    if child.type == "code_inline"
}


def run_command(cli, line):
    """Return its output. It must end with 0, unless its comment says 'exits with N'."""
    program, *words = shlex.split(line, comments=True)
    assert program == "rescreen", f"No test runs '{line}'. Name its block, and run that with tests/support/manual.py."
    run = cli(*(words[:-2] if ">" in words else words))
    assert run.status == int((re.findall(r"exits with (\d)", line) or [0])[0]), f"{line}\n{run.err}"
    if ">" in words:
        Path(words[-1]).write_text(run.out, encoding="utf-8")
    return run.out + run.err


def assert_is_printed(block, output):
    """Each line must be a whole line of the output, but for its spacing and for what '…' leaves out."""
    printed = [" ".join(line.split()) for line in output.splitlines()]
    for line in block.text.splitlines():
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("…"))
        assert any(re.fullmatch(pattern, one) for one in printed), f"{block.page} shows\n{line}\nbut got\n{output}"


def add_toml(block, parameters):
    if file := FILE_NAME.match(block.text):
        with Path(file[1]).open("a", encoding="utf-8") as target:
            target.write(block.text)
    elif "correction" in (tables := tomllib.loads(block.text)):
        CorrectionsFile.model_validate(tables)
    else:
        groups = Config.model_validate(tables).parameters
        assert {f"{group}.{name}" for group, names in groups.items() for name in names} <= set(parameters)


@pytest.mark.parametrize("page", sorted({block.page for block in FOLLOWED}))
def test_page_can_be_followed(cli, capsys, workspace, parameters, monkeypatch, page):
    monkeypatch.chdir(workspace)
    notebook, output = {}, ""
    for block in (block for block in FOLLOWED if block.page == page):
        match block.language:
            case "sh":
                output = "".join(run_command(cli, line) for line in block.text.splitlines())
            case "python":
                exec(block.text, notebook)
                output = capsys.readouterr().out
            case "text":
                assert_is_printed(block, output)
            case "toml":
                add_toml(block, parameters)
            case "csv":
                Path(block.name).write_text(block.text, encoding="utf-8")
            case _:
                pytest.fail(f"No test knows what to do with this block:\n{block.text}")


def test_quick_start_works_in_a_shell_without_rescreen(prefect_api, tmp_path):
    """The tests' own environment stands in for the one that the script would install."""
    shutil.copy(ROOT / "start.py", tmp_path)
    (tmp_path / ".venv/bin").mkdir(parents=True)
    for name in ("pyproject.toml", "requirements.lock", ".venv/started"):
        (tmp_path / name).touch()
    for name in ("rescreen", "activate"):
        (tmp_path / ".venv/bin" / name).symlink_to(Path(sys.executable).with_name(name))
    (tmp_path / "python").symlink_to(Path(sys.executable).resolve())
    path = os.pathsep.join([str(tmp_path), os.defpath])
    _, shown = find_blocks("quick-start")
    assert_is_printed(shown, run_in_shell("quick-start", tmp_path, PATH=path))
    assert (tmp_path / "demo/releases/0002/report.html").is_file()


def test_own_data_give_the_results_shown(cli, prefect_api, real_data, tmp_path, monkeypatch):
    start, config, update, shown = find_blocks("own-data")
    init, (cd, folder) = start.commands
    monkeypatch.chdir(tmp_path)
    run_command(cli, shlex.join(init))
    assert cd == "cd"
    monkeypatch.chdir(folder)
    Path("rescreen.toml").write_text(config.text, encoding="utf-8")
    for file in ("sbb/2020-11/zugzahlen", "sbb/2020-04/passagierfrequenz", "population/zh-2023/BEVOELKERUNG_HA_P"):
        shutil.copy(real_data / f"{file}.csv", ".")
    assert_is_printed(shown, "".join(run_command(cli, line) for line in update.text.splitlines()))


def test_completion_is_installed(tmp_path):
    run_in_shell("completion", tmp_path, HOME=tmp_path)
    assert "rescreen" in (tmp_path / ".bashrc").read_text()


def test_make_knows_the_developers_commands_and_ci_runs_the_first_two(find_program):
    lint, test, *others = read_commands("develop")
    assert {shlex.join(lint), shlex.join(test)} <= set((ROOT / ".ci/run").read_text().splitlines())
    find_program("make")
    for command in (lint, test, *others):
        assert subprocess.run([*command, "--dry-run"], cwd=ROOT, capture_output=True, check=True).stdout


def test_every_named_block_is_taken_by_a_test():
    tests = "".join(file.read_text(encoding="utf-8") for file in (ROOT / "tests").rglob("*.py"))
    taken = re.findall(r'(?:find_blocks|read_commands|run_in_shell|follow)\("([\w-]+)"', tests)
    assert {block.name for block in BLOCKS if block not in FOLLOWED} == set(taken)


def test_commands_within_sentences_also_stand_in_a_block():
    """Options and placeholders, which are in capitals, do not count."""
    commands = [words for block in BLOCKS for words in block.commands]
    programs = {words[0] for words in commands} | {"docker", "systemctl", "pip", "git"}
    for span in (span for span in SPANS if " " in span and span.split()[0] in programs):
        start = [word for word in span.split() if word == word.lower() and not word.startswith("-")]
        assert any(words[: len(start)] == start for words in commands), span


def list_options(command):
    yield from (option for parameter in command.params for option in parameter.opts)
    for one in getattr(command, "commands", {}).values():
        yield from list_options(one)


def test_options_parameters_and_paths_that_are_named_exist(parameters):
    def find(pattern):
        return {name for span in SPANS for name in re.findall(pattern, span)}

    assert find(r"--[a-z-]+") - {"--help"} <= set(list_options(get_command(build_app())))
    groups = "|".join({name.split(".")[0] for name in parameters})
    assert find(rf"^(?:{groups})\.(?!csv|parquet|toml)\w+") - set(parameters) <= {
        "people.day",
        "people.night",
    }  # a site's keys
    paths = find(r"^(?:src|flows|tasks|expectations|tests|deploy|benchmarks|docs)/\S*")
    assert [path for path in paths if not (ROOT / path).exists()] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        file = (ROOT / page).parent / target if target else ROOT / page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_page_role_and_key_is_documented():
    manual = "\n".join(PAGES.values())
    assert [page for page in PAGES if f"({page})" not in PAGES["README.md"]] == ["README.md"]
    sections = [type(value) for _, value in Config() if hasattr(value, "model_dump")]
    keys = [key for model in [Config, Source, *sections] for key in model.model_fields]
    assert [
        name for name in [*keys, *list_roles()] if not re.search(rf"[`\[.]{name}\b|^{name} =", manual, re.MULTILINE)
    ] == []


def test_table_of_roles_is_that_of_the_code():
    assert TABLE.findall(PAGE.read_text(encoding="utf-8")) == [tabulate_roles()], "Run 'make docs'."
