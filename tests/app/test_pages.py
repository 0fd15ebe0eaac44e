"""The pages without a browser: state, guards and messages."""

import threading
import time

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from contrastlens import Constraints
from contrastlens.analyses import modelling
from tests.conftest import ROOT
from tests.tables_for_tests import mixed_table
from ui.shared import jobs

PAGES = ["binarize", "patterns", "model", "explain", "score", "hand_over"]
ENDLESS = {
    "binarizing": {"method": "frequency", "n_bins": 12},
    "constraints": Constraints(min_support=25, max_negative=0),
}


class App:
    def __init__(self):
        self.at = AppTest.from_file(str(ROOT / "app.py"), default_timeout=180)
        self.run()

    @property
    def work(self):
        return self.at.session_state["work"]

    @property
    def search(self):
        return self.work.recall("patterns", "search")

    @property
    def text(self):
        kinds = ("markdown", "text", "caption", "info", "warning", "error", "subheader", "toast")
        shown = [element.value for kind in kinds for element in self.at.get(kind)]
        return "\n".join(shown).replace("\\", "")

    def run(self, wait=True):
        """Rerun until no background job is left, as the progress bar does in a browser."""
        self.at.run()
        while wait and not self.at.exception and len(self.at.get("progress")):
            time.sleep(0.1)
            self.at.run()
        assert not self.at.exception, self.at.exception[0].stack_trace
        return self

    def go(self, page, wait=True):
        self.at.switch_page("app.py" if page == "load" else f"pages/{page}.py")
        return self.run(wait)

    def widget(self, kind, label):
        return next(it for it in getattr(self.at, kind) if it.label.startswith(label))

    def set(self, kind, label, value):
        self.widget(kind, label).set_value(value)
        return self.run()

    def click(self, label):
        self.widget("button", label).click()
        return self.run()

    def open_tab(self, key, title):
        self.at.session_state[key] = title
        return self.run()

    def upload(self, content, name="table.csv", nth=0):
        data = (
            content.to_csv(index=False).encode() if isinstance(content, pd.DataFrame) else content
        )
        self.at.file_uploader[nth].set_value((name, data, "application/octet-stream"))
        return self.run()

    def change(self, **settings):
        self.at.session_state["work"] = self.work.replace(**settings)
        return self


@pytest.fixture
def app():
    return App()


@pytest.mark.parametrize("page", PAGES)
def test_a_page_opened_too_early_links_to_the_missing_step(app, page):
    links = [link.proto.label for link in app.go(page).at.main.get("page_link")]
    assert links == ["Go to 4 · Model" if page == "score" else "Go to 1 · Load"]


def test_choices_survive_page_changes_and_results_follow_them(app):
    app.click("German credit").go("patterns")
    app.set("select_slider", "Purity", "at least 65%")
    with_negation = len(app.search.patterns)
    app.go("binarize").set("toggle", "Allow", False)
    assert app.search is None
    app.go("load").go("patterns")
    assert app.widget("select_slider", "Purity").value == "at least 65%"
    assert app.search.patterns.to_frame()["confidence"].min() >= 0.65
    assert 0 < len(app.search.patterns) < with_negation
    assert app.go("binarize").widget("toggle", "Allow").value is False


def test_cuts_can_be_typed_and_columns_put_back(app):
    app.upload(mixed_table().assign(ticket=[f"t{i}" for i in range(600)])).go("binarize")
    app.set("selectbox", "Column", "when").set("selectbox", "Cut this column", "frequency")
    cuts = app.widget("multiselect", "Cuts").value
    assert len(cuts) == 3
    app.set("multiselect", "Cuts", cuts[:1])
    assert app.work.binarizer.cuts_["when"] == (pd.Timestamp(cuts[0]),)
    app.set("selectbox", "Column", "ticket")
    assert "looks like an id" in app.text
    app.set("toggle", "Use this column", True)
    assert not app.work.binarizer.left_out_


