"""From a MATLAB file to a `Sheet`. Only plain numeric vectors are ever loaded."""

import io
import math
import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .decoding import ARRAYS
from .headings import column
from .sheet import Row, Sheet

# Version 4 has no mark of its own, but starts with five small integers, in either byte order.
MARK = re.compile(rb"(?s)MATLAB \d|..\0\0.{8}[\0\1]\0\0\0.\0\0\0|\0\0.{10}\0\0\0[\0\1]\0\0\0.")
_NUMERIC = ("double", "single", "int", "uint")


def read_matlab(data: bytes, spend: Callable[[int], None]) -> Sheet:
    """The vectors that are as long as the error rates. `spend` is told their unpacked size."""
    from scipy.io import matlab  # Slow to import.

    if data.startswith(b"MATLAB 7.3"):
        raise ValueError(f"this is MATLAB's HDF5 format; save it again with -v7, or {ARRAYS}")
    damage = matlab.MatReadError, zlib.error, OSError, IndexError, TypeError, ValueError
    try:
        whole, found = io.BytesIO(data), dict[str, Any]()
        for _, part in matlab.varmats_from_mat(whole) if data[:6] == b"MATLAB" else [("", whole)]:
            with suppress(TypeError):  # A string, datetime or table has no shape to list.
                found |= {x[0]: (part, *x[1:]) for x in matlab.whosmat(part) if x[0][0] != "_"}
    except damage:
        raise ValueError("this MATLAB file is damaged") from None
    lengths = {
        name: math.prod(shape)
        for name, (_, shape, kind) in found.items()
        if kind.startswith(_NUMERIC) and math.prod(shape) == max(shape) > 1
    }
    roles = {name: column(0, name).role for name in lengths}
    length = max((lengths[x] for x in lengths if roles[x] in ("per", "errors")), default=0)
    names = [x for x in lengths if lengths[x] == length]
    if "snr_db" not in map(roles.get, names):
        raise ValueError(
            "it must hold one SNR vector and one packet-error-rate vector as long, named "
            f"such as SNR_dB and BLER; it has {', '.join(found) or 'nothing'}. Otherwise {ARRAYS}"
        )
    spend(max(8 * length * len(names) - len(data), 0))
    try:
        vectors = [matlab.loadmat(found[x][0], variable_names=[x])[x].ravel() for x in names]
    except damage:
        raise ValueError(f"this MATLAB file is damaged, in one of {', '.join(names)}") from None
    others = [x for x in found if x not in names]
    entries = zip(*(map(repr, x.tolist()) for x in vectors), strict=True)
    rows = [Row(f"entry {k}", [*x, *[""] * len(others)]) for k, x in enumerate(entries, start=1)]
    columns = [column(*x) for x in enumerate(names + others)]
    return Sheet(
        "its variables", [x._replace(role=x.role * (x.name in names)) for x in columns], rows
    )
