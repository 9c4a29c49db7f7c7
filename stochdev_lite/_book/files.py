"""What the site holds besides its pages: the ledger as CSV, and stand-ins for a web server."""

import csv
import json
import re
from pathlib import Path

from ..ledger._interface import FIELDS, Records

_UNREAD = re.compile(
    r"<(details class=\"[^\"]*hide|style|script).*?</(details|style|script)>", re.S
)


def write_csv(records: Records, path: Path) -> None:
    # The byte order mark makes Excel read σ and ∞ correctly.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(FIELDS)
        writer.writerows([_as_text(n[field]) for field in FIELDS] for n in records.numbers())


def _as_text(value: object) -> object:
    """Keep a spreadsheet from running a label as a formula. A signed number is left alone."""
    is_formula = isinstance(value, str) and re.match(r"[=@\t\r]|[-+](?![\d.,$]+ ?%?$)", value)
    return f"'{value}" if is_formula else value


def write_scripts(site: Path) -> None:
    """Write each notebook, and the pages' text, as scripts for `static/offline.js`.

    By file://, a page may load a script, but may neither fetch a file nor download one.
    """
    for path in site.glob("_sources/**/*.ipynb"):
        call = f"saveNotebook({json.dumps(path.name)}, {json.dumps(path.read_text('utf-8'))});"
        path.with_suffix(".ipynb.js").write_text(call, encoding="utf-8")
    texts = {}
    for path in sorted(site.rglob("*.html")):
        if article := re.search(r"<article.*</article>", path.read_text("utf-8"), re.S):
            words = re.sub(r"<[^>]*>", "", _UNREAD.sub("", article[0]).replace(">#</a>", "></a>"))
            texts[path.relative_to(site).as_posix()] = " ".join(words.split())
    script = f"const pageTexts = {json.dumps(texts)};"
    (site / "_static/page-texts.js").write_text(script, encoding="utf-8")
