"""LibreOffice recalculates the files themselves, with every stored value poisoned."""

import shutil
import subprocess
from copy import deepcopy
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

pytest.importorskip("ironcalc")
pytest.importorskip("xlsxwriter")

from xlsxwriter.utility import xl_cell_to_rowcol

from stochdev_lite import Discrete, boor, homer_li, kreps, ncci
from stochdev_lite._workbooks import LAYOUTS, write
from stochdev_lite._workbooks._workbook import OWN, calculate
from stochdev_lite._workbooks._xlsx import to_bytes

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice (soffice) is not on PATH"),
]
# Without this, LibreOffice keeps the values that a file stores.
ALWAYS_RECALCULATE = """<?xml version="1.0"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>
</oor:items>"""


@pytest.fixture(scope="module")
def recalculate(tmp_path_factory):
    profile = tmp_path_factory.mktemp("profile")
    (profile / "user").mkdir()
    (profile / "user/registrymodifications.xcu").write_text(ALWAYS_RECALCULATE)

    def run(book):
        folder = tmp_path_factory.mktemp("book")
        poison = {sheet.title: dict.fromkeys(sheet.cells, -999.0) for sheet in book.sheets}
        (folder / book.file).write_bytes(to_bytes(book, poison))
        command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless"]
        command += ["--convert-to", "xlsx", "--outdir", "out", book.file]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
        return openpyxl.load_workbook(folder / "out" / book.file, data_only=True)

    return run


@pytest.mark.parametrize("paper", LAYOUTS)
def test_it_gets_the_stored_values_and_no_error(books, recalculate, tmp_path, paper):
    book = books[paper]
    write([book], tmp_path)
    shipped, fresh = openpyxl.load_workbook(tmp_path / book.file, data_only=True), recalculate(book)
    for title, values in calculate(book).items():
        for (row, column), value in values.items():
            ours, theirs = (file[title].cell(row + 1, column + 1) for file in (shipped, fresh))
            where = title, ours.coordinate
            assert theirs.data_type != "e" and value != "NO", where
            expected = value if isinstance(value, str) else pytest.approx(value, rel=1e-7, abs=1e-7)
            for cell in (ours, theirs):
                found = "" if cell.value is None else cell.value
                assert found == expected, where


@pytest.fixture
def try_out(books, recalculate):
    """Type over the named inputs of a "Try your own" sheet, and return a reader of its names."""

    def run(paper, **inputs):
        sheet = deepcopy(next(sheet for sheet in books[paper].sheets if sheet.title == OWN))

        def places(name):
            ends = [xl_cell_to_rowcol(end) for end in sheet.names[name].split(":")]
            (top, left), (bottom, right) = ends[0], ends[-1]
            return [(r, c) for r in range(top, bottom + 1) for c in range(left, right + 1)]

        for name, values in inputs.items():
            typed = iter(np.ravel(np.array(values, dtype=object)).tolist())
            for place in places(name):
                assert sheet.cells[place].style == "input"
                sheet.cells[place] = replace(sheet.cells[place], value=next(typed, None))
        page = recalculate(replace(books[paper], sheets=[*books[paper].sheets[:-1], sheet]))[OWN]

        def read(name):
            checks = [place for place, cell in sheet.cells.items() if cell.style == "check"]
            chosen = checks if name == "checks" else places(name)
            return [page.cell(row + 1, column + 1).value for row, column in chosen]

        return read

    return run


def test_your_own_mahlers_sum(try_out):
    rng = np.random.default_rng(1)
    claims, factors = rng.lognormal(10, 1, 80), Discrete(rng.lognormal(0, 1, 9), rng.random(9))
    lists = {"your_factor": factors.values, "your_chance": factors.probabilities}
    read = try_out("boor", your_retention=60_000, your_claim=[*claims, None, 0], **lists)
    assert set(read("checks")) == {"yes"}
    assert read("mahler") == pytest.approx([boor.mahler_excess(claims, factors, 60_000)])
    burnt = boor.burning_cost(claims, factors.mean(), 60_000)
    assert read("burning_cost") == pytest.approx([burnt])


@pytest.mark.parametrize(("family", "theta"), [("lognormal", 1), ("normal", 0)])
def test_your_own_predictive_quantile(try_out, family, theta):
    sample = np.random.default_rng(1).lognormal(3, 1, 7)
    settings = {"lognormal": int(family == "lognormal"), "your_theta": theta, "level": 0.95}
    read = try_out("kreps", sample=sample, **settings)
    assert set(read("checks")) == {"yes"}
    for method in ("plug_in", "exact"):
        expected = kreps.predictive(sample, method, theta, family=family).quantile(0.95)
        assert read(method) == pytest.approx([expected])


def test_your_own_excess_ratio(try_out):
    closed, still_open = np.random.default_rng(1).lognormal(10, 1.5, (2, 40))
    settings = {"limit": 90_000, "your_mean": 1.4, "your_alpha": 5.7, "your_tau": 0.9}
    read = try_out("ncci", closed_claim=closed, open_claim=still_open, **settings)
    assert set(read("checks")) == {"yes"}
    factors = ncci.dispersion(5.7, 0.9, mean=1.4)
    assert read("your_factor") == pytest.approx(factors.values)
    assert read("your_weight") == pytest.approx(factors.weights)
    spread = ncci.disperse(Discrete(still_open), factors).claims
    amounts = np.append(closed, spread.values)
    weights = np.append(np.ones(40), 40 * spread.probabilities)
    ratio = weights @ np.maximum(amounts - 90_000, 0) / (weights @ amounts)
    assert read("excess_ratio") == pytest.approx([ratio])


def test_your_own_year_loss_tables(try_out):
    rng = np.random.default_rng(1)
    a, b = (homer_li.YELT(rng.integers(1, 48, n), rng.lognormal(5, 1, n), 47) for n in (90, 60))
    lists = {"year_a": a.year, "loss_a": a.loss, "year_b": b.year, "loss_b": b.loss}
    read = try_out("homer_li", your_years=47, your_weight=0.3, **lists)
    assert set(read("checks")) == {"yes"}
    assert read("aal_blend") == pytest.approx([0.3 * a.aal() + 0.7 * b.aal()])
    for name, both in {"oep": [a.oep(), b.oep()], "aep": [a.aep(), b.aep()]}.items():
        curves = [*both, homer_li.blend_probabilities(both, [0.3, 0.7])]
        chances = np.column_stack([curve.probability([100, 300, 600]) for curve in curves])
        assert read(f"your_{name}") == pytest.approx(chances.ravel())
        curves = [*both, homer_li.blend_pmls(both, [0.3, 0.7])]
        pmls = np.column_stack([curve.pml([2, 5, 10]) for curve in curves])
        assert read(f"your_{name}_pml") == pytest.approx(pmls.ravel())


@pytest.mark.parametrize(
    ("paper", "inputs"),
    [
        ("homer_li", {"year_a": [2024], "loss_a": [100]}),
        ("homer_li", {"loss_a": [100, "1.2M"]}),
        ("boor", {"your_factor": [1, 2], "your_chance": [0.5, 0.4]}),
        ("kreps", {"your_theta": 0.5}),
    ],
)
def test_a_check_says_no_to_input_that_would_be_lost(try_out, paper, inputs):
    assert "NO" in try_out(paper, **inputs)("checks")
