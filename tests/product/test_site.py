"""Build the book from the stored outputs, and read it in Chromium."""

import csv
import json
import re
import statistics
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import pypdfium2
import pytest
from playwright.sync_api import expect, sync_playwright

from stochdev_lite import InputError, _compendium, cli
from stochdev_lite._book.pdf import find_chromium
from stochdev_lite.ledger._interface import stored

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
    examples: all('div.example').length,
    solutions: all('details.solution').length,
    faults: {
      'unrendered maths': all('.math').filter((n) => !n.querySelector('mjx-container')).length,
      'broken maths': all('mjx-merror, mjx-assistive-mml [mathcolor=red]').length,
      'maths that opens at its end': all('div.math mjx-container').filter(
        (n) => n.getBoundingClientRect().left < n.parentElement.getBoundingClientRect().left - 1
      ).length,
      'raw TeX': article.textContent.match(/.{0,30}(\\\\[a-zA-Z]{2,}|\\$\\$).{0,30}/)?.[0],
      'internal id': article.textContent.match(
        /\\b(text_[a-d5]|(table|eq)_\\d+|(boor|kreps|homer_li|ncci)-\\d+)\\b/)?.[0],
      'unlinked reference': all('article .std-ref').find((n) => !n.closest('a'))?.textContent,
      'error output': all('.output.stderr, .output.traceback').length,
      'no alt text': all('article img').filter((i) => !i.alt || i.alt.endsWith('.png')).length,
      'sideways scroll': document.documentElement.scrollWidth > 390,
    },
  };
}"""

# The shares of a page's height, as it opens, that its teaching and its code take.
SHARES = """() => {
  const article = document.querySelector('article');
  const height = (selector, outside) => [...article.querySelectorAll(selector)]
    .filter((n) => !n.parentElement.closest(outside) && n.checkVisibility())
    .reduce((sum, n) => sum + n.offsetHeight, 0) / article.offsetHeight;
  const prose = 'p, ul, ol, div.math, table.table';
  return [height(prose, `${prose}, .cell`), height('details.hide, .cell_input', 'details.hide')];
}"""
LESSON = re.compile(r"notebooks/\w+/\d")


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
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=chromium, args=[offline])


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


def before_and_after(slider):
    """Return a slider's picture and label, before and after a key moves it."""
    frame, label, handle = (slider.locator(each) for each in ("img:visible", "output", "input"))
    before = frame.get_attribute("src"), label.inner_text()
    handle.press("End" if handle.input_value() == "0" else "Home")
    return before, (frame.get_attribute("src"), label.inner_text())


@pytest.fixture(scope="module")
def pages(browser, site, address):
    """What each page holds and what is wrong with it, at the width of a phone."""
    page = browser.new_page(viewport={"width": 390, "height": 800})
    own, bad_requests = (address, "data:", "blob:"), []

    # Not by page.route, which would turn off the browser's cache.
    page.on("request", lambda r: None if r.url.startswith(own) else bad_requests.append(r.url))
    page.on("response", lambda r: bad_requests.append(r.url) if r.status >= 400 else None)
    found = {}
    for path in sorted([*site.glob("book/**/*.html"), *site.glob("notebooks/**/*.html")]):
        name = path.relative_to(site).as_posix()
        page.set_viewport_size({"width": 1280 if LESSON.match(name) else 390, "height": 800})
        page.goto(address + name)
        page.evaluate("window.MathJax?.startup?.promise")
        shares = page.evaluate(SHARES)
        page.set_viewport_size({"width": 390, "height": 800})
        page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
        found[name] = page.evaluate(INSPECT) | {"shares": shares}
        found[name]["faults"]["outside or failed request"] = bad_requests.copy()
        bad_requests.clear()
        if found[name]["sliders"]:
            found[name]["slider"] = before_and_after(page.locator(".figure-slider").first)
    page.close()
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
    assert sum(page["examples"] for page in chapter) >= 10
    assert sum(page["solutions"] for page in chapter) >= 12
    assert sum(page["sliders"] for page in chapter) >= 1


def test_every_notebook_can_be_downloaded_as_it_is(pages, site, address, checkout):
    for path in checkout.glob("notebooks/**/*.ipynb"):
        if ".ipynb_checkpoints" in path.parts:
            continue
        name = path.relative_to(checkout).as_posix()
        assert f"{address}_sources/{name}" in pages[name.replace(".ipynb", ".html")]["links"]
        assert json.loads((site / "_sources" / name).read_bytes()) == json.loads(path.read_bytes())


def test_the_median_lesson_opens_as_prose_and_not_as_code(pages):
    prose, code = zip(
        *(p["shares"] for name, p in pages.items() if LESSON.match(name)), strict=True
    )
    print(f"Prose {statistics.median(prose):.0%}, code {statistics.median(code):.1%}")
    assert statistics.median(prose) >= 0.35
    assert statistics.median(code) < 0.08


