"""A claim that has several rows: one for each evaluation, or for each payment."""

import re
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from ..._validate import InputError
from .._table.columns import needs
from .._table.dates import period, periods
from .._table.names import MONEY, QUANTITY, key, matching
from .._table.numbers import is_number
from .._table.table import Mask, Table
from .._words import listed, text
from .repeats import Keys, keys_of, repeats, require_payments, tellers, twice, where

_ID = r".*((?<!pa)id|no|nr|nbr|num|number|key|ref|reference)|claim|file|case|occurrence"
_OF_A_CLAIM = r"(claim|clm|file|case|occ|loss|incident|dossier|schaden|sinistre).*"
_PAYMENT = (
    r".*(trans|txn|pay(?!roll)|check|cheque|posted|posting|book).*"
    r"|datepaid|(paid|value)(date|dt|on)"
)
_VALUED = r".*(valu|eval|asof|asat|snapshot|extract|rundate).*|(year|month|quarter|period)end.*"


def one_row_each(
    table: Table, evaluation: str | date | None, incremental: bool, dayfirst: bool | None
) -> Table:
    """Return one row for each claim, or say why a claim may have several."""
    if incremental and evaluation is not None:
        raise InputError("evaluation= is for running totals, so it cannot go with incremental=True")
    guess = _repeated_id(table)
    claim, offer = guess or table.roles.get("claim"), ""
    if incremental:
        return _paid_to_date(table, claim)
    if "valuation" not in (*table.roles, *table.chosen) and (dates := _valuation(table, claim)):
        if evaluation is None and guess and not matching([dates], _VALUED):  # two guesses
            offer = f"pass evaluation='latest' if {dates!r} holds evaluations, or "
        else:
            table = replace(table, roles={**table.roles, "valuation": dates})
    needs(table, "read_claims", *["valuation"] * (evaluation is not None))
    if "valuation" in table.roles:
        latest = _one_evaluation(table, table.roles["valuation"], evaluation, dayfirst)
        if evaluation == "latest" and claim:
            gone = ~table.cells[claim].isin(latest.cells[claim]).to_numpy()
            table = table.noting(
                "set aside, and the claim has no row at the latest evaluation", gone
            )
        table = replace(table, cells=latest.cells)
    if not claim:
        return table
    no_id, keys = _keys(table, claim)
    if not repeats(keys):
        why = "kept as a claim, though with no id it may be a subtotal"
        return table if no_id.all() else table.noting(why, no_id)
    named = replace(table, roles={**table.roles, "claim": claim})
    if matching(table.names, _PAYMENT):
        offer += "pass incremental=True if each row is a payment, or "
    elif not offer and (choice := tellers(named, keys, [*named.spare, *_groups(table)])):
        offer = f"choose rows, as in {where(table, choice)}, or "
    found = twice(named, keys, "{claim}" if guess else "claim {claim}")
    advice = f"{offer}pass claim=None to count each row as its own"
    if not guess:
        raise InputError(f"{found}; {advice}")
    return replace(
        table, notes=(*table.notes, f"{found}, and {claim!r} looks like an id; {advice}")
    )


def _groups(table: Table) -> list[str]:
    return [name for role, name in table.roles.items() if role not in ("amount", "claim")]


def _keys(table: Table, claim: str) -> tuple[Mask, Keys]:
    """Return the rows that have no id, and a key for each row that is its own if it has none."""
    codes, labels = table.labels(claim)
    if "" not in labels:
        return np.zeros(len(codes), dtype=bool), codes
    no_id = codes == labels.index("")
    return no_id, keys_of(np.where(no_id, -1 - np.arange(len(codes)), codes))


