"""Make the figures: publish what the notebooks write only if all of them succeed."""

import json
import os
import re
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..notebook.settings import BUILT_IN_MODES, Parameters, check_names, is_default, is_paper_only
from ..plumbing import files
from ..plumbing.warn import warn
from . import catalog


def make_figures(given: Mapping[str, Any], out: Path | None, extensions: bool = False) -> Path:
    """Write the figures to `out` and the executed notebooks to `out/notebooks`; return `out`."""
    sources = catalog.notebooks(catalog.EXTENSIONS if extensions else catalog.PAPER)
    if "out_dir" in given:
        raise ValueError("out_dir is set by --out DIR (OUT=DIR for make), not as a parameter")
    check_names(given, {k for x in sources for k in catalog.declared_parameters(x)} - {"out_dir"})
    parameters = Parameters(**given)
    folder = (
        out or _default_folder(parameters) / ("extensions" if extensions else "")
    ).expanduser()
    parameters.check_folder(folder)
    if out is None or is_paper_only(folder):
        refuse_edited_defaults(sources, given)
    files.check_writable(folder)

    values = {name: getattr(parameters, name) for name in given}
    if parameters.modes.lower() not in BUILT_IN_MODES:
        values["modes"] = str(Path(parameters.modes).expanduser().absolute())
    executed, written = run(sources, values)
    for source, notebook in executed.items():
        written[f"notebooks/{source.name}"] = _pointed_at(folder, notebook)
    files.write_all({folder / name: content for name, content in written.items()})
    _pass_on_warnings(executed.values())
    return folder


def run(
    sources: Sequence[Path], values: Mapping[str, Any]
) -> tuple[dict[Path, Any], dict[str, bytes]]:
    """The executed notebooks, and the files that they save. Each gets the values it declares."""
    from .kernel import execute_all

    with tempfile.TemporaryDirectory(prefix="coopamc-") as scratch:
        plain = {"out_dir": scratch} | {
            k: list(v) if isinstance(v, tuple) else v for k, v in values.items()
        }
        jobs = {
            source: {
                k: plain[k] for k in catalog.declared_parameters(source) if plain.get(k, "") != ""
            }
            for source in sources
        }
        executed = execute_all(jobs)
        return executed, {
            name: Path(scratch, name).read_bytes() for name in sorted(os.listdir(scratch))
        }


def refuse_edited_defaults(sources: Sequence[Path], overridden: Mapping[str, Any]) -> None:
    for source in sources:
        for name, value in catalog.declared_parameters(source).items():
            if name not in (*overridden, "out_dir") and not is_default(name, value):
                raise ValueError(
                    f"{source.name} was edited to say {name} = {value!r}, so its results are not "
                    "the paper's; restore it, or name another folder with --out (OUT= for make)"
                )


def _pass_on_warnings(notebooks: Iterable[Any]) -> None:
    """One of each kind: a warning inside an executed notebook would go unseen."""
    outputs = (x for notebook in notebooks for c in notebook.cells for x in c.get("outputs", []))
    text = "".join(x.text for x in outputs if x.get("name") == "stderr")
    kinds = {re.sub(r"[\d.e+-]+", "", x): x for x in re.findall(r"UserWarning: (.*)", text)}
    for message in kinds.values():
        warn(message)


def _default_folder(parameters: Parameters) -> Path:
    if parameters.is_paper:
        return Path("figures")
    values = {k: Path(x).stem if k == "modes" else x for k, x in parameters.changed.items()}
    label = "_".join(f"{name}={value}" for name, value in values.items())
    return Path("runs", re.sub(r"[^\w.=,-]", "", label.replace(",)", "").replace("()", "none")))


def _pointed_at(out: Path, notebook: Any) -> bytes:
    """An executed copy that names the real output folder, so that it can be run again."""
    notebook.metadata.pop("papermill")
    for cell in (x for x in notebook.cells if "injected-parameters" in x.metadata.get("tags", [])):
        cell.source = re.sub(
            "(?m)^out_dir =.*", lambda _: f"out_dir = {str(out.absolute())!r}", cell.source
        )
    return json.dumps(notebook, indent=1).encode()
