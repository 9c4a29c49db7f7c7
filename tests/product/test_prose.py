"""Every figure that we quote is one that a notebook shows, its code uses, or a paper prints.

Numbers written as words are not held.
"""

import ast
import json
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from html import unescape
from pathlib import Path

import pytest

from stochdev_lite._book.references import ITEM, PAGE

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*/*.ipynb")) + sorted(ROOT.glob("notebooks/*/rep*/*.ipynb"))
PAGES = sorted(ROOT.glob("book/**/*.md"))

# Page, then the figure as it is written, then why nothing shows it.
EXEMPT = {
    "book/manual/performance.md": {"*": "written by the benchmarks, from their own run"},
    "book/bibliography.md": {"*": "citations: volumes, pages and versions"},
}

PLACE = r"\d+(?:\.\d+)*"
NOT_FIGURES = re.compile(
    "|".join(
        [
            r"```.*?```|<!--.*?-->|</?[a-z][^<>$]*>|\]\([^)]*\)|https?://\S+|\{[a-z:]+\}`[^`]*`",
            rf"\b{ITEM}|\b{PAGE}\b|\b[a-z_]+-\d+\b",  # our own numbering
            # A place in a paper, or a version.
            r"(?:§+|\b(?i:tables?|equations?|sections?|figures?|propositions?|remarks?|lemmas?"
            rf"|statements?|footnotes?|definitions?|items?|steps?|python|excel)\s)\s*\(?{PLACE}\)?"
            rf"(?:(?:,?\s(?:and|to|or)\s|,\s|–)§?{PLACE}(?![\d,]*%|,\d))*",
            r"(?<![\d,.$])(?:19[0-9]\d|20[0-2]\d)(?:–\d\d(?:\d\d)?)?(?![\d%]|[,.]\d)",  # a year
            r"^\s*(?:#+ )?\d+\. |_\{[^{}]*\}|_\d",  # list marks and indices
        ]
    ),
    re.MULTILINE | re.DOTALL,
)
# What an output holds besides results.
UNREAD = re.compile(
    r'<div class="drill.*|<p class="figure-c.*?</p>|<svg.*?</svg>|<[a-z/][^>]*>', re.S
)
UNITS = {"%": -2, "k": 3, "thousand": 3, "M": 6, "million": 6, "B": 9, "billion": 9}
DIGITS = r"(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?|\.\d+"
UNIT = r"%|[kMB]\b|\s(?:thousand|million|billion)"
NUMBER = re.compile(
    rf"(?<![A-Za-z\d.])({DIGITS})(e[-+]?\d+)?({UNIT}|(?=(?:–|\sto\s)(?:{DIGITS})({UNIT})))?"
)
ROUGHLY = re.compile(r"(about|some|roughly|nearly|around|over|under|than|≈|approx)\s\$?$", re.I)


@dataclass(frozen=True)
class Figure:
    text: str
    digits: Decimal
    power: int
    half_unit: Decimal
    context: str

    @property
    def value(self):
        return self.digits.scaleb(self.power)


def figures(text):
    text = re.sub(r"\{,\}", ",", text).replace("\\%", "%").replace("\\$", "$")
    text = re.sub(r"\\t?frac(\d)(\d)", r" \1 \2", text)
    text = re.sub(r"\\(?!approx)[a-zA-Z]+|\\[,;! ]", " ", text)
    for found in NUMBER.finditer(text):
        digits = Decimal(found[1].replace(",", "") + (found[2] or ""))
        last = digits.as_tuple().exponent
        # 52,000 may stand for 52,135, but 100 stands for 140 only with a word that says so.
        if "." not in found[1] and digits:
            kept = 1 if ROUGHLY.search(text[: found.start()][-12:]) else 2
            last = max(0, min(digits.normalize().as_tuple().exponent, digits.adjusted() + 1 - kept))
        power = UNITS.get((found[3] or found[4] or "").strip(), 0)
        context = " ".join(text[max(0, found.start() - 30) : found.end() + 20].split())
        yield Figure(found[0], digits, power, Decimal(5).scaleb(last - 1), context)


@dataclass(frozen=True)
class Evidence:
    """A figure may round from what is shown, and must equal a setting."""

    shown: frozenset = frozenset()
    settings: frozenset = frozenset()

    def __or__(self, other):
        return Evidence(self.shown | other.shown, self.settings | other.settings)

    def holds(self, figure):
        if {figure.value, figure.digits} & (self.settings | self.shown):
            return True
        # A table may be in thousands or millions. Fewer than two digits would match by chance.
        scales = [0] if figure.power < 0 or figure.digits < 20 * figure.half_unit else [0, 3, 6, 9]
        ranges = [(figure.digits, figure.half_unit)] if figure.power > 0 else []
        for scale in scales:
            if scale == 0 or figure.value >= 10**scale / 10:
                shift = figure.power - scale
                ranges.append((figure.digits.scaleb(shift), figure.half_unit.scaleb(shift)))
        return any(abs(value - mid) <= half for mid, half in ranges for value in self.shown)


def values(text):
    return frozenset(figure.value for figure in figures(text))


def read_code(source):
    """Return the numbers that the code uses, and its captions and alt text."""
    tree, captions, words = ast.parse(source), [], set()
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        if position := {"show": 1, "slider": 3}.get(getattr(call.func, "attr", "")):
            named = [each.value for each in call.keywords if each.arg in ("alt", "caption")]
            for text in [*call.args[position : position + 1], *named]:
                # What an f-string computes is held by nbval.
                parts = text.values if isinstance(text, ast.JoinedStr) else [text]
                captions += [part.value for part in parts if isinstance(part, ast.Constant)]
                words |= set(ast.walk(text))
    words |= {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}  # docstrings
    constants = (n.value for n in ast.walk(tree) if isinstance(n, ast.Constant) and n not in words)
    return values(" ; ".join(map(str, constants))), captions


