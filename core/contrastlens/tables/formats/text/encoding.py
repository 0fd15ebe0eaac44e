"""From bytes in any encoding to UTF-8."""

import codecs
import re

from contrastlens.errors import InputError
from contrastlens.notes import Notes
from contrastlens.tables.formats.text.codepages import guess_code_page
from contrastlens.wording import quote

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SAMPLE = 1 << 16
_STRAY = re.compile("[\udc80-\udcff]")  # how surrogateescape spells bytes that are not UTF-8
_CONTROL = re.compile(rb"[\x02-\x08\x0e-\x19]")


def to_utf8(data: bytes, given: str | None, notes: Notes) -> tuple[bytes, str]:
    """The text as UTF-8 with no byte-order mark, and the encoding that it was in."""
    encoding = given or _evident_encoding(data)
    if encoding is None:
        _refuse_binary(data)
        encoding = guess_code_page(data)
        text = _decode(data, encoding)
        notes.warn(
            f"The file does not state its encoding, so it was read as {encoding}; "
            f"if {quote(_foreign_cell(text))} looks wrong, set the encoding."
        )
        return text.encode(), encoding
    if codecs.lookup(encoding).name in ("utf-8", "utf-8-sig"):
        data = _mend_utf8(data, notes)
    else:
        data = _decode(data, encoding).encode(errors="replace")
    _refuse_binary(data)
    if not given:
        notes.add(f"The encoding is {encoding}.")
    # Files joined end to end keep the mark of each part.
    return (data if data.isascii() else data.replace(codecs.BOM_UTF8, b"")), encoding


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + min(len(data), _SAMPLE) / 16:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8" if _is_mostly_utf8(data) else None


def _is_mostly_utf8(data: bytes) -> bool:
    if _is_utf8(data):
        return True
    text = data.decode(errors="surrogateescape")
    valid = len(text.encode(errors="ignore").decode())
    strays = len(text) - valid
    foreign = valid - len(text.encode("ascii", "ignore"))
    # Bytes of the Asian code pages often pair up as UTF-8 by chance, but then strays come in runs.
    in_runs = re.search("[\udc80-\udcff][^\0-\x7f]|[^\0-\x7f][\udc80-\udcff]", text)
    return foreign >= strays * (10 if in_runs else 1)


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _mend_utf8(data: bytes, notes: Notes) -> bytes:
    """Read stray bytes as cp1252, which is what an edit on Windows leaves in a UTF-8 file."""
    if _is_utf8(data):
        return data
    text = data.decode(errors="surrogateescape")
    line = text.count("\n", 0, next(_STRAY.finditer(text)).start()) + 1
    notes.warn(
        f"Some bytes, first on line {line}, are not UTF-8 and were read as cp1252; "
        "if letters look wrong, set the encoding."
    )
    letters = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return text.translate(letters).encode()


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line} is not valid {encoding} text; set the encoding.") from error


def _refuse_binary(data: bytes) -> None:
    sample = data[:_SAMPLE]
    if len(_CONTROL.findall(sample)) > 1 + len(sample) / 100:
        raise InputError(
            "The file is neither text nor a workbook or Parquet file; save the data as CSV or xlsx."
        )


def _foreign_cell(text: str) -> str:
    """The first cell that is not ASCII, by which the user can judge the guess."""
    found = re.search(r"[^\0-\x7f]", text)
    start = found.start() if found else 0
    before = re.split('[,;|"\t\r\n]', text[max(start - 20, 0) : start])[-1]
    return before + re.split('[,;|"\t\r\n]', text[start : start + 20])[0]
