"""The lessons in JupyterLite, under a sub-path. `make test-lite` runs this file."""

import functools
import os
import re
import subprocess
import sys
import threading
import time
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import build_paper
import nbformat
import numpy as np
import pandas as pd
import pytest
from cases import measured_table
from lite_reader import (
    NOTEBOOK,
    SLOW_MODULES,
    append_to_tagged,
    begin,
    begin_run,
    command,
    contents,
    errors,
    insert_first,
    open_file,
    open_tabs,
    printed,
    run_all,
    save,
    shown,
    slow_modules_loaded,
    wait_during_run,
    wait_for_first_figure,
    wait_for_notebook,
    wait_for_preloading,
)
from myst_parser.mdit_to_docutils.base import default_slugify
from playwright.sync_api import expect
from website import lite

import coopamc as ca
from coopamc.cli import catalog, runner
from coopamc.notebook.key import KEY

PYODIDE = os.environ.get("COOPAMC_PYODIDE")
LESSONS = catalog.notebooks(tuple(os.environ.get("COOPAMC_LESSONS", "").split()) or ("",))
SET_UP = "import coopamc as ca"
READING_SECONDS = 30
# The install cell of notebook 4's browser copy in releases 0.3.0 and 0.4.0.
INSTALL_030 = """\
# Loading, for the browser only
print("Loading numpy, scipy, matplotlib, tqdm…")
import os

import piplite

os.environ["COOPAMC_PROGRESS"] = "0"  # A bar would show as a red error.
await piplite.install(['numpy', 'scipy', 'matplotlib', 'tqdm'])
await piplite.install(['coopamc'], deps=False)
import coopamc.notebook
import tqdm

tqdm.tqdm.monitor_interval = 0  # A browser has no threads.
print("Ready.")"""


def only_with(number):
    chosen = any(path.name.startswith(number) for path in LESSONS)
    return pytest.mark.skipif(not chosen, reason=f"LESSONS lacks {number}")


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    root = tmp_path_factory.mktemp("served")
    lite.build(root / "coopamc/lite", tmp_path_factory.mktemp("lite"), PYODIDE and Path(PYODIDE))

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(Handler, directory=root)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/coopamc/lite/lab/index.html?path="
        server.shutdown()


@pytest.fixture
def new_reader(new_page, address):
    """Call it for a reader with an empty browser. With a local Pyodide, nothing may leave here."""
    pages = []

    def make():
        page = new_page()
        pages.append(page)
        if not PYODIDE:
            page.context.unroute_all()
        page.context.set_default_timeout(120_000)
        page.open = lambda path: (page.goto(address + path), wait_for_notebook(page))
        return page

    yield make
    assert [url for page in pages for url in page.outside] == []


@pytest.fixture
def reader(new_reader):
    return new_reader()


def seconds_to_first_figure_after_reading(reader, path):
    """Press Run All half a minute after opening the link, and time the wait from then."""
    start = time.monotonic()
    reader.open(f"lessons/{path.name}")
    command(reader, "notebook:clear-all-cell-outputs")
    reader.wait_for_timeout(1000 * max(start + READING_SECONDS - time.monotonic(), 0))
    pressed = time.monotonic()
    begin(reader, "notebook:run-all-cells")
    wait_for_first_figure(reader)
    seconds = time.monotonic() - pressed
    reader.context.close()  # Its kernel would slow the next measurement.
    return seconds


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_runs_and_gives_the_stored_numbers(new_reader, path):
    """Print | notebook | download | first figure at once | and after reading | run | ratio |."""
    reader = new_reader()
    sizes = {}
    reader.context.on(
        "response", lambda x: sizes.update({x.url: int(x.headers.get("content-length", 0))})
    )
    start = time.monotonic()
    reader.open(f"lessons/{path.name}")
    begin_run(reader)
    wait_during_run(  # On both sides, the clock starts after the set-up cell's imports.
        reader,
        f"[...{NOTEBOOK}.model.cells].find(x => x.sharedModel.source.includes('{SET_UP}'))"
        ".executionCount",
    )
    ready = time.monotonic()
    expect(reader.locator(".jp-OutputArea").get_by_text("Ready.")).to_be_visible()
    wait_for_first_figure(reader)
    first_figure = time.monotonic() - start
    wait_during_run(reader)
    seconds = time.monotonic() - ready
    fresh, stored = contents(reader), nbformat.read(path, 4)

    outputs = [x for cell in fresh.cells for x in cell.get("outputs", [])]
    assert [x.text for x in outputs if x.get("name") == "stderr"] == []
    assert build_paper.same(build_paper.results(fresh), build_paper.results(stored))
    assert shown(fresh, "image/png") == shown(stored, "image/png")
    assert printed(fresh).count(": correct.") == printed(stored).count(": correct.")

    reader.context.close()  # Its kernel would slow the next measurements.
    after_reading = seconds_to_first_figure_after_reading(new_reader(), path)
    (native,) = runner.run([path], {"out_dir": ""})[0].values()
    times = [x.metadata.papermill.duration or 0 for x in native.cells]
    set_up = next(k for k, x in enumerate(native.cells) if SET_UP in x.source)
    native_seconds = sum(times[set_up + 1 :])
    ratio = f"{seconds / native_seconds:.1f}" if native_seconds > 0.1 else ""  # Nothing to time.
    print(
        f"\n| {path.name[:2]} | {sum(sizes.values()) / 1e6:.0f} MB | {first_figure:.0f} s "
        f"| {after_reading:.1f} s | {seconds:.1f} s | {ratio} |"
    )


