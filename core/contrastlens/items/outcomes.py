"""Words that outcome columns, and their classes of interest, tend to be called by."""

import re

from contrastlens.schema.spelling import fold, truth_of

_ROLE = re.compile(
    "(target|class|label|outcome|result|response)(e?s)?|y|diagnosis|species|verdict|decision"
)
_EVENT = re.compile(
    r"(churn|surviv|attrit|fraud|fail|exit|approv|conver[ts]|cancel|default|readmi|reject|accept"
    r"|deni|purchas|subscrib|click|renew|defect|relaps|recur|bankrupt|delinquent|respond)\w*"
    "|risk|disease|stroke|cancer|death|died|dead|deceased|mortality|spam|deny|left|dropout|bought"
    "|won|win|success|successful|hired|promoted|admit|admitted|passed|returned|anomaly"
)
_MEASURE = re.compile("status|quality|rating|score|grade|price|sales|income|salary|satisfaction")
_TRAIT = re.compile(
    "gender|sex|age|race|ethnicity|marital|married|education|region|country|state|city|year|month"
    "|day|weekday|date|id|num|number|count"
)
_FLAG = frozenset({"is", "has", "was", "did", "will", "flag"})
_NOTHING_HAPPENED = re.compile(
    r"(no|not|non|none|never)\b.*|absent|negative|normal|benign|healthy|ok|false|0|other|unknown"
)


def points_for_name(words: list[str], has_classes: bool) -> float:
    """How much a name suggests an outcome. Its last word says most about what a column is."""
    is_flag = not _FLAG.isdisjoint(words)
    *others, head = [word for word in words if word not in _FLAG] or [""]
    if _TRAIT.fullmatch(head) or (others and _TRAIT.fullmatch(others[0])):
        return -2
    if _ROLE.fullmatch(head):
        return 5 if not others and (has_classes or head != "y") else 3.5
    if _EVENT.fullmatch(head):
        return 4 if has_classes else 2.5
    if has_classes and any(_ROLE.fullmatch(word) or _EVENT.fullmatch(word) for word in others):
        return 2.5
    if _MEASURE.fullmatch(head):
        return 1 if has_classes else 2.5
    return has_classes * (is_flag or head.endswith("ed"))


def is_event(spelling: str) -> bool:
    """False for a value that says that nothing happened."""
    return truth_of(spelling) is not False and not _NOTHING_HAPPENED.fullmatch(fold(spelling))
