"""The manual's examples run, and its reference is whole."""

import re
import shlex
import shutil
from importlib import import_module

import pytest

import contrastlens
from contrastlens.cli import main
from contrastlens.cli.arguments import build_parsers
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MOST_WORDS = 17_000


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def pages_with(language):
    return [page for page in PAGES if f"```{language}\n" in text_of(page)]


def blocks(name, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", text_of(name), re.MULTILINE | re.DOTALL)
    assert found
    return found


@pytest.fixture
def checkout(tmp_path, monkeypatch, samples):
    shutil.copytree(samples, tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", pages_with("python"), ids=lambda page: page.name)
def test_python_examples_run(checkout, page, capsys):
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out.strip()


@pytest.mark.parametrize("page", pages_with("sh"), ids=lambda page: page.name)
def test_command_examples_run(checkout, page):
    for line in "".join(blocks(page, "sh")).splitlines():
        assert main(shlex.split(line)[1:]) == 0, line


def test_every_public_name_is_documented():
    assert [
        name for name in contrastlens.__all__ if f"`{name}`" not in text_of("docs/api.md")
    ] == []


def test_the_reference_has_the_flags_that_the_commands_have():
    usages = "".join(parser.format_usage() for parser in build_parsers().values())
    reference = "".join(text_of(f"docs/{name}.md") for name in ("cli", "input", "columns"))
    flag = re.compile(r"--[a-z][a-z0-9-]*")
    assert set(flag.findall(reference)) - {"--output"} == set(flag.findall(usages))


def test_the_private_paths_that_the_manual_names_can_be_imported():
    assert "contrastlens.mining.advice.advise" in text_of("docs/api.md")
    assert callable(import_module("contrastlens.mining.advice").advise)


def test_the_guide_names_controls_that_the_app_has():
    """In the guide, bold is only for labels."""
    scripts = [ROOT / "app.py", *(ROOT / "pages").glob("*.py"), *(ROOT / "ui").rglob("*.py")]
    app = "".join(map(text_of, [*scripts, *(ROOT / "core").rglob("validation/*.py")]))
    labels = re.findall(r"\*\*(.+?)\*\*", " ".join(text_of("docs/guide.md").split()))
    assert labels and [label for label in labels if f'"{label}' not in app] == []


def test_the_manual_stays_short():
    assert sum(len(text_of(page).split()) for page in PAGES) <= MOST_WORDS


def test_every_page_and_picture_is_linked():
    links = {
        (page.parent / link).resolve()
        for page in PAGES
        for link in re.findall(r"\]\(([^)#]+)", text_of(page))
    }
    assert {*PAGES[1:], *(ROOT / "docs" / "images").iterdir()} - links == set()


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
    loans, flats, visits = (
        contrastlens.read_table(samples / f"{name}.csv").frame
        for name in ("german_credit", "flat_rents", "shop_visits")
    )
    for found in (
        contrastlens.key_findings(loans, "risk", "bad"),
        contrastlens.key_findings(flats, "rent"),
        contrastlens.key_differences(visits, "bought", "yes", by="month", sides=["March", "April"]),
    ):
        assert f"| {found.sentence(found[0])} |" in text_of("README.md")


def test_the_readme_repeats_figures_from_their_page():
    (headlines,) = [it for it in text_of("README.md").split("\n\n") if "docs/figures.md" in it]
    number = re.compile(r"\d+(?:[.,]\d+)*%?")
    quoted = set(number.findall(headlines))
    assert quoted and quoted <= set(number.findall(text_of("docs/figures.md")))
