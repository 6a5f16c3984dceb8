"""Sites on one host keep their readers' files apart, and still open those saved under 0.3.0."""

import functools
import json
import shutil
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from cases import ROOT
from playwright.sync_api import expect

CURRENT = ROOT / "build" / "site" / "lite"
LESSON = "student/04_joint_design.ipynb"
CONTENTS = "jupyterapp.serviceManager.contents"


class Uncached(SimpleHTTPRequestHandler):
    def end_headers(self):
        self.send_header("Cache-Control", "no-store")
        super().end_headers()

    def log_message(self, *_):
        pass


class Site:
    """One JupyterLite on the host, as a reader sees it in a tab of its own."""

    def __init__(self, folder, address, tab):
        self.folder = folder
        self.address = address
        self.tab = tab

    def publish(self, release):
        self.folder.unlink(missing_ok=True)
        self.folder.symlink_to(release)
        return self.visit()

    def visit(self, query=""):
        self.tab.goto(f"{self.address}/lab/index.html{query}")
        self.tab.wait_for_function("window.jupyterapp")
        self.tab.evaluate("jupyterapp.restored.then(() => {})")
        return self

    def call(self, method, *arguments):
        return self.tab.evaluate(f"given => {CONTENTS}.{method}(...given)", list(arguments))

    def write(self, path, text):
        self.call("save", path, {"type": "file", "format": "text", "content": text})

    def read(self, path):
        return self.call("get", path, {"content": True})["content"]

    def own_names(self, folder=""):
        return {item["name"] for item in self.read(folder)} - {"lessons", "student"}


@pytest.fixture(scope="module")
def release_030(tmp_path_factory):
    """Today's JupyterLite with the storage of 0.3.0: one fixed name, and no copying."""
    folder = shutil.copytree(CURRENT, tmp_path_factory.mktemp("release") / "lite")
    settings = json.loads((folder / "jupyter-lite.json").read_text())
    settings["jupyter-config-data"]["contentsStorageName"] = "coopamc"
    (folder / "jupyter-lite.json").write_text(json.dumps(settings))
    (folder / "lab" / "earlier_work.js").write_text("")
    return folder


@pytest.fixture
def site(page, tmp_path):
    """Give a name, and get a new tab for the site under that path of the one host."""
    page.context.set_default_timeout(90_000)
    handler = functools.partial(Uncached, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        host = f"http://127.0.0.1:{server.server_port}"
        yield lambda name: Site(tmp_path / name, f"{host}/{name}", page.context.new_page())
        server.shutdown()


def test_two_sites_on_one_host_keep_their_files_apart(site):
    first = site("first").publish(CURRENT)
    first.write("notes.txt", "first")
    second = site("second").publish(CURRENT)
    assert second.own_names() == set()
    second.write("notes.txt", "second")
    assert first.visit().read("notes.txt") == "first"


def test_work_saved_under_030_opens_whole(site, release_030):
    course = site("my course").publish(release_030)
    lesson = course.read(LESSON)
    lesson["cells"][0]["source"] = "# My answer: γ = 1.252"
    course.call("save", LESSON, {"type": "notebook", "format": "json", "content": lesson})
    course.call("newUntitled", {"type": "directory"})
    course.call("newUntitled", {"type": "notebook"})
    upload = "Untitled Folder/modes.xlsx"
    course.call("save", upload, {"type": "file", "format": "base64", "content": "UEsDBP8A"})
    course.write("notes.txt", "draft")
    checkpoint = course.call("createCheckpoint", "notes.txt")
    course.write("notes.txt", "final")
    paths = (LESSON, "Untitled Folder", "Untitled.ipynb", upload, "notes.txt")
    saved = [course.read(path) for path in paths]

    course.publish(CURRENT)
    assert [course.read(path) for path in paths] == saved
    assert course.call("newUntitled", {"type": "notebook"})["name"] == "Untitled1.ipynb"
    course.call("restoreCheckpoint", "notes.txt", checkpoint["id"])
    assert course.read("notes.txt") == "draft"

    # Another site's very first page must show the saved lesson, and not the published one.
    other = site("other")
    other.folder.symlink_to(CURRENT)
    other.visit(f"?path={LESSON}")
    heading = other.tab.get_by_role("heading", name="My answer: γ = 1.252")
    expect(heading).to_be_visible(timeout=90_000)  # The notebook opens after the application.


def test_each_site_gets_its_own_copy_and_a_deleted_one_stays_deleted(site, release_030):
    first = site("first").publish(release_030)
    first.write("kept.txt", "old")
    first.write("deleted.txt", "old")
    first.publish(CURRENT)
    first.write("kept.txt", "edited")
    first.call("delete", "deleted.txt")
    assert first.visit().own_names() == {"kept.txt"}
    assert first.read("kept.txt") == "edited"

    second = site("second").publish(CURRENT)
    assert second.read("kept.txt") == second.read("deleted.txt") == "old"


def test_what_an_old_tab_saves_later_is_kept_and_overwrites_nothing(site, release_030):
    old_tab = site("course").publish(release_030)
    old_tab.call("newUntitled", {"type": "directory"})
    new_tab = site("course").publish(CURRENT)
    new_tab.write("notes.txt", "new tab")
    new_tab.call("delete", "Untitled Folder")

    for text in ("old tab", "old tab again"):
        old_tab.write("notes.txt", text)
        old_tab.write("Untitled Folder/late.txt", "late")
        new_tab.visit()
    assert new_tab.read("notes.txt") == "new tab"
    assert new_tab.read("notes (0.3.0).txt") == "old tab"
    assert new_tab.read("notes (0.3.0, 2).txt") == "old tab again"
    assert new_tab.own_names("Untitled Folder") == {"late.txt"}


def test_a_failed_copy_is_reported_and_made_on_the_next_visit(site, release_030):
    site("course").publish(release_030).write("notes.txt", "old")
    disk_full = site("course")
    disk_full.tab.add_init_script(
        "IDBObjectStore.prototype.put = new Proxy(IDBObjectStore.prototype.put, {"
        "  apply(put, store, given) {"
        "    const request = put.apply(store, given);"
        "    if (given[1] === 'notes.txt') store.transaction.abort();"
        "    return request;"
        "  }"
        "})"
    )
    with disk_full.tab.expect_event("dialog") as told:
        disk_full.tab.on("dialog", lambda dialog: dialog.accept())
        disk_full.publish(CURRENT)
    assert "Nothing was deleted" in told.value.message
    assert disk_full.own_names() == set()
    assert site("course").visit().read("notes.txt") == "old"
