"""The book's Sphinx extension, which `_config.yml` loads."""

import re
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.util.logging import getLogger

from .. import _workbooks
from .._compendium import using
from .._run.environment import own_kernel
from ..ledger._interface import Records, papers, stored
from . import files, glossary, maths, notebook, pages, references

_GENERATED = re.compile(r"<!-- generated: (\w+)(.*?) -->")
_STATIC = Path(__file__).with_name("static")


def setup(app: Sphinx) -> dict[str, Any]:
    stack = ExitStack()
    stack.enter_context(using(Path(app.srcdir)))
    stack.enter_context(own_kernel())
    app.connect("config-inited", _repository_buttons)
    app.connect("config-inited", _scripts)
    app.connect("builder-inited", _load_scripts)
    app.connect("env-get-outdated", _prose_pages)
    app.connect("env-before-read-docs", _notebooks_first)
    app.connect("source-read", _expand)
    app.connect("doctree-read", references.link_references)
    app.connect("doctree-read", maths.mend)
    app.connect("doctree-read", glossary.link_terms)
    app.connect("build-finished", _finish)
    app.connect("build-finished", lambda *_: stack.close())
    # The generated pages are read after the notebooks, whose records they report.
    return {"parallel_read_safe": False}


def _repository_buttons(app: Sphinx, config: Any) -> None:
    options = config.html_theme_options
    if options.get("repository_url"):
        options["use_repository_button"] = True
        options["launch_buttons"].update(
            binderhub_url="https://mybinder.org",
            colab_url="https://colab.research.google.com",
            notebook_interface="jupyterlab",
        )


def _scripts(app: Sphinx, config: Any) -> None:
    config.html_static_path = [*config.html_static_path, str(_STATIC)]
    config.html_search_scorer = config.html_search_scorer or str(_STATIC / "scorer.js")


def _load_scripts(app: Sphinx) -> None:
    if app.builder.name != "singlehtml":  # on paper, a drill is one variant and its solution
        for name in ("code-switch.js", "drills.js", "offline.js"):
            app.add_js_file(name)


def _prose_pages(app: Sphinx, *_: Any) -> list[str]:
    return [name for name in app.env.found_docs if not name.startswith("notebooks/")]


def _notebooks_first(app: Sphinx, env: Any, names: list[str]) -> None:
    names.sort(key=lambda name: not name.startswith("notebooks/"))


def _executed(app: Sphinx) -> Path:
    """Return the folder of the notebooks as this build executed them."""
    return Path(app.env.mystnb_config.output_folder)  # type: ignore[attr-defined]


@cache
def _records(app: Sphinx) -> Records:
    records = stored(_executed(app))
    _workbooks.compare(records, papers())  # to mark the records: only `verify` fails on it
    return records


@cache
def _books(app: Sphinx) -> list[_workbooks.Workbook]:
    return _workbooks.workbooks(papers())[0]


def _expand(app: Sphinx, name: str, source: list[str]) -> None:
    printing = app.builder.name == "singlehtml"
    to_root = "../" * name.count("/")
    workbooks = {} if printing else {book.paper: to_root + book.file for book in _books(app)}
    if name.startswith("notebooks/"):
        source[0] = notebook.dress(name, source[0], printing, workbooks.get(name.split("/")[1], ""))
        return
    source[0] = references.with_targets(source[0])
    if _GENERATED.search(source[0]):
        page = pages.Page(_records(app), _executed(app), to_root, printing, workbooks)
        source[0] = _GENERATED.sub(lambda m: pages.PARTS[m[1]](page, *m[2].split()), source[0])


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        records = _records(app)
        for paper in papers():
            for gap in records.gaps(paper):
                getLogger(__name__).warning(gap)
        files.write_csv(records, Path(app.outdir) / "ledger.csv")
        if app.builder.name == "html":
            files.write_scripts(Path(app.outdir))
            _workbooks.write(_books(app), Path(app.outdir))
