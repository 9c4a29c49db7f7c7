"""Finding the header among a file's first rows, and the table below it."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from ..._validate import InputError
from .._cells.cells import HEAD, Cells, Row
from .._cells.delimited import NO_SEPARATOR, TOO_LONG
from .._words import listed
from .columns import Patterns
from .names import key, matching
from .numbers import is_number
from .table import Table, marks_shown

Merit = tuple[int, ...]  # empty for a row that is nothing like a header
Score = Callable[[Row], Merit]


def roles_named(patterns: Patterns, chosen: Mapping[str, Any]) -> Score:
    """Return a score for a row: how many of a reader's columns it names."""
    given = [x for name in chosen.values() for x in (name if isinstance(name, list) else [name])]
    wanted = ["|".join(tiers) for tiers in patterns.values()]
    wanted += [re.escape(key(name)) for name in given if isinstance(name, str)]

    def score(row: Row) -> Merit:
        words = [cell for cell in row if not is_number(cell)]
        if 2 * len(words) <= len(row):
            return ()
        roles = sum(bool(matching(words, pattern)) for pattern in wanted)
        # A row of data can hold the word "loss" too, but it has a number beside it.
        return (len(words) == len(row), roles, len(row)) if roles else ()

    return score


def tabulate(cuts: list[Cells], score: Score, decimal: str | None) -> Table:
    """Return the cells below the row that `score` rates highest as a header."""
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', got {decimal!r}")
    cells, top = _best_cut(cuts, score)
    header, body = cells.head[top], cells.head[top + 1 :]
    names = _column_names(header, max(map(len, [header, *body])))
    mark, codes = None, set()
    if cells.separator:
        marks = marks_shown(names, body) or ("." if cells.separator == "," else "")
        mark = decimal or (next(iter(marks)) if len(marks) == 1 else None)
        pairs = (pair for row in body for pair in zip(names, row, strict=False))
        codes = {name for name, cell in pairs if re.fullmatch(r"0\d+", cell)}  # 007 keeps its zeros
    frame, notes = cells.below(top, names, mark, codes)

    if len(names) > len(header):
        last_named = max(position for position, cell in enumerate(header) if cell)
        if (spilt := frame.iloc[:, last_named + 1 :].notna().any(axis=1)).any():
            place = f"{cells.name}, row {spilt.idxmax()}"
            raise InputError(f"{place}: {TOO_LONG.format(cells.separator)}")
    headed = dict(zip_longest(names, header, fillvalue=""))
    if empty := [name for name in names if not headed[name] and frame[name].isna().all()]:
        frame = frame.drop(columns=empty)
    # A title or a line of export details is passed over. A row as wide as the table may be data.
    above = [[*filter(None, row)] for row in cells.head[:top]]
    width = max(frame.shape[1], 2)
    full = [at + 1 for at, row in enumerate(above) if len(row) >= width and is_number(row[-1])]
    if full and not cells.has_header:
        notes += (
            f"{cells.name}: the numbers above the header, in row {listed(full)}, went unread",
        )
    return Table(
        cells.name,
        frame,
        notes=cells.notes + notes,
        header=[headed[name] for name in frame],
        title=" ".join([cells.sheet, *(cell for row in above for cell in row)]),
        decimal=decimal,
        usual_decimal=mark,
        percents=None if cells.percents is None else [names[at] for at in cells.percents],
        merged=[names[at] for at in cells.merged],
    )


def _best_cut(cuts: list[Cells], score: Score) -> tuple[Cells, int]:
    """Return the cells that have the best header and the most even rows, and that header's row."""
    tries = []
    for cells in cuts:
        rows = cells.head
        if cells.has_header and all(rows[0]) and score(rows[0]):
            return cells, 0
        if cells.separator == NO_SEPARATOR or not any(map(any, rows)):
            continue
        top, merit = _find_header(rows, score)
        top = 0 if cells.has_header and not merit else top  # or it was read with a title on top
        # One word above numbers is a single column, with commas of its own as in 1,234.50.
        word = top if len(rows[top]) == 1 else top - 1 if top and not merit else None
        is_word = cells.separator == "," and word is not None and len(rows[word]) == 1
        if is_word and (word == top or is_number(",".join(rows[top]))):
            cells, rows, top = cuts[-1], cuts[-1].head, word or 0
        even = sum(len(row) == len(rows[top]) > 1 for row in rows[top:])
        tries.append(((merit, even, len(rows[top]), cells.separator == ","), cells, top))
    if not tries:
        raise InputError(f"{cuts[0].name} has nothing in its first {HEAD} rows")
    return max(tries, key=lambda attempt: attempt[0])[1:]


def _find_header(rows: Sequence[Row], score: Score) -> tuple[int, Merit]:
    """Return the position and the merit of the first row that is most like a header."""
    filled = [[cell for cell in row if cell] for row in rows]
    widths = Counter(len(row) for row in filled if row)
    usual = max(widths, key=lambda width: (widths[width], width), default=1)
    # A title has one cell, so it can be the header only of a table with one column.
    candidates = [position for position, row in enumerate(filled) if len(row) >= min(usual, 2)]
    best: int = next(iter(candidates), 0)
    merit: Merit = ()
    for position in candidates:
        if (rating := score(filled[position])) > merit:
            best, merit = position, rating
        elif merit and len(filled[best]) >= usual and position > best + 6:
            break
    return best, merit


def _column_names(header: Row, width: int) -> list[str]:
    """Return a different name for every column: "Mean", "Mean (2)", "column 3"."""
    names: dict[str, None] = {}
    seen: Counter[str] = Counter()
    for position, cell in zip_longest(range(1, width + 1), header[:width]):
        name = base = cell or f"column {position}"
        while name in names:
            seen[base] += 1
            name = f"{base} ({seen[base] + 1})"
        names[name] = None
    return list(names)
