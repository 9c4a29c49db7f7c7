"""The workbooks reach the notebooks' numbers on their own, and `verify` holds them to it."""

import ast
import json
import re
from dataclasses import replace

import pytest

pytest.importorskip("ironcalc")
pytest.importorskip("xlsxwriter")

from xlsxwriter.utility import xl_cell_to_rowcol

from stochdev_lite import _compendium, cli
from stochdev_lite._workbooks import LAYOUTS, compare
from stochdev_lite._workbooks._cells import address
from stochdev_lite._workbooks._sheet import names_in
from stochdev_lite.ledger._interface import stored

LIBRARIES = {"collections", "dataclasses", "functools", "io", "math", "pathlib", "re", "textwrap"}
LIBRARIES |= {"types", "typing", "ironcalc", "xlsxwriter"}
EXCEL_2019 = """ABS AND AVERAGE COUNT COUNTA COUNTIF COUNTIFS EXP GAMMA.DIST GAMMA.INV GAMMALN IF
INDEX INT ISNUMBER LARGE LN MATCH MAX MAXIFS MIN MINIFS MINVERSE MMULT NORM.DIST NORM.S.INV OR ROUND
ROWS SQRT STDEV.P SUM SUMIF SUMIFS SUMPRODUCT SUMSQ T.INV TRANSPOSE"""
RANGE = re.compile(r"(\$?[A-Z]{1,2}\$?\d+)(?::(\$?[A-Z]{1,2}\$?\d+))?")


def foreign_imports(source):
    found = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            found += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level != 1:
            found.append("." * node.level + (node.module or ""))
    ours = ("..ledger._interface", ".._validate")
    return [name for name in found if name not in ours and name.split(".")[0] not in LIBRARIES]


def test_the_layouts_import_no_method_and_no_numerical_library(checkout):
    paths = sorted((checkout / "stochdev_lite/_workbooks").glob("*.py"))
    assert paths
    assert [name for path in paths for name in foreign_imports(path.read_text("utf-8"))] == []


@pytest.mark.parametrize(
    "line", ["from .. import boor", "from ..kreps import z_eff", "import stochdev_lite.ncci"]
)
def test_an_import_of_a_method_is_caught(line):
    assert foreign_imports(line)


@pytest.mark.parametrize("paper", LAYOUTS)
def test_our_own_tables_are_all_laid_out_and_agree_with_the_notebooks(checkout, books, paper):
    assert books[paper].skipped == []
    records = stored(checkout)
    with _compendium.using(checkout):
        assert compare(records, [paper]).failures == []
    results = [number for number in records.numbers(paper) if number["verdict"] != "input"]
    agreed = {(n["table"], n["row"], n["column"]) for n in results if n["two_engines"]}
    assert agreed == {key for sheet in books[paper].sheets for key in sheet.results}
    assert len(agreed) >= (0.5 if paper == "ncci" else 0.8) * len(results)


@pytest.mark.parametrize("paper", LAYOUTS)
def test_each_result_is_traced_to_inputs_and_never_to_a_printed_answer(books, paper):
    sheets = {sheet.title: sheet for sheet in books[paper].sheets}
    names = {name: (s.title, cells) for s in sheets.values() for name, cells in s.names.items()}
    known = {}

    def sources(title, text):
        """Return the styles of the numbers that some formula or range rests on."""
        if (title, text) not in known:
            known[title, text] = found = set()
            for name in names_in(text):
                found |= sources(*names[name])
            for first, last in RANGE.findall(text):
                (top, left), (bottom, right) = map(xl_cell_to_rowcol, (first, last or first))
                for place in (
                    (r, c) for r in range(top, bottom + 1) for c in range(left, right + 1)
                ):
                    cell = sheets[title].cells.get(place)
                    if cell and cell.formula:
                        found |= sources(title, cell.formula)
                    elif cell and isinstance(cell.value, int | float):
                        found.add(cell.style)
        return known[title, text]

    for title, sheet in sheets.items():
        for key, place in sheet.results.items():
            styles = sources(title, sheet.cells[place].formula)
            # A label or a heading is a number such as a probability or a sample size.
            assert styles and styles <= {"input", "label", "header"}, key


@pytest.mark.parametrize("paper", LAYOUTS)
def test_formulas_are_short_and_excel_2019_has_their_functions(books, paper):
    formulas = {cell.formula for sheet in books[paper].sheets for cell in sheet.cells.values()}
    assert set(re.findall(r"([A-Z.]+)\(", " ".join(formulas))) <= set(EXCEL_2019.split())
    assert [formula for formula in formulas if len(formula) > 115] == []
    names = [name for sheet in books[paper].sheets for name in sheet.names]
    assert len(set(names)) == len(names)
    assert not [name for name in names if re.fullmatch(r"[a-z]{1,3}\d+|[rc]", name)]


def break_a_formula(monkeypatch, books, ending):
    """Spoil the mean of Homer and Li's equation 7, and return how a failure must name it."""
    key = "eq_7_8", "mean", "Value"
    sheet = next(sheet for sheet in books["homer_li"].sheets if key in sheet.results)
    draw, place = LAYOUTS["homer_li"].SHEETS[sheet.title], sheet.results[key]

    def broken(s):
        draw(s)
        s.cells[place] = replace(s.cells[place], formula=s.cells[place].formula + ending)

    monkeypatch.setitem(LAYOUTS["homer_li"].SHEETS, sheet.title, broken)
    return f"homer_li.xlsx, sheet {sheet.title!r}, cell {address(place)}: "


@pytest.mark.parametrize("ending", ["*1.000001", "/0"])
def test_a_broken_formula_is_named_and_not_counted(checkout, books, monkeypatch, ending):
    where, records = break_a_formula(monkeypatch, books, ending), stored(checkout)
    with _compendium.using(checkout):
        (failure,) = compare(records, ["homer_li"]).failures
    assert failure.startswith(where)
    assert [n["two_engines"] for n in records.tables["homer_li", "eq_7_8"]] == [False, True]


@pytest.mark.slow
def test_a_broken_formula_fails_verify(checkout, books, monkeypatch, capsys):
    monkeypatch.chdir(checkout)
    where = break_a_formula(monkeypatch, books, "+1")
    assert cli.main(["verify", "--paper", "homer_li", "--tables", "--json"]) == 1
    out, err = capsys.readouterr()
    assert err.count("FAILED") == 1 and f"FAILED {where}" in err
    numbers = json.loads(out)["numbers"]
    assert list(numbers[0])[-1] == "two_engines"
    alone = [n for n in numbers if not n["two_engines"] and n["verdict"] != "input"]
    assert [(n["table"], n["row"]) for n in alone] == [("eq_7_8", "mean")]
