"""Build the book from the stored outputs, and read it in Chromium."""

import csv
import json
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

from stochdev_lite import InputError, _compendium, cli
from stochdev_lite._book.pdf import find_chromium
from stochdev_lite.ledger._records import stored

PAPERS = ["boor", "kreps", "homer_li", "ncci"]
INSPECT = """() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const article = document.querySelector('article').cloneNode(true);
  article.querySelectorAll('pre, code, mjx-container, script, style').forEach((n) => n.remove());
  return {
    links: all('a[href]').map((a) => a.href),
    ids: all('[id]').map((n) => n.id),
    figures: all('.cell_output > img, .cell_output > a > img, .figure-slider').length,
    captions: all('.figure-caption').length,
    sliders: all('.figure-slider').length,
    solutions: all('details.solution').length,
    faults: {
      'unrendered maths': all('.math').filter((n) => !n.querySelector('mjx-container')).length,
      'broken maths': all('mjx-merror, mjx-assistive-mml [mathcolor=red]').length,
      'raw TeX': article.textContent.match(/.{0,30}(\\\\[a-zA-Z]{2,}|\\$\\$).{0,30}/)?.[0],
      'error output': all('.output.stderr, .output.traceback').length,
      'no alt text': all('article img').filter((i) => !i.alt || i.alt.endsWith('.png')).length,
      'sideways scroll': document.documentElement.scrollWidth > 390,
    },
  };
}"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def browser():
    try:
        chromium = find_chromium()
    except InputError:
        pytest.skip("Chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory, checkout):
    folder = tmp_path_factory.mktemp("site")
    with _compendium.using(checkout):
        assert cli.main(["build", "--no-execute", "--pdf", "--output", str(folder)]) == 0
    return folder


@pytest.fixture(scope="module")
def address(site):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def pages(browser, site, address):
    """What each page holds and what is wrong with it, at the width of a phone."""
    page = browser.new_page(viewport={"width": 390, "height": 800})
    bad_requests = []

    def refuse(route):
        bad_requests.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith(address), refuse)
    page.on("response", lambda r: bad_requests.append(r.url) if r.status >= 400 else None)
    found = {}
    for path in sorted([*site.glob("book/**/*.html"), *site.glob("notebooks/**/*.html")]):
        name = path.relative_to(site).as_posix()
        page.goto(address + name)
        page.evaluate("window.MathJax?.startup?.promise")
        page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
        found[name] = page.evaluate(INSPECT)
        found[name]["faults"]["outside or failed request"] = bad_requests.copy()
        bad_requests.clear()
    return found


def test_no_page_has_a_fault(pages, checkout):
    assert len(pages) > len(list(checkout.glob("notebooks/*/*.ipynb")))
    faults = [(name, *f) for name, page in pages.items() for f in page["faults"].items() if f[1]]
    assert not faults, "\n".join(map(str, faults))


def test_no_link_is_dead(pages, site, address):
    dead = set()
    for name, page in pages.items():
        for link in (urlsplit(link) for link in page["links"] if link.startswith(address)):
            target, anchor = unquote(link.path[1:]), unquote(link.fragment)
            if not (site / target).is_file() or (anchor and anchor not in pages[target]["ids"]):
                dead.add((name, target, anchor))
    assert dead == set()


@pytest.mark.parametrize("paper", PAPERS)
def test_each_chapter_has_its_study_material(pages, paper):
    chapter = [page for name, page in pages.items() if name.startswith(f"notebooks/{paper}/")]
    assert all(page["figures"] == page["captions"] for page in chapter)
    assert sum(page["figures"] for page in chapter) >= 10
    assert sum(page["solutions"] for page in chapter) >= 12
    assert sum(page["sliders"] for page in chapter) >= 1


def test_every_notebook_can_be_downloaded_as_it_is(pages, site, address, checkout):
    for path in checkout.glob("notebooks/*/*.ipynb"):
        name = path.relative_to(checkout).as_posix()
        assert f"{address}_sources/{name}" in pages[name.replace(".ipynb", ".html")]["links"]
        assert json.loads((site / "_sources" / name).read_bytes()) == json.loads(path.read_bytes())


def test_the_csv_has_every_number(site, checkout):
    with (site / "ledger.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [(row["printed"], row["verdict"]) for row in csv.DictReader(file)]
    assert rows == [(n["printed"], n["verdict"]) for n in stored(checkout).numbers()]


def test_a_solution_unfolds(browser, address):
    page = browser.new_page()
    page.goto(f"{address}notebooks/homer_li/01_tables_and_curves.html")
    solution = page.locator("details.solution").first
    expect(solution.locator("p").first).to_be_hidden()
    solution.locator("summary").first.click()
    expect(solution.locator("p").first).to_be_visible()


def test_every_slider_moves(browser, pages, address):
    page = browser.new_page()
    for name in (name for name, found in pages.items() if found["sliders"]):
        page.goto(address + name)
        slider = page.locator(".figure-slider").first
        frame = slider.locator("img:visible")
        before = frame.get_attribute("src"), slider.locator("output").inner_text()
        at_start = slider.locator("input").input_value() == "0"
        slider.locator("input").press("End" if at_start else "Home")
        assert frame.get_attribute("src") != before[0]
        assert slider.locator("output").inner_text() != before[1]


def test_search_finds_a_page(browser, address):
    page = browser.new_page()
    page.goto(f"{address}book/index.html")
    page.locator("button.search-button__button:visible").first.click()
    page.locator("input[name=q]:visible").fill("hurricanes")
    page.keyboard.press("Enter")
    found = page.locator("#search-results a[href*='notebooks/homer_li']")
    expect(found.first).to_be_visible(timeout=30_000)


def test_the_pdf_has_the_solutions_the_maths_and_the_figures(site, pages):
    pdf = PdfReader(site / "stochdev-lite.pdf")
    text = " ".join(" ".join(page.extract_text() for page in pdf.pages).split())
    assert "The annual totals are 100, 200, 100 and seven zeros" in text  # a solution
    assert "\\frac" not in text
    images = sum(len(page["/Resources"].get("/XObject", [])) for page in pdf.pages)
    assert images >= sum(page["figures"] for page in pages.values())


def test_a_fifth_paper_needs_no_code_and_an_address_brings_the_buttons(tmp_path, monkeypatch):
    _compendium.copy(tmp_path)
    monkeypatch.chdir(tmp_path)
    for folder in ("notebooks", "data/published", "book"):
        shutil.rmtree(folder)
    cell = {"cell_type": "code", "id": "b", "metadata": {}, "outputs": [], "execution_count": None}
    cell["source"] = "from stochdev_lite.ledger import check\ncheck(2 / 3, 'fifth', 'table_1')"
    title = {"cell_type": "markdown", "id": "a", "metadata": {}, "source": "# Two thirds"}
    notebook = {"cells": [title, cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
    config = (tmp_path / "_config.yml").read_text("utf-8")
    files = {
        "data/published/fifth/paper.toml": 'name = "Fifth"\ntitle = "A fifth paper"',
        "data/published/fifth/table_1.csv": '# title = "T"\n# place = "1"\nrow,x\na,.667',
        "notebooks/fifth/01_thirds.ipynb": json.dumps(notebook),
        "book/index.md": "# Index\n\n<!-- generated: scoreboard -->",
        "book/references.bib": "",
        "book/_static/book.css": "",
        "_toc.yml": "format: jb-book\nroot: book/index\nchapters:\n- glob: notebooks/fifth/*",
        "_config.yml": config.replace('url: ""', "url: https://github.com/example/book"),
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
    assert [cli.main([command]) for command in ("build", "refresh", "verify")] == [0, 0, 0]
    assert "Fifth" in (tmp_path / "_build/html/book/index.html").read_text("utf-8")
    page = (tmp_path / "_build/html/notebooks/fifth/01_thirds.html").read_text("utf-8")
    assert "mybinder.org/v2/gh/example/book/main" in page
    assert "colab.research.google.com/github/example/book/blob/main" in page
