"""The book's Sphinx extension, which `_config.yml` loads."""

import re
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.util.logging import getLogger

from .._compendium import using
from .._run.kernel import own_kernel
from ..ledger._records import Records, stored
from ..ledger._tables import papers
from . import glossary, notebook, pages

_GENERATED = re.compile(r"<!-- generated: (\w+) ?(\w*) -->")


def setup(app: Sphinx) -> dict[str, Any]:
    stack = ExitStack()
    stack.enter_context(using(Path(app.srcdir)))
    stack.enter_context(own_kernel())
    app.connect("config-inited", _repository_buttons)
    app.connect("env-get-outdated", _prose_pages)
    app.connect("env-before-read-docs", _notebooks_first)
    app.connect("source-read", _expand)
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


def _prose_pages(app: Sphinx, *_: Any) -> list[str]:
    return [name for name in app.env.found_docs if not name.startswith("notebooks/")]


def _notebooks_first(app: Sphinx, env: Any, names: list[str]) -> None:
    names.sort(key=lambda name: not name.startswith("notebooks/"))


def _records(app: Sphinx) -> Records:
    """Read the notebooks as this build executed them."""
    return stored(Path(app.env.mystnb_config.output_folder))  # type: ignore[attr-defined]


def _expand(app: Sphinx, name: str, source: list[str]) -> None:
    printing = app.builder.name == "singlehtml"
    if name.startswith("notebooks/"):
        source[0] = notebook.dress(source[0], printing)
    elif _GENERATED.search(source[0]):
        page = pages.Page(_records(app), "../" * name.count("/"), printing)
        source[0] = _GENERATED.sub(lambda m: pages.PARTS[m[1]](page, *m[2].split()), source[0])


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        records = _records(app)
        for paper in papers():
            for gap in records.gaps(paper):
                getLogger(__name__).warning(gap)
        pages.write_csv(records, Path(app.outdir) / "ledger.csv")