def test_a_numeric_target_is_split_and_blanks_are_counted(app):
    table = mixed_table()
    app.upload(table).set("selectbox", "Outcome column", "tiny").set(
        "text_input", "this value", "1e-7"
    )
    assert app.work.rows.is_target.sum() == (table["tiny"] > 1e-7).sum()
    assert f"{table['tiny'].isna().sum()} row(s) with a blank" in app.text
    assert "No row has" in app.set("text_input", "this value", "5").text


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"", "a.csv"),
        (b"a,b\n", "a.csv"),
        (b"%PDF-1.4\n\0", "a.csv"),
        (b"PK\3\4x", "a.xlsx"),
        (b"x", "a.contrastlens"),
    ],
)
def test_a_bad_file_gets_a_sentence_and_the_work_is_kept(app, content, name):
    before = app.click("Penguins").work
    app.upload(content, name)
    assert len(app.at.error) == 1 and app.work is before


def test_a_refused_file_opens_once_its_setting_is_given(app):
    app.upload(b"a,b,t\n" + b"1,x,u\n2,y,v\n" * 20 + b"3,x\n")
    assert "42" in app.at.error[0].value
    app.set("selectbox", "Ragged rows", "skip")
    assert len(app.work.table.frame) == 40 and not app.at.error


def test_a_guess_can_be_overridden(app):
    app.upload(b"day,n,t\n" + b"01/02/2024,1,u\n03/04/2024,2,v\n" * 10)
    assert app.at.warning
    for day_first, month in ((True, 2), (False, 1)):
        app.set("selectbox", "Dates such as", day_first)
        assert app.work.table.frame["day"][0].month == month
    app.set("selectbox", "Type of column", "n").set("selectbox", "Read it as", "code")
    assert app.work.table.frame["n"][0] == "1"


def test_rows_can_be_kept_against_the_guess(app):
    app.upload(b"name,n,t\n" + b"a,1,u\nb,2,v\n" * 10 + b"name,n,t\n" + b"a,1,u\n")
    assert len(app.work.table.frame) == 21
    assert len(app.set("multiselect", "Rows to skip", [0]).work.table.frame) == 22


def test_a_giveaway_can_be_left_out(app):
    app.upload(mixed_table().assign(closed=lambda it: it["outcome"].str[0]))
    assert "Column 'closed' alone tells the class" in app.text
    assert "closed" in app.click("Leave it out").work.binarizer.left_out_


@pytest.mark.parametrize(
    ("limits", "message"),
    [(Constraints(250, min_growth=9), "No pattern meets"), (Constraints(5), "already meets")],
)
def test_an_answer_without_patterns_offers_a_way_out(app, limits, message):
    assert message in app.click("German credit").change(constraints=limits).go("patterns").text
    assert app.click("Set ").search.patterns.lengths.min() >= 1


@pytest.fixture
def running_search(app, monkeypatch):
    """A long search, held at its first patterns until it is stopped, so it cannot end first."""
    has_patterns = threading.Event()

    def hold(job, progress):
        if progress.found and not has_patterns.is_set():
            has_patterns.set()
            job._stopped.wait(timeout=120)

    monkeypatch.setattr(jobs.Job, "_report", hold)
    app.click("Breast cancer").change(**ENDLESS).go("patterns", wait=False)
    assert has_patterns.wait(timeout=120)
    return app.at.session_state["jobs"]["search"]


def test_a_stopped_search_shows_the_short_patterns(app, running_search):
    app.click("Stop")
    assert "The search is incomplete: it was stopped" in app.text
    assert app.search.patterns.complete_length >= 1


def test_a_superseded_search_ends(app, running_search):
    app.set("select_slider", "Length", "2 conditions")
    assert running_search.outcome.result(timeout=60).patterns.stop_reason == "cancelled"
    assert app.search.patterns.complete


def test_the_job_of_a_closed_tab_ends(monkeypatch):
    class Runtime:
        is_open = threading.Event()

        def is_active_session(self, _):
            return self.is_open.is_set()

    def task(progress, cancel):
        while not cancel():
            time.sleep(0.01)
        return "ended"

    monkeypatch.setattr(jobs.runtime, "exists", lambda: True)
    monkeypatch.setattr(jobs.runtime, "get_instance", Runtime)
    monkeypatch.setattr(jobs, "_RECONNECT_SECONDS", 0.05)
    Runtime.is_open.set()
    job = jobs.Job("patterns", task)
    with pytest.raises(TimeoutError):
        job.outcome.result(timeout=0.3)
    Runtime.is_open.clear()
    assert job.outcome.result(timeout=60) == "ended"


