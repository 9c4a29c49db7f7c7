"""Reading an event loss table."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._validate import Floats, InputError, positive
from .._cells import Source, load
from .._table.columns import needs, with_roles
from .._table.header import roles_named, tabulate
from .._table.names import EVENT, LOSS, RATE, matching
from .._table.rows import data_rows, select
from .._table.table import Table
from .._words import listed, warn
from .catastrophe import QUANTILE, SAMPLE, chosen_samples, event_ids, require_one_view, shares
from .repeats import keys_of, repeats, require_one_table, twice

if TYPE_CHECKING:
    from ...homer_li import ELT

_SD = r"(sd|std|sdev|stdev|stddev|standarddeviation)"
_IND, _COR = r"(ind|indep|independent)", r"(cor|corr|correlated)"
_COLUMNS = {
    "event": (EVENT, "id"),
    "rate": (rf"({RATE})(pct|percent)?",),
    "mean": (rf"mean|{LOSS}",),
    "sdi": (rf"{_SD}(loss)?(i|{_IND})|{_IND}{_SD}",),
    "sdc": (rf"{_SD}(loss)?(c|{_COR})|{_COR}{_SD}|stc",),
    "sd": (rf"(total|loss)?{_SD}(loss|total)?",),
    "exposure": (r"exp|(exp|exposed|exposure)(value|amount)?|max(imum)?loss|tiv",),
}
# Oasis holds amounts in single precision, which is good to about seven digits.
_ROUNDING = 1e-6


def read_elt(
    path: Source,
    *,
    rate: str | float | None = None,
    sample: str | int | None = None,
    samples: int | None = None,
    where: Mapping[str, Any] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **columns: str | list[str] | None,
) -> "ELT":
    """Read an event loss table with Homer and Li's, RMS's or Oasis's headers.

    Parameters
    ----------
    path
        A file or a frame, with a rate and a mean loss for each event.
    rate
        The column of annual rates, or one rate for every event where the file has none.
    sample, samples
        For an Oasis table of samples, as for `read_yelt`. Pooled, each row becomes an event
        with its share of the rate, and the events are numbered afresh.
    where, sheet, decimal, encoding
        As for `read_claims`.
    **columns
        The header for ``event``, ``mean``, ``sdi``, ``sdc``, ``sd`` or ``exposure``, where it
        is unusual or there are two. None leaves that column unread. ``sd`` is a standard
        deviation that is not split, which is taken as ``sdi`` and reported.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"EVENTID": [7, 9], "RATE": ["10%", "50%"], "PERSPVALUE": [500, 200]})
    >>> read_elt(table).aal()
    150.0
    """
    from ...homer_li import ELT

    if rate is not None:
        columns["rate"] = rate if isinstance(rate, str) else None
    table = tabulate(load(path, sheet, encoding), roles_named(_COLUMNS, columns), decimal)
    table = with_roles(table, _COLUMNS, columns)
    needs(table, "read_elt", *("rate", "mean")[rate is not None :])
    whole = data_rows(table, "mean")
    table = require_one_view(select(whole, where), QUANTILE)
    for column in matching(table.names, SAMPLE) if sample is None else ():
        if -1 in (ids := table.parse(column)) and np.ptp(ids):
            note = f"only the rows of mean losses ({column!r} -1) were read"
            table, sample = table.noting(f"{note}; pass sample='mean' or sample='pooled'"), "mean"
    table, pooled, size = chosen_samples(table, whole, sample, samples)

    event = event_ids(table)
    if event is not None and repeats(keys := keys_of(event, *[pooled] * (pooled is not None))):
        require_one_table(table, keys, "event {event}", table.spare)
        advice = "keep one row for each event, or pass event=None to count each row as its own"
        raise InputError(f"{twice(table, keys, 'event {event}')}; {advice}")
    if rate is not None and not isinstance(rate, str):
        rates = np.full(len(table.cells), positive("rate", rate))
    elif np.isnan(table.parse(table.roles["rate"], percent=True)).all():
        raise InputError(
            f"{table.name} has no number in {table.roles['rate']!r}; if each event occurs once "
            "in n simulated years, pass rate=1 / n"
        )
    else:
        table, rates = shares(table, table.roles["rate"])
    table, losses = _losses(table)
    elt = ELT(rate=rates / size, event=event if pooled is None else None, **losses)
    warn(table.notes)
    return elt


def _losses(table: Table) -> tuple[Table, dict[str, Floats]]:
    """Return each event's mean, and such of its deviations and its exposure as are given."""
    found = table.roles
    split = [role for role in ("sdi", "sdc") if role in found]
    roles = [role for role in ("mean", "exposure", *(split or ["sd"])) if role in found]
    values = {role: table.numbers(found[role]) for role in roles}
    if "sd" in values:
        values["sdi"] = values.pop("sd")
        if "sd" not in table.chosen:
            note = f"{found['sd']!r} is not split, and was taken as all independent"
            table = table.noting(f"{note}; pass sdi={found['sd']!r} or sdc={found['sd']!r}")
    used = [name for role, name in found.items() if role != "sd" or not split]
    unread = [n for n in matching(table.names, rf".*({_SD}|sigma|cv).*") if n not in used]
    if unread and not {"sdi", "sdc", "sd"} & {*table.chosen} and len(split) < 2:
        role = "sdc" if "sdi" in values else "sdi"
        advice = f"pass {role}={unread[0]!r} if it is a standard deviation, or else sd=None"
        table = table.noting(f"{listed(unread)} went unread; {advice}")
    if "exposure" not in values:
        return table, values

    mean, most = values["mean"], values["exposure"]
    advice = "mend the row, or pass exposure=None for the AAL and standard deviation alone"
    rule = f"must not exceed {found['exposure']!r}"
    table.require(found["mean"], mean <= most * (1 + _ROUNDING), rule, advice)
    # A total loss in every sample: its deviation is the noise in a difference of two squares.
    spread = sum(values.get(role, 0 * mean) for role in ("sdi", "sdc"))
    is_total = (mean >= most * (1 - _ROUNDING)) & (spread**2 <= _ROUNDING * mean**2)
    is_total &= (spread > 0) & (spread**2 >= mean * (most - mean))
    for role in {"sdi", "sdc"} & {*values}:
        values[role] = np.where(is_total, 0, values[role])
    note = f"read as a total loss, which misses {found['exposure']!r} only by rounding"
    return table.noting(note, is_total | (mean > most)), values | {"exposure": np.fmax(mean, most)}
