"""No variant is degenerate, and each asks with the numbers that it was worked from."""

import re
from html import unescape
from pathlib import Path

import numpy as np
import pytest

PAPERS = [path.parent.name for path in Path(__file__).parents[2].glob("notebooks/*/practice.ipynb")]


def numbers(html):
    text = unescape(re.sub(r"<[^>]*>", " ", html)).replace("−", "-")
    found = re.findall(r"(\d[\d,]*\.?\d*|\.\d+)(%?)", text)
    return [float(x.replace(",", "")) / (100 if percent else 1) for x, percent in found]


@pytest.mark.parametrize("paper", sorted(PAPERS))
def test_the_drills_are_many_varied_and_fair(drills, paper):
    assert len(drills(paper)) >= 8
    for name, drill in drills(paper).items():
        variants, step = drill["variants"], 10.0 ** -drill["places"]
        assert len({variant["question"] for variant in variants}) >= 20, name
        assert len({round(variant["answer"] / step) for variant in variants}) >= 10, name
        for variant in variants:
            assert abs(variant["answer"]) > step and variant["mistakes"], name
            assert all(abs(x - variant["answer"]) > 2 * step for x in variant["mistakes"].values())
            assert not re.search(r"\b(nan|inf|None)\b|np\.|\d{11}|[{}\\]", variant["solution"]), (
                name
            )
            assert not re.search(r"\b(nan|inf|None)\b|np\.|\d{11}|[{}\\]", variant["question"]), (
                name
            )
            asked = numbers(variant["question"])
            for key, value in variant["given"].items():
                for x in np.ravel(value).tolist():
                    assert isinstance(x, str) or np.isclose(abs(x), asked, atol=0).any(), (
                        name,
                        key,
                    )
