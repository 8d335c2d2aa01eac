"""The equations that an equilibrium must satisfy, as fast numerical functions.

    x' = f(x)           rests where  f(x) = 0
    x[t+1] = F(x[t])    rests where  F(x) - x = 0

A rate x g is zero if x = 0 or g = 0. So we choose which species are present, a *face* of the
space of populations, and solve g = 0 for those. A species whose rate has no factor x, or that is
signed, keeps its whole rate as its equation, whether it is present or not. Each conserved total
w·x adds the equation w·x = w·start.

See Strogatz, *Nonlinear Dynamics and Chaos*, chapters 6 (flows) and 10 (maps).
"""

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ..checks import Array, Start, start_values
from ..errors import InputError
from ..model.cancellation import magnitude
from ..model.codegen import numpy_function, stacked
from ..model.model import Model, check_model
from ..model.system import System, derivative
from .polynomials import as_meant

ROUNDING = 1e-13  # a sum this small beside its terms counts as zero
KINKS = (sp.Min, sp.Max, sp.Abs)
Expressions = tuple[sp.Expr, ...]


class Root(NamedTuple):
    """A solution, or one point of a whole set of them on which ``conditions`` are zero."""

    state: Array
    dimension: int = 0
    conditions: Expressions = ()
    blur: float = ROUNDING  # the relative uncertainty of the state


def check_autonomous(model: Model, wanted: str, *, maps: bool = False) -> None:
    """Refuse a model whose rates depend on time."""
    check_model(model, maps=maps)
    if not model.autonomous:
        raise InputError(
            f"The rates depend on the time t, so the model has no fixed {wanted}. Follow it with "
            "lv.solve, or write it again with a parameter in place of the part that changes."
        )


def conserved_totals(model: Model, varying: str = "") -> Expressions:
    """Return each weighted sum of the species that never changes, such as S + I + R."""
    species = [model.symbols[name] for name in model.species]
    fixed = {name: value for name, value in model.parameters.items() if name != varying}
    return tuple(sp.Matrix(weights).dot(species) for weights in model._system.totals_at(fixed))


def start_advice(model: Model, varying: str = "") -> str:
    """Ask for a start, if the model has totals that only a start can fix."""
    totals = conserved_totals(model, varying)
    # SymPy would put the species in alphabetical order, and write S + I + R as I + R + S.
    terms = ([w.coeff(x) * x for x in map(sp.Symbol, model.species) if w.has(x)] for w in totals)
    names = " and ".join(" + ".join(map(str, row)) for row in terms).replace("+ -", "- ")
    return names and f"Give start= to fix the conserved {names}."


def _equation(model: Model, name: str, per_capita: sp.Expr | None) -> sp.Expr:
    """Return what must be zero for one species to rest."""
    kept = int(model._discrete)  # a map must hand on all of x, and a flow add none to it
    if per_capita is None:
        return model.equations[name] - kept * model.symbols[name]
    factor, rest = per_capita.as_independent(sp.exp, as_Add=False)
    if kept and isinstance(rest, sp.exp):  # Ricker's R exp(h) = 1 is easier as h + log(R) = 0
        return rest.exp + sp.log(factor)
    return per_capita - kept


class SteadyState:
    """A model's equilibrium conditions: one for each species, then one for each fixed total.

    The methods take states of shape (..., species), and optionally other parameter values.
    """

    def __init__(self, model: Model, start: Start | None = None, varying: str = "") -> None:
        self.model, self.size = model, len(model.species)
        self.parameters = list(map(np.float64, model.parameters.values()))
        self.symbols = tuple(model.symbols[name] for name in model.species)
        self.kinked = any(f.has(*KINKS) for f in model.equations.values())

        per_capita = model._system.per_capita(model._zero_parameters - {varying})
        self.proportional = {i for i, g in enumerate(per_capita.values()) if g is not None}
        self.equations = tuple(starmap(partial(_equation, model), per_capita.items()))
        if start is not None:
            first = dict(zip(self.symbols, map(as_meant, start_values(model, start)), strict=True))
            totals = conserved_totals(model, varying)
            self.equations += tuple(total - total.xreplace(first) for total in totals)
        self.values = partial(self.evaluate, self.equations)
        # What each equation would come to if none of its terms canceled.
        self.sizes = partial(self.evaluate, tuple(map(magnitude, self.equations)))

    @np.errstate(all="ignore")
    def evaluate(self, expressions: Expressions, states: Array, parameters: Any = None) -> Array:
        """Return the expressions' values, with shape (..., expressions)."""
        columns = states.transpose(-1, *range(states.ndim - 1))
        values = _compile(self.model._system, expressions)(
            0.0, *columns, *(parameters or self.parameters)
        )
        return stacked(values, states.shape[:-1]).transpose(*range(1, states.ndim), 0)

    def gradients(self, states: Array, parameters: Any = None, also: Expressions = ()) -> Array:
        """Return each equation's derivatives by the species, and then by any other symbols."""
        flat = self.evaluate(derivatives(self.equations, self.symbols + also), states, parameters)
        return flat.reshape(*states.shape[:-1], len(self.equations), self.size + len(also))


class Face:
    """The states whose species have these signs: 0 if absent, else 1, or -1 if signed."""

    def __init__(self, steady: SteadyState, signs: ArrayLike) -> None:
        self.steady, self.signs = steady, np.array(signs, int)
        self.present: list[int] = np.flatnonzero(signs).tolist()
        at_rest = steady.proportional.difference(self.present)
        self.rows = [i for i in range(len(steady.equations)) if i not in at_rest]

    def states(self, amounts: Any) -> Array:
        """Return whole states, from how much there is of each species that is present."""
        states = np.zeros((*np.shape(amounts)[:-1], self.steady.size))
        states[..., self.present] = self.signs[self.present] * amounts
        return states

    def holds(self, states: Array, slack: float = 1.0) -> Any:
        """Tell whether the equations hold to within rounding, whatever the units."""
        error = abs(self.steady.values(states)[..., self.rows])
        size = self.steady.sizes(states)[..., self.rows]
        return ((error <= slack * ROUNDING * size) & np.isfinite(size)).all(axis=-1)


@lru_cache(maxsize=256)
def derivatives(equations: Expressions, symbols: Expressions) -> Expressions:
    """Return each equation's derivative by each symbol, row by row."""
    return tuple(derivative(equation, x) for equation in equations for x in symbols)


@lru_cache(maxsize=1024)
def _compile(system: System, expressions: Expressions) -> Callable[..., Any]:
    return numpy_function(list(expressions), system.variables)
