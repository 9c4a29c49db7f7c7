"""Generated Markdown for the book. A page asks for a part by `<!-- generated: NAME -->`."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..ledger._display import MARKS
from ..ledger._errata import Erratum, errata
from ..ledger._records import FIELDS, Records
from ..ledger._tables import load, papers
from ..ledger._verdicts import VERDICTS, tally

_CELLS_IN_THE_OPEN = 6


@dataclass(frozen=True)
class Page:
    records: Records
    to_root: str
    printing: bool

    def link(self, text: str, notebook: str, anchor: str) -> str:
        if self.printing:  # one page, where only Sphinx knows the addresses
            return f"[{text}]({self.to_root}{notebook})"
        address = f"{self.to_root}{notebook.removesuffix('.ipynb')}.html#{anchor}"
        return f'<a href="{address}">{text}</a>'


def markdown_table(rows: list[list[str]], text_columns: int = 1) -> str:
    rule = ["---" if i < text_columns else "---:" for i in range(len(rows[0]))]
    return "\n".join(f"| {' | '.join(row)} |" for row in (rows[0], rule, *rows[1:]))


def _plain(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$#&])", r"\\\1", text)


def _scoreboard(page: Page) -> str:
    return markdown_table(page.records.scoreboard(papers()))


def _verdicts(page: Page, paper: str) -> str:
    line = tally(number["verdict"] for number in page.records.numbers(paper))
    claims = sum(not entry.cells for entry in errata(paper))
    extra = f" Formulas and statements with an entry in the errata: {claims}." * bool(claims)
    return (
        f"**Verdicts.** {line}.{extra} See the [ledger]({page.to_root}book/ledger.md) "
        f"and the [errata]({page.to_root}book/errata.md)."
    )


def _ledger(page: Page) -> str:
    parts = (
        []
        if page.printing
        else [f'<a href="{page.to_root}ledger.csv" download>Download every verdict (CSV)</a>']
    )
    for paper, about in papers().items():
        rows = [["Table", "Numbers", *(verdict.capitalize() for verdict in VERDICTS)]]
        for (owner, name), numbers in page.records.tables.items():
            if owner == paper:
                table, counts = load(paper, name), Counter(n["verdict"] for n in numbers)
                link = page.link(_plain(table.title), numbers[0]["notebook"], f"{paper}-{name}")
                cells = [f"{counts[verdict]:,}" if counts[verdict] else "" for verdict in VERDICTS]
                rows.append([f"{link}{_plain(table.where())}", f"{len(numbers):,}", *cells])
        parts += [f"## {about['name']}", f"*{_plain(about['title'])}*", markdown_table(rows)]
    return "\n\n".join(parts)


def _errata(page: Page) -> str:
    entries = {about["name"]: errata(paper) for paper, about in papers().items()}
    summary = [["Paper", "Errata", "Unexplained", "Change a conclusion"]] + [
        [
            name,
            str(sum(entry.verdict == "erratum" for entry in listed)),
            str(sum(entry.verdict == "unexplained" for entry in listed)),
            str(sum(entry.changes_conclusion for entry in listed)),
        ]
        for name, listed in entries.items()
    ]
    parts = [markdown_table(summary)]
    for name, listed in entries.items():
        parts += [f"## {name}", *([_entry(page, entry) for entry in listed] or ["None found."])]
    return "\n\n".join(parts)


def _entry(page: Page, entry: Erratum) -> str:
    paper = entry.id.rpartition("-")[0]
    right = "Right" if entry.verdict == "erratum" else "We get"
    kind = f" ({entry.kind})" * (entry.kind != "unknown")
    anchor = f"{paper}-{entry.cells[0][0]}" if entry.cells else entry.id
    parts = [
        f"### {entry.id}: {_plain(entry.place)}{' †' * entry.one_extraction}",
        f"**{MARKS[entry.verdict]} {entry.verdict.capitalize()}{kind}.** {_plain(entry.title)}",
        entry.explanation.strip(),
    ]
    if entry.printed:
        parts.append(f"- Printed: {entry.printed}\n- {right}: {entry.right}")
    if entry.cells:
        rows = [[_plain(part) for part in cell] for cell in entry.cells]
        cells = markdown_table([["Table", "Row", "Column", "Printed", right], *rows], 3)
        folded = f"<details><summary>Show the {len(rows)} cells</summary>\n\n{cells}\n\n</details>"
        parts.append(cells if len(rows) <= _CELLS_IN_THE_OPEN or page.printing else folded)
    effect = "This changes a" if entry.changes_conclusion else "This changes no"
    link = page.link("See the computation", entry.notebook, anchor)
    return "\n\n".join([*parts, f"{effect} conclusion of the paper. {link}."])


PARTS: dict[str, Callable[..., str]] = {
    "scoreboard": _scoreboard,
    "verdicts": _verdicts,
    "ledger": _ledger,
    "errata": _errata,
}


def write_csv(records: Records, path: Path) -> None:
    # The byte order mark makes Excel read σ and ∞ correctly.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(FIELDS)
        writer.writerows([_as_text(n[field]) for field in FIELDS] for n in records.numbers())


def _as_text(value: object) -> object:
    """Keep a spreadsheet from running a label as a formula. A signed number is left alone."""
    is_formula = isinstance(value, str) and re.match(r"[=@\t\r]|[-+](?![\d.,$]+ ?%?$)", value)
    return f"'{value}" if is_formula else value
