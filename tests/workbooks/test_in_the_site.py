"""The build writes the workbooks, links to them, and says where two engines agree."""

import csv
import json
import re
import shutil

import pytest

pytest.importorskip("ironcalc")
pytest.importorskip("xlsxwriter")

from stochdev_lite import cli

PAGE = "notebooks/homer_li/replication/all.ipynb"


@pytest.mark.slow
def test_a_book_of_one_paper(checkout, published, tmp_path):
    for paper in ("boor", "kreps", "ncci"):
        shutil.rmtree(published / paper)
    cells = [{"cell_type": "markdown", "id": "title", "metadata": {}, "source": "# All"}]
    for path in sorted(checkout.glob("notebooks/homer_li/**/*.ipynb")):
        notebook = json.loads(path.read_text("utf-8"))
        for cell in notebook["cells"]:
            if any("stochdev_lite" in out.get("metadata", {}) for out in cell.get("outputs", [])):
                cells.append(cell | {"id": f"cell-{len(cells)}"})
    errata = (published / "homer_li/errata.toml").read_text("utf-8")
    files = {
        "data/published/homer_li/errata.toml": re.sub(r"notebooks/\S+ipynb", PAGE, errata),
        "data/published/fifth/paper.toml": 'name = "Fifth"\ntitle = "A fifth paper"',
        PAGE: json.dumps(notebook | {"cells": cells}),
        "book/index.md": "# Index\n\n<!-- generated: verdicts homer_li -->",
        "book/fifth.md": "# Fifth\n\n<!-- generated: verdicts fifth -->",
        "book/ledger.md": "# Ledger\n\n<!-- generated: ledger -->",
        "book/errata.md": "# Errata",
        "book/references.bib": "",
        "book/_static/book.css": "",
        "_config.yml": (checkout / "_config.yml").read_text("utf-8"),
        "_toc.yml": f"format: jb-book\nroot: book/index\nchapters:\n- glob: book/*\n- file: {PAGE}",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
    assert cli.main(["build", "--no-execute"]) == 0

    site = tmp_path / "_build/html"
    assert list(site.glob("*.xlsx")) == [site / "homer_li.xlsx"]
    for page in (site / "book/index.html", (site / PAGE).with_suffix(".html")):
        (link,) = re.findall(r'href="([^"]*xlsx)"', page.read_text("utf-8"))
        assert (page.parent / link).resolve() == (site / "homer_li.xlsx").resolve()
    assert "xlsx" not in (site / "book/fifth.html").read_text("utf-8")
    assert "Two engines agree on every result" in (site / "book/ledger.html").read_text("utf-8")
    with (site / "ledger.csv").open(encoding="utf-8-sig", newline="") as file:
        marks = {(row["verdict"] == "input", row["two_engines"]) for row in csv.DictReader(file)}
    assert marks == {(True, "False"), (False, "True")}
