"""Each check accepts our solution and nothing less, and student copies give nothing away."""

import re

import nbformat
import numpy as np
import pytest

from coopamc import notebook as nb
from coopamc.cli import catalog, main, runner
from coopamc.notebook.key import KEY, RETIRED

NOTEBOOKS = {path.name: nbformat.read(path, 4) for path in catalog.notebooks()}
CELLS = [cell for notebook in NOTEBOOKS.values() for cell in notebook.cells]


def tagged(tag, cells=CELLS):
    return [cell for cell in cells if tag in cell.metadata.get("tags", [])]


def printed(cells):
    outputs = (x for cell in cells for x in cell.get("outputs", []))
    return "".join(x.get("text") or x.data["text/plain"] for x in outputs)


@pytest.mark.parametrize("number", KEY)
def test_a_check_accepts_the_solution_and_rejects_the_starter_and_wrong_answers(number, capsys):
    # nbval holds these stored outputs to what the cells really print.
    assert f"Exercise {number}: correct." in printed(tagged("solution"))
    assert f"Exercise {number}: not answered yet." in printed(tagged("answer"))
    exercise = KEY[number]
    for wrong in (exercise.usual_mistake, lambda *x: 1.4 * np.asarray(exercise.right(*x))):
        nb.check(number, wrong if exercise.trials else wrong())
        assert re.fullmatch(
            rf"Exercise {number}: not yet\b.* {re.escape(exercise.hint)}\n", capsys.readouterr().out
        )


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("1.1", (8, -16)),
        ("2.3", 0.015),
        ("3.1", [1.88, 1.2]),
        ("4.1", 1.25),
        ("5.1", [10, 20]),
        ("7.1", lambda packets: 3.7 / packets),
        ("1.3", [5.1, 3.6]),
        ("6.2", 2.57),
        ("7.2", 1.93),
        ("8.1", 2),
        ("8.3", 0.05),
        ("8.2", 0.006),
        ("9.2", 0.0016),
        ("9.2", 0.0017),
        ("11.1", 3),
        ("11.3", lambda coded: [x for k, x in enumerate(coded) if k % 6 not in (3, 4)]),
        ("15.2", -2),
        ("15.3", 1000),
        ("16.2", 29.2 - 3),
    ],
)
def test_the_route_that_the_text_suggests_is_accepted(number, answer, capsys):
    nb.check(number, answer)
    assert capsys.readouterr().out == f"Exercise {number}: correct.\n"


@pytest.mark.parametrize(
    ("number", "answer", "advice"),
    [
        ("16.2", -26.2, "the sign is not"),
        ("1.1", [8.2, 15.9], "a sign is not"),
        ("3.1", [1.2, 1.875], "order"),
        ("2.3", 1.5, "percent"),
        ("1.2", lambda depth: 100 * (1 - np.exp(-(10 ** (-depth / 10)))), "percent"),
        ("2.2", lambda a, g, target: 10 * np.log10(np.log(a / target) / g), "is in dB"),
        ("11.1", 2, "asks for dB"),
    ],
)
def test_a_slip_is_told_apart_from_a_wrong_idea(number, answer, advice, capsys):
    nb.check(number, answer)
    said = capsys.readouterr().out
    assert "nearly" in said and advice in said and KEY[number].hint in said


LIKELY_MISTAKES = {
    "1.1": [[4.1, -8.0], [18.8, -36.7]],  # alpha = 2; ln for log10.
    "1.2": [
        lambda depth: 10 ** (-depth / 10),  # The approximation for deep fades.
        lambda depth: 1 - np.exp(-(10 ** (-depth / 20))),
    ],
    "2.1": [lambda a, g, mean, target: np.log(a / target / (1 + g * mean)) / (g + 1 / mean)],
    "2.2": [lambda a, g, target: np.log(a) / g],
    "1.3": [[5.1, 2.1], [1.5, -0.1]],  # Half the power; log10 for ln.
    "2.3": [0.0073, 0.0107, 0.0048],  # The neighbouring modes.
    "3.1": [[2, 1.2], [1.875, 1.875], [2, 2]],
    "3.2": [lambda sd, sr, rd: sd * (sr + (1 - sr) * rd), lambda sd, sr, rd: sd * sd * sr],
    "4.1": [1.2, 1.6355, 1.6094],  # A guess; the usual relay; the source's own retransmission.
    "4.3": [
        lambda loss, target, eps, retries: (loss / target) ** (1 / retries),
        lambda loss, target, eps, retries: (loss / target - eps) ** (1 / retries),
    ],
    "5.1": [[5, 10], [20, 40], [10, 10]],
    "5.3": [
        lambda n, m, passed_on, r: n * (1 - n / (n + m) * passed_on),  # Eq. (14) unchanged.
        lambda n, m, passed_on, r: n * (1 - passed_on) + passed_on / (1 / n + 2 / m),
    ],
    "6.2": [2.55, 2.62, 2.64],  # The rows of the table.
    "7.1": [lambda packets: 3 / packets, lambda packets: 1 / packets, lambda packets: 0],
    "7.2": [2.313 / 1.18, 2.4 / 1.2, 2.34 / 1.2],  # No outage; lost bits; a perfect relay.
    "8.2": [0.0078],  # The strict loss rate before the repair.
    "8.3": [0.21, 0.32, 0.26],  # No control; the baseline's efficiency; less power.
    "14.1": [
        lambda report, mean, rho: rho * report,
        lambda x, mean, rho: (1 - rho) * x + rho * mean,
    ],
    "14.2": [lambda a, g, mean, count: 1 - a ** (-1 / (g * mean))],  # The knee alone.
    "15.1": [lambda share, clear, shadowed, count: share * shadowed**count],
    "15.2": [-2.12],  # The shadow's median for its mean.
    "15.3": [800, 709, 1680, 286],
    "16.1": [lambda slow, fast, length, loss, price: (1 / slow - 1 / fast) / length],
    "16.2": [29.2, 27.7, 27.3, 25.8],
}


