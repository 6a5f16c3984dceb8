"""The shipped notebooks. A reader's own files in the same folder are never among them."""

import ast
import json
from pathlib import Path
from typing import Any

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
    "16_deadline",
)
# The numbers of the notebooks that `coopamc figures` runs, without and with `--extensions`.
PAPER = ("01", "02", "03", "04", "05", "06")
EXTENSIONS = ("09", "10", "14", "15", "16")


def notebooks(numbers: tuple[str, ...] = ("",)) -> list[Path]:
    """The shipped notebooks whose names start with one of `numbers`; by default, all of them.

    >>> [path.name for path in notebooks(("04", "12"))]
    ['04_joint_design.ipynb', '12_explorer.ipynb']
    """
    package = Path(__file__).parent.parent
    folder = package / "notebooks"  # In a wheel.
    if not folder.is_dir():
        folder = package.parent / "notebooks"  # In a clone.
    return [folder / f"{name}.ipynb" for name in SHIPPED if name.startswith(numbers)]


def declared_parameters(notebook: Path) -> dict[str, Any]:
    """What the notebook's parameters cell assigns, by name, without running it.

    A plain number or string is given as its value. Anything else, such as a list or a negative
    number, is given as its source code.
    """
    try:
        statements = ast.parse(_parameters_cell(notebook)).body
    except (ValueError, KeyError, TypeError, SyntaxError):
        raise ValueError(
            f"{notebook} must be a notebook with one valid cell tagged 'parameters'; restore it"
        ) from None

    declared: dict[str, Any] = {}
    for statement in statements:
        if not isinstance(statement, ast.Assign):
            continue
        for target in statement.targets:
            name = ast.unparse(target)
            if isinstance(statement.value, ast.Constant):
                declared[name] = statement.value.value
            else:
                declared[name] = ast.unparse(statement.value)
    return declared


def _parameters_cell(notebook: Path) -> str:
    """The source of the one cell that is tagged `parameters`."""
    cells = json.loads(notebook.read_bytes())["cells"]
    tagged = [cell for cell in cells if has_tag(cell, "parameters")]
    if len(tagged) != 1:
        raise ValueError(f"{len(tagged)} cells are tagged 'parameters'")
    return "".join(tagged[0]["source"])


def has_tag(cell: Any, tag: str) -> bool:
    return tag in cell["metadata"].get("tags", [])
