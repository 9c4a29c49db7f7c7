"""What a reader sees is locked: one small notebook, copied and tampered with in many ways."""

import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest

CELLS = [
    "import numpy as np\nfrom stochdev_lite import plots\n"
    "from stochdev_lite.ledger import check, check_claim\nx = np.linspace(0, 1, 500)",
    "plots.table({'cost': 1234})",
    "check([2 / 3, 3 / 4], 'fifth', 'table_1')",
    "check_claim('fifth-2', printed=2, actual=1)",
    "ax = plots.figure(height=1)\nax.plot(x, x**2)\nplots.show(ax, 'Square.', alt='A curve.')",
    "def draw(k):\n    ax = plots.figure(height=1)\n    ax.bar([1, 2], [k, 3])\n    return ax\n"
    "plots.slider(draw, [1, 2], 'k = {}', 'Bars.', alt='Two bars.')",
]
TABLE, CHECK, FIGURE, SLIDER = 1, 2, 4, 5


def source(cell, old, new):
    def change(notebook, cells):
        cells[cell]["source"] = "".join(cells[cell]["source"]).replace(old, new)

    return change


def record(old, new):
    def change(notebook, cells):
        metadata = cells[CHECK]["outputs"][0]["metadata"]
        metadata["stochdev_lite"] = metadata["stochdev_lite"].replace(old, new)

    return change


def slider_pictures(cells):
    return re.findall(r'base64,([^"]+)', "".join(cells[SLIDER]["outputs"][0]["data"]["text/html"]))


def swap_picture(notebook, cells):
    cells[FIGURE]["outputs"][0]["data"]["image/png"] = slider_pictures(cells)[0]


def swap_frame(notebook, cells):
    data = cells[SLIDER]["outputs"][0]["data"]
    data["text/html"] = "".join(data["text/html"]).replace(*slider_pictures(cells))


def add_picture(notebook, cells):
    data = {"image/png": slider_pictures(cells)[0]}
    cells[TABLE]["outputs"].append({"output_type": "display_data", "data": data, "metadata": {}})


def age(notebook, cells):
    notebook["metadata"]["stochdev_lite"]["versions"]["pandas"] = "1.0.0"
    source(TABLE, "1234", "1235")(notebook, cells)


def marked(marker):
    return source(TABLE, "plots.table({'cost': 1234", f"# {marker}\nplots.table({{'cost': 1234000")


TAMPERING = {
    "flat_figure": (source(FIGURE, "x**2", "0 * x"), "cell 5:\n +the figure has changed"),
    "one_point": (source(FIGURE, "x**2", "x**2 + 0.01 * (x == x[99])"), "panel 1's line 1"),
    "slider_data": (source(SLIDER, "[k, 3]", "[k**0.9, 3]"), "cell 6:\n +.*panel 1's bars"),
    "swapped_picture": (swap_picture, "the stored picture is not the one"),
    "swapped_frame": (swap_frame, "the stored picture is not the one"),
    "added_picture": (add_picture, "a picture is missing from the stored output, or is only there"),
    "old_marker": (marked("PYTEST_VALIDATE_IGNORE_OUTPUT"), "cell 2: it switches nbval off"),
    "skip_marker": (marked("NBVAL_SKIP"), "cell 2: it switches nbval off"),
    "tag": (
        lambda _, cells: cells[TABLE]["metadata"].update(tags=["pytest-validate-ignore-output"]),
        "cell 2: it switches nbval off",
    ),
    "verdict": (record('"erratum"', '"match"'), "record's verdict is match, not erratum"),
    "value": (record("0.75", "0.57"), "record's computed value is 0.57"),
    "cleared": (lambda _, cells: cells[TABLE].update(outputs=[]), "2: its output is not stored"),
    "unrun": (lambda _, cells: cells[0].update(execution_count=None), "1: its output is not stor"),
    "drift": (age, "drifted.*no published number fails.*pandas 1.0.0 then"),
    "difference": (source(TABLE, "1234", "4321"), "stored: cost +1,234\n +now: +cost +4,321"),
    "dead_kernel": (source(CHECK, "check(", "import os; os._exit(1)  # "), "3: the kernel died"),
    "error": (source(TABLE, "1234", "1 / 0"), "cell 2: ZeroDivisionError"),
}


