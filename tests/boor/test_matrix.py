import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import stochdev_lite as sd
from stochdev_lite import boor

U = boor.Grid([0.1, 0.2, 0.3, 0.25, 0.15], 0.3, -0.3)
Z = np.array([0.3, 0.1, 0.4, 0.2])
W = boor.Grid(np.convolve(U.probabilities, Z), 0.3, -0.9)
SPAN = (-0.6, 0.3)


def test_the_log_of_a_lognormal_is_normal():
    u = boor.log_grid(stats.lognorm(0.7, scale=np.exp(-1)), 0.1)
    assert u.probabilities == pytest.approx(0.1 * stats.norm.pdf(u.points, -1, 0.7))
    assert (u.probabilities.sum(), u.mean(), u.variance()) == pytest.approx((1, -1, 0.49))
    assert u.density() == pytest.approx(stats.lognorm.pdf(np.exp(u.points), 0.7, scale=np.exp(-1)))
    assert u.factors().mean() == pytest.approx(np.exp(-1 + 0.49 / 2))


def test_a_claim_goes_to_the_nearest_point():
    claims = sd.Discrete(np.exp([-0.9, 0.4, 0.6, 5]), [1, 1, 1, 2])
    assert boor.log_grid(claims, 1, (-1, 2)).probabilities == pytest.approx([0.2, 0.2, 0.2, 0])
    assert boor.log_grid(claims, 1).probabilities.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    "w", [W, W.trim(high=0), W.trim(low=0)], ids=["overdetermined", "square", "upper tail"]
)
def test_the_matrix_undoes_a_convolution(w):
    z = boor.solve_matrix(U, w, SPAN)
    assert z.probabilities == pytest.approx(Z)
    assert z.points == pytest.approx([-0.6, -0.3, 0, 0.3])


def test_a_weight_counts_as_repeating_the_equation():
    w = boor.Grid([0.08, 0.1, 0.14, 0.18, 0.18, 0.14, 0.1, 0.08], 0.3, -0.9)
    counts = [1, 1, 2, 2, 3, 0, 5, 9]
    columns = np.column_stack([np.convolve(U.probabilities, unit) for unit in np.eye(4)])
    expected = np.linalg.lstsq(columns.repeat(counts, 0), w.probabilities.repeat(counts))[0]
    assert boor.solve_matrix(U, w, SPAN, weights=counts).probabilities == pytest.approx(expected)


def test_constraints_leave_an_exact_solution_alone():
    assert boor.solve_matrix(U, W, SPAN, constrained=True).probabilities == pytest.approx(Z)


@pytest.mark.parametrize("mean", [None, 2.5])
def test_constraints_come_within_a_hundredth_on_the_grid_of_appendix_c(mean):
    u = boor.discretise(stats.norm(3, 0.7), 0.1, (1.2, 4.8))
    w = boor.discretise(stats.norm(5.5, 0.74**0.5), 0.1, (3.2, 7.6))
    z = boor.solve_matrix(u, w, (1.2, 3.6), constrained=True, mean=mean)
    assert z.probabilities == pytest.approx(0.1 * stats.norm.pdf(z.points, 2.5, 0.5), abs=0.01)
    assert z.probabilities.min() >= 0
    assert (z.probabilities.sum(), z.mean()) == pytest.approx((1, mean or w.mean() - u.mean()))


def test_fourier_undoes_a_convolution_and_puts_nothing_elsewhere():
    z = boor.solve_fourier(U, W)
    assert z.trim(*SPAN).probabilities == pytest.approx(Z)
    assert np.abs(z.probabilities).sum() == pytest.approx(1)


def test_fourier_finds_the_difference_of_two_normals():
    u, w = (
        boor.discretise(stats.norm(3, 0.7), 0.1),
        boor.discretise(stats.norm(5.5, 0.74**0.5), 0.1),
    )
    z = boor.solve_fourier(u, w)
    assert z.probabilities == pytest.approx(0.1 * stats.norm.pdf(z.points, 2.5, 0.5), abs=1e-4)


