"""Messages: their wording, their storing, and that the code and the catalogues hold the same ones."""

import ast
import pickle
import re
from string import Formatter

import numpy as np
import pytest

from rescreen.findings import Finding
from rescreen.messages import join, list_some, msg, translate
from rescreen.messages.storing import Text, Worded
from tests.support import catalogues

SOURCES = catalogues.list_sources()
# Text in these calls is for programmers, or is the help, which is printed before any language is known.
NOT_FOR_USERS = {"debug", "info", "warning", "error", "exception", "Option", "Argument", "Typer", "text", "execute"}
NOT_FOR_USERS |= {"RuntimeError", "TypeError", "NotImplementedError"}


class Stored(Worded):
    reasons: list[Text]
    findings: list[Finding]


def test_a_message_reads_as_english_and_is_worded_in_other_languages():
    text = list_some(range(1206), 2)
    assert text == translate(text, "en") == "0, 1 and 1,204 more"
    assert translate(text, "de") == "0, 1 und 1\u202f204 weitere"
    assert translate(pickle.loads(pickle.dumps(text)), "fr") == "0, 1 et 1\u202f204 autres"


def test_users_text_is_neither_filled_in_nor_translated():
    text = join([msg("column '{name}'", name="{0.__class__}"), "row {rows}", msg("{x:.1f}", x=np.float32(2))])
    assert translate(text, "de") == "Spalte «{0.__class__}» row {rows} 2.0"


def test_stored_messages_are_english_text_and_keep_their_keys():
    finding = Finding("x", "warning", list_some("abc", 1), "As an older version wrote it.", file="a.csv", rows=(2, 3))
    data = Stored(reasons=[list_some("ab", 1)], findings=[finding]).model_dump(mode="json")
    assert (data["reasons"], data["findings"][0]["message"]) == (["a and 1 more"], "a and 2 more")
    stored = Stored.model_validate(data)
    assert translate(stored.reasons[0], "de") == "a und 1 weitere"
    assert (
        translate(stored.findings[0].text, "de") == "a.csv, Zeilen 2, 3: a und 2 weitere As an older version wrote it."
    )
    del data["messages"]
    assert translate(Stored.model_validate(data).findings[0].message, "de") == "a and 2 more"


def list_blanks(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name is not None}


@pytest.mark.parametrize("language", catalogues.TRANSLATED)
@pytest.mark.parametrize("name", SOURCES)
def test_catalogue_translates_every_key_with_its_blanks(name, language):
    catalogue = catalogues.read_catalogue(language, name)
    assert sorted(catalogue) == catalogues.list_keys(SOURCES[name]), "run 'make messages'"
    assert [key for key, text in catalogue.items() if not text or list_blanks(text) != list_blanks(key)] == []


def is_help(assignment, tree):
    helps = (node.value for node in ast.walk(tree) if isinstance(node, ast.keyword) and node.arg == "help")
    return ast.unparse(assignment.targets[0]) in map(ast.unparse, helps)


def find_faults(tree):
    """Yield the line of each sentence that is no message, and of each message whose values do not fit its key."""
    excused = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}  # docstrings, and calls
    excused = {node for node in excused if isinstance(node, ast.Constant)}
    excused |= {node.value for node in tree.body if isinstance(node, ast.Assign) and is_help(node, tree)}
    for call in catalogues.find_message_calls(tree):
        key, given = call.args[0], {one.arg for one in call.keywords}
        if isinstance(key, ast.Constant) and call.func.id != "Column":
            if given and None not in given and given != {name for name, _ in list_blanks(key.value)}:
                yield key.lineno
            if not given and re.search(r"\{\w+[!:}]", key.value.replace("${", "")):
                yield key.lineno
        if isinstance(key, ast.JoinedStr) and call.func.id != "msg":
            yield key.lineno
        excused.add(key if isinstance(key, ast.Constant) else None)
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        if getattr(call.func, "attr", getattr(call.func, "id", "")) in NOT_FOR_USERS:
            excused.update(ast.walk(call))
    for node in ast.walk(tree):
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in excused
        if is_text and re.search(r"\b[A-Za-z]+ [a-z]+[.:;?]( |$)|(\b[a-z]+,? ){4}[a-z]+", node.value):
            yield node.lineno


@pytest.mark.parametrize("name", [name for name in SOURCES if name != "parameters"])
def test_every_sentence_is_a_message(name):
    faults = {file: sorted(set(find_faults(ast.parse(file.read_bytes())))) for file in SOURCES[name]}
    assert [f"{file.relative_to(catalogues.PACKAGE)}: {lines}" for file, lines in faults.items() if lines] == []
