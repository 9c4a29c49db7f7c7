"""The `workbooks` command, and users' copies whose tables are not ours."""

import re
import shutil
import zipfile

import openpyxl
import pandas as pd
import pytest

pytest.importorskip("ironcalc")
pytest.importorskip("xlsxwriter")

from stochdev_lite import cli
from stochdev_lite._workbooks import LAYOUTS, compare, workbooks, write
from stochdev_lite.ledger._interface import errata, stored

FIFTH = '# title = "T"\n# place = "1"\nrow,x\na,.667'


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


@pytest.mark.slow
def test_the_command_writes_each_workbook(published, tmp_path):
    assert cli.main(["workbooks", "new/folder"]) == 0
    assert {path.name for path in (tmp_path / "new/folder").iterdir()} == {
        f"{paper}.xlsx" for paper in LAYOUTS
    }


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["out", "out/homer_li.xlsx"])
def test_the_command_never_overwrites(published, tmp_path, capsys, folder):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/homer_li.xlsx").write_text("mine")
    assert cli.main(["workbooks", folder]) == 2
    assert "nothing was written" in capsys.readouterr().err
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (None, None, "table_3 is missing"),
        ("\n3,", "\n9,.1,1,1,1,9\n3,", "table_3 is 4 by 5, not 3 by 5"),
        ("\n1,", "\n4,", "table_3 is not in ascending order"),
        (",Sdi,", ",Independent,", "table_3 has the unknown column 'Independent'"),
        ('inputs = "all"', 'inputs = ["Rate"]', "table_3 has an unknown result"),
    ],
)
def test_a_changed_table_is_skipped_with_what_needs_it(checkout, published, old, new, reason):
    path = published / "homer_li/table_3.csv"
    edit(path, old, new) if old else path.unlink()
    records = stored(checkout)
    found = compare(records, ["homer_li"])
    assert found.failures == []
    assert reason in found.notes[0]
    assert [note.split("'")[1] for note in found.notes] == ["Tables 3, 10", "Table 12", "Table 13"]
    agreed = {n["table"] for n in records.numbers() if n["two_engines"]}
    assert "table_9" in agreed and not agreed & {"eq_7_8", "table_10", "table_12", "table_13"}


@pytest.mark.parametrize(
    ("table", "axis", "skipped"),
    [
        ("boor/eq_46_47", 0, True),
        ("kreps/appendix_b_estimates", 0, True),
        ("kreps/appendix_b_log_factors", 1, True),
        ("homer_li/table_4", 1, False),
    ],
)
def test_reordered_labels_fail_nothing(checkout, published, table, axis, skipped):
    path = published / f"{table}.csv"
    header = [line for line in path.read_text("utf-8").splitlines(True) if line.startswith("#")]
    frame = pd.read_csv(path, skiprows=len(header), index_col=0, dtype=str)
    swapped = frame.take([1, 0, *range(2, frame.shape[axis])], axis=axis)
    path.write_text("".join(header) + swapped.to_csv(lineterminator="\n"), "utf-8")
    found = compare(stored(checkout), [path.parent.name])
    assert found.failures == []
    assert bool(found.notes) == skipped


def test_a_result_that_became_an_input_is_skipped(published):
    edit(published / "homer_li/table_9.csv", "# place", '# inputs = ["O(x)"]\n# place')
    (note,) = workbooks(["homer_li"], own=False)[1]
    assert "'Table 9' is skipped: table_9 has an input in row" in note


def test_an_unknown_paper_or_table_gets_a_note(published):
    (published / "homer_li/table_14.csv").write_text(FIFTH)
    books, notes = workbooks(["homer_li", "fifth"], own=False)
    assert [book.file for book in books] == ["homer_li.xlsx"]
    assert "table_14 is skipped" in notes[0] and notes[1].startswith("fifth: ")


@pytest.mark.slow
def test_no_workbook_is_made_where_no_table_is_left(published, tmp_path, capsys):
    for paper in LAYOUTS.keys() - {"homer_li"}:
        shutil.rmtree(published / paper)
    for path in published.glob("homer_li/*.csv"):
        path.unlink()
    assert cli.main(["workbooks", "out"]) == 1
    assert "no workbook can be made" in capsys.readouterr().err
    assert not list(tmp_path.glob("out/*"))


def test_titles_and_errata_come_from_the_files_and_stay_text(published, tmp_path):
    edit(published / "homer_li/table_13.csv", 'title = "', 'title = "=1+1 ')
    write(workbooks(["homer_li"], own=False)[0], tmp_path)
    sheet = openpyxl.load_workbook(tmp_path / "homer_li.xlsx")["Table 13"]
    cells = [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert [cell.data_type for cell in cells if str(cell.value).startswith("=1+1")] == ["s"]
    (entry,) = (entry for entry in errata("homer_li") if entry.pins("table_13"))
    assert entry.title in " ".join(str(cell.value) for cell in cells)
    marked = [c.value for c in cells if c.fill.fgColor.rgb == "FFFAD7BE" and c.data_type == "n"]
    assert marked == [186, 384]


def test_a_file_prefixes_the_newer_functions(published, tmp_path):
    write(workbooks(["homer_li", "ncci"], own=False)[0], tmp_path)
    texts = [
        archive.read(name).decode()
        for archive in map(zipfile.ZipFile, tmp_path.glob("*.xlsx"))
        for name in archive.namelist()
    ]
    called = set(re.findall(r"([\w.]+)\(", " ".join(texts)))
    assert {"_xlfn.MAXIFS", "_xlfn.GAMMA.INV", "GAMMALN", "SUMIFS"} <= called
    assert not {"MAXIFS", "MINIFS", "GAMMA.INV", "GAMMA.DIST"} & called
