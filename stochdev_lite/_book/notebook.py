"""Dress a notebook for the book as it is read, so that its file needs no MyST markup."""

import json
from typing import Any

from ..ledger._interface import Records
from .pages import overview
from .references import with_targets

Cell = dict[str, Any]
_BOXES = ("example", "exercise", "solution", "erratum", "beyond")


def dress(name: str, text: str, printing: bool, workbook: str = "") -> str:
    """Box the tagged cells, fold a lesson's code, and open a replication with its verdicts."""
    notebook, records = json.loads(text), Records()
    for cell in notebook["cells"]:
        records.add(name, cell.get("outputs", []))
    is_replication = "/replication/" in name
    # A notebook that checks a number shows how, wherever it lies.
    is_lesson = not (is_replication or records.tables or records.claims)
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
        if cell["cell_type"] == "code":
            _dress_code(cell, is_lesson, printing)
            if is_replication:  # a verifier must see where every number comes from
                tags = cell["metadata"]["tags"]
                tags[:] = [tag for tag in tags if tag != "hide-input"]
    cells = _boxed(notebook["cells"], printing)
    for cell in cells:
        if cell["cell_type"] == "markdown":
            cell["source"] = with_targets(cell["source"])
    if is_replication:
        cells.insert(1, _markup(overview(records, workbook), "overview"))
    return json.dumps(notebook | {"cells": cells})


def _boxed(cells: list[Cell], printing: bool) -> list[Cell]:
    """Wrap each run of cells that share a tag. A new example or exercise starts a new box."""
    result: list[Cell] = []
    box = ""
    for cell in [*cells, _markup("", "last")]:
        tag = next((tag for tag in cell["metadata"].get("tags", []) if tag in _BOXES), "")
        if tag != box or cell["source"].startswith(("**Example ", "**Exercise ")):
            if box:
                end = "</details>" if box == "solution" else "</div>"
                result.append(_markup(end, f"end-{len(result)}"))
            start = f'<div class="{tag}">'
            if tag == "solution":
                unfolded = " open" if printing else ""
                start = f'<details class="solution"{unfolded}><summary>Solution</summary>'
                # That label is for Jupyter. Here the fold has its own.
                cell["source"] = cell["source"].removeprefix("**Solution.**").lstrip()
            if tag:
                result.append(_markup(start, f"start-{len(result)}"))
        box = tag
        result.append(cell)
    return result[:-1]


def _markup(html: str, name: str) -> Cell:
    return {"cell_type": "markdown", "id": name, "metadata": {}, "source": html}


def _dress_code(cell: Cell, folded: bool, printing: bool) -> None:
    options = cell["metadata"].setdefault("mystnb", {})
    tags = cell["metadata"].setdefault("tags", [])
    options.setdefault("code_prompt_show", "Show code")
    options.setdefault("code_prompt_hide", "Hide code")
    # A cell tagged "confirm" only repeats the prose above it, so its output folds too.
    hide = "hide-cell" if "confirm" in tags else "hide-input"
    if folded and printing:
        tags[:] = [tag for tag in tags if not tag.startswith("hide-")]
        tags.append(hide.replace("hide", "remove"))
    elif folded and hide not in tags:
        tags.append(hide)
    # Alt text moves from the output, where `plots.show` puts it, to where MyST-NB looks.
    images = (out.get("metadata", {}).get("image/png", {}) for out in cell.get("outputs", []))
    if alt := " ".join(image["alt"] for image in images if "alt" in image):
        options["image"] = {"alt": alt}
