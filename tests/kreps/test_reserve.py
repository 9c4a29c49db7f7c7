from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from stochdev_lite import InputError, data_path, kreps, read_triangle
from stochdev_lite.ledger import printed

METHODS = ["plug_in", "approximate", "exact"]
reserve = partial(kreps.reserve, simulations=2_000, rng=1)


def real(name):
    return pd.read_csv(data_path(f"real/triangles/{name}.csv"), index_col=0)


@pytest.mark.parametrize(
    ("method", "column"), list(zip(METHODS, ["Infinite", "Approximation", "Exact"], strict=True))
)
def test_the_defaults_reproduce_table_2(paid, method, column):
    result = kreps.reserve(paid, method, last_sigma=0.001, rng=1)
    p, table = [0.2, 0.9, 0.995], printed("kreps", "table_2")
    gap = result.quantile(p) - table.loc[["20%", "90%", "99.5%"], column]
    assert (abs(gap) < 4 * result.quantile_error(p)).all()
    assert result.thin_ages == ["72 to 84", "84 to 96", "96 to 108", "108 to 120"]


@pytest.mark.parametrize("draws", ["shared", "independent"])
@pytest.mark.parametrize("method", METHODS)
def test_a_plain_loop_gives_the_same_distribution(small, method, draws):
    size, rng, amounts = 20_000, np.random.default_rng(2), small.to_numpy()
    logs = np.diff(np.log(amounts))
    mu, sigma = np.nanmean(logs, axis=0), [*np.nanstd(logs, axis=0)[:2], 0.03]
    z, z1, z2 = rng.normal(size=(3, 4, 3, size))
    deviates = {
        "plug_in": z,
        "approximate": z1 / np.sqrt(5) + z * (1 + z2 / np.sqrt(10)),
        "exact": kreps.simulate_z_eff(5, z.size, theta=1, rng=rng).reshape(z.shape),
    }[method]
    total = 0
    for year in range(4):
        ultimate = amounts[year, 3 - year] * 1.1
        for age in range(3 - year, 3):
            deviate = deviates[0 if draws == "shared" else year, age]
            ultimate = ultimate * np.exp(mu[age] + sigma[age] * deviate)
        total = total + ultimate - amounts[year, 3 - year]
    result = reserve(small, method, 1, last_sigma=0.03, simulations=size, tail=1.1, draws=draws)
    assert stats.ks_2samp(result.outcomes(), total).pvalue > 1e-3
    if method == "exact":
        assert result.mean() == result.std() == np.inf
    else:
        assert result.mean() == pytest.approx(total.mean(), abs=4 * stats.sem(total))
        assert result.std() == pytest.approx(total.std(), rel=0.025)


def test_the_approximate_mean_holds_for_a_wide_factor():
    result = reserve([[1, 2], [1, np.nan]], "approximate", n=3, last_sigma=1)
    expected = 2 * kreps.z_app(3).expect(np.exp, lb=-60, ub=60) - 1
    assert result.mean() == pytest.approx(expected)
    assert reserve([[1, 2], [1, np.nan]], "approximate", n=3, last_sigma=1.5).std() == np.inf


def test_a_year_with_one_age_to_go_is_log_t(small):
    result = reserve(small, last_sigma=0.02, simulations=100_000)
    p = np.array([0.05, 0.5, 0.99])
    expected = 190 * (170 / 165 * np.exp(0.02 * np.sqrt(2) * stats.t(3).ppf(p)) - 1)
    assert (abs(result.quantile(p, 2022) - expected) < 4 * result.quantile_error(p, 2022)).all()
    assert result.cdf(expected, year=2022) == pytest.approx(p, abs=0.005)
    assert result.outcomes() == pytest.approx(sum(result.outcomes(year) for year in small.index))
    summary = result.summary(0.99)
    assert summary.index.tolist() == [2021, 2022, 2023, 2024, "Total"]
    assert summary.loc[2022].tolist() == [
        result.quantile(0.99, 2022),
        result.quantile_error(0.99, 2022),
    ]


def test_the_sampling_error_is_the_spread_between_seeds(small):
    runs = [reserve(small, simulations=5_000, rng=seed) for seed in range(150)]
    spread = np.std([run.quantile([0.5, 0.95]) for run in runs], axis=0)
    errors = np.mean([run.quantile_error([0.5, 0.95]) for run in runs], axis=0)
    assert errors == pytest.approx(spread, rel=0.2)
    assert runs[0].quantile_error([0, 0.9999, 1]).tolist() == [np.inf] * 3


