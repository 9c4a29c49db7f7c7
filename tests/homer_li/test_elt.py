import numpy as np
import pytest
from scipy import stats

from stochdev_lite import InputError
from stochdev_lite.homer_li import ELT, YELT, allocate, combine_elts

TABLE_3 = ELT([0.1, 0.1, 0.5], [500, 300, 200], [500, 400, 300], [500, 800, 400], [1e4, 5e3, 4e3])
HOMES = ELT([0.1, 0.5], [300, 100], [400, 30], [300, 20], [3000, 2000], ["a", "b"])
SHOPS = ELT([0.2, 0.1], [50, 200], [0, 300], [5, 200], [70, 1000], ["c", "a"])


def test_beta_parameters_give_back_the_moments():
    loss = stats.beta(*HOMES.beta_parameters(), scale=HOMES.exposure)
    assert loss.mean() == pytest.approx([300, 100])
    assert loss.std() == pytest.approx([700, 50])


def test_simulation_has_poisson_counts_and_beta_losses():
    yelt = HOMES.simulate(100_000, rng=0)
    shares = np.bincount(yelt.counts())[:4] / yelt.years
    assert shares == pytest.approx(stats.poisson.pmf(range(4), 0.6), abs=0.006)
    assert (
        stats.kstest(yelt.loss[yelt.event == "b"], stats.beta(3.75, 71.25, 0, 2000).cdf).pvalue
        > 1e-3
    )
    assert abs(yelt.aal() - 80) < 4 * HOMES.std() / np.sqrt(yelt.years)
    assert np.array_equal(yelt.loss, HOMES.simulate(100_000, np.random.default_rng(0)).loss)


def test_every_year_can_be_drawn():
    assert ELT([50], [1]).simulate(3, rng=0).counts().min() > 20


@pytest.mark.parametrize("method", [ELT.oep, ELT.aep, lambda elt, **k: elt.simulate(9, 0, **k)])
def test_an_event_that_no_beta_fits(method):
    with pytest.raises(InputError, match=r"event 2 \(standard deviation 1,200, bound 1,187.43\)"):
        method(TABLE_3)
    with pytest.warns(UserWarning, match="of 1 event that") as caught:
        method(TABLE_3, infeasible="cap")
    assert caught[0].filename == __file__
    assert (TABLE_3.aal(), round(TABLE_3.std())) == (180, 737)


@pytest.mark.filterwarnings("ignore:capped")
@pytest.mark.parametrize(("mean", "exposure"), [(30, 100), (100, 100), (0, 100), (0, 0)])
def test_capping_keeps_the_mean(mean, exposure):
    elt = ELT([2], [mean], [500], [0], [exposure])
    assert elt.aep(infeasible="cap").tvar(1) == pytest.approx(2 * mean)
    yelt = elt.simulate(50_000, rng=0, infeasible="cap")
    assert yelt.aal() == pytest.approx(2 * mean, rel=0.025)
    assert set(yelt.loss) <= {0, exposure}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "row",
    [
        (0.3, 40, 0, 0, 100),  # no spread
        (0, 40, 900, 900, 100),  # never happens, so no beta need fit
        (0.3, 0, 0, 0, 100),
        (0.3, 0, 0, 0, 0),
        (0.3, 100, 0, 0, 100),
        (7, 40, 10, 5, 100),
        (0.3, 40, 1e-9, 0, 100),
        (0.3, 99.999, 0.01, 0, 100),
        (0.3, 1e-3, 1, 0, 1e9),
    ],
)
@pytest.mark.parametrize("company", [[], [(0.2, 50, 10, 10, 500)]])
def test_untidy_rows(row, company):
    elt = ELT(*zip(row, *company, strict=True))
    oep, aep, yelt = elt.oep(), elt.aep(), elt.simulate(20_000, rng=0)
    assert aep.tvar(1) == pytest.approx(elt.aal(), rel=1e-3)
    assert abs(yelt.aal() - elt.aal()) <= 4 * elt.std() / np.sqrt(yelt.years)
    assert (oep.pml([2, 20, 200]) <= aep.pml([2, 20, 200])).all()


def test_replay_follows_equation_32():
    elt = ELT([0, 1, 0, 3, 0], [9] * 5)
    yelt = elt.replay([3, 0, 1], [0, 0.25, 0.26, 1], [1, 2, 3, 4])
    assert (yelt.event.tolist(), yelt.totals().tolist()) == ([2, 2, 4, 4], [6, 0, 4])


def test_sub_categories_are_matched_by_id():
    whole = combine_elts([HOMES, SHOPS]).to_frame()
    assert whole.T.to_dict("list") == {
        "a": [0.1, 500, 500, 500, 4000],
        "b": [0.5, 100, 30, 20, 2000],
        "c": [0.2, 50, 0, 5, 70],
    }
    homes, shops = allocate(YELT([1, 1, 2], [1000, 7, 9], 2, ["a", "b", "c"]), [HOMES, SHOPS])
    assert (homes.loss.tolist(), shops.loss.tolist()) == ([600, 7, 0], [400, 0, 9])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ELT([1, -1], [1, 1]), "rate must not be negative, got -1 in row 2"),
        (lambda: ELT([1], [9], exposure=[8], event=[77]), r"exposure, got 9 in row 1 \(event 77"),
        (lambda: ELT([1], [1], sdc=[-1]), "sdc must not be negative"),
        (lambda: ELT([1, 1], [1]), "mean must have one value for each of 2 rows"),
        (lambda: ELT([], []), "must not be empty"),
        (lambda: ELT([1, 1], [1, 1], event=["x", "x"]), "x again in row 2"),
        (lambda: ELT([1], [5], [1]).oep(), "needs an exposure"),
        (lambda: HOMES.oep(infeasible="drop"), "'raise', 'cap'"),
        (lambda: HOMES.simulate(0), "years must be a whole number"),
        (
            lambda: ELT([1e6], [1]).simulate(10**6),
            "years must be at most 100, got 1,000,000.*100,000,000 in all",
        ),
        (lambda: ELT([1e-9], [1]).simulate(10**12), "years must be at most"),
        (lambda: HOMES.aep(grid=100), "a step and a number of points"),
        (lambda: HOMES.aep(grid=(1, 10**10)), "at most 4,194,304"),
        (lambda: HOMES.replay([2], [0.5], [1]), "each of 2 rows"),
        (lambda: HOMES.replay([1], [0.9], [2500]), "exceed the exposure"),
        (lambda: combine_elts([ELT([0.1], [1]), ELT([0.2], [1])]), "0.1 and 0.2 for event 1"),
        (lambda: combine_elts([ELT([0.1], [1]), TABLE_3]), "all have an exposure"),
        (lambda: allocate(YELT([1], [5], 1, ["z"]), [HOMES]), "event z"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
