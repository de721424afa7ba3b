"""An empty Word document with its page, styles and numbering, and the fields that Word keeps up to date."""

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Cm, Pt, RGBColor
from docx.text.paragraph import Paragraph

TEXT_CM = 16.4
LOCALES = {"en": "en-GB", "de": "de-CH", "fr": "fr-CH"}
INK, BLUE = RGBColor(0x1E, 0x26, 0x30), RGBColor(0x1F, 0x45, 0x6E)
STYLES = {  # size, and the space before and after, in points
    "Normal": (10, 0, 6),
    "Title": (24, 48, 10),
    "Subtitle": (14, 0, 14),
    "Heading 1": (15, 20, 8),
    "Heading 2": (12, 14, 5),
    "Contents Heading": (12, 16, 5),
    "toc 1": (10, 4, 0),
    "toc 2": (9, 0, 0),
    "Caption": (9, 6, 8),
    "List Bullet": (10, 0, 3),
    "Note": (10, 4, 8),
    "Figure": (10, 6, 0),
    "Table Text": (8.5, 2, 2),
    "Table Heading": (8.5, 2, 2),
    "After Table": (4, 0, 2),
    "Footer": (8, 0, 0),
}
RULE = 'w:val="single" w:sz="4" w:color="B8C0C8"'
HEADING_LIST = 90


def make_xml(tag: str, attributes: str = "", content: str = "") -> BaseOxmlElement:
    """Make an element from the program's own text. Users' text goes only into runs."""
    return parse_xml(f"<w:{tag} {nsdecls('w')} {attributes}>{content}</w:{tag}>")


def open_document(language: str) -> Document:
    document = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = Cm((21 - TEXT_CM) / 2)
    page.top_margin = page.bottom_margin = Cm(2)
    for element in document.styles.element.iter(qn("w:lang")):
        element.set(qn("w:val"), LOCALES[language])
    document.settings.element.find(qn("w:compat")).addprevious(make_xml("updateFields", 'w:val="true"'))
    _define_styles(document)
    _number_headings(document)
    return document


def add_field(paragraph: Paragraph, code: str, shown: str = "") -> None:
    """Add a field, with the text that it shows until it is updated."""
    paragraph.add_run().element.append(make_xml("fldChar", 'w:fldCharType="begin"'))
    paragraph.add_run().element.append(make_xml("instrText", 'xml:space="preserve"', f" {code} "))
    paragraph.add_run().element.append(make_xml("fldChar", 'w:fldCharType="separate"'))
    paragraph.add_run(shown)
    paragraph.add_run().element.append(make_xml("fldChar", 'w:fldCharType="end"'))


def _define_styles(document: Document) -> None:
    styles = document.styles
    for name, (size, before, after) in STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style, is_heading = styles[name], "Heading" in name or name == "Title"
        style.element.get_or_add_rPr().clear()  # the template's theme would win over the font
        style.font.name, style.font.size, style.font.bold = "Arial", Pt(size), is_heading
        style.font.color.rgb = BLUE if is_heading or name == "Caption" else INK
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.1 if size > 9 else 1
        spacing.keep_with_next = name in ("Heading 1", "Heading 2", "Contents Heading", "Table Heading", "Figure")
    for name in ("toc 1", "toc 2", "Footer"):
        stops = styles[name].paragraph_format.tab_stops
        stops.clear_all()
        if name != "Footer":
            stops.add_tab_stop(Cm(1))
        stops.add_tab_stop(
            Cm(TEXT_CM), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.SPACES if name == "Footer" else WD_TAB_LEADER.DOTS
        )
    bar = make_xml("pBdr", content='<w:left w:val="single" w:sz="18" w:space="6" w:color="1F456E"/>')
    styles["Note"].element.pPr.find(qn("w:spacing")).addprevious(bar)
    styles["Note"].paragraph_format.left_indent = Cm(0.3)
    blank = styles.add_style("To Complete", WD_STYLE_TYPE.CHARACTER)
    blank.element.get_or_add_rPr().append(make_xml("shd", 'w:val="clear" w:fill="FFF200"'))
    table = styles.add_style("Report Table", WD_STYLE_TYPE.TABLE)
    table.base_style = styles["Normal Table"]
    borders = f"<w:tblBorders><w:top {RULE}/><w:bottom {RULE}/><w:insideH {RULE}/></w:tblBorders>"
    table.element.append(make_xml("tblPr", content=borders))


def _number_headings(document: Document) -> None:
    levels = "".join(
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:pStyle w:val="Heading{level + 1}"/>'
        f'<w:lvlText w:val="{pattern}"/><w:pPr><w:ind w:left="624" w:hanging="624"/></w:pPr></w:lvl>'
        for level, pattern in enumerate(("%1", "%1.%2"))
    )
    numbering = document.part.numbering_part.element
    numbering.insert(0, make_xml("abstractNum", f'w:abstractNumId="{HEADING_LIST}"', levels))
    number = numbering.add_num(HEADING_LIST).numId
    for level in (0, 1):
        own = document.styles[f"Heading {level + 1}"].element.pPr.get_or_add_numPr()
        own.get_or_add_ilvl().val, own.get_or_add_numId().val = level, number
