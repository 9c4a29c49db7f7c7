"""In a browser NumPy's index has 32 bits, and `repeat` and `bincount` refuse int64."""

import numpy as np
import pytest

from stochdev_lite import Discrete, homer_li

WIDE = np.dtype(np.longlong).char


class WideDraws(np.random.Generator):
    """A generator's whole numbers have 64 bits on every machine."""

    def poisson(self, *args):
        return super().poisson(*args).astype(np.longlong)

    def integers(self, *args):
        return super().integers(*args).astype(np.longlong)

    def choice(self, *args, **options):
        drawn = super().choice(*args, **options)
        return drawn.astype(np.longlong) if drawn.dtype.kind == "i" else drawn


@pytest.fixture
def rng(monkeypatch):
    """Make int64 a type other than the index, and refuse it where a 32-bit NumPy does."""
    if np.dtype(np.intp).char == WIDE:
        pytest.skip("the index is a long long here, so that type cannot stand for int64")

    def strict(function, position):
        def call(*args, **options):
            if np.asarray(args[position]).dtype.char == WIDE:
                raise TypeError(f"{function.__name__} cannot cast int64 to the index")
            return function(*args, **options)

        return call

    monkeypatch.setattr(np, "int64", np.longlong)
    monkeypatch.setattr(np, "repeat", strict(np.repeat, 1))
    monkeypatch.setattr(np, "bincount", strict(np.bincount, 0))
    return WideDraws(np.random.PCG64(0))


def test_the_stand_in_refuses_int64(rng):
    with pytest.raises(TypeError, match="cannot cast"):
        np.repeat([1.0], rng.poisson([2]) + np.arange(1))


def test_tables_and_curves_use_the_index_type(rng):
    for year in ([1, 3, 3], np.array([1, 3, 3], np.int64)):
        yelt = homer_li.YELT(year, [100, 500, 300], 4, event=[1, 2, 2**40])
        assert homer_li.join_yelts([yelt, yelt]).totals().tolist() == [200, 0, 1600, 0]
        assert yelt.take([3, 2]).counts().tolist() == [2, 0]
        assert len(yelt.resample(9, rng).totals()) == 9
    elt = homer_li.ELT([0.1, 0.5], [500, 200])
    assert elt.aep().pml(100) == 900
    assert elt.replay([0, 1], [0.5], [7]).totals().tolist() == [0, 7]
    assert elt.simulate(10_000, rng).counts().mean() == pytest.approx(0.6, abs=0.04)


@pytest.mark.parametrize(
    "count",
    [homer_li.Poisson(1), homer_li.NegativeBinomial(1, 0.1), homer_li.EmpiricalCount([0, 1])],
)
def test_drawn_counts_use_the_index_type(rng, count):
    yelt = homer_li.simulate_years(Discrete([1]), count, 10_000, rng)
    assert yelt.totals().mean() == pytest.approx(1, abs=0.05)


def test_joining_does_not_overflow_a_32_bit_index(monkeypatch):
    monkeypatch.setattr(np, "intp", np.int32)
    far = 1 + 2**26  # times 64 events, the same as year 1 in 32 bits
    early = homer_li.YELT([1] * 64, [1] * 64, far, event=range(64))
    late = homer_li.YELT([far], [5], far, event=[0])
    monkeypatch.undo()
    assert late.year.dtype == np.int32
    assert len(homer_li.join_yelts([early, late]).loss) == 65
