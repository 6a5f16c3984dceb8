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
        target = f"≥ {result.at_least:g}" if result.at_least else f"≤ {result.at_most:.3g}"
        print(f"| {result.name} | {result.ratio:.3g} | {target} | {result.detail} |", flush=True)