@pytest.fixture(scope="module")
def original(tmp_path_factory, command):
    """A compendium of one notebook, in a folder whose name pytest would parse."""
    folder = tmp_path_factory.mktemp("locks") / "CAS [2026] é"
    shutil.copytree(Path(__file__).with_name("released"), folder)
    for part in ("notebooks", "data/published"):
        shutil.rmtree(folder / part / "homer_li")
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    notebook.cells.insert(0, nbformat.v4.new_markdown_cell("# Ratios"))
    nbformat.write(notebook, folder / "notebooks/fifth/01_ratios.ipynb")
    assert command(folder, "refresh").returncode == 0
    return folder


def tampered(original, folder, edit_notebook, changes):
    shutil.copytree(original, folder)
    first = folder / "notebooks/fifth/01_ratios.ipynb"
    for name, change in changes.items():
        path = first.with_stem(name)
        path.write_bytes(first.read_bytes())
        edit_notebook(path, change)
    return folder


@pytest.fixture(scope="module")
def failures(original, command, edit_notebook):
    changes = {name: change for name, (change, _) in TAMPERING.items()}
    run = command(tampered(original, original.with_name("bad"), edit_notebook, changes), "verify")
    assert run.returncode == 1
    return run.stderr.split("FAILED notebooks/fifth/")[1:]


@pytest.mark.parametrize("name", TAMPERING)
def test_tampering_fails_and_says_why(failures, name):
    own = "".join(text for text in failures if text.startswith(f"{name}.ipynb"))
    assert re.search(TAMPERING[name][1], own)


def test_noise_passes_in_any_folder_whatever_the_users_settings(original, command, edit_notebook):
    noise = {"noise": source(FIGURE, "x**2", "x**2 * (1 + 1e-12 * np.sin(99 * x))")}
    folder = tampered(original, original.with_name("CAS [2027] b"), edit_notebook, noise)
    settings = "font.family: No Such Font\naxes.ymargin: 0.4\nsavefig.bbox: tight\nno.such.key: 1\n"
    for place in (folder, folder / "notebooks/fifth"):
        (place / "matplotlibrc").write_text(settings)
    kernel = folder / "user/kernels/python3/kernel.json"
    kernel.parent.mkdir(parents=True)
    kernel.write_text(json.dumps({"argv": ["no-such-python"], "display_name": "Theirs"}))
    theirs = {
        "JUPYTER_PATH": str(folder / "user"),
        "MATPLOTLIBRC": str(folder),
        "MPLBACKEND": "pdf",
    }
    run = command(folder, "verify", PYTEST_ADDOPTS="--no-such-option", **theirs)
    assert run.returncode == 0, run.stderr


def test_one_run_verifies_and_builds_from_its_own_outputs(original, command, edit_notebook):
    count_runs = source(0, "x = ", "open('runs.txt', 'a').write('ran ')\nx = ")
    folder = tampered(
        original, original.with_name("CAS [1]"), edit_notebook, {"01_ratios": count_runs}
    )
    toc = folder / "_toc.yml"
    toc.write_text(toc.read_text().replace("  - glob: notebooks/homer_li/*\n", ""))
    assert command(folder, "build", "--verify").returncode == 0
    assert (folder / "notebooks/fifth/runs.txt").read_text() == "ran "

    edit_notebook(folder / "notebooks/fifth/01_ratios.ipynb", TAMPERING["verdict"][0])
    shutil.rmtree(folder / "_build")
    assert "its record says match" in command(folder, "build", "--no-execute").stderr
    assert command(folder, "build", "--verify").returncode == 1
    assert not (folder / "_build").exists()
