import itertools

import numpy as np
import pytest
from scipy import stats

from stochdev_lite import Discrete, InputError, ncci


def test_occurrences_agree_with_a_list_of_every_outcome():
    single, multiple = Discrete([1, 4, 30], [6, 3, 1]), Discrete([2.3, 11, 57], [5, 4, 1])
    counts, share = Discrete([2, 5], [0.75, 0.25]), 0.3
    values, weights = list(single.values), list((1 - share) * single.probabilities)
    for count, chance in [(2, 0.75), (5, 0.25)]:
        for picks in map(list, itertools.product(range(3), repeat=count)):
            values.append(multiple.values[picks].sum())
            weights.append(share / 2.75 * chance * multiple.probabilities[picks].prod())
    limits = np.array([[0, 0.5, 3, 10], [40, 100, 400, np.inf]])
    ratios = ncci.per_occurrence(single, limits, multiple=multiple, share=share, counts=counts)
    assert ratios == pytest.approx(Discrete(values, weights).excess_ratio(limits), abs=1e-7)


def test_a_sum_of_exponential_claims_is_gamma():
    exponential = ncci.Spliced(Discrete([1.0]), 0, Discrete([1.0]))
    limits = np.array([0.1, 1, 5, 12])
    together = stats.gamma(4).sf(limits) - limits / 3 * stats.gamma(3).sf(limits)
    ratios = ncci.per_occurrence(exponential, limits, share=0.5, counts=Discrete([3]))
    assert ratios == pytest.approx((np.exp(-limits) + together) / 2, rel=1e-4)


def test_the_default_loading_is_largest_when_all_claims_are_equal():
    assert ncci.per_occurrence(Discrete([50]), 50) == pytest.approx(0.002 * 2 / 3)
    assert ncci.per_occurrence(Discrete([50]), 50, share=0) == 0


def test_a_mixture_is_the_rescaled_claims_put_together():
    first, second, limits = np.array([1.0, 2, 9]), np.array([3.0, 5, 20, 100]), [0, 4, 15, 150]
    claims = Discrete(np.concatenate([2 * first, 3 * second]))
    mixture = ncci.Mixture([Discrete(first), Discrete(second)], [24, 384], means=[8, 96])
    assert mixture.excess_ratio(limits) == pytest.approx(claims.excess_ratio(limits))
    assert mixture.mean() == pytest.approx(claims.mean())
    assert repr(mixture) == "<Mixture of 2: mean 58.29>"


def test_the_large_loss_provision_follows_the_printed_formula():
    limits = np.array([0, 10e6, 25e6, 50e6, 80e6, np.inf])
    added = [0.003, 0.003, 0.00375 - 0.003 / 40e6 * 25e6, 0, 0, 0]
    assert ncci.add_large_losses(0.2, limits) == pytest.approx(0.997 * 0.2 + np.array(added))
    assert ncci.add_large_losses(1, 0) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ncci.per_occurrence([1, 2], 1), "single must be a Discrete"),
        (lambda: ncci.per_occurrence(Discrete([1]), -1), "limits must not be negative"),
        (lambda: ncci.per_occurrence(Discrete([1]), 1, share=1), "share must be"),
        (lambda: ncci.per_occurrence(Discrete([1]), 1, counts=[1, 2]), "at least 2, got 1"),
        (lambda: ncci.Mixture([Discrete([1])], [1, 2]), "one length, got 1, 2 and 1"),
        (lambda: ncci.Mixture([Discrete([1])], [0]), "must not all be zero"),
        (lambda: ncci.Mixture([Discrete([1])], [1], [0]), "means must be positive"),
        (lambda: ncci.add_large_losses(1.1, 5), "between 0 and 1"),
        (lambda: ncci.add_large_losses([0.1, 0.2], [1, 2, 3]), "must pair up"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
