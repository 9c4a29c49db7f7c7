"""Generated Markdown for the book. A page asks for a part by `<!-- generated: NAME -->`."""

import json
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

from .._validate import InputError
from ..ledger._interface import Erratum, Records, errata, load, papers, tally

_CELLS_IN_THE_OPEN = 6


@dataclass(frozen=True)
class Page:
    records: Records
    # Where the notebooks are, with the outputs that the records came from.
    folder: Path
    to_root: str
    printing: bool
    # The address of each paper's workbook, where one is made.
    workbooks: dict[str, str] = field(default_factory=dict)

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
    return (
        f'<div class="scoreboard">\n\n{markdown_table(page.records.scoreboard(papers()))}\n\n</div>'
    )


def _line(numbers: list[dict[str, Any]]) -> str:
    entries = {number["erratum"] for number in numbers} - {None}
    line = tally((number["verdict"] for number in numbers), len(entries))
    inferred = sum(bool(n["inferred"]) and n["verdict"] in ("match", "sampling") for n in numbers)
    return f"{line}. Inferred settings lie behind {inferred:,} of them" if inferred else line


def _summary(numbers: list[dict[str, Any]], claims: int) -> str:
    parts = [f"{_line(numbers)}."] if numbers else []
    if claims:
        parts.append(f"Formulas and statements with an entry in the errata: {claims}.")
    return f"**Verdicts.** {' '.join(parts)}"


def _verdicts(page: Page, paper: str) -> str:
    claims = sum(not entry.cells for entry in errata(paper))
    return (
        f"{_summary(page.records.numbers(paper), claims)} See the "
        f"[ledger]({page.to_root}book/ledger.md) and the [errata]({page.to_root}book/errata.md)."
        f"{_workbook(page.workbooks.get(paper, ''))}"
    )


def _workbook(address: str) -> str:
    if not address:
        return ""
    link = f'<a href="{address}" download>{address.rpartition("/")[2]}</a>'
    return f"\n\n**Workbook.** {link} has the tables as live formulas, and a sheet for your data."


def overview(records: Records, workbook: str = "") -> str:
    """Return the opening of a replication page, from that page's own records."""
    numbers = records.numbers()
    shown = {number["erratum"] for number in numbers} | records.claims
    entries = [entry for paper in papers() for entry in errata(paper) if entry.id in shown]
    settings: dict[str, list[str]] = {}
    for table in (load(*key) for key in records.tables):
        if table.inferred:
            settings.setdefault(table.inferred, []).append(table.title.partition(":")[0])
    inferred = (_plain(f"{'; '.join(dict.fromkeys(at))}. {what}") for what, at in settings.items())
    weighty = (f"{_plain(e.title)} ({_plain(e.place)}; entry {e.id})" for e in entries if e.matters)
    return "\n\n".join(
        [
            '<div class="overview">',
            _summary(numbers, len(records.claims)) + _workbook(workbook),
            _listing("Settings that we inferred", inferred),
            _listing("Entries that matter", weighty),
            "</div>",
        ]
    )


def _listing(heading: str, items: Iterable[str]) -> str:
    lines = "".join(f"\n- {item}" for item in items)
    return f"**{heading}.**\n{lines}" if lines else f"**{heading}.** None."


def _ledger(page: Page) -> str:
    download = f'<a href="{page.to_root}ledger.csv" download>Download every verdict (CSV)</a>'
    parts = [] if page.printing else [download]
    for paper, about in papers().items():
        lines = []
        for (owner, name), numbers in page.records.tables.items():
            if owner == paper:
                table = load(paper, name)
                link = page.link(_plain(table.title), numbers[0]["notebook"], f"{paper}-{name}")
                line = _line(numbers) + _engines(numbers)
                lines.append(f"- {link}{_plain(table.where())}<br>{line}")
        parts += [f"## {about['name']}", f"*{_plain(about['title'])}*"]
        if any(number["two_engines"] for number in page.records.numbers(paper)):
            agreement = (
                f"{page.records.agreement(paper)}: the notebooks, and a workbook's formulas."
            )
            parts.append(agreement + _workbook(page.workbooks.get(paper, "")))
        parts += ['<div class="ledger">', "\n".join(lines), "</div>"]
    return "\n\n".join(parts)


