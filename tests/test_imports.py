"""Imports point one way, and the library works without Streamlit."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

from tests.conftest import ROOT

PACKAGE = ROOT / "core" / "contrastlens"
ROOMS = (
    "schema tables evidence items mining validation questions findings model analyses plots "
    "export cli"
)


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_no_room_imports_a_later_one():
    rooms = ROOMS.split()
    assert sorted(rooms) == sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))
    wrong = [
        f"{path.relative_to(PACKAGE)} imports {name}"
        for place, room in enumerate(rooms)
        for path in (PACKAGE / room).rglob("*.py")
        for name in imports_of(path)
        if name.startswith(tuple(f"contrastlens.{later}." for later in rooms[place + 1 :]))
    ]
    assert wrong == []


def test_only_the_launcher_imports_streamlit():
    users = [
        path.name
        for path in PACKAGE.rglob("*.py")
        if any(name.split(".")[0] in ("streamlit", "ui") for name in imports_of(path))
    ]
    assert users == ["launch.py"]


def test_findings_start_without_the_slow_libraries(samples):
    script = "import sys, contrastlens.cli as it; it.main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "findings", samples / "german_credit.csv"]
    output = subprocess.run(command, capture_output=True, check=True, text=True).stdout
    loaded = set(output.splitlines()[-1].split())
    assert "checking" in output and "numba" in loaded
    assert not loaded & {"sklearn", "scipy.special", "plotly", "jinja2", "openpyxl", "streamlit"}


def test_no_circle_among_the_files_of_the_first_rooms():
    paths = [path for room in ROOMS.split()[:6] for path in (PACKAGE / room).rglob("*.py")]
    names = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path for path in paths
    }
    graph = {
        name.removesuffix(".__init__"): {
            it if it in names else it.rpartition(".")[0] for it in imports_of(path)
        }
        for name, path in names.items()
    }
    assert len(list(TopologicalSorter(graph).static_order())) >= len(paths)  # raises for a circle
