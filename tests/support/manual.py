"""The manual's pages and their code blocks. docs/architecture.md says what each kind of block means to the tests."""

import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
PAGES = {
    page.relative_to(ROOT).as_posix(): page.read_text(encoding="utf-8")
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
}
TOKENS = {page: MarkdownIt().enable("table").parse(text) for page, text in PAGES.items()}


@dataclass(frozen=True)
class Block:
    page: str
    language: str
    name: str  # the second word after the opening fence, which readers do not see
    text: str

    @property
    def commands(self):
        lines = self.text.splitlines() if self.language == "sh" else []
        return [shlex.split(line, comments=True) for line in lines]


BLOCKS = [
    Block(page, *token.info.partition(" ")[::2], token.content)
    for page, tokens in TOKENS.items()
    for token in tokens
    if token.type in ("fence", "code_block")
]


def find_blocks(name):
    blocks = [block for block in BLOCKS if block.name == name]
    assert blocks, f"The manual has no block '{name}'."
    return blocks


def read_commands(name):
    """Return the words of each command. Unpack them all, so that the test fails if the page gains one."""
    return [words for block in find_blocks(name) for words in block.commands]


def run_in_shell(name, folder, **variables):
    """Run the commands as they stand, with the tests' Python environment activated, and return their output."""
    script = "".join(block.text for block in find_blocks(name) if block.language == "sh")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path} | {key: str(value) for key, value in variables.items()}
    # Without the last line, bash would give its process to the last command, which then has no shell above it.
    run = subprocess.run(["bash", "-ec", f"{script}exit"], cwd=folder, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout
