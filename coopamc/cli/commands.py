"""The `coopamc` command."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from .. import __version__
from ..modem.arrays import MODELS
from ..modem.files.reader import read_with_account
from ..plumbing.warn import warn
from . import catalog
from .assignments import read_assignments, read_rates
from .copies import without_solutions
from .stopping import run_as_command


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    return run_as_command(lambda: arguments.run(arguments))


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
        help="set d, d_compare, alpha, p_loss, retries, modes, model, fading_m, snr_min_db, "
        "snr_max_db or snr_step_db",
    )
    figures.add_argument("--params", default="", help='several at once: "d=0.5 p_loss=1e-4"')
    figures.add_argument("--extensions", action="store_true", help="the figures past the paper")
    figures.set_defaults(run=_figures)

    copies = commands.add_parser("notebooks", help="copy the notebooks; overwrites nothing")
    copies.add_argument("folder", metavar="DIR", type=Path)
    copies.add_argument("--student", action="store_true", help="leave out solutions and outputs")
    copies.set_defaults(run=_notebooks)

    modes = commands.add_parser("modes", help="read a mode file, fit it if need be, and print it")
    modes.add_argument("file", metavar="FILE", type=Path)
    modes.add_argument(
        "--model", choices=MODELS, default="fit", help="fit eq. (1), or follow the measured points"
    )
    modes.add_argument("--rates", help='for a column per mode: "0.5,1" or "6Mbps=0.5,12Mbps=1"')
    modes.add_argument("--noise-dbm", type=float, help="for curves against received power")
    modes.add_argument("--slope-db", type=float, help="for thresholds: dB per tenfold fall in PER")
    modes.add_argument("--threshold-per", type=float, help="the PER at those thresholds")
    modes.add_argument("--save", metavar="CSV", type=Path, help="write the table as it was read")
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
    os.environ.pop("MPLBACKEND", None)  # The figures need none, and a wrong one stops the import.
    from . import runner  # It loads matplotlib, which the other commands do without.

    given: dict[str, str] = {}
    for name, value in [*arguments.p, *read_assignments(arguments.params)]:
        if given.setdefault(name, value) != value:
            raise ValueError(f"{name} is given twice, as {given[name]!r} and {value!r}")
    out = Path(arguments.out) if arguments.out else None
    out = runner.make_figures(given, out, arguments.extensions)
    print(f"The figures are in {out}, and the executed notebooks in {out / 'notebooks'}")


def _notebooks(arguments: argparse.Namespace) -> None:
    prepare = without_solutions if arguments.student else bytes
    copies = ((x.name, prepare(x.read_bytes())) for x in catalog.notebooks())
    made, kept = catalog.hand_out(arguments.folder, copies)
    for path in kept:
        print(f"Left as it is: {path}")
    if arguments.student and any(b'"solution"' in x.read_bytes() for x in kept if x.is_file()):
        warn(f"{arguments.folder} already held notebooks with solutions; use an empty folder")
    print(f"Copied {len(made)} notebooks to {arguments.folder}")


def _modes(arguments: argparse.Namespace) -> None:
    options = {x: getattr(arguments, x) for x in ("noise_dbm", "slope_db", "threshold_per")}
    rates = None if arguments.rates is None else read_rates(arguments.rates)
    table, account = read_with_account(arguments.file, arguments.model, rates, **options)
    for target in (arguments.save, arguments.plot):
        if target and target.exists() and target.samefile(arguments.file):
            raise ValueError(f"{target} is the file that was read; write to another name")
    if arguments.plot:
        from ..notebook.export import save_image
        from ..notebook.mode_plots import plot_modes

        save_image(plot_modes(table), arguments.plot)
    if arguments.save:
        table.save(arguments.save)
    print(account, table, sep="\n\n")


def _curves(arguments: argparse.Namespace) -> None:
    from ..link import measure_curves

    limits = {name: getattr(arguments, name) for name in ("errors", "max_packets", "seed")}
    points = measure_curves(arguments.file, arguments.decisions, **limits)
    print(f"Wrote {len(points)} points to {arguments.file}")
