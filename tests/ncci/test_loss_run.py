import io
import runpy

import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="module")
def script(checkout):
    return runpy.run_path(str(checkout / "benchmarks" / "ncci_loss_run.py"))


@pytest.fixture(scope="module")
def path(shared_data):
    return shared_data / "loss_run" / "lossrx_claim_snapshots.csv.gz"


@pytest.mark.slow
def test_all_37_states_go_through_one_call(script, path, checkout, capsys):
    script["main"](["states", str(path)])
    fresh = pd.read_csv(io.StringIO(capsys.readouterr().out))
    stored = pd.read_csv(checkout / "data" / "results" / "ncci_states.csv")
    pd.testing.assert_frame_equal(fresh, stored, rtol=0, atol=2e-5)
    ratios = fresh.filter(like="ratio_").to_numpy()
    assert len(ratios) == 37
    assert ((ratios > 0) & (ratios < 1)).all() and (np.diff(ratios) <= 0).all()


@pytest.mark.slow
def test_the_stored_back_test_is_what_the_script_gives(script, path, checkout):
    """Every trial by year, and every fifth random split. Each split has a seed of its own."""
    stored = pd.read_csv(checkout / "data" / "results" / "ncci_back_test.csv")
    assert stored.groupby("age")["tried_on"].nunique().tolist() == [203, 203]
    fresh = script["back_test"](script["read"](path), range(5, 201, 5))
    stored = stored[stored["tried_on"].isin(fresh["tried_on"])].reset_index(drop=True)
    pd.testing.assert_frame_equal(fresh, stored, rtol=0, atol=2e-5, check_dtype=False)


def test_only_the_known_columns_see_the_late_amounts_of_the_claims_tried(script):
    def claims(late):
        labels = {"state": "All", "injury_type": "PP", "report": 5, "status": ["C", "O"]}
        return pd.DataFrame(labels | {"amount": [20_000, 80_000], "late": [20_000, late]})

    first, second = (script["_estimates"](claims(130_000), claims(x)) for x in (180_000, 280_000))
    blind = ["as_reported", "past_ratios", "one_factor", "open_only", "procedure"]
    pd.testing.assert_frame_equal(first[blind], second[blind])
    at_100k = first.set_index("limit").loc[100_000]
    assert at_100k[["actual", "past_ratios", "one_factor", "one_factor_known"]].tolist() == (
        pytest.approx([80 / 200, 30 / 150, 20 / 150, 60 / 200])
    )
