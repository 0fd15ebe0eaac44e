import copy
import json
import pickle

import pytest

from contrastlens.notes import Note, Notes, Remedy
from contrastlens.wording import listed, numbered, plural


def blanking(column):
    return Remedy("Read as blank", {"reading": {"column_blanks": {column: ["-9"]}}})


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda n: pickle.loads(pickle.dumps(n))]
)
def test_a_note_is_text_and_keeps_its_data(clone):
    note = clone(Note("Look.", "codes", ["a"], blanking("a")))
    assert json.dumps([note]) == '["Look."]'
    assert (note.kind, note.columns, note.remedy) == ("codes", ("a",), blanking("a"))


def test_one_note_and_one_remedy_for_many_columns():
    notes = Notes()
    for column in "ab":
        notes.about(column, "-9 is odd.", kind="codes", remedy=blanking(column))
    (note,) = notes.sentences()
    assert (note, note.columns) == ("In 'a' and 'b', -9 is odd.", ("a", "b"))
    settings = {"target": "y", "reading": {"sheet": "2", "column_blanks": {"c": ["0"]}}}
    assert note.remedy.applied_to(settings) == {
        "reading": {"sheet": "2", "column_blanks": {"a": ["-9"], "b": ["-9"], "c": ["0"]}}
    }
    assert settings["reading"]["column_blanks"] == {"c": ["0"]}


def test_lists_and_plurals():
    assert [listed("abc"[:n], "or") for n in range(4)] == ["", "a", "a or b", "a, b or c"]
    assert listed("abc", most=3) == "a, b and c"
    assert listed("abcd", most=3) == "a, b and 2 more"
    assert [plural(2, it) for it in ("day", "copy", "class")] == ["2 days", "2 copies", "2 classes"]
    assert numbered("line", [3, 8]) == "lines 3 and 8"
