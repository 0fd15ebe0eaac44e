"""The Explain page."""


def test_several_classes_show_the_normalising_step(app):
    app.click("Penguins").go("model").set("toggle", "Tell all 3", True).click("Fit the model")
    assert "divided by that sum" in app.go("explain").text
