"""Zip archives and compressed files. They are unpacked in memory, once their size is known."""

import bz2
import gzip
import io
import re
import shutil
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import IO

from rice_dashboard.records.reading.formats.libraries import reading_of
from rice_dashboard.records.reading.sheets import Content, Sheet
from rice_dashboard.records.reading.table import Refusal, require_small_unpacked

_READ_AT_ONCE = 1_000_000  # bytes
_GZIP = b"\x1f\x8b"
_BZIP2 = re.compile(rb"BZh[1-9]1AY&SY")
_ENCRYPTED = 0x1  # among the flags of a member
# With other methods, zipfile unpacks more than it is asked for, so that no limit would hold.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_SYSTEM_FILE = re.compile(r"(^|/)(__MACOSX/|\.[^./])")


@dataclass(frozen=True)
class Member:
    """A file in a zip archive. No more of it is ever unpacked than the size that it states."""

    archive: zipfile.ZipFile
    entry: zipfile.ZipInfo

    @property
    def name(self) -> str:
        return self.entry.filename

    def size(self) -> int:
        return self.entry.file_size

    def unpacked(self) -> bytes:
        with reading_of("archive"), self.archive.open(self.entry) as file:
            return _all_of(file)


def zip_members(data: bytes) -> list[Member]:
    """List the files in an archive, unless they are too large together."""
    with reading_of("archive or workbook"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    is_workbook = "[Content_Types].xml" in archive.namelist()
    size = sum(entry.file_size for entry in entries)
    require_small_unpacked(size, "a workbook" if is_workbook else "an archive")
    if any(entry.flag_bits & _ENCRYPTED for entry in entries):
        raise Refusal("The archive is locked with a password. Unpack it first.")
    if any(entry.compress_type not in _METHODS for entry in entries):
        raise Refusal("The archive is packed by another method than deflate. Unpack it first.")
    return [Member(archive, entry) for entry in entries if not _SYSTEM_FILE.search(entry.filename)]


def member_sheets(members: list[Member], read: Callable[[bytes], Content]) -> list[Sheet]:
    """Offer each file as a sheet, the largest by default."""

    def content_of(member: Member) -> Content:
        return read(member.unpacked())

    return [Sheet(member.name, partial(content_of, member), member.size) for member in members]


def is_compressed(data: bytes) -> bool:
    return data.startswith(_GZIP) or _BZIP2.match(data) is not None


def decompressed(data: bytes) -> bytes:
    """Unpack gzip or bzip2. Neither states a size to rely on, so a first pass only measures it."""

    def opened() -> gzip.GzipFile | bz2.BZ2File:
        if data.startswith(_GZIP):
            return gzip.GzipFile(fileobj=io.BytesIO(data))
        return bz2.BZ2File(io.BytesIO(data))

    with reading_of("compressed file"):
        with opened() as file:
            while file.read(_READ_AT_ONCE):
                require_small_unpacked(file.tell(), "a file")
        with opened() as file:
            return _all_of(file)


def _all_of(file: IO[bytes] | io.BufferedIOBase) -> bytes:
    """Read in pieces, since reading all at once holds the whole twice."""
    whole = io.BytesIO()
    shutil.copyfileobj(file, whole, _READ_AT_ONCE)
    return whole.getvalue()
