"""The keys of the messages in the code. Run as a program, it brings the catalogues up to date with them."""

import ast
import re
import sys
import tomllib
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

PACKAGE = Path(__file__).parents[2] / "src/rescreen"
MAKERS = {"msg", "RescreenError", "UsageError", "Column"}  # whose first argument is a key
PAGES = (".html", ".js")  # templates and scripts, which call `msg` too
TRANSLATED = ("de", "fr")


def list_sources():
    """Group the source by catalogue: one for each package, one for the modules beside them, and the parameters."""
    groups = {one.parent.name: sorted(one.parent.rglob("*.py")) for one in PACKAGE.glob("*/__init__.py")}
    groups |= {"core": sorted(PACKAGE.glob("*.py")), "parameters": sorted(PACKAGE.glob("*/parameters/*.toml"))}
    return dict(sorted(groups.items()))


def find_message_calls(tree):
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args)
    return [call for call in calls if getattr(call.func, "id", "") in MAKERS]


def has_words(text):
    return bool(re.search(r"[A-Za-z]{2}", re.sub(r"\{[^{}]*\}", "", text)))


def list_parameter_keys(files):
    """List what each parameter is, and where it comes from if no publication vouches for it."""
    entries = [entry for file in files for entry in tomllib.loads(file.read_text("utf-8")).values()]
    sources = {one["source"] for one in entries if one["mark"] in ("assumed", "calibrated")}
    return sorted({one["about"] for one in entries} | sources)


def list_keys(files):
    if files[0].suffix == ".toml":
        return list_parameter_keys(files)
    calls = (call for file in files for call in find_message_calls(ast.parse(file.read_bytes())))
    keys = {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)}
    pages = {
        page for file in files if file.parent != PACKAGE for page in file.parent.rglob("*") if page.suffix in PAGES
    }
    keys |= {key for page in pages for key in re.findall(r'\bmsg\("([^"]+)"', page.read_text("utf-8"))}
    return sorted(filter(has_words, keys))


def read_catalogue(language, name):
    path = PACKAGE / "messages" / language / f"{name}.po"
    if not path.exists():
        return {}
    with path.open("rb") as file:
        return {one.id: one.string for one in read_po(file) if one.id}


def write_catalogue(language, name, translations):
    """Sorted, and without line numbers or dates, so that a file changes only with its words."""
    path, catalogue = PACKAGE / "messages" / language / f"{name}.po", Catalog()
    for key, text in sorted(translations.items()):
        catalogue.add(key, text).flags.clear()
    with path.open("wb") as file:
        file.write(f'msgid ""\nmsgstr ""\n"Language: {language}\\n"\n'.encode())
        file.write(b'"Content-Type: text/plain; charset=utf-8\\n"\n\n')
        write_po(file, catalogue, width=0, omit_header=True)


def update_catalogues(names=()):
    """A key that has moved to another package takes its translation along."""
    sources = list_sources()
    for language in TRANSLATED:
        known = {key: text for name in sources for key, text in read_catalogue(language, name).items() if text}
        for name in names or sources:
            if keys := list_keys(sources[name]):
                write_catalogue(language, name, {key: known.get(key, "") for key in keys})


if __name__ == "__main__":
    update_catalogues(sys.argv[1:])
