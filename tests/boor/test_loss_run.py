import io
import runpy

import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="module")
def script(checkout):
    return runpy.run_path(str(checkout / "benchmarks" / "loss_run.py"))


@pytest.fixture(scope="module")
def main(script):
    return script["main"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "name"),
    [("years", "loss_run"), ("trimmed", "loss_run_trimmed"), ("splits", "loss_run_splits")],
)
def test_the_stored_results_are_what_the_script_gives(
    main, checkout, shared_data, capsys, study, name
):
    main([str(shared_data / "loss_run" / "lossrx_claim_snapshots.csv.gz"), "--study", study])
    fresh = pd.read_csv(io.StringIO(capsys.readouterr().out))
    stored = pd.read_csv(checkout / "data" / "results" / f"{name}.csv")
    pd.testing.assert_frame_equal(fresh, stored, rtol=1e-5, atol=1)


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
