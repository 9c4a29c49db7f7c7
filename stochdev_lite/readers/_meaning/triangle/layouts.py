"""Wide and long triangles, both as one list of cells with an origin and an age or a date."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...._validate import InputError
from ..._cells import Source
from ..._cells.cells import Row
from ..._table.columns import could_be_amounts, holds_numbers, needs, only, with_roles
from ..._table.dates import month, period
from ..._table.header import Merit, Score, roles_named
from ..._table.names import AGE, MONEY, ORIGIN, OTHER_ORIGIN, VALUATION, matching
from ..._table.numbers import is_number, number
from ..._table.rows import SUMMARY, data_rows, select
from ..._table.table import Table
from ..._words import check_size, listed, text
from ..repeats import keys_of, one_currency, require_one_table
from .labels import (
    ANY_ORIGIN,
    ULTIMATE,
    ages,
    bare,
    development_labels,
    is_development,
    is_origin,
    is_range,
    worded_series,
)

MAX_TRIANGLE_CELLS = 5_000_000
_COLUMNS = {
    "origin": (ORIGIN, "year", OTHER_ORIGIN, "(report|notification)(year|yr)"),
    # The Schedule P database has both a DevelopmentYear and a DevelopmentLag.
    "age": (rf"(?=.*(lag|age|months)$)({AGE})", AGE),
    "valuation": (
        rf"{VALUATION}|calendar(year|period|quarter|month)|cy|paymentyear|date",
        r"(cal|calendar|pay|payment|paid|trans|transaction|check|dev|development|eval|evaluation"
        r"|valuation|valued|asof|asat)(y(ea)?r|half|q(uar)?te?r|m(on)?th|period|date|dt|end|ym)+"
        r"|valued(at|on)?|date(paid|ofpayment)|(year|quarter|month|period)end(ed|ing)?"
        r"|(dev|development|delay|age)(in)?(m|mo|mth|qtr|idx|index)?s?",
    ),
    "amount": (MONEY,),
}
_PRIOR = re.compile(r"\b(prior|earlier|before|older)\b|^(<|≤|pre\b)", re.IGNORECASE)
_FOOT = re.compile(r"\b(totals?|averages?|avg|factors?|selected|c?dfs?|ldfs?)\b", re.IGNORECASE)


def header_score(columns: Mapping[str, Any]) -> Score:
    named = roles_named(_COLUMNS, columns)

    def score(row: Row) -> Merit:
        if len(row) > 2 and named(row)[1:2] >= (2,):
            return (1,)
        # Any two small amounts are evenly spaced, but two ages would be a step from zero.
        pair = sorted(filter(None, ages(row)))
        is_amounts = len(pair) == 2 and 2 * pair[0] != pair[1] and not matching(row, ANY_ORIGIN)
        if is_development(row) and not (is_amounts and is_origin(row[0])):
            return (1,)
        return (0,) if worded_series(row) else ()

    return score


def with_origins(path: Source) -> Source:
    """Name a DataFrame's index, which makes it a column, if the origins must be there."""
    if not isinstance(path, pd.DataFrame) or path.index.names != [None]:
        return path
    names = [text(label) for label in path.columns]
    is_wide = all(development_labels(names)) or (
        (is_development(names) or worded_series(names))
        and not matching(names, ANY_ORIGIN)
        and period(text(next(iter(path.index), "")))
    )
    return path.rename_axis(index="origin") if is_wide else path


def one_cell_a_row(table: Table, columns: dict[str, Any], where: Mapping[str, Any] | None) -> Table:
    """Return a table whose roles are "origin", "amount" and "age", which may hold dates."""
    table = _with_header(table) if not columns else table
    may_be_wide = not columns.keys() - {"origin"}
    if may_be_wide and is_development((table := _with_plain_ages(table)).names):
        check_size(f"the triangle in {table.name}", table.cells.size, MAX_TRIANGLE_CELLS, "cells")
        table = _stack(_not_origins(select(_with_origin(table, columns), where)))
    else:
        table = _long(table, columns, where)
    if table.cells.empty:
        raise InputError(f"{table.name} has a header but no rows of data")
    return table


def is_long(table: Table) -> bool:
    """Say whether `where` could choose ages. Of a wide table's header, only the corner is kept."""
    return len(table.header) > 1