def _engines(numbers: list[dict[str, Any]]) -> str:
    agreed = [number["two_engines"] for number in numbers if number["verdict"] != "input"]
    if not any(agreed):
        return ""
    share = "every result" if all(agreed) else f"{sum(agreed):,} of {len(agreed):,} results"
    return f". Two engines agree on {share}"


def _errata(page: Page) -> str:
    names = {paper: about["name"] for paper, about in papers().items()}
    entries = {paper: errata(paper) for paper in names}
    summary = [["Paper", "Entries", "Matter", "Unexplained", "Numbers covered"]]
    for paper, listed in entries.items():
        counts = [
            len(listed),
            sum(entry.matters for entry in listed),
            sum(entry.verdict == "unexplained" for entry in listed),
            sum(len(entry.cells) for entry in listed),
        ]
        summary.append([names[paper], *map(str, counts)])
    weighty = [_entry(page, names[p], e) for p in entries for e in entries[p] if e.matters]
    titles = "\n".join(
        f"- **{names[paper]}.** {_plain(entry.title)} ({entry.id})"
        for paper, listed in entries.items()
        for entry in listed
        if entry.matters
    )
    parts = ["## The entries that matter", titles or "None found.", *weighty]
    parts += ["## All the entries, counted", markdown_table(summary)]
    for paper, listed in entries.items():
        minor = [_entry(page, names[paper], entry) for entry in listed if not entry.matters]
        parts += [f"## Minor entries: {names[paper]}", *(minor or ["None found."])]
    return "\n\n".join(parts)


def _entry(page: Page, name: str, entry: Erratum) -> str:
    paper = entry.id.rpartition("-")[0]
    right = "Right" if entry.verdict == "erratum" else "We get"
    about = [f"**{name}, entry {entry.number}**", _plain(entry.place), entry.standing]
    if entry.kind != "unknown":
        about.append(entry.kind)
    dagger = " †" if entry.one_extraction else ""
    parts = [
        f"(entry-{entry.id})=\n### {_plain(entry.title.removesuffix('.'))}{dagger}",
        " · ".join(about),
        entry.explanation.strip(),
    ]
    if entry.printed:
        parts.append(f"- Printed: {entry.printed}\n- {right}: {entry.right}")
    if entry.cells:
        tables = {cell[0] for cell in entry.cells}
        titles = {table: load(paper, table).title.partition(":")[0] for table in tables}
        rows = [[_plain(part) for part in (titles[table], *rest)] for table, *rest in entry.cells]
        rows = [[*row[:-1], row[-1].replace("inf", "∞")] for row in rows]
        cells = markdown_table([["Table", "Row", "Column", "Printed", right], *rows], 3)
        folded = f"<details><summary>Show the {len(rows)} cells</summary>\n\n{cells}\n\n</details>"
        parts.append(cells if len(rows) <= _CELLS_IN_THE_OPEN or page.printing else folded)
    anchor = f"{paper}-{entry.cells[0][0]}" if entry.cells else entry.id
    effect = "This touches a conclusion of the paper. " if entry.changes_conclusion else ""
    link = page.link("See the computation", entry.notebook, anchor)
    return "\n\n".join([*parts, f"{effect}{link}."])


def _picture(page: Page, notebook: str, number: str = "1") -> str:
    """Return one of a notebook's figures, counted from 1, as this build has it."""
    cells = json.loads((page.folder / notebook).read_text("utf-8"))["cells"]
    shown = [
        out for c in cells for out in c.get("outputs", []) if "image/png" in out.get("data", {})
    ]
    if not 1 <= int(number) <= len(shown):
        raise InputError(f"{notebook} has {len(shown)} figures, and no figure {number}")
    figure = shown[int(number) - 1]
    alt = escape(figure["metadata"].get("image/png", {}).get("alt", ""))
    png = "".join("".join(figure["data"]["image/png"]).split())
    return f'<div><img alt="{alt}" src="data:image/png;base64,{png}"></div>'


PARTS: dict[str, Callable[..., str]] = {
    "scoreboard": _scoreboard,
    "verdicts": _verdicts,
    "ledger": _ledger,
    "errata": _errata,
    "picture": _picture,
}
