"""Break a copy of the book in many places, and see that one `verify` names each of them."""

import csv
import re
import shutil

import pytest

from stochdev_lite import _compendium
from stochdev_lite.ledger._interface import stored

ENTRY = re.compile(r"(?=^\[\[erratum\]\])", re.MULTILINE)
DIGITS = [
    ("boor", "match"),
    ("kreps", "match"),
    ("homer_li", "match"),
    ("ncci", "match"),
    ("kreps", "sampling"),
    ("homer_li", "input"),
]


@pytest.fixture(scope="module")
def numbers(checkout):
    return stored(checkout).numbers()


def victim(numbers, paper, verdict):
    """Return a number from the middle of a paper, and that number with another last digit."""
    candidates = [n for n in numbers if (n["paper"], n["verdict"]) == (paper, verdict)]
    if verdict == "input":  # one that no result depends on
        candidates = [n for n in candidates if (n["table"], n["column"]) == ("table_1", "Event ID")]
    if verdict == "sampling":  # away from the match, whose failure would end that check
        candidates = [n for n in candidates if n["table"] == "table_1"]
    number = next(n for n in candidates[len(candidates) // 2 :] if n["printed"][-1].isdigit())
    return number, number["printed"][:-1] + str(int(number["printed"][-1]) ^ 1)


def reprint(folder, number, text):
    path = folder / "data/published" / number["paper"] / f"{number['table']}.csv"
    lines = path.read_text("utf-8").splitlines()
    header = [line for line in lines if line.startswith("#")]
    grid = list(csv.reader(line for line in lines if line and not line.startswith("#")))
    next(row for row in grid[1:] if row[0] == number["row"])[grid[0].index(number["column"])] = text
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("\n".join(header) + "\n")
        csv.writer(file).writerows(grid)


@pytest.fixture(scope="module")
def failures(tmp_path_factory, checkout, numbers, command):
    folder = tmp_path_factory.mktemp("broken")
    with _compendium.using(checkout):
        _compendium.copy(folder)
    victims = [victim(numbers, *case) for case in DIGITS]
    for number, text in victims:
        reprint(folder, number, text)
    for path in folder.glob("notebooks/*/replication/*.ipynb"):
        if all(path != folder / number["notebook"] for number, _ in victims):
            path.unlink()

    published = folder / "data/published/homer_li"
    entries = ENTRY.split((published / "errata.toml").read_text("utf-8"))
    kept = (entry for entry in entries if '"50/50 PML"' not in entry)
    (published / "errata.toml").write_text("".join(kept), "utf-8")
    reprint(folder, next(n for n in numbers if n["erratum"] == "homer_li-4"), "272")
    shutil.copy(published / "table_5.csv", published / "table_99.csv")
    package = shutil.copytree(checkout / "stochdev_lite", folder / "changed/stochdev_lite")
    with (package / "homer_li/__init__.py").open("a", encoding="utf-8") as file:
        file.write("\n_std = YELT.std\nYELT.std = lambda self: 1.002 * _std(self)\n")

    run = command(folder, "verify", "--tables", PYTHONPATH=str(package.parent))
    assert run.returncode == 1
    return run.stderr


def test_tables_runs_only_the_notebooks_that_check_a_number(failures):
    ran = re.findall(r"^\[\d+/\d+\] (\S+)", failures, re.MULTILINE)
    assert ran and all("/replication/" in name for name in ran)


@pytest.mark.parametrize(("paper", "verdict"), DIGITS)
def test_one_changed_last_digit(failures, numbers, paper, verdict):
    number, text = victim(numbers, paper, verdict)
    cell = f"{paper} {number['table']}, row {number['row']}, column {number['column']}"
    ours = " (an input)" if verdict == "input" else ", computed "
    assert f"{cell}: printed {text}{ours}" in failures


def test_a_method_that_is_off_by_a_fifth_of_a_percent(failures):
    assert "eq_3_4, row standard deviation, column Value: printed 320, computed 320.80" in failures


def test_an_erratum_removed(failures):
    assert re.search("table_13, row 4, .*: printed 186, computed 184 .*not list", failures)


def test_an_erratum_that_no_longer_applies(failures):
    assert "homer_li-4 no longer applies" in failures


def test_a_table_that_no_notebook_checks(failures):
    assert "homer_li table_99: no notebook checks this table" in failures
