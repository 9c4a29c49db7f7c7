from datetime import date

import pandas as pd
import pytest

import stochdev_lite as sd
from stochdev_lite import ncci

BODY = "Claim,State,Amount\nA,CA,100\nB,CA,250\nC,NY,70\nD,NY,30\n"
RUN = "Claim,Valued as of,Amount\nA,{0},100\nA,{1},150\nB,{1},20\n"


def test_known_columns_are_renamed_and_the_rest_kept(write):
    text = "Policy,Total Incurred,Claim Status,REPORT,Injury Type,Loss State,Date of loss\n"
    claims = sd.read_claims(write(text + "007,5, Open ,3,PT,NA,2020-01-02\n"))
    assert claims.to_dict("records") == [
        {
            "Policy": "007",
            "amount": 5.0,
            "status": "Open",
            "report": 3,
            "injury_type": "PT",
            "state": "NA",
            "Date of loss": "2020-01-02",
        }
    ]


@pytest.mark.slow
def test_the_example_goes_through_the_ncci_procedure():
    claims = sd.read_claims(sd.data_path("examples/claims.csv"))
    table = ncci.excess_ratios(claims, 1.1, [1e5, 1e6]).table
    assert (table[1e5] > table[1e6]).all() and len(table) == 2


def test_two_columns_that_could_be_the_amount(write):
    path = write('Paid,amount,Cause of loss\n"1,000",2,fire\n')
    with pytest.raises(
        sd.InputError, match=r"'Paid' and 'amount' could each be the amount.*amount="
    ):
        sd.read_claims(path)
    assert sd.read_claims(path, amount="amount")["Paid"][0] == 1000
    claims = sd.read_claims(path, amount="PAID")
    assert (claims["amount"][0], claims["amount (in the file)"][0]) == (1000, 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"amount": "Cost"}, "amount= must name one column .* 'Claim', 'State' and 'Amount'"),
        ({"amont": "Amount"}, "there is no argument amont="),
        ({"amount": "Amount", "state": "Amount"}, "cannot play two parts"),
        ({"where": {"State": "TX"}}, "no row where 'State' is 'TX', only 'CA' and 'NY'"),
        ({"where": "CA"}, "where must be a dict"),
        ({"evaluation": "latest"}, "no valuation column"),
    ],
)
def test_wrong_arguments(write, options, message):
    with pytest.raises(sd.InputError, match=message):
        sd.read_claims(write(BODY), **options)


def test_a_report_number_kept_as_text(workbook):
    claims = sd.read_claims(workbook(S=[["Report", "Amount"], ["5", "7.5"], [3, 2]]))
    assert claims.to_dict("list") == {"report": [5, 3], "amount": [7.5, 2]}


def test_where(write):
    claims = sd.read_claims(write(BODY), where={"state": "ny", "Claim": ["A", "D"]})
    assert claims["amount"].tolist() == [30]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (BODY + "Total,,450\n", "row 6"),
        (BODY + "GRAND TOTAL:,,451\n", "row 6"),
        (BODY + "\n,,450\n", "row 7"),
        (BODY + "4 claims,Total loss,450\n", "row 6"),
        (BODY + "Total,,450\nAverage,,112.5\n", "rows 6 and 7"),
        (BODY.replace("A,", "Total,,450\nA,", 1), "row 2"),
        (
            BODY.replace("C,", ",CA Total,350\nC,") + ",NY Total,100\nTotal,,450\n",
            "rows 4, 7 and 8",
        ),
        (BODY.replace("A,", "All claims,,450\nA,", 1), "row 2"),
        (BODY + "Max,,250\nMin,,30\nStd. dev.,,96\n", "rows 6, 7 and 8"),
        (BODY.replace("C,", ",,350\nC,") + ",,100\n,,450\n", "rows 4, 7 and 8"),
        (BODY.replace("A,", ",,($000)\nA,", 1), "row 2"),
        (BODY + "Source: the claims system\n", "row 6"),
        (BODY.replace("C,", "Claim,State,Amount\nC,"), "row 4"),
        (BODY.replace("A,", "-,-,-\nA,", 1), "row 2"),
    ],
)
def test_totals_and_notes_are_set_aside_and_reported(write, text, rows):
    with pytest.warns(UserWarning, match=f"{rows}: set aside"):
        claims = sd.read_claims(write(text))
    pd.testing.assert_frame_equal(claims, sd.read_claims(write(BODY)))


def test_a_claim_that_only_says_total_is_data(write):
    text = (
        "Injury type,Note,Amount\nPP,a,10\nTT,b,20\nPermanent Total,c,30\n"
        "PP,total knee replacement,60\nTemporary Total,Total loss,7\n"
    )
    assert sd.read_claims(write(text))["amount"].sum() == 127


def test_a_doubtful_total_is_kept_and_reported(write):
    with pytest.warns(UserWarning, match="row 3: kept as data"):
        assert len(sd.read_claims(write("Insured,Amount\nA,1\nTotal Oil,9\nB,2\n"))) == 3
    with pytest.warns(UserWarning, match="row 6: kept, though it is the other rows' sum"):
        assert len(sd.read_claims(write("Amount\n1\n2\n3\n4\n10\n"))) == 5


def test_a_last_claim_without_an_amount_is_no_note(write):
    with pytest.raises(sd.InputError, match="row 6: 'Amount' must be a number"):
        sd.read_claims(write(BODY + "WC-105,,\n"))


def test_labels_in_another_case_are_one_group(write):
    with pytest.warns(UserWarning, match=r"row 6: in 'State', read 'ca.' as 'CA'"):
        claims = sd.read_claims(write(BODY + "E,ca.,5\n"))
    assert claims["state"].value_counts().to_dict() == {"CA": 3, "NY": 2}


