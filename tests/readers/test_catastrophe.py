import numpy as np
import pandas as pd
import pytest

import stochdev_lite as sd

# Homer and Li's Tables 3 and 1.
ELT = "1,.10,500,500,500,10000\n2,.10,300,400,800,5000\n3,.50,200,300,400,4000\n"
RMS = "EVENTID,RATE,PERSPVALUE,STDDEVI,STDDEVC,EXPVALUE\n"
YELT = "1,1,100\n3,2,500\n3,3,300\n4,4,100\n"
VERISK = "YearID,EventID,GroundUpLoss\n"
OASIS = (
    "Period,PeriodWeight,EventId,Year,SummaryId,SampleId,Loss\n"
    "1,0.25,7,2020,1,-1,100\n1,0.25,7,2020,1,-2,9\n1,0.25,7,2020,1,1,80\n1,0.25,7,2020,1,2,140\n"
)


def is_table_3(elt):
    assert elt.to_frame().to_numpy().tolist() == [
        [0.1, 500, 500, 500, 10_000],
        [0.1, 300, 400, 800, 5_000],
        [0.5, 200, 300, 400, 4_000],
    ]
    assert elt.event.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    "text",
    [
        RMS + ELT,
        "id,rate,mean,sdevi,sdevc,exp\n" + ELT,
        "Event ID,Annual Rate,Mean Loss,SD (Independent),SD (Correlated),Exposure\n" + ELT,
        ("Event ID,Rate,Mean,Sdi,Sdc,Exposure\n" + ELT)
        .replace(",", "\t")
        .replace("000\n", ",000\n"),
        RMS + ELT.replace(".10", "10%").replace(".50", "50 %"),
        (RMS + ELT).replace(",", ";").replace(".", "0,").replace("000\n", ".000\n"),
    ],
)
def test_elt_headers_and_spellings(write, text):
    is_table_3(sd.read_elt(write(text)))


def test_a_percent_sign_in_the_header(write, workbook):
    text = RMS.replace("RATE", "Rate (%)") + ELT.replace(",.", ",")
    with pytest.warns(UserWarning, match="read as percentages"):
        is_table_3(sd.read_elt(write(text)))
    formatted = workbook({"A2": "0.0%"}, S=[["Rate (%)", "Loss"], [0.1, 500]])
    assert sd.read_elt(formatted).aal() == 50


def test_elt_with_a_total_and_with_ids_as_text(write):
    with pytest.warns(UserWarning, match="row 5: set aside as a total"):
        is_table_3(sd.read_elt(write(RMS + ELT + "Total,.7,1000,,,\n")))
    elt = sd.read_elt(write("Event,Rate,Loss\n007,1,5\nEQ-7,1,6\n"))
    assert elt.event.tolist() == ["007", "EQ-7"] and elt.exposure is None
    assert sd.read_elt(write("Event;Rate;Loss\n108.177;0,5;5\n")).event.tolist() == [108_177]


def test_table_11_needs_its_line_chosen(write):
    path = write(
        "\t\tPersonal Lines\t\t\t\tCommercial Lines\t\t\t\n"
        "Event ID\tRate\tMean\tSdi\tStc\tExposure\tMean\tSdi\tSdc\tExposure\n"
        "1\t0.1\t300\t400\t300\t3000\t200\t300\t200\t1000\n"
    )
    with pytest.raises(sd.InputError, match=r"'Mean' and 'Mean \(2\)' could each be the mean"):
        sd.read_elt(path)
    elt = sd.read_elt(path, mean="Mean (2)", sdi="Sdi (2)", sdc="Sdc", exposure="Exposure (2)")
    assert elt.to_frame().to_numpy().tolist() == [[0.1, 200, 300, 200, 1000]]


def test_a_standard_deviation_is_never_lost_in_silence(write):
    with pytest.warns(UserWarning, match="'StdDev' is not split"):
        assert sd.read_elt(write("Rate,Loss,StdDev\n1,3,4\n")).std() == 5
    with pytest.warns(UserWarning, match=r"'Sigma' went unread"):
        assert sd.read_elt(write("Rate,Loss,Sigma\n1,3,4\n")).std() == 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3,.50", "1,.50", "rows 4 and 6: event 1 appears twice"),
        ("3,.50", ",.50", "row 6: 'EVENTID' must be given"),
        (".50", "-.5", "row 6: 'RATE' must not be negative, got '-0.5'"),
        ("800", "", "row 5: 'STDDEVC' must be a number"),
        ("4000", "150", "row 6: 'PERSPVALUE' must not exceed 'EXPVALUE'"),
    ],
)
def test_elt_refusals_name_the_row_in_the_file(write, old, new, message):
    with pytest.raises(sd.InputError, match=message):
        sd.read_elt(write("Title\n\n" + RMS + ELT.replace(old, new)))


