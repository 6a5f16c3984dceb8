"""The `coopamc` command."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .. import __version__
from ..modem.arrays import MODELS
from ..modem.files.reader import read_with_account
from ..plumbing.warn import warn
from . import copies
from .assignments import read_assignments, read_rates
from .stopping import run_as_command


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command that `argv` names, by default the process's own; return its exit status."""
    arguments = _parser().parse_args(argv)
    return run_as_command(lambda: arguments.run(arguments))


def _parser() -> argparse.ArgumentParser:
    """Each subcommand sets `run` to the function that does its work."""
    parser = argparse.ArgumentParser(
        prog="coopamc", description="Adaptive modulation and coding with cooperative ARQ."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    _add_figures_command(commands)
    _add_notebooks_command(commands)
    _add_modes_command(commands)
    _add_curves_command(commands)
    return parser


def _add_figures_command(commands: Any) -> None:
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
        help="set d, d_compare, alpha, p_loss, retries, modes, model, fading_m, snr_min_db, "
        "snr_max_db, snr_step_db, reading or published",
    )
    figures.add_argument("--params", default="", help='several at once: "d=0.5 p_loss=1e-4"')
    figures.add_argument("--extensions", action="store_true", help="the figures past the paper")
    figures.set_defaults(run=_make_figures)


def _make_figures(arguments: argparse.Namespace) -> None:
    os.environ.pop("MPLBACKEND", None)  # The figures need none, and a wrong one stops the import.
    from . import runner  # It loads matplotlib, which the other commands do without.

    given: dict[str, str] = {}
    for name, value in [*arguments.p, *read_assignments(arguments.params)]:
        if name in given and given[name] != value:
            raise ValueError(f"{name} is given twice, as {given[name]!r} and {value!r}")
        given[name] = value
    out = Path(arguments.out) if arguments.out else None
    folder = runner.make_figures(given, out, arguments.extensions)
    print(f"The figures are in {folder}, and the executed notebooks in {folder / 'notebooks'}")


def _add_notebooks_command(commands: Any) -> None:
    notebooks = commands.add_parser("notebooks", help="copy the notebooks; overwrites nothing")
    notebooks.add_argument("folder", metavar="DIR", type=Path)
    notebooks.add_argument("--student", action="store_true", help="leave out solutions and outputs")
    notebooks.set_defaults(run=_copy_notebooks)


def _copy_notebooks(arguments: argparse.Namespace) -> None:
    made, kept = copies.hand_out(arguments.folder, arguments.student)
    for path in kept:
        print(f"Left as it is: {path}")
    if arguments.student and any(copies.has_solutions(path) for path in kept):
        warn(f"{arguments.folder} already held notebooks with solutions; use an empty folder")
    print(f"Copied {len(made)} notebooks to {arguments.folder}")


def _add_modes_command(commands: Any) -> None:
    modes = commands.add_parser("modes", help="read a mode file, fit it if need be, and print it")
    modes.add_argument("file", metavar="FILE", type=Path)
    modes.add_argument(
        "--model", choices=MODELS, default="fit", help="fit eq. (1), or follow the measured points"
    )
    modes.add_argument("--rates", help='for a column per mode: "0.5,1" or "6Mbps=0.5,12Mbps=1"')
    modes.add_argument("--noise-dbm", type=float, help="for curves against received power")
    modes.add_argument("--slope-db", type=float, help="for thresholds: dB per tenfold fall in PER")
    modes.add_argument("--threshold-per", type=float, help="the PER at those thresholds")
    modes.add_argument("--sheet", help="the sheet of an Excel workbook")
    modes.add_argument("--save", metavar="CSV", type=Path, help="write the table as it was read")
    modes.add_argument("--plot", metavar="IMAGE", type=Path, help="a .png, .pdf or .svg to write")
    modes.set_defaults(run=_print_modes)


def _print_modes(arguments: argparse.Namespace) -> None:
    rates = None if arguments.rates is None else read_rates(arguments.rates)
    table, account = read_with_account(
        arguments.file,
        arguments.model,
        rates,
        noise_dbm=arguments.noise_dbm,
        slope_db=arguments.slope_db,
        threshold_per=arguments.threshold_per,
        sheet=arguments.sheet,
    )
    for target in (arguments.save, arguments.plot):
        if target and target.exists() and target.samefile(arguments.file):
            raise ValueError(f"{target} is the file that was read; write to another name")
    if arguments.plot:
        # These load matplotlib, which is slow and which only a plot needs.
        from ..notebook.export import save_image
        from ..notebook.figures import off_screen
        from ..notebook.mode_plots import error_curves

        save_image(error_curves(table, off_screen), arguments.plot)
    if arguments.save:
        table.save(arguments.save)
    print(account, table, sep="\n\n")


def _add_curves_command(commands: Any) -> None:
    curves = commands.add_parser("curves", help="simulate the default modes' PER curves from bits")
    curves.add_argument("file", metavar="FILE", type=Path)
    curves.add_argument("--decisions", choices=["soft", "hard"], default="soft")
    curves.add_argument("--errors", type=int, default=200, help="errors to collect at each point")
    curves.add_argument("--max-packets", type=int, default=100_000, help="at each point")
    curves.add_argument("--seed", type=int, default=0)
    curves.set_defaults(run=_measure_curves)


def _measure_curves(arguments: argparse.Namespace) -> None:
    from ..link import measure_curves  # No other command needs the link simulator.

    points = measure_curves(
        arguments.file,
        arguments.decisions,
        errors=arguments.errors,
        max_packets=arguments.max_packets,
        seed=arguments.seed,
    )
    print(f"Wrote {len(points)} points to {arguments.file}")
