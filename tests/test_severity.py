import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import stochdev_lite as sd

AMOUNT = st.integers(0, 2000).map(lambda n: n / 4)
WEIGHTED = st.lists(st.tuples(AMOUNT, st.integers(1, 5)), min_size=1, max_size=8)


@given(WEIGHTED, WEIGHTED, AMOUNT)
def test_developed_excess_is_the_double_sum(claims, factors, limit):
    total = sum(p for _, p in factors)
    expected = sum(w * p / total * max(x * r - limit, 0) for x, w in claims for r, p in factors)
    spread = sd.Discrete(*zip(*factors, strict=True))
    weighted = sd.Discrete(*zip(*claims, strict=True))
    repeated = [x for x, w in claims for _ in range(w)]
    assert sd.developed_excess(weighted, spread, limit) == pytest.approx(expected, abs=1e-8)
    assert sd.developed_excess(repeated, spread, limit) == pytest.approx(expected, abs=1e-8)


@given(WEIGHTED, AMOUNT)
def test_weights_act_as_repeated_claims(claims, x):
    weighted = sd.Discrete(*zip(*claims, strict=True))
    repeated = np.array([value for value, weight in claims for _ in range(weight)])
    assert weighted.mean() == pytest.approx(repeated.mean())
    assert weighted.std() == pytest.approx(repeated.std())
    assert weighted.cdf(x) == pytest.approx((repeated <= x).mean())
    assert weighted.excess(x) == pytest.approx(np.maximum(repeated - x, 0).mean())
    assert weighted.quantile(0.5) == np.sort(repeated)[(len(repeated) - 1) // 2]


def test_arrays_keep_their_shape_and_infinity_means_no_limit():
    claims = sd.Discrete([100, 300])
    assert claims.excess_ratio([[0, 200], [300, np.inf]]).tolist() == [[1, 0.25], [0, 0]]
    assert sd.developed_excess(claims, [0, 2], [0, np.inf]).tolist() == [400, 0]


def test_the_callers_array_is_neither_shared_nor_sorted():
    values = np.array([3.0, 1.0, 2.0])
    claims = sd.Discrete(values)
    sd.developed_excess(values, [1], 1)
    values[0] = 99
    assert claims.values.tolist() == [3, 1, 2]
    assert values.tolist() == [99, 1, 2]


def test_no_claims_by_factors_array_is_built():
    claims = np.random.default_rng(0).lognormal(size=100_000)
    tracemalloc.start()
    sd.developed_excess(claims, np.linspace(0.5, 3, 173), np.arange(40))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 * claims.nbytes


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sd.Discrete([]), "values must not be empty"),
        (lambda: sd.Discrete([1, np.nan]), "missing, got nan in row 2"),
        (lambda: sd.Discrete(np.ma.masked_equal([1, 9], 9)), "missing, got nan in row 2"),
        (lambda: sd.Discrete([1, np.inf]), "finite, got inf in row 2"),
        (lambda: sd.Discrete([1, -2]), "negative, got -2 in row 2"),
        (lambda: sd.Discrete(["a"]), "values must be numbers"),
        (lambda: sd.Discrete([[1, 2]]), "one dimension"),
        (lambda: sd.Discrete([1, 2], [1]), "got 1 for 2"),
        (lambda: sd.Discrete([1], [0]), "all be zero"),
        (lambda: sd.Discrete([0]).excess_ratio(1), "every value is zero"),
        (lambda: sd.developed_excess([1], [1], -5), "limits must not be negative"),
        (lambda: sd.developed_excess([1], [-1], 5), "factors must not be negative"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(sd.InputError, match=message):
        call()
