"""Nothing that took work is lost."""

import pytest

import contrastlens as cl
from contrastlens.analyses import asking, editing, history, modelling
from contrastlens.analyses.history import History
from tests.tables_for_tests import mixed_table

STEP = [cl.Condition("band", ">", -5.0)]


def opened(seed=0):
    return editing.open_file(mixed_table(300, seed).to_csv(index=False).encode(), f"{seed}.csv")


@pytest.fixture(scope="module")
def worked():
    work = editing.toggle_pin(editing.set_limits(opened(), min_support=17), tuple(STEP))
    work = work.replace(model=modelling.fit(work), model_origin="these settings")
    work.keep("model", "evaluation", "the test")
    return work


def assert_whole(work, worked):
    assert work == worked and work.current_model is worked.model
    assert modelling.evaluation_of(work) == "the test"


@pytest.mark.parametrize(
    ("there", "back"),
    [
        (lambda it: asking.look_inside(it, STEP), asking.step_back),
        (lambda it: asking.leave_out(it, "band"), lambda it: asking.put_back(it, "band")),
        (
            lambda it: editing.set_target(it, "tiny"),
            lambda it: editing.set_target(it, "outcome", "bad"),
        ),
    ],
)
def test_an_earlier_question_comes_back_by_either_way(worked, there, back):
    earlier, next_one = History().edited(worked, there(worked))
    assert next_one.current_model is None
    assert_whole(earlier.back(next_one)[1], worked)
    assert_whole(earlier.edited(next_one, back(next_one))[1], worked)


def test_an_earlier_file_is_as_it_was_left(worked):
    earlier, other = History().opened(worked, opened(1))
    assert other.model is None and not other.pins
    assert_whole(earlier.opened(other, opened())[1], worked)


def test_going_back_twice_goes_further_and_loses_neither(worked):
    earlier, inside = History().edited(worked, asking.look_inside(worked, STEP))
    earlier, deeper = earlier.edited(inside, asking.leave_out(inside, "tiny"))
    earlier, work = earlier.back(deeper)
    earlier, work = earlier.back(work)
    assert_whole(work, worked)
    assert earlier.previous is None
    assert [it.work for it in earlier.entries] == [deeper, inside]


def test_the_oldest_are_let_go_beyond_the_bound(monkeypatch):
    files, earlier = [opened(seed) for seed in range(4)], History()
    monkeypatch.setattr(history, "MOST_BYTES", 2.5 * len(files[0].data))
    for work in files:
        earlier = earlier.keeping(work)
    assert [it.work.file_name for it in earlier.entries] == ["2.csv", "3.csv"]
    assert not any(it.work.has_reached("table") for it in earlier.entries)


def test_a_step_cuts_no_column_until_a_search_needs_it():
    inside = asking.look_inside(asking.leave_out(opened(), "tiny"), STEP)
    assert not inside.has_reached("items")
