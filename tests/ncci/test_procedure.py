import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from stochdev_lite import (
    Discrete,
    InputError,
    data_path,
    developed_excess,
    ncci,
    plots,
    read_claims,
)

LIMITS = np.array([0, 20_000, 100_000, 500_000, 20e6])
FACTORS = {"PT": 1.3, "PP": 1.1, "TT": 1.0}
BARE = {
    "reopening": None,
    "pooling": None,
    "tail_probability": None,
    "occurrence_share": 0,
    "provision": 0,
}


def group(state, injury_type, size, median, sigma=1.0, report=5):
    amount = stats.lognorm(sigma, scale=median).ppf((np.arange(size) + 0.5) / size)
    status = np.where(np.arange(size) % 5 == 2, "open", "closed")
    labels = {"state": state, "injury_type": injury_type, "report": report}
    return pd.DataFrame(labels | {"status": status, "amount": amount})


@pytest.fixture(scope="module")
def claims():
    groups = [
        group("A", "PT", 60, 300_000, report=3),
        group("A", "PT", 60, 350_000),
        group("A", "PP", 900, 30_000),
        group("A", "TT", 2000, 4_000),
        group("B", "PP", 300, 45_000, 1.2),
        group("B", "TT", 500, 5_000, 1.1),
    ]
    return pd.concat(groups, ignore_index=True)


@pytest.fixture(scope="module")
def result(claims):
    return ncci.excess_ratios(claims, FACTORS, LIMITS)


def test_with_every_option_off_it_is_mahlers_sum(claims):
    excess, own = 0, claims[claims["state"] == "A"]
    shapes = {("PT", 3): (5.7134, 0.8), ("TT", 5): (12, 3)}
    for key, part in own.groupby(["injury_type", "report"]):
        closed, still_open = (part["amount"][part["status"] == s] for s in ("closed", "open"))
        mean = (FACTORS[key[0]] * part["amount"].sum() - closed.sum()) / still_open.sum()
        factors = ncci.dispersion(*shapes.get(key, (8.7775, 0.8)), mean)
        excess += developed_excess(still_open, factors, LIMITS) + developed_excess(
            closed, [1], LIMITS
        )
    bare = ncci.excess_ratios(claims, FACTORS, LIMITS, **BARE)
    assert bare.table.loc["A"].to_numpy() == pytest.approx(excess / excess[0], abs=1e-6)
    reported = Discrete(own["amount"]).excess_ratio(LIMITS)
    assert bare.waterfall("A").loc["reported"].to_numpy() == pytest.approx(reported)


@pytest.mark.parametrize("limits", [[0, 50_000], [40_000, 500_000], [1e9]])
def test_a_long_list_has_the_ratios_of_its_claims(limits):
    claims = group("A", "PP", 12_000, 30_000)
    reported = ncci.excess_ratios(claims, 1, limits, **BARE).waterfall("A").loc["reported"]
    expected = [(claims["amount"] - x).clip(0).sum() / claims["amount"].sum() for x in limits]
    assert reported.tolist() == pytest.approx(expected, abs=1e-12)


def test_a_series_by_injury_type_serves_as_a_mapping(claims):
    years = {"PT": 2}
    plain = ncci.excess_ratios(claims, FACTORS, LIMITS, years=years, **BARE)
    series = ncci.excess_ratios(claims, pd.Series(FACTORS), LIMITS, years=pd.Series(years), **BARE)
    pd.testing.assert_frame_equal(series.steps, plain.steps)


