"""Undoing a body's compression in transit. urllib3 would take a compressed body that stops short for a whole one."""

import gzip
import io
import zlib
from collections.abc import Callable, Iterator
from typing import Any

import pyarrow as pa

from rescreen.messages import msg
from rescreen.sources.fetch.job import FetchError
from rescreen.sources.table.encoding import CHUNK_BYTES

PLAIN = ("", "identity", "none", "binary", "aws-chunked", "utf-8", "utf8")  # the last are servers' mistakes
BROKEN = (EOFError, gzip.BadGzipFile, zlib.error)


class _Stream(io.RawIOBase):
    """Chunks as a file, which is what the decoders read."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self.chunks, self.rest = chunks, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self.rest = self.rest or memoryview(next(self.chunks, b""))
        size = min(len(buffer), len(self.rest))
        buffer[:size], self.rest = self.rest[:size], self.rest[size:]
        return size


def decode(chunks: Iterator[bytes], encodings: str) -> Iterator[bytes]:
    """Yield the body in pieces of bounded size, given its Content-Encoding."""
    for name in reversed([name.strip() for name in encodings.lower().split(",")]):
        if name in DECODERS:
            chunks = DECODERS[name](io.BufferedReader(_Stream(chunks)))
        elif name not in PLAIN:
            message = msg("The server compressed the file as {name!r}, which cannot be undone.", name=name[:40])
            raise FetchError(message, msg("Download the file, and give its path."))
    return chunks


def _read_gzip(body: io.BufferedReader) -> Iterator[bytes]:
    file = gzip.GzipFile(fileobj=body)
    return iter(lambda: file.read(CHUNK_BYTES), b"")


def _read_deflate(body: io.BufferedReader) -> Iterator[bytes]:
    """Read deflate with zlib's header, as the standard has it, or without, as some servers send it."""
    data = body.read(2)
    has_header = len(data) == 2 and data[0] & 0x0F == 8 and int.from_bytes(data) % 31 == 0
    inflater = zlib.decompressobj(zlib.MAX_WBITS if has_header else -zlib.MAX_WBITS)
    while not inflater.eof:
        if chunk := inflater.decompress(data, CHUNK_BYTES):
            yield chunk
        elif not data:
            raise EOFError
        data = inflater.unconsumed_tail or body.read(CHUNK_BYTES)


def _read_with_arrow(body: io.BufferedReader, codec: str) -> Iterator[bytes]:
    stream = pa.CompressedInputStream(pa.PythonFile(body, "r"), codec)
    try:
        yield from iter(lambda: stream.read(CHUNK_BYTES), b"")
    except OSError as error:
        raise error if isinstance(error, TimeoutError) else EOFError from None


DECODERS: dict[str, Callable[[io.BufferedReader], Iterator[bytes]]] = {
    "gzip": _read_gzip,
    "x-gzip": _read_gzip,
    "deflate": _read_deflate,
    "br": lambda body: _read_with_arrow(body, "brotli"),
    "zstd": lambda body: _read_with_arrow(body, "zstd"),
}
