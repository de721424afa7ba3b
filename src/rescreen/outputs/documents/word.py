"""A Word document as it is written: headings, paragraphs, tables and figures, in one language."""

import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from textwrap import shorten

from docx.shared import Cm
from docx.text.paragraph import Paragraph
from matplotlib.figure import Figure

from rescreen.messages import Message, msg, translate
from rescreen.outputs.documents.layout import TEXT_CM, add_field, make_xml, open_document
from rescreen.outputs.documents.table import Cell, add_table
from rescreen.outputs.palette import SHOWN_STYLES
from rescreen.outputs.plots.figures import render_png

NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
BLANK = msg("[To be completed: {what}]", what="").key


def ask_for(what: str) -> Message:
    """Make a marked field for what only a person can know."""
    return msg(BLANK, what=what)


class Word:
    def __init__(self, language: str, title: str, subject: str) -> None:
        self.language, self._document = language, open_document(language)
        self._counts: Counter[str] = Counter()
        self._contents: Paragraph | None = None
        properties = self._document.core_properties
        properties.title, properties.subject = self._word(title)[:255], self._word(subject)[:255]
        properties.author = properties.comments = properties.last_modified_by = ""
        properties.created = properties.modified = datetime.now(UTC)
        footer = self._document.sections[0].footer.paragraphs[0]
        footer.add_run(f"{self._word(title)} · {shorten(self._word(subject), 70, placeholder=' …')}\t")
        add_field(footer, "PAGE", "1")
        self.say(title, "Title")
        self.say(subject, "Subtitle")

    def say(self, text: str, style: str = "Normal") -> Paragraph:
        paragraph = self._document.add_paragraph(style=style)
        paragraph.add_run(self._word(text), "To Complete" if self._translate_cell(text).is_blank else None)
        return paragraph

    def list(self, sentences: Iterable[str]) -> None:
        for sentence in sentences:
            self.say(sentence, "List Bullet")

    def open_contents(self) -> None:
        """Start the table of contents, which lists each later heading. Word fills in the pages."""
        self.say(msg("Contents"), "Contents Heading")
        self._contents = self.say("", "After Table")

    def heading(self, text: str, level: int = 1, is_on_new_page: bool = False) -> None:
        self._counts["section"] = self._counts["section"] + 1 if level == 2 else 0
        self._counts["chapter"] += level == 1
        self._counts["heading"] += 1
        heading, number = self.say(text, f"Heading {level}"), self._counts["heading"]
        heading.paragraph_format.page_break_before = is_on_new_page or None
        if self._contents:
            heading.runs[0].element.addprevious(make_xml("bookmarkStart", f'w:id="{number}" w:name="_Toc{number}"'))
            heading.runs[-1].element.addnext(make_xml("bookmarkEnd", f'w:id="{number}"'))
            entry = self._contents.insert_paragraph_before(style=f"toc {level}")
            label = ".".join(str(self._counts[part]) for part in ("chapter", "section")[:level])
            entry.add_run(f"{label}\t{self._word(text)}\t")
            add_field(entry, rf"PAGEREF _Toc{number} \h")

    def figure(self, figure: Figure, caption: str) -> None:
        picture = self.say("", "Figure").add_run().add_picture(io.BytesIO(render_png(figure, 200)), Cm(TEXT_CM))
        picture._inline.attrib.update(dict.fromkeys(("distL", "distR"), "0"))
        picture._inline.docPr.set("descr", self._word(caption))
        self._add_caption(msg("Figure"), caption)

    def table(self, caption: str, headers: Sequence[str], rows: Iterable[Sequence[str]], numbers: int = 0) -> None:
        """Add a table, if it has rows. Its last `numbers` columns are aligned to the right.

        A row of one cell spans the table. If that is a message, it heads the rows below it.
        """
        lines = [[self._translate_cell(text) for text in row] for row in rows]
        if lines:
            if caption:
                self._add_caption(msg("Table"), caption).paragraph_format.keep_with_next = True
            add_table(self._document, [*map(self._translate_cell, headers)], lines, numbers)
            self.say("", "After Table")

    def save(self, path: Path) -> None:
        self._document.save(buffer := io.BytesIO())
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(buffer.getvalue())

    def _word(self, text: str) -> str:
        """Translate a message. Plain text is a user's, and stays."""
        return NOT_IN_XML.sub("\ufffd", translate(text, self.language) if isinstance(text, Message) else text)

    def _translate_cell(self, text: str) -> Cell:
        key = text.key if isinstance(text, Message) else ""
        return Cell(self._word(text), SHOWN_STYLES[key].tint if key in SHOWN_STYLES else "", key == BLANK, bool(key))

    def _add_caption(self, kind: str, text: str) -> Paragraph:
        self._counts[kind] += 1
        paragraph = self.say(f"{self._word(kind)} ", "Caption")
        add_field(paragraph, rf"SEQ {self._word(kind)} \* ARABIC", str(self._counts[kind]))
        paragraph.add_run(f"{'' if self.language != 'fr' else chr(0xA0)}: {self._word(text)}")
        return paragraph
