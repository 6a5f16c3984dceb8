"""One curve from a MATLAB file. Only plain numeric vectors are ever loaded."""

import io
import math
import zlib

from .decoding import ARRAYS, Budget
from .headers import Column, column
from .points import RawPoint

_NUMERIC = ("double", "single", "int", "uint")


def read_matlab(data: bytes, budget: Budget) -> tuple[list[RawPoint], Column]:
    from scipy.io import matlab  # Slow to import.

    if data.startswith(b"MATLAB 7.3"):
        raise ValueError(f"this is MATLAB's HDF5 format; save it again with -v7, or {ARRAYS}")
    damage = matlab.MatReadError, zlib.error, OSError, IndexError, TypeError, ValueError
    try:
        listing = matlab.whosmat(io.BytesIO(data))
    except damage:
        raise ValueError("this MATLAB file is damaged") from None
    vectors = {
        name: math.prod(shape)
        for name, shape, kind in listing
        if kind.startswith(_NUMERIC) and math.prod(shape) == max(shape) > 0
    }
    axis, errors = (
        _only(role, list(vectors), [x[0] for x in listing]) for role in ("snr_db", "per")
    )
    if vectors[axis] != vectors[errors]:
        raise ValueError(f"{axis} has {vectors[axis]} entries, but {errors} has {vectors[errors]}")
    budget.spend(max(16 * vectors[axis] - len(data), 0), "unpacked, the index and its files have")
    try:
        found = matlab.loadmat(io.BytesIO(data), variable_names=[axis, errors])
        snr, per = (
            found[x].ravel().astype(float, casting="same_kind").tolist() for x in (axis, errors)
        )
    except damage:
        raise ValueError(f"{axis} and {errors} must be whole vectors of real numbers") from None
    places = (f"entry {k + 1}" for k in range(len(snr)))
    return list(zip(places, snr, per, strict=True)), column(axis)


def _only(role: str, vectors: list[str], everything: list[str]) -> str:
    ranked = sorted((column(x).rank, x) for x in vectors if column(x).role == role)
    if not ranked or (len(ranked) > 1 and ranked[0][0] == ranked[1][0]):
        raise ValueError(
            "it must hold one SNR vector and one error-rate vector, named such as SNR and BLER; "
            f"it has {', '.join(everything) or 'nothing'}. Otherwise {ARRAYS}"
        )
    return ranked[0][1]
