"""Re-run the notebooks under nbval, and report the records of that very run."""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from .._compendium import notebooks, root
from ..ledger._records import Records
from ..ledger._tables import papers
from .kernel import run_each, versions
from .refresh import read

Cell = dict[str, Any]
_SWITCHED_OFF = re.compile(r"nbval[-_](skip|ignore|raises)|raises-exception", re.IGNORECASE)


def verify(chosen: list[str]) -> tuple[Records, list[str]]:
    """Return the fresh records and the failures. With no paper chosen, run every notebook."""
    paths = [path for chapter in chosen or ["*"] for path in notebooks(chapter)]
    records, failures = Records(), []
    for path, (fresh, problems) in zip(paths, run_each(_verify, paths), strict=True):
        name = path.relative_to(root()).as_posix()
        for cell in fresh:
            records.add(name, cell["outputs"])
        failures += [f"{name}, {problem}" for problem in problems]
    for paper in chosen or papers():
        failures += records.gaps(paper)
    return records, failures


def _verify(path: Path) -> tuple[list[Cell], list[str]]:
    notebook = read(path)
    stored = [cell for cell in notebook.cells if cell.cell_type == "code"]
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "cells.json")
        command = [sys.executable, "-m", f"{__package__}.nbval_worker", str(path), str(target)]
        run = subprocess.run(command, capture_output=True, text=True, errors="replace")
        fresh = json.loads(target.read_text("utf-8")) if target.exists() else []
    if len(fresh) != len(stored):
        last_words = (run.stdout.strip() or run.stderr.strip()).splitlines()[-3:]
        return [], [f"nbval could not run it: {' '.join(last_words)}"]
    made_with = notebook.metadata.get("stochdev_lite", {}).get("versions", {})
    return fresh, _problems(stored, fresh, made_with)


def _problems(stored: list[Cell], fresh: list[Cell], made_with: dict[str, str]) -> list[str]:
    problems, drifted = [], []
    for number, (old, new) in enumerate(zip(stored, fresh, strict=True), start=1):
        where = f"code cell {number}"
        error = next((out for out in new["outputs"] if out["output_type"] == "error"), None)
        if error and error["ename"] == "CheckError":
            problems += [f"{where}: {line}" for line in error["evalue"].splitlines()]
        elif error:
            problems.append(f"{where}: {error['ename']}: {error['evalue']}")
            break  # the later cells fail for want of this one
        elif old["execution_count"] is None or (new["outputs"] and not old["outputs"]):
            problems.append(f"{where}: its output is not stored; run `stochdev-lite refresh`")
        elif _SWITCHED_OFF.search(f"{old['source']} {old['metadata'].get('tags')}"):
            problems.append(f"{where}: it switches nbval off")
        elif edits := _edited_numbers(old, new):
            problems += [f"{where}: {edit}" for edit in edits]
        elif new["failure"]:
            drifted.append(str(number))
    if drifted:
        problems.append(_drift(drifted, made_with, numbers_hold=not problems))
    return problems


def _edited_numbers(old: Cell, new: Cell) -> list[str]:
    """Name the printed cells behind a changed digest: an input, or an edit within tolerance."""
    before, after = Records(), Records()
    before.add("", old["outputs"])
    after.add("", new["outputs"])
    was = {(n["table"], n["row"], n["column"]): n["printed"] for n in before.numbers()}
    return [
        f"{n['paper']} {n['table']}, row {n['row']}, column {n['column']}: printed {n['printed']}"
        + (" (an input)" if n["computed"] is None else f", computed {n['computed']:.7g}")
        + f", but the stored output has it printed as {text}"
        for n in after.numbers()
        if (text := was.get((n["table"], n["row"], n["column"]), n["printed"])) != n["printed"]
    ]


def _drift(cells: list[str], made_with: dict[str, str], numbers_hold: bool) -> str:
    changed = [
        f"{name} {made_with[name]} then, {now} now"
        for name, now in versions().items()
        if made_with.get(name, now) != now
    ]
    return (
        f"code cell{'s' * (len(cells) > 1)} {', '.join(cells)}: "
        + "the output has drifted from the stored one"
        + (", though no published number fails here. " if numbers_hold else ". ")
        + (
            f"These versions differ: {'; '.join(changed)}."
            if changed
            else "The library versions are the same, so look for a change in the code or the data."
        )
    )
