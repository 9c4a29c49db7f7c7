"""Which column plays which part, and which others could have been the amount."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..._validate import InputError
from .._cells.cells import NO_RESULT
from .._words import listed, text
from .dates import period
from .names import NO_MONEY, RATE, RETURN_PERIOD, key, matching, other_kind
from .numbers import is_number
from .table import Table

# For each role, patterns for its header. A later one counts only if no header fits an earlier.
Patterns = Mapping[str, tuple[str, ...]]

_AMOUNTS = ("amount", "loss", "mean")
_EXPENSE = re.compile(
    r"(?!.*(loss(?!.?adj)|indem|incl|excl|net\b|with|gross|\band\b|w/|[&+]))"
    r".*(expense|\bexp\b|lae|dcc|legal|\bfees?\b|recover|salvage|subro)"
)
# Numbers that are known to be something else. Any other column of numbers may be an amount.
_NO_AMOUNT = (
    rf"({NO_MONEY}).*|{RATE}|{RETURN_PERIOD}|.*(premium|deductible|limit|insured|exposure|payroll|wage"
    r"|policy|class|weight|prob|chance|quantile|percentile|factor|sidx|aep|agg|tvar|tce|stdev|stddev|index).*"
    r"|(sd|std|sigma|standard|exp(?!ense)|tiv|ep|dev|age|max|min).*|.*(?<!dam)age"
    r"|[auc]y|py|hour|claim|event|period|sample|lat.*de|lon.*de"
)


def with_roles(table: Table, patterns: Patterns, chosen: Mapping[str, Any]) -> Table:
    """Return the table with a column for each role that has one. None leaves a role unfilled."""
    if unknown := [role for role in chosen if role not in patterns]:
        raise InputError(
            f"there is no argument {unknown[0]}=; the columns that can be named are "
            f"{listed(list(patterns), 20)}"
        )
    named = {
        role: [table.named(x, f"{role}=") for x in (name if _is_sum(role, name) else [name])]
        for role, name in chosen.items()
        if name is not None
    }
    taken = [name for names in named.values() for name in names]
    if len(set(taken)) < len(taken):
        raise InputError(f"one column cannot play two parts, got {dict(chosen)}")
    roles = {role: names[0] for role, names in named.items()}
    for tier in range(max(map(len, patterns.values()))):
        for role in [role for role in patterns if role not in (*chosen, *roles)]:
            free = [name for name in table.names if name not in (*taken, *roles.values())]
            if rivals := matching(free, "".join(patterns[role][tier : tier + 1]) or "(?!)"):
                is_fit = holds_numbers if role in _AMOUNTS else Table.sample
                roles[role] = only(table, role, [x for x in rivals if is_fit(table, x)] or rivals)
    return replace(table, roles=roles, chosen=dict.fromkeys(chosen) | named)


def _is_sum(role: str, name: Any) -> bool:
    return role in _AMOUNTS and isinstance(name, list | tuple) and len(name) > 0


def holds_numbers(table: Table, column: str) -> bool:
    return any(is_number(cell) or cell.endswith(NO_RESULT) for cell in table.sample(column))


def only(table: Table, role: str, rivals: list[str]) -> str:
    if len(rivals) > 1:
        raise InputError(
            f"{table.name}: {listed(rivals)} could each be the {role.replace('_', ' ')}; "
            f"choose one, as in {role}={min(rivals, key=_is_expense)!r}"
        )
    return rivals[0]


def needs(table: Table, reader: str, *roles: str, hint: str = "") -> None:
    """Refuse a table that has no column for one of these roles."""
    for role in roles:
        if role not in table.roles:
            kind = other_kind(table.names, reader)
            likely = could_be_amounts(table) if role in _AMOUNTS else []
            hint = hint or f"name it with {role}=" + (repr(likely[0]) if likely else "")
            raise InputError(
                f"{table.name} has no {role.replace('_', ' ')} column among "
                f"{listed(table.names, 12)}; " + (f"it {kind}" if kind else hint)
            )


def could_be_amounts(table: Table, scale: float = 0) -> list[str]:
    """Return the spare columns of numbers that are not years, row numbers or small codes.

    The largest comes first.
    """
    found = {}
    for name in table.spare:
        cells = [] if re.fullmatch(_NO_AMOUNT, key(name)) else table.sample(name)
        if 2 * sum(is_number(x) or x.endswith(NO_RESULT) for x in cells) <= len(cells):
            continue
        if all(len(cell) > 5 and period(cell) for cell in cells):  # as 202312 is
            continue
        size = 0.0
        with suppress(InputError):  # numbers that are hard to read are numbers still
            values = np.abs(table.parse(name))
            values = values[values > 0]
            is_years = ((values > 1950) & (values < 2050) & (values % 1 == 0)).all()
            is_serial = len(values) > 2 and (np.diff(values) == 1).all()
            if is_years or is_serial or values.max() < min(scale / 20, 100):
                continue
            size = values.sum()
        found[name] = size
    return sorted(found, key=found.__getitem__, reverse=True)


def _is_expense(name: str) -> bool:
    return bool(_EXPENSE.match(name.lower().replace("_", " ")))


def settle_amount(table: Table, role: str) -> Table:
    """Add up the columns that the caller listed, or say which others could have been taken."""
    amount, parts = table.roles[role], table.chosen.get(role) or []
    if merged := [name for name in parts or [amount] if name in table.merged]:
        raise InputError(f"{table.name}: {merged[0]!r} has one amount merged over several rows")
    if len(parts) > 1:
        values = np.array([table.parse(name) for name in parts])
        total = np.where(np.isnan(values).all(axis=0), np.nan, np.nansum(values, axis=0))
        for name, absent in zip(parts, np.isnan(values), strict=True):
            others = table.keep(absent)
            others.require(name, ~others.rows_with(name, bool), "must be a number")
            table = table.noting(f"a blank {name!r} was added as zero", absent & ~np.isnan(total))
        cells = table.cells.assign(**{(name := " + ".join(map(text, parts))): total})
        return replace(table, cells=cells, roles={**table.roles, role: name})
    if parts or not table.spare:
        return table
    rivals = could_be_amounts(table, np.fmax.reduce(table.parse(amount)))
    if _is_expense(amount) and (losses := [name for name in rivals if not _is_expense(name)]):
        raise InputError(
            f"{table.name}: {amount!r} is an expense or a recovery, and {listed(losses)} could be "
            f"the {role}; choose, as in {role}={losses[0]!r}"
            + (f", or add columns with {role}={losses[:2]}" if len(losses) > 1 else "")
        )
    if rivals:
        choice = f"{amount!r} was taken as the {role}, and not {listed(rivals)}"
        return table.noting(f"{choice}; pass {role}={amount!r} or {role}={rivals[0]!r}")
    return table
