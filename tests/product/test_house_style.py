"""What nbval cannot see in the notebooks. It holds the stored outputs to the fresh ones."""

import ast
import json
import re
import sys
from pathlib import Path

import pytest

from stochdev_lite import __version__, _compendium
from stochdev_lite._book.pages import markdown_table
from stochdev_lite.ledger._records import stored
from stochdev_lite.ledger._tables import papers

NOTEBOOKS = sorted(Path(__file__).parents[2].glob("notebooks/*/*.ipynb"))
CORE = {"numpy", "scipy", "pandas", "matplotlib", "stochdev_lite", *sys.stdlib_module_names}
each_notebook = pytest.mark.parametrize(
    "path", NOTEBOOKS, ids=lambda p: f"{p.parent.name}/{p.stem}"
)


def cells(path, kind=None):
    found = json.loads(path.read_text("utf-8"))["cells"]
    return [cell for cell in found if kind in (None, cell["cell_type"])]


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
    tree = ast.parse("\n".join("".join(cell["source"]) for cell in cells(path, "code")))
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            name = getattr(node, "module", None) or node.names[0].name
            assert name.split(".")[0] in CORE
    prose = "\n".join("".join(cell["source"]) for cell in cells(path, "markdown"))
    assert not re.search(r"^(```\{|:::)|\{[a-z:]+\}`", prose, re.MULTILINE)


@each_notebook
def test_every_exercise_has_a_solution(path):
    tags = [cell["metadata"].get("tags", []) for cell in cells(path)]
    kinds = "".join("E" if "exercise" in t else "S" if "solution" in t else "." for t in tags)
    assert re.fullmatch(r"(\.|E+S+)*", kinds)
