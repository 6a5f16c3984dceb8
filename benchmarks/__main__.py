"""Print the benchmarks as a Markdown table. Arguments pick some of them by name."""

import os
import sys

from coopamc.plumbing.progress import SWITCH

from .suite import ALL

names = sys.argv[1:] or list(ALL)
if unknown := set(names) - set(ALL):
    sys.exit(f"unknown benchmark {min(unknown)!r}; choose from {', '.join(ALL)}")

os.environ[SWITCH] = "0"
print("| Measure | Ratio | Target | Detail |\n|---|---|---|---|")
for name in names:
    for result in ALL[name]():
        cells = [result.name, f"{result.ratio:.3g}", result.target(), result.detail]
        print(f"| {' | '.join(cells)} |", flush=True)
