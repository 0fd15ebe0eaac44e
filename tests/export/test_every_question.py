"""Whatever is asked, what is handed over says which rows it is about."""

import html
import io
import sqlite3

import openpyxl
import pandas as pd
import pytest

import contrastlens as cl
from contrastlens.analyses.search import named_rows
from contrastlens.export.patterns import encode_patterns
from tests.findings.test_means import orders, work_on

LARGE = (cl.Condition("size", ">", 2),)
QUESTIONS = {
    "class": ({"positive": "> 800"}, "What sets “cost > 800” apart?"),
    "amount": ({}, "What goes with high cost?"),
    "ratio": ({"per": "visits", "amount_split": "> 200"}, "What goes with high cost per visits?"),
    "difference": (
        {"by": "times", "sides": ("1", "2")},
        "Where does “times = 2” differ from “times = 1”?",
    ),
}


@pytest.mark.parametrize("kind", QUESTIONS)
def test_the_report_and_the_workbook_name_the_question_and_its_rows(kind):
    question, title = QUESTIONS[kind]
    work = work_on(orders(), within=LARGE, **question)
    found, scope = work.search(), "Only rows where size is above 2."
    report = html.unescape(cl.html_report(work, found).partition("<body>")[2])
    assert title in report.partition("</h1>")[0] and scope in report.partition("<nav>")[0]
    assert (">Mean</th>" in report) == (kind != "class")

    content = encode_patterns(found, ".xlsx", work.settings(), rows=named_rows(work))
    note = openpyxl.load_workbook(io.BytesIO(content)).active["A2"].value
    assert scope in note and ("together" in note) == (kind == "difference")


@pytest.mark.parametrize("kind", ["class", "amount"])
def test_sql_selects_the_rows_that_were_counted(kind):
    work = work_on(orders(), within=LARGE, **QUESTIONS[kind][0])
    found, database = work.search(), sqlite3.connect(":memory:")
    orders().to_sql("data", database)
    script = encode_patterns(found, ".sql", {}, rows=work.rows).decode()
    sizes = [len(pd.read_sql(it, database)) for it in script.split(";\n") if "SELECT" in it]
    database.close()
    assert sizes == list(found.positive_support + found.negative_support) != []