@only_with("02")
def test_the_libraries_load_with_no_cell_run_and_again_after_a_restart(reader):
    reader.open("student/02_adaptive_modulation.ipynb")
    published = contents(reader).cells
    code = "".join(cell.source for cell in published if cell.cell_type == "code")
    needed = {name for name in SLOW_MODULES if name.startswith("matplotlib") or name in code}
    assert slow_modules_loaded(reader) >= needed
    assert contents(reader).cells == published

    reader.wait_for_function(f"!{NOTEBOOK}.model.dirty")  # JupyterLab notes Python's version.
    reader.evaluate(f"{NOTEBOOK}.model.contentChanged.connect(() => window.changed = true)")
    reader.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    assert slow_modules_loaded(reader) >= needed
    assert not reader.evaluate("window.changed")

    reader.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    run_all(reader)


@only_with("04")
def test_preloading_leaves_no_name_and_no_history(reader):
    reader.open("lessons/04_joint_design.ipynb")
    wait_for_preloading(reader)
    probe = "len(In), {'coopamc', 'os', 'scipy'} & globals().keys()"
    insert_first(reader, "code", probe)
    command(reader, "notebook:run-cell")
    cell = contents(reader).cells[0]
    (result,) = cell.outputs
    assert result.data["text/plain"] == "(2, set())"  # In[0] is empty, and In[1] is this cell.
    assert cell.execution_count == result.execution_count == 1


def run_in_ordinary_jupyter(path):
    """Run a file as it is, with the kernel that it names, and return it with the new outputs."""
    jupyter = [sys.executable, "-m", "nbconvert", "--execute", "--inplace", "--allow-errors"]
    subprocess.run([*jupyter, "--to=notebook", path], check=True)
    return nbformat.read(path, 4)


def download(reader, folder):
    """Choose File > Download, and return the file."""
    with reader.expect_download() as started:
        command(reader, "docmanager:download")
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


@only_with("04")
def test_a_lesson_of_an_earlier_release_runs_and_can_be_handed_in_less_one_cell(reader, tmp_path):
    reader.open("lessons/04_joint_design.ipynb")
    saved = contents(reader)
    (install,) = (cell for cell in saved.cells if cell.id == "install")
    install.source = INSTALL_030
    path = "lessons/04_joint_design (0.3.0).ipynb"
    save(reader, path, saved)
    open_file(reader, path)
    assert "matplotlib.font_manager" in slow_modules_loaded(reader)
    run_all(reader)

    handed_in = download(reader, tmp_path)
    notebook = nbformat.read(handed_in, 4)
    first_code_cell = next(cell for cell in notebook.cells if cell.cell_type == "code")
    manual = (lite.ROOT / "docs/running.md").read_text(encoding="utf-8")
    assert f"`{first_code_cell.source.splitlines()[0]}`" in manual
    notebook.cells.remove(first_code_cell)
    nbformat.write(notebook, handed_in)
    assert errors(run_in_ordinary_jupyter(handed_in)) == []


@only_with("04")
@pytest.mark.parametrize("library", ["coopamc", "scipy", "contourpy"])
def test_a_failed_download_stops_the_loading_cell_and_its_advice_works(reader, library):
    """The site serves the first, Pyodide the second, and the third comes with matplotlib."""
    wheel = re.compile(rf"/{library}-[^/]*\.whl")
    reader.context.route(wheel, lambda route: route.abort())
    reader.open("lessons/04_joint_design.ipynb")
    command(reader, "notebook:run-all-cells")
    assert "Ready." not in printed(contents(reader))
    assert "Check your network connection" in errors(contents(reader))[0]
    expect(reader.locator(".jp-OutputArea").first).to_be_in_viewport()

    reader.context.unroute(wheel)
    reader.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    run_all(reader)


