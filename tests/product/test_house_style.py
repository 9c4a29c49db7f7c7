"""The house style of our own notebooks, which `verify` does not ask of a user's copy."""

import ast
import json
import re
import sys
from pathlib import Path

import pytest

from stochdev_lite import __version__, _compendium
from stochdev_lite._book.pages import markdown_table
from stochdev_lite._book.references import DEFINITIONS, label, mentions
from stochdev_lite.ledger._interface import errata, papers, stored

ROOT = Path(__file__).parents[2]
with _compendium.using(ROOT):
    NOTEBOOKS = _compendium.notebooks()
INSTALL = "# Needs stochdev-lite: in Jupyter, run %pip install"
CORE = {"numpy", "scipy", "pandas", "matplotlib", "stochdev_lite", *sys.stdlib_module_names}
each_notebook = pytest.mark.parametrize(
    "path", NOTEBOOKS, ids=lambda p: f"{p.parent.name}/{p.stem}"
)


def cells(path, kind=None):
    found = json.loads(path.read_text("utf-8"))["cells"]
    return [cell for cell in found if kind in (None, cell["cell_type"])]


def passages(path):
    if path.suffix == ".md":
        return [path.read_text("utf-8")]
    return ["".join(cell["source"]) for cell in cells(path, "markdown")]


def calls(node):
    """Return the calls in a piece of code, with the name of each."""
    found = (each for each in ast.walk(node) if isinstance(each, ast.Call))
    return [(getattr(each.func, "id", getattr(each.func, "attr", "")), each) for each in found]


def code_of(path):
    return ast.parse("\n".join("".join(cell["source"]) for cell in cells(path, "code")))


def test_every_table_is_checked_and_every_erratum_is_shown(checkout):
    with _compendium.using(checkout):
        records = stored(checkout)
        assert [gap for paper in papers() for gap in records.gaps(paper)] == []


def test_the_readme_scoreboard_is_true(checkout):
    with _compendium.using(checkout):
        scoreboard = markdown_table(stored(checkout).scoreboard(papers()))
    assert scoreboard in (checkout / "README.md").read_text("utf-8"), f"Paste in:\n{scoreboard}"


def test_the_citation_has_the_current_version(checkout):
    assert f"\nversion: {__version__}\n" in (checkout / "CITATION.cff").read_text("utf-8")


@each_notebook
def test_every_cell_was_run_cleanly_and_is_compared(path):
    code = cells(path, "code")
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    for cell in code:
        assert "nbval" not in f"{cell['source']} {cell['metadata']}".lower()
        for output in cell["outputs"]:
            assert output["output_type"] != "error" and output.get("name") != "stderr"


@each_notebook
def test_a_download_needs_only_the_core_and_reads_in_plain_jupyter(path):
    for node in ast.walk(code_of(path)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            name = getattr(node, "module", None) or node.names[0].name
            assert name.split(".")[0] in CORE
    assert cells(path, "code")[0]["source"][0].startswith(INSTALL)
    assert not re.search(r"^(```\{|:::)|\{[a-z:]+\}`", "\n".join(passages(path)), re.MULTILINE)


@each_notebook
def test_every_exercise_has_a_solution(path):
    tags = [cell["metadata"].get("tags", []) for cell in cells(path)]
    kinds = "".join("E" if "exercise" in t else "S" if "solution" in t else "." for t in tags)
    assert re.fullmatch(r"(\.|E+S+)*", kinds)


@each_notebook
def test_only_a_replication_checks_and_never_against_the_printed_copy(path):
    audit = {"check", "check_claim", "show_inputs", "carried_rounding"}
    checks = [call for name, call in calls(code_of(path)) if name in audit]
    assert bool(checks) == (path.parent.name == "replication")
    for call in checks:
        if getattr(call.func, "id", "") == "check":
            assert "printed" not in [name for name, _ in calls(call.args[0])]


def test_each_entry_has_a_weight_and_only_one_that_matters_has_a_callout(checkout):
    with _compendium.using(checkout):
        for paper in papers():
            entries = errata(paper)
            listing = (checkout / "data/published" / paper / "errata.toml").read_text("utf-8")
            assert listing.count("\nmatters = ") == len(entries)
            lessons = [
                cell for p in checkout.glob(f"notebooks/{paper}/*.ipynb") for cell in cells(p)
            ]
            mentioning = [
                c for c in lessons if re.search(r"(?i)errat(um|a)\b", "".join(c["source"]))
            ]
            assert [cell["metadata"].get("tags") for cell in mentioning] == [["erratum"]] * sum(
                entry.matters for entry in entries
            )


def test_numbers_are_unique_and_in_order_and_every_reference_has_a_target():
    labels, wanted = [], set()
    for path in [*NOTEBOOKS, *ROOT.glob("book/*.md")]:
        texts = passages(path)
        own = {
            kind: [found[2] for text in texts for found in pattern.finditer(text)]
            for kind, pattern in DEFINITIONS.items()
        }
        text = "\n".join(texts)
        assert len(own["equation"]) == text.count("$$") / 2, f"{path}: an equation has no number"
        assert len(own["exercise"]) == text.count("**Exercise "), path
        if path.suffix == ".ipynb":
            (page,) = own["page"]
            for numbers in (own[kind] for kind in own if kind != "page"):
                assert numbers == [f"{page}.{i + 1}" for i in range(len(numbers))], path
        labels += [label(kind, number) for kind, numbers in own.items() for number in numbers]
        wanted |= {name for *_, name in mentions(text)}
    assert len(labels) == len(set(labels))
    assert wanted - set(labels) == set()