def test_each_step_is_the_public_function_applied_to_the_last(result):
    curves, limits = result.curves, LIMITS[1:4]
    pooled = ncci.pool(
        {state: curves["dispersed"][state, "PP"] for state in "AB"}, "B", 7000, "power"
    )
    assert curves["pooled"]["B", "PP"].excess_ratio(limits) == pytest.approx(
        pooled.excess_ratio(limits), abs=1e-5
    )
    assert curves["fitted"]["B", "PP"].empirical.values == pytest.approx(
        curves["pooled"]["B", "PP"].values
    )
    mix = result.injury_types.loc["B"].loc[["PP", "TT"]]
    overall = ncci.Mixture(
        [curves["fitted"]["B", kind] for kind in mix.index], mix["weight"], mix["mean"]
    )
    final = ncci.add_large_losses(ncci.per_occurrence(overall, LIMITS), LIMITS)
    assert result.table.loc["B"].to_numpy() == pytest.approx(final)
    assert mix["own_weight"].to_numpy() == pytest.approx(np.sqrt([300 / 7000, 500 / 8500]))
    assert (mix["largest_error"] < 0.01).all()
    assert (result.steps.diff(axis=1).iloc[:, 1:] <= 0).all(axis=None)


def test_totals_are_kept(claims, result):
    for key, part in claims.groupby(["state", "injury_type"]):
        developed = FACTORS[key[1]] * part["amount"].sum()
        assert result.injury_types.at[key, "ultimate"] == pytest.approx(developed, rel=1e-12)
        before, after = result.curves["reopened"][key], result.curves["dispersed"][key]
        assert after.mean() == pytest.approx(FACTORS[key[1]] * before.mean(), rel=1e-12)
    parts = [result.curves["reopened"][state, "PP"] for state in "AB"]
    reopened = Discrete(
        np.concatenate([p.values for p in parts]), np.concatenate([p.weights for p in parts])
    )
    reported = claims["amount"][claims["injury_type"] == "PP"]
    assert (reopened.mean(), reopened.std()) == pytest.approx(
        (reported.mean(), reported.std(ddof=0))
    )


def test_the_floor_is_reported():
    claims = group("A", "TT", 10, 100).assign(amount=[5, 5, 0, 5, 5, 5, 5, 900, 5, 5])
    result = ncci.excess_ratios(claims, 1, [10], floor=1, **BARE)
    assert result.development["added_by_floor"].item() == pytest.approx(1)
    assert result.injury_types["ultimate"].item() == pytest.approx(941)


def test_a_state_without_an_injury_type_gives_it_no_weight_but_has_a_shape(result):
    assert result.injury_types.loc[("B", "PT"), ["claims", "weight", "own_weight"]].tolist() == [
        0,
        0,
        0,
    ]
    assert result.notes == ("state B, PT: no loss, so it has no weight in that state.",)
    borrowed, lender = result.curves["pooled"]["B", "PT"], result.curves["dispersed"]["A", "PT"]
    assert borrowed.excess_ratio(2) == pytest.approx(lender.excess_ratio(2 * lender.mean()))
    assert result.notes[0] in repr(result)


def test_a_single_closed_claim_borrows_the_shape_and_keeps_its_mean(claims):
    more = pd.concat([claims, group("C", "TT", 1, 7_000)])
    result = ncci.excess_ratios(more, FACTORS, [7_000], tail_probability=None)
    assert result.injury_types.loc[("C", "TT"), ["mean", "own_weight"]].tolist() == pytest.approx(
        [7_000, 0]
    )
    assert 0.35 < result.table.at["C", 7_000] < 0.45
    assert any("state C, TT: claims of one size" in note for note in result.notes)


def test_with_no_open_claims_nothing_reopens_and_a_note_says_so():
    result = ncci.excess_ratios(group("A", "TT", 200, 100).assign(status="C"), 1, [200])
    assert result.waterfall("A")[200].iloc[:5].round(12).nunique() == 1
    assert "no claim is open" in result.notes[0]


def test_weights_years_labels_and_row_order(claims):
    def table(frame, **options):
        return (
            ncci.excess_ratios(frame, FACTORS, LIMITS, **BARE, **options)
            .table.sort_index()
            .to_numpy()
        )

    is_pt, kept = claims["injury_type"] == "PT", claims.copy()
    plain = table(claims)
    assert table(pd.concat([claims, claims[is_pt]]), years={"pt": 2}) == pytest.approx(
        plain, abs=1e-6
    )
    assert table(claims.assign(weight=1 + is_pt), years={"PT": 2}) == pytest.approx(plain, abs=1e-6)
    relabelled = claims.replace({"open": "R", "closed": " Closed", "PT": "Permanent_Total"})
    assert table(relabelled.astype({"report": str, "state": "category"})[::-1]) == pytest.approx(
        plain
    )
    pd.testing.assert_frame_equal(claims, kept)


