"""Public files as people saved them, from reading to an explained row, on default settings."""

import numpy as np
import pytest
from scipy.special import expit

import contrastlens as cl
from contrastlens.analyses import editing, modelling, scoring

LEAKS = {"TWF", "HDF", "PWF", "OSF"}
FILES = [
    ("titanic_train.csv", "Survived", "1", 342, {"PassengerId", "Name", "Ticket", "Cabin"}),
    ("telco_churn.csv", "Churn", "Yes", 1869, {"customerID"}),
    (
        "emp_attrition.csv",
        "Attrition",
        "Yes",
        237,
        {"EmployeeNumber", "EmployeeCount", "Over18", "StandardHours"},
    ),
    ("winequality.csv", "color", "0", 1599, set()),
    ("watermelon_gbk.csv", "好瓜", "是", 8, set()),
    ("hypothyroid.data", "column_1", "hypothyroid", 151, set()),
    ("ai4i2020.csv", "Machine failure", "1", 339, {"UDI", "Product ID"}),
    ("loansData.csv", "Loan.Length", "60 months", 548, {"ID"}),
    ("tiny_Endometrium_Uterus.csv", "Tissue", "Endometrium", 61, {"ID_REF"}),
    ("Bank_Personal_Loan_Modelling.xlsx", "Personal Loan", "1", 480, {"ID"}),
]


@pytest.mark.parametrize(("name", "target", "positive", "rows", "left_out"), FILES)
def test_a_messy_file_goes_all_the_way(data_dir, name, target, positive, rows, left_out):
    work = editing.open_file((data_dir / "messy" / name).read_bytes(), name)
    work = editing.set_target(work, target, positive)
    assert work.class_sizes[0] == rows
    assert set(work.binarizer.left_out_) == left_out
    assert set(work.giveaways) == (LEAKS if name.startswith("ai4i") else set())

    patterns = work.search()
    assert patterns.complete and len(cl.shortlist(patterns))

    model = cl.RuleClassifier.from_json(modelling.fit(work).to_json())
    assert len(model.rules_) or rows < 10
    scored = scoring.read_for(model, work.data, name).frame
    assert model.predictions(scored).equals(model.predictions(work.table.frame))
    scores = model.explain(scored).groupby("row")["contribution"].sum()
    assert np.abs(expit(scores) - model.predictions(scored)["probability"]).max() < 1e-9
    assert cl.explain_row(model, scored.iloc[[0]]).label == model.predict(scored)[0]
