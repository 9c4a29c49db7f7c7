from datetime import datetime

import numpy as np
import pandas as pd
import pytest

import stochdev_lite as sd
from stochdev_lite import kreps

NAN = np.nan
EXPECTED = pd.DataFrame(
    [[100, 150, 170, 175], [110, 168, 190, NAN], [120, 175, NAN, NAN], [130, NAN, NAN, NAN]],
    pd.Index([2020, 2021, 2022, 2023], name="origin"),
    pd.Index([12, 24, 36, 48], name="age"),
    dtype=float,
)
HEADER = "AY,12,24,36,48\n"
BODY = "2020,100,150,170,175\n2021,110,168,190,\n2022,120,175,,\n2023,130,,,\n"
BY_DATE = "2020,100,150,170,175\n2021,,110,168,190\n2022,,,120,175\n2023,,,,130\n"
CELLS = [(*labels, value) for labels, value in EXPECTED.stack().dropna().items()]


def is_expected(triangle):
    pd.testing.assert_frame_equal(triangle, EXPECTED)


@pytest.mark.parametrize(
    "header",
    [
        HEADER,
        ",12,24,36,48\n",
        "Year,12 Months,24 Months,36 Months,48 Months\n",
        "AY,Paid 12,Paid 24,36 (months),48 (months)\n",
        "Origin,12m,24 mo,36 mths.,Month 48\n",
        "Anything,X12,dev_24,Age 36,48.0\n",
        "AY,12 months,2 years,3 years,4 years\n",
        "Paid losses,,,,\nAccident year,Development year,,,\n,12,24,36,48\n",
        ",1,2,3,4\nAY,12 Months,24 Months,36 Months,48 Months\n",
    ],
)
def test_spellings_of_ages(write, header):
    is_expected(sd.read_triangle(write(header + BODY)))


@pytest.mark.parametrize("first", [0, 1])
def test_ages_in_years_keep_their_numbers(write, first):
    ages = list(range(first, first + 4))
    triangle = sd.read_triangle(write(f"AY,{','.join(map(str, ages))}\n{BODY}"))
    assert triangle.columns.tolist() == ages
    np.testing.assert_array_equal(triangle, EXPECTED)


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y", "%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%Y/%m/%d", "%m/%d/%y", "%Y%m%d"),
        *("%d %b %Y", "%d-%b-%y", "%b-%y", "%B %Y", '"%B %d, %Y"', "%Y-%m", "%m/%Y", "%Y%m"),
        *("%YQ4", "Q4 %Y", "4Q%y", "YE %Y", "As of %m/%d/%Y", "%Y-%m-%d 00:00:00", "%dst %b %Y"),
    ],
)
def test_spellings_of_valuation_dates_wide_and_long(write, spelling):
    def spell(year):
        return datetime(year, 12, 31).strftime(spelling)

    header = ",".join(["AY", *map(spell, range(2020, 2024))])
    is_expected(sd.read_triangle(write(f"{header}\n{BY_DATE}")))
    long = [f"{year},{spell(year + age // 12 - 1)},{value}" for year, age, value in CELLS]
    is_expected(sd.read_triangle(write("\n".join(["AY,Valuation date,Paid", *long]))))


@pytest.mark.parametrize(
    "spell",
    [
        *("AY {}".format, "AY{}".format, "{}.0".format, "{}-01-01".format, "31/12/{}".format),
        *("{}*".format, lambda y: f"{y}/{y - 1999}", lambda y: f"{y}-{y + 1}"),
        lambda year: f"{year - 2018}. {year}",
    ],
)
def test_spellings_of_origins(write, spell):
    lines = [spell(int(line[:4])) + line[4:] for line in BY_DATE.splitlines()]
    is_expected(sd.read_triangle(write("\n".join([",2020,2021,2022,2023", *lines]))))


def test_valuations_on_the_first_of_january(write):
    is_expected(sd.read_triangle(write("AY,1/1/2021,1/1/2022,1/1/2023,1/1/2024\n" + BY_DATE)))


