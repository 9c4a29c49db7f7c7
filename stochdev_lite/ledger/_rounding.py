"""How far the rounding of printed inputs can move a result."""

from collections.abc import Callable
from typing import Any

import numpy as np


def carried_rounding(function: Callable[[Any], Any], values: Any, half_units: Any) -> Any:
    """Return the most that `function(values)` can move when the values were rounded.

    Each value is moved by its half unit in turn, and the effects are added: the worst case to
    first order. Pass the result to `check` as `rounding`.

    Parameters
    ----------
    function
        Computes the results from an array, a Series or a DataFrame like `values`.
    values
        The rounded inputs.
    half_units
        Their half units, from `half_units`, in the same shape.

    Examples
    --------
    >>> float(carried_rounding(lambda x: x[0] - 2 * x[1], np.array([10.0, 3.0]), [0.5, 0.5]))
    1.5
    """
    steps = np.broadcast_to(np.asarray(half_units, dtype=float), np.shape(values))
    base = function(values)
    total = 0 * base
    for position in np.flatnonzero(steps > 0):
        shift = np.zeros(steps.shape)
        shift.flat[position] = steps.flat[position]
        total = total + abs(function(values + shift) - base)
    return total
