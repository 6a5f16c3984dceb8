"""From a MATLAB file to a `Sheet`, a table of text cells with a column for each variable.

A variable's name gives it a role, such as "snr_db" or "per", as a heading would. Only plain
numeric vectors are ever loaded.
"""

import io
import math
import re
from collections.abc import Callable
from typing import NamedTuple

from .decoding import NOT_A_LAYOUT, USE_ARRAYS, refusing_damage
from .headings import column, role_of
from .sheet import Row, Sheet

# Version 4 has no mark of its own. It starts with five integers of 4 bytes: a type under 65536,
# the rows, the columns, 0 or 1 for real or complex, and the length of a name, under 256.
_FIRST_BYTES = re.compile(
    rb"MATLAB \d"  # Version 5 and later.
    rb"|..\0\0.{8}[\0\1]\0\0\0.\0\0\0"  # Version 4, little-endian.
    rb"|\0\0.{10}\0\0\0[\0\1]\0\0\0.",  # Version 4, big-endian.
    re.DOTALL,
)
# How the names of MATLAB's numeric classes start.
_NUMERIC = ("double", "single", "int", "uint")
_BYTES_PER_NUMBER = 8
_DAMAGED = "this MATLAB file is damaged"


class _Variable(NamedTuple):
    """A MATLAB `file` that holds a variable, and its `length` if it is a numeric vector, else 0."""

    file: io.BytesIO
    length: int


def is_matlab(data: bytes) -> bool:
    return bool(_FIRST_BYTES.match(data))


def read_matlab(data: bytes, count_bytes: Callable[[int], None]) -> Sheet:
    """The vectors that are as long as the error rates. Other variables become empty columns.

    Before anything is unpacked, `count_bytes` is told by how much that will outgrow the file,
    and may refuse.
    """
    from scipy.io.matlab import loadmat  # Slow to import.

    if data.startswith(b"MATLAB 7.3"):
        raise ValueError(f"this is MATLAB's HDF5 format; save it again with -v7, or {USE_ARRAYS}")
    with refusing_damage(_DAMAGED):
        variables = _list_variables(data)

    names = _vectors_of_the_curve(variables)
    unpacked_bytes = _BYTES_PER_NUMBER * sum(variables[name].length for name in names)
    count_bytes(max(unpacked_bytes - len(data), 0))
    with refusing_damage(_DAMAGED):
        arrays = [loadmat(variables[name].file, variable_names=[name])[name] for name in names]
        vectors = [array.ravel().tolist() for array in arrays]

    columns = [column(position, name) for position, name in enumerate(names)]
    other_names = [name for name in variables if name not in names]
    for name in other_names:  # They have no role, and are there to be listed as left out.
        columns.append(column(len(columns), name)._replace(role=""))
    rows = []
    for number, values in enumerate(zip(*vectors, strict=True), start=1):
        cells = [repr(value) for value in values] + [""] * len(other_names)
        rows.append(Row(f"entry {number}", cells))
    return Sheet("its variables", columns, rows)


def _list_variables(data: bytes) -> dict[str, _Variable]:
    from scipy.io.matlab import varmats_from_mat, whosmat  # Slow to import.

    # From version 5 on, each variable is cut out as a file of its own, so that one which SciPy
    # cannot list does not hide the others.
    if data.startswith(b"MATLAB"):
        files = [file for _name, file in varmats_from_mat(io.BytesIO(data))]
    else:
        files = [io.BytesIO(data)]

    variables = {}
    for file in files:
        try:
            listing = whosmat(file)
        except TypeError:  # A string, datetime or table has no shape to list.
            continue
        for name, shape, matlab_class in listing:
            if name[0] != "_":  # Those are MATLAB's own.
                size = math.prod(shape)
                is_a_vector = matlab_class.startswith(_NUMERIC) and size == max(shape) > 1
                variables[name] = _Variable(file, size if is_a_vector else 0)
    return variables


def _vectors_of_the_curve(variables: dict[str, _Variable]) -> list[str]:
    """The names of the numeric vectors that are as long as the longest one of errors or PERs."""
    lengths = {name: x.length for name, x in variables.items() if x.length}
    curve_lengths = [lengths[name] for name in lengths if role_of(name) in ("per", "errors")]
    curve_length = max(curve_lengths, default=0)
    names = [name for name in lengths if lengths[name] == curve_length]
    if not any(role_of(name) == "snr_db" for name in names):
        raise ValueError(
            "it must hold one SNR vector and one packet-error-rate vector as long, named such as "
            f"SNR_dB and BLER; it has {', '.join(variables) or 'nothing'}. {NOT_A_LAYOUT}"
        )
    return names
