"""A figure that the reader can move, with no kernel and no network."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any

from .._plotted import metadata
from .._validate import InputError
from ._figure import WIDTH_PIXELS, caption_html, render

_MOVE = (
    "const box = this.closest('.figure-slider'), frames = box.querySelectorAll('img');"
    "frames.forEach((f, i) => f.style.display = i == this.value ? 'block' : 'none');"
    "box.querySelector('output').textContent = frames[this.value].dataset.label;"
    "this.setAttribute('aria-valuetext', frames[this.value].dataset.label);"
)


def slider(
    draw: Callable[[Any], Any],
    values: Sequence[Any],
    name: str,
    caption: str,
    *,
    alt: str,
    start: int = 0,
) -> None:
    """Show one figure for each value, with a slider that chooses among them.

    Parameters
    ----------
    draw
        Takes a value and returns what `figure` gave it. It should fix the axes' limits.
    values
        A handful: every frame is stored in the notebook.
    name
        The slider's label, with a place for the value, such as ``"Weight: {:.0%}"``.
    caption, alt
        As for `show`.
    start
        The position of the value that is shown first, and in print.
    """
    from IPython.display import HTML, display

    if not 0 <= start < len(values):
        raise InputError(f"start must be a position among the {len(values)} values, got {start}")
    labels = [escape(name.format(value)) for value in values]
    pictures, records = zip(*(render(draw(value)) for value in values), strict=True)
    frames = "\n".join(
        f'<img alt="{escape(alt)} {text}" data-label="{text}" width="{WIDTH_PIXELS}" '
        f'style="display:{"block" if position == start else "none"};max-width:100%" '
        f'src="data:image/png;base64,{picture}">'
        for position, (picture, text) in enumerate(zip(pictures, labels, strict=True))
    )
    control = (
        f'<label><input type="range" min="0" max="{len(labels) - 1}" value="{start}" '
        f'autocomplete="off" aria-valuetext="{labels[start]}" oninput="{_MOVE}"> '
        f"<output>{labels[start]}</output></label>"
    )
    html = f'<div class="figure-slider">\n{control}\n{frames}\n</div>{caption_html(caption)}'
    display(HTML(html), metadata=metadata(list(records), list(pictures)))
