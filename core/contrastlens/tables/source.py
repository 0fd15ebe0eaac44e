"""Getting a file's bytes, unpacked, and telling what kind of file they are."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from contrastlens.errors import InputError
from contrastlens.notes import Notes
from contrastlens.tables import limits
from contrastlens.wording import quote

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]
WORKBOOKS = ("xlsx", "xls", "xlsb", "ods")

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPRESSED: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_ZIPPED_WORKBOOKS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}
_STATISTICS = {
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01[\x00\x01]": "stata",
    rb"\$FL[23]@": "spss",
    rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": "sas",
}
_OTHER_FILES = {
    rb"\x00{12}\xc2\xea\x81\x63": "a SAS catalog of value labels",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"SQLite format 3\x00": "an SQLite database",
    rb"ARROW1\x00": "a Feather file",
    rb"\{\\rtf": "a rich text document",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|(?s:.{257})ustar[ \x00]": "an archive of another kind",
}
# zipfile raises RuntimeError for a password and for an unknown compression.
_DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_MOST_LAYERS = 3


def load(source: Source, notes: Notes) -> tuple[bytes, str]:
    """The unpacked bytes and their format, where "text" includes ARFF and JSON."""
    data = _read(source)
    for _ in range(_MOST_LAYERS):
        try:
            if data.startswith(_ZIP):
                with zipfile.ZipFile(io.BytesIO(data)) as archive:
                    if workbook := _workbook_format(archive):
                        return data, workbook
                    if sas_members(archive):
                        return data, "sas"
                    data = _only_member(archive, notes)
            elif opener := next(
                (f for sign, f in _COMPRESSED.items() if re.match(sign, data)), None
            ):
                data = _inflate(opener, data)
            else:
                return data, _plain_format(data)
        except _DAMAGE as error:
            raise InputError(
                "The workbook or archive is damaged, cut short or locked by a password; "
                "save it again."
            ) from error
    raise InputError("The file is an archive of archives; unpack it first.")


def _read(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        return _read_path(Path(source))
    if hasattr(source, "read"):
        source = b"".join(_blocks(source))
    if not isinstance(source, bytes | bytearray | memoryview):
        raise InputError("The source must be a path, bytes or a file opened in binary mode.")
    limits.check_bytes(len(source))
    return bytes(source)


def _read_path(path: Path) -> bytes:
    try:
        limits.check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            # A pipe has no size to check beforehand.
            return file.read() if path.is_file() else b"".join(_blocks(file))
    except FileNotFoundError:
        raise InputError("There is no such file.") from None
    except OSError as error:
        reason = "it is a folder" if os.path.isdir(path) else str(error.strerror).lower()  # noqa: PTH112
        raise InputError(f"The file cannot be opened: {reason}.") from error


def _blocks(file: Any) -> Iterator[bytes]:
    size = 0
    while block := file.read(1 << 24):
        size += len(block)
        limits.check_bytes(size)
        yield block.encode() if isinstance(block, str) else block


def _inflate(opener: Callable[[IO[bytes]], Any], data: bytes) -> bytes:
    # The size is known only by unpacking, so a first pass measures and keeps nothing.
    with opener(io.BytesIO(data)) as file:
        size = sum(map(len, _blocks(file)))
    with opener(io.BytesIO(data)) as file:
        return bytes(file.read(size))


def _workbook_format(archive: zipfile.ZipFile) -> str | None:
    limits.check_bytes(sum(member.file_size for member in archive.infolist()))
    names = {name.replace("\\", "/").lower() for name in archive.namelist()}
    return next((kind for part, kind in _ZIPPED_WORKBOOKS.items() if part in names), None)


def _members(archive: zipfile.ZipFile) -> list[str]:
    return [name for name in archive.namelist() if not re.search(r"/$|(^|/)(\.|__MACOSX)", name)]


def sas_members(archive: zipfile.ZipFile) -> list[str]:
    """A SAS table and its catalog, in that order, if they are what the archive holds."""
    names = sorted(_members(archive), key=lambda name: name[-4:].lower(), reverse=True)
    return names if [name[-9:].lower() for name in names] == [".sas7bdat", ".sas7bcat"] else []


def _only_member(archive: zipfile.ZipFile, notes: Notes) -> bytes:
    names = _members(archive)
    if "[Content_Types].xml" in names:
        raise InputError("The file is an Office document with no sheets; save the table as CSV.")
    if len(names) != 1:
        raise InputError(f"The archive holds {len(names)} files; unpack it and choose one table.")
    notes.add(f"Unpacked {quote(names[0])} from the archive.")
    with archive.open(names[0]) as file:
        return b"".join(_blocks(file))


def _plain_format(data: bytes) -> str:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or data[4:5] == b"\x15"):
        return "parquet"
    for sign, form in _STATISTICS.items():
        if re.match(sign, data):
            return form
    for sign, what in _OTHER_FILES.items():
        if re.match(sign, data):
            raise InputError(f"The file is {what}, not a table; save the data as CSV or xlsx.")
    return "text"