def test_a_repeated_claim_is_refused(write):
    path = write(BODY + "B,NY,9\n")
    with pytest.raises(sd.InputError, match=r"rows 3 and 6: claim B .*where={'State'.*claim=None"):
        sd.read_claims(path)
    assert len(sd.read_claims(path, claim=None)) == 5


def test_a_row_without_an_id_is_kept_and_reported(write):
    with pytest.warns(UserWarning, match="rows 2 and 3: kept as a claim"):
        assert len(sd.read_claims(write("Claim,Amount\n,1\n,2\nA,4\n"))) == 3


def test_a_total_in_other_words(write):
    with pytest.warns(UserWarning, match="row 4: set aside as a total"):
        assert len(sd.read_claims(write("Claim,Amount\n1,10\n2,25\nTotaal,35\n"))) == 2


def test_two_currencies_are_refused(write):
    with pytest.raises(sd.InputError, match="'Currency': 'USD'"):
        sd.read_claims(write("Currency,Amount\nUSD,1\nJPY,200\n"))


@pytest.mark.parametrize(
    "dates", [("2019-04-30", "2019-12-31"), ("30/04/2019", "31/12/2019"), (43585, 43830)]
)
def test_a_loss_run_needs_an_evaluation(write, dates):
    path = write(RUN.format(*dates))
    with pytest.raises(sd.InputError, match=r"several evaluations.*evaluation='latest'"):
        sd.read_claims(path)
    assert sd.read_claims(path, evaluation="latest")["amount"].tolist() == [150, 20]
    for day in ("2019-04-30", date(2019, 4, 30), "April 2019"):
        assert sd.read_claims(path, evaluation=day)["amount"].tolist() == [100]
    with pytest.raises(sd.InputError, match="they are 2019-12-31 and 2019-04-30"):
        sd.read_claims(path, evaluation="2020-12-31")


def test_dates_that_could_be_either_need_the_argument(write):
    path = write(RUN.format("01/02/2019", "02/01/2019"))
    with pytest.raises(sd.InputError, match=r"'01/02/2019' .* dayfirst="):
        sd.read_claims(path, evaluation="latest")
    with pytest.warns(UserWarning, match="row 4: .* no row at the latest evaluation"):
        assert len(sd.read_claims(path, evaluation="latest", dayfirst=True)) == 1
    assert len(sd.read_claims(path, evaluation="latest", dayfirst=False)) == 2


def test_a_subtotal_called_sum_far_from_the_end(write):
    with pytest.warns(UserWarning, match="row 4: set aside as a total"):
        claims = sd.read_claims(write("Line,Amount\nA,1\nA,2\nSum,3\n" + "B,10\n" * 9))
    assert claims["amount"].sum() == 93


def test_a_total_in_the_index_of_a_frame():
    frame = pd.DataFrame({"Amount": [1, 2, 5, 8]}, ["a", "b", "c", "Total"])
    with pytest.warns(UserWarning, match="row 3: set aside as a total"):
        assert sd.read_claims(frame)["amount"].sum() == 8


@pytest.mark.parametrize("first", [["Max", "Ann", "Min"], ["All", "All", "All"], ["", "A", ""]])
def test_rows_that_only_look_like_summaries_are_data(write, first):
    rows = [f"{word},{amount}\n" for word, amount in zip(first, [9, 5, 2], strict=True)]
    assert sd.read_claims(write("Name,Amount\n" + "".join(rows)))["amount"].sum() == 16


@pytest.mark.parametrize("header", ["Loss Yr", "Loss #", "Loss Dt", "Loss Zip", "Days to payment"])
def test_a_date_or_a_code_is_never_taken_for_the_amount(write, header):
    with pytest.raises(sd.InputError, match="no amount column"):
        sd.read_claims(write(f"Claim,{header},Net\nA,2020,5\n"))


@pytest.mark.parametrize("header", ["Discounted loss", "Account loss", "Consolidated paid"])
def test_a_rival_amount_is_never_passed_over(write, header):
    with pytest.raises(sd.InputError, match="could each be the amount"):
        sd.read_claims(write(f"Incurred,{header}\n5,4\n"))


def test_columns_that_differ_only_in_brackets_and_where_with_a_set(write):
    path = write("Year,Paid (net),Paid (gross)\n2020,1,2\n2021,3,4\n")
    assert sd.read_claims(path, amount="paid (NET)", where={"Year": {2021}})["amount"][0] == 3


def test_columns_of_few_labels_come_back_as_plain_text(write):
    rows = [f"{n},{'CA' if n % 3 else ' NY'},{'WC' if n % 7 else ''},{n}\n" for n in range(1, 90)]
    path = write("Claim,State,Line,Amount\n" + "".join(rows) + "Total,,,4005\n")
    with pytest.warns(UserWarning, match="row 91: set aside as a total"):
        claims = sd.read_claims(path)
    plain = pd.read_csv(path, skipinitialspace=True, nrows=89, dtype={"Amount": float})
    pd.testing.assert_frame_equal(claims, plain.set_axis(claims.columns, axis=1))


def test_a_report_number_written_with_a_point(write):
    assert sd.read_claims(write("Report,Amount\n5.0,7\n"))["report"].dtype == "int64"


@pytest.mark.parametrize("storage", ["python", "pyarrow"])
def test_a_column_of_few_labels_however_pandas_stores_text(write, storage):
    if storage == "pyarrow":
        pytest.importorskip("pyarrow")
    lines = ["Auto", "Home", "Auto"] * 4
    path = write("Claim,Line,Paid\n" + "".join(f"{n},{x},5\n" for n, x in enumerate(lines)))
    with pd.option_context("mode.string_storage", storage):
        assert sd.read_claims(path)["Line"].tolist() == lines