@only_with("04")
def test_a_failed_download_of_python_shows_the_red_cross_and_ends_the_tests_wait(reader):
    reader.context.route("**/pyodide.mjs", lambda route: route.abort())
    reader.open("lessons/04_joint_design.ipynb")
    with pytest.raises(AssertionError, match="Python did not start"):
        run_all(reader)


@only_with("04")
def test_an_error_far_above_the_end_is_shown_and_ends_the_tests_wait(reader):
    reader.open("lessons/04_joint_design.ipynb")
    append_to_tagged(reader, "parameters", "d = 1")
    begin_run(reader)
    with pytest.raises(AssertionError, match="d must be"):
        wait_for_first_figure(reader)
    expect(reader.locator(".jp-OutputArea").get_by_text("ValueError").last).to_be_in_viewport()

    reader.mouse.move(800, 500)
    reader.mouse.wheel(0, 5000)  # The reader may leave it.
    append_to_tagged(reader, "parameters", "d = 0.2")
    reader.wait_for_timeout(1000)
    expect(reader.locator(".jp-OutputArea").get_by_text("ValueError").last).not_to_be_in_viewport()


@only_with("04")
def test_before_a_run_the_results_are_as_stored_and_the_contents_are_listed(reader):
    (path,) = catalog.notebooks(("04",))
    stored = nbformat.read(path, 4)
    outputs = [x for cell in stored.cells for x in cell.get("outputs", [])]
    texts = [x.get("text") or x.data["text/plain"] for x in outputs if is_plain_text(x)]
    assert any("\n" in text.strip() for text in texts)
    reader.open(f"lessons/{path.name}")
    expect(reader.locator(".jp-RenderedText.jp-OutputArea-output")).to_have_text(texts)
    reader.get_by_role("tab", name="Table of Contents").click()
    expect(reader.locator(".jp-tocItem")).to_have_count(1 + len(section_headings(stored)))


def is_plain_text(output):
    return output.output_type == "stream" or list(output.data) == ["text/plain"]


def section_headings(notebook):
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return re.findall(r"^##+ (.*)", prose, re.MULTILINE)


