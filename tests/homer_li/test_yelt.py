from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stochdev_lite import InputError
from stochdev_lite.homer_li import YELT, join_yelts

TABLE_1 = YELT([1, 3, 3, 4], [100, 500, 300, 100], 4, [1, 2, 3, 4])
rows = st.lists(st.tuples(st.integers(1, 3), st.integers(0, 50), st.sampled_from("ab")), max_size=9)


def yelt_of(rows):
    return YELT([r[0] for r in rows], [r[1] for r in rows], 3, [r[2] for r in rows])


def test_years_with_no_row_count():
    assert TABLE_1.totals().tolist() == [100, 0, 800, 100]
    assert TABLE_1.maxima().tolist() == [100, 0, 500, 100]
    assert TABLE_1.counts().tolist() == [1, 0, 2, 1]
    assert (TABLE_1.aal(), round(TABLE_1.std())) == (250, 320)


@pytest.mark.parametrize("yelt", [YELT([], [], 5), YELT([1, 2], [0, 0], 5)])
def test_a_table_with_no_loss(yelt):
    assert yelt.aal() == yelt.std() == yelt.oep().pml(5) == yelt.aep().tvar(2) == 0
    assert yelt.resample(7, rng=0).net(1, 2, aggregate_limit=3).totals().tolist() == [0] * 7


def test_an_event_that_strikes_twice_is_two_occurrences():
    yelt = YELT([1, 1], [30, 40], 1, ["x", "x"])
    assert (yelt.maxima()[0], yelt.totals()[0], yelt.ceded(25).aal()) == (40, 70, 20)


def test_the_caller_s_arrays_are_left_alone():
    year, loss, event = np.array([2, 1]), np.array([5.0, 6.0]), np.array([7, 8])
    yelt = YELT(year, loss, 2, event)
    year[0] = loss[0] = event[0] = 1
    assert yelt.to_frame().to_numpy().tolist() == [[1, 8, 6], [2, 7, 5]]


@pytest.mark.parametrize("ids", [["7", "x"], pd.Series(["7", "x"]), [7.0, 8.0], [7, 2**62 + 1]])
def test_ids_are_kept(ids):
    assert YELT([1, 1], [1, 1], 1, ids).event.tolist() == list(ids)


@given(rows, *[st.integers(0, 40)] * 4)
def test_terms_agree_with_a_loop(rows, retention, limit, annual_retention, annual_limit):
    expected = []
    for year in (1, 2, 3):
        total = sum(min(max(loss - retention, 0), limit) for y, loss, _ in rows if y == year)
        expected.append(min(max(total - annual_retention, 0), annual_limit))
    yelt = yelt_of(rows)
    annual = {"aggregate_retention": annual_retention, "aggregate_limit": annual_limit}
    assert yelt.ceded(retention, limit, **annual).totals() == pytest.approx(expected)
    net = yelt.net(retention, limit, **annual)
    assert net.totals() + expected == pytest.approx(yelt.totals())


def test_a_tower_of_layers():
    assert TABLE_1.ceded([50, 200], [150, 100]).loss.tolist() == [50, 250, 250, 50]


@given(rows, st.lists(st.integers(1, 3), min_size=1, max_size=6))
def test_take_keeps_years_whole(rows, chosen):
    expected = [[k + 1, e, x] for k, year in enumerate(chosen) for y, x, e in rows if y == year]
    assert yelt_of(rows).take(chosen).to_frame().to_numpy().tolist() == expected


def test_resampling_draws_quiet_years_too():
    totals = TABLE_1.resample(40_000, rng=0).totals()
    assert [np.mean(totals == x) for x in (0, 100, 800)] == pytest.approx(
        [0.25, 0.5, 0.25], abs=0.01
    )


@given(rows, rows)
def test_join_agrees_with_a_loop(first, second):
    expected = Counter()
    for table in (first, second):
        seen = Counter()
        for year, loss, event in table:
            seen[year, event] += 1
            expected[year, event, seen[year, event]] += loss
    joined = join_yelts([yelt_of(first), yelt_of(second)])
    found = sorted(zip(joined.year, joined.event, joined.loss, strict=True))
    assert found == sorted((year, event, loss) for (year, event, _), loss in expected.items())


@pytest.mark.slow
def test_ten_million_rows():
    year = np.arange(10_000_000) // 10 + 1
    yelt = YELT(year, np.ones(len(year)), 1_000_000, year)
    assert (yelt.aal(), yelt.oep().pml(100), yelt.aep().pml(100)) == (10, 1, 10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: YELT([1, 5], [1, 1], 4), "from 1 to 4, got 5 in row 2"),
        (lambda: YELT(np.array([1, 0]), [1, 1], 4), "from 1 to 4, got 0 in row 2"),
        (lambda: YELT(np.array([1, 5]), [1, 1], 4), "from 1 to 4, got 5 in row 2"),
        (lambda: YELT([1.5], [1], 4), "whole number"),
        (lambda: YELT([1], [-1], 4, ["x"]), r"negative, got -1 in row 1 \(event x\)"),
        (lambda: YELT([1], [np.nan], 4), "loss must not be missing"),
        (lambda: YELT([1], ["much"], 4), "loss must be numbers"),
        (lambda: YELT([[1]], [1], 4), "one dimension"),
        (lambda: YELT([1, 2], [1], 4), "each of 2 rows"),
        (lambda: YELT([1, 2], [1, 1], 4, [1]), "event must have one value"),
        (lambda: YELT([1, 2], [1, 1], 4, ["x", np.nan]), "row 2 has no id"),
        (lambda: YELT([1, 2], [1, 1], 4, ["x", 3]), "all whole numbers or all text"),
        (lambda: YELT([1], [1], 4, [1.5]), "whole number or text"),
        (lambda: YELT([1], [1], 4, [2**70]), "as text"),
        (lambda: YELT([1], [1], 10**12), "at most 100,000,000"),
        (lambda: YELT([1] * 9, [1] * 9, 1).resample(10**8), "at most 11,111,111"),
        (lambda: TABLE_1.take([0]), "chosen must be a whole number from 1 to 4"),
        (lambda: TABLE_1.ceded(-1), "retention must not be negative"),
        (lambda: TABLE_1.ceded([1, 2], [1, 2, 3]), "one value a layer"),
        (lambda: TABLE_1.net([0, 0]), "overlap"),
        (lambda: join_yelts(TABLE_1), "a list"),
        (lambda: join_yelts([TABLE_1, YELT([1], [1], 5, [1])]), "same number of years"),
        (lambda: join_yelts([TABLE_1, YELT([1], [1], 4)]), "event ids"),
        (lambda: join_yelts([TABLE_1, YELT([1], [1], 4, ["1"])]), "all have text"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
