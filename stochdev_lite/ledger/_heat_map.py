"""A long table's errors at a glance, as a small SVG."""

from html import escape

from ._tables import Cell, Table
from ._verdicts import Ruling

_WIDTH, _MARGIN, _BAND = 480, 58, 20
# Upper bounds on |printed − computed| ÷ allowance, with the colours for printed low and high.
_STEPS = (
    (0.25, "#f2f2f2", "#f2f2f2"),
    (0.5, "#d1e5f0", "#fddbc7"),
    (1.0, "#92c5de", "#f4a582"),
    (float("inf"), "#2166ac", "#b2182b"),
)


def heat_map(table: Table, rulings: dict[Cell, Ruling]) -> str:
    """Draw the table on its side: its rows run left to right."""
    step = (_WIDTH - _MARGIN) / len(table.rows)
    bottom = _BAND * len(table.columns)
    paths: dict[str, str] = {}
    shapes = []
    for j, column in enumerate(table.columns):
        shapes.append(_label(_MARGIN - 5, _BAND * j + 14, column, "end"))
        for i, row in enumerate(table.rows):
            ruling = rulings.get((row, column))
            if ruling is None or ruling.verdict == "input":
                continue
            x, y, colour = _MARGIN + step * i, _BAND * j, _colour(ruling.distance)
            paths[colour] = paths.get(colour, "") + _bar(x, y, step, _BAND - 1)
            if ruling.verdict not in ("match", "sampling"):
                paths["#fff"] = paths.get("#fff", "") + _bar(x, y + 8, step, 3)
    for fifth, anchor in enumerate(["start", "middle", "middle", "middle", "end"]):
        i = round(fifth * (len(table.rows) - 1) / 4)
        shapes.append(_label(_MARGIN + step * (i + 0.5), bottom + 14, table.rows[i], anchor))
    # The white marks sort last, so that they are drawn on top.
    shapes += [f'<path fill="{colour}" d="{paths[colour]}"/>' for colour in sorted(paths)]
    return (
        f'<svg viewBox="0 0 {_WIDTH} {bottom + 20}" role="img" shape-rendering="crispEdges" '
        f'style="width:100%;max-width:680px" aria-label="Heat map of the errors in '
        f'{escape(table.title)}">\n' + "\n".join(shapes) + "</svg>\n"
        '<p class="ledger-note"><small>The table on its side: one band for each column, and the '
        f"rows ({escape(table.corner)}) from left to right. Red is printed above our value and "
        "blue below, darker as the gap passes a quarter, a half and all of what is allowed. "
        "A white stripe marks a gap beyond the allowance.</small></p>"
    )


def _colour(distance: float) -> str:
    _, low, high = next(step for step in _STEPS if round(abs(distance), 6) <= step[0])
    return high if distance > 0 else low


def _bar(x: float, y: float, width: float, height: float) -> str:
    return f"M{x:.1f} {y}h{width + 0.05:.1f}v{height}h-{width + 0.05:.1f}z"


def _label(x: float, y: float, text: str, anchor: str) -> str:
    return (
        f'<text x="{x:.0f}" y="{y}" text-anchor="{anchor}" font-size="12" '
        f'fill="currentColor">{escape(text)}</text>'
    )
