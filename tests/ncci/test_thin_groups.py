"""A group that is too thin for a step skips it or borrows, and a note says so."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from stochdev_lite import Discrete, ncci

LIMITS = np.array([500, 2_000, 10_000])
OFF = {"reopening": None, "pooling": None, "tail_probability": None}
WIDE = stats.lognorm(1.2, scale=1_000).ppf((np.arange(200) + 0.5) / 200)


def state(name, amounts, open_rows=()):
    status = np.where(np.isin(np.arange(len(amounts)), open_rows), "open", "closed")
    labels = {"state": name, "injury_type": "TT", "report": 5}
    return pd.DataFrame(labels | {"status": status, "amount": amounts})


def run(states, factor=1, **steps):
    return ncci.excess_ratios(pd.concat(states), factor, LIMITS, **OFF | steps)


@pytest.mark.parametrize(
    ("claims", "why"),
    [
        (state("A", WIDE, [150]), "199 closed and 1 open in all states (the open claims"),
        (state("A", [5.0] * 20, [0, 1]), "must have a CV of at least 0.3166"),
    ],
)
def test_reopening_is_skipped(claims, why):
    result = run([claims], reopening=(0.002, 8, 0.4))
    pd.testing.assert_frame_equal(result.steps, run([claims]).steps)
    assert result.notes[0].startswith("TT: reopening is skipped") and why in result.notes[0]


@pytest.mark.parametrize("open_rows", [[], [0]])
def test_with_no_open_loss_every_claim_takes_the_factor(open_rows):
    amounts = np.append(0, WIDE)
    result = run([state("A", amounts, open_rows)], 1.3)
    expected = Discrete(1.3 * amounts).excess_ratio(LIMITS)
    for step in ("developed", "dispersed"):
        assert result.curves[step]["A", "TT"].excess_ratio(LIMITS) == pytest.approx(expected)
    assert result.notes == (
        "state A, TT, report 5: no open loss, so every claim takes the factor of 1.3.",
    )


def test_a_factor_below_one_that_only_a_thin_state_cannot_carry():
    result = run([state("A", WIDE, range(100, 200)), state("B", WIDE, [0])], 0.9)
    assert result.curves["dispersed"]["B", "TT"].mean() == pytest.approx(0.9 * WIDE.mean())
    assert result.development["open_factor"]["B"].item() == 0.9
    assert result.notes == (
        "state B, TT, report 5: too little of the loss is open, so every claim takes the factor "
        "of 0.9.",
    )


@pytest.mark.parametrize(
    ("factor", "open_loss", "words"),
    [(1.1, 10, "is 33.1, since 0.31%"), (0.9, 400, "is 0.1, since 11%"), (1.1, 400, None)],
)
def test_an_absurd_open_only_factor_is_used_and_noted(factor, open_loss, words):
    result = run([state("A", [open_loss] + [200] * 16, [0])], factor)
    assert result.curves["dispersed"]["A", "TT"].mean() * 17 == pytest.approx(
        factor * (3200 + open_loss)
    )
    assert [words in note for note in result.notes] == ([True] if words else [])


@pytest.mark.parametrize(
    ("thin", "why"), [([300, 900], "must be below 1)"), ([0] * 9 + [300, 900], "claims of zero")]
)
def test_claims_that_no_transform_adjusts_are_scaled_to_the_mean(thin, why):
    states = {"A": WIDE, "B": thin}
    result = run([state(*item) for item in states.items()], pooling="paper")
    expected = ncci.pool(states, "A", 8500, "mean").excess_ratio(LIMITS)
    assert result.curves["pooled"]["A", "TT"].excess_ratio(LIMITS) == pytest.approx(expected)
    assert result.notes[0].startswith("state A, TT: the power method fails for 1 of 1 other")
    assert why in result.notes[0]


def test_a_mean_and_spread_from_a_few_claims_are_noted():
    result = run([state("A", WIDE), state("B", [300, 500, 900])])
    assert result.notes == ("state B, TT: its mean and spread rest on a claim count of only 3.",)


@pytest.mark.parametrize(
    ("amounts", "why"), [(WIDE[::4], "got 5, which is 10% of 50"), (WIDE.clip(max=2000), "got 0")]
)
def test_a_thin_tail_stays_empirical(amounts, why):
    result = run([state("A", amounts)], tail_probability=0.1)
    fitted = result.waterfall("A").loc["fitted"].to_numpy()
    assert fitted == pytest.approx(Discrete(amounts).excess_ratio(LIMITS))
    assert result.notes[0].startswith("state A, TT: no tail is fitted") and why in result.notes[0]


def test_a_state_with_no_loss_takes_the_ratios_of_all_states():
    result = run([state("A", WIDE), state("B", 3 * WIDE[::2]), state("C", [0.0])])
    expected = Discrete(np.append(WIDE, 3 * WIDE[::2])).excess_ratio(LIMITS)
    assert result.waterfall("C").loc["fitted"].to_numpy() == pytest.approx(expected)
    assert "state C: no claim above zero, so it takes all states' ratios." in result.notes