def _repeated_id(table: Table) -> str | None:
    """Return a column that looks like an identifier and repeats, unless claims have their own."""
    if "claim" in table.chosen or key(table.roles.get("claim", "id")) != "id":
        return None
    found = {}
    for name in table.spare:
        cells, is_named = table.sample(name), bool(matching([name], _ID))
        if not cells or (not is_named and any(map(period, cells[:9])) and all(map(period, cells))):
            continue
        is_code = all(re.fullmatch(r"\S*\d\S*", x) and not is_number(x) for x in cells)
        # Whole numbers are ids if they come first, or are long and all of one length.
        is_serial = all(map(str.isdecimal, cells)) and not matching([name], QUANTITY)
        is_serial &= (
            name == table.names[0] or len(min(cells, key=len)) == len(max(cells, key=len)) > 4
        )
        if is_named or is_code or is_serial:
            keys = _keys(table, name)[1]
            is_claim = matching([name], _OF_A_CLAIM)
            if is_claim and not repeats(keys):
                return None
            if repeats(keys) and (is_claim or 20 * (keys.max() + 1) >= len(keys)):
                found[name] = bool(is_claim), keys.max()
    return max(found, key=found.__getitem__, default=None)


def _valuation(table: Table, claim: str | None) -> str | None:
    """Return the column of dates, if any, at each of which a claim has a row of its own."""
    for name in table.spare:
        dates = [period(cell) for cell in table.sample(name)]
        if not dates or not all(dates) or matching([name], rf"{_PAYMENT}|{MONEY}"):
            continue
        is_named, keys = matching([name], _VALUED), _keys(table, claim)[1] if claim else None
        if keys is None or not repeats(keys):
            if is_named and len({*dates}) == 1 and table.cells[name].nunique() == 1:
                return name
            continue
        # Books are closed at a month's end. Losses and reports fall on any day.
        is_closing = all(x and x.months < 12 and (x.end + timedelta(1)).day <= 2 for x in dates)
        is_other = matching([name], r".*(loss|acc|occ|injur|open|clos|eff|incep|expir|birth).*|dol")
        is_told = keys_of(keys, table.labels(name)[0]).max() > keys.max()
        if is_told and (is_named or (is_closing and not is_other)):
            return name
    return None


def _paid_to_date(table: Table, claim: str | None) -> Table:
    if claim is None:
        needs(table, "read_claims", "claim")
    amount, (no_id, keys) = table.roles["amount"], _keys(table, claim or "")
    payments = require_payments(table)
    table.require(claim or "", ~no_id, "must be given")
    same = [x for x in table.names if keys_of(keys, table.cells[x]).max() == keys.max()]
    kept = [x for x in table.names if x == amount or (x in same and not matching([x], MONEY))]
    cells = table.cells[kept].iloc[np.unique(keys, return_index=True)[1]]
    roles = {role: name for role, name in table.roles.items() if name in kept}
    if lost := [name for name in _groups(table) if name not in kept]:
        table = table.noting(f"{listed(lost)} was left out, as it varies within a claim")
    return replace(table, cells=cells.assign(**{amount: np.bincount(keys, payments)}), roles=roles)


def _one_evaluation(
    table: Table, column: str, evaluation: str | date | None, dayfirst: bool | None
) -> Table:
    codes, labels = table.labels(column)
    if evaluation is None:
        if len(labels) > 1 and len({period(label) or label for label in labels} - {""}) > 1:
            raise InputError(
                f"{table.name} holds several evaluations in {column!r} ({listed(labels, 3)}), "
                "so a claim could count many times; pass evaluation='latest' or one date"
            )
        return table
    if text(evaluation) in labels and period(text(evaluation)) is None:
        return table.keep(codes == labels.index(text(evaluation)))
    dates = [found and found.end for found in periods(labels, dayfirst, table.name)]
    table.require(column, np.array(list(map(bool, dates)))[codes], "must be a date")
    known = sorted(set(filter(None, dates)))
    if evaluation == "latest":
        wanted = known[-1]
    else:
        asked = periods([*labels, text(evaluation)], dayfirst, "evaluation")[-1]
        if asked is None or asked.end not in known:
            raise InputError(
                f"evaluation must be 'latest' or a date in {table.name}, got {evaluation!r}; "
                f"from the latest back, they are {listed(known[::-1])}"
            )
        wanted = asked.end
    return table.keep(np.array([found == wanted for found in dates])[codes])
