"""What a figure plots, as a record in its output's metadata that `verify` can compare.

Pixels differ between machines, and a hash of the data would trip on last-bit noise. So points
are measured as shares of their axes, summed in a few blocks, and compared within a tolerance.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

KEY = "stochdev_lite_figure"
# As a share of an axis: a twentieth of a pixel for a few points, and a pixel for one in 3,000.
_TOLERANCE = 1e-4
_BLOCKS = 8

# For each part of a figure, its words or its numbers.
Plotted = dict[str, Any]


def metadata(frames: list[Plotted], pictures: list[str]) -> dict[str, str]:
    """Return the record of one figure, or of a slider's frames, given their PNGs in base64."""
    record = {"pictures": _digest(pictures), "frames": frames}
    return {KEY: json.dumps(record, ensure_ascii=False, separators=(",", ":"))}


def figure_change(stored: dict[str, Any], fresh: dict[str, Any]) -> str:
    """Say how a stored output's figure differs from a fresh one's, if it does."""
    old, new = (json.loads(out.get("metadata", {}).get(KEY, "{}")) for out in (stored, fresh))
    if not new:
        return "the stored output holds a figure, and the fresh one does not" if old else ""
    if not old:
        return "the stored figure has no record of what it plots"
    html, png = (stored["data"].get(kind, "") for kind in ("text/html", "image/png"))
    if old["pictures"] != _digest([png] if png else re.findall(r'base64,([^"]+)', html)):
        return "the stored picture is not the one that was drawn with its record"
    if stored["metadata"].get("image/png") != fresh["metadata"].get("image/png"):
        return "the figure's alt text or width has changed"
    for before, after in zip(old["frames"], new["frames"], strict=True):
        for part in before | after:
            if not _agree(part, before.get(part), after.get(part)):
                return f"the figure has changed, in {part}"
    return ""


def _digest(pictures: list[str]) -> str:
    # Jupyter may store base64 with line ends.
    return hashlib.sha256("".join(" ".join(pictures).split()).encode()).hexdigest()[:16]


def _agree(part: str, old: Any, new: Any) -> bool:
    if isinstance(old, str) or old is None or new is None or len(old) != len(new):
        return old == new
    if part.endswith("range"):
        return np.allclose(old, new, rtol=0, atol=_TOLERANCE * abs(old[1] - old[0]))
    return np.allclose(old, new, rtol=0, atol=_TOLERANCE)


def plotted(figure: Any) -> Plotted:
    """Return the words and the numbers of a matplotlib figure that has been drawn."""
    texts = [*figure.texts, *(text for legend in figure.legends for text in legend.get_texts())]
    parts: Plotted = {"its words": _words(texts)}
    panels = [panel for ax in figure.axes for panel in (ax, *ax.child_axes)]
    for number, ax in enumerate(panels, start=1):
        parts |= {f"panel {number}'s {name}": value for name, value in _panel(ax)}
    return parts


def _panel(ax: Any) -> Iterator[tuple[str, Any]]:
    from matplotlib.category import StrCategoryLocator
    from matplotlib.text import Annotation, Text
    from matplotlib.ticker import FixedLocator

    def placed(points: Any, transform: Any) -> Any:
        # Far off the panel, as the log of 1e-17 is, a point's place is noise.
        with np.errstate(all="ignore"):
            pixels = transform.transform(np.ma.filled(points, np.nan).reshape(-1, 2))
            return ax.transAxes.inverted().transform(pixels).clip(-1, 2)

    words = [child for child in ax.get_children() if isinstance(child, Text)]
    words += ax.get_legend().get_texts() if ax.get_legend() else []
    for name, axis, ends in (("x", ax.xaxis, ax.get_xlim()), ("y", ax.yaxis, ax.get_ylim())):
        yield f"{name} scale", axis.get_scale()
        yield f"{name} range", [float(f"{x:.9g}") for x in axis.get_transform().transform(ends)]
        words.append(axis.label)
        # Other ticks depend on the room that the fonts leave.
        if isinstance(axis.get_major_locator(), FixedLocator | StrCategoryLocator):
            words += axis.get_majorticklabels()
    for number, line in enumerate(ax.lines, start=1):
        yield f"line {number}", _sums([placed(line.get_path().vertices, line.get_transform())])
    yield "bars", _sums([placed(p.get_path().vertices, p.get_transform()) for p in ax.patches])
    for number, marks in enumerate(ax.collections, start=1):
        if len(marks.get_transforms()):  # a scatter: one shape, at many places and sizes
            points = [placed(marks.get_offsets(), marks.get_offset_transform())]
            points.append(np.log1p(marks.get_transforms()[:, 0, :1].repeat(2, axis=1)))
        else:
            points = [placed(path.vertices, marks.get_transform()) for path in marks.get_paths()]
        yield f"points or areas {number}", _sums(points)
    for number, shaded in enumerate([*ax.images, *ax.collections], start=1):
        if shaded.get_array() is not None:
            values = np.ma.ravel(shaded.get_array())
            shades = np.ma.filled(shaded.norm(values).astype(float), np.nan).clip(-1, 2)
            yield f"shades {number}", _sums([shades.reshape(-1, 1)])
            yield f"shades {number}'s range", [float(end) for end in shaded.get_clim()]
    anchors = [
        placed(np.array(text.xy, float), ax.transData)
        for text in ax.texts
        if isinstance(text, Annotation) and text.xycoords == "data" and np.isreal(text.xy).all()
    ]
    plain = [text for text in ax.texts if not isinstance(text, Annotation)]
    anchors += [placed(np.array(t.get_unitless_position()), t.get_transform()) for t in plain]
    yield "labels", _sums(anchors)
    yield "words", _words(words)


def _words(texts: list[Any]) -> str:
    return " | ".join(filter(None, (text.get_text() for text in texts if text.get_visible())))


def _sums(arrays: list[Any]) -> list[float]:
    """Return the number of points, then each coordinate's weighted sum over each block."""
    if not sum(map(len, arrays)):
        return []
    points = np.nan_to_num(np.concatenate(arrays), nan=-1.0)
    # Uneven weights, so that two points cannot trade places unseen.
    points = points * (0.5 + np.arange(len(points)) * 0.6180339887 % 1)[:, np.newaxis]
    blocks = np.array_split(points, min(_BLOCKS, len(points)))
    sums = np.ravel([block.sum(axis=0) / np.sqrt(len(block)) for block in blocks])
    return [len(points), *(sums.round(5) + 0.0).tolist()]
