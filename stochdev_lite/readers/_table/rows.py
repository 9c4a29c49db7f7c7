"""Rows that are not data (blanks, notes, totals), and the rows that the caller chooses."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype, is_list_like

from ..._validate import Floats, InputError
from .._words import listed, text
from .columns import settle_amount
from .table import Mask, Table, is_whole

SUMMARY = re.compile(
    r"((grand|sub)[- ]?)?totals?|sum|summe|gesamt|all( years)?|average|avg|mean"
    r"|median|count|(max|min)(imum)?|aal|(std?|standard)[. ]*dev(iation|\.)?"
    r"|(number|no\.?|count) of (claims|events|records|rows)|(claim|record|row) count",
    re.IGNORECASE,
)
_UNITS = re.compile(r"\(?(in )?([$€£%]|USD|EUR|GBP|years)? ?('?000s?|m)?\)?")
_INTEGER = re.compile(r"0|[1-9][0-9]{0,17}")
# "Permanent Total" is an injury type, and "Total loss" a kind of claim.
_TOTAL = re.compile(
    r"(?!(perm|temp)\w*\W*total$|total (loss|theft|disab\w*)$)"
    r"(((grand|sub)[- ]?)?totals?\b.*|.*\b(sub)?totals?:?|(sum(m[ae])?|tota(al|le|lt)|gesamt):?)",
    re.IGNORECASE,
)


def data_rows(table: Table, money: str) -> Table:
    """Return the rows that hold data. `money` is the role of the column of amounts."""
    amount, size = table.roles[money], len(table.cells)
    values = table.parse(amount)
    # A dash is a zero, but a row of nothing else is a rule drawn across the table.
    is_text = table.cells[amount].dtype.kind == "O" and len(table.names) > 1
    blank, notes = _blanks_and_notes(table, np.isnan(values) | (is_text and values == 0))
    table = table.noting("set aside as a note, a rule or a repeated header", notes)
    if (aside := blank | notes).any():
        table, values = table.keep(~aside), values[~aside]
    if table.cells.empty:
        raise InputError(f"{table.name} has a header but no rows of data")
    table = _without_totals(table, values)
    if len(table.cells) < size:  # the blank or the word among whole numbers may have gone
        table = replace(table, cells=table.cells.infer_objects())
        table = replace(table, cells=pd.DataFrame({x: as_integers(table, x) for x in table.names}))
    return settle_amount(table, money)


def select(table: Table, where: Mapping[str, Any] | None) -> Table:
    if where is not None and not isinstance(where, Mapping):
        raise InputError(f"where must be a dict from column to value, got {where!r}")
    for name, wanted in (where or {}).items():
        column = table.named(name, "where=")
        codes, labels = table.labels(column)
        allowed = {text(x).lower() for x in (wanted if is_list_like(wanted) else [wanted])}
        # 0.5 also chooses the text 0.50.
        spelt = ({x.lower(), re.sub(r"^(\d+\.\d*?)0*$", r"\1", x).rstrip(".")} for x in labels)
        chosen = np.array([bool(allowed & x) for x in spelt], dtype=bool)[codes]
        if not chosen.any():
            raise InputError(
                f"{table.name} has no row where {column!r} is {wanted!r}, only {listed(labels)}"
            )
        # A pivot table, or a merged cell once saved as text, labels only a group's first row.
        blank = np.array([not label for label in labels], dtype=bool)[codes]
        if blank.any() and not blank[0] and (blank[1:] | (np.diff(codes) != 0)).all():
            why = f"left out, as {column!r} is blank; if that means the label above, fill it down"
            table = table.noting(why, blank & ~chosen)
        table = replace(table.keep(chosen), where={**table.where, column: wanted})
    return table


def _blanks_and_notes(table: Table, no_amount: Mask) -> tuple[Mask, Mask]:
    blank, notes = np.zeros((2, len(no_amount)), dtype=bool)
    if not no_amount.any():
        return blank, notes
    blank[no_amount] = table.cells[no_amount].isna().all(axis=1)
    odd = np.flatnonzero(no_amount & ~blank)
    last_amount = np.flatnonzero(~no_amount).max(initial=-1)
    for row, cells in zip(odd, table.cells.iloc[odd].to_numpy(object), strict=True):
        words = [text(cell) for cell in cells]
        blank[row] = not any(words)
        is_rule = not blank[row] and not "".join(words).strip("-=_:")
        # A lone word with a digit in it is more likely the id of a row that lacks the rest.
        is_remark = len(words) > 1 and words[0] and not any(words[1:])
        is_remark = is_remark and (" " in words[0] or not re.search(r"\d", words[0]))
        is_units = row == 0 and not blank[row] and not re.search("[1-9]", "".join(words))
        is_units = is_units and any(map(_UNITS.fullmatch, filter(None, words)))
        is_footnote = bool(is_remark and row > last_amount >= 0)
        notes[row] = is_rule or is_units or is_footnote or words == table.names
    return blank, notes


def _without_totals(table: Table, values: Floats) -> Table:
    """Find the totals by their labels and their arithmetic. A doubtful one is kept and noted."""
    size = len(values)
    labelled, totals = _mentions_total(table), np.zeros(size, dtype=bool)
    rows = sorted({0, *np.flatnonzero(labelled), *range(max(size - 6, 0), size)})
    found = [[text(cell) for cell in row] for row in table.cells.take(rows).to_numpy(object)]
    leads = [next(filter(None, words), "").rstrip(": ") for words in found]
    fewest_blanks, repeats = min(words.count("") for words in found), Counter(leads)
    for row, words, lead in zip(rows, found, leads, strict=True):
        is_sparse = words.count("") > fewest_blanks
        labelled[row] &= is_sparse or bool(_TOTAL.fullmatch(lead))
        if lead.lower() in ("max", "min"):  # unless it is someone's name, it repeats an amount
            totals[row] = np.count_nonzero(values == values[row]) > 1
        elif re.fullmatch(r"all( claims| events)?", lead, re.IGNORECASE):
            labelled[row] = repeats[lead] == 1 < size
        elif SUMMARY.fullmatch(lead) and size > 1:
            totals[row] = is_sparse or repeats[lead] == 1

    counted = ~(labelled | totals) & np.isfinite(values)
    # Subtotals with no label leave the first column blank, and the table ends with one.
    bare = np.zeros(size, dtype=bool)
    if len(table.names) > 1 and not all(words[0] for words in found[-2:]):
        bare = table.cells.iloc[:, 0].isna().to_numpy() & counted
        bare &= bool(bare.mean() < 0.5)
    if (labelled | bare).any():
        at = np.flatnonzero(labelled | bare)
        running = np.cumsum(np.where(counted & ~bare, values, 0))
        sums = np.array([np.diff(running[at], prepend=0), np.full(len(at), running[-1])])
        adds_up = (np.isclose(values[at], sums, rtol=1e-4, atol=0) & (sums != 0)).any(axis=0)
        totals[at] |= adds_up & (labelled[at] | adds_up[bare[at]].all())
        counted &= ~totals
        doubt = "kept as data: it says total, but is not the rows' sum"
        table = table.noting(doubt, labelled & ~totals)
    others = values[:-1].sum(where=counted[:-1])
    if size > 2 and counted[-1] and others and math.isclose(values[-1], others, rel_tol=1e-6):
        # It stands out by a blank, by its label, or by a word where the row above has an id.
        above, last = (bool(re.search(r"\d", lead)) for lead in leads[-2:])
        is_labelled = (above and not last) or "total" in "".join(found[-1]).lower()
        totals[-1] = is_labelled or found[-1].count("") > fewest_blanks
        if size > 4 and not totals[-1]:
            doubt = "kept, though it is the other rows' sum"
            table = table.noting(doubt, np.arange(size) == size - 1)
    if totals.all():
        raise InputError(f"{table.name} has totals but no rows of data")
    return table.without(totals, " as a total")


def _mentions_total(table: Table) -> Mask:
    found = np.zeros(len(table.cells), dtype=bool)
    for _, column in table.cells.items():
        if column.dtype.kind == "O":
            # Arrow finds its distinct cells quickly. Python's are quicker to search as they are.
            is_arrow = getattr(column.dtype, "storage", "") == "pyarrow"
            cells = (values := np.asarray(column.unique() if is_arrow else column)).tolist()
            if infer_dtype(values, skipna=False) != "string":
                cells = [cell for cell in cells if isinstance(cell, str)]
            words = "\n".join(cells).lower()
            if any(stem in words for stem in ("tota", "sum", "gesamt")):
                found |= column.isin([x for x in {*cells} if _TOTAL.fullmatch(text(x))]).to_numpy()
    return found


def as_integers(table: Table, column: str) -> Any:
    """Return a column as integers if each cell is one, with no leading zero, and else as it is."""
    cells = table.cells[column]
    if cells.dtype.kind == "O" and _INTEGER.fullmatch(text(cells.iloc[0])):
        codes, labels = table.labels(column)
        if all(map(_INTEGER.fullmatch, labels)):
            return pd.Series(np.array(labels, dtype=np.int64)[codes], cells.index)
    return cells.astype("int64") if is_whole(cells) else cells
