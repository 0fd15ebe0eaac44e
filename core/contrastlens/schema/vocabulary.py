"""What a column's name says about it. That is only ever a hint: the values decide."""

import re
from dataclasses import dataclass

from contrastlens.schema.spelling import name_words


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


ID_WORDS = _words("id uid udi uuid guid unnamed 编号 序号")
ROW_NUMBERINGS = _words("number no nr num key index idx row serial")  # fixed, as in 0.1
NUMBERINGS = ROW_NUMBERINGS | _words("nbr ref nummer numero número")
CODES = _words("code cd zip zipcode postcode plz sku type category")
VERSIONS = _words("version release section icd")
# Those who can have many rows, and things that have one row each.
BEINGS = _words(
    "account animal applicant borrower buyer child client company customer device donor driver "
    "employee engine family firm guest household individual machine member participant patient "
    "person player respondent sensor shopper student subject subscriber user vehicle visitor worker"
)
RECORDS = _words(
    "order invoice ticket case claim policy encounter session transaction phone card serial record "
    "loan contract booking object"
)
PLACES = _words("region country continent market territory geo")
CATEGORIES = (CODES | PLACES) | _words(
    "area branch brand channel city class county department diagnosis disposition district model "
    "neighborhood neighbourhood plan postal product reason segment source state status street zone"
)
DAYS = _words("date datum fecha dob day at on dt 日期")
MOMENTS = DAYS | _words(
    "ts time datetime timestamp epoch unix utc deadline created updated launched"
)
NOT_WHEN_IT_HAPPENED = re.compile("birth|born|dob|expir", re.IGNORECASE)
COUNTS = re.compile("(row |n )?(counts?|cnt|n|freq|frequency|rows|records|cases|weight)")
KNOWN_LATE = _words(
    "status close closed end ended updated modified last cancel canceled cancelled cancellation "
    "resolved"
)
GRADES = _words("grade subgrade rating tier band")
NEVER_ZERO = _words("pressure bp bmi glucose cholesterol chol height pulse systolic")
# What outcomes are called, and what they seldom are.
ROLES = re.compile(
    "(target|class|label|outcome|result|response)(e?s)?|y|diagnosis|species|verdict|decision|choice"
)
EVENTS = re.compile(
    r"(churn|surviv|attrit|fraud|fail|exit|approv|conver[ts]|cancel|default|readmi|reject|accept"
    r"|deni|purchas|subscrib|click|renew|defect|relaps|recur|bankrupt|delinquent|respond)\w*"
    "|risk|disease|stroke|cancer|death|died|dead|deceased|mortality|spam|deny|left|dropout|bought"
    "|status|won|win|success|successful|hired|promoted|admit|admitted|passed|returned|anomaly"
)
MEASURES = re.compile(
    "(price|sale|wage|cost|charge|rent|delay|score|rating|tip|claim|rate)s?|quality|salary"
    "|satisfaction|revenue|profit|spend|yield|demand|orders"
)
TRAITS = _words(
    "gender sex male female age race ethnicity minority marital married education region country "
    "city origin latitude longitude year quarter month day weekday date id num number count treat "
    "treatment arm"
)
FLAGS = _words("is has was did will flag")

_SHORT_FORMS = {"acct": "account", "cust": "customer", "emp": "employee", "subj": "subject"}
_MARKS = ID_WORDS | NUMBERINGS | {"code", "name", "email"}
_GLUED = re.compile(
    f"({'|'.join(BEINGS | RECORDS | set(_SHORT_FORMS))})({'|'.join(_MARKS)})|(.+)(日期|编号)"
)


@dataclass(frozen=True)
class Name:
    """A name in words: ``CustNo``, ``custno`` and ``customer_no`` all give customer and no."""

    words: tuple[str, ...]

    @classmethod
    def of(cls, name: object) -> "Name":
        words: list[str] = []
        for word in name_words(str(name)):
            glued = _GLUED.fullmatch(word)
            words += filter(None, glued.groups()) if glued else [word]
        return cls(tuple(_SHORT_FORMS.get(word, word) for word in words))

    def has(self, vocabulary: frozenset[str]) -> bool:
        return not vocabulary.isdisjoint(self.words)

    def ends_in(self, vocabulary: frozenset[str]) -> bool:
        """The last word says most about what a column is."""
        return not vocabulary.isdisjoint(self.words[-1:])

    @property
    def says_id(self) -> bool:
        return self.has(ID_WORDS)

    @property
    def says_number(self) -> bool:
        """As in ``visit_no``, which may name a visit or count the visits."""
        return len(self.words) > 1 and self.ends_in(NUMBERINGS)

    @property
    def noun(self) -> str:
        """What the column is of: "customer" for ``customer_id``, and nothing for ``id``."""
        return next((word for word in reversed(self.words) if word not in _MARKS), "")

    @property
    def names_individuals(self) -> bool:
        """As in ``order_no`` or ``patient_code``."""
        return self.noun in BEINGS | RECORDS and self.ends_in(_MARKS)