@only_with("04")
def test_a_link_to_a_section_opens_that_section(reader):
    (target,) = catalog.notebooks(("08",))
    plain = [x for x in section_headings(nbformat.read(target, 4)) if not re.search(r"[$`*]", x)]
    middle, late = plain[len(plain) // 2], plain[-2]
    reader.open("lessons/04_joint_design.ipynb")
    insert_first(reader, "markdown", f"[Over there]({target.name}#{default_slugify(middle)})")
    command(reader, "notebook:render-all-markdown")
    reader.get_by_role("link", name="Over there").click()
    reader.wait_for_function(f"{NOTEBOOK}.context.path === 'lessons/{target.name}'")
    wait_for_notebook(reader)
    reader.wait_for_timeout(3000)  # It must stay in view as formulas and figures are drawn.
    expect(reader.get_by_role("heading", name=middle).first).to_be_in_viewport(timeout=60_000)

    reader.keyboard.press("Shift")
    insert_first(reader, "markdown", f"[Further down](#{default_slugify(late)})")
    command(reader, "notebook:render-all-markdown")
    reader.get_by_role("link", name="Further down").click()
    expect(reader.get_by_role("heading", name=late).first).to_be_in_viewport()


@only_with("04")
def test_a_second_lesson_opens_alone_and_a_reload_keeps_the_one_in_front(reader):
    first, second = catalog.notebooks()[:2]
    reader.open(f"lessons/{first.name}")
    reader.wait_for_timeout(3000)  # JupyterLab notes its open tabs after a pause.
    reader.open(f"lessons/{second.name}")
    reader.wait_for_timeout(3000)
    assert open_tabs(reader) == [second.name]
    assert reader.evaluate("[...jupyterapp.serviceManager.sessions.running()].length") == 1

    own = "mine & #1.ipynb"
    save(reader, own, contents(reader))
    open_file(reader, own)
    reader.wait_for_function(f"!{NOTEBOOK}.model.dirty")
    reader.reload()
    wait_for_notebook(reader)
    assert open_tabs(reader) == [own]


@only_with("04")
def test_a_keystroke_during_a_save_is_saved_by_the_next(reader):
    path = "student/04_joint_design.ipynb"
    reader.open(path)
    reader.evaluate(
        f"""async () => {{
            const {{context, model}} = {NOTEBOOK};
            const type = (_context, state) => state === 'started' && queueMicrotask(() => {{
                model.cells.get(0).sharedModel.source += ' Typed late.';
            }});
            context.saveState.connect(type);
            await context.save();
            context.saveState.disconnect(type);
        }}"""
    )
    assert reader.evaluate(f"{NOTEBOOK}.model.dirty")
    reader.wait_for_function(f"!{NOTEBOOK}.model.dirty")
    saved = reader.evaluate("x => jupyterapp.serviceManager.contents.get(x, {content: true})", path)
    assert "Typed late." in str(saved["content"]["cells"][0])


@only_with("12")
def test_a_slider_moves_the_picture_and_a_link_opens_the_next_lesson(reader):
    reader.open("lessons/12_explorer.ipynb")
    run_all(reader)
    picture = reader.locator("img.widget-image")
    before, source = picture.screenshot(), picture.get_attribute("src")
    reader.locator(".noUi-handle").first.press("ArrowRight")
    expect(picture).not_to_have_attribute("src", source, timeout=60_000)
    reader.wait_for_function("document.querySelector('img.widget-image').complete")
    assert picture.screenshot() != before
    reader.get_by_role("link", name="notebook 4").first.click()
    reader.wait_for_function(f"{NOTEBOOK}.context.path === 'lessons/04_joint_design.ipynb'")
    assert "matplotlib.font_manager" in slow_modules_loaded(reader)
    run_all(reader)


@only_with("12")
def test_the_lesson_fills_a_phones_screen(reader):
    reader.set_viewport_size({"width": 390, "height": 844})
    reader.open("lessons/12_explorer.ipynb")
    expect(reader.locator(".jp-DirListing")).to_be_hidden()
    assert reader.locator(".jp-Notebook").bounding_box()["width"] > 300


@only_with("04")
def test_a_students_answer_is_checked_survives_a_reload_and_can_be_handed_in(reader, tmp_path):
    number = next(x for x in KEY if x.startswith("4.") and not KEY[x].trials)
    mine = f'nb.check("{number}", {np.asarray(KEY[number].right()).tolist()})'
    reader.open("student/04_joint_design.ipynb")
    expect(reader.locator("summary")).to_have_count(0)
    append_to_tagged(reader, "answer", mine)
    assert f"Exercise {number}: correct." in printed(run_all(reader))
    reader.wait_for_function(f"!{NOTEBOOK}.model.dirty")  # It saves by itself.
    reader.reload()
    wait_for_notebook(reader)
    assert any(mine in cell.source for cell in contents(reader).cells)

    handed_in = download(reader, tmp_path)
    nbformat.validate(nbformat.read(handed_in, 4))
    marked = run_in_ordinary_jupyter(handed_in)
    assert errors(marked) == [] and "Ready." not in printed(marked)
    assert f"Exercise {number}: correct." in printed(marked)


@only_with("13")
@pytest.mark.parametrize("name", ["mine.csv", "mine.xlsx"])
def test_an_uploaded_file_is_used(reader, tmp_path, name):
    measured_table(3, 20).save(tmp_path / "mine.csv")
    pd.read_csv(tmp_path / "mine.csv", comment="#").to_excel(tmp_path / "mine.xlsx", index=False)
    mine = tmp_path / name
    rates = ca.read_modes(mine).rate.tolist()
    assert rates != ca.HIPERLAN2.rate.tolist()
    scenario = ca.Scenario.on_line(10, modes=ca.read_modes(mine, "measured"))
    efficiency = ca.cooperative_arq(scenario).efficiency
    reader.open("lessons/13_your_own_modem.ipynb")
    with reader.expect_file_chooser() as chooser:
        reader.get_by_title("Upload Files").first.click()
    chooser.value.set_files(mine)
    expect(reader.locator(".jp-DirListing-item", has_text=name)).to_be_visible()
    reader.get_by_role("tab", name="13_your_own_modem.ipynb").click()  # The upload opened a tab.
    append_to_tagged(reader, "parameters", f'modes = "{name}"')
    probe = f"""
probed = ca.Scenario.on_line(10, modes=ca.read_modes({name!r}, "measured"))
print(p.table.rate.tolist(), format(ca.cooperative_arq(probed).efficiency, ".4f"))"""
    append_to_tagged(reader, "answer", probe)
    assert f"{rates} {efficiency:.4f}" in printed(run_all(reader))
