"""What the host is told about a function or a class."""

from __future__ import annotations

import functools
import math
import unittest
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal, Union

import nesalab
from nesalab import Param, testing
from nesalab._session import describe

if TYPE_CHECKING:
    from decimal import Decimal


def tuned(view: Decimal, count: int = 3, *, seed: int,
          h: Annotated[Union[float, Literal["auto"]], Param("step", "(0, inf)")] = "auto",
          mode: Literal["up", "down"] = "down", flag: bool = True, label: str = "a b",
          weights: Sequence[float] = (1, 0.5), whole: float = 1, guessed=0.25, table=None):
    """The first line.

    The second.
    """


class Declarations(unittest.TestCase):
    def test_name_and_summary(self):
        c = describe([nesalab.permutation(tuned), nesalab.order(tuned, name="a-b")]).components
        self.assertEqual([(c[0].name, c[0].kind), (c[1].name, c[1].kind)],
                         [("tuned", 1), ("a-b", 2)])
        self.assertEqual(c[0].summary, "The first line.")

    def test_parameters(self):
        params = describe([nesalab.permutation(tuned)]).components[0].params
        self.assertEqual([(p.name, p.type, p.default_value, list(p.choices)) for p in params], [
            ("count", 1, "3", []), ("h", 2, "auto", ["auto"]), ("mode", 4, "down", ["up", "down"]),
            ("flag", 3, "true", []), ("label", 4, "a b", []), ("weights", 5, "[1,0.5]", []),
            ("whole", 2, "1", []), ("guessed", 2, "0.25", []),
        ])
        self.assertEqual((params[1].summary, params[1].range), ("step", "(0, inf)"))

    def test_values_arrive_typed(self):
        text = {"count": "-2", "h": "auto", "mode": "up", "flag": "false", "label": "7",
                "weights": "[2,1e-07]", "whole": "3", "guessed": "1e+20"}
        self.assertEqual(repr(nesalab.permutation(tuned)._signature.bind(text, 2**64 - 1)), repr({
            "count": -2, "h": "auto", "mode": "up", "flag": False, "label": "7",
            "weights": [2.0, 1e-7], "whole": 3.0, "guessed": 1e20, "seed": 2**64 - 1}))

    def test_a_class_declares_in_its_constructor(self):
        class Estimator:
            def __init__(self, probe, h: Annotated[float, Param("step")] = 1):
                pass

            def entry(self, i, j):
                pass

        (param,) = describe([nesalab.oracle(Estimator)]).components[0].params
        self.assertEqual((param.name, param.type, param.summary), ("h", 2, "step"))

    def test_an_objective_is_any_callable(self):
        class Model:
            def __call__(self, x):
                return x[1]

        for f, want in [(max, 4), (math.fsum, 7), (Model(), 4), (Model().__call__, 4),
                        (functools.partial(math.dist, [0, 0]), 5), (lambda x: x[0], 3)]:
            self.assertEqual(nesalab.objective(f, name="f", dim=2)._make({}, 0).__call__([3, 4]),
                             want)

    def test_mistakes(self):
        def required(view, k):
            pass

        def untyped(view, k: Annotated[dict, Param("table")] = {}):
            pass

        class Empty:
            pass

        class Callable:
            def __call__(self, x):
                pass

        for mistake, text in [
            (lambda: nesalab.permutation(required), "k of required needs a default"),
            (lambda: nesalab.permutation(untyped), "must be an int"),
            (lambda: nesalab.permutation(lambda view: []), "needs name="),
            (lambda: nesalab.permutation([0, 1]), "a function or a class"),
            (lambda: nesalab.strategy(Empty), "needs a method next"),
            (lambda: nesalab.objective(Empty), "needs a method __call__"),
            (lambda: nesalab.objective(Callable, dim=2), "make dim part of it"),
            (lambda: nesalab.objective(sum), "needs dim="),
            (lambda: nesalab.serve(tuned), r"nesalab.permutation\(tuned\)"),
            (lambda: nesalab.serve(), "at least one"),
        ]:
            with self.subTest(text), self.assertRaisesRegex(TypeError, text):
                mistake()


class StandIns(unittest.TestCase):
    def test_view(self):
        view = testing.view([3, 1, 2], [nesalab.Step(2, 0, 0.5, 0.9)])
        self.assertEqual([view.dim, view.diagonal(1), view.entry(0, 2), view.entry(2, 0),
                          view.entry(0, 1), len(view.steps)], [3, 1, 0.5, 0.5, None, 1])
        for i in (-1, 3):
            self.assertRaises(IndexError, view.diagonal, i)

    def test_probe(self):
        probe = testing.probe(math.prod, [2, 3])
        self.assertEqual(probe.values({}, {0: 1, 1: -1}, {1: 1}), [6, 6, 8])
        self.assertRaises(nesalab.Unsupported, probe.gradients, {})
