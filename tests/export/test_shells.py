import json
import re
import shutil
import subprocess
import sys

import pytest

from contrastlens import shells

AWKWARD = [
    *(
        "> 4500",
        "a != b",
        "it's",
        "a,b",
        "-f=1",
        "@x",
        "007",
        "1e3",
        "x&y|z^",
        "(a)",
        "{a}",
        "é 好",
    ),
    *("$HOME", "%PATH%", 'say "hi"', "`id`", "a\\", "hi!there", "“x”", "two\nlines", "{U+41}"),
]
SHELLS = {"sh": ["-c"], "bash": ["-c"], "pwsh": ["-NoProfile", "-Command"]}


def test_plain_words_stay_readable():
    line = shells.join(["mine", "my loans.csv", "--positive", "> 4500", "--min-growth", "7/3"])
    assert line == 'mine "my loans.csv" --positive "> 4500" --min-growth 7/3'


def test_nothing_that_a_shell_acts_on_is_left():
    line = shells.join(AWKWARD)
    assert not re.search(r"[$%`\\\n“”]|![^=]", line)
    assert re.fullmatch(r"( |--escaped)+", re.sub(r'"[^"]*"', "", line))


@pytest.mark.parametrize("shell", ["system", *SHELLS])
def test_a_shell_passes_on_the_same_words(shell, tmp_path):
    (tmp_path / "echo.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    line = f'"{sys.executable}" echo.py {shells.join(AWKWARD)}'
    if shell != "system":  # which is cmd on Windows
        if not shutil.which(shell):
            pytest.skip(f"{shell} is not installed")
        line = [shell, *SHELLS[shell], f"& {line}" if shell == "pwsh" else line]
    printed = subprocess.check_output(line, shell=shell == "system", cwd=tmp_path)
    assert shells.unescape(json.loads(printed)) == [*AWKWARD, "--escaped"]
