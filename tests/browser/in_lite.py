"""The lessons in JupyterLite, under a sub-path. `make test-lite` runs this file."""

import functools
import os
import re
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
from playwright.sync_api import expect
from website import lite

import coopamc as ca
from coopamc.cli import catalog, runner

PYODIDE = os.environ.get("COOPAMC_PYODIDE")
LESSONS = catalog.notebooks(tuple(os.environ.get("COOPAMC_LESSONS", "").split()) or ("",))
NOTEBOOK = "jupyterapp.shell.currentWidget"
PATIENCE_MS = 900_000
SET_UP = "import coopamc as ca"
READING_SECONDS = 30
SLOW_MODULES = ("matplotlib.font_manager", "scipy.optimize", "sympy")
# The install cell of notebook 4's browser copy in release 0.3.0.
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


def wait_for_notebook(page):
    """Wait until the notebook shows and has been given a kernel, which may still be starting."""
    page.wait_for_function(f"window.{NOTEBOOK.replace('.', '?.')}?.sessionContext?.session?.kernel")


def wait_for_preloading(page):
    """Wait until the kernel has been idle for two seconds, in which preloading would begin."""
    page.evaluate("window.busyAt = Date.now()")
    page.wait_for_function(
        f"""() => {{
            if ({NOTEBOOK}.sessionContext.session?.kernel?.status !== 'idle') busyAt = Date.now();
            return Date.now() - busyAt > 2000;
        }}""",
        timeout=PATIENCE_MS,
    )


def slow_modules_loaded(page):
    """Ask the kernel, after its preloading and without a cell."""
    wait_for_preloading(page)
    answer = page.evaluate(
        f"""async code => {{
            let text = '';
            const request = {NOTEBOOK}.sessionContext.session.kernel.requestExecute({{code}});
            request.onIOPub = message => text += message.content.text ?? '';
            await request.done;
            return text;
        }}""",
        f"import sys; print(*sys.modules.keys() & {SLOW_MODULES})",
    )
    return set(answer.split())


def begin(page, name):
    page.evaluate(
        "name => { window.done = false; "
        "jupyterapp.commands.execute(name).finally(() => window.done = true) }",
        name,
    )


def command(page, name):
    begin(page, name)
    page.wait_for_function("window.done", timeout=PATIENCE_MS, polling=100)


def contents(page):
    return nbformat.from_dict(page.evaluate(f"{NOTEBOOK}.model.toJSON()"))


def wait_for_first_figure(page):
    page.locator(".jp-OutputArea img").first.wait_for(state="attached", timeout=PATIENCE_MS)


def run_all(page):
    command(page, "notebook:clear-all-cell-outputs")
    command(page, "notebook:run-all-cells")
    notebook = contents(page)
    outputs = [x for cell in notebook.cells for x in cell.get("outputs", [])]
    assert [x.evalue for x in outputs if x.output_type == "error"] == []
    assert all(x.execution_count for x in notebook.cells if x.cell_type == "code")
    return notebook


def edit(page, old, new):
    """Replace text in the first cell that has it."""
    page.evaluate(
        f"""([old, now]) => {{
            const cell = [...{NOTEBOOK}.model.cells].find(x => x.sharedModel.source.includes(old));
            cell.sharedModel.source = cell.sharedModel.source.replace(old, now);
        }}""",
        [old, new],
    )


def printed(notebook):
    outputs = (x for cell in notebook.cells for x in cell.get("outputs", []))
    return "".join(
        "".join(x.get("text") or x.get("data", {}).get("text/plain", "")) for x in outputs
    )


def shown(notebook, kind):
    return sum(
        kind in x.get("data", {}) for cell in notebook.cells for x in cell.get("outputs", [])
    )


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
    after_reading = seconds_to_first_figure_after_reading(new_reader(), path)
    reader = new_reader()
    sizes = {}
    reader.context.on(
        "response", lambda x: sizes.update({x.url: int(x.headers.get("content-length", 0))})
    )
    start = time.monotonic()
    reader.open(f"lessons/{path.name}")
    command(reader, "notebook:clear-all-cell-outputs")
    begin(reader, "notebook:run-all-cells")
    reader.wait_for_function(  # On both sides, the clock starts after the set-up cell's imports.
        f"[...{NOTEBOOK}.model.cells].find(x => x.sharedModel.source.includes('{SET_UP}'))"
        ".executionCount",
        timeout=PATIENCE_MS,
        polling=50,
    )
    ready = time.monotonic()
    expect(reader.locator(".jp-OutputArea").get_by_text("Ready.")).to_be_visible()
    wait_for_first_figure(reader)
    first_figure = time.monotonic() - start
    reader.wait_for_function("window.done", timeout=PATIENCE_MS, polling=50)
    seconds = time.monotonic() - ready
    fresh, stored = contents(reader), nbformat.read(path, 4)

    outputs = [x for cell in fresh.cells for x in cell.get("outputs", [])]
    assert [
        x.get("evalue", x) for x in outputs if x.output_type == "error" or x.get("name") == "stderr"
    ] == []
    assert build_paper.same(build_paper.results(fresh), build_paper.results(stored))
    assert shown(fresh, "image/png") == shown(stored, "image/png")
    assert printed(fresh).count(": correct.") == printed(stored).count(": correct.")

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
    assert slow_modules_loaded(reader) == set(SLOW_MODULES)
    assert contents(reader).cells == published

    reader.wait_for_function(f"!{NOTEBOOK}.model.dirty")  # JupyterLab notes Python's version.
    reader.evaluate(f"{NOTEBOOK}.model.contentChanged.connect(() => window.changed = true)")
    reader.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    assert slow_modules_loaded(reader) == set(SLOW_MODULES)
    assert not reader.evaluate("window.changed")

    reader.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    run_all(reader)


