"""Seeded tables that several groups of tests share, and a reader of printed patterns."""

import re

import numpy as np
import pandas as pd

AWKWARD = ["![x](y)", "<b>", "$5-$10", "=1+1", "a = b AND c", "O'Brien"]
MORE_AWKWARD = ['say "hi"', "www.example.org", "</script><i>", "é, ü", "*a*", ":smile:", "<r>x</r>"]


def mixed_table(rows=600, seed=0):
    """Tiny and huge numbers, dates, awkward text, a flag and blanks, all tied to ``outcome``."""
    rng = np.random.default_rng(seed)
    is_bad = rng.random(rows) < 0.4
    shift = np.where(is_bad, 1.0, 0.0)
    words = np.array(AWKWARD + MORE_AWKWARD)
    table = pd.DataFrame(
        {
            "tiny": (rng.normal(size=rows) + shift) * 1e-7,
            "huge": 1e12 + (rng.normal(size=rows) + shift).round(3),
            "band": np.where(is_bad, rng.normal(-3, 1, rows), rng.normal(-3, 4, rows)).round(2),
            "when": pd.Timestamp("2024-01-01")
            + pd.to_timedelta((rng.integers(0, 60, rows) + 25 * shift), "D"),
            'who "is" it': words[rng.integers(0, np.where(is_bad, 4, len(words)))],
            "flag": (rng.random(rows) < 0.3 + 0.3 * shift) * 1,
        }
    )
    for name in ("tiny", "when", 'who "is" it'):
        table[name] = table[name].mask(rng.random(rows) < 0.05 + 0.1 * shift)
    return table.assign(outcome=np.where(is_bad, "bad", "good"))


def awkward_table(rows=400, seed=0):
    """Every column name, value and class is text that Markdown, HTML or Excel would act on."""
    rng = np.random.default_rng(seed)
    is_target = rng.random(rows) < 0.4
    values = np.array(AWKWARD)
    columns = {name: values[rng.integers(0, np.where(is_target, 3, 6))] for name in AWKWARD}
    columns["<i>size</i>"] = (rng.normal(size=rows) + is_target).round(1)
    return pd.DataFrame(columns).assign(**{"*class*": np.where(is_target, "![t](u)", "<b>o</b>")})


def planted_table(seed, rows=3000):
    """Noise columns, and two conjunctions that make ``y`` likely."""
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({f"c{i}": rng.choice(list("pqrs"), rows) for i in range(10)})
    table["size"] = rng.normal(size=rows).round(2)
    planted = ((table.c0 == "p") & (table.c1 == "q")) | ((table.c2 == "r") & (table.c3 == "s"))
    return table.assign(y=(rng.random(rows) < np.where(planted, 0.9, 0.08)) * 1)


_TEXT = r'"(?:[^"]|"")*"'


def select_by_print(pattern, table):
    """The rows that a printed pattern selects, read as a person would and with plain pandas."""
    selected = pd.Series(True, index=table.index)
    for part in re.findall(rf"((?:(?<![^ {{]){_TEXT}|.)+?)(?: AND |$)", pattern):
        selected &= _select(part, table)
    return selected


def _select(part, table):
    def unquoted(text):
        return text[1:-1].replace('""', '"') if re.fullmatch(_TEXT, text) else text

    def read(text, cells):
        kind = cells.dtype.kind
        return (
            pd.Timestamp(text) if kind == "M" else float(text) if kind in "if" else unquoted(text)
        )

    if found := re.fullmatch(r"([-\d][-\d.e+: ]*) < (.+) <= (.+)", part):
        cells = table[unquoted(found[2])]
        return (cells > read(found[1], cells)) & (cells <= read(found[3], cells))
    operators = "<=|>|=|!=|not in|in|outside|is missing|is not missing"
    name, operator, text = re.fullmatch(rf"({_TEXT}|.+?) ({operators})(?: (.+))?", part).groups()
    cells = table[unquoted(name)]
    if text is None:
        return cells.isna() == (operator == "is missing")
    if operator == "outside":
        low, high = (read(bound, cells) for bound in text[1:-1].split(", "))
        return (cells <= low) | (cells > high)
    if operator.endswith("in"):
        values = map(unquoted, re.findall(rf"({_TEXT}|[^,]+)(?:, |$)", text[1:-1]))
        return cells.notna() & (cells.isin(list(values)) == (operator == "in"))
    compare = {"<=": cells.le, ">": cells.gt, "=": cells.eq, "!=": cells.ne}[operator]
    return cells.notna() & compare(read(text, cells))
