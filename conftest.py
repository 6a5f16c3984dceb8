"""Test the shipped notebooks alone, pictures included, whatever the user's own settings."""

import base64
import os
import tempfile
from pathlib import Path

from coopamc.cli import catalog
from coopamc.cli.environment import impersonal


def pytest_configure(config):
    scratch = tempfile.TemporaryDirectory(prefix="coopamc-tests-")
    config.add_cleanup(scratch.cleanup)
    environment = impersonal(Path(scratch.name))
    os.environ.clear()
    os.environ.update(environment)


def pytest_ignore_collect(collection_path, config):
    beside_shipped = collection_path.parent == config.rootpath / "notebooks"
    if beside_shipped or collection_path.suffix == ".ipynb":
        return not (beside_shipped and collection_path.stem in catalog.SHIPPED) or None
    return None


def pytest_collection_modifyitems(items):
    for item in items:
        if hasattr(item, "compare_outputs"):
            item.compare_outputs = with_pictures(item, item.compare_outputs)


def with_pictures(item, compare_text):
    """nbval skips images, so a stale one would pass."""

    def images(outputs):
        data = (output.get("data", {}) for output in outputs)
        return [base64.b64decode(x["image/png"]) for x in data if "image/png" in x]

    def compare(fresh, stored, **options):
        from pictures import look_alike

        if not compare_text(fresh, stored, **options):
            return False
        item.comparison_traceback.append("The stored picture is stale; run make notebooks")
        return all(map(look_alike, images(fresh), images(stored)))

    return compare
