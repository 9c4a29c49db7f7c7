import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stochdev_lite import Discrete, InputError, ncci

METHODS = ["mean", "median", "log", "percentile", "power"]


def sample(seed, size=301, sigma=1.2, scale=5_000):
    return scale * np.random.default_rng(seed).lognormal(0, sigma, size)


def cv(x):
    return x.std() / x.mean()


@given(st.integers(0, 1000), st.floats(0.3, 8), st.floats(1e-6, 1e9))
def test_the_power_transform_reaches_the_moments_on_weighted_claims(seed, target, mean):
    values = np.append(sample(seed), [0, 0])
    counts = np.random.default_rng(seed).integers(1, 4, len(values))
    result = ncci.power_transform(Discrete(values, counts), mean, target * mean)
    repeated = np.repeat(result.values, counts)
    assert (repeated.mean(), cv(repeated)) == pytest.approx((mean, target), rel=1e-10)
    assert result.values[-1] == 0
    assert np.corrcoef(np.log(values[:-2]), np.log(result.values[:-2]))[0, 1] == pytest.approx(1)


def test_equal_claims_can_be_scaled_and_unequal_ones_made_equal():
    assert ncci.power_transform(Discrete([3, 3, 3]), 7, 0).values == pytest.approx(7)
    assert ncci.power_transform(Discrete([1, 3, 9]), 7, 0).values == pytest.approx(7)


def test_a_claim_of_no_weight_does_not_move_the_bound():
    with pytest.raises(InputError, match=r"must be below 1$"):
        ncci.power_transform(Discrete([1, 2, 50], [1, 1, 0]), 1, 1.1)


@given(st.integers(0, 1000))
def test_reopening_keeps_the_overall_weight_mean_and_variance(seed):
    closed, still_open = sample(seed, 2000), sample(seed + 1, 200, scale=30_000)
    parts = ncci.reopen(Discrete(closed), Discrete(still_open))
    after = Discrete(
        *(np.concatenate([getattr(p, key) for p in parts]) for key in ("values", "weights"))
    )
    before = np.concatenate([closed, still_open])
    assert (after.mean(), after.std()) == pytest.approx((before.mean(), before.std()), rel=1e-11)
    assert [part.weights.sum() for part in parts] == pytest.approx([1996, 204])
    moved = parts[1].values @ parts[1].weights - still_open.sum()
    assert moved == pytest.approx(4 * 8 * closed.mean())


def test_no_reopening_changes_nothing():
    closed, still_open = ncci.reopen([5, 5], [7], probability=0)
    assert (closed.values.tolist(), still_open.values.tolist()) == ([5, 5], [7])


@pytest.mark.parametrize(
    ("method", "measure"),
    [
        ("mean", np.mean),
        ("median", np.median),
        ("log", lambda x: [np.log(x).mean(), np.log(x).std()]),
        ("percentile", lambda x: np.quantile(x, [0.5, 0.85], method="inverted_cdf")),
        ("power", lambda x: [x.mean(), x.std()]),
    ],
)
def test_each_adjustment_matches_what_it_says(method, measure):
    claims, target = sample(1), sample(2, sigma=0.8, scale=900)
    adjusted = ncci.adjust(Discrete(claims), Discrete(target), method).values
    assert measure(adjusted) == pytest.approx(measure(target))
    if method in ("mean", "median"):
        assert cv(adjusted) == pytest.approx(cv(claims))


@pytest.mark.parametrize("method", METHODS)
def test_weights_act_as_repeats_and_zeros_stay(method):
    values, target = np.append(sample(1, 50), 0), sample(2, sigma=0.8)
    counts = np.arange(51) % 3 + 1
    weighted = ncci.adjust(Discrete(values, counts), target, method).values
    repeated = ncci.adjust(np.repeat(values, counts), target, method).values
    assert np.repeat(weighted, counts) == pytest.approx(repeated)
    assert weighted[-1] == 0


def test_a_pool_gives_the_square_root_weight_and_shares_the_rest_by_claims():
    states = {"A": sample(1, 80), "B": sample(2, 300), "C": sample(3, 100)}
    pooled = ncci.pool(states, "A", 2000, "power")
    assert np.add.reduceat(pooled.weights, [0, 80, 380]) == pytest.approx([0.2, 0.6, 0.2])
    assert pooled.values[:80] == pytest.approx(states["A"])
    assert (pooled.mean(), pooled.std()) == pytest.approx((states["A"].mean(), states["A"].std()))
    assert list(states) == ["A", "B", "C"]


def test_a_full_or_a_lone_state_keeps_its_own_claims():
    assert len(ncci.pool({"A": sample(1, 80), "B": [1]}, "A", 80, "power").values) == 80
    assert ncci.pool({"A": sample(1, 80)}, "A", 2000, "log").weights.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ncci.power_transform([1, 2, 3, 4, 5], 1, 2), "CV of 2: .* must be below 2"),
        (lambda: ncci.power_transform([0, 0, 3, 4], 1, 0.5), "must be at least 1"),
        (lambda: ncci.power_transform([4, 4], 1, 0.5), "must be below 0"),
        (lambda: ncci.power_transform([0, 0], 1, 1), "every value is zero"),
        (lambda: ncci.power_transform([1, 2], 1, -1), "std must be"),
        (lambda: ncci.match_moments([1, np.inf], 1, 0.5), "must be finite"),
        (lambda: ncci.reopen([99, 100, 101], [1, 50]), "CV of at least 0.3166"),
        (lambda: ncci.reopen(sample(1), [1, 50], 0.2), "below 1/probability = 5"),
        (lambda: ncci.reopen(sample(1), [1, 50], 0.1), r"below √\(1/probability\) = 3.16"),
        (lambda: ncci.reopen(sample(1), [50]), "the open claims: no transform can reach"),
        (lambda: ncci.reopen(sample(1), []), "open_claims must not be empty"),
        (lambda: ncci.reopen([0, 0], [1, 2]), "every value is zero"),
        (lambda: ncci.reopen(sample(1), [1, 2], 1), "probability must be .* below 1"),
        (lambda: ncci.adjust([1, 2], [1, 2], "mode"), "method must be one of"),
        (lambda: ncci.adjust([0, 0, 2], [1, 2], "median"), "median above 0"),
        (lambda: ncci.adjust([2, 2], [1, 2], "log"), "spread above 0"),
        (lambda: ncci.adjust([0, 0], [1, 2], "log"), "above zero"),
        (lambda: ncci.pool({"A": [1]}, "B", 10, "mean"), "state must be one of"),
        (
            lambda: ncci.pool({"A": sample(1), "B": [1, 2]}, "A", 1e4, "power"),
            "of B adjusted to A: .* below 1",
        ),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
