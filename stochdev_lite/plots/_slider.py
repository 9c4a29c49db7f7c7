"""A figure that the reader can move, with no kernel and no network."""

from base64 import b64encode
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

from ._figure import WIDTH_PIXELS, caption_html, png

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
        About a dozen: every frame is stored in the notebook.
    name
        The slider's label, with a place for the value, such as ``"Weight: {:.0%}"``.
    caption, alt
        As for `show`.
    start
        The position of the value that is shown first, and in print.
    """
    from IPython.display import HTML, display

    labels = [escape(name.format(value)) for value in values]
    frames = "\n".join(
        f'<img alt="{escape(alt)} {text}" data-label="{text}" width="{WIDTH_PIXELS}" '
        f'style="display:{"block" if position == start else "none"};max-width:100%" '
        f'src="data:image/png;base64,{b64encode(png(draw(value))).decode()}">'
        for position, (value, text) in enumerate(zip(values, labels, strict=True))
    )
    control = (
        f'<label><input type="range" min="0" max="{len(labels) - 1}" value="{start}" '
        f'autocomplete="off" aria-valuetext="{labels[start]}" oninput="{_MOVE}"> '
        f"<output>{labels[start]}</output></label>"
    )
    display(
        HTML(f'<div class="figure-slider">\n{control}\n{frames}\n</div>{caption_html(caption)}')
    )
