"""Members of a ZIP file, put together from pieces that were compressed each on its own and so can be reused."""

import zipfile
from collections.abc import Iterable
from dataclasses import dataclass

from zlib_ng import zlib_ng

LEVEL = 2  # level 1 is hardly faster, and its files are twice as large
LAST_BLOCK = b"\x03\x00"  # an empty one, which ends a deflate stream


@dataclass(frozen=True)
class Piece:
    deflated: bytes
    size: int  # as it was before
    crc: int


def compress_piece(data: bytes | memoryview) -> Piece:
    packer = zlib_ng.compressobj(LEVEL, wbits=-15)
    return Piece(packer.compress(data) + packer.flush(zlib_ng.Z_FULL_FLUSH), len(data), zlib_ng.crc32(data))


def write_member(archive: zipfile.ZipFile, name: str, pieces: Iterable[Piece], is_zip64: bool) -> None:
    """zipfile takes no compressed data, so the member is stored as it is and then declared to be deflated."""
    member, size, crc = zipfile.ZipInfo(name), 0, 0
    with archive.open(member, "w", force_zip64=is_zip64) as file:
        for piece in pieces:
            file.write(piece.deflated)
            size, crc = size + piece.size, zlib_ng.crc32_combine(crc, piece.crc, piece.size)
        file.write(LAST_BLOCK)
    member.compress_type, member.file_size, member.CRC = zipfile.ZIP_DEFLATED, size, crc
    assert archive.fp
    archive.fp.seek(member.header_offset)
    archive.fp.write(member.FileHeader(is_zip64))
    archive.fp.seek(archive.start_dir)