def test_one_switch_shows_a_lessons_code_and_the_site_remembers(browser, site):
    page = browser.new_page()
    chapter, code = f"{site.as_uri()}/notebooks/homer_li", "div.cell_input:visible"
    page.goto(f"{chapter}/replication/01_tables.html")
    expect(page.locator(code).first).to_be_visible()
    page.goto(f"{chapter}/04_blending.html")
    expect(page.locator(code)).to_have_count(0)
    page.get_by_role("switch").check()
    page.goto(f"{chapter}/02_curves_to_events.html")
    expect(page.get_by_role("switch")).to_be_checked()
    expect(page.locator("details.hide:not([open])")).to_have_count(0)
    expect(page.locator(code).first).to_be_visible()


def test_by_file_the_download_button_saves_the_notebook(browser, site, checkout):
    name, page = "notebooks/homer_li/04_blending.ipynb", browser.new_page()
    page.goto((site / name).with_suffix(".html").as_uri())
    page.locator(".dropdown-download-buttons > button").click()
    with page.expect_download() as download:
        page.locator("a.btn-download-source-button").click()
    assert download.value.suggested_filename == "04_blending.ipynb"
    assert download.value.path().read_bytes() == (checkout / name).read_bytes()


def test_by_file_and_keyboard_a_drill_marks_names_a_mistake_and_deals_again(browser, site):
    page = browser.new_page(viewport={"width": 390, "height": 800})
    page.goto((site / "notebooks/homer_li/practice.html").as_uri())
    drill = page.locator(".drill").first
    data = json.loads(drill.get_attribute("data-drill"))
    first, box, verdict = (
        data["variants"][0],
        drill.get_by_label("Your answer"),
        drill.get_by_role("status"),
    )

    def answer(value):
        digits = f"{value:,.{data['places']}f}"
        box.fill(f"{digits}%" if data["unit"] == "%" else f"${digits}")
        box.press("Enter")

    expect(drill.locator("details > div")).to_be_hidden()
    words, mistaken = next(iter(first["mistakes"].items()))
    answer(mistaken)
    expect(verdict).to_contain_text(words)
    answer(first["answer"] + 10 ** -data["places"])
    expect(verdict).to_contain_text("Not quite")
    answer(first["answer"])
    expect(verdict).to_have_text("✓ Right.")

    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    asked = drill.locator(".drill-question").inner_html()
    as_html = "(html) => Object.assign(document.createElement('div'), {innerHTML: html}).innerHTML"
    (dealt,) = (v for v in data["variants"] if page.evaluate(as_html, v["question"]) == asked)
    assert dealt != first
    assert drill.locator("details > div").inner_html() == page.evaluate(as_html, dealt["solution"])
    answer(dealt["answer"])
    expect(verdict).to_have_text("✓ Right.")
    page.reload()
    expect(page.get_by_text("You have had this drill right")).to_have_count(1)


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


def test_every_slider_moves(pages):
    for before, after in (page["slider"] for page in pages.values() if page["sliders"]):
        assert before[0] != after[0] and before[1] != after[1]


@pytest.mark.parametrize(
    ("term", "lesson"),
    [("OEP", "homer_li/01"), ("burning cost", "boor/01"), ("effective deviate", "kreps/02")],
)
def test_by_file_a_search_finds_the_lesson_before_the_api_with_an_excerpt(
    browser, site, term, lesson
):
    page = browser.new_page()
    page.goto((site / "book/index.html").as_uri())
    page.locator("button.search-button__button:visible").first.click()
    page.locator("input[name=q]:visible").fill(term)
    page.keyboard.press("Enter")
    expect(page.locator("p.search-summary")).to_contain_text("finished", timeout=60_000)
    found = page.locator("ul.search > li > a").evaluate_all("links => links.map((a) => a.href)")
    place = next(i for i, address in enumerate(found) if lesson in address)
    assert place < 8 and not any("/api" in address for address in found[:place])
    expect(page.locator("ul.search p.context").first).to_be_visible()


def test_the_pdf_has_the_solutions_the_maths_and_the_figures(site, pages):
    pdf = list(pypdfium2.PdfDocument(site / "stochdev-lite.pdf"))
    text = " ".join(" ".join(page.get_textpage().get_text_bounded() for page in pdf).split())
    assert "The annual totals are 100, 200, 100 and seven zeros" in text  # a solution
    assert "Worked solution" in text and "New numbers Worked" not in text  # a drill, on paper
    assert "\\frac" not in text
    kind = [pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]
    images = sum(len(list(page.get_objects(kind))) for page in pdf)
    assert images >= sum(page["figures"] for page in pages.values())
