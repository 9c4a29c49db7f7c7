"""A question with many sets of numbers, all worked here, so that its page needs no kernel."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np

from .._result import literal, steady
from .._validate import InputError, choice, count, generator
from ._table import _Shown

_VARIANTS, _MOST_DEALS = 20, 2_000


@dataclass(frozen=True)
class Variant:
    """One set of numbers for a `drill`.

    Attributes
    ----------
    question, solution
        Plain text. Each line is a paragraph.
    answer
        Unrounded, with a percentage as a fraction.
    mistakes
        What to say of each usual mistake, and the answer that it gives.
    given
        The question's numbers by name, from which a test can work the answer another way.
    table
        What `table` returns, to stand under the question's first line.
    """

    question: str
    solution: str
    answer: float
    mistakes: Mapping[str, float] = field(default_factory=dict)
    given: Mapping[str, Any] = field(default_factory=dict)
    table: _Shown | None = None


def drill(
    name: str,
    deal: Callable[[np.random.Generator], Variant | None],
    *,
    places: int = 0,
    unit: str = "",
    rng: int,
) -> None:
    """Show a question and its solution. In the book, it marks an answer and deals new numbers.

    A variant is dealt again if it repeats another, if its answer rounds to zero or is near a tie
    in rounding, or if a mistake would give nearly the same answer as it or as another mistake.

    Parameters
    ----------
    name
        Its number in the book, under which a browser remembers that it was answered.
    deal
        Takes a generator, and returns a `Variant`, or None for numbers that make a poor question.
    places, unit
        The decimal places to ask for, and ``""``, ``"$"`` or ``"%"``.
    rng
        The seed.
    """
    from IPython.display import HTML, display

    places, unit = count("places", places, least=0), choice("unit", unit, ("", "$", "%"))
    random, scale = generator(rng), 100 if unit == "%" else 1
    kept: dict[str, dict[str, Any]] = {}
    for _ in range(_MOST_DEALS):
        variant = deal(random)
        if variant and _is_fair(variant, scale * 10**places):
            written = _written(variant, scale, places, unit)
            kept.setdefault(written["question"], written)
        if len(kept) == _VARIANTS:
            display(HTML(_html(name, list(kept.values()), places, unit)))
            return
    raise InputError(f"{name}: only {len(kept)} of {_MOST_DEALS:,} deals gave a new, fair variant")


def _is_fair(variant: Variant, steps: float) -> bool:
    """`steps` turns an answer into units of the last place that is asked for."""
    answer, *wrong = values = [steps * x for x in (variant.answer, *variant.mistakes.values())]
    if not all(map(math.isfinite, values)) or abs(answer) < 2 or abs(answer % 1 - 0.5) < 0.1:
        return False
    return not wrong or bool(np.diff(np.sort(values)).min() > 3.01)


def _written(variant: Variant, scale: int, places: int, unit: str) -> dict[str, Any]:
    def rounded(value: float) -> float:
        return round(steady(scale * value), places + 2) + 0.0

    answer = rounded(variant.answer)
    digits = f"{abs(answer):,.{places}f}"
    shown = ("−" if answer < 0 else "") + (f"${digits}" if unit == "$" else digits + unit)
    first, *rest = _paragraphs(variant.question)
    grid = variant.table._repr_html_() if variant.table else ""
    return {
        "question": "".join([first, " ".join(grid.split()), *rest]),
        "solution": "".join(_paragraphs(variant.solution))
        + f"<p><b>Answer: {literal(shown)}</b></p>",
        "answer": answer,
        "mistakes": {words: rounded(value) for words, value in variant.mistakes.items()},
        "given": {key: np.asarray(value).tolist() for key, value in variant.given.items()},
    }


def _paragraphs(text: str) -> list[str]:
    return [f"<p>{literal(line.strip())}</p>" for line in text.strip().splitlines()]


def _html(name: str, variants: list[dict[str, Any]], places: int, unit: str) -> str:
    whole = {"": "whole number", "$": "dollar", "%": "whole percent"}[unit]
    precision = f"{places} decimal place{'s' if places > 1 else ''}" if places else ""
    asked = f"to {precision}" if places else f"to the nearest {whole}"
    if places and unit:
        asked = f"{'in dollars' if unit == '$' else 'as a percentage'}, {asked}"
    lines = ",\n".join(json.dumps(variant, ensure_ascii=False) for variant in variants)
    data = f'{{"places": {places}, "unit": "{unit}", "variants": [\n{lines}]}}'
    quoted = escape(data, quote=False).replace("'", "&#39;").replace("$", "&#36;")
    return (
        f'<div class="drill tex2jax_ignore mathjax_ignore" data-name="{escape(name)}" '
        f"data-drill='{quoted}'>\n"
        f'<div class="drill-question">{variants[0]["question"]}</div>\n'
        f'<p class="drill-asked"><em>Answer {asked}.</em></p>\n'
        '<details class="drill-solution" open><summary>Worked solution</summary>'
        f"<div>{variants[0]['solution']}</div></details>\n</div>"
    )
