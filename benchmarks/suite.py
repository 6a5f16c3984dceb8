"""The benchmarks. Each function yields its results."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import multistart
import numpy as np
import scalar_paper
from cases import measured_table, random_table

import coopamc as ca
from coopamc import link
from coopamc.cli import catalog
from coopamc.notebook import board, export, plots, sliders
from coopamc.simulation.run import CHUNK

from .measure import Result, best_seconds, in_fresh_process

MODES = scalar_paper.as_tuples(ca.HIPERLAN2)
LUTZ = ca.Lutz(0.54, 5.5, -13.6, 3.8)
# The most time that each job may take, over that of the scalar reading.
MOST_OVER_SCALAR = {
    "Measured curves, 15 modes of 60 points": 0.65,
    "Rice, 5 modes": 0.35,
    "Lutz, 5 modes": 0.6375,
    "Rice, 29 modes": 3,
    "Lutz, 29 modes": 7.5,
    "Scoring under a memory (0.99, 0.9)": 0.1162,
    "Scoring under a memory (0.9999, 0.9999)": 0.1212,
    "optimal_arq under a memory (relay, retries = 1)": 1.875,
    "optimal_arq under a memory (source, retries = 1)": 3.875,
    "optimal_arq under a memory (relay, retries = 2)": 6.75,
    "optimal_arq under a memory (source, retries = 2)": 6,
}


def _curve(points: int, **setting: object) -> ca.Scenario:
    return ca.Scenario.on_line(np.linspace(0, 30, points), **setting)  # type: ignore[arg-type]


def _scalar_reading() -> None:
    """Steps 1-7 on 31 points. It shares no code with the package, so this baseline never moves."""
    for snr_db in range(31):
        scalar_paper.best_efficiency(MODES, scalar_paper.on_line(snr_db, 0.2))


def _against_scalar(name: str, job: Callable[[], object], repeats: int = 3) -> Result:
    """A job on 31 points, held to its entry in `MOST_OVER_SCALAR`."""
    baseline, seconds = best_seconds(_scalar_reading, job, repeats=repeats)
    detail = f"{1000 * seconds / 31:.1f} ms a point"
    most = MOST_OVER_SCALAR[name]
    return Result(f"{name} / scalar reading", seconds / baseline, detail, at_most=most)


def design() -> Iterator[Result]:
    short, long = (partial(ca.cooperative_arq, _curve(points)) for points in (31, 1000))
    baseline, *times = best_seconds(_scalar_reading, short, long, repeats=9)
    for points, seconds, target in zip((31, 1000), times, (50, 125), strict=True):
        detail = f"{1000 * baseline / 31:.0f} ms a point against {1000 * seconds / points:.2f} ms"
        ratio = baseline / 31 * points / seconds
        yield Result(f"Scalar reading / package, {points:,} points", ratio, detail, at_least=target)


def scaling() -> Iterator[Result]:
    statement = "ca.cooperative_arq(ca.Scenario.on_line(np.linspace(0, 30, {})))"
    (small, _), (large, peak) = (in_fresh_process(statement.format(n)) for n in (10**4, 10**5))
    yield Result("100,000 / 10,000 points, time", large / small, f"{large:.0f} s", at_most=15)
    yield Result("100,000 points, memory / 500 MB", peak / 500, f"{peak:.0f} MB", at_most=1)
    sweeps = (_curve(31, modes=random_table(0, 29), retries=retries) for retries in (2, 8))
    two, eight = best_seconds(*(partial(ca.cooperative_arq, sweep) for sweep in sweeps))
    yield Result("8 / 2 retries, 29 modes, time", eight / two, f"{eight:.2f} s", at_most=4)


def measured() -> Iterator[Result]:
    def job(points: int) -> Callable[[], object]:
        table = measured_table(15, points, noise=0.01)
        return lambda: ca.cooperative_arq(_curve(31, modes=table))  # A new scenario, so no cache.

    yield _against_scalar("Measured curves, 15 modes of 60 points", job(60))
    short, long = best_seconds(job(60), job(5000))
    yield Result("5,000 / 60 points a mode", long / short, f"{1000 * long:.0f} ms", at_most=3)
    peak = in_fresh_process(
        "ca.cooperative_arq(ca.Scenario.on_line(np.arange(31), modes=measured_table(15, 5000)))"
    )[1]
    yield Result("5,000 points a mode, memory / 500 MB", peak / 500, f"{peak:.0f} MB", at_most=1)


def fading() -> Iterator[Result]:
    models = {"Rice": ca.Rice(6), "Lutz": LUTZ}
    for table, repeats in ((ca.HIPERLAN2, 5), (random_table(0, 29), 2)):
        for name, model in models.items():
            job = partial(ca.cooperative_arq, _curve(31, modes=table, fading=model))
            yield _against_scalar(f"{name}, {len(table)} modes", job, repeats)
    statements = {
        "Fading S-R link, 100,000 points of long curves": (
            "ca.Scenario(10, 10, np.linspace(0, 30, 10**5), modes=measured_table(29, 90), "
            "sr_fading=1).epsilon"
        ),
        "optimal_arq, 64 modes under Lutz and a memory": (
            "ca.optimal_arq(ca.Scenario.on_line(20, modes=random_table(0, 64), "
            "fading=ca.Lutz(0.54, 5.5, -13.6, 3.8), memory=ca.Memory(0, 0)))"
        ),
    }
    for name, statement in statements.items():
        seconds, peak = in_fresh_process(statement)
        yield Result(f"{name} / 500 MB", peak / 500, f"{peak:.0f} MB, {seconds:.0f} s", at_most=1)


def figures() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        for source in catalog.notebooks(catalog.PAPER):
            notebook = json.loads(source.read_bytes())
            parameters, imports, *_ = (c for c in notebook["cells"] if c["cell_type"] == "code")
            imports["source"] = [x for x in imports["source"] if x.startswith(("import", "from"))]
            Path(scratch, source.name).write_text(
                json.dumps(notebook | {"cells": [parameters, imports]})
            )
        only_imports = (
            "import sys, pathlib; from coopamc.cli import runner;"
            "at = pathlib.Path(sys.argv[1]);"
            "runner.run(sorted(at.glob('*.ipynb')), {})"
        )
        commands = ["-m", "coopamc", "figures", "--out", scratch], ["-c", only_imports, scratch]
        run = partial(subprocess.run, check=True, capture_output=True)
        real, empty = best_seconds(
            *(partial(run, [sys.executable, *c]) for c in commands), repeats=3
        )
    detail = f"{real:.1f} s against {empty:.1f} s"
    yield Result("Figures / import-only notebooks", real / empty, detail, at_most=2)


def simulator() -> Iterator[Result]:
    cooperative, rng = ca.cooperative_arq(ca.Scenario.on_line(15)), np.random.default_rng(0)

    def draw() -> None:  # In the simulator's own chunks, which fit the cache.
        for start in range(0, 10**6, CHUNK):
            rng.standard_exponential(size := min(CHUNK, 10**6 - start))
            rng.random(size)

    packet, draws = best_seconds(lambda: ca.simulate(cooperative, 10**6), draw, repeats=15)
    detail = f"{1000 * packet:.0f} ns against {1000 * draws:.1f} ns"
    yield Result("Simulated packet / two random draws", packet / draws, detail, at_most=5)
    statement = "ca.simulate(ca.cooperative_arq(ca.Scenario.on_line(15)), {}, progress=False)"
    small, large = (in_fresh_process(statement.format(n))[1] for n in (10**6, 10**8))
    yield Result("1e8 / 1e6 packets, memory", large / small, f"{large:.0f} MB", at_most=1.1)
    yield Result("1e8 packets, memory / 300 MB", large / 300, f"{large:.0f} MB", at_most=1)


def optimum() -> Iterator[Result]:
    found: dict[str, np.ndarray] = {}

    def slsqp() -> None:
        snrs = (scalar_paper.on_line(snr_db, 0.2) for snr_db in range(31))
        found["slsqp"] = np.array([multistart.best_efficiency(MODES, x, starts=10) for x in snrs])

    def package() -> None:
        found["package"] = ca.optimal_arq(_curve(31), progress=False).efficiency

    baseline, seconds = best_seconds(slsqp, package, repeats=2)
    detail = f"{1000 * baseline / 31:.0f} ms a point against {1000 * seconds / 31:.1f} ms"
    yield Result("Multi-start SLSQP / optimal_arq, time", baseline / seconds, detail, at_least=40)
    worst = float(np.min(found["package"] / found["slsqp"]))
    yield Result("optimal_arq / SLSQP, worst efficiency", worst, f"{worst:.6f}", at_least=0.999)

    five, large, goodput = best_seconds(
        package,
        partial(ca.optimal_arq, _curve(31, modes=random_table(0, 29))),
        partial(ca.optimal_arq, _curve(31), objective="goodput"),
    )
    yield Result(
        "29 / 5 modes, time", large / five, f"{1000 * large / 31:.0f} ms a point", at_most=8
    )
    yield Result(
        "Goodput / eq. (2), time",
        goodput / five,
        f"{1000 * goodput / 31:.1f} ms a point",
        at_most=2,
    )
    statement = (
        "ca.optimal_arq(ca.Scenario.on_line(np.arange(0, 31, 5), modes=random_table(0, 128)))"
    )
    peak = in_fresh_process(statement)[1]
    yield Result("128 modes, memory / 500 MB", peak / 500, f"{peak:.0f} MB", at_most=1)


def decoder() -> Iterator[Result]:
    import komm

    rng = np.random.default_rng(0)
    llr = link.transmit(link.encode(rng.integers(0, 2, (1080, 500))), 2, 1.7, rng)
    # komm reads a generator from its lowest bit, so (133, 171) is written backwards.
    code = komm.TerminatedConvolutionalCode(komm.ConvolutionalCode([[0o155, 0o117]]), 1080)
    peer, rows = komm.ViterbiDecoder(code, input_type="soft"), np.ascontiguousarray(llr.T, float)
    if np.mean(peer.decode(rows[:20]) != link.viterbi(llr[:, :20]).T) > 1e-3:
        raise RuntimeError("komm and coopamc decode the same packets differently")
    sizes = 20, 100, 500
    jobs = [partial(peer.decode, rows[:size]) for size in sizes]
    own, *others = best_seconds(partial(link.viterbi, llr), *jobs, repeats=3)
    theirs = max(size / seconds for size, seconds in zip(sizes, others, strict=True))
    detail = f"{500 / own:,.0f} packets/s against {theirs:,.0f}"
    yield Result("Soft Viterbi rate / komm's best", 500 / own / theirs, detail, at_least=5)


def explorer() -> Iterator[Result]:
    def fresh(view: board.View) -> bytes:
        return export.render(board.Board(view).figure, dpi=export.SCREEN_DPI)

    def redraw(view: board.View) -> bytes:
        standing.paint(view)
        return standing.png()

    plots.use_style()
    standing = board.Board(board.compute(10))
    view = board.compute(11, d=0.3)
    update, drawing = best_seconds(partial(redraw, view), partial(fresh, view), repeats=9)
    detail = f"{1000 * update:.0f} ms against {1000 * drawing:.0f} ms"
    yield Result("Slider redraw / fresh figure", update / drawing, detail, at_most=1 / 3)
    for m, retries, speed in ((1, 1, None), (0.5, 4, None), (1, 1, 3)):
        compute = partial(
            board.compute, 11, d=0.5, fading_m=m, retries=retries, memory=sliders.moving_at(speed)
        )
        numbers, drawing = best_seconds(compute, partial(fresh, compute()))
        setting = f"m = {m}, retries = {retries}" + (f", {speed} km/h" if speed else "")
        name = f"Slider numbers / fresh figure ({setting})"
        yield Result(name, numbers / drawing, f"{1000 * numbers:.0f} ms", at_most=1)


def memory() -> Iterator[Result]:
    edges = [1, 2, 4, 20, 80], [1.2, 3, 6, 25, 110]
    for report, retry in ((0.99, 0.9), (0.9999, 0.9999)):
        # The source alone is the costlier case, since its transmissions depend on each other.
        scenario = _curve(31, memory=ca.Memory(report, retry)).without_relay()
        score = partial(ca.evaluate, scenario, *edges)
        yield _against_scalar(f"Scoring under a memory ({report}, {retry})", score)

        # This has no target, since a faster simulator would count against the scoring.
        scoring, playing = best_seconds(score, partial(ca.simulate, score()), repeats=3)
        detail = f"{1000 * playing / 31:.0f} ms a point against {1000 * scoring / 31:.1f} ms"
        yield Result(f"Simulating / scoring, memory ({report}, {retry})", playing / scoring, detail)

    for retries in (1, 2):
        with_relay = _curve(31, retries=retries, memory=ca.Memory(0.99, 0.9))
        for who, scenario in (("relay", with_relay), ("source", with_relay.without_relay())):
            name = f"optimal_arq under a memory ({who}, retries = {retries})"
            yield _against_scalar(name, partial(ca.optimal_arq, scenario, "strict"))

    sweeps = (
        _curve(31, retries=x, memory=ca.Memory(0.9999, 0.9999)).without_relay() for x in (1, 8)
    )
    one, eight = best_seconds(*(partial(ca.evaluate, x, *edges) for x in sweeps), repeats=3)
    yield Result(
        "8 / 1 retries under memory, time",
        eight / one,
        f"{1000 * eight / 31:.0f} ms a point",
        at_most=8,
    )
    peak = in_fresh_process(
        "ca.optimal_arq(ca.Scenario.on_line(np.arange(31), retries=8, "
        "memory=ca.Memory(0.9999, 0.9999)).without_relay())"
    )[1]
    yield Result(
        "optimal_arq, 0.9999 and 8 retries, peak / 500 MB", peak / 500, f"{peak:.0f} MB", at_most=1
    )


ALL = {
    f.__name__: f
    for f in (
        design,
        scaling,
        measured,
        fading,
        figures,
        simulator,
        optimum,
        memory,
        decoder,
        explorer,
    )
}
