import functools
import re
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from cases import ROOT
from playwright.sync_api import expect

from coopamc.running import catalog

SITE = ROOT / "build" / "site"
SOURCES = [*ROOT.glob("docs/*.md"), *catalog.notebooks()]
PAGES = ["index.html", *sorted(f"{path.parent.name}/{path.stem}.html" for path in SOURCES)]
# The text that a reader sees, less code and typeset mathematics.
PROSE = """() => {
    const article = document.querySelector('article').cloneNode(true);
    for (const node of article.querySelectorAll('pre, code, .sig, mjx-container')) node.remove();
    return article.textContent;
}"""


@pytest.fixture(scope="module")
def site():
    handler = functools.partial(SimpleHTTPRequestHandler, directory=SITE)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole(page, site, name):
    problems = []
    page.on("response", lambda response: response.status < 400 or problems.append(response.url))
    page.on("pageerror", problems.append)
    page.goto(site + name)
    expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0, timeout=20_000)
    page.wait_for_load_state("networkidle")

    assert page.locator("mjx-merror, [data-mjx-error]").count() == 0
    assert re.findall(r"\\[a-zA-Z(\[]+|\$|\*\*", page.evaluate(PROSE)) == []
    assert page.evaluate("[...document.images].filter(i => !i.naturalWidth || !i.alt).length") == 0
    assert page.outside == [] and problems == []


def test_maths_is_typeset_and_solutions_unfold(page, site):
    page.goto(site + "notebooks/02_adaptive_modulation.html")
    expect(page.locator("div.math mjx-container").first).to_be_visible()
    for summary, hidden in (
        ("Solution", "It falls."),
        ("Show the solution's code", "# Solution code"),
    ):
        expect(page.get_by_text(hidden).first).to_be_hidden()
        page.get_by_text(summary, exact=True).first.click()
        expect(page.get_by_text(hidden).first).to_be_visible()


def test_the_claims_table_the_api_and_search(page, site):
    page.goto(site + "notebooks/08_claims.html")
    expect(page.locator("#the-verdicts tbody tr")).to_have_count(9)
    page.goto(site + "search.html?q=power_threshold_db")
    page.locator("#search-results a", has_text="coopamc.power_threshold_db").click()
    expect(page.get_by_text("fixed modes meet the loss target")).to_be_visible()
