"""Write nesalab plugins in Python.

    import nesalab

    def by_size(view: nesalab.View, largest: bool = False) -> list[int]:
        "Sort the variables by their diagonal entries."
        return sorted(range(view.dim), key=view.diagonal, reverse=largest)

    if __name__ == "__main__":
        nesalab.serve(nesalab.permutation(by_size))

`permutation`, `order`, `strategy`, `oracle` and `objective` each make a component of a
function or a class. Its name and the first line of its docstring are what users see.

An argument with a default is a parameter that users can set, if it is an int, float, bool,
str, Literal[...] or Sequence[float]; see `Param`. An argument named `seed` receives the job's
seed. A class takes these in its constructor, is made afresh for each search, and has its
`close()` called afterwards if it has one.

Indices count from 0.
"""

from ._component import Component, objective, oracle, order, permutation, strategy
from ._errors import BudgetError, ProbeError, Unsupported
from ._params import Param
from ._probe import Move, Probe
from ._serve import serve
from ._view import Pair, Step, View

__all__ = [
    "BudgetError", "Component", "Move", "Pair", "Param", "Probe", "ProbeError", "Step",
    "Unsupported", "View", "objective", "oracle", "order", "permutation", "serve", "strategy",
]
