"""A link-level simulator: from bits, through an 802.11a-style modem, to PER curves."""

from pathlib import Path

from .code import encode, viterbi
from .measure import Point, measure_curves, measure_point
from .modem import transmit

#: The curve files of a long run, by kind of decision. `make curves` regenerates them.
CURVES = {kind: Path(__file__).parent / "data" / f"{kind}.csv" for kind in ("soft", "hard")}

__all__ = ["CURVES", "Point", "encode", "measure_curves", "measure_point", "transmit", "viterbi"]
