"""Print the single-page edition with Chromium. A LaTeX build cannot show the checked tables."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .._validate import InputError

_BROWSERS = (
    # Chrome first: on Ubuntu, and so on GitHub's runners, Chromium has no usable sandbox.
    "google-chrome",
    "chromium",
    "chromium-browser",
    "chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)
# No menu, no hidden copy for screen readers, and no measuring of the font around each formula.
_MATHJAX = """<script>window.MathJax = {
  chtml: {matchFontHeight: false, scale: 1.1},
  options: {
    processHtmlClass: "math|output_area",
    enableMenu: false,
    menuOptions: {settings: {assistiveMml: false}},
    renderActions: {getMetrics: [], assistiveMml: [], addMenu: []},
  },
};</script>"""
_QUIET = ("--disable-background-networking", "--disable-component-update", "--disable-sync")


def find_chromium() -> str:
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else _BROWSERS
    for name in names:
        if path := shutil.which(name):
            return path
    raise InputError("--pdf needs Chromium or Chrome: put it on PATH, or set CHROMIUM to its path")


def print_to_pdf(chromium: str, site: Path, target: Path) -> list[str]:
    """Return the failures."""
    print("Printing the PDF", file=sys.stderr)
    # Sphinx writes the page into book/, but addresses its styles and images from the top.
    html = (site / "book/index.html").read_text("utf-8")
    page = site / "print.html"
    html = html.replace('href="book/index.html#', 'href="#')
    # On a page this long, the theme's scripts would take minutes, and paper needs none of them.
    html = re.sub(r"<script(?![^>]*mathjax)[^>]*>.*?</script>", "", html, flags=re.DOTALL)
    page.write_text(html.replace("<head>", f"<head>{_MATHJAX}", 1), encoding="utf-8")
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [
            chromium,
            *("--headless", "--disable-gpu", "--no-first-run", f"--user-data-dir={profile}"),
            *_QUIET,
            *(["--no-sandbox"] if as_root else []),  # Chromium will not start as root without it
            "--virtual-time-budget=120000",  # lets MathJax finish first
            *("--no-pdf-header-footer", "--generate-pdf-document-outline"),
            f"--print-to-pdf={target}",
            page.as_uri(),
        ]
        run = subprocess.run(command, capture_output=True, text=True, errors="replace")
    return [] if target.is_file() else [f"Chromium wrote no PDF: {run.stderr.strip()[-300:]}"]
