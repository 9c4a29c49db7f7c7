"""Against tables and results that other projects made."""

import numpy as np
import pandas as pd
import pytest

from stochdev_lite import InputError, data_path
from stochdev_lite.homer_li import ELT, YELT

PERIODS, SAMPLES = 1000, 10


def one_row_a_year(annual):
    return YELT(np.arange(len(annual)) + 1, annual, len(annual)).aep()


def test_oasis_s_exceedance_table_follows_from_its_sample_losses(shared_data):
    folder = shared_data / "cat/oasis_piwind"
    splt, ept = pd.read_csv(folder / "gul_S1_splt.csv"), pd.read_csv(folder / "gul_S1_ept.csv")
    analytical, sampled = splt[splt["SampleId"] == -1], splt[splt["SampleId"] > 0]
    mean_damage = YELT(analytical["Period"], analytical["Loss"], PERIODS, analytical["EventId"])
    year = sampled["Period"] + PERIODS * (sampled["SampleId"] - 1)
    pooled = YELT(year, sampled["Loss"], PERIODS * SAMPLES, sampled["EventId"])
    compared = 0
    for kind, curve_of, annual in [(1, YELT.oep, pooled.maxima()), (3, YELT.aep, pooled.totals())]:
        by_sample = annual.reshape(SAMPLES, PERIODS)
        curves = {
            1: curve_of(mean_damage),
            2: curve_of(pooled),
            3: one_row_a_year(np.sort(by_sample).mean(axis=0)),
            4: one_row_a_year(by_sample.mean(axis=0)),
        }
        for calculation, curve in curves.items():
            for code, read in [(kind, curve.pml), (kind + 1, curve.tvar)]:
                rows = ept[(ept["EPCalc"] == calculation) & (ept["EPType"] == code)]
                ours = read(rows["ReturnPeriod"], "rank")
                assert ours == pytest.approx(rows["Loss"].to_numpy(), abs=0.5)
                compared += len(rows)
    assert compared == len(ept) == 228
    palt = pd.read_csv(folder / "gul_S1_palt.csv")
    for yelt, row in zip((mean_damage, pooled), palt.itertuples(), strict=True):
        assert yelt.aal() == pytest.approx(row.MeanLoss, abs=0.05)
        unbiased = yelt.std() * np.sqrt(yelt.years / (yelt.years - 1))
        assert unbiased == pytest.approx(row.SDLoss, abs=0.05)


def test_the_hurricane_table(shared_data):
    table = pd.read_csv(shared_data / "cat/ushurricane_elt.csv")
    elt = ELT(table["Rate"], table["Loss"], event=table["EventID"])
    assert len(elt.rate) == 32_060
    assert (elt.aal(), elt.std()) == pytest.approx((6_309_377.06, 5_116_657.73), abs=0.005)
    assert elt.aep().tvar(1) == pytest.approx(6_309_377.06, rel=1e-5)
    yelt, r = elt.simulate(1_000_000, rng=0), [2, 5, 10, 50, 100, 250, 1000, 10_000]
    for exact, simulated in [(elt.oep(), yelt.oep()), (elt.aep(), yelt.aep())]:
        low, high = simulated.pml_interval(r, confidence=0.9999)
        assert ((low <= exact.pml(r)) & (exact.pml(r) <= high)).all()
        assert simulated.tvar(100) == pytest.approx(exact.tvar(100), rel=0.01)


def vendor_table(shared_data, name):
    table = pd.read_csv(shared_data / "cat/vendor_style" / name, encoding="utf-8-sig")
    if "rate" in table:
        return ELT(*(table[c] for c in ["rate", "mean", "sdevi", "sdevc", "exp", "id"]))
    return ELT(*(table[c] for c in ["Rate", "Loss", "StdDevI", "StdDevC", "ExpValue", "EventId"]))


@pytest.mark.parametrize(
    ("name", "aal", "unfit"),
    [("eltA.csv", 33.497749, [300, 400, 500, 600]), ("eltr_example_elt.csv", 470, [4])],
)
def test_vendor_tables(shared_data, name, aal, unfit):
    elt = vendor_table(shared_data, name)
    assert elt.aal() == pytest.approx(aal)
    with pytest.raises(InputError, match=".*".join(f"event {i} .*bound" for i in unfit)):
        elt.aep()
    with pytest.warns(UserWarning, match=f"of {len(unfit)} event"):
        exact, yelt = elt.aep(infeasible="cap"), elt.simulate(10**6, rng=0, infeasible="cap")
    assert exact.tvar(1) == pytest.approx(aal, rel=1e-4)
    r = np.array([10, 100, 1000, 10_000])
    low, high = yelt.aep().pml_interval(r, confidence=0.9999)
    assert ((low * 0.999 <= exact.pml(r)) & (exact.pml(r) <= high * 1.001)).all()


def test_a_vendor_table_with_a_mean_above_its_exposure(shared_data):
    with pytest.raises(InputError, match=r"exceed the exposure, got 76387 .*event 400"):
        vendor_table(shared_data, "eltB.csv")


def test_the_hurricane_listing_is_the_source_s():
    storms = pd.read_csv(data_path("real/hurricanes/hurricanes.csv"))
    assert (len(storms), storms["year"].min(), storms["year"].max()) == (94, 1950, 2012)
    assert storms["damage_2014"].mean() == pytest.approx(8433.05, abs=0.005)
