import io
import json
import shlex
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import contrastlens as cl
from benchmarks.grouped_tables import customers
from contrastlens.analyses import asking, editing, exploring, modelling, storage
from contrastlens.analyses.findings import tell
from contrastlens.analyses.workflow import Workflow
from contrastlens.cli import main
from contrastlens.export.patterns import encode_patterns
from contrastlens.names import PlainNames
from tests.tables_for_tests import mixed_table

FIXTURES = Path(__file__).parent / "fixtures"


def plain():
    return editing.open_file(mixed_table().to_csv(index=False).encode(), "loans.csv")


def elaborate():
    """Every setting is away from its default."""
    table = mixed_table(300).rename(columns={"flag": "-f=1"})
    text = table.to_csv(index=False, sep="\t", date_format="%d/%m/%Y", na_rep="-", decimal=",")
    reading = {
        "delimiter": "\t",
        "day_first": True,
        "blanks": ["-"],
        "column_types": {"-f=1": "code"},
    }
    work = editing.open_file(text.encode(), "my loans.tsv", reading)
    cuts = {"when": ["2024-02-01"], "band": ["-4", "-2.5"], "huge": "width:3", "tiny": "mdlp"}
    work = editing.set_binarizing(
        work, cuts=cuts, method="frequency", n_bins=3, numeric="intervals"
    )
    work = editing.set_binarizing(work, negation=False, include=["-f=1"])
    limits = cl.Constraints(3, 20, "7/3", 3.84, 4)
    pin = (cl.Condition("when", ">", pd.Timestamp("2024-02-01")), cl.Condition("tiny", "missing"))
    return work.replace(
        holdout=0.25, require=("band",), forbid=("-f=1 = 0",), constraints=limits, pins=(pin,)
    )


def entangled():
    """Two files of customers with counts, tested on later rows, under names that shells act on."""
    visits = customers(0).rename(columns={"plan": 'the "$plan"', "spend": "50%"})
    visits = visits.assign(n=visits.index % 3 + 1, week=visits.index % 8, left=visits["churn"])
    first, second = (visits.iloc[start::2].to_csv(index=False).encode() for start in (0, 1))
    reading = {"column_blanks": {"age": ["18", "19"]}, "orders": {"region": list("FEDCBA")}}
    work = editing.set_second_file(editing.open_file(first, "a.csv", reading), second, "b.csv")
    work = editing.set_roles(editing.set_target(work, "churn", "yes"), time="week", count="n")
    work = exploring.explore(
        work, (cl.Condition('the "$plan"', "=", "max"), cl.Condition("50%", ">", 12.5))
    )
    assert (work.group, list(work.set_aside)) == ("customer_id", ["left"])
    names = PlainNames("churners", columns={"50%": "spend"})
    return work.replace(
        holdout=0.3, names=names, require=(), constraints=cl.Constraints(10, None, 1, None, 2)
    )


def oversampled():
    table = mixed_table(300)
    copied = pd.concat([table, table[::3]]).to_csv(index=False).encode()
    work = editing.open_file(copied, "copied.csv").replace(holdout=0.3)
    assert work.structure.has_copies
    return work.replace(constraints=cl.Constraints(5, None, 2, None, 2))


def narrowed():
    """Two steps inside, without a column, and two of four classes against a third."""
    table = mixed_table(900)
    kinds = table["outcome"] + np.where(table.index % 3, " one", " two")
    work = editing.open_file(table.assign(outcome=kinds).to_csv(index=False).encode(), "kinds.csv")
    work = editing.set_target(work, "outcome", ("bad one", "bad two"))
    work = asking.look_inside(work, [cl.Condition("when", ">", pd.Timestamp("2024-01-09"))])
    step = [
        cl.Condition("band", "between", (-9.0, 4.5)),
        cl.Condition('who "is" it', "not missing"),
    ]
    work = asking.leave_out(asking.look_inside(work, step), "flag")
    work = editing.set_question(work, against="good one")
    return work.replace(holdout=0.25, constraints=cl.Constraints(5, None, 2, None, 2))


def ratio():
    table = mixed_table().assign(visits=lambda it: it.index % 5 + 20)
    table["orders"] = 5 * (table.pop("outcome") == "bad") + table.index % 4
    work = editing.open_file(table.to_csv(index=False).encode(), "orders.csv")
    work = editing.set_question(editing.set_target(work, "orders", ""), per="visits")
    return work.replace(constraints=cl.Constraints(5, None, 2, None, 2))


def false_alarms():
    table = mixed_table().assign(chance=lambda it: (it["huge"] - 1e12).clip(0, 1).round(2))
    work = editing.open_file(table.to_csv(index=False).encode(), "scored.csv")
    work = asking.set_predicted(editing.set_target(work, "outcome", "bad"), "chance")
    work = editing.set_question(work, mistakes="false alarms", predicted_from=0.3)
    return work.replace(constraints=cl.Constraints(2, None, 1, None, 3))


