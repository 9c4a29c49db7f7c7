"""Dress a notebook for the book as it is read, so that its file needs no MyST markup."""

import json
from itertools import groupby
from typing import Any

Cell = dict[str, Any]


def dress(text: str, unfolded: bool) -> str:
    """Box each run of cells tagged "exercise", fold each run tagged "solution", add alt text."""
    wrappers = {
        "exercise": ('<div class="exercise">', "</div>"),
        "solution": (
            f'<details class="solution"{" open" * unfolded}><summary>Solution</summary>',
            "</details>",
        ),
    }

    def kind(cell: Cell) -> str:
        return next((tag for tag in cell["metadata"].get("tags", []) if tag in wrappers), "")

    notebook = json.loads(text)
    cells: list[Cell] = []
    for tag, group in groupby(notebook["cells"], kind):
        run = [_with_alt_text(cell) for cell in group]
        if tag:
            # That label is for Jupyter. Here the fold has its own.
            run[0]["source"] = "".join(run[0]["source"]).removeprefix("**Solution.**").lstrip()
            start, end = wrappers[tag]
            run = [_markup(start, f"start-{len(cells)}"), *run, _markup(end, f"end-{len(cells)}")]
        cells += run
    return json.dumps(notebook | {"cells": cells})


def _markup(html: str, name: str) -> Cell:
    return {"cell_type": "markdown", "id": name, "metadata": {}, "source": html}


def _with_alt_text(cell: Cell) -> Cell:
    """Move alt text from the output, where `plots.show` puts it, to where MyST-NB looks."""
    images = (out.get("metadata", {}).get("image/png", {}) for out in cell.get("outputs", []))
    if alt := " ".join(image["alt"] for image in images if "alt" in image):
        cell["metadata"].setdefault("mystnb", {})["image"] = {"alt": alt}
    return cell