def test_uneven_ages_are_reported(write):
    with pytest.warns(UserWarning, match="ages are not evenly spaced, with a gap after 24"):
        triangle = sd.read_triangle(write("AY,12,24,48\n2020,5,6,7\n2021,6,7,\n"))
    assert triangle.columns.tolist() == [12, 24, 48]


def test_quarters_and_ranks_sort_by_time(write):
    text = "Origin,31/12/2022,31/03/2023\nQ1 2023,,7\nQ4 2022,5,8\n"
    triangle = sd.read_triangle(write(text))
    assert triangle.fillna(0).to_dict() == {
        3: {"2022Q4": 5, "2023Q1": 7},
        6: {"2022Q4": 8, "2023Q1": 0},
    }
    ranks = sd.read_triangle(write(",1,2,3\n10,10,,\n9,10,20,\n8,10,20,30\n"))
    assert ranks.index.tolist() == [8, 9, 10]
    years = sd.read_triangle(write("AY,1,2,3\n99,5,6,7\n00,5,6,\n01,5,,\n"))
    assert years.index.tolist() == [1999, 2000, 2001]


def test_any_order_of_rows_and_columns(write):
    is_expected(
        sd.read_triangle(write(EXPECTED.reset_index().iloc[::-1, ::-1].to_csv(index=False)))
    )
    lines = [f"{value},{age} months,{year}" for year, age, value in CELLS[::-1]]
    is_expected(sd.read_triangle(write("\n".join(["Value,Dev,Origin", *lines]))))


def test_frames_and_workbooks(workbook):
    is_expected(sd.read_triangle(EXPECTED))
    is_expected(sd.read_triangle(EXPECTED.rename_axis(index=None, columns=None)))
    is_expected(sd.read_triangle(EXPECTED.stack().rename("paid").to_frame()))
    header = ["AY", *(datetime(year, 12, 31) for year in range(2020, 2024))]
    rows = [[int(x) if x else None for x in line.split(",")] for line in BY_DATE.splitlines()]
    is_expected(sd.read_triangle(workbook(Paid=[["Paid"], [], header, *rows])))


def test_spreadsheet_serial_dates_and_european_numbers(write):
    is_expected(sd.read_triangle(write("AY,44196,44561,44926,45291\n" + BY_DATE)))
    text = "AY;12;24\n2020;900.000;1.350.000\n2021;950.500;\n"
    assert sd.read_triangle(write(text))[12].tolist() == [900_000, 950_500]
    with pytest.raises(sd.InputError, match=r"row 2: .*decimal="):
        sd.read_triangle(write(text.replace("1.350", "990")))


def test_the_schedule_p_database_layout(write):
    header = "GRCODE,AccidentYear,DevelopmentYear,DevelopmentLag,IncurLoss,CumPaidLoss"
    lines = [f"{g},{y},{y + a // 12 - 1},{a},9,{g * v}" for g in (1, 2) for y, a, v in CELLS]
    path = write("\n".join([header, *lines]))
    with pytest.raises(sd.InputError, match="amount='IncurLoss'"):
        sd.read_triangle(path)
    with pytest.raises(sd.InputError, match=r"rows 2 and 12: origin 2020 at age 12 .*'GRCODE': 1"):
        sd.read_triangle(path, amount="CumPaidLoss")
    is_expected(sd.read_triangle(path, amount="CumPaidLoss", where={"GRCODE": 1}))


def test_incremental_on_request_and_a_hint_either_way(write):
    path = write(HEADER + "2020,100,50,20,5\n2021,110,58,22,\n2022,120,55,,\n2023,130,,,\n")
    is_expected(sd.read_triangle(path, incremental=True))
    with pytest.warns(UserWarning, match="pass incremental=True"):
        sd.read_triangle(path)
    with pytest.warns(UserWarning, match="omit incremental="):
        sd.read_triangle(write(HEADER + BODY), incremental=True)


