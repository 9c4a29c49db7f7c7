"""Exact aggregate curves beside `aggregate` and `gemact`, and simulation beside its floor."""

import importlib
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from stochdev_lite import homer_li

from .measure import Goal, Scaling, peak_megabytes, progress, race, seconds

HURRICANES = Path(__file__).resolve().parents[2] / "shared/data/cat/ushurricane_elt.csv"
RETURN_PERIODS = np.array([2, 5, 10, 25, 50, 100, 250, 1000, 10_000])


def beta_table(events: int) -> homer_li.ELT:
    """Return a made-up table of five events a year, with lognormal mean losses."""
    rng = np.random.default_rng(0)
    mean = rng.lognormal(13, 1.2, events)
    spread, exposure = mean * rng.uniform(0.4, 1.2, events), mean * rng.uniform(10, 50, events)
    return homer_li.ELT(rng.exponential(5 / events, events), mean, spread / 2, spread / 2, exposure)


def goals() -> Iterator[Goal]:
    if HURRICANES.is_file():
        table = pd.read_csv(HURRICANES)
        rate, loss = table["Rate"].to_numpy(), table["Loss"].to_numpy(float)
        yield from _hurricane_curve(rate, loss)
        yield from _hurricane_years(homer_li.ELT(rate, loss, event=table["EventID"]))
    else:
        print("Left out: the hurricane table is not in ../shared/data.", file=sys.stderr)
    yield _beta_curve()


def _peer(name: str):
    try:
        return importlib.import_module(name)
    except ImportError:
        return None


def _aggregate_pmls(aggregate, rate, step, log2, **severity):
    model = aggregate.Aggregate("cat", exp_en=rate.sum(), freq_name="poisson", **severity)
    model.update(log2=log2, bs=step)
    return np.array([model.q(1 - 1 / r) for r in RETURN_PERIODS])


def _hurricane_curve(rate, loss) -> Iterator[Goal]:
    """Time each program from the two columns to the PMLs."""
    step, log2, share = 2000, 16, rate / rate.sum()

    def ours():
        return homer_li.ELT(rate, loss).aep(grid=(step, 2**log2)).pml(RETURN_PERIODS)

    def with_aggregate(aggregate):
        severity = {"sev_name": "dhistogram", "sev_xs": loss, "sev_ps": share}
        return _aggregate_pmls(aggregate, rate, step, log2, **severity)

    def with_gemact(gemact):
        sys.modules["twiggy"].emitters.clear()  # gemact logs every run
        cumulative = np.append(share.cumsum()[:-1], 1)
        model = gemact.LossModel(
            frequency=gemact.Frequency(dist="poisson", par={"mu": rate.sum()}),
            severity=gemact.Severity(dist="pwc", par={"nodes": loss, "cumprobs": cumulative}),
            aggr_loss_dist_method="fft",
            n_aggr_dist_nodes=2**log2,
            sev_discr_method="massdispersal",
            sev_discr_step=step,
            n_sev_discr_nodes=2**log2,
        )
        return model.ppf(1 - 1 / RETURN_PERIODS)

    for name, theirs, at_most in [
        ("gemact", with_gemact, 1 / 2),
        ("aggregate", with_aggregate, 1 / 4),
    ]:
        peer, our_time, their_time = _peer(name), seconds(ours), None
        if peer:
            np.testing.assert_allclose(ours(), theirs(peer), rtol=0, atol=step)
            our_time, their_time = race(ours, partial(theirs, peer))
        title = "AEP of 32,060 hurricanes, on the same 65,536 points"
        yield Goal(title, our_time, name, their_time, at_most)


def _hurricane_years(elt: homer_li.ELT) -> Iterator[Goal]:
    years, title = 1_000_000, "A million years of the hurricane table"
    yelt = elt.simulate(years, rng=0)
    assert abs(yelt.aal() - elt.aal()) < 4 * elt.std() / np.sqrt(years)
    events = len(yelt.loss)
    del yelt
    ours, floor = race(
        lambda: elt.simulate(years, rng=0), lambda: np.random.default_rng(0).random(events)
    )
    yield Goal(title, ours, "one uniform draw for each event", floor, 10)
    yield Goal(title, peak_megabytes(lambda: elt.simulate(years, rng=0)), "a budget", 400, 1, "MB")


def _beta_curve() -> Goal:
    elt, aggregate, their_time = beta_table(2000), _peer("aggregate"), None

    def ours():
        return elt.aep().pml(RETURN_PERIODS)

    if aggregate:
        a, b = elt.beta_parameters()
        severity = {"sev_name": "beta", "sev_a": a, "sev_b": b, "sev_scale": elt.exposure}
        start = time.perf_counter()  # once only: it is slow
        # The next step up, 8,192, is too coarse to be sure of the 2-year PML to 0.1%.
        with progress("aggregate, which takes about five minutes on beta events"):
            theirs = _aggregate_pmls(
                aggregate, elt.rate, 4096, 16, sev_wt=elt.rate / elt.rate.sum(), **severity
            )
        their_time = time.perf_counter() - start
        np.testing.assert_allclose(ours(), theirs, rtol=1e-3)
    return Goal(
        "AEP of 2,000 beta events, to 0.1%", seconds(ours), "aggregate", their_time, 1 / 200
    )


def _on_years(use: Callable[[homer_li.YELT], object]) -> Callable[[int], Callable[[], object]]:
    def prepare(years: int) -> Callable[[], object]:
        yelt = beta_table(2000).simulate(years, rng=0)
        return lambda: use(yelt)

    return prepare


def _simulation(years: int) -> Callable[[], object]:
    elt = beta_table(2000)
    return lambda: elt.simulate(years, rng=0)


def _layer(yelt: homer_li.YELT) -> object:
    return yelt.net(1e6, 5e6, aggregate_limit=1e7)


SCALING = [
    Scaling("ELT.oep", 2000, "beta events", lambda events: beta_table(events).oep),
    Scaling("ELT.aep", 2000, "beta events", lambda events: beta_table(events).aep),
    Scaling("ELT.simulate", 100_000, "years", _simulation),
    Scaling("YELT.aep", 100_000, "years", _on_years(homer_li.YELT.aep)),
    Scaling("YELT.net", 100_000, "years", _on_years(_layer)),
]
