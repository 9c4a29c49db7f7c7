import runpy

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import stochdev_lite as sd


@pytest.fixture(scope="module")
def script(checkout):
    return runpy.run_path(str(checkout / "benchmarks" / "coverage.py"))


@pytest.fixture(scope="module")
def stored(checkout):
    return pd.read_csv(checkout / "data" / "results" / "coverage.csv")


@pytest.mark.slow
@pytest.mark.parametrize("design", range(8))
def test_the_first_and_last_stored_trials_are_what_the_script_gives(script, stored, design):
    trials = script["TRIALS"]
    assert len(stored) == 2 * trials * len(script["DESIGNS"])
    for number in (0, trials - 1):
        rows = stored.iloc[2 * (design * trials + number) :][:2].reset_index(drop=True)
        pd.testing.assert_frame_equal(script["trial"](design, number), rows, atol=2e-4)


def test_the_true_cost_agrees_with_quadrature(script):
    claims = np.array([10_000, 80_000])
    parts = [
        share * sd.developed_excess(claims, stats.lognorm(spread, scale=median), 90_000)
        for share, median, spread in script["TRUTHS"]["rare jumps"]
    ]
    assert script["true_excess"](claims, "rare jumps", 90_000) == pytest.approx(sum(parts))


def test_5000_paired_claims_give_a_narrow_interval_that_covers_85_percent(stored):
    # The unlimited layer under rare jumps just misses both marks, as lesson B7 reports.
    rows = stored.query("claims == 5000 and paired and (layer == 'limited' or truth == 'smooth')")
    groups = rows.groupby(["truth", "layer"])
    assert len(groups) == 3
    for _, trials in groups:
        assert ((trials["low"] <= 1) & (trials["high"] >= 1)).mean() >= 0.85
        assert (trials["high"] / trials["low"]).median() <= 1.35


def test_the_simulated_loss_run_is_what_its_script_makes(checkout, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(checkout / "data" / "simulated" / "make.py"))
    for name in ("loss_run.csv", "outcomes.csv"):
        kept = pd.read_csv(checkout / "data" / "simulated" / name)
        pd.testing.assert_frame_equal(pd.read_csv(name), kept, atol=1)