@only_with("04")
def test_preloading_leaves_no_name_and_no_history(reader):
    reader.open("lessons/04_joint_design.ipynb")
    wait_for_preloading(reader)
    probe = "len(In), {'coopamc', 'os', 'scipy'} & globals().keys()"
    reader.evaluate(
        f"""source => {{
            {NOTEBOOK}.model.sharedModel.insertCell(0, {{cell_type: 'code', source}});
            {NOTEBOOK}.content.activeCellIndex = 0;
        }}""",
        probe,
    )
    command(reader, "notebook:run-cell")
    cell = contents(reader).cells[0]
    (result,) = cell.outputs
    assert result.data["text/plain"] == "(2, set())"  # In[0] is empty, and In[1] is this cell.
    assert cell.execution_count == result.execution_count == 1


@only_with("04")
def test_a_lesson_saved_under_030_is_preloaded_and_runs(reader):
    reader.open("lessons/04_joint_design.ipynb")
    saved = contents(reader)
    (install,) = (cell for cell in saved.cells if cell.id == "install")
    install.source = INSTALL_030
    path = "lessons/04_joint_design (0.3.0).ipynb"
    reader.evaluate(
        "given => jupyterapp.serviceManager.contents.save(...given)",
        [path, {"type": "notebook", "format": "json", "content": saved}],
    )
    reader.evaluate("path => jupyterapp.commands.execute('docmanager:open', {path}) && 0", path)
    reader.wait_for_function(f"path => {NOTEBOOK}.context.path === path", arg=path)
    assert "scipy.optimize" in slow_modules_loaded(reader)
    run_all(reader)


@only_with("04")
def test_a_failed_download_shows_in_the_install_cell(reader):
    own_wheel = re.compile(r"/coopamc-[^/]*\.whl")
    with reader.context.expect_event("request", lambda request: own_wheel.search(request.url)):
        reader.context.route(own_wheel, lambda route: route.abort())
        reader.open("lessons/04_joint_design.ipynb")
    command(reader, "notebook:run-all-cells")
    (install,) = (cell for cell in contents(reader).cells if cell.id == "install")
    assert install.outputs[-1].output_type == "error"

    reader.context.unroute(own_wheel)
    run_all(reader)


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
    assert "scipy.optimize" in slow_modules_loaded(reader)
    run_all(reader)


@only_with("12")
def test_the_lesson_fills_a_phones_screen(reader):
    reader.set_viewport_size({"width": 390, "height": 844})
    reader.open("lessons/12_explorer.ipynb")
    expect(reader.locator(".jp-DirListing")).to_be_hidden()
    assert reader.locator(".jp-Notebook").bounding_box()["width"] > 300


@only_with("04")
def test_a_students_answer_is_checked_and_survives_a_reload(reader):
    reader.open("student/04_joint_design.ipynb")
    expect(reader.locator("summary")).to_have_count(0)
    answer = re.search(
        r"\w+ = None",
        "".join(
            x.source
            for x in nbformat.read(*catalog.notebooks(("04",)), 4).cells
            if "answer" in x.metadata.get("tags", [])
        ),
    )[0]
    edit(reader, answer, mine := answer.replace("None", "1.252"))
    assert "Exercise 4.1: correct." in printed(run_all(reader))
    reader.wait_for_function(f"!{NOTEBOOK}.model.dirty")  # It saves by itself.
    reader.reload()
    wait_for_notebook(reader)
    assert mine in reader.evaluate(f"{NOTEBOOK}.model.toString()")


@only_with("13")
@pytest.mark.parametrize("name", ["mine.csv", "mine.xlsx"])
def test_an_uploaded_file_is_used(reader, tmp_path, name):
    measured_table(3, 20).save(tmp_path / "mine.csv")
    pd.read_csv(tmp_path / "mine.csv", comment="#").to_excel(tmp_path / "mine.xlsx", index=False)
    mine = tmp_path / name
    scenario = ca.Scenario.on_line(np.linspace(0, 30, 61), modes=ca.read_modes(mine, "measured"))
    gain = ca.cooperative_arq(scenario).efficiency - ca.amc_only(scenario).efficiency
    reader.open("lessons/13_your_own_modem.ipynb")
    with reader.expect_file_chooser() as chooser:
        reader.get_by_title("Upload Files").first.click()
    chooser.value.set_files(mine)
    expect(reader.locator(".jp-DirListing-item", has_text=name)).to_be_visible()
    reader.get_by_role("tab", name="13_your_own_modem.ipynb").click()  # The upload opened a tab.
    edit(reader, 'modes = "hiperlan2"', f'modes = "{name}"')
    assert f"curves, the gain peaks at {gain.max():.2f}" in printed(run_all(reader))
