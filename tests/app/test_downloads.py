"""A large download is prepared as a job, and a small one is not."""

import threading
import time

import pytest
from streamlit.testing.v1 import AppTest

from contrastlens.control import raise_if_cancelled
from ui.shared import jobs


def page():
    import streamlit as st

    from ui.shared.downloads import download_table

    given = st.session_state
    download_table("Get", given.build, "rows.csv", cells=given.cells, sources=[given.source])


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(jobs, "_QUICK_SECONDS", 0)
    at = AppTest.from_function(page, default_timeout=60)
    at.may_end = threading.Event()

    def build(progress, cancel):
        while not at.may_end.wait(0.01):
            raise_if_cancelled(cancel)
        return b"x" * 1_200_000

    for name, value in {"build": build, "cells": 10**8, "source": "first"}.items():
        at.session_state[name] = value
    return at.run()


def labels_when_idle(at):
    while len(at.run().get("progress")):
        time.sleep(0.02)
    assert not at.exception
    return [it.label for it in at.button], [it.proto.label for it in at.get("download_button")]


def test_a_small_file_takes_one_click(large):
    large.session_state["cells"] = 1000
    assert labels_when_idle(large) == ([], ["Get"])


def test_a_large_file_is_prepared_and_dropped_when_it_is_out_of_date(large):
    assert len(large.button[0].click().run().get("progress")) == 1
    large.may_end.set()
    assert labels_when_idle(large) == ([], ["Ready: save rows.csv (1.2 MB)"])
    large.session_state["source"] = "second"
    assert labels_when_idle(large) == (["Get"], [])


def test_stop_brings_the_button_back(large):
    large.button[0].click().run()
    large.button(key="stop_download_rows.csv").click()
    assert labels_when_idle(large) == (["Get"], [])
