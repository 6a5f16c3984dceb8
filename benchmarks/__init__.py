"""Speed and memory against baselines, as ratios within one run."""

import sys
from pathlib import Path

# The baselines are the tests' own reference implementations.
sys.path.append(str(Path(__file__).parent.parent / "tests" / "helpers"))