@given(st.floats(-3, 3), st.floats(0.01, 4))
def test_the_corrections_hit_their_targets(mean, variance):
    z = boor.correct_variance(boor.correct_mean(U, mean), variance)
    assert z.points @ z.probabilities == pytest.approx(mean, abs=1e-6)
    assert (z.points - mean) ** 2 @ z.probabilities == pytest.approx(variance)


@pytest.mark.parametrize("spread", [0.35, 0.8])
def test_a_normal_stretched_on_its_own_grid_stays_normal(spread):
    z = boor.correct_variance(boor.discretise(stats.norm(1, 0.5), 0.05), spread**2, keep_step=True)
    assert z.probabilities == pytest.approx(0.05 * stats.norm.pdf(z.points, 1, spread), abs=1e-4)
    assert z.start / 0.05 == pytest.approx(round(z.start / 0.05))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: boor.solve_matrix(U, W.trim(high=-0.3), SPAN), "singular: its 3 equations"),
        (lambda: boor.solve_matrix(U, W, (-0.6, 3)), "singular"),
        (lambda: boor.solve_matrix(U, W, (30, 33), constrained=True), "singular: no Z"),
        (lambda: boor.solve_matrix(U, W, (0.1, 1)), "must line up"),
        (lambda: boor.solve_matrix(U, boor.Grid([1], 0.2), SPAN), "share a step"),
        (lambda: boor.solve_matrix(U, W, (1, 0)), "span must be two finite numbers"),
        (lambda: boor.solve_matrix(U, W, SPAN, weights=[1]), "weights must have one for each"),
        (lambda: boor.solve_matrix(U, W, SPAN, mean=0), "only with constrained"),
        (lambda: boor.solve_matrix(U, W, SPAN, constrained=True, mean=1), "span must hold"),
        (lambda: boor.solve_matrix(U, W.trim(0), SPAN, constrained=True), "w is cut"),
        (lambda: boor.solve_fourier(U, W, floor=2), "floor must be below"),
        (lambda: boor.log_grid([0, 1], 0.1), "50% are zero"),
        (lambda: boor.log_grid([], 0.1), "claims must not be empty"),
        (lambda: boor.log_grid(stats.norm(), 0.1), "must not be negative"),
        (lambda: boor.log_grid([1, 1e6], 1e-9), "at most 100,000 steps"),
        (lambda: boor.Grid([1, np.inf], 1), "must be finite"),
        (lambda: boor.Grid([], 1), "not empty"),
        (lambda: boor.Grid([1.1, -0.1], 1).factors(), "must not be negative"),
        (lambda: boor.Grid([1, -1], 1).rescale(), "positive sum"),
        (lambda: U.trim(5, 6), "must have a point"),
        (lambda: boor.correct_mean(U, np.inf), "mean must be finite"),
        (lambda: boor.correct_variance(boor.Grid([1], 1), 1), "positive variance"),
        (lambda: boor.correct_variance(U, 1e-6, keep_step=True), "too small"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(sd.InputError, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda bad, grid: boor.solve_matrix(grid, bad, (0, 1)),
        lambda bad, grid: boor.solve_fourier(bad, grid),
        lambda bad, grid: boor.fit_family(bad, grid, (0, 1), stats.norm, [0, 1]),
        lambda bad, grid: boor.correct_mean(bad, 1),
        lambda bad, grid: boor.correct_variance(bad, 1),
        lambda bad, grid: boor.remove_closed(grid, bad, 2, 1),
    ],
)
def test_claims_in_place_of_a_grid_are_refused(call):
    with pytest.raises(sd.InputError, match=r"must be a Grid \(log_grid .* got list"):
        call([100, 200], boor.Grid([0.5, 0.5], 1.0))
