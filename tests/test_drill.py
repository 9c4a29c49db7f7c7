import json
import re
from html import unescape

import pytest

from stochdev_lite import InputError, plots

display = pytest.importorskip("IPython.display")


@pytest.fixture
def dealt(monkeypatch):
    def run(deal, **options):
        shown = []
        monkeypatch.setattr(display, "display", shown.append)
        plots.drill("X1.1", deal, rng=1, **options)
        html = shown[0].data
        return html, json.loads(unescape(re.search("data-drill='([^']*)'", html)[1]))["variants"]

    return run


def test_ties_repeats_zeros_and_harmless_mistakes_are_dealt_again(dealt):
    def deal(rng):
        n = int(rng.integers(0, 70))
        return plots.Variant(f"Halve {n}.", "Divide.", n / 2, {"You kept it.": n}, {"n": n})

    chosen = [variant["given"]["n"] for variant in dealt(deal)[1]]
    assert len(set(chosen)) == 20
    assert all(n % 2 == 0 and n > 6 for n in chosen)


def test_a_percentage_is_asked_as_one_and_text_stays_text(dealt):
    def deal(rng):
        n = int(rng.integers(10, 900))
        return plots.Variant(f"<script>'${n}' of 1,000?", "Divide.", n / 1000, given={"n": n})

    html, variants = dealt(deal, places=1, unit="%")
    assert all(variant["answer"] == variant["given"]["n"] / 10 for variant in variants)
    assert f"Answer: {variants[0]['answer']}%" in html
    assert "<script>" not in html + variants[1]["question"]


def test_too_few_variants_are_refused(dealt):
    with pytest.raises(InputError, match="only 1 of"):
        dealt(lambda rng: plots.Variant("Two and two?", "Add.", 4))
