"""A reader such as head may stop reading before the output ends."""

import errno
import sys
from types import SimpleNamespace

import pytest

from contrastlens import cli


def run_failing(monkeypatch, tmp_path, platform, error):
    def command(_):
        raise error

    with (tmp_path / "out").open("w") as output:
        monkeypatch.setattr(cli, "_load", lambda _: command)
        system = SimpleNamespace(platform=platform, stdout=output, stderr=sys.stderr)
        monkeypatch.setattr(cli, "sys", system)
        return cli.main(["predict", "model.json", "table.csv"])


@pytest.mark.parametrize(("platform", "code"), [("linux", errno.EPIPE), ("win32", errno.EINVAL)])
def test_a_closed_pipe_is_no_failure(monkeypatch, tmp_path, platform, code):
    assert run_failing(monkeypatch, tmp_path, platform, OSError(code, "closed")) == 0


@pytest.mark.parametrize(("platform", "name"), [("linux", None), ("win32", "a?b.csv")])
def test_other_invalid_arguments_are_not_hidden(monkeypatch, tmp_path, platform, name):
    with pytest.raises(OSError, match="invalid"):
        run_failing(monkeypatch, tmp_path, platform, OSError(errno.EINVAL, "invalid", name))
