"""A random table, written in a random dialect, reads back equal."""

import csv
import gzip
import io
import random
from datetime import datetime, timedelta

import pytest

from tests.tables.reading import cells, read

WORDS = ["red", "None", "a,b", "c;d", "e|f", 'say "hi"', "two\nlines", "O'Brien", "=1+1", "x\ty"]
LOCAL_WORDS = {
    "utf-8": ["Zoë", "東京", "✅"],
    "utf-8-sig": ["Zoë", "Москва"],
    "utf-16": ["Zoë", "東京"],
    "cp1252": ["Zoë", "São Paulo"],
    "cp1251": ["Москва", "Казань"],
    "cp932": ["東京", "はい"],
    "gbk": ["北京", "上海"],
}
DATE_FORMS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y"]


def random_columns(rng, encoding):
    """Columns of values, each with the function that spells one."""
    marks = str.maketrans(rng.choice([{}, {",": ""}, {",": ".", ".": ","}, {",": " ", ".": ","}]))
    date_form, money = (
        rng.choice(DATE_FORMS),
        rng.choice(["{}", "${}", "{} €"][: 2 + ("u" in encoding)]),
    )
    kinds = [
        (lambda: rng.randint(-500, 10**6), str),
        (lambda: rng.randint(0, 10**8) / 100, lambda x: money.format(f"{x:,.2f}".translate(marks))),
        (lambda: rng.gauss(0, 1e-3), lambda x: repr(x).translate(marks)),
        (lambda: rng.choice(WORDS + LOCAL_WORDS[encoding]), str),
        (lambda: f"{rng.randrange(1000):05}", str),
        (
            lambda: datetime(1990, 1, 1) + timedelta(rng.randrange(15_000)),
            lambda day: day.strftime(date_form),
        ),
    ]
    rows = rng.randint(25, 60)
    return {
        f"{rng.choice(['size', 'a b', 'x, y', *LOCAL_WORDS[encoding]])} #{position}": (
            [None if position and rng.random() < 0.1 else draw() for _ in range(rows)],
            spell,
        )
        for position, (draw, spell) in enumerate(rng.choices(kinds, k=rng.randint(2, 7)))
    }


def write(rng, columns, encoding):
    file = io.StringIO(newline="")
    delimiter, end = rng.choice(",;\t|"), rng.choice(["\n", "\r\n", "\r"])
    # With this line end the writer would leave a line break unquoted.
    quoting = csv.QUOTE_ALL if end == "\r" else rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(file, delimiter=delimiter, lineterminator=end, quoting=quoting)
    file.write(rng.choice(["", "", f"sep={delimiter}{end}", f"Monthly report{end}{end}"]))
    blank, trailing = rng.choice(["", "?", "NA", "n/a", " "]), [""] * rng.randint(0, 1)
    writer.writerow([*columns, *trailing])
    spelled = [[blank if x is None else spell(x) for x in xs] for xs, spell in columns.values()]
    for row in zip(*spelled, strict=True):
        writer.writerow([*row, *trailing])
        file.write(end * (rng.random() < 0.03))
    data = file.getvalue().encode(encoding)
    return gzip.compress(data) if rng.random() < 0.2 else data


@pytest.mark.parametrize("seed", range(100))
def test_round_trip(seed):
    rng = random.Random(seed)
    encoding = rng.choice(list(LOCAL_WORDS))
    columns = random_columns(rng, encoding)
    table = read(write(rng, columns, encoding))
    assert cells(table) == {name: values for name, (values, _) in columns.items()}
