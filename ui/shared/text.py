"""Users' text for places where Streamlit reads Markdown."""

import re

# Letters and digits, with only such punctuation as Markdown leaves alone.
_HARMLESS = re.compile(r"""[("'“]*[^\W_]+(?:[-_'’,./][^\W_]+)*[%)"'”.,;:?!]*""")
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
_LIST_NUMBER = re.compile(r"^(\d+)([.)])(?= |$)")
# Links, emoji, icons and arrows are made after escapes are gone; an invisible joiner stops them.
_REWRITTEN = re.compile(r"www(?=\.)|@(?=\w)|:(?=//|[\w+/-]+:)|^(?=(?:<?->?|--|[<>~]=)$).", re.I)
_JOINER = "\u2060"


def literal(text: object) -> str:
    """Markdown that shows exactly this text, on one line."""
    return _LIST_NUMBER.sub(r"\1\\\2", " ".join(map(_word, str(text).split())))


def quoted(text: object) -> str:
    shown = literal(text)
    return shown if shown.startswith("“") and shown.endswith("”") else f"“{shown}”"


def _word(word: str) -> str:
    joined = _REWRITTEN.sub(rf"\g<0>{_JOINER}", word)
    return word if _HARMLESS.fullmatch(joined) else _PUNCTUATION.sub(r"\\\g<0>", joined)