def test_a_zero_increment_on_the_diagonal_is_known(write):
    path = write(HEADER + "2020,100,50,(20),-\n2021,110,58,0,0\n2022,120,55,0,0\n2023,0,0,0,0\n")
    with pytest.warns(UserWarning, match=r"row 3 \(origin 2021, age 48 and 5 more\): zeros"):
        triangle = sd.read_triangle(path, incremental=True)
    np.testing.assert_array_equal(np.fliplr(triangle).diagonal(), [130, 168, 175, 0])
    assert triangle.isna().equals(EXPECTED.isna())


@pytest.mark.parametrize("zero", ["0", "-", "$0.00"])
def test_zeros_where_the_future_should_be(write, zero):
    text = EXPECTED.to_csv(na_rep=zero)
    with pytest.warns(UserWarning, match="zeros beyond the latest diagonal"):
        is_expected(sd.read_triangle(write(text)))


def test_zeros_in_the_future_of_years_that_develop_by_quarter(write):
    text = "AY,1,2,3,4,5,6,7,8\n2020,1,2,3,4,5,6,7,8\n2021,1,2,3,4,0,0,0,0\n"
    with pytest.warns(UserWarning, match="age 5 and 3 more"):
        assert sd.read_triangle(write(text)).count(axis=1).tolist() == [8, 4]


def test_other_fillers(write):
    for filler in ("NA", "#N/A", "XXX"):
        is_expected(sd.read_triangle(write(EXPECTED.to_csv(na_rep=filler))))
    is_expected(
        sd.read_triangle(write("AY,2020,2021,2022,2023\n" + BY_DATE.replace(",,1", ",0,1")))
    )
    with pytest.warns(UserWarning, match="only repeat the latest"):
        is_expected(sd.read_triangle(EXPECTED.ffill(axis=1)))


def test_a_square_and_a_true_zero_are_left_alone(write):
    square = "AY,12,24,36\n2020,0,5,6\n2021,4,6,7\n2022,3,5,8\n"
    assert sd.read_triangle(write(square)).to_numpy().tolist() == [[0, 5, 6], [4, 6, 7], [3, 5, 8]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + BODY + "Total,460,493,360,175\n", "row 6: set aside as a total"),
        (HEADER + "2019 & prior,0,5,8,9\n" + BODY, "row 2: set aside, as a Prior row"),
        (HEADER + BODY + "\nSource: annual statement\n", "row 7: set aside as a note"),
        (HEADER + BODY + "\nAY,12-24,24-36,36-48\n2020,1.5,1.1,1.0\n", "set aside as age-to-age"),
        (HEADER + BODY + "2024,,,,\n", "row 6 .*no amounts"),
        (EXPECTED.assign(Premium=500).to_csv(), "'Premium' went unread"),
        ("Incremental paid\n" + HEADER + BODY, "says that it is incremental"),
        (EXPECTED.T.to_csv(), "turned round"),
    ],
)
def test_what_is_handled_is_reported(write, text, message):
    with pytest.warns(UserWarning, match=message):
        is_expected(sd.read_triangle(write(text)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("168,190", "168,", r"row 3 \(origin 2021, age 36\): blank, though"),
        ("168,190", "168,0", r"row 3 \(origin 2021, age 36\): .* falls to zero"),
        ("2020,100", "2020,", r"row 2 \(origin 2020, age 12\): blanks before"),
        ("2021,110,168,190,\n", "", "origins are not evenly spaced, with a gap after 2020"),
    ],
)
def test_what_is_doubtful_is_reported(write, old, new, message):
    with pytest.warns(UserWarning, match=message):
        sd.read_triangle(write(HEADER + BODY.replace(old, new)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + BODY.replace("168", ""), r"row 3 \(origin 2021, age 24\): a blank leaves a hole"),
        (HEADER + BODY.replace("168", "tbc"), "row 3: .* got 'tbc'"),
        (HEADER + BODY.replace("2022", "2021"), "rows 3 and 4: origin 2021 at age 12 appears"),
        (HEADER + BODY.replace("2022", "2O22"), "row 4: .* got '2O22'"),
        (HEADER + BODY + ",460,493,360,175\n", "row 6: .* got an empty cell"),
        (HEADER + BODY + "\nIncurred\n" + HEADER + BODY, "row 8: a second triangle"),
        ("AY,2020,2021,2022,2023\n" + BODY, "row 3: .* dated before its origin"),
        ("Line,AY,12,24\nA,2020,1,2\nB,2020,3,4\n", "where={'Line': 'A'}"),
        ("AY,01/02/2020,01/03/2020\n2020,1,2\n", "dayfirst="),
        ("AY,2020,2021,Jun 2022\n2020,1,2,3\n", "spacing of the earlier .* got 'Jun 2022'"),
        (HEADER + "A,5,6,7,8\n" + BODY, "row 2: .* got 'A'"),
        (HEADER, "no rows of data"),
        ("AY,Paid\n2020,5\n", "has no age column"),
    ],
)
def test_refusals(write, text, message):
    with pytest.raises(sd.InputError, match=message):
        sd.read_triangle(write(text))


