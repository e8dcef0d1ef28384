"""Plain numbers from what components return, NumPy's included, without importing it."""

from __future__ import annotations

import numbers
import operator
import reprlib
from typing import Any

DOUBLE = 2.0**-52
_ROUNDOFF = {"float32": 2.0**-23, "float16": 2.0**-10}


def number(value: Any) -> float:
    """Accepts an array of one element. Refuses text and complex values, as float() does not."""
    if type(value) is float:
        return value
    plain = _plain(value)
    while isinstance(plain, list) and len(plain) == 1:
        plain = plain[0]
    is_complex = isinstance(plain, numbers.Complex) and not isinstance(plain, numbers.Real)
    if is_complex or not hasattr(plain, "__float__"):
        raise TypeError(f"expected a real number, got {reprlib.repr(value)}")
    return float(plain)


def vector(values: Any) -> list[float]:
    return [number(value) for value in _items(values, "a list of numbers")]


def index(value: Any) -> int:
    """Returns the nearest index that the protocol can carry. The host checks its range."""
    try:
        return max(-2**31, min(operator.index(value), 2**31 - 1))
    except TypeError:
        raise TypeError(f"expected a whole number as an index, got {value!r}") from None


def pair(value: Any) -> tuple[int, int]:
    try:
        i, j = value
    except (TypeError, ValueError):
        raise TypeError(f"expected a pair (i, j), got {reprlib.repr(value)}") from None
    return index(i), index(j)


def lower_triangle(matrix: Any, n: int) -> tuple[list[float], float]:
    """Returns a symmetric matrix's lower triangle by rows, and its relative precision."""
    roundoff = _ROUNDOFF.get(str(getattr(matrix, "dtype", "")).rpartition(".")[2], DOUBLE)
    if hasattr(matrix, "toarray"):
        matrix = matrix.toarray()
    rows = [vector(row) for row in _items(matrix, "a matrix")]
    if len(rows) != n or any(len(row) != n for row in rows):
        raise ValueError(f"the Hessian must have {n} rows of {n} numbers")
    # The two triangles may be computed apart, and then differ by rounding.
    slack = [256 * roundoff * max(max(row), -min(row)) for row in rows]
    lower = []
    for i in range(n):
        for j in range(i + 1):
            below, above = rows[i][j], rows[j][i]
            if abs(below - above) > max(slack[i], slack[j]):
                raise ValueError(f"the Hessian is not symmetric: entry ({j + 1},{i + 1}) is "
                                 f"{above} but ({i + 1},{j + 1}) is {below}")
            lower.append(below if below == above else below / 2 + above / 2)
    return lower, roundoff


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def _items(values: Any, expected: str) -> list[Any]:
    plain = _plain(values)
    if not hasattr(plain, "__iter__"):
        raise TypeError(f"expected {expected}, got {reprlib.repr(values)}")
    return list(plain)