def test_a_frame_gives_factors_and_cvs_by_group():
    claims = pd.concat([group("A", "PP", 50, 1e4, report=1), group("A", "PP", 50, 1e4, report=2)])
    factors = pd.DataFrame({"report": [2, 1], "factor": [1.2, 1.5], "cv": [0, 0.5]})
    development = ncci.excess_ratios(claims, factors, LIMITS, **BARE).development
    assert development["factor"].tolist() == [1.5, 1.2]
    assert development["alpha"].tolist() == pytest.approx([8.7775, np.inf], abs=5e-5)


@pytest.mark.slow
def test_a_million_claims_fit_in_memory():
    rows = np.arange(1_000_000)
    claims = pd.DataFrame(
        {
            "state": pd.Categorical.from_codes(rows // 500_000, ["A", "B"]),
            "injury_type": pd.Categorical.from_codes(0 * rows, ["PP"]),
            "report": 5,
            "status": pd.Categorical.from_codes(np.sign(rows % 10), ["open", "closed"]),
            "amount": np.random.default_rng(1).lognormal(10, 1, len(rows)),
        }
    )
    tracemalloc.start()
    try:
        result = ncci.excess_ratios(claims, 1.1, LIMITS)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2e9
    assert result.injury_types["claims"].sum() == 1_000_000


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (
            {"status": "pending"},
            {},
            "row 0, state A, injury_type PT, report 3: status must be .*'closed'.* got 'pending'",
        ),
        (
            {"injury_type": "head"},
            {},
            "row 0, state A, report 3: injury_type must be one of .*'head'",
        ),
        ({"injury_type": None}, {}, "injury_type must be one of"),
        ({"state": None}, {}, "state must not be missing"),
        ({"report": 2.5}, {}, "report must be a whole number"),
        ({"report": 1}, {}, r"state A, PT, report 1: .* only for the reports \[3, 4, 5\]"),
        ({"amount": -1}, {}, "amount must not be negative"),
        ({"amount": 0}, {"factors": 1}, "^an excess ratio needs a claim above zero"),
        ({"weight": 0}, {}, "weight must be positive"),
        ({}, {"reopening": (0.2, 8, 0.4)}, "reopening: mean_ratio must be below 1/probability"),
        ({}, {"tail_probability": {"PT": 1}}, "tail_probability must be below 1"),
        ({}, {"multiple": 0}, "multiple must be positive"),
        ({}, {"multiple_mix": {"Dead": 2}}, "multiple_mix must name injury types"),
        ({}, {"multiple": Discrete([1]), "multiple_mix": {"PT": 2}}, "multiple_mix must be None"),
        ({}, {"factors": {"PT": 1.3}}, "state A, PP, report 5: factors has no row"),
        ({}, {"factors": 0.5}, "state A, PT, report 3: factor must be above 0.79"),
        ({}, {"factors": pd.DataFrame({"factor": [1, 2]})}, "must have one row"),
        ({}, {"factors": pd.DataFrame({"factor": [1], "State": ["A"]})}, r"got \['State'\]"),
        ({}, {"pooling": "mode"}, "method must be one of"),
        ({}, {"years": {"PTD": 3}}, "years must name injury types"),
        ({}, {"reopening": 0.002}, "three numbers or None"),
    ],
)
def test_bad_input_names_the_group_and_the_bound(claims, change, options, message):
    with pytest.raises(InputError, match=message):
        ncci.excess_ratios(claims.assign(**change), limits=LIMITS, **{"factors": FACTORS} | options)


