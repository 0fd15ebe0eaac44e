"""Scoring a new file."""

import pandas as pd

import contrastlens as cl
from contrastlens.analyses import modelling
from tests.app.driver import App


def test_a_saved_model_scores_without_a_table_and_a_damaged_one_is_refused(app, samples):
    saved = modelling.fit(App().click("Penguins").work).to_json()
    app.go("score").upload(saved.encode(), "model.json")
    app.upload(saved.encode()[:-40], "damaged.json")
    assert len(app.at.error) == 1 and app.work.model.to_json() == saved
    app.upload((samples / "penguins.csv").read_bytes(), nth=1)
    assert len(app.at.dataframe[0].value) == 344
    assert "bill_length_mm" in app.upload(b"a,b\n1,2\n", nth=1).at.error[0].value.replace("\\", "")


def test_a_new_file_is_read_as_the_training_file_was(app):
    days = [f"{day:02}/{month:02}/2024" for month in range(1, 13) for day in range(1, 21)]
    lines = [
        f"{day},{-999 if at % 3 == 0 else at % 7},{'bad' if at > 120 and at % 3 else 'good'}\n"
        for at, day in enumerate(days)
    ]
    frame = cl.read_table("".join(["when,size,y\n", *lines]).encode(), blanks=["-999"]).frame
    model = cl.RuleClassifier(random_state=0, n_jobs=1).fit(frame[["when", "size"]], frame["y"])
    app.go("score").upload(model.to_json().encode(), "model.json")
    app.upload(b"size,when,why_1\n-999.0,02/11/2024,a\n3,02/11/2024,b\n3,11/02/2024,c\n", nth=1)
    scored = app.at.dataframe[0].value
    assert scored["prediction"].tolist() == ["good", "bad", "good"]
    assert list(scored) == [
        *("prediction", "probability", "why_1'", "why_2'", "why_3'", "size", "when", "why_1"),
        *("reason_1", "reason_2", "reason_3"),
    ]
    assert scored["why_1'"].str.split(r" \(").str[0].tolist()[::2] == [
        "size is blank",
        "when is 2024-02-11, among the earliest third",
    ]


def test_a_warning_about_the_new_file_has_a_button_that_mends_only_that_file(app, samples):
    before = app.click("Penguins").work
    app.change(model=modelling.fit(before)).go("score")
    app.upload(pd.read_csv(samples / "penguins.csv").assign(seen="01/02/2024"), nth=1)
    assert "read month first" in app.text
    assert "read month first" not in app.click("Read dates day first").text
    assert app.work.reading == before.reading
