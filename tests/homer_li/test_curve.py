import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from stochdev_lite import InputError
from stochdev_lite.homer_li import ELT, YELT, Curve

METHODS = ["step", "linear", "rank"]
samples = st.lists(st.integers(0, 12), min_size=1, max_size=30)


def curve_of(annual):
    return YELT(np.arange(len(annual)) + 1, annual, len(annual)).aep()


@given(samples, st.floats(0, 1))
def test_step_and_rank_agree_with_brute_force(annual, position):
    n, curve = len(annual), curve_of(annual)
    r = 1 + round(position, 2) * (n - 1)
    step = min(x for x in [0, *annual] if sum(a > x for a in annual) * r <= n + 1e-9)
    assert curve.pml(r) == step
    rank = np.interp(r, n / np.arange(n, 0, -1), sorted(annual))
    assert curve.pml(r, "rank") == pytest.approx(rank, abs=1e-9)


@given(samples)
def test_tvar_is_the_mean_of_the_worst_years(annual):
    k = np.arange(1, len(annual) + 1)
    worst = np.cumsum(sorted(annual, reverse=True)) / k
    for method in ("step", "rank"):
        assert curve_of(annual).tvar(len(annual) / k, method) == pytest.approx(worst, abs=1e-9)


def test_a_linear_curve_is_a_uniform_distribution():
    uniform = Curve([0, 30, 100], [1, 0.7, 0])
    assert uniform.pml([1, 2, 10], "linear") == pytest.approx([0, 50, 90])
    assert uniform.tvar([1, 2, 10, np.inf], "linear") == pytest.approx([50, 75, 95, 100])


def test_a_partial_table_is_read_between_its_points():
    table = Curve([300, 100], [1 / 100, 1 / 10])
    assert [table.pml(20, m) for m in METHODS] == pytest.approx(
        [300, 100 + 1000 / 9, 100 + 200 / 9]
    )
    for method in METHODS:
        assert table.pml([10, 100], method) == pytest.approx([100, 300])
    assert table.return_period([100, 299, 300]) == pytest.approx([10, 10, 100])


@pytest.mark.parametrize("method", METHODS)
def test_the_methods_agree_on_an_exact_curve(method):
    elt = ELT([0.1], [100])
    assert elt.oep().pml([2, 100], method).tolist() == [0, 100]
    assert elt.aep().pml([2, 100, 1000], method).tolist() == [0, 100, 200]


@pytest.mark.parametrize("method", METHODS)
def test_nothing_is_extrapolated(method):
    with pytest.raises(InputError, match="at most 4, the number of years"):
        curve_of([100, 0, 500, 100]).pml([2, 5], method)
    table = Curve([100, 300], [0.1, 0.01])
    for r in (5, 250, np.inf):
        with pytest.raises(InputError, match="from 10 to 100"):
            table.pml(r, method)
    with pytest.raises(InputError, match="where the curve is known"):
        ELT([0.1], [100]).aep().pml(np.inf, method)


def test_shapes_follow_the_argument():
    curve = curve_of([100, 0, 500, 100])
    for read in (curve.pml, curve.tvar, curve.probability, curve.return_period):
        assert isinstance(read(2), float)
        assert read([[1, 2], [3, 4]]).shape == (2, 2)
        assert read([]).shape == (0,)
    assert curve.return_period(500) == np.inf


def test_the_interval_covers_the_true_pml():
    rng, truth = np.random.default_rng(0), np.log(50)
    ends = np.array([curve_of(rng.exponential(size=1000)).pml_interval(50) for _ in range(600)])
    covered = ((ends[:, 0] <= truth) & (truth <= ends[:, 1])).mean()
    assert 0.93 < covered < 0.985


def test_the_interval_is_scipy_s():
    annual = np.random.default_rng(1).lognormal(size=2000)
    theirs = stats.quantile_test(annual, p=0.99).confidence_interval(0.9)
    assert curve_of(annual).pml_interval(100, 0.9) == tuple(theirs)
    assert curve_of(annual).pml_interval(1000)[1] == np.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Curve([1, 2, 3], [0.5, 0.2, 0.3]), "must not rise.*0.3 at 3 in row 3"),
        (lambda: Curve([3, 2, 1], [0.3, 0.2, 0.5]), "must not rise.*in row 1"),
        (lambda: Curve([1, 2], [10, 5]), "at most 1, got 10 in row 1"),
        (lambda: Curve([1, 2], [0.5]), "one value for each of 2 rows"),
        (lambda: Curve([], []), "must not be empty"),
        (lambda: Curve([1, 2], [0.5, 0.1], years=10), "whole curve"),
        (lambda: Curve([1, 2], [0.5, 0.1]).probability(0.5), "from 1 to 2"),
        (lambda: Curve([1, 2], [0.5, 0.1]).probability(3), "from 1 to 2"),
        (lambda: Curve([1, 2], [0.5, 0.1]).tvar(4), "whole tail"),
        (lambda: Curve([1, 2], [0.5, 0]).pml(4, "rank"), "last finite"),
        (lambda: Curve([1, 2], [0.5, 0]).pml_interval(4), "simulated years"),
        (lambda: curve_of([1, 2]).pml(0.01), "at least 1"),
        (lambda: curve_of([1, 2]).pml(2, "cubic"), "method must be"),
        (lambda: curve_of([1, 2]).pml_interval(2, 95), "confidence"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.filterwarnings("error")
def test_only_the_default_method_between_a_short_tables_points_warns():
    table = Curve([145, 205, 300], [1 / 50, 1 / 100, 1 / 250])
    with pytest.warns(UserWarning, match="period 101 .*'linear'.*'rank'.*'step'") as caught:
        assert table.pml([100, 101]).tolist() == [205, 300]
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(UserWarning, match="period 20 "):
        assert Curve([10, 30], [0.1, 0]).tvar(20) == 30
    assert table.pml(101, "step") == table.to_frame([101])["pml"].item() == 300
    assert table.pml([50, 100, 250]).tolist() == [145, 205, 300]
    assert set(table.pml(np.linspace(51, 250, 200))) == {205, 300}
    assert curve_of([5, 10, 20, 40]).pml(3) == 20
    assert ELT([0.1, 0.01], [100, 500]).oep().pml(50) == 100
