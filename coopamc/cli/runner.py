"""Make the figures: publish what the notebooks write only if all of them succeed."""

import hashlib
import json
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..notebook.settings import BUILT_IN_MODES, Parameters, check_names, is_default, is_paper_only
from ..plumbing import files
from ..plumbing.warn import warn
from . import catalog

_USER_WARNING = re.compile(r"UserWarning: (.*)")
_CHARACTERS_OF_NUMBERS = re.compile(r"[\d.e+-]+")
_UNSAFE_IN_FOLDER_NAME = re.compile(r"[^\w.=,-]")
_DIGITS_OF_DIGEST = 6
_OUT_DIR_LINE = re.compile(r"^out_dir =.*", re.MULTILINE)


class Outcome(NamedTuple):
    """The executed notebooks by their source's path, and the files that they saved, by name."""

    executed: dict[Path, Any]
    written: dict[str, bytes]


def make_figures(given: Mapping[str, Any], out: Path | None, extensions: bool = False) -> Path:
    """Run the notebooks, write their figures, and return the folder that holds them.

    Args:
        given: The parameters that the user set, by name. Their values may be text.
        out: The folder, or `None` for one that is named after the parameters. The executed
            notebooks go into its subfolder `notebooks`.
        extensions: Whether to make the figures that go past the paper, instead of the paper's.
    """
    sources = catalog.notebooks(catalog.EXTENSIONS if extensions else catalog.PAPER)
    _refuse_unknown_names(given, sources)
    parameters = Parameters(**given)
    folder = _default_folder(parameters, extensions) if out is None else out.expanduser()
    parameters.check_folder(folder)
    if out is None or is_paper_only(folder):
        # Such a folder's name says which parameters its figures have.
        refuse_edited_defaults(sources, given)
    files.check_writable(folder)

    values = {name: getattr(parameters, name) for name in given}
    if parameters.modes.lower() not in BUILT_IN_MODES:
        # The kernels run in another folder.
        values["modes"] = str(Path(parameters.modes).expanduser().absolute())
    executed, written = run(sources, values)

    contents = {folder / name: content for name, content in written.items()}
    for source, notebook in executed.items():
        contents[folder / "notebooks" / source.name] = _copy_to_keep(notebook, folder)
    files.write_all(contents)
    _pass_on_warnings(executed.values())
    return folder


def run(sources: Sequence[Path], values: Mapping[str, Any]) -> Outcome:
    """Execute notebooks, each with those of `values` that its parameters cell declares.

    They save into a temporary folder, whose files are returned. With an empty `out_dir` among
    the values, they save nothing.
    """
    from .kernel import execute_all  # Papermill is slow to load, and a refusal should be quick.

    with tempfile.TemporaryDirectory(prefix="coopamc-") as scratch:
        all_values = {"out_dir": scratch, **values}
        jobs = {source: _values_to_inject(source, all_values) for source in sources}
        executed = execute_all(jobs)
        written = {path.name: path.read_bytes() for path in sorted(Path(scratch).iterdir())}
    return Outcome(executed, written)


def _values_to_inject(source: Path, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those that the notebook declares. Empty text leaves the notebook's own default."""
    injected = {}
    for name in catalog.declared_parameters(source):
        value = values.get(name, "")
        if isinstance(value, tuple):
            injected[name] = list(value)  # Papermill would turn a tuple into text.
        elif value != "":
            injected[name] = value
    return injected


def _refuse_unknown_names(given: Mapping[str, Any], sources: Sequence[Path]) -> None:
    """Refuse `out_dir`, and any name that none of the notebooks declares."""
    if "out_dir" in given:
        raise ValueError("out_dir is set by --out DIR (OUT=DIR for make), not as a parameter")
    declared: set[str] = set()
    for source in sources:
        declared.update(catalog.declared_parameters(source))
    check_names(given, declared - {"out_dir"})


def refuse_edited_defaults(sources: Sequence[Path], overridden: Mapping[str, Any]) -> None:
    """Refuse a notebook whose parameters cell was edited, unless this run overrides the edit."""
    for source in sources:
        for name, value in catalog.declared_parameters(source).items():
            if name in overridden or name == "out_dir":
                continue
            if not is_default(name, value):
                raise ValueError(
                    f"{source.name} was edited to say {name} = {value!r}, so its results are not "
                    "the paper's; restore it, or name another folder with --out (OUT= for make)"
                )


def _default_folder(parameters: Parameters, extensions: bool) -> Path:
    folder = Path("figures") if parameters.is_paper else Path("runs", _name_of_run(parameters))
    if extensions:
        return folder / "extensions"
    return folder


def _name_of_run(parameters: Parameters) -> str:
    """The changed parameters as a folder's name.

    >>> _name_of_run(Parameters(d=0.5, d_compare=[], fading_m=[2, 1]))
    'd=0.5_d_compare=none_fading_m=2,1'
    """
    assignments = []
    for name, value in parameters.changed.items():
        if name == "modes":
            text = _name_of_file(value)
        elif value == ():
            text = "none"
        elif isinstance(value, tuple):
            text = ",".join(str(number) for number in value)
        else:
            text = str(value)
        assignments.append(f"{name}={text}")
    return _UNSAFE_IN_FOLDER_NAME.sub("", "_".join(assignments))


def _name_of_file(value: str) -> str:
    """A file as a part of a folder's name. Two files never get the same, or they would share it.

    >>> _name_of_file("curves.v2.csv"), _name_of_file("hiperlan2_six")
    ('curves.v2', 'hiperlan2_six')
    """
    if value.lower() in BUILT_IN_MODES:
        return value
    path = Path(value).expanduser().resolve()
    name = _UNSAFE_IN_FOLDER_NAME.sub("", path.stem)
    tells_the_file = path == Path(f"{name}.csv").resolve() and name.lower() not in BUILT_IN_MODES
    if tells_the_file:
        return name
    digest = hashlib.sha256(os.fsencode(path)).hexdigest()
    return f"{name}-{digest[:_DIGITS_OF_DIGEST]}"


def _copy_to_keep(notebook: Any, folder: Path) -> bytes:
    """An executed notebook as a file that can be run again.

    `notebook` is changed in place: it loses papermill's record of the run, and its `out_dir`
    becomes `folder` in place of the temporary one.
    """
    del notebook.metadata["papermill"]
    new_line = f"out_dir = {str(folder.absolute())!r}"
    for cell in notebook.cells:
        if catalog.has_tag(cell, "injected-parameters"):
            # Given as text, the replacement would have its backslashes read as escapes.
            cell.source = _OUT_DIR_LINE.sub(lambda _: new_line, cell.source)
    return json.dumps(notebook, indent=1).encode()


def _pass_on_warnings(notebooks: Iterable[Any]) -> None:
    """Repeat the notebooks' warnings, which would otherwise go unseen.

    Of those that differ only in their numbers, the last stands for all.
    """
    message_by_wording = {}
    for message in _USER_WARNING.findall("".join(_stderr_texts(notebooks))):
        wording = _CHARACTERS_OF_NUMBERS.sub("", message)
        message_by_wording[wording] = message
    for message in message_by_wording.values():
        warn(message)


def _stderr_texts(notebooks: Iterable[Any]) -> Iterator[str]:
    for notebook in notebooks:
        for cell in notebook.cells:
            for output in cell.get("outputs", []):
                if output.get("name") == "stderr":
                    yield output.text
