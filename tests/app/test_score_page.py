"""Scoring a new file."""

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