@pytest.mark.parametrize(
    ("number", "answer"), [(key, x) for key, wrong in LIKELY_MISTAKES.items() for x in wrong]
)
def test_a_likely_mistake_is_not_accepted_and_gets_the_hint(number, answer, capsys):
    nb.check(number, answer)
    said = capsys.readouterr().out
    assert "not yet" in said and (KEY | RETIRED)[number].hint in said


def test_decibels_are_judged_by_their_difference(capsys):
    for answer in ([8.2, -16.1], [8.2, -16.3], [8.2, -17]):
        nb.check("1.1", answer)
    right, close, far = capsys.readouterr().out.splitlines()
    assert "correct" in right and "within 0.5 dB" in close and "within" not in far


def test_a_function_that_only_prints_is_told_so(capsys):
    nb.check("1.2", lambda depth: print("mine"))
    assert re.fullmatch(r"(mine\n)+.*prints its result.*\n", capsys.readouterr().out)


@pytest.mark.parametrize("number", RETIRED)
def test_a_handed_out_exercise_is_still_marked(number, capsys):
    right = RETIRED[number].right
    nb.check(number, right if RETIRED[number].trials else right())
    assert number not in KEY and capsys.readouterr().out.endswith(": correct.\n")


def test_a_students_error_does_not_stop_the_notebook(capsys):
    nb.check("1.2", lambda depth: 1 / 0)
    nb.check("1.2", 0.1)
    nb.check("2.3", "high")
    lines = capsys.readouterr().out.splitlines()
    assert (
        "ZeroDivisionError" in lines[0] and "function itself" in lines[1] and "not yet" in lines[2]
    )


def test_every_exercise_has_a_place_to_answer():
    sections = [[]]
    for cell in CELLS:
        if cell.source.startswith("#") and cell.cell_type == "markdown":
            sections.append([])
        sections[-1].append(cell)
    exercises = [cells for cells in sections[1:] if cells[0].source.startswith("## Exercise")]
    for cells in exercises:
        (answer,) = tagged("answer", cells)
        assert cells[2:] == tagged("solution", cells) and cells[-1].outputs
        assert answer.cell_type == "code" or "A good answer" in answer.source
        number = re.match(r"## Exercise ([\d.]+):", cells[0].source)[1]
        assert (
            (f'nb.check("{number}"' in answer.source)
            == (answer.cell_type == "code")
            == (number in KEY)
        )


@pytest.fixture(scope="module")
def handed_out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    assert main(["notebooks", "--student", str(folder)]) == 0
    return folder


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_student_copy_is_the_notebook_less_its_solutions(handed_out, name):
    original, copy = NOTEBOOKS[name].cells, nbformat.read(handed_out / name, 4)
    nbformat.validate(copy)
    solutions = tagged("solution", original)
    assert [x.source for x in copy.cells] == [x.source for x in original if x not in solutions]
    assert not any(x.get("outputs") or "Solution" in x.source for x in copy.cells)
    # Only starters run after the first solution, and they need nothing that a solution made.
    for cell in original[original.index(solutions[0]) :] if solutions else []:
        if cell.cell_type == "code" and cell not in solutions:
            assert tagged("answer", [cell])
            exec(cell.source, {"nb": nb})


def test_an_untouched_student_copy_runs_to_the_end(handed_out):
    executed, _ = runner.run([handed_out / "06_traditional_arq.ipynb"], {"out_dir": ""})
    assert printed(next(iter(executed.values())).cells).endswith("not answered yet.\n")


def test_full_notebooks_in_the_folder_are_kept_and_reported(tmp_path, capsys):
    main(["notebooks", str(tmp_path)])
    main(["notebooks", "--student", str(tmp_path)])
    assert "already held notebooks with solutions" in capsys.readouterr().err


def test_the_lecture_plan_uses_each_notebooks_own_time():
    plan = (catalog.notebooks()[0].parent.parent / "docs/lecturers.md").read_text(encoding="utf-8")
    minutes = {
        name: int(re.search(r"\*\*Time:\*\* (\d+) minutes", "".join(c.source for c in x.cells))[1])
        for name, x in NOTEBOOKS.items()
    }
    rows = re.findall(r"^\| [^|]+ \| (\[.*) \| (\d+) \|", plan, re.MULTILINE)
    listed = [re.findall(r"notebooks/(\w+\.ipynb)", links) for links, _ in rows]
    assert rows
    assert [sum(map(minutes.get, names)) for names in listed] == [int(total) for _, total in rows]