def _with_plain_ages(table: Table) -> Table:
    """Take the words, in any language, from ages or years that head a wide triangle."""
    is_timed = matching(table.names, "|".join([*_COLUMNS["age"], *_COLUMNS["valuation"]]))
    run = {} if is_timed or is_development(table.names) else worded_series(table.names)
    if not run:
        return table
    note = f"the headers {listed(list(run), 3)} were read as {listed([*run.values()], 3)}"
    return replace(table, cells=table.cells.rename(columns=run)).noting(note)


def _with_header(table: Table) -> Table:
    """Give ages, and origins if need be, to a triangle whose first row is one of amounts."""
    first, *rest = table.header
    if table.cells.empty or len(rest) < 2 or not all(map(is_number, rest)):
        return table
    down = [period(bare(x)) for x in [first, *table.sample(table.names[0])[:3]]]
    gaps = {*np.diff([month(x.end) for x in down if x]).tolist()}
    has_origins = all(down) and len(gaps) == 1 and 0 < abs(gaps.pop()) <= 12
    if not has_origins and (is_development(table.header) or not is_number(first)):
        return table
    cells = np.vstack([np.array(table.header, dtype=object), table.cells.to_numpy(object)])
    frame = pd.DataFrame(cells, [table.cells.index[0] - 1, *table.cells.index]).dropna(how="all")
    amounts = frame.iloc[:, int(has_origins) :]
    known = amounts.map(lambda x: bool(re.search("[1-9]", text(x)))).to_numpy()
    if known[-1].all() or (known[:, :-1] < known[:, 1:]).mean() > 0.1:  # nothing like a triangle
        return table
    if not has_origins:
        frame.insert(0, "origin", range(1, len(frame) + 1))
    frame.columns = ["origin", *map(str, range(1, frame.shape[1]))]
    numbered = "ages" if has_origins else "origins and its ages"
    return replace(table, cells=frame).noting(f"it has no header, so its {numbered} count from 1")


def _long(table: Table, columns: dict[str, Any], where: Mapping[str, Any] | None) -> Table:
    if columns.get("valuation") is not None:
        columns = {"age": None} | columns
    ages_only = with_roles(table, _COLUMNS, {"amount": None, **columns, "valuation": None})
    if "age" in ages_only.roles:
        columns = {"valuation": None} | columns
    elif "valuation" not in with_roles(table, _COLUMNS, {"amount": None} | columns).roles:
        hint = "name it with age=, or head a wide triangle with ages or dates (12, 24 Months, 2023)"
        needs(ages_only, "read_triangle", "age", hint=hint)
    table = with_roles(table, _COLUMNS, columns)
    roles = {"age": table.roles.get("valuation", ""), **table.roles}
    if "amount" not in roles and len(left := could_be_amounts(table)) == 1:
        roles["amount"] = left[0]
        table = table.noting(f"{left[0]!r} was taken as the amount; pass amount={left[0]!r}")
    table = replace(table, roles=roles)
    needs(table, "read_triangle", "origin", "amount")
    table = one_currency(_not_origins(select(data_rows(table, "amount"), where)))
    is_ultimate = table.rows_with(roles["age"], ULTIMATE.fullmatch)
    return table.without(is_ultimate, " as an ultimate, which has no age")


def _not_origins(table: Table) -> Table:
    """Set aside the rows for prior years and for totals."""
    origin, why = table.roles["origin"], ", as a Prior row holds many years and not one"
    table = table.without(table.rows_with(origin, _PRIOR.search), why)
    is_foot = table.rows_with(origin, lambda x: SUMMARY.fullmatch(x.rstrip(":")) or _FOOT.search(x))
    return table.without(is_foot, " as a total or a summary")


