"""A frame of claims, cut into its groups."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from .._discrete import Discrete
from ._claims import GROUP

Severities = dict[tuple[Any, str], Discrete]


class Grouping:
    """The rows of each state, injury type and report. Finding them is slow, so it is done once."""

    def __init__(self, claims: pd.DataFrame) -> None:
        grouped = claims.groupby(GROUP, observed=True)
        sizes = grouped.size()
        # A missing label is numbered 0. Small integers sort in one pass.
        number = (grouped.ngroup().fillna(-1) + 1).to_numpy(np.min_scalar_type(len(sizes)))
        order = np.argsort(number, kind="stable")[len(number) - sizes.sum() :]
        self.index = sizes.index
        self.rows = np.split(order, sizes.cumsum().to_numpy())[:-1]

    def parts(self, claims: pd.DataFrame) -> Iterator[tuple[Any, Any, Any]]:
        """Yield each group's amounts and weights, and which of its claims are open."""
        amount, weight, is_open = (claims[name].to_numpy() for name in ("amount", "weight", "open"))
        return ((amount[rows], weight[rows], is_open[rows]) for rows in self.rows)

    def totals(self, claims: pd.DataFrame) -> pd.DataFrame:
        sums = [
            (weight.sum(), amount @ (weight * ~is_open), amount @ (weight * is_open))
            for amount, weight, is_open in self.parts(claims)
        ]
        return pd.DataFrame(sums, self.index, ["claims", "closed_loss", "open_loss"], dtype=float)

    def severities(self, claims: pd.DataFrame) -> Severities:
        """Return each state's claims of each injury type, all reports together, in row order."""
        reports: dict[Any, list[Any]] = {}
        for key, rows in zip(self.index, self.rows, strict=True):
            reports.setdefault(key[:2], []).append(rows)
        amount, weight = claims["amount"].to_numpy(), claims["weight"].to_numpy()
        merged = {
            key: np.sort(np.concatenate(rows), kind="stable") for key, rows in reports.items()
        }
        return {key: Discrete(amount[rows], weight[rows]) for key, rows in merged.items()}
