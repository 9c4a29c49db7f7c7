import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import stochdev_lite as sd


def amounts(write, *cells, separator=";", **options):
    lines = [f'{row}{separator}"{cell}"' for row, cell in enumerate(cells)]
    path = write("\n".join([f"id{separator}amount", *lines]))
    return sd.read_claims(path, **options)["amount"].tolist()


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1234,5", 1234.5),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u202f234\xa0567", 1234567),
        ("1’234.50", 1234.5),
        ("1.234.567", 1234567),
        ("12,34,567", 1234567),
        ("0,125", 0.125),
        ("0.125", 0.125),
        ("1234.567", 1234.567),
        ("$1,234", 1234),
        ("US$ 5", 5),
        ("12,50 €", 12.5),
        ("GBP 7", 7),
        ("1,5E+03", 1500),
        ("１２", 12),
        ("-", 0),
        ("—", 0),
        (" $ -   ", 0),
    ],
)
def test_spellings(write, cell, value, separator):
    assert amounts(write, cell, separator=separator) == [value]


@pytest.mark.parametrize("cell", ["(12.5)", "($12.50)", "$(12,5)", "−12.5", "12.5-", "-$12.5"])
def test_negatives_are_kept_and_reported(write, cell):
    with pytest.warns(UserWarning, match="row 2: a negative amount"):
        assert amounts(write, cell) == [-12.5]


@pytest.mark.parametrize(
    "cell",
    [
        "n/a",
        "nan",
        "inf",
        "",
        "12k",
        "5%",
        "(5",
        "-5-",
        "1,2,3",
        "1 2",
        "1.2.3",
        "TRUE",
        "1_0",
        "$",
    ],
)
def test_anything_else_is_refused_by_row(write, cell):
    with pytest.raises(sd.InputError, match="row 3: 'amount' must be a number"):
        amounts(write, "7", cell, "8")


@pytest.mark.parametrize("cells", [[True, False], [1, True], [5, pd.Timestamp("2020-01-01")]])
def test_truth_values_and_dates_are_no_amounts(cells):
    with pytest.raises(sd.InputError, match="must be a number"):
        sd.read_claims(pd.DataFrame({"amount": cells}))


@pytest.mark.parametrize("separator", ";\t")
@pytest.mark.parametrize(("cell", "mark", "other"), [("1.200", ".", ","), ("1,200", ",", ".")])
def test_a_number_that_could_be_either_needs_the_argument(write, separator, cell, mark, other):
    with pytest.raises(sd.InputError, match=f"row 3: .*'{cell}'; pass decimal="):
        amounts(write, "7", cell, separator=separator)
    assert amounts(write, "7", cell, separator=separator, decimal=mark) == [7, 1.2]
    assert amounts(write, "7", cell, separator=separator, decimal=other) == [7, 1200]


def test_another_number_settles_it_however_far_down(write):
    assert amounts(write, "1.200", "2,5") == [1200, 2.5]
    assert amounts(write, "1.200", "2.5") == [1.2, 2.5]
    assert amounts(write, *["1.200"] * 300, "2,5")[0] == 1200
    assert amounts(write, *["1.200"] * 300, "1.000.000", separator=",")[0] == 1200
    assert sd.read_claims(write("share;amount\n0,5;1.200\n"))["amount"][0] == 1200
    assert sd.read_claims(write("share\tamount\n.5\t1,200\n"))["amount"][0] == 1200


def test_an_id_does_not_settle_it(write):
    with pytest.raises(sd.InputError, match="pass decimal="):
        sd.read_claims(write("Claim no;Amount\n2019.1;1.200\n"))


def test_commas_between_cells_imply_a_decimal_point(write):
    assert amounts(write, "1.200", "1,200", separator=",") == [1.2, 1200]


def test_one_column(write):
    assert sd.read_claims(write("Amount\n1,234.50\n7\n"))["amount"].tolist() == [1234.5, 7]
    assert sd.read_claims(write("Claims\n\nAmount\n12,5\n-\n"))["amount"].tolist() == [12.5, 0]
    with pytest.raises(sd.InputError, match="pass decimal="):
        sd.read_claims(write("Amount\n1.234\n7\n"))


def test_mixtures_are_refused(write):
    with pytest.raises(sd.InputError, match="row 3: 'amount' mixes two decimal marks"):
        amounts(write, "1.5", "2,5")
    with pytest.raises(sd.InputError, match="mixes the currencies"):
        amounts(write, "$5", "€5")
    with pytest.raises(sd.InputError, match=r"row 2: .* got '1\.5'"):
        amounts(write, "1.5", decimal=",")
    with pytest.raises(sd.InputError, match="decimal must be"):
        amounts(write, "1", decimal=";")


def test_text_beyond_the_first_chunk_that_pandas_reads(write):
    path = write("id,amount\n" + "1,2.5\n" * 300_000 + '2,"1,000"\n')
    assert sd.read_claims(path, claim=None)["amount"].sum() == 751_000


@given(
    cents=st.lists(st.integers(0, 10**13), min_size=1, max_size=4),
    marks=st.sampled_from([",.", ".,", " ,", "'."]),
    dress=st.sampled_from(["{}", "${}", "{} €", " {} "]),
)
def test_money_survives_formatting(cents, marks, dress):
    cells = [dress.format(f"{c / 100:,.2f}".translate(str.maketrans(",.", marks))) for c in cents]
    claims = sd.read_claims(pd.DataFrame({"amount": cells}))
    assert claims["amount"].tolist() == [c / 100 for c in cents]


@pytest.mark.parametrize(
    "text",
    ["Class;Amount\n17.1;1.234\n", "Claim,Amount\nA,1.234 €\n", "Amount\n1,200\n34,000\n5\n"],
)
def test_neither_a_code_nor_a_comma_between_cells_settles_every_number(write, text):
    with pytest.raises(sd.InputError, match=r"row 2: .*pass decimal="):
        sd.read_claims(write(text))


def test_one_column_in_which_most_numbers_hold_a_comma(write):
    assert sd.read_claims(write("Amount\n12,5\n30,25\n7\n"))["amount"].tolist() == [12.5, 30.25, 7]