def test_perspectives_are_not_mixed(write):
    path = write("ID,EVENTID,PERSPCODE,RATE,PERSPVALUE\n1,1,GU,1,9\n1,2,GR,1,5\n")
    with pytest.raises(sd.InputError, match="'PERSPCODE': 'GU'"):
        sd.read_elt(path)
    assert sd.read_elt(path, where={"perspcode": "GR"}).aal() == 5


@pytest.mark.parametrize("header", [VERISK, "Year,Event ID,Loss\n", "Trial,Event,Net loss\n"])
def test_yelt_headers(write, header):
    yelt = sd.read_yelt(write(header + YELT), years=4)
    assert yelt.totals().tolist() == [100, 0, 800, 100] and yelt.event.tolist() == [1, 2, 3, 4]


def test_yelt_with_two_losses(write):
    path = write("YearID,GroundUpLoss,GrossLoss\n1,9,5\n")
    with pytest.raises(sd.InputError, match="loss='GroundUpLoss'"):
        sd.read_yelt(path, 1)
    assert sd.read_yelt(path, 1, loss="GrossLoss").aal() == 5


@pytest.mark.parametrize("first", [0, 1950])
def test_years_that_start_elsewhere_are_renumbered(first):
    frame = pd.DataFrame({"Year": np.array([0, 2, 2, 3]) + first, "Loss": [100, 500, 300, 100]})
    with pytest.warns(UserWarning, match=f"{first} is year 1"):
        assert sd.read_yelt(frame, 4).totals().tolist() == [100, 0, 800, 100]


def test_a_wrong_number_of_years(write):
    with pytest.raises(sd.InputError, match="row 5: 'YearID' must be from 1 to 3, got '4'; check"):
        sd.read_yelt(write(VERISK + YELT), 3)
    with pytest.raises(sd.InputError, match="years must be a whole number"):
        sd.read_yelt(write(VERISK + YELT), 4.5)
    with pytest.raises(sd.InputError, match="years must be at most"):
        sd.read_yelt(write("Year,Loss\n1,5\n"), 200_000_000)
    with pytest.warns(UserWarning, match=r"no loss after year .* of 10,000"):
        sd.read_yelt(sd.data_path("examples/yelt.csv"), 10_000)
    with pytest.raises(sd.InputError, match="'PeriodWeight' must be 1 / years"):
        sd.read_yelt(write(OASIS), 5, sample="mean")
    with pytest.raises(sd.InputError, match="row 3: 'Weight' must be the same"):
        sd.read_yelt(write("Year,Weight,Loss\n1,0.9,5\n2,0.1,5\n"), 2)


def test_a_probability_that_varies_may_be_a_weight(write):
    path = write("Year,Probability,Loss\n1,0.9,10\n2,0.1,50\n")
    with pytest.warns(UserWarning, match="'Probability' varies.*equal_years=True"):
        assert sd.read_yelt(path, 2).aal() == 30
    assert sd.read_yelt(path, 2, equal_years=True).aal() == 30
    assert sd.read_elt(path, rate="Probability", event=None).aal() == 14
    assert sd.read_yelt(write("Year,Probability,Loss\n1,0.5,10\n2,0.5,50\n"), 2).aal() == 30


@pytest.mark.parametrize("event", ["2", "EQ", str(2**62)])
def test_an_event_twice_in_a_year_is_kept_and_reported(write, event):
    text = VERISK + f"1,{event},100\n3,{event},500\n3,3,300\n3,{event},500\n"
    with pytest.warns(UserWarning, match="rows 3 and 5: an event is repeated"):
        assert sd.read_yelt(write(text), 4).aal() == 350


@pytest.mark.parametrize("order", [1, -1])
def test_repeats_are_counted_throughout_a_long_table(order):
    rng = np.random.default_rng(1)
    year, event = np.sort(rng.integers(1, 51, 35_000)), rng.integers(0, 5_000, 35_000)
    frame = pd.DataFrame({"Year": year, "Event": event, "Loss": 1.0})[::order]
    with pytest.warns(UserWarning, match=f"{frame.duplicated().sum():,} such in all"):
        sd.read_yelt(frame, 50)