def _with_origin(table: Table, chosen: dict[str, Any]) -> Table:
    """Find the column that a wide triangle's header, or else its contents, mark as origins."""
    table = with_roles(table, {"origin": (ORIGIN, OTHER_ORIGIN)}, chosen)
    if table.roles:
        return table
    labels = development_labels(table.names)
    others = {x: table.sample(x) for x, age in zip(table.names, labels, strict=True) if not age}
    rivals = [name for name, x in others.items() if sum(map(is_origin, x)) > 0.4 * len(x)]
    rivals = [name for name in rivals if not SUMMARY.fullmatch(name)]
    dated = [
        name for name in rivals if 2 * sum(map(bool, map(period, others[name]))) > len(others[name])
    ]
    if rivals:
        return replace(table, roles={"origin": only(table, "origin", dated or rivals)})
    if not all(labels):
        needs(table, "read_triangle", "origin")
    table = replace(table, cells=table.cells.dropna(how="all"), roles={"origin": "origin"})
    cells = table.cells.assign(origin=range(1, len(table.cells) + 1))
    return replace(table, cells=cells).noting("it has no origins, so its rows count from 1")


def _are_factors(words: list[str]) -> bool:
    values = [np.fmin(number(x, "."), number(x, ",")) for x in words if is_number(x)]
    return bool(values) and 0.5 < min(values) <= max(values) < 30 and any(x % 1 for x in values)


def _stack(table: Table) -> Table:
    """Return a wide triangle's cells one to a row, each still numbered by its row in the file.

    A later header that carries on the ages, as on Schedule P's second page, adds columns.
    """
    origin, size = table.roles["origin"], len(table.cells)
    at, labels = table.names.index(origin), development_labels(table.names)
    labels[at], seen = "", [label for label in labels if label]
    values = table.cells.to_numpy(object)
    rows = [[text(cell) for cell in cells] for cells in values]
    last = max((n for n, words in enumerate(rows) if is_origin(words[at])), default=size)
    stacked: list[tuple[int, str, str, Any]] = []
    done: set[str] = set()  # the origins so far under this header
    kinds, again, is_money = np.full(size, "", dtype=object), None, False
    for position, (row, words) in enumerate(zip(table.cells.index, rows, strict=True)):
        label, rest = words[at], [word for n, word in enumerate(words) if word and n != at]
        amounts = [word for word, age in zip(words, labels, strict=True) if age]
        is_link = not is_origin(label) and sum(map(is_range, rest)) > len(rest) / 2
        is_below = is_money and (label in done or position > last) and _are_factors(amounts)
        if is_below or (is_link and stacked):
            kinds[position:] = ["age-to-age factors" * any(x) for x in rows[position:]]
            break
        if not is_origin(label):
            is_corner = label in ("", origin) or matching([label], ANY_ORIGIN)
            if is_corner and is_development(rest, max(filter(None, ages(seen)), default=0) + 12):
                if stacked and {*seen} & {*development_labels(words)}:
                    again = again or row
                else:
                    labels, done = development_labels(words), set()
                    seen = [*(seen if stacked else []), *filter(None, labels)]
                continue
            is_foot = position > last and re.match(r"(?!\d{4}).*[^\W\d]{2}", label)
            if is_foot or not any(map(is_number, rest)):
                kinds[position] = "a note or a summary" * any(words)
                continue
        if again:
            raise InputError(
                f"{table.name}, row {again}: a second triangle starts here; "
                "give each its own file or sheet"
            )
        kinds[position], is_money = "data", is_money or (any(amounts) and not _are_factors(amounts))
        done.add(label)
        stacked += [
            (row, label, age, x) for age, x in zip(labels, values[position], strict=True) if age
        ]
    for kind in ("a note or a summary", "age-to-age factors"):
        table = table.noting(f"set aside as {kind}", kinds == kind)

    if stacked and len(seen) == sum(map(bool, labels)):
        data = table.keep(kinds == "data")
        others = [name for name in data.spare if not labels[table.names.index(name)]]
        require_one_table(data, keys_of(data.labels(origin)[0]), "origin {origin}", others)
        if numeric := [name for name in others if holds_numbers(data, name)]:
            table = table.noting(f"{listed(numeric)} went unread, being neither an age nor a date")
    frame = pd.DataFrame(stacked, None, ["row", "origin", "age", "amount"], dtype=object)
    frame = frame.set_index(frame.pop("row").to_numpy(int))
    down, across = ages([*frame["origin"].unique()]), ages([*frame["age"].unique()])
    if None not in down and None in across and (matching([origin], AGE) or down[:2] == [12, 24]):
        frame = frame.rename(columns={"origin": "age", "age": "origin"})
        table = table.noting("it has its ages down the side, and was turned round")
    return replace(table, cells=frame, roles={name: name for name in frame}, header=[origin])
