"""Test the shipped notebooks alone, pictures included, whatever the user's own settings."""

import base64
import os
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from coopamc.cli import catalog
from coopamc.cli.environment import impersonal


def pytest_configure(config):
    scratch = tempfile.TemporaryDirectory(prefix="coopamc-tests-")
    config.add_cleanup(scratch.cleanup)
    environment = impersonal(Path(scratch.name))
    os.environ.clear()
    os.environ.update(environment)
    plt.switch_backend("agg")  # No test may open a window.


@pytest.fixture(autouse=True)
def figures_are_closed_afterwards():
    yield
    plt.close("all")


def pytest_ignore_collect(collection_path, config):
    """Leave out a reader's own files. `None` leaves the decision to pytest."""
    if collection_path.parent == config.rootpath / "notebooks":
        if collection_path.stem not in catalog.SHIPPED:
            return True
    elif collection_path.suffix == ".ipynb":
        return True
    return None


def pytest_collection_modifyitems(items):
    for item in items:
        is_notebook_cell = hasattr(item, "compare_outputs")
        if is_notebook_cell:
            item.compare_outputs = with_pictures(item, item.compare_outputs)


def with_pictures(item, compare_text):
    """nbval's comparison, extended to the images, which it skips however stale they are."""

    def compare(fresh, stored, **options):
        from pictures import look_alike

        if not compare_text(fresh, stored, **options):
            return False
        # nbval shows this only if the comparison fails.
        item.comparison_traceback.append("The stored picture is stale; run make notebooks")
        return all(map(look_alike, images(fresh), images(stored)))

    return compare


def images(outputs):
    forms = [output.get("data", {}) for output in outputs]
    return [base64.b64decode(form["image/png"]) for form in forms if "image/png" in form]
