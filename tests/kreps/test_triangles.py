"""Factors that are left out, and tables that are not cumulative triangles."""

import ast
from functools import partial

import numpy as np
import pandas as pd
import pytest

from stochdev_lite import InputError, data_path, kreps

pytestmark = pytest.mark.filterwarnings("error")
reserve = partial(kreps.reserve, simulations=500, rng=1)
both = pytest.mark.parametrize("function", [reserve, kreps.mack], ids=["reserve", "mack"])


def padded(rows):
    return np.array([row + [np.nan] * (len(rows) - len(row)) for row in rows])


@pytest.fixture
def five():
    rows = [
        [1000, 1800, 2100, 2250, 2300],
        [1100, 2050, 2380, 2530],
        [1250, 2200, 2640],
        [1300, 2450],
        [1420],
    ]
    return pd.DataFrame(padded(rows), range(2019, 2024), [12, 24, 36, 48, 60])


def advice(message):
    return ast.literal_eval(str(message).split("exclude=")[1])


@pytest.mark.parametrize("value", [0, np.nan])
def test_a_leading_zero_or_blank_drops_one_factor_and_warns(five, value):
    asked = kreps.mack(five, exclude=[(2020, 12)])
    five.loc[2020, 12] = value
    with pytest.warns(UserWarning, match=r"exclude=\[\(2020, 12\)\]") as caught:
        result = kreps.mack(five)
    assert [warning.filename for warning in caught] == [__file__]
    assert result.reserve == pytest.approx(2881.96, abs=0.005)
    assert result.standard_error == asked.standard_error
    assert "left out" in repr(result)
    with pytest.warns(UserWarning, match="zero or a blank"):
        first = reserve(five).estimates.iloc[0]
    logs = np.log([1800 / 1000, 2200 / 1250, 2450 / 1300])
    assert first.tolist() == pytest.approx([logs.mean(), logs.std(), 3, 5])


@both
@pytest.mark.parametrize("year", [2019, 2021])
@pytest.mark.parametrize("values", [[0, 0], [np.nan, 0], [0, np.nan], [np.nan, np.nan]])
def test_the_advised_exclude_ends_the_warning(five, function, year, values):
    five.loc[year, [12, 24]] = values
    with pytest.warns(UserWarning) as caught:
        warned = function(five)
    assert advice(caught[0].message) == [(year, 12), (year, 24)]
    assert function(five, exclude=advice(caught[0].message)).quantile(0.9) == warned.quantile(0.9)


@both
@pytest.mark.parametrize("value", [0, -5, np.nan])
def test_the_advised_exclude_gets_past_a_bad_cell_in_mid_row(five, function, value):
    five = five.rename(index=str, columns=str)
    expected = function(five, exclude=[(2020, 12), (2020, 24)]).quantile(0.9)
    five.loc["2020", "24"] = value
    with pytest.raises(InputError, match="year 2020, age 24") as refusal:
        function(five)
    assert function(five, exclude=advice(refusal.value)).quantile(0.9) == expected


def test_exclude_agrees_with_drop_in_the_chainladder_package():
    raa = pd.read_csv(data_path("real/triangles/raa.csv"), index_col=0)
    result = kreps.mack(raa, exclude=[(1982, 1), (1985, 2)])
    assert [result.reserve, result.standard_error] == pytest.approx([50890.006, 19540.443])


def test_no_older_factor_takes_the_place_of_an_excluded_one(five):
    first = reserve(five, window=3, exclude=[(2021, 12)]).estimates.iloc[0]
    assert first["mu0"] == pytest.approx(np.log([2050 / 1100, 2450 / 1300]).mean())
    assert (first["factors"], first["n"]) == (2, 3)


def test_a_zero_outside_the_window_and_missing_diagonals_give_no_warning(paid):
    expected = reserve(paid).quantile(0.9)
    assert reserve(paid.where(np.add.outer(range(10), range(10)) > 3)).quantile(0.9) == expected
    assert kreps.mack(paid.where(np.add.outer(range(10), range(10)) > 3)).notes == ()
    paid.loc["1986", "12"] = 0
    assert reserve(paid).quantile(0.9) == expected


def test_exclude_finds_dates_and_the_numbers_of_an_array(five):
    expected = kreps.mack(five, exclude=[(2020, 12)]).reserve
    dated = five.set_axis(pd.date_range("2019", periods=5, freq="YS"))
    assert kreps.mack(dated, exclude=[("2020-01-01", 12)]).reserve == expected
    assert kreps.mack(dated, exclude=[(dated.index[1], 12.0)]).reserve == expected
    assert kreps.mack(five.to_numpy(), exclude=np.array([[2, 1]])).reserve == expected


@both
@pytest.mark.parametrize(
    ("exclude", "message"),
    [
        ((2020, 12), r"list of \(year, age\) pairs"),
        ("2020", r"list of \(year, age\) pairs"),
        (2020, r"list of \(year, age\) pairs"),
        ([(1999, 12)], "the year 1999, but the triangle's are 2019, 2020"),
        ([(2020, 1)], "the age 1, but"),
        ([(2020, 48)], "year 2020 has no amount after age 48"),
        ([(2019, 60)], "year 2019 has no amount after age 60"),
        ([(2019, 48)], "no factor between them, once zeros, blanks and excluded"),
    ],
)
def test_a_bad_exclude_is_named(five, function, exclude, message):
    with pytest.raises(InputError, match=message):
        function(five, exclude=exclude)


@both
def test_a_long_table_is_sent_to_the_reader(five, function):
    full = five.rename_axis("AY").reset_index().melt("AY", var_name="lag", value_name="paid")
    long = full.dropna()
    indexed = long.set_index("AY"), long.set_index(["AY", "lag"])
    for form in (long, full, long.assign(line="auto"), long[["paid", "lag", "AY"]], *indexed):
        with pytest.raises(InputError, match=r"long table.*read_triangle"):
            function(form)
    with pytest.warns(UserWarning, match="reserve is 0.*read_triangle"):
        function(long.to_numpy())


def test_a_finished_square_with_a_tail_is_no_long_table():
    square = pd.DataFrame({"early": [100, 100, 100], "late": [150, 150, 150]})
    assert reserve(square, tail=1.1).quantile(0.5) == pytest.approx(45)


@both
def test_link_ratios_are_named(five, function):
    ratios = (five.shift(-1, axis=1) / five).iloc[:, :-1]
    with pytest.warns(UserWarning, match="age-to-age factors"):
        function(ratios.iloc[:-1])
    with pytest.raises(InputError, match=r"no amount at any age.*age-to-age factors"):
        function(ratios)
    with pytest.raises(InputError, match="holds age-to-age factors"):
        function(ratios.iloc[:-1].set_axis(["12-24", "24-36", "36-48", "48-Ult"], axis=1))


@both
def test_increments_are_named(function):
    slow = [[1000, 1100, 950, 800, 600], [1100, 1250, 1000, 850], [1200, 1300, 1150], [1300, 1400]]
    with pytest.warns(UserWarning, match="incremental=True"):
        function(padded([*slow, [1400]]))
    raa = pd.read_csv(data_path("real/triangles/raa.csv"), index_col=0)
    with pytest.raises(InputError, match=r"got -103.*incremental=True"):
        function(raa.diff(axis=1).fillna(raa.iloc[:, :1]))


@both
def test_loss_ratios_and_gentle_savings_raise_no_doubt(five, function):
    assert function(five / 2400).notes == ()
    assert function(five.notna().where(five.notna()) * [1000, 1100, 1040, 990, 970]).notes == ()
