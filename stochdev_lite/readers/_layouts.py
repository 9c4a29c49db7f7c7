"""Wide and long triangles, both as one list of cells with an origin and an age or a date."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._validate import InputError
from ._cells import is_number, listed, report, text
from ._dates import period
from ._headers import ORIGIN, matching
from ._labels import ages, is_development, is_origin
from ._rows import SUMMARY, require_one
from ._table import Table

_LINK = re.compile(r"\d+ ?(-|to|:|/) ?(\d{1,3}|ult\w*)", re.IGNORECASE)
_PRIOR = re.compile(r"\b(prior|earlier|before|older)\b|^(<|≤|pre\b)", re.IGNORECASE)
_FOOT = re.compile(r"\b(totals?|averages?|avg|factors?|selected|c?dfs?|ldfs?)\b", re.IGNORECASE)


def not_origins(table: Table, column: str) -> Table:
    """Set aside the rows for prior years and for totals, and report them."""
    if table.cells[column].dtype.kind != "O":
        return table
    codes, labels = table.labels(column)
    prior = np.array([bool(_PRIOR.search(label)) for label in labels], dtype=bool)[codes]
    foot = [bool(SUMMARY.fullmatch(label.rstrip(":")) or _FOOT.search(label)) for label in labels]
    summary = np.array(foot, dtype=bool)[codes] & ~prior
    table.report(prior, "set aside, as a Prior row holds many years and not one")
    table.report(summary, "set aside as a total or a summary")
    return table.keep(~prior & ~summary)


def development_labels(cells: list[str]) -> list[str]:
    """Return a row's ages or else its dates, with "" for each other cell."""
    as_ages = [cell if n is not None else "" for cell, n in zip(cells, ages(cells), strict=True)]
    as_dates = [cell if period(cell) else "" for cell in cells]
    return min(as_ages, as_dates, key=lambda labels: labels.count(""))


def origin_column(table: Table, chosen: dict[str, Any]) -> str:
    """Return the column that a wide triangle's header, or else its contents, mark as origins."""
    if found := table.find({"origin": ORIGIN}, chosen):
        return found["origin"]
    labels = development_labels(table.names)
    others = [name for name, label in zip(table.names, labels, strict=True) if not label]
    shares = {
        name: np.mean([is_origin(text(cell)) for cell in table.cells[name].dropna()] or [False])
        for name in others
    }
    rivals = [name for name, share in shares.items() if share > 0.4]
    dated = [name for name in rivals if any(period(text(cell)) for cell in table.cells[name])]
    if not rivals:
        table.needs(found, "read_triangle", "origin")
    return table.only("origin", dated or rivals)


def stack(table: Table, origin: str) -> Table:
    """Return a wide triangle's cells one to a row, each still numbered by its row in the file.

    A later header that carries on the ages, as on Schedule P's second page, adds columns.
    """
    at, labels = table.names.index(origin), development_labels(table.names)
    labels[at], seen = "", [label for label in labels if label]
    rows = []
    stacked: list[tuple[str, str, Any]] = []
    is_data, is_note = np.zeros((2, len(table.cells)), dtype=bool)
    for position, cells in enumerate(table.cells.to_numpy(object)):
        row, words = table.cells.index[position], [text(cell) for cell in cells]
        rest = [word for column, word in enumerate(words) if word and column != at]
        if not is_origin(words[at]):
            if sum(bool(_LINK.fullmatch(word)) for word in rest) > len(rest) / 2:
                table.report(table.cells.index >= row, "set aside as age-to-age factors")
                break
            is_corner = words[at] in ("", origin) or matching([words[at]], ORIGIN)
            if is_corner and is_development(rest, max(filter(None, ages(seen)), default=0) + 12):
                labels = development_labels(words)
                if stacked and set(seen) & set(labels):
                    raise InputError(
                        f"{table.name}, row {row}: a second triangle starts here; "
                        "give each its own file or sheet"
                    )
                seen = [*(seen if stacked else []), *filter(None, labels)]
                continue
            if not any(map(is_number, rest)):
                is_note[position] = any(words)
                continue
        is_data[position] = True
        for column, label in enumerate(labels):
            if label:
                rows.append(row)
                stacked.append((words[at], label, cells[column]))
    table.report(is_note, "set aside as a note")
    data = table.keep(is_data)
    if len(seen) == sum(map(bool, labels)):
        others = [n for n, x in zip(table.names, labels, strict=True) if not x and n != origin]
        numeric = [n for n in others if any(is_number(text(cell)) for cell in data.cells[n])]
        if data.cells[origin].duplicated().any():
            require_one(data, [n for n in others if n not in numeric], "so several triangles")
        if numeric:
            report(f"{table.name}: {listed(numeric)} went unread, being neither an age nor a date")
    frame = pd.DataFrame(stacked, rows, ["origin", "age", "amount"], dtype=object)
    return replace(table, cells=frame)
