"""Store a run's outputs in its notebook, so that an unchanged one gives the same file."""

from pathlib import Path

import nbformat

from .._compendium import SHIPPED
from .._validate import InputError
from .environment import versions
from .execute import Run, error_of, execute

_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def refresh(notebooks: list[Path]) -> list[str]:
    """Return the failures. A notebook that fails is left as it was."""
    if any(path.resolve().is_relative_to(SHIPPED.resolve()) for path in notebooks):
        raise InputError("the installed copy is never written to: run `stochdev-lite copy DIR`")
    failures = []
    for run in execute(notebooks):
        if failure := _first_error(run) or run.stopped:
            failures.append(f"{run.path}, {failure}")
        else:
            store(run, run.path)
    return failures


def _first_error(run: Run) -> str:
    for number, cell in enumerate(run.fresh, start=1):
        if error := error_of(cell):
            return f"code cell {number}: {error['ename']}: {error['evalue']}"
    return ""


def store(run: Run, path: Path) -> None:
    """Write the notebook of a run that had no error, with its fresh outputs."""
    notebook = nbformat.from_dict(run.notebook)
    code = (cell for cell in notebook.cells if cell.cell_type == "code")
    for number, (cell, fresh) in enumerate(zip(code, run.fresh, strict=True), start=1):
        cell.update(execution_count=number, outputs=nbformat.from_dict(fresh["outputs"]))
        for output in cell.outputs:
            if output.output_type == "execute_result":
                output.execution_count = number
    notebook.metadata.update(
        kernelspec=_KERNEL,
        language_info={"name": "python", "file_extension": ".py", "pygments_lexer": "ipython3"},
        stochdev_lite={"versions": versions()},
    )
    notebook.metadata.pop("jupytext", None)
    notebook.nbformat_minor = 5
    for position, cell in enumerate(notebook.cells):
        cell.id = f"cell-{position}"
        _fold(cell)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def _fold(cell: nbformat.NotebookNode) -> None:
    """Have JupyterLab fold the solutions, and what a tag hides."""
    tags = cell.metadata.get("tags", [])
    for key in ("jupyter", "collapsed", "execution", "lines_to_next_cell"):
        cell.metadata.pop(key, None)
    hidden = {}
    if {"solution", "hide-input"} & {*tags}:
        hidden["source_hidden"] = True
    if {"solution", "hide-output"} & {*tags} and cell.cell_type == "code":
        hidden["outputs_hidden"] = cell.metadata["collapsed"] = True
    if hidden:
        cell.metadata["jupyter"] = hidden
