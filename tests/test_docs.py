"""Every Python example and ``twoitem solve`` command in the manual runs, and every link and make target exists."""

import doctest
import inspect
import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import twoitem
from tests.samples import ROOT, solve_whole
from twoitem import Scenario, read_sales
from twoitem.cli import main
from twoitem.files.scenario_file import read_scenario

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(language):
    found = [
        (page, block)
        for page in PAGES
        for block in re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)
    ]
    return pytest.mark.parametrize("block", [block for _, block in found], ids=[page.name for page, _ in found])


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@blocks("pycon")
def test_python_examples(block):
    example = doctest.DocTestParser().get_doctest(block, {}, "manual", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert attempted > failed == 0


@pytest.mark.parametrize("name", [name for name in twoitem.__all__ if name.islower()])
def test_each_public_function_documents_its_parameters_and_has_an_example_that_runs(name):
    function = getattr(twoitem, name)
    words = inspect.getdoc(function)
    assert "\nReturns\n---" in words
    assert [
        each for each in inspect.signature(function).parameters if not re.search(rf"^(\w+, )*{each}\b", words, re.M)
    ] == []
    test_python_examples(words.partition("\nExamples\n")[2])


@blocks("sh")
def test_commands(block):
    """``solve`` is run. Commands that install or keep running are checked for their names and flags."""
    for program, *arguments in (shlex.split(line, comments=True) for line in block.splitlines()):
        if program == "make":
            assert f"\n{arguments[0]}:" in (ROOT / "Makefile").read_text()
        elif program == "twoitem":
            assert CliRunner().invoke(main, arguments + ["--help"] * (arguments[0] == "app")).exit_code == 0
        else:
            assert (ROOT / (arguments[-1] if arguments else program)).exists()


@blocks("json")
def test_scenario_examples(block):
    assert isinstance(read_scenario(block.encode(), "manual")[0], Scenario)


@blocks("csv")
def test_table_examples(block):
    if block.startswith(("scenario", "SKU")):
        assert solve_whole(block.encode(), "manual")[1] == []
    else:
        Path("sales.csv").write_text(block, encoding="utf-8")
        assert read_sales("sales.csv")["item"].nunique() == 2


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))]
    assert links
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_links_lead_to_a_heading():
    def anchors(path):
        headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
        return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]

    links = [(page, *link) for page in PAGES for link in re.findall(r"\]\(([\w./]*)#([^)]+)", page.read_text("utf-8"))]
    assert len(links) > 30
    assert [link for page, *link in links if link[1] not in anchors(page.parent / link[0] if link[0] else page)] == []


@pytest.mark.parametrize("page", ["solver.md", "glossary.md"])
def test_a_page_about_the_code_names_only_code_that_exists(page):
    source = " ".join(path.read_text("utf-8") for path in (ROOT / "twoitem").rglob("*.py"))
    names = re.findall(r"`(?:\w+\.)?(?!py`)(\w+)`", (ROOT / "docs" / page).read_text("utf-8"))
    assert len(names) > 30
    assert [name for name in names if not re.search(rf"(def |class |\n *|\n[A-Z_, ]+){name}\b", source)] == []
