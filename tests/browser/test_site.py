import functools
import re
import threading
import zipfile
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from cases import ROOT
from playwright.sync_api import expect
from website import front_page

import coopamc as ca
from coopamc.cli import catalog, main
from coopamc.notebook.sliders import moving_at

SITE = ROOT / "build" / "site"
SOURCES = [*ROOT.glob("docs/*.md"), *catalog.notebooks()]
PAGES = ["index.html", *sorted(f"{path.parent.name}/{path.stem}.html" for path in SOURCES)]
PHONE = {"width": 375, "height": 667}
SCREENS = [PHONE, {"width": 1280, "height": 720}]
# The text that a reader sees, less code and typeset mathematics.
PROSE = """() => {
    const article = document.querySelector('article').cloneNode(true);
    for (const node of article.querySelectorAll('pre, code, .sig, mjx-container')) node.remove();
    return article.textContent;
}"""

CUT_FORMULAS = """() => [...document.querySelectorAll('.math-wrapper')]
    .filter(x => x.scrollWidth > x.clientWidth + 2).map(x => x.closest('section').id)"""
WRAPPED_CODE = """() => [...document.querySelectorAll('.cell_input pre')]
    .filter(x => getComputedStyle(x).whiteSpace !== 'pre').length"""
DRAWN_CURVES = """() => {
    const line = [...Bokeh.documents[0].all_models].find(x => x.type === 'GlyphRenderer');
    const columns = Object.entries(line.data_source.data);
    return Object.fromEntries(columns.map(([name, values]) => [name, Array.from(values)]));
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


@pytest.mark.parametrize("name", PAGES)
def test_a_page_fits_a_phone(page, site, name):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(site + name)
    expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0, timeout=20_000)
    page.wait_for_load_state("networkidle")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.evaluate(CUT_FORMULAS) == []
    assert page.evaluate(WRAPPED_CODE) == 0


def test_the_sliders_need_no_kernel_and_agree_with_the_package(page, site):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(site + "notebooks/12_explorer.html")
    board, setting = page.locator("#explorer-board"), {"snr_db": 10}
    moves = [
        (0, {"snr_db": 12}),
        (1, {"d": 0.4}),
        (2, {"p_loss": 0.01}),
        (3, {"retries": 2}),
        (4, {"fading_m": 3}),
        (5, {"memory": moving_at(3)}),
    ]
    expect(board.get_by_text("1.64 bit/symbol")).to_be_visible(timeout=20_000)
    for slider, change in moves:
        before = board.locator("canvas").first.screenshot()
        board.locator(".noUi-handle").nth(slider).press("ArrowRight")
        design = ca.cooperative_arq(ca.Scenario.on_line(**(setting := setting | change)))
        expect(board.get_by_text(f"{design.efficiency:.2f} bit/symbol")).to_be_visible()
        expect(board.get_by_text(f"strict loss rate {design.strict_plr:.2g}.")).to_be_visible()
        target = design.choices["source_target"]
        expect(board.get_by_text(f"source's target is {target:.2g}.")).to_be_visible()
        expect(board.get_by_text("Markov chain")).to_have_count(int("memory" in setting))
        page.wait_for_timeout(300)
        assert board.locator("canvas").first.screenshot() != before
    assert page.outside == []
    assert sum(path.stat().st_size for path in (SITE / "explorer").iterdir()) < 3e6
    assert [x for x in PAGES if "bokeh" in (SITE / x).read_text(encoding="utf-8")] == [
        "index.html",
        "notebooks/12_explorer.html",
    ]


def test_the_front_pages_slider_moves_fig_2_and_agrees_with_the_package(page, site):
    page.goto(site + "index.html")
    board = page.locator("#fig2-board")
    expect(board.get_by_text("Largest gain")).to_be_visible(timeout=20_000)
    expect(board.locator("img")).to_have_count(0)
    pictures = set()
    for keys, d in (([], 0.2), (["ArrowRight"] * 15, 0.5), (["Home"], 0), (["End"], 0.9)):
        for key in keys:
            board.get_by_role("slider", name="Relay position d").press(key)
        expect(board.get_by_text(f"Relay position d: {d:g}", exact=True)).to_be_visible()
        drawn = page.evaluate(DRAWN_CURVES)
        snr_db = np.array(drawn["snr_db"])
        assert snr_db.tolist() == np.arange(0, 30.25, 0.25).tolist()
        scenario = ca.Scenario.on_line(snr_db, d)
        design, alone = ca.cooperative_arq(scenario), ca.amc_only(scenario)
        assert design.feasible.all()  # The figure has no way to show a missed target.
        assert drawn["cooperative"] == pytest.approx(design.efficiency, rel=1e-5)
        assert drawn["amc_only"] == pytest.approx(alone.efficiency, rel=1e-5)
        gain = design.efficiency - alone.efficiency
        read_out = f"{gain.max():.2f} bit/symbol, at {snr_db[gain.argmax()]:g} dB."
        expect(board.get_by_text(read_out)).to_be_visible()
        page.wait_for_timeout(300)
        pictures.add(board.locator("canvas").first.screenshot())
    assert len(pictures) == 4
    assert page.outside == []


@pytest.mark.parametrize("width", [390, 1280])
def test_without_javascript_the_front_page_has_three_legible_pictures(new_page, site, width):
    page = new_page(java_script_enabled=False)
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(site + "index.html")
    for number in (2, 3, 4):
        assert page.get_by_alt_text(f"Fig. {number}").bounding_box()["width"] > 300


@pytest.mark.parametrize("number", [2, 3, 4])
def test_a_readme_without_one_of_its_figures_is_refused(number):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    without = re.sub(rf'<img src="figures/fig{number}_.*\n', "", readme)
    with pytest.raises(ValueError, match=r"three consecutive lines of README\.md"):
        front_page.from_readme(without, has_report=False)


def test_a_readme_whose_commands_cannot_be_left_out_is_refused():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    with pytest.raises(ValueError, match=r"block of commands in README\.md"):
        front_page.from_readme(readme.replace("```sh", "```text"), has_report=False)


@pytest.mark.parametrize("size", SCREENS)
def test_the_front_page_opens_with_three_ways_in_and_no_word_of_building_it(page, site, size):
    page.set_viewport_size(size)
    page.goto(site + "index.html")
    first = catalog.notebooks()[0]
    ways = {
        "Read the lessons": f"notebooks/{first.stem}.html",
        "Run them in your browser": f"lite/lab/index.html?path=lessons/{first.name}",
        "Read the report": "paper.pdf",
    }
    for text, target in ways.items():
        link = page.get_by_role("link", name=text)
        expect(link).to_have_attribute("href", target)
        expect(link).to_be_in_viewport()
    assert "make site" not in page.locator("article").inner_text()


def test_the_side_bar_has_the_lessons_in_order_and_the_explorer_as_a_tool(page, site):
    page.goto(site + "index.html")
    tool = page.locator(".sidebar-tree .caption:has-text('Tool') + ul a")
    expect(tool).to_have_text(["Explorer"])
    entries = page.locator(".sidebar-tree a[href^='notebooks/']").all_text_contents()
    numbers = [int(found[1]) for entry in entries if (found := re.match(r"(\d+)\.", entry))]
    assert len(entries) == len(catalog.SHIPPED) and numbers == sorted(numbers)


def test_a_finger_moves_the_front_pages_slider_and_d_is_explained_beside_it(new_page, site):
    page = new_page(has_touch=True)
    page.set_viewport_size(PHONE)
    page.goto(site + "index.html")
    board = page.locator("#fig2-board")
    expect(board.get_by_text("Relay position d: 0.2", exact=True)).to_be_visible(timeout=20_000)
    board.scroll_into_view_if_needed()
    expect(board.get_by_text("fraction d of the way")).to_be_in_viewport()
    area = board.locator(".noUi-touch-area").bounding_box()
    assert min(area["width"], area["height"]) >= 44

    finger = page.context.new_cdp_session(page)
    x, y = area["x"] + area["width"] / 2, area["y"] + area["height"] - 2  # At its very edge.
    for kind, points in (
        ("touchStart", [{"x": x, "y": y}]),
        ("touchMove", [{"x": PHONE["width"] - 1, "y": y}]),
        ("touchEnd", []),
    ):
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    expect(board.get_by_text("Relay position d: 0.9", exact=True)).to_be_visible()


@pytest.mark.parametrize("size", SCREENS)
def test_the_explorers_plots_and_sliders_are_in_view_together(page, site, size):
    page.set_viewport_size(size)
    page.goto(site + "notebooks/12_explorer.html")
    board = page.locator("#explorer-board")
    expect(board.get_by_text("bit/symbol")).to_be_visible(timeout=20_000)
    plots = [x.bounding_box() for x in board.locator(".bk-Figure").all()]
    handles = [x.bounding_box() for x in board.locator(".noUi-handle").all()]
    assert (len(plots), len(handles)) == (2, 6)
    assert all(plot["width"] > 300 and plot["height"] > 180 for plot in plots)
    top = min(box["y"] for box in plots + handles)
    bottom = max(box["y"] + box["height"] for box in plots + handles)
    header = page.locator(".mobile-header").bounding_box() or {"height": 0}
    assert bottom - top <= size["height"] - header["height"]


@pytest.mark.parametrize("name", PAGES)
def test_no_local_link_is_dead(name):
    html = (SITE / name).read_text(encoding="utf-8")
    for link in set(re.findall(r'<a [^>]*href="(?!https?:)([^"]+)"', html)):
        path, _, anchor = link.partition("#")
        path, _, lesson = path.partition("?path=")
        assert not lesson or (SITE / "lite" / "files" / lesson).is_file(), link
        target = (SITE / name).parent / path if path else SITE / name
        assert target.is_file(), link
        assert not anchor or f'id="{anchor}"' in target.read_text(encoding="utf-8"), link


def test_the_report_can_be_downloaded(page, site):
    page.goto(site + "index.html")
    link = page.get_by_role("link", name="Read the report")
    report = page.request.get(site + link.get_attribute("href")).body()
    assert report.startswith(b"%PDF")


def download(page, text):
    with page.expect_download() as started:
        page.get_by_role("link", name=text).click()
    return started.value


def test_the_downloads_are_the_copies_that_the_command_hands_out(page, site, tmp_path):
    main(["notebooks", "--student", str(tmp_path)])
    student_copies = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    (lesson,) = catalog.notebooks(("04",))
    assert student_copies[lesson.name] != lesson.read_bytes()

    page.goto(site + f"notebooks/{lesson.stem}.html")
    for text, content in (
        ("Download with solutions", lesson.read_bytes()),
        ("Download without solutions", student_copies[lesson.name]),
    ):
        file = download(page, text)
        assert (file.suggested_filename, file.path().read_bytes()) == (lesson.name, content)

    page.goto(site + "docs/lecturers.html")
    with zipfile.ZipFile(download(page, "Download all student copies").path()) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == student_copies


def test_maths_is_typeset_and_solutions_unfold(page, site):
    page.goto(site + "notebooks/02_adaptive_modulation.html")
    expect(page.locator("div.math mjx-container").first).to_be_visible()
    for text, content in (("Solution", "> p"), ("Show the solution's code", "pre")):
        summary = page.get_by_text(text, exact=True)
        hidden = page.locator("details", has=summary).first.locator(content).first
        expect(hidden).to_be_hidden()
        summary.first.click()
        expect(hidden).to_be_visible()


def test_the_verdicts_the_api_and_search(page, site):
    page.goto(site + "notebooks/08_claims.html")
    expect(page.locator("#the-verdicts ol").first.locator("li")).to_have_count(5)
    page.goto(site + "search.html?q=power_threshold_db")
    page.locator("#search-results a", has_text="coopamc.power_threshold_db").click()
    expect(page.get_by_text("fixed modes meet the loss target")).to_be_visible()
