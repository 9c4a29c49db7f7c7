"""Link the first use of each glossary term on a page, so that notebooks need no markup for it."""

import re
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from .references import is_prose, link, splice

_PAGE = "book/glossary"


def link_terms(app: Sphinx, doctree: nodes.document) -> None:
    name, path = app.env.docname, Path(app.srcdir, f"{_PAGE}.md")
    if not path.is_file() or not (name.startswith("notebooks/") or _opens_chapter(app, name)):
        return
    # A term is a line that stands just above an indented definition, or above another term.
    terms = re.findall(r"^(\w.*)\n(?=(?:\w.*\n)*  \S)", path.read_text("utf-8"), re.MULTILINE)
    texts = [text for text in doctree.findall(nodes.Text) if is_prose(text.parent)]
    for term in sorted(terms, key=len, reverse=True):
        first_letter = f"[{term[0].lower()}{term[0].upper()}]"
        rest = r"\s".join(map(re.escape, term[1:].split(" ")))
        pattern = re.compile(rf"(?<![\w-]){first_letter}{rest}s?(?![\w-])")
        for position, text in enumerate(texts):
            if found := pattern.search(text):
                node = link(app, "term", term, found[0])
                texts[position : position + 1] = splice(text, *found.span(), node)
                break


def _opens_chapter(app: Sphinx, name: str) -> bool:
    return Path(app.srcdir, "notebooks", name.removeprefix("book/")).is_dir()
