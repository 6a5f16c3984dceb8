"""Run notebooks in parallel, and publish what they write only if all of them succeed."""

import ast
import json
import os
import re
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from . import files
from .parameters import BUILT_IN_MODES, Parameters, check_names

PAPER = ("01", "02", "03", "04", "05", "06")
EXTENSIONS = ("09", "10")


class NotebookFailed(RuntimeError):
    pass


def notebooks(numbers: tuple[str, ...] = ("",)) -> list[Path]:
    """The shipped notebooks: inside the package in a wheel, beside it in a clone."""
    package = Path(__file__).parent
    folder = next(x / "notebooks" for x in (package, package.parent) if (x / "notebooks").is_dir())
    return sorted(path for path in folder.glob("[0-9]*.ipynb") if path.name.startswith(numbers))


def assigned_names(source: str) -> list[str]:
    assignments = (node for node in ast.parse(source).body if isinstance(node, ast.Assign))
    return [x.id for node in assignments for x in node.targets if isinstance(x, ast.Name)]


def declared_parameters(notebook: Path) -> list[str]:
    cells = json.loads(notebook.read_bytes())["cells"]
    (cell,) = (cell for cell in cells if "parameters" in cell["metadata"].get("tags", []))
    return assigned_names("".join(cell["source"]))


def make_figures(given: Mapping[str, Any], out: Path | None, extensions: bool = False) -> Path:
    """Write the figures to `out` and the executed notebooks to `out/notebooks`; return `out`."""
    sources = notebooks(EXTENSIONS if extensions else PAPER)
    if "out_dir" in given:
        raise ValueError("out_dir is set by --out DIR (OUT=DIR for make), not as a parameter")
    check_names(given, {name for x in sources for name in declared_parameters(x)} - {"out_dir"})
    parameters = Parameters(**given)
    out = (out or _default_folder(parameters) / ("extensions" if extensions else "")).expanduser()
    parameters.check_folder(out)
    files.check_writable(out)

    values = parameters.changed
    if "modes" in values and parameters.modes.lower() not in BUILT_IN_MODES:
        values["modes"] = str(Path(parameters.modes).expanduser().absolute())
    with tempfile.TemporaryDirectory() as scratch:
        executed = run_copies(sources, Path(scratch, "notebooks"), values | {"out_dir": scratch})
        for notebook in executed:
            _point_at(notebook, out)
        results = [path for path in sorted(Path(scratch).rglob("*")) if path.is_file()]
        files.write_all({out / path.relative_to(scratch): path.read_bytes() for path in results})
    return out


def run_copies(sources: Sequence[Path], folder: Path, values: Mapping[str, Any]) -> list[Path]:
    """Execute copies of `sources` in `folder`. Each gets those `values` that it declares."""
    from tqdm import tqdm

    from .kernel import execute

    def run(copy: Path) -> None:
        own = {name: values[name] for name in declared_parameters(copy) if name in values}
        execute(copy, {k: list(v) if isinstance(v, tuple) else v for k, v in own.items()})

    folder.mkdir(parents=True, exist_ok=True)
    copies = [Path(shutil.copyfile(source, folder / source.name)) for source in sources]
    pool = ThreadPoolExecutor(max_workers=(os.cpu_count() or 1) + 1)
    try:
        running = {pool.submit(run, copy): copy for copy in copies}
        for done in tqdm(as_completed(running), total=len(copies), unit=" notebooks"):
            if error := done.exception():
                raise _failure(running[done], error) from error
    finally:
        pool.shutdown(cancel_futures=True)
    return copies


def copy_notebooks(folder: Path) -> tuple[list[Path], list[Path]]:
    """Hand out the notebooks; return the copies made, and the files that were left alone."""
    files.check_writable(folder)
    folder.mkdir(parents=True, exist_ok=True)
    made, kept = [], []
    for source in notebooks():
        target = folder / source.name
        try:
            with target.open("xb") as file:
                file.write(source.read_bytes())
            made.append(target)
        except FileExistsError:
            kept.append(target)
    return made, kept


def _default_folder(parameters: Parameters) -> Path:
    if parameters.is_paper:
        return Path("figures")
    values = parameters.changed
    if "modes" in values:
        values["modes"] = Path(parameters.modes).stem
    label = "_".join(f"{name}={value}" for name, value in values.items())
    return Path("runs", re.sub(r"[^\w.=,-]", "", label.replace(",)", "").replace("()", "none")))


def _point_at(notebook: Path, out: Path) -> None:
    """Make an executed copy name the real output folder, so that it can be run again."""
    content = json.loads(notebook.read_bytes())
    content["metadata"].pop("papermill")
    for cell in content["cells"]:
        if "injected-parameters" in cell["metadata"].get("tags", []):
            line = f"out_dir = {str(out.absolute())!r}\n"
            cell["source"] = [line if x.startswith("out_dir =") else x for x in cell["source"]]
    notebook.write_text(json.dumps(content, indent=1), encoding="utf-8")


def _failure(notebook: Path, error: BaseException) -> NotebookFailed:
    kept = shutil.copy(notebook, tempfile.mkdtemp(prefix="coopamc-failed-"))
    cause = f"{getattr(error, 'ename', type(error).__name__)}: {getattr(error, 'evalue', error)}"
    return NotebookFailed(f"{notebook.name} failed with {cause}\nNothing was changed. See {kept}")
