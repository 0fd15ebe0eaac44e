"""The package as others get it: built, and installed away from the checkout."""

import os
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.browser.driver import Tab, serve
from tests.conftest import ROOT

pytestmark = pytest.mark.skipif(
    not os.environ.get("CONTRASTLENS_TEST_INSTALL"),
    reason="builds and installs the package; set CONTRASTLENS_TEST_INSTALL=1",
)


def run(*command, **options):
    done = subprocess.run(
        [*map(str, command)], capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def install(requirement, folder):
    """A new environment that borrows this one's dependencies, but not its editable checkout."""
    venv.create(folder)
    paths = sysconfig.get_paths("venv", vars={"base": str(folder)})
    python = Path(paths["scripts"], "python")
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", requirement)
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    home = Path(
        run(python, "-c", "import contrastlens; print(contrastlens.__file__)").strip()
    ).parent
    assert home.is_relative_to(folder)
    return python.with_name("contrastlens"), home


def test_the_wheel_opens_the_app_and_mines(context, tmp_path):
    run(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    command, home = install(wheel, tmp_path / "env")
    sample = home / "_app" / "sample_data" / "penguins.csv"
    task = ("--target", "species", "--positive", "Gentoo")
    assert "flipper_length_mm" in run(command, "mine", sample, *task, cwd=tmp_path)
    run(command, "mine", sample, *task, "-o", "report.html", cwd=tmp_path)
    with serve([command], cwd=tmp_path) as url:
        tab = Tab(context, url)
        tab.click("Penguins")
        tab.go("Patterns")
        tab.see("Higher and further left")
        assert tab.page.get_by_test_id("stSidebarNav").count() == 0  # the config came along


def test_a_git_url_installs_and_opens_a_named_file(context, tmp_path, samples):
    command, _ = install(f"git+{ROOT.as_uri()}", tmp_path / "env")
    with serve([command, samples / "tic_tac_toe.csv"], cwd=tmp_path) as url:
        Tab(context, url).see("958 rows, 10 columns")
