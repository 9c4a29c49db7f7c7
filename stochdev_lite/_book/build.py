"""Build the book in a scratch copy, so that the compendium itself is never written to."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import yaml

from .. import _compendium
from .._run.execute import Run
from .._run.refresh import refresh, store
from .._validate import InputError
from .pdf import find_chromium, print_to_pdf

_PDF = "stochdev-lite.pdf"


@dataclass(frozen=True)
class Site:
    output: Path
    chromium: str | None

    @classmethod
    def plan(cls, output: Path | None, pdf: bool) -> "Site":
        """Refuse a wrong call now, before any notebook runs."""
        source = _compendium.root()
        output = output or (Path.cwd() if source == _compendium.SHIPPED else source) / "_build/html"
        is_free = not output.exists() or (output.is_dir() and not any(output.iterdir()))
        if not is_free and not (output / ".buildinfo").is_file():
            raise InputError(f"{output} is neither empty nor an earlier build: nothing was written")
        return cls(output, find_chromium() if pdf else None)

    def build(self, runs: list[Run] | None, execute: bool = False) -> list[str]:
        """Write the site, and return the failures. Nothing is written if there are any.

        The outputs are those of `runs`, else of a new run if `execute`, else the stored ones.
        """
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            scratch = Path(folder).resolve() / "compendium"
            _compendium.copy(scratch)
            for run in runs or []:
                store(run, scratch / run.path.relative_to(_compendium.root()))
            with _compendium.using(scratch):
                # Side by side, which is faster than Sphinx executing them one by one.
                failures = refresh(_compendium.notebooks()) if execute else []
            failures = failures or _sphinx(scratch, "html")
            if self.chromium and not failures:
                failures = _sphinx(scratch, "singlehtml") or print_to_pdf(
                    self.chromium, scratch / "_build/singlehtml", scratch / "_build/html" / _PDF
                )
            if not failures:
                shutil.copytree(scratch / "_build/html", self.output, dirs_exist_ok=True)
            return [failure.replace(f"{scratch}{os.sep}", "") for failure in failures]

    def directions(self) -> str:
        lines = [f"Open {(self.output / 'index.html').resolve().as_uri()}"]
        if self.chromium:
            lines.append(f"The printable edition is {(self.output / _PDF).resolve()}")
        return "\n".join(lines)


def _sphinx(folder: Path, builder: str) -> list[str]:
    print(f"Writing the pages ({builder})", file=sys.stderr)
    path = folder / "_config.yml"
    try:
        config = yaml.safe_load(path.read_text("utf-8"))
    except yaml.YAMLError as error:
        return [f"{path}: {error}"]
    config["execute"] = {"execute_notebooks": "off"}
    path.write_text(yaml.safe_dump(config), encoding="utf-8")
    shutil.rmtree(folder / "_build/.doctrees", ignore_errors=True)  # the editions' sources differ
    # Sphinx keeps millions of small objects, and would spend long searching them for garbage.
    code = "import gc; gc.set_threshold(200_000); from jupyter_book.cli.main import main; main()"
    jupyter_book = [sys.executable, "-c", code]
    run = subprocess.run(
        [*jupyter_book, "build", ".", "-W", "--keep-going", "-q", "--builder", builder],
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env=os.environ | {"NO_COLOR": "1", "PYTHONUTF8": "1"},
    )
    if run.returncode == 0:
        return []
    lines = re.sub(r"\x1b\[[\d;]*m", "", run.stderr).strip().splitlines()
    warnings = [line for line in lines if re.search(r"\b(WARNING|ERROR|CRITICAL):", line)]
    causes = [line for line in lines if re.match(r"[\w.]+(Error|Exception): \S", line)]
    return warnings + causes[:1] or ["the build stopped: " + "\n".join(lines[-10:])]
