import json
import os
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from coopamc.cli import main


@pytest.fixture
def lab(tmp_path):
    """The address of the explorer notebook in a JupyterLab of its own."""
    main(["notebooks", str(tmp_path / "work")])
    folders = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options],
        cwd=tmp_path / "work",
        env=os.environ | {name: str(tmp_path / name) for name in folders},
    )
    try:
        deadline = time.monotonic() + 90
        while not list(tmp_path.glob("JUPYTER_RUNTIME_DIR/jpserver-*-open.html")):
            assert server.poll() is None and time.monotonic() < deadline
            time.sleep(0.3)
        info = json.loads(next(tmp_path.glob("JUPYTER_RUNTIME_DIR/jpserver-*.json")).read_text())
        time.sleep(1)  # The server writes these files just before it starts to listen.
        yield f"http://127.0.0.1:{info['port']}/lab/tree/12_explorer.ipynb?token={info['token']}"
    finally:
        server.terminate()
        server.wait(30)


def test_solutions_are_folded_and_a_moved_slider_changes_the_plot(page, lab):
    page.set_default_timeout(90_000)
    page.set_viewport_size({"width": 1300, "height": 3000})
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    expect(page.get_by_text("Exercise 12.1").last).to_be_visible()
    expect(page.locator("details p", has_text="It jumps to")).to_be_hidden()
    expect(page.get_by_text("midway.source_target")).to_be_hidden()

    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    picture = page.locator("img.widget-image")
    before = picture.screenshot()
    source = picture.get_attribute("src")
    page.locator(".noUi-handle").first.press("ArrowRight")
    expect(picture).not_to_have_attribute("src", source, timeout=60_000)
    page.wait_for_function("document.querySelector('img.widget-image').complete")
    assert picture.screenshot() != before

    expect(page.get_by_text("Result of the solution")).to_have_count(2)
    result = page.get_by_text("source target: 0.16")
    expect(result).to_be_hidden()
    page.get_by_text("Result of the solution").first.click()
    expect(result).to_be_visible()