def test_every_view_of_the_patterns(app):
    app.click("German credit").go("patterns").click("Pin")
    app.set("multiselect", "No pattern may use", ["checking_account"])
    assert not app.search.patterns.to_frame()["pattern"].str.contains("checking_account").any()
    assert "rows, checking_account is" in app.open_tab("view", "Pinned").text
    assert "rows match no pattern" in app.open_tab("view", "Columns and gaps").text
    assert "nodes" in app.open_tab("view", "How the search went").text

    app.open_tab("view", "Your own").widget("multiselect", "Test a hunch").set_value(
        ["housing = rent"]
    )
    assert "In 179 rows, housing is “rent”. Of these, 70" in app.open_tab("view", "Your own").text

    app.open_tab("view", "Is it real?").widget("toggle", "Hold out").set_value(True)
    assert "confirmed on 300 held-out rows" in app.open_tab("view", "Is it real?").text
    assert len(app.search.patterns.is_target) == 700


def test_a_model_is_not_shown_once_its_inputs_change(app):
    app.click("Penguins").go("model").click("Fit the model")
    assert "The model predicts" in app.go("explain").text
    app.go("load").set("selectbox", "Class to set apart", "Gentoo")
    assert "settings changed" in app.go("explain").text
    assert "Fit again" in app.go("model").text and not app.at.dataframe


def test_size_and_threshold_reach_the_explanation(app):
    app.upload(mixed_table()).change(forbid=("band",)).go("model").click("Fit the model")
    assert "band" not in app.work.model.column_types_ and "you forbade (band)" in app.text
    app.set("select_slider", "Rules allowed", 3).set("slider", "Predict", 90)
    assert 0 < len(app.work.model.rules_) <= 3
    assert "threshold of 90%" in app.go("explain").text
    app.at.session_state["way"] = "By id"
    assert "Row 17:" in app.run().set("text_input", "For the value", "17").text


def test_several_classes_show_the_normalising_step(app):
    app.click("Penguins").go("model").set("toggle", "Tell all 3", True).click("Fit the model")
    assert "divided by that sum" in app.go("explain").text


def test_pinned_patterns_give_no_held_out_figure(app):
    app.click("Penguins").go("patterns").click("Pin").go("model")
    app.set("radio", "Rules to choose from", "pinned").click("Fit the model")
    assert "not held out" in app.at.warning[0].value
    assert len(app.work.model.rules_) == 1


def test_shuffled_labels_give_an_auc_near_one_half(app):
    table = mixed_table()
    app.upload(table.assign(outcome=np.random.default_rng(1).permutation(table["outcome"])))
    scores = app.go("model").click("Fit the model").at.dataframe[0].value
    assert scores["auc"][0] == pytest.approx(0.5, abs=0.07)


def test_tiny_and_hopeless_tables_get_a_message(app):
    table = pd.DataFrame({"x": list("ab") * 20, "t": "no"})
    assert "nothing to contrast" in app.upload(table.assign(x="a")).text
    app.upload(table.assign(t=["yes"] * 2 + ["no"] * 38)).go("model").click("Fit the model")
    assert "no rules" in app.text
    assert "No rule applies" in app.go("explain").text


def test_a_saved_model_scores_without_a_table_and_a_damaged_one_is_refused(app, samples):
    saved = modelling.fit(App().click("Penguins").work).to_json()
    app.go("score").upload(saved.encode(), "model.json")
    app.upload(saved.encode()[:-40], "damaged.json")
    assert len(app.at.error) == 1 and app.work.model.to_json() == saved
    app.upload((samples / "penguins.csv").read_bytes(), nth=1)
    assert len(app.at.dataframe[0].value) == 344
    assert "bill_length_mm" in app.upload(b"a,b\n1,2\n", nth=1).at.error[0].value.replace("\\", "")
