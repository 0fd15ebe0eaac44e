"""Shorthand for the reader's tests."""

import csv
import io
import re

import pandas as pd
import pytest

from contrastlens.errors import InputError
from contrastlens.tables import read_table


def read(content, **overrides):
    """Read a file, and check that its filled-in options read it the same way again."""
    data = content.encode() if isinstance(content, str) else content
    table = read_table(data, **overrides)
    again = read_table(data, **table.options.to_dict())
    pd.testing.assert_frame_equal(again.frame, table.frame, check_exact=True)
    assert set(table.warnings) <= set(table.notes)
    return table


def cells(table):
    """The columns as lists, with None for blanks."""
    return {
        name: [None if pd.isna(value) else value for value in column]
        for name, column in table.frame.items()
    }


def read_column(values, name="x", **overrides):
    """Read values as the second column of a well-formed file."""
    file = io.StringIO()
    csv.writer(file).writerows([("id", name), *enumerate(values)])
    return read(
        file.getvalue(), **{"header_row": 1, "footer_rows": 0, "skip_rows": [0], **overrides}
    )


def says(sentences, *words):
    return any(all(word in sentence for word in words) for sentence in sentences)


def refusal(content, **overrides):
    """The message with which a file is refused, checked to be one sentence."""
    with pytest.raises(InputError) as caught:
        read_table(content.encode() if isinstance(content, str) else content, **overrides)
    message = str(caught.value)
    assert re.fullmatch(r"[A-Z'][^\n]*[.?]", message)
    assert ". " not in re.sub("'.*'", "", message)
    return message
