"""Small made-up files in cases/, each of a kind that public files or bug reports show."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import stochdev_lite as sd
from stochdev_lite import kreps

CASES = Path(__file__).parent / "cases"
NAN = np.nan
PAID = [
    [1000, 1800, 2100, 2250, 2300],
    [1100, 2050, 2380, 2530, NAN],
    [1250, 2200, 2640, NAN, NAN],
    [1300, 2450, NAN, NAN, NAN],
    [1420, NAN, NAN, NAN, NAN],
]
YEARS, MONTHS, RANKS = [*range(2019, 2024)], [12, 24, 36, 48, 60], [1, 2, 3, 4, 5]
JULY = [*range(2018, 2023)]


def read(reader, folder, name, says, options):
    """Read a case, which must give one warning that matches `says`, or else none."""
    (path,) = (CASES / folder).glob(f"{name}.*")
    if not says:
        return reader(path, **options)
    with pytest.warns(UserWarning, match=says) as caught:
        result = reader(path, **options)
    assert len(caught) == 1
    return result


def triangle(name, says="", **options):
    return read(sd.read_triangle, "triangles", name, says, options)


def claims(name, says="", **options):
    return read(sd.read_claims, "claims", name, says, options)["amount"].tolist()


def model(reader, name, says="", **options):
    return read(reader, "catastrophe", name, says, options)


def reserve(table):
    with warnings.catch_warnings(action="ignore"):
        return round(kreps.mack(table).reserve, 2)


@pytest.mark.parametrize(
    ("name", "options", "says", "origins", "ages"),
    [
        ("long", {}, "", YEARS, MONTHS),
        ("paid_and_reported", {"amount": "Reported Claims"}, "", YEARS, MONTHS),
        ("expense_and_reported", {"amount": "Reported Claims"}, "", YEARS, MONTHS),
        ("july_years", {}, "start in month 7; pass year_start=7", JULY, MONTHS),
        ("july_years", {"year_start": 7}, "", JULY, MONTHS),
        ("july_years", {"year_start": 4}, "", JULY, [15, 27, 39, 51, 63]),
        ("periods_by_first_day", {}, "", None, [6, 12, 18, 24, 30]),
        ("half_years", {}, "", ["2021H1", "2021H2", "2022H1", "2022H2", "2023H1"], None),
        ("two_digit_years", {}, "", JULY, MONTHS),
        ("date_ranges", {}, "", JULY, MONTHS),
        ("year_month", {}, "", [f"2025-{month:02}" for month in range(6, 11)], RANKS),
        ("age_ranges", {"incremental": True}, "", YEARS, MONTHS),
        ("ultimate_as_9999", {}, "'9999' went unread", YEARS, MONTHS),
        ("last_age_plus", {}, "", YEARS, MONTHS),
        ("no_header", {}, "no header", RANKS, RANKS),
    ],
)
def test_one_triangle_in_many_spellings(name, options, says, origins, ages):
    table = triangle(name, says, **options)
    np.testing.assert_array_equal(table, PAID)
    assert origins in (None, table.index.tolist()) and ages in (None, table.columns.tolist())
    assert reserve(table) == 2_902.11


def test_paid_beside_reported():
    assert triangle("paid_and_reported", "amount='Reported Claims'").iloc[0, 0] == 600


def test_increments():
    doubted = triangle("slow_increments", "incremental=True.*cumulative=True", incremental=False)
    assert triangle("slow_increments", cumulative=True).equals(doubted)
    with pytest.raises(sd.InputError, match="cannot both"):
        triangle("slow_increments", incremental=True, cumulative=True)
    assert reserve(triangle("slow_increments", incremental=True)) == 10_061.67
    sparse = triangle("sparse_increments", "age 3.*taken as zero", incremental=True)
    assert sparse.loc[2020].dropna().tolist() == [1100, 2050, 2050, 2200]


def test_payments_become_a_triangle():
    expected = [[300, 350, 420], [130, 190, NAN], [160, NAN, NAN]]
    np.testing.assert_array_equal(triangle("payments", "by year", incremental=True), expected)
    np.testing.assert_array_equal(triangle("payments", incremental=True, period="year"), expected)
    halves = triangle("payments", "not evenly", incremental=True, period="half")
    assert halves.loc["2021H1"].tolist() == [100, 100, 150, 150, 150, 150]


def test_blank_age_headers():
    table = triangle("blank_age_headers", "no header")
    assert table.index.tolist() == ["2022Q1", "2022Q2", "2022Q3"]
    np.testing.assert_array_equal(table, [[6, 12, 18], [7, 15, NAN], [9, NAN, NAN]])


def test_a_first_amount_that_is_zero_or_blank_is_passed_on():
    assert triangle("zero_at_first_age").loc[2020, 12] == 0
    blank = triangle("blank_at_first_age", "blanks before")
    assert np.isnan(blank.loc[2020, 12])
    assert reserve(blank) == reserve(triangle("zero_at_first_age")) == 2_881.96


def test_a_long_frame_passed_straight_to_a_method():
    with pytest.raises(sd.InputError, match="read_triangle"):
        kreps.mack(pd.read_csv(CASES / "triangles" / "long.csv"))


def test_claims():
    assert sum(claims("paid_and_total_inc", "amount='Total Inc'")) == 1_800
    assert sum(claims("paid_and_total_inc", amount="Total Inc")) == 62_800
    assert sum(claims("indemnity_medical_expense", amount=["Indemnity", "Medical"])) == 62_800
    assert claims("two_evaluations", evaluation="latest") == [150, 70]
    assert len(claims("payments", "'Claim Key' looks like an id.*incremental=True")) == 3
    assert claims("payments", incremental=True) == [250, 70]
    assert claims("merged_states", where={"State": "NY"}) == [10, 20, 30]
    assert claims("text_column") == [*range(100, 170, 7)]


def test_year_loss_tables():
    def aal(name, says="", **options):
        return model(sd.read_yelt, name, says, years=4, **options).aal()

    assert aal("three_catalogues", where={"CatalogTypeCode": "STC"}) == 100
    assert aal("quantiles", where={"Quantile": 0.5}) == 25
    sparse = {"sample": "pooled", "where": {"SummaryId": 2}}
    assert aal("sparse_summary", "counted as 4.*samples=4", **sparse) == 25
    assert aal("sparse_summary", samples=10, **sparse) == 10
    weighted = model(sd.read_elt, "weighted_periods", rate="PeriodWeight", event=None)
    assert weighted.aal() == pytest.approx(310)


def test_event_loss_tables():
    for options in ({}, {"event": None}):
        assert model(sd.read_elt, "sampled_events", "sample=", rate=0.25, **options).aal() == 25
    for sample, samples, aal in [("mean", None, 25), ("pooled", None, 25), ("pooled", 4, 12.5)]:
        elt = model(sd.read_elt, "sampled_events", rate=0.25, sample=sample, samples=samples)
        assert elt.aal() == aal
    split = model(sd.read_elt, "split_deviation")
    assert (split.sdi[0], split.sdc[0], split.exposure[0]) == (30, 40, 1000)
    rounded = model(sd.read_elt, "single_precision", "row 2: .*rounding", sdi="SDLoss")
    assert rounded.aal() == pytest.approx(7_000, abs=0.002)
    assert rounded.oep().pml(200) == pytest.approx(500_000, rel=1e-3)


def test_curves():
    assert model(sd.read_oep, "leccalc_aep", "its name .*AEP").losses.tolist() == [300, 900]
    literal = model(sd.read_oep, "literal_percent", "read as percentages")
    assert literal.probabilities.tolist() == [0.01, 0.005, 0.002]
    table = model(sd.read_oep, "three_points")
    assert table.pml([50, 100, 250]).tolist() == [145, 205, 300]
    with pytest.warns(UserWarning, match="'linear'.*'rank'"):
        assert table.pml(101) == 300


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: triangle("expense_and_reported"), "amount='Reported Claims'"),
        (lambda: triangle("link_ratios"), "age-to-age factors"),
        (lambda: triangle("part_year_diagonal"), "last diagonal is a part year"),
        (lambda: triangle("payments"), "incremental=True, period='year'"),
        (lambda: claims("indemnity_medical_expense"), r"amount=\['Indemnity', 'Medical'\]"),
        (lambda: claims("two_evaluations"), "'Valued'.*evaluation='latest'"),
        (lambda: model(sd.read_yelt, "three_catalogues", years=4), "{'CatalogTypeCode': 'STC'}"),
        (lambda: model(sd.read_yelt, "quantiles", years=4), "where={'Quantile'"),
        (lambda: model(sd.read_yelt, "weighted_periods", years=3), "unequal weights"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises(sd.InputError, match=message) as error:
        call()
    assert "sum" not in str(error.value)