def only_sides():
    lines = "".join(f"{'ab'[at % 2]},{'yes' if at % 3 else 'no'}\n" for at in range(40))
    work = editing.open_file(f"arm,won\n{lines}".encode(), "test.csv")
    return asking.compare_by(editing.set_target(work, "won"), "arm")


def with_model(work):
    model = modelling.fit(work).with_size(8).with_threshold(0.4)
    return work.replace(model=model, model_origin="these settings", report_rows=(2, 7))


def pattern_table(work):
    patterns = work.search()
    assert len(patterns) > 5
    return encode_patterns(patterns, ".csv", {}, work.check(patterns), rows=work.search_rows)


@pytest.mark.parametrize(
    "build", [plain, elaborate, entangled, oversampled, narrowed, ratio, false_alarms]
)
def test_the_command_and_the_python_lines_give_the_same_patterns(build, tmp_path, monkeypatch):
    work = build()
    monkeypatch.chdir(tmp_path)
    Path(work.file_name).write_bytes(work.data)
    Path("b.csv").write_bytes(work.second_data)
    assert main(shlex.split(cl.reproduce_command(work))[1:]) == 0
    assert Path("patterns.csv").read_bytes() == pattern_table(work)
    names = {}
    exec(cl.reproduce_python(work), names)
    pd.testing.assert_frame_equal(names["patterns"].to_frame(), work.search().to_frame())
    if work.holdout:
        pd.testing.assert_frame_equal(names["checks"], work.check(work.search()))


def test_the_lines_of_a_comparison_give_the_same_differences(tmp_path, monkeypatch):
    work = editing.set_column_use(asking.compare_by(false_alarms(), "flag"), "huge", False)
    monkeypatch.chdir(tmp_path)
    Path(work.file_name).write_bytes(work.data)
    expected, names = tell(work).found, {}
    exec(cl.reproduce_python(work), names)
    assert names["differences"].summary() == expected.summary()
    command = shlex.split(cl.reproduce_command(work))
    assert main([*command[1:-1], "again.contrastlens"]) == 0
    again = cl.load_analysis("again.contrastlens")
    assert again.question == work.question and list(again.features.inputs) == list(
        work.features.inputs
    )


@pytest.mark.parametrize(
    "build", [plain, entangled, narrowed, false_alarms, lambda: with_model(elaborate())]
)
def test_a_saved_analysis_reopens_equal(build, tmp_path):
    work = build()
    cl.save_analysis(work, tmp_path / "a.contrastlens")
    reopened = cl.load_analysis(tmp_path / "a.contrastlens")
    assert reopened == work != work.replace(holdout=0.5)
    assert pattern_table(reopened) == pattern_table(work)


@pytest.mark.parametrize("build", [narrowed, ratio])
def test_a_saved_analysis_keeps_the_models_test_and_its_larger_sizes(build):
    work = build()
    full, test = modelling.fit(work), modelling.cross_validate(work)
    work = work.replace(model=full.with_size(2), model_origin="these settings")
    work.keep("model", "fit", full)
    work.keep("model", "evaluation", test)
    reopened = cl.load_analysis(storage.to_bytes(work))
    assert reopened == work and type(reopened.model) is type(full)
    np.testing.assert_array_equal(modelling.held_out(reopened), modelling.held_out(work))
    assert modelling.set_size(reopened, full.max_rules).model.to_json() == full.to_json()
    assert "not tested on held-out rows" not in cl.html_report(reopened)

    mistakes = asking.ask_about_mistakes(reopened, modelling.held_out(reopened), 0.5)
    again = cl.load_analysis(storage.to_bytes(mistakes))
    assert again == mistakes and again.rows.class_sizes == mistakes.rows.class_sizes


def test_two_sides_with_no_further_column_can_be_saved():
    assert cl.load_analysis(storage.to_bytes(only_sides())) == only_sides()


def test_format_1_still_opens_whole():
    work = cl.load_analysis(FIXTURES / "analysis_v1.contrastlens")
    expected = json.loads((FIXTURES / "analysis_v1_expected.json").read_text(encoding="utf-8"))
    assert work.search().to_frame()["pattern"].tolist() == expected["patterns"]
    assert [[str(condition) for condition in pin] for pin in work.pins] == expected["pins"]
    probabilities = work.current_model.predictions(work.table.frame.head(20))["probability"]
    np.testing.assert_allclose(probabilities, expected["probabilities"], atol=1e-12)


