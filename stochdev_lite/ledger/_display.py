"""A check as text and as HTML. The styles are inline, so it looks the same in plain Jupyter."""

from collections.abc import Callable
from html import escape

import pandas as pd

from .._result import html_table, literal, steady
from ._errata import Erratum
from ._heat_map import heat_map
from ._numbers import Number
from ._tables import Cell, Table
from ._verdicts import Ruling, tally

_LONG_TABLE = 200
_KEY = {
    "match": "A plain number matches ours.",
    "input": "<i>Italics</i> are the paper's inputs.",
    "sampling": "≈ is within sampling error of ours.",
    "erratum": "A wrong number is <del>struck through</del>, with the <b>right one</b> beside it.",
    "unexplained": "? is a difference that we cannot explain, with our figure after it.",
    "failed": "! fails the check.",
}
# Translucent, so that they suit a light and a dark page alike. The marks carry the meaning.
_SHADES = {"erratum": "#d55e0028", "unexplained": "#e6b80038", "failed": "#ff000070"}


def text(table: Table, rulings: dict[Cell, Ruling]) -> str:
    verdicts = tally(ruling.verdict for ruling in rulings.values())
    return f"{table.paper} {table.name}, {verdicts} [digest {table.digest()}]"


def html(table: Table, rulings: dict[Cell, Ruling], entries: list[Erratum]) -> str:
    verdicts = [ruling.verdict for ruling in rulings.values()]
    pins = {cell: pin for e in entries for cell, (_, pin) in e.pins(table.name).items()}
    results = {cell for cell, ruling in rulings.items() if ruling.verdict != "input"}
    # Where every result needs the inferred setting, the note alone says so.
    starred = table.inferred_in if table.inferred_in != results else set()

    def as_printed(cell: Cell) -> str:
        return _printed(table.cells[cell], rulings[cell], pins.get(cell), cell in starred)

    def as_computed(cell: Cell) -> str:
        value = rulings[cell].computed
        return "<td></td>" if value is None else f"<td>{table.cells[cell].spell(value)}</td>"

    body = _grid(table, set(rulings), as_printed)
    if len(rulings) > _LONG_TABLE:
        body = _fold("Show the whole table", body)
        body = heat_map(table, rulings) + body if results else body
    notes = [literal(table.note)] if table.note else []
    if results:
        body += _fold("Our values, before rounding", _grid(table, results, as_computed))
    if results and set(verdicts) != {"match"}:
        notes.insert(0, " ".join(key for verdict, key in _KEY.items() if verdict in verdicts))
    if table.inferred:
        lead = "* Needs a setting that we inferred." if starred else "We inferred a setting."
        notes.append(f"<b>{lead}</b> {literal(table.inferred)}")
    return _box(
        f'id="{table.paper}-{escape(table.name)}"',
        f"<strong>{literal(table.title)}</strong>{escape(table.where())}<br>"
        + tally(verdicts, len(entries)),
        body,
        notes + [_mention(entry) for entry in entries],
    )


def claim_html(entry: Erratum, values: pd.DataFrame, labelled: bool) -> str:
    # A zero must not show its last-bit noise.
    largest = values.abs().replace(float("inf"), 0).to_numpy().max() or 1.0
    cleaned = values.mask(values.abs() < 1e-9 * largest, 0.0)
    cells = cleaned.map(lambda x: f"{steady(x):,.0f}" if abs(x) >= 1e4 else f"{steady(x):,.5g}")
    if entry.verdict == "unexplained":
        cells = cells.rename(columns={"Actual": "We get"})
    body = f'<div style="overflow-x:auto">{html_table(cells, labelled)}</div>'
    return _box(f'id="{entry.id}"', _mention(entry), body, [])


def _box(anchor: str, heading: str, body: str, notes: list[str]) -> str:
    footer = "".join(f'\n<p class="ledger-note"><small>{note}</small></p>' for note in notes)
    return f'<div class="ledger-check" {anchor}>\n<p>{heading}</p>\n{body}{footer}\n</div>'


def _fold(label: str, content: str) -> str:
    return f"<details><summary>{label}</summary>{content}</details>"


def _mention(entry: Erratum) -> str:
    label = f"Entry {entry.number}, {entry.standing}"
    return f"<strong>{label}</strong> ({escape(entry.place)}). {literal(entry.title)}"


def _grid(table: Table, cells: set[Cell], write: Callable[[Cell], str]) -> str:
    rows, columns = table.extent(cells)
    if len(cells) == len(table.cells):  # the paper's own layout, with any empty line
        rows, columns = table.rows, table.columns
    lines = ["".join(f"<th>{literal(name)}</th>" for name in (table.corner, *columns))]
    lines += [
        f"<th>{literal(row)}</th>"
        + "".join(write((row, c)) if (row, c) in cells else "<td></td>" for c in columns)
        for row in rows
    ]
    head, *body = (f"<tr>{line}</tr>\n" for line in lines)
    return (
        '<div style="overflow-x:auto"><table class="dataframe">\n'
        f"<thead>{head}</thead><tbody>{''.join(body)}</tbody></table></div>"
    )


def _printed(number: Number, ruling: Ruling, pin: Number | None, starred: bool) -> str:
    shown = literal(number.text)
    if ruling.verdict in _SHADES:
        like = pin or number
        ours = "missing" if ruling.computed is None else like.spell(ruling.computed, not pin)
        ours = literal("$" * ("$" in like.text) + ours)
        shown = {
            "erratum": f"<del>{shown}</del>&nbsp;<b>{ours}</b>",
            "unexplained": f"{shown}&nbsp;<b>?</b>&nbsp;({ours})",
            "failed": f"{shown}&nbsp;<b>!&nbsp;{ours}</b>",
        }[ruling.verdict]
        return f'<td style="background:{_SHADES[ruling.verdict]}">{shown}</td>'
    if ruling.verdict == "input":
        shown = f"<i>{shown}</i>"
    elif ruling.verdict == "sampling":
        shown = f"≈{shown}"
    if starred:
        shown += "*"
    # Faint zeros let a matrix's bands show.
    return f'<td style="opacity:.55">{shown}</td>' if number.value == 0 else f"<td>{shown}</td>"
