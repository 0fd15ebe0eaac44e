"""Guessing a legacy code page.

charset-normalizer judges prose well, but a table may hold only a few foreign names, and from
those it picks almost anything. So code pages that spell nonsense are ruled out first, and the
library chooses among the rest.
"""

import io
import re
from collections import Counter
from itertools import islice

_WESTERN = "cp1252"
# The lower-case letters beyond ASCII of the languages that each Latin code page serves.
_ALPHABETS = {
    _WESTERN: (
        "àâçéèêëîïôùûüœ",
        "äöüßé",
        "áéíóúñü",
        "áàâãçéêíóôõú",
        "àèéìòù",
        "åäöæøé",
        "áðéíóúýþæö",
    ),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_SCRIPTS = {
    "cp1251": "[а-яёіїєґўјљњћђџ]+",
    "cp1253": "[ά-ώ]+",
    "cp1255": "[א-ת]+",
    "cp1256": "[ء-يپچژکگ]+",
    "cp874": "[ก-๎]+",
}
# The two-byte codes of everyday characters, from the pickiest test to the least.
_EVERYDAY = {
    "cp932": rb"[\x81-\x83\x87-\x98].",
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp950": rb"[\xa1-\xc6].",
}
# Half of all Chinese codes are Hangul too, but seldom these, which make up most Korean text.
_COMMON_HANGUL = frozenset(
    "가각간강개객거건게격결경계고공과관광교구국군그금기김나날남내년는니다단대도동되등라량력로료류"
    "를름리마만매면명모목무문물미민바박반발방배번법별보본부분불비사산상생서선성세소수스시식신실아"
    "안액야약양어업없에여역연영예오요용우운울원월위유은을음의이인일입있자작장재저적전점정제조종주"
    "중지직진차천체최출치코타태트판평품하학한함합해행현형호화회"
)
_OLD_WESTERN = ("mac_roman", "cp850")
_WORD = re.compile(rb"[@-z]{0,30}[\x80-\xff][@-{}~\x80-\xff]*")
_LETTERS = re.compile(r"[^\W\d_]+")
_NOT_LATIN = re.compile(
    r"""
    [^\W\d_] [^\0-\x7f\w\s’‘´–—…·°®™”]+ [^\W\d_] | [¹³¼¾] [^\W\d_]  # a symbol inside a word
    | ^(?![€£]+$) (.*[^\0-\x7f]{4} | [^\0-\x7f]{2,}$)               # nothing but accents
    | [a-z][À-ÖØ-ÞŠŽŒŸ]                                             # a capital inside a word
    | [ƒˆ‹] | [†‡‰].                                                # first bytes of Shift-JIS
    """,
    re.VERBOSE,
)
_FIT = 0.9


def guess_code_page(data: bytes) -> str:
    """The likeliest encoding of bytes that are not Unicode."""
    words = _foreign_words(data)
    sample = b" ".join(words)
    pages = (*_ALPHABETS, *_SCRIPTS, *_EVERYDAY, *_OLD_WESTERN)
    texts = {page: text for page in pages if (text := _decoded(sample, page)) is not None}
    latin = [page for page in (*_ALPHABETS, *_OLD_WESTERN) if _reads_as_latin(texts.get(page))]
    for page in latin:
        # José and Søren pass for Czech, so it takes several letters to overrule Western.
        least = 5 if page != _WESTERN and _WESTERN in latin else 0
        if _is_one_language(texts[page], _ALPHABETS.get(page, ()), least):
            return page
    if _WESTERN in latin:
        return _WESTERN
    for page in _EVERYDAY:
        if page in texts and _is_everyday(texts[page], page):
            return page
    scripts = [page for page in _SCRIPTS if page in texts and _is_script(texts[page], page)]
    return _choose(sample, scripts or latin or list(texts))


def _foreign_words(data: bytes) -> list[bytes]:
    lines = (line for line in io.BytesIO(data) if not line.isascii())
    words = (word for line in lines for word in _WORD.findall(line))
    return list(dict.fromkeys(islice(words, 20_000)))[:2_000]


def _decoded(sample: bytes, page: str) -> str | None:
    try:
        return sample.decode(page)
    except UnicodeDecodeError:
        return None


def _foreign(text: str) -> list[str]:
    return [char for char in text if not char.isascii()]


def _has_usual_case(word: str) -> bool:
    return word[1:] == word[1:].lower() or word.replace("ß", "").isupper()


def _reads_as_latin(text: str | None) -> bool:
    """Whether accents are sprinkled over words, rather than making up all of them."""
    if text is None:
        return False
    words = text.split()
    return sum(bool(_NOT_LATIN.search(word)) for word in words) <= len(words) * (1 - _FIT)


def _is_one_language(text: str, alphabets: tuple[str, ...], least: int) -> bool:
    letters = Counter(char for char in _foreign(text) if char.isalnum())
    for alphabet in alphabets:
        known = [char for char in letters if char in alphabet + alphabet.upper()]
        enough = len({char.lower() for char in known}) >= least
        if enough and sum(letters[char] for char in known) >= 0.97 * letters.total():
            return True
    return False


def _is_script(text: str, page: str) -> bool:
    words = [word for word in _LETTERS.findall(text) if not word.isascii()]
    good = "".join(
        w for w in words if _has_usual_case(w) and re.fullmatch(_SCRIPTS[page], w.lower())
    )
    return len(good) >= _FIT * len(re.findall(r"[^\0-\x7f«»№–]", text))


def _is_everyday(text: str, page: str) -> bool:
    if page == "cp949" and 2.5 * sum(c in _COMMON_HANGUL for c in text) < len(_foreign(text)):
        return False
    codes = [char.encode(page, "replace") for char in _foreign(text)]
    everyday = sum(bool(re.fullmatch(_EVERYDAY[page], code, re.DOTALL)) for code in codes)
    return everyday >= _FIT * len(codes)


def _choose(sample: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    if len(pages) > 1 and (best := from_bytes(sample, cp_isolation=pages).best()):
        return best.encoding
    return pages[0]
