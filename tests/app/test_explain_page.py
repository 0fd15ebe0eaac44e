"""The Explain page."""

import datetime

import numpy as np
import pandas as pd

from contrastlens import Condition
from contrastlens.analyses import modelling
from contrastlens.model.explaining.phrases import chance_text
from contrastlens.names import PlainNames
from tests.model.every_kind import JOBS, every_kind, model_of_every_kind
from ui.shared.text import literal


def test_several_classes_with_plain_names_and_limits_on_a_change(app):
    app.click("Penguins").go("model").set("toggle", "Tell all 3", True).click("Fit the model")
    plain = {"bill_length_mm": "beak", "bill_depth_mm": "depth of beak"}
    app.change(names=PlainNames(columns=plain)).go("explain")
    assert "predicts Adelie with a chance" in app.text and "Actual outcome: “Adelie”" in app.text
    assert "beak is " in app.text
    assert "bill_" not in app.text

    def choose(kind, label, value):
        app.widget(kind, label).set_value(value)
        return app.open_tab("question", "Smallest change").text

    app.open_tab("question", "Smallest change")
    wanted = app.widget("selectbox", "Wanted class").options[-1]
    assert f"would predict {wanted}," in choose("selectbox", "Wanted class", wanted)
    choose("multiselect", "Columns with a direction", ["bill_length_mm"])
    choose("selectbox", "beak", "range")
    assert "'long' is no number" in choose("text_input", "From", "long")
    choose("text_input", "From", "")
    everything = [column.name for column in app.work.model.columns_]
    assert "within your limits" in choose("multiselect", "Columns that cannot", everything)


def test_what_if_edits_every_kind_of_column(app):
    (X, y), model = every_kind(), model_of_every_kind()
    app.upload(X.head(300).assign(risk=y).to_parquet(), "table.parquet")
    app.change(target="risk", positive="bad", model=model, model_origin="file").go("explain")
    app.open_tab("question", "What if")

    def shown(chance):
        return literal(chance_text(chance, model.threshold_))

    row = X.iloc[[app.work.recall("table", "explained row")]]
    assert app.at.metric[0].value == shown(model.predictions(row)["probability"].item())

    edits = {
        "age": ("number_input", None, float("nan")),
        "grade": ("selectbox", "low", "low"),
        "booked": ("text_input", "2024-02-01", pd.Timestamp("2024-02-01")),
        "visit": ("text_input", "soon", pd.NaT),
        "seen": ("text_input", "2024-03-17 22:00", pd.Timestamp("2024-03-18 02:00", tz="UTC")),
        "clock": ("text_input", "9:15 pm", datetime.time(21, 15)),
        "wait": ("text_input", "5 weeks", pd.Timedelta(days=35)),
        "bought": ("multiselect", ["Food", "Toys"], "Food;Toys"),
    }
    for name, (kind, typed, value) in edits.items():
        app.widget(kind, name).set_value(typed)
        row = row.assign(**{name: [value]})
    app.widget("selectbox", "job").set_value("free")
    row = row.assign(**{name: int(name == "job_free") for name in JOBS})
    app.open_tab("question", "What if")
    chance = model.predictions(row)["probability"].item()
    assert 0.05 < chance < 0.95 and app.at.metric[0].value == shown(chance)
    assert "This is no date" in app.text


def test_an_amount_within_some_rows(app):
    X = pd.DataFrame({"size": np.arange(300) % 50, "town": np.resize(["Ayr", "Bath", "Ayr"], 300)})
    rents = 500 + 400 * (X["size"] > 20) + 300 * (X["size"] > 40) + np.arange(300) % 7
    app.upload(X.assign(rent=rents.map("€{}".format)).to_csv(index=False).encode())
    app.change(target="rent", positive="", within=(Condition("town", "=", "Bath"),))
    app.change(model=modelling.fit(app.work), model_origin="these settings").go("explain")
    assert X["town"][app.work.recall("table", "explained row")] == "Bath"
    assert "for rent, against a mean of €" in app.text and "only about" not in app.text

    app.open_tab("question", "Smallest change").widget("text_input", "Value to").set_value("€600")
    assert "If size were 20 instead of" in app.open_tab("question", "Smallest change").text
    app.open_tab("question", "What if").widget("number_input", "size").set_value(3)
    assert app.open_tab("question", "What if").at.metric[0].value.startswith("€50")

    app.set("selectbox", "Pick a row", "From the table")
    assert app.at.dataframe[0].value["actual"].iloc[1] == "€501"
    app.set("selectbox", "Pick a row", "By id").set("text_input", "For the value", "1")
    assert "only about rows where town is “Bath”" in app.text
