"""Re-execute notebooks and store their outputs, so that an unchanged one gives the same file."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

from .._compendium import SHIPPED
from .._validate import InputError
from .kernel import run_each, versions

_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def read(path: Path) -> nbformat.NotebookNode:
    try:
        return nbformat.reads(path.read_text("utf-8"), as_version=4)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        raise InputError(f"{path} cannot be read as a notebook: {error}") from None


def refresh(notebooks: list[Path]) -> list[str]:
    """Return the failures. A notebook that fails is left as it was."""
    if any(path.resolve().is_relative_to(SHIPPED.resolve()) for path in notebooks):
        raise InputError("the installed copy is never written to: run `stochdev-lite copy DIR`")
    for path in notebooks:
        read(path)
    return [failure for failure in run_each(_refresh, notebooks) if failure]


def _refresh(path: Path) -> str:
    notebook = read(path)
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
        extra_arguments=["--log-level=ERROR"],
    )
    try:
        client.execute()
    except CellExecutionError as error:
        return f"{path}, code cell {client.code_cells_executed}: {error.ename}: {error.evalue}"
    except DeadKernelError:
        return f"{path}, code cell {client.code_cells_executed}: the kernel died"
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
    return ""


def _fold(cell: nbformat.NotebookNode) -> None:
    """Have JupyterLab fold what the book folds."""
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
