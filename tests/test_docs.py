"""The manual's examples run, and its reference is whole."""

import re
import shlex
import shutil

import pytest

import contrastlens
from contrastlens.cli import main
from contrastlens.cli.arguments import build_parsers
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(name, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", text_of(name), re.MULTILINE | re.DOTALL)
    assert found
    return found


@pytest.fixture
def checkout(tmp_path, monkeypatch, samples):
    shutil.copytree(samples, tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in text_of(page)], ids=lambda page: page.name
)
def test_python_examples_run(checkout, page, capsys):
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out.strip()


def test_command_examples_run(checkout):
    for line in "".join(blocks("docs/cli.md", "sh")).splitlines():
        assert main(shlex.split(line)[1:]) == 0, line


def test_every_public_name_and_flag_is_documented():
    assert [
        name for name in contrastlens.__all__ if f"`{name}`" not in text_of("docs/api.md")
    ] == []
    flags = set(
        re.findall(r"--[a-z0-9-]+", "".join(p.format_usage() for p in build_parsers().values()))
    )
    documented = set(re.findall(r"--[a-z0-9-]+", text_of("docs/cli.md") + text_of("docs/input.md")))
    assert flags - documented == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", page.read_text(encoding="utf-8"))
    links = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_sections_name_a_heading(page):
    for file, section in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", text_of(page)):
        headings = re.findall(
            r"^#+ (.+)", text_of(page.parent / file if file else page), re.MULTILINE
        )
        assert section in [re.sub(r"[^\w -]", "", it).lower().replace(" ", "-") for it in headings]


def test_the_readme_quotes_real_findings(samples):
    loans = contrastlens.read_table(samples / "german_credit.csv").frame
    found = contrastlens.key_findings(loans, "risk", "bad")
    quoted = re.findall(r"^> \d\. (.+)", text_of("README.md"), re.MULTILINE)
    assert quoted and quoted == [found.sentence(finding) for finding in found][: len(quoted)]
