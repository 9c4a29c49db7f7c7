"""The checks' records: reading them from outputs, and proving that they leave nothing out."""

import json
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._compendium import notebooks, root
from ._check import RECORD_KEY
from ._errata import errata
from ._numbers import parse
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
    "inferred",
    "two_engines",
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
                # A seventh item marks a number that needs the table's inferred setting.
                lines = [
                    (*key, *number[:6], notebook, record["inferred"] if number[6:] else None)
                    for number in record["numbers"]
                ]
                # The last field stays false until a workbook's formula gives the same value.
                numbers = [dict(zip(FIELDS, (*line, False), strict=True)) for line in lines]
                self.tables.setdefault(key, numbers)

    def numbers(self, paper: str | None = None) -> list[dict[str, Any]]:
        return [n for key, table in self.tables.items() if paper in (None, key[0]) for n in table]

    def agreement(self, paper: str | None = None) -> str:
        """Say on how many results the notebooks and the workbooks agree."""
        agreed = [n["two_engines"] for n in self.numbers(paper) if n["verdict"] != "input"]
        return f"Two engines agree on {sum(agreed):,} of the {len(agreed):,} results"

    def gaps(self, paper: str) -> list[str]:
        """Name each table that no notebook checks, and each erratum that none shows."""
        names, entries = table_names(paper), errata(paper)
        found = [
            f"{paper} {name}: no notebook checks this table"
            for name in names
            if (paper, name) not in self.tables
        ]
        for entry in entries:
            notebook = root() / entry.notebook
            if not entry.cells and entry.id not in self.claims:
                found.append(f"{entry.id}: no notebook shows it with check_claim")
            elif unknown := {cell[0] for cell in entry.cells} - set(names):
                found.append(f"{entry.id}: {paper} has no table {min(unknown)}")
            elif not notebook.is_file() or entry.id not in notebook.read_text("utf-8"):
                found.append(f"{entry.id}: {entry.notebook} does not show it")
        listed = {tuple(cell[:3]): e.verdict for e in entries for cell in e.cells}
        for number in self.numbers(paper):
            verdict = listed.get((number["table"], number["row"], number["column"]))
            has = number["verdict"]
            if has not in (verdict, "failed") and (verdict or has in ("erratum", "unexplained")):
                found.append(
                    f"{_place(number)}: its record says {has}, and errata.toml says "
                    f"{verdict or 'nothing'}; run `stochdev-lite refresh`"
                )
        return found

    def scoreboard(self, names: Iterable[str]) -> list[list[str]]:
        """Return a heading, a row of counts for each paper, and their total.

        The verdicts count numbers. The last two columns count the entries of the errata.
        """
        known, counts = papers(), {}
        for paper in names:
            count = Counter(number["verdict"] for number in self.numbers(paper))
            count["numbers"] = count.total()
            count["entries"] = len(errata(paper))
            count["that matter"] = sum(entry.matters for entry in errata(paper))
            counts[known[paper]["name"]] = count
        total = sum(counts.values(), Counter[str]())
        if len(counts) > 1:
            counts["Total"] = total
        verdicts = (*VERDICTS, "failed") if total["failed"] else VERDICTS
        columns = ("numbers", *verdicts, "entries", "that matter")
        return [["Paper", *(column.capitalize() for column in columns)]] + [
            [name, *(f"{count[column]:,}" for column in columns)] for name, count in counts.items()
        ]


def _place(number: dict[str, Any]) -> str:
    return f"{number['paper']} {number['table']}, row {number['row']}, column {number['column']}"


def record_changes(stored: list[dict[str, Any]], fresh: list[dict[str, Any]]) -> list[str]:
    """Name each number whose stored record is not the fresh one. nbval passes over metadata."""
    before, after = Records(), Records()
    before.add("", stored)
    after.add("", fresh)
    old, new = ({_place(n): n for n in records.numbers()} for records in (before, after))
    if before.claims != after.claims or before.tables.keys() != after.tables.keys():
        return ["the stored record is not of this check; run `stochdev-lite refresh`"]
    changes = [f"{place}: only the stored output has it" for place in old if place not in new]
    for place, number in new.items():
        value = number["computed"]
        ours = " (an input)" if value is None else f", computed {value:.7g}"
        if change := _change(old.get(place), number):
            changes.append(f"{place}: printed {number['printed']}{ours}, but the stored {change}")
    return changes


def _change(old: dict[str, Any] | None, new: dict[str, Any]) -> str:
    if old is None:
        return "output lacks it"
    if old["printed"] != new["printed"]:
        return f"output has it printed as {old['printed']}"
    for name in ("verdict", "erratum", "inferred"):
        if old[name] != new[name]:
            return f"record's {name} is {old[name]}, not {new[name]}"
    was, now = old["computed"], new["computed"]
    # A check shows two places beyond the printed ones. What lies further out may be noise.
    noise = parse(new["printed"]).half_unit / 100
    if was == now or (None not in (was, now) and math.isclose(was, now, abs_tol=noise)):
        return ""
    return f"record's computed value is {was}"


def stored(folder: Path) -> Records:
    """Return the records in the outputs of the notebooks under `folder`."""
    records = Records()
    for path in notebooks(under=folder):
        for cell in json.loads(path.read_text("utf-8"))["cells"]:
            records.add(path.relative_to(folder).as_posix(), cell.get("outputs", []))
    return records
