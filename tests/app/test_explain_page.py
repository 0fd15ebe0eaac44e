"""The Explain page."""

from contrastlens.names import PlainNames


def test_several_classes_with_plain_names_and_limits_on_a_change(app):
    app.click("Penguins").go("model").set("toggle", "Tell all 3", True).click("Fit the model")
    app.change(names=PlainNames(columns={"bill_length_mm": "beak"})).go("explain")
    assert "divided by that sum" in app.text and "A typical row has" in app.text
    assert "beak is " in app.text + str([it.label for it in app.at.expander])
    assert "bill_length_mm" not in app.text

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
