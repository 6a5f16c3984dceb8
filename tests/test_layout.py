import ast
import re

import pytest
from cases import ROOT

PACKAGE = ROOT / "coopamc"
PAPER = sorted(path for path in PACKAGE.glob("*.py") if not path.name.startswith("__"))
SHARED = [*PACKAGE.glob("plumbing/*.py"), *PACKAGE.glob("fading/*.py")]


def imported(path):
    """The children of `coopamc` that a file imports, wherever in the file it does so."""
    package = ["coopamc", *path.relative_to(PACKAGE).parts[:-1]]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            level, module = getattr(node, "level", 0), getattr(node, "module", None)
            base = package[: len(package) - level + 1] if level else []
            for alias in node.names:
                parts = ".".join([*base, *filter(None, [module]), alias.name]).split(".")
                if parts[0] == "coopamc":
                    yield parts[1] if len(parts) > 1 else "everything"


@pytest.mark.parametrize("path", PAPER + SHARED, ids=lambda path: path.name)
def test_the_papers_files_import_no_extension(path):
    assert set(imported(path)) <= {"plumbing", "fading", *(x.stem for x in PAPER)}


def test_that_check_sees_an_extension():
    assert "optimal" in imported(PACKAGE / "__init__.py")
    assert "scenario" in imported(PACKAGE / "optimal" / "__init__.py")


def test_no_module_reaches_into_a_scenario():
    sources = {x.name: x.read_text(encoding="utf-8") for x in PACKAGE.rglob("*.py")}
    del sources["scenario.py"]
    assert [name for name, text in sources.items() if re.search(r"scenario\._", text)] == []
