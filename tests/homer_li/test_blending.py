import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stochdev_lite import InputError
from stochdev_lite.homer_li import (
    ELT,
    YELT,
    Curve,
    Poisson,
    blend_pmls,
    blend_probabilities,
    blend_years,
    implied_rate,
    severity_from_oep,
    simulate_years,
)

MODELS = [ELT([0.5], [100], [50], [0], [1000]), ELT([0.1, 1], [700, 20]), ELT([0.2], [300])]
WEIGHTS = np.array([0.5, 0.3, 0.2])
CURVES = [model.oep() for model in MODELS]
X = np.array([0, 50, 150, 400])
YEARS = YELT([1], [5], 2)


def test_blending_years_weights_the_probabilities():
    expected = WEIGHTS @ [curve.probability(X) for curve in CURVES]
    assert blend_probabilities(CURVES, WEIGHTS).probability(X) == pytest.approx(expected)
    rng = np.random.default_rng(0)
    blend = blend_years([model.simulate(100_000, rng) for model in MODELS], WEIGHTS, rng)
    assert blend.oep().probability(X) == pytest.approx(expected, abs=0.006)


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=12))
def test_blending_pmls_averages_the_ranked_years(pairs):
    n, ranked = len(pairs), np.sort(pairs, axis=0)
    curves = [YELT(np.arange(n) + 1, losses, n).oep() for losses in np.transpose(pairs)]
    blend = blend_pmls(curves, [0.25, 0.75])
    assert blend.tvar(1) == pytest.approx(ranked.mean(axis=0) @ [0.25, 0.75])
    r = np.linspace(1, n, 23)
    for method in ("step", "linear"):
        expected = 0.25 * curves[0].pml(r, method) + 0.75 * curves[1].pml(r, method)
        found = blend_pmls(curves, [0.25, 0.75], method).pml(r, method)
        assert found == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("method", ["step", "linear"])
@pytest.mark.parametrize("kind", [ELT.oep, ELT.aep])
def test_blending_exact_curves(kind, method):
    r, curves = np.geomspace(1, 1e4, 50), [kind(model) for model in MODELS]
    expected = WEIGHTS @ [curve.pml(r, method) for curve in curves]
    assert blend_pmls(curves, WEIGHTS, method).pml(r, method) == pytest.approx(expected)


def test_a_blended_curve_turns_back_into_events():
    blend = blend_pmls(CURVES, WEIGHTS)
    yelt = simulate_years(severity_from_oep(blend), Poisson(implied_rate(blend)), 100_000, rng=0)
    assert yelt.oep().probability(X) == pytest.approx(blend.probability(X), abs=0.006)


def test_a_blend_reaches_no_further_than_its_parts():
    short, partial = YEARS.oep(), Curve([50, 90], [0.1, 0.01])
    for blend in (blend_pmls, blend_probabilities):
        with pytest.raises(InputError, match="at most 2"):
            blend([short, CURVES[0]], [0.5, 0.5]).pml(10)
        with pytest.raises(InputError, match="where the curve is known"):
            blend([partial, CURVES[0]], [0.5, 0.5]).pml(1000)
        assert blend([short, CURVES[2]], [0, 1]).pml(10) == 300


def test_a_model_with_no_weight_is_never_chosen():
    yelts = [YELT([1, 2], [k, k], 2, ids) for k, ids in enumerate([[1, 2], ["a", "b"], [3, 4]])]
    assert blend_years(yelts, [0, 1, 0], uniforms=[0, 1]).event.tolist() == ["a", "b"]
    assert blend_years(yelts, [0.5, 0.5, 0], uniforms=[0, 0.5]).event.tolist() == ["1", "b"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: blend_pmls(CURVES, [0.5, 0.3, 0.3]), "sum to one, got 1.1 by row 3"),
        (lambda: blend_pmls(CURVES, [1.5, -0.5, 0]), "negative, got -0.5 in row 2"),
        (lambda: blend_pmls(CURVES, [0.5, 0.5]), "each of 3 rows"),
        (lambda: blend_pmls(CURVES, WEIGHTS, "rank"), "'step', 'linear'"),
        (lambda: blend_pmls(MODELS, WEIGHTS), r"curves\[0\] must be of type Curve, got ELT"),
        (lambda: blend_pmls([Curve([1], [0.5]), Curve([2], [0.1])], [0.5] * 2), "in common"),
        (
            lambda: blend_probabilities([Curve([1], [0.5]), Curve([2], [0.1])], [0.5] * 2),
            "in common",
        ),
        (lambda: blend_years([YEARS, YELT([1], [5], 3)], [0.5] * 2), "same number of years"),
        (lambda: blend_years([YEARS], [1], rng=0, uniforms=[0, 0]), "not both"),
        (lambda: blend_years([YEARS], [1], uniforms=[0, 2]), "at most 1"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
