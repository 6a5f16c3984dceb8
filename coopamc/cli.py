"""The `coopamc` command."""

import argparse
import io
import shlex
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from . import __version__, runner
from .modefiles import read_modes


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # Not every terminal can show every mode name.
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: _tell("warning", message)
        try:
            arguments.run(arguments)
        except (ValueError, OSError, runner.NotebookFailed) as error:
            _tell("error", error)
            return 1
        except KeyboardInterrupt:
            _tell("error", "interrupted")
            return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="coopamc", description="Adaptive modulation and coding with cooperative ARQ."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    figures = commands.add_parser("figures", help="run the notebooks and write Figs. 1-4")
    figures.add_argument(
        "--out", metavar="DIR", help="default: figures, or a folder in runs if parameters differ"
    )
    figures.add_argument(
        "-p",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set d, d_compare, alpha, p_loss, retries, modes, fading_m, snr_min_db, snr_max_db "
        "or snr_step_db",
    )
    figures.add_argument("--params", default="", help='several at once: "d=0.5 p_loss=1e-4"')
    figures.add_argument("--extensions", action="store_true", help="the figures past the paper")
    figures.set_defaults(run=_figures)

    copies = commands.add_parser("notebooks", help="copy the notebooks; overwrites nothing")
    copies.add_argument("folder", metavar="DIR", type=Path)
    copies.set_defaults(run=_notebooks)

    modes = commands.add_parser("modes", help="read a mode file, fit it if need be, and print it")
    modes.add_argument("file", metavar="FILE", type=Path)
    modes.add_argument("--save", metavar="CSV", type=Path, help="write the coefficients")
    modes.add_argument("--plot", metavar="IMAGE", type=Path, help="a .png, .pdf or .svg to write")
    modes.set_defaults(run=_modes)

    curves = commands.add_parser("curves", help="simulate the default modes' PER curves from bits")
    curves.add_argument("file", metavar="FILE", type=Path)
    curves.add_argument("--decisions", choices=["soft", "hard"], default="soft")
    curves.add_argument("--errors", type=int, default=200, help="errors to collect at each point")
    curves.add_argument("--max-packets", type=int, default=100_000, help="at each point")
    curves.add_argument("--seed", type=int, default=0)
    curves.set_defaults(run=_curves)
    return parser


def _figures(arguments: argparse.Namespace) -> None:
    given: dict[str, str] = {}
    for name, value in [*arguments.p, *_assignments(arguments.params)]:
        if given.setdefault(name, value) != value:
            raise ValueError(f"{name} is given twice, as {given[name]!r} and {value!r}")
    out = Path(arguments.out) if arguments.out else None
    out = runner.make_figures(given, out, arguments.extensions)
    print(f"The figures are in {out}, and the executed notebooks in {out / 'notebooks'}")


def _assignments(text: str) -> list[list[str]]:
    try:
        pairs = [word.split("=", 1) for word in shlex.split(text)]
    except ValueError:
        raise ValueError(f"a quotation mark is not closed in the parameters {text!r}") from None
    for pair in pairs:
        if len(pair) != 2:
            raise ValueError(f"a parameter is NAME=VALUE, quoted if it has spaces; got {pair[0]!r}")
    return pairs


def _notebooks(arguments: argparse.Namespace) -> None:
    made, kept = runner.copy_notebooks(arguments.folder)
    for path in kept:
        print(f"Left as it is: {path}")
    print(f"Copied {len(made)} notebooks to {arguments.folder}")


def _modes(arguments: argparse.Namespace) -> None:
    table = read_modes(arguments.file)
    for target in (arguments.save, arguments.plot):
        if target and target.exists() and target.samefile(arguments.file):
            raise ValueError(f"{target} is the file that was read; write to another name")
    if arguments.plot:
        from .notebook.export import save_image
        from .notebook.mode_plots import plot_modes

        save_image(plot_modes(table), arguments.plot)
    if arguments.save:
        table.save(arguments.save)
    print(table)


def _curves(arguments: argparse.Namespace) -> None:
    from .link import measure_curves

    limits = {name: getattr(arguments, name) for name in ("errors", "max_packets", "seed")}
    points = measure_curves(arguments.file, arguments.decisions, **limits)
    print(f"Wrote {len(points)} points to {arguments.file}")


def _tell(kind: str, message: object) -> None:
    print(f"coopamc: {kind}: {message}", file=sys.stderr)