def test_oasis_samples_and_the_mean_are_never_summed(write):
    path = write(OASIS)
    with pytest.raises(sd.InputError, match="must not be summed; pass sample="):
        sd.read_yelt(path, 4)
    assert sd.read_yelt(path, 4, sample="mean").totals().tolist() == [100, 0, 0, 0]
    assert sd.read_yelt(path, 4, sample=2).totals().tolist() == [140, 0, 0, 0]
    assert sd.read_yelt(path, 4, sample="pooled").totals().tolist() == [80, 0, 0, 0, 140, 0, 0, 0]
    for wrong in ("all", 3, -2):
        with pytest.raises(sd.InputError, match="sample"):
            sd.read_yelt(path, 4, sample=wrong)


@pytest.mark.parametrize(
    "text",
    [
        "Return period,Loss\n10,500\n250,900\n",
        "PML,RP (years)\n900,250\n500,10\n",
        "Return Period,OEP,AEP\n1 in 10,500,550\n250 years,900,990\n",
        "Probability,Return Period,OEP,AEP\n10%,10,500,550\n0.4%,250,900,990\n",
        "Return Period,AEP Loss,OEP Loss,OEP TVaR\n10,550,500,700\n250,990,900,950\n",
        "Loss,Exceedance probability\n500,0.1\n900,4E-3\n",
        "Loss;OEP\n500;10%\n900;0,4%\n",
    ],
)
def test_oep_layouts(write, text):
    curve = sd.read_oep(write(text))
    assert (curve.losses.tolist(), curve.probabilities.tolist()) == ([500, 900], [0.1, 0.004])


def test_table_6_as_printed(write):
    text = (
        "PML_occ x\tOEP O(x)\tReturn Period r = 1/O(x)\n0\t75%\t1.33\n100\t25%\t4.00\n500\t0%\t∞\n"
    )
    assert sd.read_oep(write(text)).probabilities.tolist() == [0.75, 0.25, 0]


def test_only_the_occurrence_curve_is_read(write):
    path = write("Type,Return period,Loss\nOEP,10,5\nAEP,10,6\n")
    with pytest.warns(UserWarning, match="row 3: set aside"):
        assert sd.read_oep(path).pml(10) == 5
    assert sd.read_oep(path, where={"Type": "AEP"}).pml(10) == 6
    with pytest.warns(UserWarning, match="suggests an aggregate curve"):
        sd.read_oep(write("Loss,AEP,Return period\n5,0.1,10\n"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("RP,Loss\n10,500\n100,400\n", r"rows 2 and 3 \(500 and 400\): the loss must not fall"),
        ("RP,Loss\n10,500\n10,600\n", "rows 2 and 3 .* one return period has two losses"),
        ("RP,Loss\n0.5,500\n", "row 2: 'RP' must be a number of years, at least 1"),
        ("OEP,Loss\n10,500\n", "row 2: 'OEP' must be at most 1.*percentage"),
        ("RP,OEP,Loss\n250,0.4,500\n", "row 2: 'OEP' must be one over 'RP'.*probability=None"),
        ("RP,AEP Loss\n10,500\n", "no loss column"),
        ("EPType,RP,Loss\n3,10,500\n", "must mark an occurrence curve"),
    ],
)
def test_oep_refusals(write, text, message):
    with pytest.raises(sd.InputError, match=message):
        sd.read_oep(write(text))


def test_the_three_examples_describe_one_model():
    elt = sd.read_elt(sd.data_path("examples/elt.csv"))
    yelt = sd.read_yelt(sd.data_path("examples/yelt.csv"), 2_000)
    curve = sd.read_oep(sd.data_path("examples/oep.csv"))
    assert abs(yelt.aal() - elt.aal()) < 4 * elt.std() / np.sqrt(2_000)
    assert curve.pml([10, 100]) == pytest.approx(elt.oep().pml([10, 100]), rel=2e-3)


def test_a_whole_standard_deviation_beside_one_part_is_reported(write):
    with pytest.warns(UserWarning, match="'SD' went unread"):
        sd.read_elt(write("Event,Rate,Mean,SD,Sdc\n1,0.1,5,3,1\n"))


def test_an_oep_report_with_rounded_percentages_and_moments_below(write):
    text = "EP,Return period,Loss\n0.4%,250,5\n0.0%,5000,8\nAAL,,1\nStd Dev,,2\n"
    with pytest.warns(UserWarning, match="rows 4 and 5: set aside"):
        assert sd.read_oep(write(text)).probabilities.tolist() == [1 / 250, 1 / 5000]


def test_table_5_as_printed(write):
    path = write("Year\tLargest Event\n1\t100\n2\t0\n3\t500\n4\t100\n")
    assert sd.read_yelt(path, 4).maxima().tolist() == [100, 0, 500, 100]
