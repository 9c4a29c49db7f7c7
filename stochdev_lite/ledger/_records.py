"""The checks' records: reading them from outputs, and proving that they leave nothing out."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._compendium import root
from ._check import RECORD_KEY
from ._errata import errata
from ._tables import papers, table_names
from ._verdicts import VERDICTS

FIELDS = (
    "paper",
    "table",
    "row",
    "column",
    "printed",
    "computed",
    "verdict",
    "erratum",
    "notebook",
)


@dataclass
class Records:
    # A table that several notebooks show is entered once, under the first.
    tables: dict[tuple[str, str], list[dict[str, Any]]] = field(default_factory=dict)
    claims: set[str] = field(default_factory=set)

    def add(self, notebook: str, outputs: Iterable[dict[str, Any]]) -> None:
        for output in outputs:
            record = json.loads(output.get("metadata", {}).get(RECORD_KEY, "{}"))
            if "claim" in record:
                self.claims.add(record["claim"])
            elif record:
                key = (record["paper"], record["table"])
                lines = [(*key, *number, notebook) for number in record["numbers"]]
                self.tables.setdefault(key, [dict(zip(FIELDS, x, strict=True)) for x in lines])

    def numbers(self, paper: str | None = None) -> list[dict[str, Any]]:
        return [n for key, table in self.tables.items() if paper in (None, key[0]) for n in table]

    def gaps(self, paper: str) -> list[str]:
        """Name each table that no notebook checks, and each erratum that none shows."""
        names = table_names(paper)
        found = [
            f"{paper} {name}: no notebook checks this table"
            for name in names
            if (paper, name) not in self.tables
        ]
        for entry in errata(paper):
            notebook = root() / entry.notebook
            if not entry.cells and entry.id not in self.claims:
                found.append(f"{entry.id}: no notebook shows it with check_claim")
            elif unknown := {cell[0] for cell in entry.cells} - set(names):
                found.append(f"{entry.id}: {paper} has no table {min(unknown)}")
            elif not notebook.is_file() or entry.id not in notebook.read_text("utf-8"):
                found.append(f"{entry.id}: {entry.notebook} does not show it")
        return found

    def scoreboard(self, names: Iterable[str]) -> list[list[str]]:
        """Return a heading, a row of counts for each paper, and their total."""
        known = papers()
        counts = {
            known[paper]["name"]: Counter(number["verdict"] for number in self.numbers(paper))
            for paper in names
        }
        total = sum(counts.values(), Counter[str]())
        if len(counts) > 1:
            counts["Total"] = total
        verdicts = (*VERDICTS, "failed") if total["failed"] else VERDICTS
        return [["Paper", "Numbers", *(verdict.capitalize() for verdict in verdicts)]] + [
            [name, f"{count.total():,}", *(f"{count[verdict]:,}" for verdict in verdicts)]
            for name, count in counts.items()
        ]


def stored(folder: Path) -> Records:
    """Return the records in the outputs of the notebooks under `folder`."""
    records = Records()
    for path in sorted(folder.glob("notebooks/*/**/*.ipynb")):
        if ".ipynb_checkpoints" in path.parts:
            continue
        for cell in json.loads(path.read_text("utf-8"))["cells"]:
            records.add(path.relative_to(folder).as_posix(), cell.get("outputs", []))
    return records
