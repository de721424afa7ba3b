"""An answer in the terminal."""

from rescreen.cli.output import say, say_table
from rescreen.messages import join, translate
from rescreen.outputs.answer import Answer


def say_answer(answer: Answer, language: str) -> None:
    say(translate(answer.summary, language), style="bold")
    for table in answer.tables:
        say()
        say(translate(table.title, language), style="bold")
        headers, *rows = ([translate(cell, language) for cell in row] for row in (table.headers, *table.rows))
        say_table(headers, rows)
    say()
    say(translate(join((join(["-", note]) for note in answer.notes), "\n"), language))
