import io
import runpy

import pandas as pd
import pytest


@pytest.fixture(scope="module")
def main(checkout):
    return runpy.run_path(str(checkout / "benchmarks" / "loss_run.py"))["main"]


def test_the_stored_results_are_what_the_script_gives(main, checkout, shared_data, capsys):
    main([str(shared_data / "loss_run" / "lossrx_claim_snapshots.csv.gz")])
    fresh = pd.read_csv(io.StringIO(capsys.readouterr().out))
    stored = pd.read_csv(checkout / "data" / "results" / "loss_run.csv")
    pd.testing.assert_frame_equal(fresh, stored, rtol=1e-5, atol=1)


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
