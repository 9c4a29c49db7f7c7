"""The ledger's rules, on a made-up paper."""

import json

import numpy as np
import pandas as pd
import pytest

from stochdev_lite import InputError, ledger
from stochdev_lite.ledger import CheckError, check, check_claim
from stochdev_lite.ledger._interface import Records

ERRATUM = """
[[erratum]]
id = "toy-1"
verdict = "{verdict}"
kind = "misprint"
place = "Table 1"
title = "A slip."
explanation = "Why."
changes_conclusion = false
one_extraction = true
notebook = "notebooks/toy/01.ipynb"
{rest}
"""


@pytest.fixture
def publish(tmp_path, monkeypatch):
    folder = tmp_path / "data/published/toy"
    folder.mkdir(parents=True)
    (tmp_path / "_toc.yml").touch()
    monkeypatch.chdir(tmp_path)

    def write(body, header="", entry=None, verdict="erratum"):
        text = f'# title = "Table 1"\n# place = "§1"\n# {header}\n{body}\n'
        (folder / "t.csv").write_text(text, encoding="utf-8")
        listing = ERRATUM.format(verdict=verdict, rest=entry) if entry else ""
        (folder / "errata.toml").write_text(listing, encoding="utf-8")

    return write


def verdicts(report):
    record = json.loads(report._repr_mimebundle_()[1]["stochdev_lite"])
    return [number[4] for number in record["numbers"]]


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        (".2250", 0.22504, 0.22506),
        (".225", 0.2254, 0.2256),
        ("0.13", 0.125, 0.1249),
        ("24.9%", 0.2494, 0.2496),
        ("−635 %", -6.354, -6.356),
        ('"$9,377,999"', 9377999.4, 9377999.6),
        ("$9.96B", 9.964e9, 9.966e9),
        ("10820.", 10820.4, 10820.6),
        ("1.0E-6", 1.04e-6, 1.06e-6),
        ("∞", np.inf, 1e300),
    ],
)
def test_the_tolerance_is_half_a_unit_of_the_last_digit(publish, text, inside, outside):
    publish(f"row,x\na,{text}")
    assert verdicts(check(inside, "toy", "t")) == ["match"]
    with pytest.raises(CheckError, match="toy t, row a, column x: printed"):
        check(outside, "toy", "t")


@pytest.mark.parametrize("sign", [1, -1])
def test_truncation_goes_toward_zero(publish, sign):
    publish(f"row,x\na,{sign * 56.89}", 'truncated = "all"')
    for value in (56.89, 56.8999):
        assert verdicts(check(sign * value, "toy", "t")) == ["match"]
    for value in (56.8899, 56.9):
        with pytest.raises(CheckError):
            check(sign * value, "toy", "t")


def test_sampling_allows_four_standard_errors_of_both_simulations(publish):
    publish("row,x\na,100.00", 'simulated = ["x"]')
    assert verdicts(check(119.9, "toy", "t", standard_error=3, own_error=4)) == ["sampling"]
    with pytest.raises(CheckError):
        check(120.1, "toy", "t", standard_error=3, own_error=4)
    assert verdicts(check(10, "toy", "t", sampling_range=(5, 101))) == ["sampling"]
    with pytest.raises(CheckError):
        check(10, "toy", "t", sampling_range=(5, 99))
    with pytest.raises(InputError, match="give its standard_error"):
        check(100, "toy", "t")
    with pytest.raises(InputError, match="infinite allowance"):
        check(100, "toy", "t", standard_error=np.inf)


def test_only_the_published_file_can_grant_an_allowance(publish):
    publish("row,x\na,100")
    with pytest.raises(CheckError):
        check(101, "toy", "t", standard_error=5, rounding=5)


def test_the_rounding_of_an_input_is_carried_through(publish):
    publish("row,x,y\na,0.33,33.33", 'inputs = ["x"]\n# rounded = ["y"]')
    x, half = ledger.inputs("toy", "t")["x"], ledger.half_units("toy", "t")["x"]
    rounding = ledger.carried_rounding(lambda x: 100 * x, x, half)
    assert rounding["a"] == pytest.approx(0.5)
    assert verdicts(check(100 * x, "toy", "t", rounding=rounding)) == ["input", "match"]
    with pytest.raises(CheckError):
        check(103 * x, "toy", "t", rounding=rounding)


def test_inputs_never_gives_a_result(publish):
    publish("row,x,y\n1,1,2\n2,3,4", 'inputs = [{rows = ["1"]}, "x"]')
    assert ledger.inputs("toy", "t").fillna(-1).to_numpy().tolist() == [[1, 2], [3, -1]]
    with pytest.raises(CheckError, match="row 2, column y: printed 4, computed nothing"):
        ledger.show_inputs("toy", "t")


