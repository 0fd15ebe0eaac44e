import io
import json
import shlex
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from distributed import LocalCluster

import contrastlens as cl
from benchmarks.grouped_tables import customers
from contrastlens.cli import main
from tests.tables_for_tests import mixed_table


@pytest.fixture
def run(capsys, tmp_path, monkeypatch, samples):
    """Run a command line in a folder that holds loans.csv, and give its code, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "loans.csv").write_bytes((samples / "german_credit.csv").read_bytes())

    def run(line):
        return main(shlex.split(line)), *capsys.readouterr()

    return run


MINE = "mine loans.csv --target risk --positive bad"
LIFTED = "--max-negative none --min-chi2 none"


def frame_of(text):
    return pd.read_csv(io.StringIO(text))


def test_mine_prints_the_librarys_patterns(run):
    code, out, err = run(f"{MINE} --min-support 5% --min-growth 3 --max-length 3 {LIFTED}")
    limits = cl.Constraints(15, min_growth=3, max_length=3)
    expected = cl.find_patterns(cl.read_table("loans.csv").frame, "risk", "bad", limits).to_frame()
    assert code == 0 and len(expected) > 10
    pd.testing.assert_frame_equal(frame_of(out), expected)
    assert "Suggested" not in err


def test_the_printed_suggestions_give_the_same_result(run):
    _, first, err = run(f"{MINE} --no-negation --max-length 2")
    (flags,) = [
        line.removeprefix("Suggested: ") for line in err.splitlines() if "Suggested" in line
    ]
    assert "--min-support" in flags and "--max-length" not in flags
    assert "!=" not in first and len(frame_of(first))
    assert run(f"{MINE} --no-negation --max-length 2 {flags}")[1] == first


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ("--min-support 1 --min-growth 0.1", "as a whole already meets"),
        ("--min-support 90% --min-growth 9", "0 patterns"),
    ],
)
def test_an_answer_without_patterns_names_values_that_give_some(run, limits, message):
    command = f"{MINE} {limits} --max-length 3 {LIFTED}"
    _, _, err = run(command)
    assert message in err
    advice = next(line for line in err.splitlines() if "would give" in line).split(" would")[0]
    assert frame_of(run(f"{command} {advice}")[1])["length"].min() >= 1


def test_a_class_for_which_mdlp_finds_no_cut_still_gets_patterns(run):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(300, 6))).add_prefix("x").assign(t=[1] * 12 + [0] * 288)
    table.to_csv("rare.csv", index=False)
    _, out, err = run("mine rare.csv --target t --positive 1")
    assert "--forced-levels 1" in err
    assert len(frame_of(out)) == len(cl.find_patterns(table, "t", 1)) >= 5
    assert "--forced-levels" not in run("mine rare.csv --target t --positive 1 --min-growth 1")[2]


def test_findings_are_offered(run):
    code, out, err = run(f"{MINE} --holdout 30% --shortlist 2 --shuffles 2 --coverage")
    assert code == 0
    assert {"coverage", "corrected_p_value"} <= set(frame_of(out)) and len(frame_of(out)) == 2
    for note in ("confirmed on the held-out rows", "labels shuffled", "Most used: "):
        assert note in err
    _, _, err = run(f"{MINE} --min-support 20 --max-negative 0 --no-negation --count-jumping")
    frame = cl.read_table("loans.csv").frame
    X = cl.Binarizer(negation=False).fit_transform(frame.drop(columns="risk"), frame["risk"])
    assert f"{cl.count_jumping(X, frame['risk'] == 'bad', min_support=20):,} patterns of any" in err


def test_groups_are_guessed_named_and_can_be_lifted(run):
    customers(0).to_csv("visits.csv", index=False)
    command = "mine visits.csv --target churn --positive yes --holdout 30% --min-growth 2"
    _, out, err = run(command)
    assert "200 customers (by 'customer_id')" in err and "customers held out whole" in err
    assert len(frame_of(out)) and not frame_of(out)["confirmed"].any()
    assert frame_of(run(f"{command} --group none")[1])["confirmed"].any()


def test_a_command_with_all_its_limits_keeps_its_rows_but_confirms_no_noise(run):
    customers(0).to_csv("visits.csv", index=False)
    limits = f"--min-support 20 --min-growth 2 --max-length 2 {LIFTED}"
    command = f"mine visits.csv --target churn --positive yes --holdout 30% {limits}"
    (_, out, err), singly = run(command), frame_of(run(f"{command} --group none")[1])
    assert frame_of(out).loc[:, :"p_value"].equals(singly.loc[:, :"p_value"])
    assert singly["confirmed"].any() and not frame_of(out)["confirmed"].any()
    assert "Pass --group customer_id" in err


def test_a_first_look_sets_a_leak_aside_and_prints_how_to_repeat_it(run):
    table = mixed_table().assign(closed=lambda it: it["outcome"].str[0])
    table.to_csv("leak.csv", index=False)
    command = f"mine leak.csv --target outcome --positive {table['outcome'][0]}"
    _, out, err = run(command)
    assert "closed" not in out and "It is set aside" in err
    assert run(f"{command} {err.split('Suggested: ')[1].splitlines()[0]}")[1] == out
    assert "closed" in run(f"{command} --allow closed")[1]
    assert "closed" in run(f"{command} --min-growth 9")[1]


def test_every_form_of_output(run, tmp_path):
    expected = frame_of(run(MINE)[1])
    for suffix in ("csv", "xlsx", "json", "sql", "html", "contrastlens"):
        assert run(f"{MINE} -o out.{suffix}")[:2] == (0, "")
    assert pd.read_csv("out.csv").equals(expected)
    assert len(pd.read_excel("out.xlsx", engine="openpyxl")) == len(expected)
    assert len(json.loads((tmp_path / "out.json").read_text())["patterns"]) == len(expected)
    assert (tmp_path / "out.sql").read_text().count("SELECT") == len(expected)
    assert f"found {len(expected):,} patterns" in (tmp_path / "out.html").read_text("utf-8")
    assert cl.load_analysis("out.contrastlens").target == "risk"


def test_mining_on_a_cluster(run):
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "processes": False,
        "protocol": "tcp",
    }
    with LocalCluster(n_workers=1, **options) as cluster:
        code, out, _ = run(f"{MINE} --scheduler {cluster.scheduler_address}")
    assert (code, out) == run(MINE)[:2]


def test_a_capped_search_says_so(run):
    _, out, err = run(f"{MINE} --max-patterns 5")
    assert len(frame_of(out)) == 5 and "The search is incomplete" in err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("mine nowhere.csv --target a --positive b", "Cannot read nowhere.csv"),
        ("mine loans.csv --target Risk --positive bad", "did you mean 'risk'"),
        ("mine loans.csv --target risk --positive awful", "no value 'awful'"),
        ("mine loans.csv", "--target"),
        (f"{MINE} --min-support lots", "min_support must be"),
        (f"{MINE} --group risk", "both the target and the groups"),
        (f"{MINE} --time housing", "neither dates nor numbers"),
        (f"{MINE} --count housing", "must hold a number"),
        (f"{MINE} --condition age", "no condition"),
        (f"{MINE} --condition {{}}", "no condition"),
        (f"{MINE} --jobs 0", "n_jobs"),
        (f"{MINE} --holdout 2", "between 0 and 1"),
        (f"{MINE} --cuts age", "COLUMN=VALUE"),
        (f"{MINE} -o ./loans.csv", "never overwritten"),
        (f"{MINE} -o out.docx", "must end in"),
        (f"{MINE} -o no/folder.csv", "no folder"),
        ("predict loans.csv loans.csv", "model"),
        ("mnie", "neither a file nor a command"),
    ],
)
def test_a_mistake_gets_one_sentence_and_code_2(run, line, message, samples, tmp_path):
    code, out, err = run(line)
    assert (code, out) == (2, "")
    assert err.splitlines()[-1].startswith("contrastlens: ") and message in err.splitlines()[-1]
    assert (tmp_path / "loans.csv").read_bytes() == (samples / "german_credit.csv").read_bytes()


def test_fit_an_amount_per_another_within_some_rows(run, samples):
    table = cl.read_table(samples / "flat_rents.csv").frame.query("district == 'Harbour'")
    flags = "--amount rent --per area_m2 --within district=Harbour -o model.json"
    code, rules, said = run(f"fit {samples / 'flat_rents.csv'} {flags} --evaluate")
    rules = frame_of(rules).set_index("rule")
    assert code == 0 and "guessing the mean is off by €" in said
    assert rules["mean"]["(every row)"] == pytest.approx(table.rent.sum() / table.area_m2.sum())
    assert rules["weight"]["balcony = yes"] > 2
    assert [*map(str, cl.load_model("model.json").within_)] == ["district = Harbour"]
    code, _, said = run(f"fit {samples / 'flat_rents.csv'} {flags} --threshold 0.3")
    assert code and "--threshold goes with a class" in said


def test_fit_predict_and_explain(run):
    table = mixed_table()
    table.to_csv("train.csv", index=False)
    new = table.iloc[:50, ::-1].drop(columns="outcome").assign(prediction="mine")
    new.to_csv("new.csv", index=False, sep=";", decimal=",")
    code, rules, _ = run("fit train.csv --target outcome -o model.json --max-rules 8")
    model = cl.RuleClassifier.load("model.json")
    assert code == 0 and len(frame_of(rules)) == len(model.rules_) + 1 <= 9

    scored = frame_of(run("predict model.json new.csv --explain")[1])
    assert scored["prediction"].tolist() == model.predict(new).tolist()
    np.testing.assert_allclose(scored["probability"], model.predict_proba(new)[:, 0])
    assert scored["reason_1"].notna().all() and (scored["prediction (input)"] == "mine").all()

    _, out, _ = run("explain model.json new.csv --row 3 --lock band")
    assert out.startswith(cl.explain_row(model, new.iloc[[2]]).sentence) and "If band" not in out

    needed = model.columns_[0].name
    new.drop(columns=needed).to_csv("short.csv", index=False)
    code, _, err = run("predict model.json short.csv")
    assert code == 2 and repr(needed) in err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.slow
def test_ctrl_c_keeps_what_was_found(samples, tmp_path):
    endless = "--min-support 2 --max-negative 0 --min-growth none --min-chi2 none --max-length none"
    line = f"--target risk --positive bad {endless} --method frequency --max-patterns 99999999"
    command = [sys.executable, "-m", "contrastlens", "mine", samples / "german_credit.csv"]
    with subprocess.Popen(
        [*command, *line.split(), "--shortlist", "-o", tmp_path / "out.json"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a CI shell may ignore it
    ) as process:
        next(line for line in process.stderr if "found" in line and "%" in line)
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=120)
    stored = json.loads((tmp_path / "out.json").read_text())
    assert process.returncode == 130
    assert stored["settings"]["stop_reason"] == "interrupted" and stored["patterns"]


def test_the_library_works_without_streamlit():
    code = (
        "import sys, contrastlens; [getattr(contrastlens, name) for name in contrastlens.__all__]; "
        "import contrastlens.cli.mining, contrastlens.cli.modelling; "
        "sys.exit(bool({'streamlit', 'ui', 'distributed'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
