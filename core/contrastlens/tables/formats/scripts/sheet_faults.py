"""The cells of an xlsx sheet that hold an error or a formula without a result, and its hidden rows.

calamine reads the first two as empty cells, and the rows as any others.
"""

import io
import re
import zipfile
from collections import Counter
from typing import Any
from xml.etree import ElementTree

_ERROR = re.compile(
    rb'<c (?=[^>]*t="e")[^>]*?r="(\w+)"[^>]*(?<!/)>(?:<f\b[^<]*(?:</f>)?)?<v>([^<]*)'
)
_NO_RESULT = re.compile(
    rb'<c (?![^>]*t="str")[^>]*?r="(\w+)"[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_HIDDEN = re.compile(rb'<row [^>]*hidden="(?:1|true)"[^>]*>\s*<c ')
_MOST_ADDRESSES = 5


def find_faults(data: bytes, sheet: str) -> dict[str, Any]:
    """For "errors" and "formulas": how many cells there are, and the first few addresses."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            xml = archive.read(_path_of(archive, sheet))
    except (zipfile.BadZipFile, KeyError, StopIteration, ElementTree.ParseError):
        return {}  # another kind of workbook
    errors = _ERROR.findall(xml) if b't="e"' in xml else []
    formulas = _NO_RESULT.findall(xml) if b"<f" in xml else []
    kinds = Counter(text.decode(errors="replace") for _, text in errors)
    return {
        "errors": _summary([address for address, _ in errors]) | {"kinds": list(kinds)},
        "formulas": _summary(formulas),
        "hidden": len(_HIDDEN.findall(xml)) if b"hidden=" in xml else 0,
        "has_filter": b"<autoFilter" in xml or b"<tablePart" in xml,
    }


def _summary(addresses: list[bytes]) -> dict[str, Any]:
    return {"count": len(addresses), "first": [it.decode() for it in addresses[:_MOST_ADDRESSES]]}


def _path_of(archive: zipfile.ZipFile, name: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(it for it in sheets if it.get("name") == name)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(it.attrib["Target"] for it in links if it.get("Id") == link)
    return target[1:] if target.startswith("/") else f"xl/{target}"
