"""Reading an event loss table."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._validate import InputError, positive
from ._catastrophe import event_ids, require_one_table, shares
from ._cells import listed, report
from ._headers import EVENT, LOSS, RATE, matching, roles_named
from ._open import Source, open_table
from ._rows import data_rows, require_unique

if TYPE_CHECKING:
    from ..homer_li import ELT

_SD = r"(sd|std|sdev|stdev|stddev|standarddeviation)"
_COLUMNS = {
    "event": EVENT,
    "rate": rf"({RATE})(pct|percent)?",
    "mean": rf"mean|{LOSS}",
    "sdi": rf"{_SD}(i|ind|indep|independent)|(ind|indep|independent){_SD}",
    "sdc": rf"{_SD}(c|cor|corr|correlated)|(cor|corr|correlated){_SD}|stc",
    "sd": rf"(total|loss)?{_SD}(loss|total)?",
    "exposure": r"exp|(exp|exposed|exposure)(value|amount)?|max(imum)?loss|tiv",
}


def read_elt(
    path: Source,
    *,
    rate: str | float | None = None,
    where: Mapping[str, Any] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **columns: str | None,
) -> "ELT":
    """Read an event loss table with Homer and Li's, RMS's or Oasis's headers.

    Parameters
    ----------
    path
        A CSV, TSV or xlsx file, or a DataFrame, with a rate and a mean loss for each event.
    rate
        The column of annual rates, or one rate for every event where the file has none.
    where, sheet, decimal, encoding
        As for `read_claims`.
    **columns
        The header for ``event``, ``mean``, ``sdi``, ``sdc``, ``sd`` or ``exposure``, where it
        is unusual or there are two. None leaves that column unread. ``sd`` is a standard
        deviation that is not split, which is taken as ``sdi`` and reported.

    Examples
    --------
    >>> table = pd.DataFrame({"EVENTID": [7, 9], "RATE": ["10%", "50%"], "PERSPVALUE": [500, 200]})
    >>> read_elt(table).aal()
    150.0
    """
    from ..homer_li import ELT

    chosen = (
        columns if rate is None else {**columns, "rate": rate if isinstance(rate, str) else None}
    )
    table = open_table(path, roles_named(_COLUMNS, chosen), sheet, decimal, encoding)
    patterns = _COLUMNS if matching(table.names, EVENT) else _COLUMNS | {"event": "id"}
    found = table.find(patterns, chosen)
    table.needs(found, "read_elt", *("rate", "mean")[rate is not None :])
    table = data_rows(table, found["mean"], where)
    require_one_table(table)

    event = event_ids(table, found["event"]) if "event" in found else None
    if rate is not None and not isinstance(rate, str):
        rates = np.full(len(table.cells), positive("rate", rate))
    elif np.isnan(table.parse(found["rate"], percent=True)).all():
        raise InputError(
            f"{table.name} has no number in {found['rate']!r}; if each event occurs once in n "
            "simulated years, pass rate=1 / n"
        )
    else:
        rates = shares(table, found["rate"])

    split = "sdi" in found or "sdc" in found
    roles = ["mean", "exposure", *(["sdi", "sdc"] if split else ["sd"])]
    values = {role: table.numbers(found[role]) for role in roles if role in found}
    if "sd" in values:
        values["sdi"] = values.pop("sd")
        report(f"{table.name}: {found['sd']!r} is not split, and was taken as all independent")
    used = [found[role] for role in found if role != "sd" or not split]
    unread = [n for n in matching(table.names, rf".*({_SD}|sigma|cv).*") if n not in used]
    if unread and not {"sdi", "sdc", "sd"} & {*chosen} and not {"sdi", "sdc"} <= {*found}:
        report(f"{table.name}: {listed(unread)} went unread; name it with sdi=, sdc= or sd=")
    if "exposure" in values:
        table.require(
            found["mean"],
            values["mean"] <= values["exposure"],
            f"must not exceed {found['exposure']!r}",
            "mend the row, or pass exposure=None for the AAL and standard deviation alone",
        )
    try:
        return ELT(rate=rates, event=event, **values)
    except InputError:  # the ELT finds a repeated event, but cannot name the file's rows
        if event is not None:
            advice = "keep one row for each event, or pass event=None to count each row as its own"
            require_unique(table, pd.Index(event), "event {}", advice)
        raise
