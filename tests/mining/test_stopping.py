"""Caps, time limits, cancelling and progress. The dense tables here cannot be finished."""

import _thread
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from contrastlens import Constraints, count_jumping, mine
from contrastlens.errors import Stopped
from tests import naive
from tests.mining import cases

ENDLESS = cases.dense_table(200, 90)
GROWTH = Constraints(2, min_growth=3)


def assert_sample_is_minimal(found):
    assert len(found)
    for index in np.linspace(0, len(found) - 1, 25).astype(int):
        assert naive.is_minimal(*ENDLESS, GROWTH, found.itemset(index))


def cancel_once_found():
    cancel = threading.Event()
    return {"cancel": cancel, "progress": lambda update: update.found and cancel.set()}


@pytest.mark.parametrize("engine", ["bitset", "links"])
def test_a_cancelled_search_is_marked_and_minimal(engine):
    found = mine(*ENDLESS, GROWTH, engine=engine, **cancel_once_found())
    assert (found.complete, found.stop_reason) == (False, "cancelled")
    assert "cancelled" in repr(found)
    assert_sample_is_minimal(found)


def test_ctrl_c_returns_what_was_found(request):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job has none
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    found = mine(*ENDLESS, GROWTH, progress=lambda u: u.found and _thread.interrupt_main())
    assert found.stop_reason == "interrupted"
    assert_sample_is_minimal(found)


def test_ctrl_c_waits_for_a_safe_place_but_a_second_one_does_not():
    passed = []

    def press_twice(update):
        for press in ("first", "second"):
            signal.raise_signal(signal.SIGINT)
            passed.append(press)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a CI shell may ignore it
    try:
        assert mine(*ENDLESS, GROWTH, progress=press_twice).stop_reason == "interrupted"
        assert passed == ["first"]
        with pytest.raises(KeyboardInterrupt):
            count_jumping(*ENDLESS, progress=lambda _: signal.raise_signal(signal.SIGINT))
        assert mine([[1], [0]], [True, False]).complete
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


def test_a_time_limit_stops_the_search_and_its_threads():
    found = mine(*ENDLESS, GROWTH, time_limit=0.1)
    assert found.stop_reason == "time limit"
    assert found.stats.seconds >= 0.1
    deadline = time.monotonic() + 30
    while any(thread.name.startswith("contrastlens_") for thread in threading.enumerate()):
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("constraints", [GROWTH, None])
def test_a_search_cancelled_beforehand_is_empty(constraints):
    found = mine(*ENDLESS, constraints, cancel=lambda: True)
    assert (len(found), found.stop_reason, found.complete_length) == (0, "cancelled", 0)
    assert found.to_frame().empty


@pytest.mark.parametrize("shortest_first", [False, True])
def test_a_capped_result_is_minimal_and_independent_of_threads(shortest_first):
    options = {"max_patterns": 40_000, "shortest_first": shortest_first}
    found = mine(*ENDLESS, GROWTH, n_jobs=1, **options)
    assert (len(found), found.stop_reason) == (40_000, "pattern limit")
    assert len(set(found.itemsets())) == len(found)
    assert cases.same_patterns(mine(*ENDLESS, GROWTH, n_jobs=5, **options), found)
    assert_sample_is_minimal(found)


@pytest.mark.parametrize("shortest_first", [False, True])
@pytest.mark.parametrize("max_length", [None, 4])
def test_a_result_of_exactly_the_cap_is_complete(shortest_first, max_length):
    search = (*cases.dense_table(80, 18), replace(GROWTH, max_length=max_length))
    size = len(mine(*search))
    assert mine(*search, max_patterns=size, shortest_first=shortest_first).complete
    one_short = mine(*search, max_patterns=size - 1, shortest_first=shortest_first)
    assert (len(one_short), one_short.complete) == (size - 1, False)


@pytest.mark.parametrize("stop", ["cap", "cancel"])
def test_shortest_first_holds_every_short_pattern(stop):
    cancel = threading.Event()
    options = {"max_patterns": 50_000}
    if stop == "cancel":
        options = {"cancel": cancel, "progress": lambda u: "length" in u.message and cancel.set()}
    found = mine(*ENDLESS, GROWTH, shortest_first=True, **options)
    assert not found.complete
    assert found.complete_length >= (3 if stop == "cap" else 1)
    short = mine(*ENDLESS, replace(GROWTH, max_length=found.complete_length))
    assert cases.same_patterns(found.take(found.lengths <= found.complete_length), short)
    assert len(set(found.itemsets())) == len(found)


def test_progress_rises_to_one_in_the_calling_thread():
    updates = []

    def record(update):
        updates.append((update.fraction, update.found, threading.get_ident()))

    found = mine(*cases.dense_table(120, 30), GROWTH, progress=record)
    fractions, counts, threads = zip(*updates, strict=True)
    assert len(updates) > 1
    assert list(fractions) == sorted(fractions)
    assert (fractions[-1], counts[-1]) == (1, len(found))
    assert set(threads) == {threading.get_ident()}


def test_an_error_in_a_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        mine(*ENDLESS, GROWTH, progress=lambda update: 1 / 0)


def test_searches_in_several_threads_do_not_disturb_each_other():
    tables = [cases.dense_table(100, 24, seed) for seed in range(4)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda table: mine(*table, GROWTH), tables))
    for table, found in zip(tables, together, strict=True):
        assert cases.same_patterns(found, mine(*table, GROWTH))


def test_a_stopped_count_raises():
    with pytest.raises(Stopped, match="time limit"):
        count_jumping(*ENDLESS, time_limit=0.05)
    with pytest.raises(Stopped, match="cancelled"):
        count_jumping(*ENDLESS, **cancel_once_found())
