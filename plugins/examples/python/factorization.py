"""An objective with parameters and a gradient, written as a class with NumPy.

    pip install ./plugins/python
    nesalab detect factorization --plugin plugins/examples/python/factorization.py

At the origin, the smallest eigenvalue is decay - 1: a saddle, unless the decay is strong.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

import nesalab

Array = NDArray[np.float64]


class Factorization:
    """Fit u v' to a random matrix of norm 1, with weight decay."""

    def __init__(self, seed: int,
                 size: Annotated[int, nesalab.Param("the matrix's rows", "[1, 1000]")] = 4,
                 decay: Annotated[float, nesalab.Param("the penalty", "[0, inf)")] = 0.8) -> None:
        target = np.random.default_rng(seed).standard_normal((size, size))
        self.target = target / np.linalg.norm(target, 2)
        self.decay = decay
        self.dim = 2 * size

    def __call__(self, x: Array) -> float:
        u, v = np.split(x, 2)
        residual = np.outer(u, v) - self.target
        return float(np.sum(residual**2) + self.decay * np.sum(x**2)) / 2

    def gradient(self, x: Array) -> Array:
        u, v = np.split(x, 2)
        residual = np.outer(u, v) - self.target
        fit: Array = np.concatenate([residual @ v, u @ residual])
        return fit + self.decay * x


if __name__ == "__main__":
    nesalab.serve(nesalab.objective(Factorization, name="factorization"))
