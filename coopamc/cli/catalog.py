"""The shipped notebooks. A reader's own files in the same folder are never among them."""

import ast
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..plumbing import files

SHIPPED = (
    "00_start_here",
    "01_system_model",
    "02_adaptive_modulation",
    "03_efficiency_and_loss",
    "04_joint_design",
    "05_fixed_rate",
    "06_traditional_arq",
    "07_simulation",
    "08_claims",
    "09_true_optimum",
    "10_design_questions",
    "11_from_bits",
    "12_explorer",
    "13_your_own_modem",
    "14_channels_that_remember",
    "15_satellite_link",
)
PAPER = ("01", "02", "03", "04", "05", "06")
EXTENSIONS = ("09", "10", "14", "15")


def notebooks(numbers: tuple[str, ...] = ("",)) -> list[Path]:
    """They are inside the package in a wheel, and beside it in a clone."""
    package = Path(__file__).parent.parent
    folder = next(x / "notebooks" for x in (package, package.parent) if (x / "notebooks").is_dir())
    return [folder / f"{name}.ipynb" for name in SHIPPED if name.startswith(numbers)]


def declared_parameters(notebook: Path) -> dict[str, Any]:
    """The names in the parameters cell, each with its value, or its code if that is no literal."""
    try:
        cells = json.loads(notebook.read_bytes())["cells"]
        (cell,) = (cell for cell in cells if "parameters" in cell["metadata"].get("tags", []))
        lines = [x for x in ast.parse("".join(cell["source"])).body if isinstance(x, ast.Assign)]
    except (ValueError, KeyError, TypeError, SyntaxError):
        raise ValueError(
            f"{notebook} must be a notebook with one valid cell tagged 'parameters'; restore it"
        ) from None
    return {
        ast.unparse(name): x.value.value
        if isinstance(x.value, ast.Constant)
        else ast.unparse(x.value)
        for x in lines
        for name in x.targets
    }


def hand_out(folder: Path, copies: Iterable[tuple[str, bytes]]) -> tuple[list[Path], list[Path]]:
    """Write each (name, content); return the files made, and those that were left alone."""
    files.check_writable(folder)
    contents = {folder / name: content for name, content in copies}
    kept = [path for path in contents if path.exists() or path.is_symlink()]
    made = [path for path in contents if path not in kept]
    files.write_all({path: contents[path] for path in made})
    return made, kept
