"""Break a scratch copy in one way at a time, and see that `verify` fails and says why."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from stochdev_lite import _compendium
from stochdev_lite.ledger._records import stored

FIRST = "notebooks/homer_li/01_tables_and_curves.ipynb"
BLENDING = "notebooks/homer_li/04_blending.ipynb"
ENTRY = re.compile(r"(?=^\[\[erratum\]\])", re.MULTILINE)


@pytest.fixture(scope="module")
def numbers(checkout):
    return stored(checkout).numbers()


@pytest.fixture
def scratch(tmp_path, checkout):
    """Cut a copy down to one notebook, with the tables that it reads or checks."""

    def cut(notebook):
        with _compendium.using(checkout):
            _compendium.copy(tmp_path)
        for path in tmp_path.glob("notebooks/*/*.ipynb"):
            if path != tmp_path / notebook:
                path.unlink()
        return tmp_path

    return cut


@pytest.fixture
def alone(scratch):
    """A copy in which the first notebook is the whole paper, so that it verifies."""
    folder = scratch(FIRST)
    checked = {name for _, name in stored(folder).tables}
    for path in (folder / "data/published/homer_li").glob("*.csv"):
        if path.stem not in checked:
            path.unlink()
    edit_errata(folder, lambda entry: entry if FIRST in entry else "")
    return folder


def verify(folder, paper="homer_li", *options, **environment):
    run = subprocess.run(
        [sys.executable, "-m", "stochdev_lite", "verify", "--paper", paper, *options],
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"PYTHONUTF8": "1"} | environment,
    )
    assert "Traceback" not in run.stderr
    return run


def failures(folder, paper="homer_li", **environment):
    run = verify(folder, paper, **environment)
    assert run.returncode == 1
    return run.stderr


def edit_errata(folder, change):
    path = folder / "data/published/homer_li/errata.toml"
    path.write_text("".join(map(change, ENTRY.split(path.read_text("utf-8")))), "utf-8")


def edit_notebook(path, change):
    notebook = json.loads(path.read_text("utf-8"))
    change(notebook, [cell for cell in notebook["cells"] if cell["cell_type"] == "code"])
    path.write_text(json.dumps(notebook), "utf-8")


def reprint(folder, number, text):
    path = folder / "data/published" / number["paper"] / f"{number['table']}.csv"
    lines = path.read_text("utf-8").splitlines()
    header = [line for line in lines if line.startswith("#")]
    grid = list(csv.reader(line for line in lines if line and not line.startswith("#")))
    next(row for row in grid[1:] if row[0] == number["row"])[grid[0].index(number["column"])] = text
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("\n".join(header) + "\n")
        csv.writer(file).writerows(grid)


def test_the_unbroken_copy_verifies_whatever_kernel_the_user_has(alone):
    kernel = alone / "user/kernels/python3/kernel.json"
    kernel.parent.mkdir(parents=True)
    kernel.write_text(json.dumps({"argv": ["no-such-python"], "display_name": "Theirs"}))
    run = verify(alone, "homer_li", "--json", JUPYTER_PATH=str(alone / "user"), MPLBACKEND="pdf")
    report = json.loads(run.stdout)
    assert (run.returncode, report["ok"]) == (0, True)
    assert {
        "paper": "homer_li",
        "table": "table_5",
        "row": "3",
        "column": "Largest Event",
        "printed": "500",
        "computed": 500.0,
        "verdict": "match",
        "erratum": None,
        "notebook": FIRST,
    } in report["numbers"]


@pytest.mark.parametrize(
    ("paper", "verdict"),
    [
        ("boor", "match"),
        ("kreps", "match"),
        ("homer_li", "match"),
        ("ncci", "match"),
        ("kreps", "sampling"),
        ("homer_li", "input"),
    ],
)
def test_one_changed_last_digit(scratch, numbers, paper, verdict):
    candidates = [n for n in numbers if (n["paper"], n["verdict"]) == (paper, verdict)]
    number = next(n for n in candidates[len(candidates) // 2 :] if n["printed"][-1].isdigit())
    text = number["printed"][:-1] + str(int(number["printed"][-1]) ^ 1)
    folder = scratch(number["notebook"])
    reprint(folder, number, text)
    cell = f"{paper} {number['table']}, row {number['row']}, column {number['column']}"
    ours = " (an input)" if verdict == "input" else ", computed "
    assert f"{cell}: printed {text}{ours}" in failures(folder, paper)


def test_a_method_that_is_off_by_a_fifth_of_a_percent(scratch, checkout):
    folder = scratch(FIRST)
    package = shutil.copytree(checkout / "stochdev_lite", folder / "broken/stochdev_lite")
    with (package / "homer_li/__init__.py").open("a", encoding="utf-8") as file:
        file.write("\n_std = YELT.std\nYELT.std = lambda self: 1.002 * _std(self)\n")
    message = failures(folder, PYTHONPATH=str(package.parent))
    assert "eq_3_4, row standard deviation, column Value: printed 320, computed 320.80" in message


def test_an_erratum_removed(scratch):
    folder = scratch(BLENDING)
    edit_errata(folder, lambda entry: "" if '"50/50 PML"' in entry else entry)
    assert re.search("table_13, row 4, .*: printed 186, computed 184 .*not list", failures(folder))


def test_an_erratum_that_no_longer_applies(scratch, numbers):
    folder = scratch(BLENDING)
    blend = next(n for n in numbers if (n["table"], n["printed"]) == ("table_13", "186"))
    reprint(folder, blend, "184")
    assert f"{blend['erratum']} no longer applies" in failures(folder)


def test_a_table_that_no_notebook_checks(alone):
    published = alone / "data/published/homer_li"
    shutil.copy(published / "table_5.csv", published / "table_99.csv")
    assert "homer_li table_99: no notebook checks this table" in failures(alone)


def test_cells_with_their_output_cleared(alone):
    def clear(notebook, cells):
        cells[1].update(outputs=[], execution_count=None)
        cells[3].update(outputs=[])

    edit_notebook(alone / FIRST, clear)
    message = failures(alone)
    assert "code cell 2: its output is not stored" in message
    assert "code cell 4: its output is not stored" in message


def test_a_drift_is_told_from_a_failing_number(alone):
    def age(notebook, cells):
        notebook["metadata"]["stochdev_lite"]["versions"]["pandas"] = "1.0.0"
        cells[1]["outputs"][0]["data"]["text/html"] = ["<p>another layout</p>"]

    edit_notebook(alone / FIRST, age)
    assert re.search("drifted.*no published number fails.*pandas 1.0.0 then", failures(alone))
