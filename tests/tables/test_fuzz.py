"""Any input gives a table or an InputError that knows its cause.

CONTRASTLENS_EXAMPLES=100 tries a hundred times as many.
"""

import random

import pytest

from contrastlens import read_table
from contrastlens.errors import InputError
from tests.tables.typed_tables import TIMES

ARFF = "@relation r\n@attribute a string\n@attribute b string\n@data\n"
CLEAN = {
    "report": 'Title\n\nname,"a,b",day,n\nJosé,"1,5",01/02/2024,$3\nBo,?,31.1.24,007\nTotal,2,,\n',
    "kinds": "size;wait;at;ts;tags;age\n<1 MB;1 days 02:00:00;9:30 pm;1700000000;a|b;18-24\n"
    "2.5 GB;-3 days +01:00:00;06:00;1700000500;b|c;25-34\n1.8K;P1DT2H;23:59;1700000900;c|a;65+\n",
    "arff": "@relation r\n@attribute a {x,'y z'}\n@attribute n real\n@attribute s string\n"
    "@attribute d date 'yyyy-MM-dd'\n@data\nx,1.5,'it\\'s',2024-01-02 % hm\n{0 'y z', 1 -9}\n",
    "records": '[{"a":1.5,"b":{"c":"x"},"t":["p",null],"d":"2024-01-02T03:04:05+01:00"},\n'
    '{"a":null,"b":null,"t":[],"d":"2024-02-03"}]',
    "split": '{"columns":["a","b"],"index":[0,1],"data":[[1,"x"],[2,true]]}',
    "keyed": '{"a":{"r":1,"s":2},"b":{"r":[{"c":1}],"s":"y"}}',
    "lists": '[["a","b"],[1,2],[3,4]]\n',
}
PIECES = [bytes([byte]) for byte in b",;\t\"'\r\n \0\xff\xe9.-0e%(<K{}[]:\\"]
PIECES += b"NA sep= {} [] [[]] null 1e999 1e-999 9999 inf \\ud800 \xd9\xa3 \xc2\xb2".split()
PIECES += [b"", b"9" * 30, b"9" * 5000]


def mangled(clean, rng):
    data = bytearray(clean)
    for _ in range(rng.randint(1, 4)):
        start, other = rng.randrange(len(data) + 1), rng.randrange(len(clean))
        piece = rng.choice([rng.choice(PIECES), clean[other : other + rng.randrange(20)]])
        data[start : start + rng.choice([0, 0, 1, 3, 15])] = piece
    return bytes(data)


def check(data, **settings):
    try:
        table = read_table(data, **settings)
    except InputError as error:
        assert "unknown form" not in str(error), (data, settings)
    else:
        assert len(table.schema.conform(table.frame)[0]) == len(table.as_written) > 0


@pytest.mark.parametrize("name", CLEAN)
def test_mangled_files(name):
    rng, clean = random.Random(0), CLEAN[name].encode()
    like = read_table(clean).schema
    for _ in range(20 * TIMES):
        check(mangled(clean, rng), **rng.choice([{}, {}, {"ragged": "pad"}, {"like": like}]))


@pytest.mark.parametrize(
    "content",
    [
        ARFF + "'q',x" + " " * 100_000 + "y\n",
        "@relation r\n@attribute a {x,\n" + "abcdefghij,\n" * 20_000,
        "a,b\n" + "-" * 100_000 + "x,1\n2,3\n4,5\n",
        '[{"a":' + "[" * 100_000,
    ],
    ids=["spaces", "open brace", "dashes", "nesting"],
)
def test_long_runs_that_once_took_minutes_or_the_whole_stack(content):
    check(content.encode())
