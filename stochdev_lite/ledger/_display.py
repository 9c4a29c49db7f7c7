"""A check as text and as HTML. The styles are inline, so it looks the same in plain Jupyter."""

from html import escape

import pandas as pd

from ._errata import Erratum
from ._heat_map import heat_map
from ._numbers import steady
from ._tables import Cell, Table
from ._verdicts import Ruling, tally

_LONG_TABLE = 200
MARKS = {
    "match": "✓",
    "sampling": "≈",
    "erratum": "✗",
    "unexplained": "?",
    "input": "",
    "failed": "!",
}
# Translucent, so that they suit a light and a dark page alike.
_SHADES = {"erratum": "#d55e0038", "unexplained": "#e6b80040", "failed": "#ff000070"}


def text(table: Table, rulings: dict[Cell, Ruling]) -> str:
    verdicts = tally(ruling.verdict for ruling in rulings.values())
    return f"{table.paper} {table.name}, {verdicts} [digest {table.digest()}]"


def html(table: Table, rulings: dict[Cell, Ruling], entries: list[Erratum]) -> str:
    body = _grid(table, rulings)
    verdicts = [ruling.verdict for ruling in rulings.values()]
    notes = [escape(table.note)] if table.note else []
    if set(verdicts) != {"input"}:
        key = ", ".join(f"{mark}&nbsp;{v}" for v, mark in MARKS.items() if mark and v in verdicts)
        notes.insert(0, f"Each result shows the printed value, then ours: {key}.")
    if len(rulings) > _LONG_TABLE:
        body = f"<details><summary>Show the whole table</summary>{body}</details>"
        body = heat_map(table, rulings) + body if set(verdicts) != {"input"} else body
    return _box(
        f'id="{table.paper}-{escape(table.name)}"',
        f"<strong>{escape(table.title)}</strong>{escape(table.where())}<br>{tally(verdicts)}",
        body,
        [" ".join(notes)] * bool(notes) + [_mention(entry) for entry in entries],
    )


def claim_html(entry: Erratum, values: pd.DataFrame, labelled: bool) -> str:
    # A zero must not show its last-bit noise.
    largest = values.abs().replace(float("inf"), 0).to_numpy().max() or 1.0
    cleaned = values.mask(values.abs() < 1e-9 * largest, 0.0)
    cells = cleaned.map(lambda x: f"{steady(x):,.0f}" if abs(x) >= 1e4 else f"{steady(x):,.5g}")
    if entry.verdict == "unexplained":
        cells = cells.rename(columns={"Actual": "We get"})
    cells = cells.rename_axis(index=None, columns=cells.index.name)
    grid = cells.to_html(index=labelled, border=0)
    body = f'<div style="overflow-x:auto">{grid}</div>'
    return _box(f'id="{entry.id}"', _mention(entry), body, [])


def _box(anchor: str, heading: str, body: str, notes: list[str]) -> str:
    footer = "".join(f'\n<p class="ledger-note"><small>{note}</small></p>' for note in notes)
    return f'<div class="ledger-check" {anchor}>\n<p>{heading}</p>\n{body}{footer}\n</div>'


def _mention(entry: Erratum) -> str:
    label = f"{MARKS[entry.verdict]} {entry.verdict.capitalize()} {entry.id}"
    return f"<strong>{label}</strong> ({escape(entry.place)}). {escape(entry.title)}"


def _grid(table: Table, rulings: dict[Cell, Ruling]) -> str:
    lines = ["".join(f"<th>{escape(name)}</th>" for name in (table.corner, *table.columns))]
    lines += [
        f"<th>{escape(row)}</th>"
        + "".join(_cell(table, (row, column), rulings) for column in table.columns)
        for row in table.rows
    ]
    head, *body = (f"<tr>{line}</tr>\n" for line in lines)
    return (
        '<div style="overflow-x:auto"><table class="dataframe">\n'
        f"<thead>{head}</thead><tbody>{''.join(body)}</tbody></table></div>"
    )


def _cell(table: Table, cell: Cell, rulings: dict[Cell, Ruling]) -> str:
    if cell not in rulings:
        return "<td></td>"
    number, ruling = table.cells[cell], rulings[cell]
    if ruling.verdict == "input":
        return f"<td>{_literal(number.text)}</td>"
    computed = "missing" if ruling.computed is None else number.spell(ruling.computed)
    ours = f"{MARKS[ruling.verdict]}&nbsp;{computed}"
    if ruling.verdict not in _SHADES:
        return f"<td>{_literal(number.text)}<br><small>{ours}</small></td>"
    return (
        f'<td style="background:{_SHADES[ruling.verdict]}">{_literal(number.text)}'
        f"<br><strong>{ours}</strong><br><small>{ruling.verdict}</small></td>"
    )


def _literal(printed: str) -> str:
    # Jupyter would read a bare dollar sign as the start of a formula.
    return escape(printed).replace("$", "<span>$</span>")
