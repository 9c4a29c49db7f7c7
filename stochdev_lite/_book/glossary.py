"""Link the first use of each glossary term on a page, so that notebooks need no markup for it."""

import re
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

_PAGE = "book/glossary"


def link_terms(app: Sphinx, doctree: nodes.document) -> None:
    name, path = app.env.docname, Path(app.srcdir, f"{_PAGE}.md")
    if not path.is_file() or not (name.startswith("notebooks/") or _opens_chapter(app, name)):
        return
    # A term is a line that stands just above an indented definition, or above another term.
    terms = re.findall(r"^(\w.*)\n(?=(?:\w.*\n)*  \S)", path.read_text("utf-8"), re.MULTILINE)
    for term in sorted(terms, key=len, reverse=True):
        first_letter = f"[{term[0].lower()}{term[0].upper()}]"
        rest = r"\s".join(map(re.escape, term[1:].split(" ")))
        _link_first(doctree, name, term, re.compile(rf"(?<![\w-]){first_letter}{rest}s?(?![\w-])"))


def _opens_chapter(app: Sphinx, name: str) -> bool:
    return Path(app.srcdir, "notebooks", name.removeprefix("book/")).is_dir()


def _link_first(doctree: nodes.document, page: str, term: str, pattern: re.Pattern[str]) -> None:
    for text in doctree.findall(nodes.Text):
        parent = text.parent
        prose = isinstance(parent, nodes.paragraph | nodes.strong | nodes.emphasis)
        if prose and not _inside_link(parent) and (found := pattern.search(text)):
            link = addnodes.pending_xref(
                "",
                nodes.inline(found[0], found[0], classes=["xref", "std", "std-term"]),
                refdomain="std",
                reftype="term",
                reftarget=term,
                refdoc=page,
                refexplicit=True,
                refwarn=True,
            )
            position = next(i for i, child in enumerate(parent.children) if child is text)
            before, after = nodes.Text(text[: found.start()]), nodes.Text(text[found.end() :])
            parent[position : position + 1] = [before, link, after]
            return


def _inside_link(node: nodes.Element | None) -> bool:
    links = nodes.reference | addnodes.pending_xref
    return node is not None and (isinstance(node, links) or _inside_link(node.parent))
