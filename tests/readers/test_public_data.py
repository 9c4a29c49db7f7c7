"""Other projects' files, read in place and held to the checks in their README."""

import numpy as np
import pandas as pd
import pytest

import stochdev_lite as sd


@pytest.fixture
def oasis(shared_data):
    return lambda table: shared_data / "cat" / "oasis_piwind" / f"gul_S1_{table}.csv"


def test_us_hurricane_elt(shared_data):
    elt = sd.read_elt(shared_data / "cat" / "ushurricane_elt.csv")
    assert len(elt.event) == 32_060
    assert round(elt.rate.sum(), 6) == 6.892886
    assert (round(elt.aal(), 2), round(elt.std(), 2)) == (6_309_377.06, 5_116_657.73)


@pytest.mark.parametrize(
    ("name", "options", "events", "rate", "aal"),
    [
        ("eltA", {}, 6, 0.001565, 33.497749),
        ("eltB", {"exposure": None}, 5, 0.00228, 117.89877),
        ("eltr_example_elt", {}, 10, 1.22, 470),
    ],
)
def test_vendor_elts(shared_data, name, options, events, rate, aal):
    elt = sd.read_elt(shared_data / "cat" / "vendor_style" / f"{name}.csv", **options)
    assert (len(elt.event), elt.rate.sum(), elt.aal()) == pytest.approx((events, rate, aal))
    assert elt.sdi.any() and elt.sdc.any()


def test_vendor_events_that_fit_no_beta(shared_data):
    folder = shared_data / "cat" / "vendor_style"
    for name, unfit in [("eltA", [300, 400, 500, 600]), ("eltr_example_elt", [4])]:
        elt = sd.read_elt(folder / f"{name}.csv")
        assert elt.event[elt.beta_parameters()[0] <= 0].tolist() == unfit
    with pytest.raises(
        sd.InputError, match="row 5: 'Loss' must not exceed 'ExpValue', got '76387'"
    ):
        sd.read_elt(folder / "eltB.csv")


@pytest.mark.parametrize(
    ("sample", "years", "mean", "std", "calculation"),
    [("mean", 1_000, 235_819.24, 594_470.16, 1), ("pooled", 10_000, 232_122.91, 623_738.01, 2)],
)
def test_oasis_periods_and_the_curves_made_from_them(oasis, sample, years, mean, std, calculation):
    yelt = sd.read_yelt(oasis("splt"), 1_000, sample=sample)
    assert yelt.years == years
    assert (yelt.aal(), yelt.totals().std(ddof=1)) == pytest.approx((mean, std), abs=0.006)
    with pytest.warns(UserWarning, match="not the occurrence curve"):
        curve = sd.read_oep(oasis("ept"), where={"EPCalc": calculation})
    periods = 1 / curve.probabilities
    assert len(periods) >= 14
    assert curve.losses == pytest.approx(yelt.oep().pml(periods, "rank"), abs=0.49)


def test_oasis_moments(oasis):
    with pytest.warns(UserWarning, match="'SDLoss' is not split"):
        elt = sd.read_elt(oasis("melt"), rate=0.001, where={"SampleType": 1})
    assert len(elt.event) == 378
    assert elt.aal() == pytest.approx(235_819.24, abs=0.03)
    with pytest.warns(UserWarning, match="row 7: read as a total loss"):  # the manual's recipe
        elt = sd.read_elt(oasis("melt"), where={"SampleType": 2}, rate=1 / 1000, sdi="SDLoss")
    assert elt.aal() == pytest.approx(232_122.91, abs=0.03)
    # Oasis's own curve comes from the same samples, with no beta distribution between.
    oasis_curve = sd.read_oep(oasis("ept"), where={"EPCalc": 2, "EPType": 1})
    assert elt.oep().pml([10, 50]) == pytest.approx(oasis_curve.pml([10, 50]), rel=0.1)


def test_oasis_tables_are_not_guessed_at(oasis):
    for read, message in [
        (lambda: sd.read_yelt(oasis("splt"), 1_000), "sample='mean'"),
        (lambda: sd.read_yelt(oasis("splt"), 316, sample=1), "must be 1 / years"),
        (lambda: sd.read_elt(oasis("melt")), "where={'SampleType': 1}"),
        (lambda: sd.read_elt(oasis("melt"), where={"SampleType": 2}), "pass rate="),
        (lambda: sd.read_oep(oasis("ept")), "where={'EPCalc': 1}"),
        (lambda: sd.read_elt(oasis("palt")), "no rate column"),
    ]:
        with pytest.raises(sd.InputError, match=message):
            read()


@pytest.mark.slow
def test_loss_run(shared_data):
    path = shared_data / "loss_run" / "lossrx_claim_snapshots.csv.gz"
    with pytest.raises(sd.InputError, match="'paid' and 'incurred' could each be the amount"):
        sd.read_claims(path)
    with pytest.raises(sd.InputError, match="several evaluations"):
        sd.read_claims(path, amount="incurred")
    with pytest.warns(UserWarning, match="no row at the latest evaluation"):
        claims = sd.read_claims(path, amount="incurred", evaluation="latest")
    assert claims.shape == (6_092, 10) and {"state", "status"} < {*claims}
    amount = claims["amount"]
    assert (amount.sum(), claims["paid"].sum(), amount.max()) == pytest.approx(
        (63_754_131.19, 52_897_073.03, 1_166_036.08), abs=0.005
    )
    assert (amount == 0).sum() == 874
    for coverage, total in [("WC", 41_401_533.04), ("AL", 22_352_598.15)]:
        where = {"coverage": coverage}
        part = sd.read_claims(path, amount="incurred", evaluation="2019-12-31", where=where)
        assert part["amount"].sum() == pytest.approx(total, abs=0.005)


def test_loss_run_summed_to_a_triangle_by_age_and_by_date(shared_data):
    run = pd.read_csv(shared_data / "loss_run" / "lossrx_claim_snapshots.csv.gz")
    by_age, by_date = (
        sd.read_triangle(run.groupby(["accident_year", column])[["paid"]].sum())
        for column in ("age_months", "eval_date")
    )
    pd.testing.assert_frame_equal(by_age, by_date)
    assert by_age.shape == (9, 27)
    assert np.sum(by_age.ffill(axis=1)[108]) == pytest.approx(52_897_073.03, abs=0.005)


def test_kreps_appendix_b_as_printed(shared_data, write):
    paper = shared_data.parent / "papers" / "kreps.txt"
    if not paper.is_file():
        pytest.skip("the paper's text is not in ../shared/papers")
    appendix = paper.read_text(encoding="utf-8").split("## APPENDIX B")[1]
    with pytest.warns(UserWarning) as caught:
        paid = sd.read_triangle(write(appendix))
    assert "Prior" in str(caught[0].message)
    assert paid.index.tolist() == list(range(1985, 1995))
    assert paid.columns.tolist() == list(range(12, 121, 12))
    assert paid.count(axis=1).tolist() == list(range(10, 0, -1))
    assert np.log(paid.loc[1985]).diff()[[24, 72, 120]].round(8).tolist() == [
        0.27608573,
        0.00820287,
        0.00114908,
    ]
