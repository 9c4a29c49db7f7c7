"""Make links of "Example B3.1", "(B3.2)", "lesson B3" and "entry boor-2", written as plain text."""

import re
from collections.abc import Iterator

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from ..ledger._interface import papers

PAGE, ITEM = r"[A-Z]{1,2}\d+", r"[A-Z]{1,2}\d+\.\d+"
# What opens a numbered thing, for each kind. The last group is its number.
DEFINITIONS = {
    "page": re.compile(rf"\A()# ({PAGE})\. "),
    "example": re.compile(rf"^()\*\*Example ({ITEM})\b", re.MULTILINE),
    "exercise": re.compile(rf"^()\*\*Exercise ({ITEM})\b", re.MULTILINE),
    "equation": re.compile(rf"^( *)\$\$\n(?:(?!\$\$).)*?\\tag\{{({ITEM})\}}", re.M | re.DOTALL),
}
_MORE = r"(?:,?\s(?:and|or|to)\s|,\s|–)"
_MENTIONS = {
    "page": (rf"\b(?:[Ll]esson|[Pp]age)s?\s{PAGE}\b(?:{_MORE}{PAGE}\b)*", PAGE),
    "example": (rf"\bExamples?\s{ITEM}(?:{_MORE}{ITEM})*", ITEM),
    "exercise": (rf"\bExercises?\s{ITEM}(?:{_MORE}{ITEM})*", ITEM),
    "equation": (rf"\({ITEM}\)", ITEM),
}


def label(kind: str, number: str) -> str:
    return f"{kind}-{number.lower().replace('.', '-')}"


def with_targets(markdown: str) -> str:
    """Put a MyST target before each numbered thing."""
    for kind, pattern in DEFINITIONS.items():
        for found in reversed(list(pattern.finditer(markdown))):
            target = f"\n{found[1]}({label(kind, found[2])})=\n"
            markdown = markdown[: found.start()] + target + markdown[found.start() :]
    return markdown


def mentions(text: str) -> Iterator[tuple[int, int, str]]:
    """Yield the start, the end and the label of each reference in `text`."""
    for kind, (phrase, number) in _MENTIONS.items():
        for found in re.finditer(phrase, text):
            for each in re.compile(number).finditer(text, *found.span()):
                yield *each.span(), label(kind, each[0])


def link_references(app: Sphinx, doctree: nodes.document) -> None:
    names = "|".join(map(re.escape, papers()))
    entry = re.compile(rf"\b([Ee]ntr(?:y|ies)\s|[Ee]rrat(?:um|a)\s)?((?:{names})-(\d+))\b")
    for parent in list(doctree.findall(is_prose)):
        _join_lines(parent)
        for text in [child for child in parent.children if isinstance(child, nodes.Text)]:
            found = [(start, end, name, text[start:end]) for start, end, name in mentions(text)]
            if isinstance(parent, nodes.strong):  # the opening of an example is no reference
                found = [each for each in found if not re.fullmatch(r"Ex\w+ ", text[: each[0]])]
            found += [
                (*m.span(), f"entry-{m[2]}", f"{m[1] or 'entry '}{m[3]}")
                for m in entry.finditer(text)
            ]
            for start, end, name, words in sorted(found, reverse=True):
                text, _ = splice(text, start, end, link(app, "ref", name, words))


def _join_lines(parent: nodes.Element) -> None:
    """MyST gives each line of a paragraph a node of its own."""
    for position in range(len(parent.children) - 1, 0, -1):
        before, this = parent.children[position - 1 : position + 1]
        if isinstance(before, nodes.Text) and isinstance(this, nodes.Text):
            parent[position - 1 : position + 1] = [nodes.Text(before + this)]


def is_prose(node: nodes.Node) -> bool:
    """Say whether a node holds running text, outside any link."""
    if not isinstance(node, nodes.paragraph | nodes.strong | nodes.emphasis):
        return False
    while node.parent is not None:
        node = node.parent
        if isinstance(node, nodes.reference | addnodes.pending_xref):
            return False
    return True


def link(app: Sphinx, kind: str, target: str, words: str) -> nodes.Node:
    """Return a link. One with no target stays text, since a user's own words may look like one."""
    shown = nodes.inline(words, words, classes=["xref", "std", f"std-{kind}"])
    where = {"refdomain": "std", "reftype": kind, "reftarget": target, "refdoc": app.env.docname}
    return addnodes.pending_xref("", shown, refexplicit=True, **where)


def splice(text: nodes.Text, start: int, end: int, node: nodes.Node) -> list[nodes.Text]:
    """Put `node` in place of a stretch of `text`, and return the text before and after it."""
    before, after = nodes.Text(text[:start]), nodes.Text(text[end:])
    position = next(i for i, child in enumerate(text.parent.children) if child is text)
    text.parent[position : position + 1] = [before, node, after]
    return [before, after]