def test_every_fault_is_listed_at_once(claims):
    faulty = claims.astype({"report": float})
    faulty.loc[[3, 4], "status"] = ["pending", "void"]
    faulty.loc[5, "amount"], faulty.loc[6, "state"], faulty.loc[7, "report"] = -1, None, 0.5
    faulty.loc[8, "injury_type"], faulty.loc[200, "report"] = "head", 2
    with pytest.raises(InputError) as refusal:
        ncci.excess_ratios(faulty, {"PT": 1.3, "PP": 1.1}, [-1], pooling="mode")
    heading, *lines = str(refusal.value).split("\n- ")
    expected = [
        "state must not be missing",
        "got 'head'",
        "report must be a whole number",
        "amount must not be negative",
        "(and 1 more, with the values 'pending', 'void')",
        "state A, PP, report 2: the paper has a dispersion only",
        "state A, TT, report 5: factors has no row",
        "state B, TT, report 5: factors has no row",
        "limits must not be negative",
        "pooling method must be one of",
    ]
    assert heading == "10 things must be mended:"
    for words, line in zip(expected, lines, strict=True):
        assert words in line


def test_a_missing_factor_and_a_low_one_are_listed_together(claims):
    with pytest.raises(InputError, match=r"(?s)TT, report 5: factors has no.*B, PP.*must be above"):
        ncci.excess_ratios(claims, {"PT": 1.3, "PP": 0.5}, LIMITS)


def test_severe_occurrences_agree_with_section_5_worked_on_the_claims(claims):
    own, limits = claims[claims["state"] == "B"], LIMITS[1:4]
    options = BARE | {"occurrence_share": 0.1}
    factors = pd.DataFrame({"factor": [1], "cv": [0]})
    is_pp, single = own["injury_type"] == "PP", Discrete(own["amount"])
    shared = Discrete(own["amount"] * np.where(is_pp, 2, 1), np.where(is_pp, 5, 1))
    expected = ncci.per_occurrence(single, limits, multiple=shared, share=0.1)
    assert (expected > 0.04 + ncci.per_occurrence(single, limits, share=0.1)).all()
    for severe in ({"multiple": {"PP": 2}, "multiple_mix": {"PP": 5}}, {"multiple": shared}):
        result = ncci.excess_ratios(own, factors, limits, **options, **severe)
        assert result.table.loc["B"].to_numpy() == pytest.approx(expected)


def test_the_result_shows_itself_briefly_and_draws_its_table(claims, result):
    pd.testing.assert_frame_equal(result.to_frame(), result.table)
    assert "20,000,000" in repr(result)
    lines = plots.draw(result).get_lines()
    assert np.array([line.get_ydata() for line in lines]) == pytest.approx(result.table.to_numpy())
    many = pd.concat(group(f"<{n}>", "TT", 8, 100, 1 + n / 20) for n in range(20))
    wide = ncci.excess_ratios(many, 1, np.arange(1, 100), **BARE)
    assert len(repr(wide)) < 2000
    assert "&lt;19&gt;" in wide._repr_html_()
    ax = plots.draw(wide)
    assert len(ax.get_lines()) == 20
    assert ax.get_legend().get_texts()[0].get_text() == "<19>, the highest"


def test_other_refusals(claims, result):
    with pytest.raises(InputError, match=r"one column each for \['status'\]"):
        ncci.excess_ratios(claims.drop(columns="status"), FACTORS, LIMITS)
    with pytest.raises(InputError, match="amount must not be empty"):
        ncci.excess_ratios(claims[:0], FACTORS, LIMITS)
    with pytest.raises(InputError, match="state must be one of"):
        result.waterfall("Z")


def test_a_file_from_the_reader_runs_as_it_is():
    claims = read_claims(data_path("examples/claims.csv"))
    result = ncci.excess_ratios(claims, 1.05, LIMITS, tail_probability=None)
    ultimate = result.injury_types["ultimate"].groupby("state").sum()
    assert ultimate.to_dict() == pytest.approx(
        (1.05 * claims.groupby("state")["amount"].sum()).to_dict()
    )
