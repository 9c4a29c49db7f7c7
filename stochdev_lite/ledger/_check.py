"""What a notebook calls: a computed table goes in, and a verdict for each number comes out."""

import json
import math
import sys
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._result import steady
from .._validate import InputError, floats
from . import _display
from ._errata import errata
from ._tables import Cell, Table, load
from ._verdicts import STANDARD_ERRORS, Evidence, Ruling, rule

RECORD_KEY = "stochdev_lite"
# For a formula worked in floating point or by quadrature, relative to the largest true value.
_FORMULA_TOLERANCE = 1e-6


class CheckError(AssertionError):
    """A computed number and the ledger disagree. Each line names one cell."""

    __module__ = "stochdev_lite.ledger"


@dataclass(frozen=True, repr=False)
class _Report:
    """A check's output. Its record rides in the metadata, for `verify` and the book to read."""

    text: str
    html: str
    record: dict[str, Any]

    def __repr__(self) -> str:
        return self.text

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, str]]:
        return {"text/html": self.html}, {RECORD_KEY: json.dumps(self.record, ensure_ascii=False)}


def check(
    computed: Any,
    paper: str,
    table: str,
    *,
    rounding: Any = None,
    standard_error: Any = None,
    own_error: Any = None,
    sampling_range: tuple[Any, Any] | None = None,
) -> _Report:
    """Set a computed table beside the printed one, and give each number its verdict.

    Make it the last line of a cell: a check counts only when it is shown.

    Parameters
    ----------
    computed
        A DataFrame with the printed table's labels, NaN where nothing is printed. A Series or
        a dict serves for one column of results, and an array for a table in the printed order.
        Percentages are fractions. Inputs may be left out. The other arguments take these forms.
    paper, table
        The folder and the file in `data/published`.
    rounding
        For the cells that the file marks as `rounded`: the result of `carried_rounding`.
    standard_error
        For the cells that the file marks as `simulated`: that of the paper's simulation.
    own_error
        The standard error of `computed`, where we simulate too.
    sampling_range
        In place of `standard_error`, for a statistic that is far from normal, such as a maximum:
        the values that it falls below and above as rarely as a normal passes 4 standard errors.

    Raises
    ------
    CheckError
        On a difference that `errata.toml` does not list, a listed one that has gone, a pinned
        value that has moved, or a missing or extra cell.

    Examples
    --------
    >>> check([100, 0, 500, 100], "homer_li", "table_5")  # doctest: +ELLIPSIS
    homer_li table_5, 4 numbers: 4 match [digest ...]
    """
    source = load(paper, table)
    values = _by_cell(computed, source)
    problems = [
        f"{_where(source, cell)}: computed {value:g}, but the paper prints nothing there"
        for cell, value in values.items()
        if cell not in source.cells
    ]
    evidence = _evidence(source, values, rounding, standard_error, own_error, sampling_range)
    listed = {cell: erratum for erratum in errata(paper) for cell in erratum.pins(table)}
    problems += [
        f"{_where(source, cell)}: {erratum.id} lists it, but it is no printed result"
        for cell, erratum in listed.items()
        if cell not in source.cells or cell in source.rules["inputs"]
    ]
    rulings = {}
    for cell, number in source.cells.items():
        if cell in source.rules["inputs"]:
            same = math.isclose(values.get(cell, number.value), number.value, rel_tol=1e-9)
            ruling = Ruling("input") if same else Ruling("failed", values[cell], problem="an input")
        elif cell in values:
            ruling = rule(source, cell, evidence[cell], listed.get(cell))
        else:
            ruling = Ruling("failed", problem="the cell is missing")
        rulings[cell] = ruling
        if ruling.problem:
            got = "nothing" if ruling.computed is None else number.spell(ruling.computed)
            problems.append(
                f"{_where(source, cell)}: printed {number.text}, computed {got} ({ruling.problem})"
            )
    report = _Report(
        _display.text(source, rulings),
        _display.html(source, rulings, list({e.id: e for e in listed.values()}.values())),
        _record(source, rulings),
    )
    if problems:
        _show_in_notebook(report)
        raise CheckError("\n".join(problems))
    return report


def show_inputs(paper: str, table: str) -> _Report:
    """Show a table that holds only inputs, and enter its numbers in the ledger."""
    return check(pd.DataFrame(), paper, table)


