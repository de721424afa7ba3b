"""From text in any usual encoding to UTF-8."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from rescreen.messages import msg
from rescreen.sources.table.raw import FORMATS, refuse

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
CODE_PAGES = ("cp1252", "cp850", "mac_roman")  # Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)"
USUAL_SIGNS = "äöüÄÖÜéèêàâçôîûëïùòìÉß’–°²\xa0"
REMEDY = msg("Save it again as UTF-8, or set `encoding`.")
CHUNK_BYTES = 1 << 20


def read_chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(lambda: file.read(CHUNK_BYTES), b"")


def recode(path: Path, file: str, encoding: str | None, target: Path) -> Path:
    """Return the path of the same text in UTF-8: the file itself, or else `target`."""
    encoding = _read_mark(path) or encoding
    if encoding is None and _is_utf8(path):
        return path
    encoding = encoding or _guess_code_page(path, file)
    try:
        with target.open("w", encoding="utf-8", newline="") as copy:
            copy.writelines(codecs.iterdecode(read_chunks(path), encoding))
    except UnicodeError:
        message = msg("This is not text in {encoding} throughout; it may be cut off or damaged.", encoding=encoding)
        raise refuse(file, "encoding", message, REMEDY) from None
    return target


def _read_mark(path: Path) -> str | None:
    start = next(read_chunks(path), b"")[:200]
    for mark, encoding in MARKS.items():
        if start.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return None


def _is_utf8(path: Path) -> bool:
    try:
        for _ in codecs.iterdecode(read_chunks(path), "utf-8"):
            pass
    except UnicodeError:
        return False
    return True


def _guess_code_page(path: Path, file: str) -> str:
    """Choose the code page in which most bytes are letters of the national languages."""
    counts: Counter[int] = Counter()
    for chunk in read_chunks(path):
        if b"\0" in chunk:
            raise refuse(file, "format", msg("This is no table in a known format, or it is damaged."), FORMATS)
        if re.search(rb"\xc3[\xa0\xa4\xa8\xa9\xb6\xbc]", chunk):
            message = msg("The text is partly UTF-8 and partly not; it may be cut off, or joined from two files.")
            raise refuse(file, "encoding", message, REMEDY)
        if re.search(rb"[\x80-\x9f\xa1-\xff]{5}", chunk):  # whole words in another script
            raise refuse(file, "encoding", msg("The text is neither UTF-8 nor in a West European code page."), REMEDY)
        counts.update(chunk.translate(None, bytes(range(128))))

    def count_usual(page: str) -> int:
        signs = {byte: bytes([byte]).decode(page, "replace") for byte in counts}
        return -1 if "\ufffd" in signs.values() else sum(counts[b] for b in counts if signs[b] in USUAL_SIGNS)

    return max(CODE_PAGES, key=count_usual)
