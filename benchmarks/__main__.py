"""Print the benchmarks as a Markdown table. Arguments pick some of them by name."""

import sys

from .suite import ALL

names = sys.argv[1:] or list(ALL)
if unknown := set(names) - set(ALL):
    sys.exit(f"unknown benchmark {min(unknown)!r}; choose from {', '.join(ALL)}")

print("| Measure | Ratio | Target | Met | Detail |\n|---|---|---|---|---|")
for name in names:
    for result in ALL[name]():
        target = f"≥ {result.at_least:g}" if result.at_least else f"≤ {result.at_most:g}"
        met = "yes" if result.at_least <= result.ratio <= result.at_most else "NO"
        print(
            f"| {result.name} | {result.ratio:.3g} | {target} | {met} | {result.detail} |",
            flush=True,
        )