def test_format_2_still_opens_whole():
    work = cl.load_analysis(FIXTURES / "analysis_v2.contrastlens")
    expected = pd.read_csv(FIXTURES / "analysis_v2_expected.csv")
    patterns = work.search()
    found = patterns.to_frame().join(work.check(patterns))[expected.columns]
    pd.testing.assert_frame_equal(found, expected)
    roles = (work.group, work.time, work.count, work.second_file_name)
    assert roles == ("customer_id", "week", "n", "b.csv")
    assert work.names == PlainNames("churners", columns={"50%": "spend"})
    assert "left" in work.forbidden_columns and len(work.explored) == 2


def test_format_3_still_opens_whole():
    work = cl.load_analysis(FIXTURES / "analysis_v3.contrastlens")
    expected = json.loads((FIXTURES / "analysis_v3_expected.json").read_text(encoding="utf-8"))
    assert (work.per, work.by, work.sides) == ("visits", "arm", ("control", "mail"))
    assert work.randomized and work.left_out == ["channel"]
    assert [len(step) for step in asking.steps_of(work)] == [1, 2]
    assert len(work.rows.table) == expected["rows"]
    assert work.search().to_frame()["pattern"].tolist() == expected["patterns"]
    assert list(modelling.full_model(work).sizes_) == expected["sizes"]
    np.testing.assert_allclose(work.model.predict(work.frame.head(10)), expected["predictions"])
    np.testing.assert_allclose(modelling.held_out(work)[:10], expected["held_out"])


def rewritten(work, edit):
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(storage.to_bytes(work))) as old,
        zipfile.ZipFile(buffer, "w") as new,
    ):
        manifest = json.loads(old.read("analysis.json"))
        edit(manifest)
        new.writestr("analysis.json", json.dumps(manifest))
        new.writestr("data", old.read("data"))
    return buffer.getvalue()


def test_items_and_leaks_of_the_saving_version_are_kept():
    work = plain()
    dropped, added = work.binarizer.conditions_[0], cl.Condition("huge", ">", 12345.0)

    def guess_otherwise(manifest):
        manifest["guesses"]["items"][0] = added.to_dict()
        manifest["guesses"]["set_aside"] = ["band"]

    reopened = cl.load_analysis(rewritten(work, guess_otherwise))
    expected = {it for it in (*work.matrix.conditions, added) if it.column != "band"} - {dropped}
    assert set(reopened.scope.matrix.conditions) == expected


def test_meanings_of_the_saving_version_are_kept():
    def guess_otherwise(manifest):
        manifest["guesses"]["schema"]["flag"] = {"name": "flag", "kind": "code", "edition": 2}

    assert plain().table.schema["flag"].kind == "number"
    reopened = cl.load_analysis(rewritten(plain(), guess_otherwise))
    assert reopened.table.schema["flag"].kind == "code"


def test_guesses_of_the_saving_version_are_kept():
    def guess_otherwise(manifest):
        manifest["guesses"]["limits"]["min_support"] = 77
        manifest["guesses"]["reading"]["footer_rows"] = 10

    reopened = cl.load_analysis(rewritten(plain(), guess_otherwise))
    assert (reopened.limits.min_support, len(reopened.table.frame)) == (77, 590)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda it: it.update(version=99), "newer"),
        (lambda it: it.update(format="other"), "not a saved analysis"),
        (lambda it: it["settings"].update(pins=[[{}]]), "damaged"),
        (lambda it: it["settings"].update(binarizing={"what": 1}), "damaged"),
    ],
)
def test_a_newer_or_damaged_file_is_refused(edit, message):
    with pytest.raises(cl.InputError, match=message):
        cl.load_analysis(rewritten(plain(), edit))


def test_results_are_kept_only_while_their_inputs_stand():
    work = with_model(plain())
    table, matrix = work.table, work.matrix
    looser = editing.set_limits(work, min_support=2)
    assert (looser.table, looser.matrix, looser.current_model) == (table, matrix, work.model)
    recut = editing.set_binarizing(work, method="width")
    assert recut.table is table and recut.matrix.labels != matrix.labels
    assert recut.current_model is None and recut.model is work.model


def test_later_settings_stay_valid_when_the_target_changes():
    work = editing.set_target(elaborate(), "band")
    assert "band" not in work.binarizing["cuts"] and work.require == () and work.constraints is None
    assert len(work.search())


def test_the_report_of_a_plain_analysis():
    work = with_model(elaborate())
    analysis = replace(cl.Analysis(), **{name: getattr(work, name) for name in vars(cl.Analysis())})
    assert not isinstance(analysis, Workflow)
    html = cl.html_report(analysis, rows=[4])
    for part in (
        "Held-out purity",
        "Pinned patterns",
        "Why row 5 gets",
        "not tested on held-out rows",
    ):
        assert part in html
    with pytest.raises(cl.InputError, match="no row 901"):
        cl.html_report(analysis, rows=[900])
