import numpy as np
import pytest

from stochdev_lite import InputError, plots
from stochdev_lite.homer_li import ELT, YELT, Curve, EmpiricalCount

HUNDRED = YELT(range(1, 101), range(1, 101), 100)
BROKER = Curve([20, 45, 95], 1 / np.array([5, 49, 250]))
LONG = ELT(np.full(900, 0.001), np.arange(900) + 1.0)


def test_a_simulated_table_has_intervals_and_stops_with_the_sample():
    frame = HUNDRED.oep().to_frame()
    assert frame.index.tolist() == [2, 5, 10, 20, 25, 50, 100]
    row = {"probability": 0.1, "pml": 90, "low": 84, "high": 96, "tvar": 95.5}
    assert frame.loc[10].to_dict() == pytest.approx(row)
    assert frame.loc[100, "high"] == np.inf
    assert HUNDRED.oep().to_frame(10, confidence=0.5).loc[10, "low"] > 84


def test_an_exact_table_has_no_interval():
    frame = ELT(0.05, 100).oep().to_frame()
    assert list(frame) == ["probability", "pml", "tvar"]
    assert frame["pml"].to_dict() == {r: 100 * (r > 20.5) for r in frame.index}
    assert frame.index[-1] == 10_000


def test_a_brokers_table_comes_back_as_it_was_given():
    assert BROKER.to_frame()["pml"].to_dict() == {5: 20, 49: 45, 250: 95}
    assert list(BROKER.to_frame()) == ["probability", "pml"]
    with pytest.raises(InputError, match="where the curve is known"):
        BROKER.to_frame([100, 1000])


def test_reprs_are_short():
    assert repr(LONG) == "<ELT: 900 events, 0.9 strikes a year, AAL 405.4>"
    assert repr(HUNDRED) == "<YELT: 100 rows in 100 years, AAL 50.5>"
    assert (
        repr(EmpiricalCount([0.002] * 500))
        == "<EmpiricalCount: 0 to 499 events a year, mean 249.5>"
    )
    for curve in (LONG.oep(), HUNDRED.aep(), BROKER, YELT([], [], 1).oep(), Curve([0], [0])):
        assert repr(curve).startswith("Exceedance curve")
        assert len(repr(curve)) < 1000
        assert "<table" in curve._repr_html_()


@pytest.mark.parametrize(
    ("curve", "last", "bands"),
    [(HUNDRED.oep(), [100, 99], 1), (BROKER, [250, 95], 0), (LONG.oep(), [10_000, 900], 0)],
)
def test_the_picture_ends_with_the_table_and_has_a_band_if_simulated(curve, last, bands):
    ax = plots.draw(curve)
    assert ax.lines[0].get_xydata()[-1].tolist() == last
    assert len(ax.collections) == bands
