"""Every argument that a message offers is tried, and must clear that message."""

import ast
import re
import warnings
from functools import partial
from pathlib import Path

import pytest

import stochdev_lite as sd

CASES = Path(__file__).parent / "cases"
VALUE = r"\{[^}]*\}|\[[^]]*\]|'[^']*'|True|False|None|\d+(?:\.\d+)?(?: / n)?"
# "a=1, b=2" and "a=1 and b=2" are one piece of advice, and "a=1 or b=2" is two.
ADVICE = re.compile(rf"\b\w+=(?:{VALUE})(?:(?:,| and) \w+=(?:{VALUE}))*")
YELT = partial(sd.read_yelt, years=4)
WIDE = "2020,100,150,170\n2021,110,168,\n2022,120,,\n"
OASIS = "Period,PeriodWeight,EventId,SummaryId,SampleId,Loss\n"
FILES = [
    (sd.read_claims, "Paid,Incurred\n1,2\n"),
    (sd.read_claims, "Claim,Net\nA,5\n"),
    (sd.read_claims, "Id;Amount\n1;1.200\n"),
    (sd.read_claims, "State,Amount\nQuébec,5\n".encode("cp1252")),
    (sd.read_claims, "Currency,Amount\nUSD,1\nJPY,200\n"),
    (sd.read_claims, "Claim,Cover,Amount\nA,BI,1\nA,PD,2\nB,BI,3\n"),
    (sd.read_claims, "Claim,Check date,Amount\nA,2020-01-05,1\nA,2020-02-09,2\n"),
    (sd.read_claims, "Policy No,Month,Amount\nP1,2020-01,1\nP1,2020-02,2\n"),
    (partial(sd.read_claims, incremental=True), "Claim,Kind,Amount\nA,Payment,1\nA,Reserve,9\n"),
    (sd.read_elt, "Catalog,Event,Rate,Loss\nEQ,1,1,3\nHU,2,1,4\n"),
    (sd.read_claims, "Dossier,Amount\nX-1,1\nX-1,2\nX-2,4\n"),
    (sd.read_claims, "Claim,As of,Amount\nA,01/02/2019,1\nA,02/01/2019,2\n"),
    (sd.read_triangle, "AY,Lag,Sinistres\n2020,1,500\n2020,2,700\n2021,1,600\n"),
    (sd.read_triangle, "Co,Line,AY,Lag,Paid\n1,A,2020,1,5\n1,B,2020,1,6\n2,A,2020,1,7\n"),
    (sd.read_triangle, "Code,AY,12,24\n7,2020,1,2\n8,2020,3,4\n"),
    (sd.read_triangle, "AY,Lag,Paid\n2020,1,5\n2020,1,6\n"),
    (sd.read_triangle, "Incremental\nAY,12,24,36\n" + WIDE),
    (sd.read_triangle, "AY,12,24,36\n2020,1.9,1.2,1.05\n2021,1.8,1.3,\n2022,2.1,,\n"),
    (sd.read_triangle, "AY,As of,Paid\n2021,Dec-21,1\n2021,Dec-22,2\n2021,Sep-23,3\n"),
    (sd.read_triangle, "Start,12,24\n7/1/2019,5,8\n7/1/2020,6,\n"),
    (sd.read_triangle, "FY,2020-06-30,2021-06-30\nFY2020,5,8\nFY2021,,6\n"),
    (sd.read_elt, "Event,Rate,Loss,Sigma\n1,1,3,4\n"),
    (sd.read_elt, "Event,Rate,Loss,SD\n1,1,3,4\n"),
    (sd.read_elt, "Event,Rate,Loss,SD,Sdc\n1,1,3,4,1\n"),
    (sd.read_elt, "Event,Rate %,Loss\n1,1,3\n"),
    (sd.read_elt, "Event,Rate,Loss\n1,nan,3\n"),
    (sd.read_elt, "Event,Rate,Loss,Exposure\n1,1,3,2\n"),
    (sd.read_elt, "Event,Rate,Loss\n1,1,3\n1,1,4\n"),
    (sd.read_elt, "Event,Region,Rate,Loss\n1,FL,1,3\n1,TX,1,4\n"),
    (YELT, "Year,Event,Loss,Ceded\n1,1,500,200\n"),
    (YELT, "Year,Event,View,Loss\n1,1,near,5\n1,1,long,4\n"),
    (YELT, "Year,Model,Loss\n1,A,5\n1,B,4\n"),
    (YELT, OASIS + "1,0.2,7,1,1,5\n"),
    (YELT, OASIS + "1,0.25,7,1,-1,5\n1,0.25,7,1,1,4\n1,0.25,7,1,3,4\n1,0.25,7,2,1,4\n"),
    (sd.read_claims, "Curr,Amount\nUSD,1\nJPY,200\n"),
    (sd.read_claims, "Amount,Count\n100,5\n200,3\n"),
    (sd.read_elt, "Event,Rate (bps),Loss\n1,2,500\n"),
    (sd.read_triangle, "AY,Lag,Paid in period\n2020,1,5\n2020,2,7\n2021,1,6\n"),
    (YELT, "Year,Loss,LayerID\n1,100,1\n1,120,2\n"),
    (YELT, "Year,Event,Loss,Scenario\n1,1,100,Base\n2,2,300,Warm\n"),
    (YELT, "Year,Event,Loss,Layer order\n1,1,100,1\n1,1,300,2\n"),
    (YELT, "PeriodId,Weight,EventId,Loss\n1,0.2,1,100\n"),
    (sd.read_oep, "RP,Loss,Type\n10,100,TVaR\n100,500,TVaR\n"),
    (sd.read_oep, "RP,AEP Loss\n10,500\n"),
    (sd.read_oep, "RP,OEP,Loss\n250,0.4,500\n"),
    (sd.read_oep, "EPType,RP,Loss\n3,10,500\n"),
    (sd.read_oep, "EPCalc,EPType,RP,Loss\n1,1,10,5\n1,3,10,6\n2,1,10,7\n"),
    (sd.read_oep, "Peril,RP,Loss\nEQ,10,5\nWS,10,6\n"),
    *((sd.read_triangle, CASES / "triangles" / f"{name}.csv") for name in (
        "paid_and_reported", "expense_and_reported", "slow_increments", "july_years", "payments",
        "part_year_diagonal", "age_ranges", "link_ratios",
    )),
    *((sd.read_claims, CASES / "claims" / f"{name}.csv") for name in (
        "paid_and_total_inc", "indemnity_medical_expense", "two_evaluations", "payments",
    )),
    *((YELT, CASES / "catastrophe" / f"{name}.csv") for name in (
        "three_catalogues", "quantiles", "sparse_summary",
    )),
    (partial(sd.read_elt, rate=0.25), CASES / "catastrophe" / "sampled_events.csv"),
]  # fmt: skip


