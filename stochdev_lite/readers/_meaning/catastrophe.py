"""What the readers of catastrophe model output share, and Oasis's samples."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._validate import Floats, InputError, count
from .._table.names import matching
from .._table.table import Table, is_whole
from .._words import text
from .repeats import CURRENCY, all_kept, require_one

SAMPLE = r"sampleid|sidx"
QUANTILE = r"quantile|percentile"
_MEAN = -1  # Oasis's other negative ids are statistics too: a deviation, an exposure, a chance
_WHOLE = re.compile(r"0|[1-9]\d{0,17}|[1-9]\d{0,2}([,. ']\d{3}){1,5}")
# These mark separate tables even where no event is in two of them.
_STACKED = (
    rf"summaryid|sampletype|epcalc|epmethod|lossmethod|persp(ective)?(code)?|anlsid|{CURRENCY}"
    r"|analysis(id)?|(catalog(ue)?|eventset)type(code|id|name)?"
)
_UNITS = {
    "percentages": (r"%|per ?cent|pct", 100),
    "thousandths": (r"‰|per ?mille|per 1,?000(?![\d,])", 1_000),
    "basis points": (r"\bbps?\b|basis points", 10_000),
}
_VIEWS = re.compile(r"stc|rds|hist(oric(al)?)?|stochastic|deterministic|gu|gr|ground.?up|gross|net")


def require_one_view(table: Table, also: str) -> Table:
    """Refuse several summaries, perspectives or catalogues, known by a header or by its labels."""
    has_summary = matching(table.names, "summaryid")  # Oasis's older name for SampleType is "type"
    columns = matching(table.spare, f"{_STACKED}|{also}" + ("|type" if has_summary else ""))
    for name in table.spare:
        if table.cells[name].dtype.kind == "O" and any(map(_is_view, table.sample(name)[:1])):
            columns += [name] * (sum(map(_is_view, table.labels(name)[1])) > 1)
    columns += matching([*table.where], rf"{CURRENCY}|sampletype")
    require_one(table, columns, "which are separate tables")
    # Two catalogues may be two perils, which add up, or two views of one, which do not.
    for name in matching(table.spare, r".*(catalog|eventset|scenario|version|horizon).*"):
        table = all_kept(table, {name: table.labels(name)[1][0]})
    return table


def _is_view(label: str) -> bool:
    return bool(_VIEWS.fullmatch(label.lower()))


def chosen_samples(
    table: Table, whole: Table, sample: str | int | None, samples: int | None
) -> tuple[Table, Floats | None, int]:
    """Return the chosen sample's rows and, if they are pooled, each one's sample and the count.

    Oasis omits a loss of zero, so samples are counted in the `whole` file, before `where`.
    """
    column = next(iter(matching(table.names, SAMPLE)), None)
    if samples is not None and sample != "pooled":
        raise InputError("samples= counts the samples to pool, so it needs sample='pooled'")
    if column is None:
        if sample is not None:
            raise InputError(f"{table.name} has no SampleId column, so leave out sample=")
        return table, None, 1
    ids = table.parse(column)
    table.require(column, np.isfinite(ids) & (ids == np.floor(ids)), "must be a whole number")
    if sample is None:
        if (ids != ids[0]).any():
            offers = ["sample='mean'"] * (_MEAN in ids)
            offers += ["sample='pooled'", f"sample={ids.max():.0f}"] * bool(ids.max() > 0)
            raise InputError(
                f"{table.name} holds several values of {column!r}, which must not be summed; "
                f"pass {' or '.join(offers)}"
            )
        table.require(column, ids >= _MEAN, "marks a statistic that is not a loss")
        return table, None, 1
    if isinstance(sample, str) and sample not in ("pooled", "mean"):
        raise InputError(f"sample must be 'mean', 'pooled' or a number, got {sample!r}")
    wanted = _MEAN if isinstance(sample, str) else count("sample", sample)
    rows = ids > 0 if sample == "pooled" else ids == wanted
    if not rows.any():
        raise InputError(f"{table.name} has no row for sample={sample!r}")
    if sample != "pooled":
        return table.keep(rows), None, 1
    if samples is not None:
        return table.keep(rows), ids[rows], count("samples", samples, int(ids.max()))
    # Samples chosen by where= are all that the caller wants.
    every = ids if column in table.where else whole.parse(column)
    found, sizes = np.unique(every[every > 0], return_counts=True)
    most = int(found[-1])
    if len(found) < most or (sizes.min() < 10 and (most == 1 or np.ptp(sizes))):
        table = table.noting(
            f"the samples were counted as {most:,}, but one with no loss has no row; "
            f"pass samples={most} or the number that was run"
        )
    return table.keep(rows), ids[rows], most


def event_ids(table: Table) -> NDArray[Any] | None:
    """Return whole numbers as integers, and any other ids as text."""
    if not (column := table.roles.get("event")):
        return None
    if is_whole(table.cells[column]):
        return table.cells[column].to_numpy(np.int64)
    codes, labels = table.labels(column)
    table.require(column, np.array(list(map(bool, labels)))[codes], "must be given")
    if all(map(_WHOLE.fullmatch, labels)):
        return np.array([int(re.sub(r"\D", "", label)) for label in labels])[codes]
    return np.array(labels, dtype=object)[codes]


def shares(table: Table, column: str) -> tuple[Table, Floats]:
    """Return rates or probabilities, in the unit that a cell or the header gives."""
    values = table.numbers(column, percent=True)
    unit = next((x for x in _UNITS if re.search(_UNITS[x][0], column, re.IGNORECASE)), None)
    if not unit or column in (table.percents or ()):
        return table, values
    bare = np.array(["%" not in text(cell) for cell in table.cells[column]])
    if bare.any() and unit == "percentages" and table.percents is None and values.max() <= 1:
        raise InputError(
            f"{table.name}: {column!r} may hold percentages, or fractions formatted as them, and "
            "this kind of workbook does not tell; save it as xlsx"
        )
    if bare.any() and column not in [x[0] for x in table.chosen.values() if x]:
        role = next(role for role, name in table.roles.items() if name == column)
        note = f"{column!r} was read as {unit}, as its header says"
        table = table.noting(f"{note}; pass {role}={column!r} to confirm it")
    return table, np.where(bare, values / _UNITS[unit][1], values)
