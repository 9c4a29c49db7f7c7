"""Execute notebooks once, under nbval, and keep the fresh outputs that nbval would discard."""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

from .._validate import InputError
from .environment import settings

Cell = dict[str, Any]


@dataclass(frozen=True)
class Run:
    """One notebook as it is stored, and what each of its code cells has just given.

    A fresh cell has its `outputs`, nbval's `failure` if any, and whether a comment or a tag had
    `switched_off` nbval. The cells end early if one `stopped` the run.
    """

    path: Path
    notebook: nbformat.NotebookNode
    fresh: list[Cell]
    stopped: str

    @property
    def stored(self) -> list[Cell]:
        return [cell for cell in self.notebook.cells if cell.cell_type == "code"]


def read(path: Path) -> nbformat.NotebookNode:
    try:
        return nbformat.reads(path.read_text("utf-8"), as_version=4)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        raise InputError(f"{path} cannot be read as a notebook: {error}") from None


def error_of(cell: Cell) -> dict[str, Any] | None:
    return next((out for out in cell["outputs"] if out["output_type"] == "error"), None)


def execute(paths: list[Path]) -> list[Run]:
    """Run the notebooks side by side, with progress on standard error."""
    notebooks = [read(path) for path in paths]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        jobs = [folder / str(position) for position in range(len(paths))]
        for job, path, notebook in zip(jobs, paths, notebooks, strict=True):
            job.mkdir()
            # pytest is shown a copy, since it reads brackets in a path as a test's parameters.
            (job / "notebook.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
            (job / "home.json").write_text(json.dumps(str(path.resolve().parent)))
        log = _serve(folder, paths)
        return [_collect(*each, log) for each in zip(jobs, paths, notebooks, strict=True)]


def _serve(folder: Path, paths: list[Path]) -> str:
    """Run the jobs in `folder`, and return what the server wrote to standard error."""
    command = [sys.executable, "-m", f"{__package__}.server", str(len(paths))]
    with (
        (folder / "log").open("wb") as log,
        subprocess.Popen(
            command, cwd=folder, env=settings(folder), stdout=subprocess.PIPE, stderr=log, text=True
        ) as server,
    ):
        for done, line in enumerate(server.stdout or [], start=1):
            position, seconds = line.split()
            name = paths[int(position)].resolve().as_posix().rpartition("/notebooks/")[2]
            print(f"[{done}/{len(paths)}] {name} ({seconds} s)", file=sys.stderr, flush=True)
    return (folder / "log").read_text("utf-8", errors="replace")


def _collect(job: Path, path: Path, notebook: nbformat.NotebookNode, log: str) -> Run:
    report = job / "cells.jsonl"
    lines = report.read_text().splitlines(keepends=True) if report.exists() else []
    fresh = [json.loads(line) for line in lines if line.endswith("\n")]
    error = error_of(fresh[-1]) if fresh else None
    stopped = ""
    if (job / "died").exists():
        stopped = f"code cell {len(fresh) + 1}: the kernel died"
    elif error and error["ename"] != "CheckError":
        stopped = f"code cell {len(fresh)}: {error['ename']}: {error['evalue']}"
    elif len(fresh) != sum(cell.cell_type == "code" for cell in notebook.cells):
        said = (job / "log").read_text(errors="replace") if (job / "log").exists() else log
        stopped = f"nbval could not run it: {' '.join(said.strip().splitlines()[-3:])}"
    return Run(path, notebook, fresh, stopped)
