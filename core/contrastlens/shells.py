"""Command lines that mean the same in POSIX shells, cmd and PowerShell.

All three keep text between double quotes together, but each acts on some characters even there,
and no escape suits them all. Those characters are written as ``{U+24}``, under ``--escaped``.
"""

import re
import sys
from collections.abc import Sequence

ESCAPED = "--escaped"

_BARE = re.compile(
    r"--?[a-z0-9-]+|[A-Za-z_][\w.-]*|0|[1-9]\d{0,14}|(0|[1-9]\d{0,5})\.\d{0,8}[1-9]|\d+/\d+",
    re.ASCII,
)
_UNSAFE = re.compile(r'["“”„$`%\\\x00-\x1f\x7f]|!(?![= ])|\{(?=U\+)')
_ESCAPE = re.compile(r"\{U\+([0-9A-F]{2,6})\}")


def join(words: Sequence[str]) -> str:
    if any(map(_UNSAFE.search, words)):
        words = [*(_UNSAFE.sub(lambda it: f"{{U+{ord(it[0]):02X}}}", w) for w in words), ESCAPED]
    return " ".join(word if _BARE.fullmatch(word) else f'"{word}"' for word in words)


def unescape(words: Sequence[str]) -> list[str]:
    """The arguments that ``join`` was given, from those that the shell passes on."""

    def character(escape: re.Match[str]) -> str:
        code = int(escape[1], 16)
        return chr(code) if 0 < code <= sys.maxunicode else escape[0]

    return [_ESCAPE.sub(character, word) for word in words] if ESCAPED in words else list(words)
