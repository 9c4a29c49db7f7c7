"""The notebook promises that changing one path is enough, so run it on awkward files."""

import json
import warnings

import pytest

from stochdev_lite import plots

RUN = "claim,accident_year,Valued as of,Incurred\n" + "".join(
    f"C{year}-{i},{year},{year + age}-12-31,{1000 * i * (1 + age * (i % 3))}\n"
    for year in range(2017, 2025)
    for i in range(5)
    for age in range(min(3, 2025 - year))
)
FILES = {
    "loss_run": [RUN],
    "triangle": [
        "AY;1;2;3\n2020;1,5;1,4;1,45\n2021;1,6;1,3;0\n2022;1,2;0;0\n",
        "AY,12,24,36,48\n2020,5,8,9,9\n2021,0,0,0,\n2022,6,9,,\n2023,0,,,\n",
    ],
    "claims": ["Amount\n0\n(5)\n0.25\n", "Paid\n" + "0\n" * 50 + "1000\n" * 5],
    "elt": [
        "Rate,Mean,Sdi,Sdc,Exposure\n.1,300,400,800,5000\n0,5,0,0,5\n",
        "Rate,Loss,StdDev\n0.0001,50,9\n",
    ],
    "yelt": ["Year,Loss\n7,0\n", "Year,Event,Loss\n1,1,0.5\n1,1,0.5\n2000,2,3\n"],
    "oep": ["Loss,OEP\n0,100%\n100,25%\n500,0%\n", "RP,Loss\n10,0\n50,0\n100,7\n250,7\n"],
}


def sections(checkout):
    """Return the opening cells' code, and that of each section which starts with a path."""
    notebook = checkout / "notebooks" / "together" / "02_your_own_data.ipynb"
    found = [""]
    for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "code":
            found[-1] += source + "\n"
        elif source.startswith("## ") or "\n## " in source:
            found.append("")
    return found[0], found[1:]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "text"), [(kind, text) for kind, texts in FILES.items() for text in texts]
)
def test_a_section_runs_alone_on_another_file(checkout, write, monkeypatch, kind, text):
    opening, others = sections(checkout)
    folder = "simulated" if kind == "loss_run" else "examples"
    example = f'sd.data_path("{folder}/{kind}.csv")'
    (section,) = [code for code in others if example in code]
    figures = []
    monkeypatch.setattr(plots, "show", lambda ax, caption, alt: figures.append(ax))
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        exec(opening + section.replace(example, repr(str(write(text)))), {})
        (ax,) = figures
        ax.figure.draw_without_rendering()
    assert len(ax.lines[0].get_xdata())