@pytest.mark.parametrize("verdict", ["erratum", "unexplained"])
def test_a_listed_difference_is_pinned(publish, verdict):
    entry = 'cells = [["t", "a", "x", "186", "184.0"]]'
    publish("row,x\na,186", entry=entry, verdict=verdict)
    assert verdicts(check(184, "toy", "t")) == [verdict]
    with pytest.raises(CheckError, match=r"pins the computed value at 184\.0"):
        check(184.1, "toy", "t")
    with pytest.raises(CheckError, match="no longer applies"):
        check(186, "toy", "t")
    publish("row,x\na,187", entry=entry)
    with pytest.raises(CheckError, match="says that the paper prints 186"):
        check(184, "toy", "t")


def test_a_missing_or_extra_cell_fails(publish):
    publish("row,x\na,1\nb,2")
    with pytest.raises(CheckError, match="row b, column x: printed 2, computed nothing"):
        check({"a": 1, "b": np.nan}, "toy", "t")
    with pytest.raises(CheckError, match="row c, column x: computed 3, but the paper prints"):
        check({"a": 1, "b": 2, "c": 3}, "toy", "t")
    with pytest.raises(CheckError, match="2 rows"):
        check([1, 2, 3], "toy", "t")


def test_the_digest_sees_an_edit_within_sampling_error(publish):
    texts = set()
    for printed in ("100.00", "100.01"):
        publish(f"row,x\na,{printed}", 'simulated = "all"')
        texts.add(repr(check(100, "toy", "t", standard_error=1)))
    assert len(texts) == 2


def test_a_formula_slip_needs_the_printed_form_to_fail_and_the_right_one_to_hold(publish):
    publish("row,x\na,1", entry='printed = "a - b"\nright = "b - a"')
    assert "toy-1" in repr(check_claim("toy-1", printed=-1, corrected=1, actual=1))
    with pytest.raises(CheckError, match="printed form holds"):
        check_claim("toy-1", printed=1, corrected=1, actual=1)
    with pytest.raises(CheckError, match="corrected form gives"):
        check_claim("toy-1", printed=-1, corrected=1.002, actual=1)
    with pytest.raises(CheckError, match="no such entry"):
        check_claim("toy-2", printed=-1, actual=1)


def test_a_check_reads_as_the_papers_table_with_our_values_folded(publish):
    entry = 'cells = [["t", "b", "y", "186", "184"]]'
    publish("row,x,y\na,7,.667\nb,8,186", 'inputs = ["x"]', entry=entry)
    shown, _, folded = check([2 / 3, 184], "toy", "t").html.partition("<details>")
    assert "<td><i>7</i></td><td>.667</td>" in shown and "0.66667" not in shown
    assert "<del>186</del>&nbsp;<b>184</b>" in shown and "1 erratum (in 1 entry)" in shown
    assert "0.66667" in folded


def test_a_match_that_needs_an_inferred_setting_is_marked(publish):
    publish("row,x\na,1\nb,2", 'inferred = "A step of 0.1."\n# inferred_in = [{rows = ["b"]}]')
    report = check([1, 2], "toy", "t")
    assert "<td>1</td>" in report.html and "<td>2*</td>" in report.html
    records = Records()
    records.add("", [{"metadata": report._repr_mimebundle_()[1]}])
    assert [number["inferred"] for number in records.numbers()] == [None, "A step of 0.1."]


def test_a_long_table_is_a_heat_map_with_every_cell_behind_it(publish):
    publish("row,x\n" + "\n".join(f"<r{i}>,{i}" for i in range(300)))
    html = check(np.arange(300), "toy", "t").html
    assert html.index("<svg") < html.index("<details>")
    assert html.count("<td") == 600  # the paper's, and ours
    assert "<r1>" not in html


@pytest.mark.parametrize(
    ("body", "header", "message"),
    [
        ("row,x\na,1O", "", "row 'a', column 'x': '1O' is not a number"),
        ("row,x\na,1,2", "", "2 cells for 1 columns"),
        ("row,x\na,1\na,2", "", "must not repeat"),
        ("row,x\na,1", 'inputs = ["y"]', "not in the table"),
        ("row,x\na,1", "tolerance = 5", "the header needs"),
    ],
)
def test_a_malformed_file_is_refused(publish, body, header, message):
    publish(body, header)
    with pytest.raises(InputError, match=message):
        check(pd.DataFrame(), "toy", "t")
