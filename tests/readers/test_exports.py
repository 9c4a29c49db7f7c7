"""Files in the manner of other systems' exports: each kind of fault again, spelt otherwise."""

import warnings

import numpy as np
import pandas as pd
import pytest

import stochdev_lite as sd

ROWS = [[1000, 1800, 2100], [1100, 2050], [1250]]
PAID = [row + [np.nan] * (3 - len(row)) for row in ROWS]
YEARS, MONTHS = [2021, 2022, 2023], [12, 24, 36]


def wide(header, origins=YEARS, below=""):
    lines = [",".join(map(str, [origin, *row])) for origin, row in zip(origins, ROWS, strict=True)]
    return "\n".join([header, *lines, below])


def long(header, origins, dates, line="{},{},{}"):
    cells = [(i, j, amount) for i, row in enumerate(ROWS) for j, amount in enumerate(row)]
    return "\n".join([header, *(line.format(origins[i], dates[i + j], x) for i, j, x in cells)])


def ends(day):
    return [day.format(year) for year in YEARS]


def told(read, says, *arguments, **options):
    """Return a result, whose warnings must hold `says`, or be none."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = read(*arguments, **options)
    said = " ".join(str(warning.message) for warning in caught)
    assert says in said if says else not said
    return result


FACTORS = "2021,1.8,1.167\n2022,1.864\n"
HALVES = ["2022-06-30", "2022-12-31", "2023-06-30"]
QUARTERS = ["2023-01-01", "2023-04-01", "2023-07-01"]


@pytest.mark.parametrize(
    ("text", "ages", "says"),
    [
        (wide("Half,6,12,18", ["H1 2022", "H2 2022", "H1 2023"]), [6, 12, 18], ""),
        (wide("Half,6,12,18", ["1H22", "2H22", "1H23"]), [6, 12, 18], ""),
        (wide("Month,1,2,3", ["2023M11", "2023M12", "2024M01"]), [1, 2, 3], ""),
        (wide("UW Year,12,24,36", ["98/99", "99/00", "00/01"]), MONTHS, ""),
        (wide("Fund Year,12,24,36", ["FY 2020-21", "FY 2021-22", "FY 2022-23"]), MONTHS, ""),
        (wide("Year,12,24,36", ["FY21", "FY22", "FY23"]), MONTHS, ""),
        (wide("Term,12,24,36", [f"01/04/{y} to 31/03/{y + 1}" for y in YEARS]), MONTHS, ""),
        (wide("Term,12,24,36", [f"Jul {y} – Jun {y + 1}" for y in YEARS]), MONTHS, ""),
        (wide("Term,12,24,36", [f"10/1/{y}-9/30/{y + 1}" for y in YEARS]), MONTHS, ""),
        (
            wide("Term,12,24,36", [f"7/1/{y} - 7/1/{y + 1}" for y in YEARS]),
            MONTHS,
            "dayfirst=False",
        ),
        (wide("Term,12,24,36", [f"7/1/{y}-{y - 1999}" for y in YEARS]), MONTHS, "dayfirst=False"),
        (wide("AY,12 mos,24 mos,36+ mos"), MONTHS, ""),
        (wide("AY,12,24,36 and over"), MONTHS, ""),
        (wide("AY,1-12,13-24,25+"), MONTHS, "ranges of ages"),
        (wide("AY,12,24,36,999").replace("2100", "2100,2200"), MONTHS, "'999' went unread"),
        (wide("AY,12,24,36", below="Vol. wtd,1.833,1.167\nTail,,,1.05"), MONTHS, "set aside"),
        (wide("AY,12,24,36", below="Latest,1250,2050,2100"), MONTHS, "set aside"),
        (wide("AY,12,24,36", below=",1.833,1.167"), MONTHS, "age-to-age"),
        (wide("AY,12,24,36", below="\nLink ratios\n" + FACTORS), MONTHS, "age-to-age"),
        (wide("AY,12,24,36", below="\nAY,12,24,36\n" + FACTORS), MONTHS, "age-to-age"),
        ("1000,1800,2100\n1100,2050,NA\n1250,NA,NA\n", [1, 2, 3], "no header"),
        (wide("Row Labels,1,2,3,Total").replace("2100", "2100,2001"), [1, 2, 3], "'Total' went"),
        (wide("Paid losses,,,"), [1, 2, 3], "no header"),
        ("12,24,36\n1000,1800,2100\n1100,2050,\n1250,,\n", MONTHS, "no origins"),
        (long("FY,As at,Paid", ends("FY{}"), ends("30/06/{}")), MONTHS, "year_start=7"),
        (
            long("UWY,Val Date,Paid", ["20/21", "21/22", "22/23"], ends("3/31/{}")),
            MONTHS,
            "month 4",
        ),
        (long("AY,Calendar Year,Paid", *[["2020/21", "2021/22", "2022/23"]] * 2), MONTHS, ""),
        (long("AY,CY,Paid", *[["20-21", "21-22", "22-23"]] * 2), MONTHS, ""),
        (long("Loss Half,Eval Date,Paid", ["2022H1", "2022H2", "2023H1"], HALVES), [6, 12, 18], ""),
        (long("origin,development,values", QUARTERS, QUARTERS), [3, 6, 9], ""),
        (long("origin,development,values", *[ends("{}-01-01")] * 2), MONTHS, ""),
        (
            long("origin,development,values", *[["2023-01", "2023-04", "2023-07"]] * 2),
            [3, 6, 9],
            "",
        ),
        (long("ACC_YR_MTH,CAL_YR_MTH,PAID_AMT", *[[202311, 202312, 202401]] * 2), [1, 2, 3], ""),
        (long("AY,CY,Paid,O/S", YEARS, YEARS, "{},{},{},500"), MONTHS, "not 'O/S'"),
        (long("AY,CY,Paid,Earned Premium", YEARS, YEARS, "{},{},{},5000"), MONTHS, ""),
        (long("AY,CY,Loss & ALAE,Claim Count", YEARS, YEARS, "{},{},{},500"), MONTHS, ""),
    ],
)
def test_triangles(write, text, ages, says):
    triangle = told(sd.read_triangle, says, write(text))
    np.testing.assert_array_equal(triangle, PAID)
    assert triangle.columns.tolist() == ages


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("AY,12/24,24/36,36/Ult\n" + FACTORS, "age-to-age factors"),
        ("AY,1-2,2-3\n2021,2.8,1.7\n2022,2.7\n", "age-to-age factors"),
        ("AY,6,12,18,24,30\n2021,,100,,180,190\n2022,,110,150\n2023,60\n", "a part year"),
        (wide("AY,12-21,12-22,12-23"), "no age column"),  # Decembers, and no ranges of ages
    ],
)
def test_triangles_that_are_refused(write, text, message):
    with pytest.raises(sd.InputError, match=message):
        sd.read_triangle(write(text))


def test_small_amounts_are_not_taken_for_a_header(write):
    path = write("Quarter,,,\n2022Q1,6,13,31\n2022Q2,7,15,\n2022Q3,9,,\n")
    assert told(sd.read_triangle, "no header", path).iloc[0].tolist() == [6, 13, 31]


def test_gaps_among_increments(write):
    pivot = write("AY,1,2,3\n2021,5,,2\n2022,,4,\n2023,6,,\n")
    triangle = told(sd.read_triangle, "taken as zero", pivot, incremental=True)
    np.testing.assert_array_equal(triangle.fillna(-1), [[5, 5, 7], [0, 4, -1], [6, -1, -1]])
    with pytest.raises(sd.InputError, match="start after this year began"):
        sd.read_triangle(
            write("AY,CY,Paid\n2021,2023,2\n2022,2023,4\n2023,2023,6"), incremental=True
        )


def test_payments_by_policy_year_with_a_year_of_none(write):
    text = (
        "DOL,Check Date,Amount\n8/14/2020,9/3/2020,5\n3/2/2021,6/30/2021,7\n3/2/2021,7/9/2022,1\n"
    )
    triangle = sd.read_triangle(write(text), incremental=True, period="year", year_start=7)
    assert triangle.to_dict("index") == {2020: {12: 12, 24: 12, 36: 13}}


@pytest.mark.parametrize(
    ("text", "options", "amounts", "says"),
    [
        ("Ref,Paid,Outstanding\nA,100,900\n", {}, [100], "not 'Outstanding'"),
        ('Ref,Paid,Schaden\nA,"$1,000","$9,000"\n', {}, [1000], "not 'Schaden'"),
        ("Ref,Paid,Claimant Age,AY,Class,Deductible\nA,9000,44,2020,8810,500\n", {}, [9000], ""),
        ("Ref,Ind,Med\nA,5,\nB,1,2\n", {"amount": ["Ind", "Med"]}, [5, 3], "added as zero"),
        ("Ref,Ind,Med\nA,5,1\nB,1,2\nTotal,6,3\n", {"amount": ("Ind", "Med")}, [6, 3], "a total"),
        ("Matter,Paid\n70012,1\n70012,2\n70013,4\n", {}, [1, 2, 4], "'Matter' looks like an id"),
        ("Line,Akte,Paid\nWC,K-1,1\nWC,K-1,2\nWC,K-2,4\n", {}, [1, 2, 4], "'Akte' looks like"),
        ("ID,File No,Paid\n1,7,1\n2,7,2\n3,8,4\n", {"incremental": True}, [3, 4], ""),
        ("Policy No,Month,Paid\nP1,2020-01,1\nP1,2020-02,2\n", {}, [1, 2], "evaluation='latest'"),
        ("Ref,State,Paid\n(text),(text),$\nA,NY,1\n", {}, [1], "row 2: set aside"),
        ("Policy No,File No,Paid\nP1,7,1\nP1,8,2\n", {}, [1, 2], ""),
        ("Occ,Cut-off,Paid\nA1,6/30/23,1\nA1,12/31/23,2\n", {"evaluation": "latest"}, [2], ""),
        ("Claim,Run,Paid\n1,202306,1\n1,202312,2\n", {"evaluation": "2023-06-30"}, [1], ""),
        ("State,Paid\nNY,1\n,2\nCA,4\n,8\n,9\n", {"where": {"State": "NY"}}, [1], "fill it down"),
    ],
)
def test_claims(write, text, options, amounts, says):
    assert told(sd.read_claims, says, write(text), **options)["amount"].tolist() == amounts


PLTCALC = "type,summary_id,period_no,event_id,mean,standard_deviation,exposure_value,occ_year\n"
ELTCALC = "summary_id,type,event_id,mean,standard_deviation,exposure_value\n"


@pytest.mark.parametrize(
    ("read", "text", "column", "label", "aal"),
    [
        (sd.read_yelt, PLTCALC + "1,1,1,7,80,0,900,1\n2,1,2,8,40,5,900,2\n", "type", 2, 10),
        (sd.read_yelt, "Year,Set,Loss\n1,Stochastic,8\n2,Historical,9\n", "Set", "stochastic", 2),
        (sd.read_yelt, "Year,Event,Day,Basis,Loss\n1,1,5,A,8\n1,1,5,B,4\n", "Basis", "B", 1),
        (sd.read_yelt, "Trial,Event,Layer,Loss\n1,1,1,800\n1,1,2,400\n", "Layer", 2, 100),
        (sd.read_yelt, "Year,Percentile,Loss\n1,0.50,8\n1,0.90,12\n", "Percentile", 0.5, 2),
        (sd.read_elt, ELTCALC + "1,1,7,80,0,900\n1,2,7,40,5,900\n", "type", 2, 10),
        (sd.read_elt, "EventId,Quantile,Loss\n7,0.5,8\n7,1,12\n", "Quantile", 1, 3),
        (sd.read_yelt, "Year,Event,Vintage,Loss\n1,7,2023,8\n1,7,2024,4\n", "Vintage", 2024, 1),
        (sd.read_elt, "Event,LOB,Loss\n7,Home,8\n7,Auto,12\n", "LOB", "Auto", 3),
    ],
)  # fmt: skip
def test_stacked_tables(write, read, text, column, label, aal):
    options = {"years": 4} if read is sd.read_yelt else {"rate": 0.25, "sd": None}
    with pytest.raises(sd.InputError, match=f"where={{'{column}'") as error:
        read(write(text), **options)
    assert "event=None" not in str(error.value)
    assert read(write(text), where={column: label}, **options).aal() == aal


@pytest.mark.parametrize(
    ("header", "one", "other"),
    [("Day", 5, 200), ("Landfall", "2020-08-01", "2020-09-30"), ("ImpactedExposure", 50, 70)],
)
def test_an_event_may_strike_twice_in_a_year(write, header, one, other):
    path = write(f"Year,Event,{header},Loss\n1,7,{one},8\n1,7,{other},4\n")
    assert told(sd.read_yelt, "a strike of its own", path, 4).aal() == 3


def test_unequal_weights_at_a_million_periods(write):
    text = "Period,PeriodWeight,Loss\n1,0.0000008,5\n999999,0.0000012,5\n"
    with pytest.raises(sd.InputError, match="unequal weights"):
        sd.read_yelt(write(text), 1_000_000)


@pytest.mark.parametrize(
    ("name", "text", "options", "says"),
    [
        ("gul_S1_leccalc_full_uncertainty_aep.csv", "return_period,loss\n10,5\n", {}, "AEP"),
        ("lec_agg.csv", "return_period,loss\n10,5\n", {}, "AEP"),
        ("PortfolioAEP2024.csv", "RP,Loss\n10,5\n", {}, "AEP"),
        ("aep_and_oep.csv", "RP,AEP,OEP\n10,6,5\n", {}, ""),
        ("a.csv", "type,return_period,loss\n1,10,4\n2,10,5\n", {"where": {"type": 2}}, ""),
        ("a.csv", "EPType,ReturnPeriod,Loss\nOEP,10,5\nTVAR_OEP,10,7\n", {}, "set aside"),
        ("a.csv", "Return Period,Gross Loss,Net of FAC\n10,5,4\n", {}, "not 'Net of FAC'"),
    ],
)
def test_curves(write, name, text, options, says):
    assert told(sd.read_oep, says, write(text, name), **options).losses.tolist() == [5]


@pytest.mark.parametrize(
    ("header", "ages"),
    [
        ("Schadendreieck,2023\nAnfalljahr,EJ 0,EJ 1,EJ 2", [0, 1, 2]),
        ("Survenance,N,N+1,N+2,N+3", [0, 1, 2]),
        ("Año,12 meses,24 meses,36 meses", MONTHS),
        ("AY,At end of year,One year later,Two years later,Three years later", [0, 1, 2]),
    ],
)
def test_headers_that_differ_only_in_their_number(write, header, ages):
    triangle = told(sd.read_triangle, "were read as", write(wide(header)))
    np.testing.assert_array_equal(triangle, PAID)
    assert (triangle.index.tolist(), triangle.columns.tolist()) == (YEARS, ages)


def test_worded_headers_of_a_frame_and_ones_that_are_no_ages(write):
    frame = pd.DataFrame(PAID, YEARS, ["EJ 1", "EJ 2", "EJ 3"])
    assert told(sd.read_triangle, "were read as", frame).index.tolist() == YEARS
    for header in ("AY,gru 21,gru 22,gru 23", "V1,V2,V3,V4"):
        with pytest.raises(sd.InputError, match="no age column"):
            sd.read_triangle(write(wide(header)))
    for above in ("Column1,Column2,Column3,Column4", ",Step 1,Step 2,Step 3"):
        triangle = sd.read_triangle(write(wide(f"{above}\nAY,12,24,36")))
        assert triangle.columns.tolist() == MONTHS


@pytest.mark.parametrize(
    ("origins", "step", "last"),
    [
        (["2022.3", "2022.4", "2023.1"], 3, "2023Q1"),
        (["20223", "20224", "20231"], 3, "2023Q1"),
        (["2022 T3", "2022 T4", "2023 T1"], 3, "2023Q1"),
        (["Jul-Sep 2022", "Oct-Dec 2022", "Jan-Mar 2023"], 3, "2023Q1"),
        (["2022-1", "2022-2", "2023-1"], 6, "2023H1"),
        (["2022-1", "2022-2", "2022-3"], 1, "2022-03"),
        (["Okt 2022", "nov 2022", "déc 2022"], 1, "2022-12"),
        (["2021 AY", "2022 AY", "2023 AY"], 12, 2023),
    ],
)
def test_more_origins(write, origins, step, last):
    triangle = sd.read_triangle(write(wide(f"Origin,{step},{2 * step},{3 * step}", origins)))
    np.testing.assert_array_equal(triangle, PAID)
    assert triangle.index[-1] == last


@pytest.mark.parametrize(
    ("origins", "dates"),
    [(["FY21", "FY22", "FY23"],) * 2, (YEARS, ends("31DEC{}:00:00:00"))],
)
def test_more_valuations(write, origins, dates):
    triangle = sd.read_triangle(write(long("Report year,Valuation,Paid", origins, dates)))
    assert triangle.equals(pd.DataFrame(PAID, YEARS, MONTHS, dtype=float))


def test_two_wide_triangles_are_never_to_be_added(write):
    with pytest.raises(sd.InputError, match=r"two triangles, give each its own file or sheet$"):
        sd.read_triangle(write("AY,Paid 12,Paid 24,Incurred 12,Incurred 24\n2020,1,2,5,6\n"))


@pytest.mark.parametrize(("unit", "aal"), [("per 1,000 years", 1), ("‰", 1), ("bps", 0.1)])
def test_a_rate_in_another_unit(unit, aal):
    frame = pd.DataFrame({f"Rate ({unit})": [2], "Loss": [500]})
    assert told(sd.read_elt, "as its header says", frame).aal() == pytest.approx(aal)


@pytest.mark.parametrize("foot", [("Totaal", 300), ("Number of claims", 2)])
def test_more_footers(foot):
    frame = pd.DataFrame([("A", 100), ("B", 200), foot], columns=["Claim", "Paid"])
    assert told(sd.read_claims, "as a total", frame)["amount"].tolist() == [100, 200]


def test_one_currency_in_two_cases_beside_a_column_of_lists():
    frame = pd.DataFrame({"Currency": ["usd", "USD"], "Tags": [["a"], []], "Paid": [1, 2]})
    assert sd.read_claims(frame)["amount"].tolist() == [1, 2]


def test_return_periods_across_the_top(write):
    with pytest.raises(sd.InputError, match="across the top"):
        sd.read_oep(write("RP,10,100,250\nOEP,100,500,900\n"))
