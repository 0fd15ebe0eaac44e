"""The list of flagged rows."""

import numpy as np
import pandas as pd
from scipy.special import expit

import contrastlens as cl
from contrastlens.analyses import asking, editing, flagged, modelling, picking
from tests.tables_for_tests import mixed_table


def staff():
    """The outcome of the last 50 is not known yet."""
    table = mixed_table(400).assign(staff_id=lambda it: [f"{at:05}" for at in it.index], chance=1)
    return table.assign(outcome=table["outcome"].head(350))


def test_the_list_has_held_out_chances_ids_and_reasons(app):
    table = staff()
    work = app.upload(table).go("flagged").click("Fit the model").work
    everyone, held = app.at.dataframe[0].value, pd.Series(modelling.held_out(work))
    assert list(everyone)[:6] == ["row", "staff_id", "outcome", "chance'", "source", "why_1"]
    assert (everyone["staff_id"] == table["staff_id"][everyone["row"] - 1].to_numpy()).all()
    tested = everyone[everyone["source"] == "held out"]
    expected = held[held >= work.model.threshold_].sort_values(ascending=False, kind="stable")
    assert (tested["row"] - 1).tolist() == expected.index.tolist()
    assert set(everyone["source"][everyone["row"] > 350]) == {"new row"}
    assert not everyone["why_1"].str.contains("good").any()

    at_risk = app.set("toggle", "Only those not", True).at.dataframe[0].value
    assert at_risk["row"].tolist() == everyone["row"][everyone["outcome"] != "bad"].tolist()
    assert f"{len(at_risk)} of {(table['outcome'] != 'bad').sum()} rows" in app.text

    scored = picking.score_rows(work, work.model)
    gaps = (held - expit(scored.places[:350])).abs()
    assert picking.held_out_note(work, scored, gaps.idxmin()) == ""
    assert picking.held_out_note(work, scored, 399) == ""  # it was not tested
    app.go("explain").set("selectbox", "Pick a row", "By id")
    app.set("selectbox", "Look in", "(row number)")
    app.set("text_input", "For the value", str(gaps.idxmax() + 1))
    chance = scored.yardstick.text(float(held[gaps.idxmax()]))
    assert f"at {chance}; Flagged rows goes by that" in app.text


def test_an_amount_lists_its_highest_predictions_among_the_rows_in_focus():
    table = staff()
    work = editing.open_file(table.to_csv(index=False).encode(), "staff.csv")
    work = asking.look_inside(editing.set_target(work, "tiny"), [cl.Condition("flag", "=", 0)])
    work = work.replace(model=modelling.fit(work), model_origin="these settings")
    ranking = flagged.rank_rows(work, work.model)
    assert sorted(ranking.positions) == np.flatnonzero(table["flag"] == 0).tolist()
    listed = flagged.flagged_table(work, ranking)
    assert listed["prediction"].is_monotonic_decreasing
    assert ((listed["source"] == "new row") == listed["tiny"].isna()).all()
    assert set(listed["source"]) == {"new row", "seen in training"}
