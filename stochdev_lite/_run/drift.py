"""How a cell's fresh outputs differ from its stored ones, in a few lines."""

import difflib
import re
from html import unescape
from typing import Any

from .._plotted import figure_change

Outputs = list[dict[str, Any]]
_MOST_LINES, _WIDTH = 6, 100
_IMAGE = re.compile(r"base64,[A-Za-z0-9+/=]+")


def difference(stored: Outputs, fresh: Outputs) -> list[str]:
    """Return the first lines that differ: of the text, else of the tables, else of the markup."""
    for view in (_plain, _visible, _markup):
        old, new = view(stored), view(fresh)
        blocks = difflib.SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
        pairs = [
            (old[i + k] if i + k < i_end else "", new[j + k] if j + k < j_end else "")
            for kind, i, i_end, j, j_end in blocks
            if kind != "equal"
            for k in range(max(i_end - i, j_end - j))
        ]
        lines = [line for pair in pairs for line in _beside(*pair)]
        if lines:
            more = len(lines) - _MOST_LINES
            return lines[:_MOST_LINES] + ([f"and {more:,} more lines"] if more > 0 else [])
    return ["the outputs are of other kinds, or in another order"]


def picture_change(stored: Outputs, fresh: Outputs) -> str:
    """Compare what nbval passes over: the pictures."""
    old, new = ([out for out in outputs if "data" in out] for outputs in (stored, fresh))
    if [sorted(out["data"]) for out in old] != [sorted(out["data"]) for out in new]:
        return "a picture is missing from the stored output, or is only there"
    return next(filter(None, map(figure_change, old, new)), "")


def _beside(old: str, new: str) -> list[str]:
    """Cut a long pair of lines to the place where they part."""
    shared = next((i for i, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), 0)
    start = shared - _WIDTH // 4 if shared > _WIDTH * 3 // 4 else 0
    sides = {"stored:": old, "now:   ": new}
    return [f"{side} {line[start : start + _WIDTH]}" for side, line in sides.items() if line]


def _plain(outputs: Outputs) -> list[str]:
    texts = (out.get("text") or out.get("data", {}).get("text/plain", "") for out in outputs)
    return [line for text in texts for line in text.splitlines()]


def _markup(outputs: Outputs) -> list[str]:
    parts = (
        str(content)
        for out in outputs
        for kind, content in sorted(out.get("data", {}).items())
        if kind not in ("text/plain", "image/png", "image/jpeg")
    )
    return [line for part in parts for line in _IMAGE.sub("", part).splitlines()]


def _visible(outputs: Outputs) -> list[str]:
    rows = re.split(r"</tr>|</p>", " ".join(_markup(outputs)))
    return [" ".join(unescape(re.sub(r"<[^>]*>", " ", row)).split()) for row in rows]
