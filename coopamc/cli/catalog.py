"""The shipped notebooks. A reader's own files in the same folder are never among them."""

import ast
import json
from pathlib import Path
from typing import Any

# The one list of the lessons, each with the set of figures that `coopamc figures` runs it for.
SHIPPED = {
    "00_start_here": None,
    "01_system_model": "paper",
    "02_adaptive_modulation": "paper",
    "03_efficiency_and_loss": "paper",
    "04_joint_design": "paper",
    "05_fixed_rate": "paper",
    "06_traditional_arq": "paper",
    "07_simulation": None,
    "08_claims": None,
    "09_true_optimum": "extensions",
    "10_design_questions": "extensions",
    "11_from_bits": None,
    "12_explorer": None,
    "13_your_own_modem": None,
    "14_channels_that_remember": "extensions",
    "15_satellite_link": "extensions",
    "16_deadline": "extensions",
}
PAPER = tuple(name for name, figures in SHIPPED.items() if figures == "paper")
EXTENSIONS = tuple(name for name, figures in SHIPPED.items() if figures == "extensions")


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
