import io
import runpy
import warnings

import numpy as np
import pandas as pd
import pytest

from stochdev_lite import boor


@pytest.fixture(scope="module")
def script(checkout):
    return runpy.run_path(str(checkout / "benchmarks" / "loss_run.py"))


@pytest.fixture(scope="module")
def main(script):
    return script["main"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "name"),
    [
        ("years", "loss_run"),
        *((each, f"loss_run_{each}") for each in ("trimmed", "splits", "caps")),
    ],
)
def test_the_stored_results_are_what_the_script_gives(
    main, checkout, shared_data, capsys, study, name
):
    main([str(shared_data / "loss_run" / "lossrx_claim_snapshots.csv.gz"), "--study", study])
    fresh = pd.read_csv(io.StringIO(capsys.readouterr().out))
    stored = pd.read_csv(checkout / "data" / "results" / f"{name}.csv")
    pd.testing.assert_frame_equal(fresh, stored, rtol=1e-5, atol=1)


@pytest.mark.parametrize("cap", [100_000, 250_000, 500_000])
def test_the_top_of_a_cap_is_within_2_percent_on_real_claims(script, shared_data, cap):
    books = script["books"](shared_data / "loss_run" / "lossrx_claim_snapshots.csv.gz")
    (claims,) = [claims for labels, claims in books if labels == {"coverage": "WC", "age": 12}]
    early, late = claims.clip(upper=cap).to_numpy().T
    with warnings.catch_warnings(record=True, action="always") as caught:
        factors = boor.fit_development(early, late, paired=True, cap=cap).factors

    def miss(bottom, top):
        fitted, actual = (
            np.clip(each, cap * bottom, cap * top) - cap * bottom
            for each in (np.outer(early, factors.values), late)
        )
        return abs(fitted.sum(0) @ factors.probabilities / actual.sum() - 1)

    assert max(miss(bottom, 1) for bottom in (0.1, 0.2, 0.4, 0.5, 0.6, 0.8)) < 0.02
    ends = script["CUTS"]["six"]
    assert len(caught) == (max(map(miss, ends[:-1], ends[1:])) > 0.02)


def test_the_least_miss_on_two_claims_worked_by_hand(script):
    early, ends = np.array([1.0, 2.0]), np.array([0.0, 2.0, 4.0])
    assert script["least_miss"](early, np.array([2.0, 4.0]), ends) == pytest.approx(0, abs=1e-9)
    # The layers cost 4 and 0.2. Factors of 1 and 2 give 3 + q and 2q, so (1 − q)/4 = 10q − 1.
    miss = script["least_miss"](early, np.array([2.0, 2.2]), ends)
    assert miss == pytest.approx((1 - 5 / 41) / 4)


def test_the_baselines_on_four_claims_worked_by_hand(script):
    early, late = 1_000 * np.array([[10, 30, 60, 0], [50, 30, 120, 140]])
    at_100k = {
        name: method(early, late, 1_000 * np.array([20, 80, 0]))[2]
        for name, method in script["MAIN_METHODS"].items()
    }
    assert at_100k["burning cost"] == pytest.approx(80_000 * 3.4 - 100_000)
    assert at_100k["claim count"] == pytest.approx(3 * (20_000 + 40_000) / 4)
    assert at_100k["weighted pairs"] == pytest.approx(0.1 * 300_000 + 0.6 * 60_000 + 40_000)


def test_a_hold_out_is_priced_with_the_other_years_factor(main, tmp_path, capsys):
    path = tmp_path / "run.csv"
    amounts = {2020: (10_000, 10_000, 30_000), 2021: (20_000, 20_000, 40_000)}
    rows = [
        f"{year},{year},WC,{age},{amount}"
        for year, by_age in amounts.items()
        for age, amount in zip((12, 24, 60), by_age, strict=True)
    ]
    path.write_text("\n".join(["claim_id,accident_year,coverage,age_months,incurred", *rows]))
    main([str(path)])
    results = pd.read_csv(io.StringIO(capsys.readouterr().out)).query(
        "age == 12 and retention == 25000 and fitted_on == '2020-2020'"
    )
    results = results.set_index("method")
    assert results.loc["burning cost", ["estimated", "actual"]].tolist() == [35_000, 15_000]
    assert results.loc["log moments", "remark"].startswith("refused")


def test_a_file_without_the_columns_is_refused(main, tmp_path, capsys):
    path = tmp_path / "run.csv"
    path.write_text("claim_id,paid\n1,2\n")
    with pytest.raises(SystemExit, match="2"):
        main([str(path)])
    assert "incurred" in capsys.readouterr().err
