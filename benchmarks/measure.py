"""Timing, peak memory, and the form of a result."""

import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple


class Result(NamedTuple):
    """`ratio` must lie between `at_least` and `at_most`."""

    name: str
    ratio: float
    detail: str
    at_least: float = 0
    at_most: float = float("inf")

    def target(self) -> str:
        if self.at_least:
            return f"≥ {self.at_least:g}"
        if self.at_most < float("inf"):
            return f"≤ {self.at_most:.3g}"
        return "None"


def best_seconds(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """Each job's shortest time. The jobs take turns, so that a busy moment hits them alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for k, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[k] = min(best[k], time.perf_counter() - start)
    return best


def in_fresh_process(statement: str) -> tuple[float, float]:
    """Seconds for `statement`, and the peak resident memory of its whole process in MB."""
    # On Linux ru_maxrss would inherit this process's peak; VmHWM starts afresh.
    program = f"""
import pathlib, resource, time, numpy as np, coopamc as ca
{"import benchmarks; from cases import *" if "_table(" in statement else ""}
start = time.perf_counter()
{statement}
print(time.perf_counter() - start)
status = pathlib.Path("/proc/self/status")
if status.exists():
    print(1024 * int(status.read_text().split("VmHWM:")[1].split()[0]))
else:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""
    seconds, peak = subprocess.check_output([sys.executable, "-c", program]).split()
    return float(seconds), float(peak) / 1e6