def test_the_window_takes_the_latest_factors_and_sets_n(small):
    estimates = reserve(small, theta=1, window=2).estimates
    assert estimates["mu0"].iloc[0] == pytest.approx(np.log(1.6 * 1.45) / 2)
    assert estimates["sigma0"].iloc[0] == pytest.approx(np.log(1.6 / 1.45) / 2)
    assert estimates["n"].tolist() == [2, 2, 2]
    assert reserve(small, n=[3, 3, 4]).thin_ages == ["24 to 36", "36 to 48"]
    assert "fewer factors than n: 12 to 24, 24 to 36, 36 to 48" in repr(reserve(small))


def test_the_last_sigma_carries_on_a_fall_and_never_rises(small, paid):
    a, b, last = reserve(small).estimates["sigma0"]
    assert last == pytest.approx(b**2 / a)
    a, b, last = reserve(paid).estimates["sigma0"].iloc[-3:]
    assert last == a < b


def test_an_age_with_no_spread_develops_with_certainty():
    rows = np.outer([100, 110, 123, 137], [1, 1.1, 0.99, 1.3])
    rows[np.add.outer(range(4), range(4)) > 3] = np.nan
    result = reserve(rows)
    expected = 110 * 0.31 + 123 * 0.2 + 137 * 0.3
    assert result.quantile([0.001, 0.999]) == pytest.approx([expected] * 2)
    assert (result.mean(), result.std()) == pytest.approx((expected, 0))


def test_falling_amounts_give_a_negative_reserve(small):
    with pytest.warns(UserWarning, match="fall with age"):
        assert reserve(1 / small).quantile(0.5) < 0


def test_more_years_than_ages(paid):
    result = reserve(paid.iloc[:, :4])
    assert result.thin_ages == []
    assert result.estimates["mu0"].round(5).tolist() == [0.27641, 0.04116, 0.02484]
    assert result.quantile(0.99, "1991") == 0


def test_early_diagonals_may_be_missing(paid):
    diagonal = np.add.outer(range(10), range(10))
    assert (reserve(paid.where(diagonal >= 4)).outcomes() == reserve(paid).outcomes()).all()
    assert reserve(paid.where(diagonal >= 7)).estimates["factors"].max() == 2


def test_what_lies_outside_the_window_has_no_effect(paid):
    before = reserve(paid).outcomes()
    paid.loc["1987", "24"] = 0
    assert (reserve(paid).outcomes() == before).all()
    with pytest.raises(InputError, match="year 1987, age 24"):
        reserve(paid, window=6)


def test_labels_and_containers_make_no_difference(small):
    expected, untouched = reserve(small).outcomes(), small.copy()
    dates = small.set_axis(pd.date_range("2021", periods=4, freq="YS"))
    words = small.set_axis(list("abcd")).set_axis(["one", "two", "three", "four"], axis=1)
    masked = np.ma.masked_equal(small.fillna(0).to_numpy(), 0)
    for form in (small.to_numpy(), small.astype("Int64"), dates, words, masked):
        assert (reserve(form).outcomes() == expected).all()
    assert reserve(dates).quantile(0.5, dates.index[3]) == reserve(small).quantile(0.5, 2024)
    pd.testing.assert_frame_equal(small, untouched)


@pytest.mark.filterwarnings("ignore:The amounts")
@given(
    st.lists(st.sampled_from([1e-3, 1, 1, 2, 3, 1e9]), min_size=16, max_size=16),
    st.sampled_from(METHODS),
    st.integers(3, 6),
)
def test_no_nan_comes_out_of_a_wild_triangle(amounts, method, window):
    rows = np.where(np.add.outer(range(4), range(4)) > 3, np.nan, np.reshape(amounts, (4, 4)))
    result = reserve(rows, method, window=window)
    assert result.summary([0, 0.5, 0.995, 1]).notna().all(axis=None)
    assert not np.isnan([*result.outcomes(), result.mean(), result.std()]).any()


