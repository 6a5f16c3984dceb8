"""Package the lessons that the catalog lists, whatever else a reader keeps beside them."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Lessons(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # It reads the clone's own notebooks.
            return
        # Importing the package would need its dependencies, which a build does not have.
        catalog = runpy.run_path(str(Path(self.root, "coopamc", "cli", "catalog.py")))
        folder = "coopamc/notebooks" if self.target_name == "wheel" else "notebooks"
        for name in catalog["SHIPPED"]:
            build_data["force_include"][f"notebooks/{name}.ipynb"] = f"{folder}/{name}.ipynb"
