"""A figure's record sees a change in each kind of mark, and passes over last-bit noise."""

import numpy as np
import pytest

from stochdev_lite import InputError, plots
from stochdev_lite._plotted import figure_change, metadata, plotted

X = np.linspace(1, 2, 40)
MARKS = {
    "line": lambda ax, y: ax.plot(X, y),
    "tail on a log axis": lambda ax, y: (ax.plot(X, 10.0 ** (-9 * y)), ax.set_yscale("log")),
    "steps": lambda ax, y: ax.stairs(y),
    "bars": lambda ax, y: ax.bar(X, y, width=0.02),
    "points": lambda ax, y: ax.scatter(X, y),
    "sizes": lambda ax, y: ax.scatter(X, X, s=50 * y),
    "band": lambda ax, y: ax.fill_between(X, 0, y),
    "spikes": lambda ax, y: ax.vlines(X, 0, y),
    "rule": lambda ax, y: (ax.plot(X, X), ax.axvline(y[20])),
    "image": lambda ax, y: ax.imshow(y.reshape(5, 8)),
    "mesh": lambda ax, y: ax.pcolormesh(y.reshape(5, 8)),
    "label": lambda ax, y: (ax.plot(X, X), plots.label(ax, 1.5, y[20], "here")),
    "text": lambda ax, y: (ax.plot(X, X), ax.text(1.5, y[20], "here")),
    "words": lambda ax, y: ax.set_title(f"{y[20]:.3f}"),
    "categories": lambda ax, y: ax.barh(["a", f"{y[20]:.3f}"], [1, 2]),
}


def output(mark, y):
    ax = plots.figure()
    MARKS[mark](ax, y)
    return {"data": {"image/png": "AA=="}, "metadata": metadata([plotted(ax.figure)], ["AA=="])}


@pytest.mark.parametrize("mark", MARKS)
def test_one_moved_value_is_a_change_and_noise_is_not(mark):
    stored = output(mark, X)
    assert figure_change(stored, output(mark, X * (1 + 1e-9 * np.sin(X * 99)))) == ""
    assert "has changed" in figure_change(stored, output(mark, X + 0.01 * (X[20] == X)))


@pytest.mark.parametrize("mark", ["line", "bars", "image"])
def test_other_units_are_a_change_though_the_shape_is_the_same(mark):
    assert "range" in figure_change(output(mark, X), output(mark, 1000 * X))


def test_a_slider_must_start_on_one_of_its_frames():
    pytest.importorskip("IPython")
    with pytest.raises(InputError, match="among the 2 values, got -1"):
        plots.slider(print, [1, 2], "{}", "", alt="", start=-1)