def check_claim(
    erratum: str,
    *,
    printed: ArrayLike,
    actual: ArrayLike,
    corrected: ArrayLike | None = None,
    standard_error: ArrayLike = 0.0,
) -> _Report:
    """Show a slip in a formula or a statement, on a case where the printed form fails.

    Parameters
    ----------
    erratum
        The id of an entry of `errata.toml` that has no cells.
    printed
        What the printed form gives. It must differ from `actual`.
    actual
        The truth, found another way: by a closed form, quadrature or brute force.
    corrected
        What the corrected form gives, if there is one. It must equal `actual`, to one part in
        a million or within 4 of its `standard_error`, where `actual` is simulated.
    """
    paper = erratum.rpartition("-")[0]
    entry = next((e for e in errata(paper) if e.id == erratum and not e.cells), None)
    if entry is None:
        raise CheckError(f"{erratum}: errata.toml has no such entry for a formula or a statement")
    forms = {"As printed": printed, "Corrected": corrected, "Actual": actual}
    given = {name: np.ravel(floats(name, x)) for name, x in forms.items() if x is not None}
    truth = given["Actual"]
    if any(values.shape != truth.shape for values in given.values()):
        raise InputError(f"{erratum}: printed, corrected and actual must have the same length")
    slack = _FORMULA_TOLERANCE * np.abs(truth[np.isfinite(truth)]).max(initial=0.0)
    slack = slack + STANDARD_ERRORS * np.ravel(standard_error)
    if np.isclose(given["As printed"], truth, rtol=0, atol=slack).all():
        raise CheckError(f"{erratum}: the printed form holds here, so the entry does not apply")
    if corrected is not None and not np.isclose(given["Corrected"], truth, 0, slack).all():
        raise CheckError(f"{erratum}: the corrected form gives {given['Corrected']}, not {truth}")
    labels = actual.index if isinstance(actual, pd.Series) else None
    return _Report(
        f"{erratum} ({entry.verdict}): {entry.title}",
        _display.claim_html(entry, pd.DataFrame(given, index=labels), labels is not None),
        {"paper": paper, "claim": erratum},
    )


def _show_in_notebook(report: _Report) -> None:
    ipython = sys.modules.get("IPython")
    if ipython and ipython.get_ipython():
        import_module("IPython.display").display(report)


def _where(table: Table, cell: Cell) -> str:
    return f"{table.paper} {table.name}, row {cell[0]}, column {cell[1]}"


def _by_cell(given: Any, table: Table) -> dict[Cell, float]:
    """Label what a notebook computed as the printed table is labelled."""
    if given is None:
        return {}
    if not isinstance(given, pd.DataFrame):
        results = table.results()
        rows, columns = table.extent(results)
        if isinstance(given, dict | pd.Series) and len(columns) == 1:
            given = pd.DataFrame({columns[0]: given})
        elif isinstance(given, dict | pd.Series):
            raise InputError(f"{table.name} has the columns {columns}: pass a DataFrame")
        elif np.shape(given) == (len(rows), len(columns)) or (
            np.ndim(given) < 2 and np.size(given) == max(len(rows), len(columns)) == len(results)
        ):
            given = pd.DataFrame(np.reshape(given, (len(rows), len(columns))), rows, columns)
        else:
            raise CheckError(
                f"{table.paper} {table.name}: its results have {len(rows)} rows and "
                f"{len(columns)} columns, but the shape {np.shape(given)} was computed"
            )
    if given.index.has_duplicates or given.columns.has_duplicates:
        raise InputError(f"{table.name}: the computed table's labels must not repeat")
    return {
        (str(row), str(column)): float(value)
        for row, line in zip(given.index, given.to_numpy(dtype=float), strict=True)
        for column, value in zip(given.columns, line, strict=True)
        if not math.isnan(value)
    }


def _evidence(
    table: Table,
    values: dict[Cell, float],
    rounding: Any,
    standard_error: Any,
    own_error: Any,
    sampling_range: tuple[Any, Any] | None,
) -> dict[Cell, Evidence]:
    """Work out each cell's allowance. A cell gets one only where the file's header grants it."""
    carried, theirs, ours, low, high = (
        _by_cell(given, table)
        for given in (rounding, standard_error, own_error, *(sampling_range or (None, None)))
    )
    evidence = {}
    for cell, value in values.items():
        below = above = own = 0.0
        if cell in table.rules["simulated"] and math.isfinite(value):
            own = ours.get(cell, 0.0)
            if cell in low and cell in high:
                below, above = value - low[cell], high[cell] - value
            elif cell in theirs:
                below = above = STANDARD_ERRORS * math.hypot(theirs[cell], own)
            else:
                raise InputError(f"{_where(table, cell)} is simulated: give its standard_error")
        if cell in table.rules["rounded"]:
            if cell not in carried:
                raise InputError(f"{_where(table, cell)} has rounded inputs: give its rounding")
            below, above = below + carried[cell], above + carried[cell]
        if not math.isfinite(below + above):
            raise InputError(f"{_where(table, cell)}: an infinite allowance would pass anything")
        evidence[cell] = Evidence(value, below, above, own)
    return evidence


def _record(table: Table, rulings: dict[Cell, Ruling]) -> dict[str, Any]:
    numbers = []
    for cell, ruling in rulings.items():
        computed = None if ruling.computed is None else steady(ruling.computed)
        number = [*cell, table.cells[cell].text, computed, ruling.verdict, ruling.erratum]
        numbers.append([*number, True] if cell in table.inferred_in else number)
    record = {"paper": table.paper, "table": table.name, "numbers": numbers}
    return record | {"inferred": table.inferred} if table.inferred else record
