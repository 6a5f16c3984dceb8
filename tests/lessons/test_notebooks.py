"""What nbval cannot see: that each notebook is complete, and that the docs match the notebooks."""

import ast
import pkgutil
import re

import build_paper
import nbformat
import pytest
from cases import ROOT

from coopamc.cli import catalog
from coopamc.notebook.settings import Parameters

NOTEBOOKS = {path.name: nbformat.read(path, 4) for path in catalog.notebooks()}
README = (ROOT / "README.md").read_text(encoding="utf-8")


def prose(name):
    return "\n".join(c.source for c in NOTEBOOKS[name].cells if c.cell_type == "markdown")


def code_cells(name):
    return [cell for cell in NOTEBOOKS[name].cells if cell.cell_type == "code"]


def table_rows(markdown, first_heading):
    table = markdown[markdown.index(f"| {first_heading} |") :].split("\n\n")[0]
    return [line.strip("| ").split(" | ") for line in table.splitlines()[2:]]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_the_parameters_cell_holds_the_plain_defaults(name):
    cell, values = code_cells(name)[0], {}
    assert "parameters" in cell.metadata.tags
    for line in cell.source.splitlines():
        assert line.count("=") == 1
        exec(line, {}, one := {})  # Alone, so that a value derived from another one fails.
        values |= one
    assert Parameters(**values) == Parameters()


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_outputs_are_stored_and_clean(name):
    cells = [c for c in code_cells(name) if "skip-execution" not in c.metadata.get("tags", [])]
    outputs = [output for cell in cells for output in cell.outputs]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert not any(x.output_type == "error" or x.get("name") == "stderr" for x in outputs)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_nbconvert_can_tell_that_the_script_is_python(name):
    language = NOTEBOOKS[name].metadata.language_info
    assert (language.get("file_extension"), language.get("nbconvert_exporter")) == (".py", "python")


@pytest.mark.parametrize("name", list(NOTEBOOKS)[1:])
def test_goals_and_exercises_with_folded_solutions(name):
    assert "After this notebook you can" in prose(name)
    exercises = len(re.findall("^## Exercise", prose(name), re.MULTILINE))
    solutions = [c for c in code_cells(name) if "solution" in c.metadata.get("tags", [])]
    assert exercises == len(solutions) == prose(name).count("<summary>")
    for cell in solutions:
        assert cell.metadata.jupyter.source_hidden and "hide-cell" in cell.metadata.tags
        (result,) = cell.outputs
        assert result.data["text/html"].startswith("<details><summary>")


def test_the_readme_lists_every_page():
    assert [x for x in ROOT.glob("docs/*.md") if f"(docs/{x.name})" not in README] == []


def readme_section(heading):
    """The section's text, on one line."""
    section = README.split(f"## {heading}\n")[1].split("\n## ")[0]
    return " ".join(section.split())


def test_the_readme_repeats_the_verdicts():
    verdicts = build_paper.results(NOTEBOOKS["08_claims.ipynb"])["verdicts"]
    lines = [f"{k}. **{x['verdict']}** {x['evidence']}" for k, x in enumerate(verdicts, start=1)]
    assert len(lines) == 5 and " ".join(lines) in readme_section("Does the paper hold?")


def test_the_readmes_other_findings_quote_the_computed_numbers():
    found = {name[:2]: build_paper.results(notebook) for name, notebook in NOTEBOOKS.items()}
    peak, compared = found["04"]["peak"], found["08"]
    wait, missed = found["14"]["wait_or_relay"], found["14"]["missed"]
    text = readme_section("What we found beyond the paper") + readme_section("Limits")
    for phrase in (
        f"by itself gains up to {compared['own_peak']:.2f} bit/symbol",
        f"the relay at d = 0.2 up to {peak:.2f}",
        f"meets the loss target from {wait.at_once_db:.1f} dB",
        f"{wait.equal_on_foot_ms:.0f} ms on foot",
        f'"about 0.5" {compared["about_half_with_six"]}',
        f"walking speed, {found['14']['motion'].carrier_ghz} GHz and {missed.snr_db:g} dB",
        f"about {missed.times[1]:.0f} times the target",
        f"peaks at {peak:.2f}",
        f"the other gives {compared['peak_with_six']:.2f}",
        f"a lead over Liu et al. of {compared['lead_with_six']:.2f}",
    ):
        assert phrase in text


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_visible_cells_show_their_results_and_hide_their_assertions(name):
    visible = [c for c in code_cells(name)[2:] if not c.metadata.get("tags")]
    assert [
        c.source for c in visible if not c.outputs or re.search(r"^\s*assert ", c.source, re.M)
    ] == []


def test_notebook_4_uses_the_functions_that_notebooks_2_and_3_built():
    def functions(*names):
        bodies = (ast.parse(cell.source).body for name in names for cell in code_cells(name))
        return {
            x.name: ast.dump(x) for body in bodies for x in body if isinstance(x, ast.FunctionDef)
        }

    built = functions("02_adaptive_modulation.ipynb", "03_efficiency_and_loss.ipynb")
    used = functions("04_joint_design.ipynb")
    for name in ("probability", "failures", "link", "lower_edge", "thresholds", "efficiency"):
        assert used[name] == built[name]


def test_the_equation_table_names_real_things():
    rows = table_rows((ROOT / "docs/equations.md").read_text(encoding="utf-8"), "Equation")
    tests = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tests/*/test_*.py"))
    assert {int(n) for row in rows for n in re.findall(r"\((\d+)\)", row[0])} == set(range(1, 22))
    for _, section, function, test in rows:
        link = r"\[\d+: (.*)\]\(\.\./notebooks/(.*)#(.*)\)"
        heading, name, anchor = re.fullmatch(link, section).groups()
        assert anchor == re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
        assert f"## {heading}\n" in prose(name)
        assert callable(pkgutil.resolve_name("coopamc." + function.strip("`")))
        assert f"def {test.strip('`')}(" in tests