@cache
def printed(paper, named=""):
    """What a paper prints. A long table would hold nearly any figure, so it must be `named`."""
    texts = {path.stem: path.read_text("utf-8") for path in ROOT.glob(f"data/pub*/{paper}/*.csv")}
    kept = [text for name, text in texts.items() if len(text) < 5000 or f'"{name}"' in named]
    lines = [line for text in kept for line in text.splitlines() if not line.startswith("#")]
    cells = (cell for line in lines for cell in re.findall(r'"[^"]*"|[^,]+', line))
    return Evidence(settings=values(" ; ".join(cells)))


def read_notebook(text, paper):
    """Return a notebook's prose, and what it may quote."""
    prose, shown, code = [], [], []
    for cell in json.loads(text)["cells"]:
        (code if cell["cell_type"] == "code" else prose).append("".join(cell["source"]))
        for output in cell.get("outputs", []):
            data = output.get("data", {"text/plain": output.get("text", "")})
            if "image/png" not in data:
                content = "".join(data.get("text/html") or data["text/plain"])
                shown.append(unescape(UNREAD.sub(" ", content)))
    settings, captions = read_code("\n".join(code))
    evidence = Evidence(values(" ; ".join(shown)), settings) | printed(paper, "\n".join(code))
    return [*prose, *captions], evidence


@cache
def notebook(path):
    return read_notebook(path.read_text("utf-8"), path.relative_to(ROOT).parts[1])


def unheld(name, passages):
    """List the figures that their evidence does not hold. Every formula has a 0, a 1 or a 2."""
    exempt, missing = EXEMPT.get(name, {}), []
    for text, evidence in passages:
        for figure in figures(NOT_FIGURES.sub(" ; ", text)):
            if figure.text not in ("0", "1", "2", "100%") and not evidence.holds(figure):
                missing.append(figure)
    unused = [text for text in exempt if text != "*" and all(f.text != text for f in missing)]
    assert not unused, f"these exemptions are not needed: {unused}"
    return [f"{f.text} in '{f.context}'" for f in missing if not {f.text, "*"} & exempt.keys()]


def name_of(path):
    return path.relative_to(ROOT).as_posix()


@cache
def page_number(path):
    return re.match(rf"# ({PAGE})?", notebook(path)[0][0])[1]


def cited(passage, start):
    """Add the evidence of each notebook that a passage links to, or names by its number."""
    for path in NOTEBOOKS:
        number = page_number(path)
        linked = name_of(path).removeprefix("notebooks/") in passage
        if linked or (number and re.search(rf"\b{number}\b", passage)):
            start |= notebook(path)[1]
    return start


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name_of)
def test_a_notebook_quotes_only_what_it_shows(path):
    prose, evidence = notebook(path)
    missing = unheld(name_of(path), [(text, evidence) for text in prose])
    assert not missing, "\n".join(missing)


@cache
def package_settings():
    sources = [*ROOT.glob("stochdev_lite/**/*.py"), ROOT / "run.py"]
    numbers = (read_code(path.read_text("utf-8"))[0] for path in sources)
    return Evidence(settings=frozenset().union(*numbers))


@pytest.mark.parametrize("path", PAGES, ids=name_of)
def test_a_page_quotes_only_what_its_notebooks_show(path):
    paper = path.stem.removesuffix("_propositions")
    own = [each for each in NOTEBOOKS if each.relative_to(ROOT).parts[1] == paper]
    start = Evidence() if own else package_settings() if "manual" in path.parts else printed("*")
    for each in own:
        start |= notebook(each)[1]
    text = re.sub(
        r"```(?!\{).*?```|^```.*?$|`[^`\n]*`", " ", path.read_text("utf-8"), flags=re.S | re.M
    )
    missing = unheld(
        name_of(path), [(part, cited(part, start)) for part in re.split(r"\n\n(?!\$\$)", text)]
    )
    assert not missing, "\n".join(missing)


def test_each_of_the_readmes_findings_is_shown_by_the_notebook_that_it_links_to():
    findings = (ROOT / "README.md").read_text("utf-8").split("## Findings")[1].split("\n## ")[0]
    parts = re.split(r"\n\n|\n- ", findings)
    missing = unheld("README.md", [(part, cited(part, Evidence())) for part in parts])
    assert not missing, "\n".join(missing)


@pytest.mark.parametrize(
    ("quoted", "is_held"),
    [
        ("2.44%", True),
        ("2.4%", True),
        ("2.45%", False),
        ("99.9%", False),
        ("2.437%", False),
        (r"$52{,}000$", True),
        ("53,000", False),
        ("about 50,000", True),
        ("50,000", False),
        (r"\$52.1 million", True),
        ("a limit of 250k", True),
        ("a limit of 260k", False),
        ("Table 13 and Example B3.7, in 2014", True),
    ],
)
def test_a_figure_that_nothing_shows_is_caught(quoted, is_held):
    output = {"data": {"text/html": "<td>2.44%</td><td>52,135</td>"}}
    for prose, caption in ((quoted, ""), ("", quoted)):
        source = f"limit = 250_000\nplots.show(ax, {caption!r}, alt='')"
        cells = [
            {"cell_type": "markdown", "source": prose},
            {"cell_type": "code", "source": source, "outputs": [output]},
        ]
        texts, evidence = read_notebook(json.dumps({"cells": cells}), "none")
        assert (not unheld("", [(text, evidence) for text in texts])) == is_held