def messages(read, path, options):
    """Return whether a call was refused, and its messages."""
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            read(path, **options)
    except sd.InputError as error:
        return True, [str(error)]
    return False, [str(warning.message) for warning in caught]


def offers(message):
    for advice in ADVICE.findall(message):
        call = ast.parse(f"f({advice.replace(' and ', ', ').replace('1 / n', '0.1')})", mode="eval")
        yield {word.arg: ast.literal_eval(word.value) for word in call.body.keywords}


def follow(read, path, options):
    """Return how many offers were followed, each to a result."""
    refused, said = messages(read, path, options)
    found = [(message, offer) for message in said for offer in offers(message)]
    assert found or not refused, said
    followed = len(found)
    for message, offer in found:
        assert message not in messages(read, path, options | offer)[1], offer
        followed += follow(read, path, options | offer)
    return followed


@pytest.mark.parametrize(("read", "content"), FILES)
def test_each_offer_clears_its_message_and_leads_to_a_result(write, read, content):
    assert follow(read, content if isinstance(content, Path) else write(content), {})


def test_the_choice_of_a_sheet(workbook):
    rows = [["Amount"], [5]]
    assert follow(sd.read_claims, workbook(Notes=[["Read me"]], Paid=rows), {})


def test_unequal_weights_are_sent_to_another_reader():
    path = CASES / "catastrophe" / "weighted_periods.csv"
    (offer,) = offers(messages(sd.read_yelt, path, {"years": 3})[1][0])
    assert sd.read_elt(path, **offer).aal() == pytest.approx(0.5 * 100 + 0.3 * 200 + 0.2 * 1000)