@pytest.mark.parametrize("function", [reserve, kreps.mack])
@pytest.mark.parametrize(
    ("year", "ages", "value", "message"),
    [
        (2022, 24, 0, "year 2022, age 24: a cumulative amount must be positive, got 0"),
        (2024, 12, -5, "year 2024, age 12: a cumulative amount must be positive, got -5"),
        (2023, [12, 24], 0, "year 2023, age 24.*a year with no claims"),
        (2022, 48, 0, "year 2022, age 48.*NaN for what is not yet known"),
        (2021, 24, np.nan, "year 2021, age 24.*hole"),
        (2022, 36, np.nan, "year 2022, age 36: the amount is missing"),
        (2021, 48, np.nan, "year 2021, age 48: the amount is missing"),
        (2024, 12, np.nan, "year 2024, age 12: the year has no amount"),
        (2022, 24, np.inf, "year 2022, age 24: an amount must be a number, got inf"),
        (2022, 24, "n/a", "year 2022, age 24: an amount must be a number, got n/a"),
    ],
)
def test_a_bad_cell_is_named(small, function, year, ages, value, message):
    triangle = small.astype(object)
    triangle.loc[year, ages] = value
    with pytest.raises(InputError, match=message):
        function(triangle)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t[::-1], "oldest year must come first"),
        (lambda t: t.iloc[:, ::-1], "ages in rising order"),
        (lambda t: t.T, "a column for each age, got the years 2021 to 2024"),
        (lambda t: t.rename({2022: 2021}), "year 2021 twice"),
        (lambda t: t.iloc[1:], "no year with amounts at both age 36 and age 48"),
        (lambda t: t.iloc[:, :1], "a year and two ages"),
        (lambda t: t.iloc[2:, :2], "last_sigma must be given"),
        (lambda t: [[1, 2], [1]], "table of years by ages"),
    ],
)
def test_a_bad_shape_is_explained(small, change, message):
    with pytest.raises(InputError, match=message):
        reserve(change(small))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "mack"}, "method must be one of"),
        ({"draws": True}, "draws must be one of"),
        ({"window": 1}, "window must be a whole number of at least 2"),
        ({"window": 2}, r"n \+ theta must be at least 3"),
        ({"n": [5, 5, 1]}, "n=1 and theta=0 at age 36 to 48"),
        ({"n": [5, 5]}, "n must be one number, or 3"),
        ({"last_sigma": -0.1}, "last_sigma must not be negative"),
        ({"tail": 0}, "tail must be positive"),
        ({"simulations": 0}, "simulations must be a whole number"),
    ],
)
def test_a_bad_option_is_named(small, options, message):
    with pytest.raises(InputError, match=message):
        reserve(small, **options)


def test_an_unknown_year_is_named(small):
    with pytest.raises(InputError, match=r"year must be one of \[2021.*got 1999"):
        reserve(small).quantile(0.5, 1999)


@pytest.mark.parametrize(
    ("name", "total", "newest"),
    [
        ("raa", [52_135, 26_909], [16_339, 24_566]),
        ("taylor_ashe", [18_680_856, 2_447_095], [4_625_811, 1_363_155]),
    ],
)
def test_mack_agrees_with_the_chainladder_package(name, total, newest):
    result = kreps.mack(real(name))
    assert [result.reserve, result.standard_error] == pytest.approx(total, abs=0.5)
    assert result.by_year.iloc[-1].tolist() == pytest.approx(newest, abs=0.5)


@pytest.mark.parametrize("name", ["raa", "taylor_ashe"])
def test_the_defaults_work_on_a_triangle_as_it_is_read(name):
    triangle = read_triangle(data_path(f"real/triangles/{name}.csv"))
    result = kreps.reserve(triangle, rng=1)
    assert np.isfinite(result.summary()).all(axis=None)
    # Every deviate is symmetric, so a year's median is its reserve at the mean log factors.
    logs = pd.DataFrame(np.diff(np.log(triangle)))
    growth = np.exp(sum(logs[age].dropna().tail(5).mean() for age in logs))
    newest = triangle.index[-1]
    assert result.quantile(0.5, newest) == pytest.approx(
        triangle.iloc[-1, 0] * (growth - 1), abs=4 * result.quantile_error(0.5, newest)
    )


@pytest.mark.slow
def test_every_schedule_p_square_gets_finite_quantiles():
    squares = pd.read_csv(data_path("real/schedule_p/paid.csv")).loc[:, "1":"10"]
    results = [
        reserve(square, simulations=400) for square in squares.to_numpy().reshape(-1, 10, 10)
    ]
    assert np.isfinite([result.quantile([0.05, 0.5, 0.95]) for result in results]).all()


def test_the_schedule_p_extract_accounts_for_every_square_of_its_source():
    counts = pd.read_csv(data_path("real/schedule_p/squares.csv"), index_col=[0, 1])
    squares = pd.read_csv(data_path("real/schedule_p/paid.csv"))
    assert counts.sum(axis=1).groupby("period").sum().tolist() == [779, 772]
    assert (squares.groupby(["period", "line"]).size() == 10 * counts["used"]).all()
    others = pd.read_csv(data_path("real/schedule_p/paid_with_gaps.csv"))
    complete = counts.drop(columns=["used", "incomplete"]).sum(axis=1)
    assert (others.groupby(["period", "line"]).size() == 10 * complete).all()
    known = squares.loc[:, "1":"10"].to_numpy().reshape(-1, 10, 10) > 0
    assert (known == (np.add.outer(range(10), range(10)) < 10)).all()