def test_schedule_p_in_two_blocks_with_numbered_rows_and_columns(write):
    text = (
        "SCHEDULE P PART 3\n\nYears in Which Losses Were Incurred\tPaid\t\n"
        "\t1 12 Months\t2 24 Months\n1. Prior\t000\t1,061,195\n"
        "2. 2020\t100\t150\n3. 2021\t110\t168\n4. 2022\t120\t175\n5. 2023\t130\t\n\n"
        "\t3 36 Months\t4 48 Months\n1. Prior\t1,539,215\t1,853,854\n"
        "2. 2020\t170\t175\n3. 2021\t190\t\n4. 2022\t\t\n5. 2023\t\t\n"
    )
    with pytest.warns(UserWarning, match="rows 5 and 12: set aside, as a Prior row"):
        is_expected(sd.read_triangle(write(text)))


def test_the_example_gives_a_reserve_near_the_chain_ladder():
    paid = sd.read_triangle(sd.data_path("examples/triangle.csv"))
    median = kreps.reserve(paid, simulations=5_000, rng=1).quantile(0.5)
    values = paid.to_numpy()
    factors = [values[: 9 - k, k + 1].sum() / values[: 9 - k, k].sum() for k in range(9)]
    ladder = sum(values[9 - k, k] * (np.prod(factors[k:]) - 1) for k in range(9))
    assert median == pytest.approx(ladder, rel=0.1)


@pytest.mark.parametrize(("day", "first"), [("07-01", 18), ("06-30", 18), ("01-31", 13)])
def test_only_the_first_of_a_month_stands_for_the_month_before(write, day, first):
    text = f"PY,Valuation,Paid\n2021,2022-{day},5\n2021,2023-{day},8\n2022,2023-{day},6\n"
    with pytest.warns(UserWarning, match="start in month 1; pass year_start=1"):
        assert sd.read_triangle(write(text)).columns.tolist() == [first, first + 12]
    assert sd.read_triangle(write(text), year_start=7).columns[0] == first - 6


def test_a_pivot_table_with_margins():
    cells = pd.DataFrame(CELLS, columns=["AY", "Age", "Paid"])
    with pytest.warns(UserWarning, match="set aside as a total|'All' went unread"):
        is_expected(sd.read_triangle(cells.pivot_table("Paid", "AY", "Age", "sum", margins=True)))


@pytest.mark.parametrize("age", ["Evaluation month", "Months of maturity"])
def test_other_headers_for_the_age_and_a_footnote_on_a_year(write, age):
    text = pd.DataFrame(CELLS, columns=["AY", age, "Paid"]).to_csv(index=False)
    is_expected(sd.read_triangle(write(text.replace("2023", "2023 (a)"))))
