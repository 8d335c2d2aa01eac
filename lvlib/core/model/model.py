"""The Model: equations, parameter values and labels.

A model is dx/dt = f(t, x, p), for populations x and parameters p. ``system`` holds f, and tells
how it gets from text to code.
"""

import copy
import re
import warnings
from collections.abc import Collection, Iterable, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from ..checks import Array, as_list, by_name, known_name, number, output_times
from ..display import short
from ..errors import InputError
from ..names import find_name, latex, new_name
from .cancellation import at_zero, is_undefined
from .codegen import stacked
from .lines import MAX_SPECIES as MAX_SPECIES
from .lines import Lines, read_lines
from .notation import plain
from .parse import signatures
from .system import read_formula, system


class Model:
    """A system of differential equations, written once. A model never changes.

    Parameters
    ----------
    equations
        The rate of change of each species, as ``{"x": "r*x"}`` or as lines of text that begin
        ``dx/dt =`` or ``x' =``. Type them as you would on paper: ``2x``, ``x(1 - x/K)``,
        ``αx − βxy``, ``x^2``, ``e^x``, ``ẋ``, ``N₁`` and LaTeX all work. ``t`` is time, and
        ``exp``, ``log`` (natural, also ``ln``), ``sqrt``, ``sin``, ``cos``, ``tanh``, ``min``,
        ``max``, ``abs`` and ``pi`` are known. Other lines may name a helper, ``N = S + I``, or
        give a parameter's value, ``b = 2``. List prey first, since plots color by position.
    parameters
        A number for every other name. ``α`` and ``alpha`` are the same name.
    labels
        What plots and tables call each species.
    unit, time_unit
        The units of the populations and of time, for axis labels.
    signed
        The variables that may be negative, such as a velocity, or True for all of them. Any
        other is a population: if its equation drives it to zero, it dies out.

    Notes
    -----
    A model has 1 to 50 species. An equation has at most 20,000 characters, 50 levels of
    nesting and powers up to 100, and its numbers lie within 1e-308 to 1e308. Helpers count as
    put in. The whole text has at most 100,000 characters and 500 lines.

    Examples
    --------
    >>> import lvlib as lv
    >>> model = lv.Model("x' = αx − βxy; y' = xy − y", {"alpha": 2, "beta": 0.5})
    >>> model.species
    ('x', 'y')
    >>> model.jacobian
    Matrix([
    [alpha - beta*y, -beta*x],
    [             y,   x - 1]])
    >>> model.with_parameters(alpha=3).rates({"x": 1, "y": 2})
    array([2., 0.])
    """

    _discrete = False
    _LEFT_TEX = r"\frac{{d{}}}{{dt}}"

    def __init__(
        self,
        equations: Mapping[str, str] | str,
        parameters: Mapping[str, float] | None = None,
        *,
        labels: Mapping[str, str] | None = None,
        unit: str = "",
        time_unit: str = "",
        signed: bool | str | Iterable[str] = False,
    ) -> None:
        lines = read_lines(equations, self._discrete)
        given = _parameter_values({} if parameters is None else parameters, lines.equations)
        lines = self._without_indices(lines, given)
        texts = lines.equations
        self._parameters, helpers = _values_and_helpers(lines, given)
        if isinstance(signed, bool | np.bool_):
            signed = texts if signed else ()
        chosen = {known_name(name, texts, "species") for name in as_list(signed)}
        self._system = system(
            tuple(texts.items()),
            tuple(self._parameters),
            tuple(helpers.items()),
            tuple(name for name in texts if name in chosen),
            self._discrete,
        )
        named = by_name(labels or {}, texts, "species")
        self._labels = {name: str(named.get(name, name)) for name in texts}
        self._unit, self._time_unit = str(unit), str(time_unit)
        self._check_defined()
        if unused := [name for name in self._parameters if name not in self._system.used]:
            message = (
                f"No equation depends on {', '.join(unused)}. Is a term missing or misspelled?"
            )
            warnings.warn(message, stacklevel=2)
        if "e" in self.symbols and any(
            self.symbols["e"] == power.base and not power.exp.is_number
            for rate in self.equations.values()
            for power in rate.atoms(sp.Pow)
        ):
            warnings.warn(
                "This model has an e of its own, so e^(...) is a power of that e, and not of "
                "2.718. For the exponential, write exp(...), or rename your e.",
                stacklevel=2,
            )

    def _without_indices(self, lines: Lines, parameters: Collection[str]) -> Lines:
        """A map writes N[t] as N here. Differential equations have no indices."""
        return lines

    def _times(self, times: Any) -> Array:
        """Return the output times that ``times`` asks for. A map has only whole ones."""
        return output_times(times)

    @property
    def species(self) -> tuple[str, ...]:
        """The names of the populations, in order."""
        return self._system.species

    @property
    def signed(self) -> tuple[str, ...]:
        """The names of the variables that may be negative."""
        return self._system.signed

    @property
    def parameters(self) -> Mapping[str, float]:
        """The value of each parameter."""
        return MappingProxyType(self._parameters)

    @property
    def labels(self) -> Mapping[str, str]:
        """What plots and tables call each species."""
        return MappingProxyType(self._labels)

    @property
    def unit(self) -> str:
        """The unit of the populations, or an empty string."""
        return self._unit

    @property
    def time_unit(self) -> str:
        """The unit of time, or an empty string."""
        return self._time_unit

    @property
    def equations(self) -> Mapping[str, sp.Expr]:
        """Each species' rate of change, as a SymPy expression."""
        return MappingProxyType(self._system.equations)

    @property
    def symbols(self) -> Mapping[str, sp.Symbol]:
        """The SymPy symbol of each species and parameter."""
        return MappingProxyType(self._system.symbols)

    @property
    def jacobian(self) -> sp.ImmutableMatrix:
        """The derivative of each rate (rows) with respect to each species (columns)."""
        return self._system.jacobian

    @property
    def autonomous(self) -> bool:
        """True if no rate depends on the time ``t``."""
        return "t" not in self._system.used

    def with_parameters(
        self, values: Mapping[str, float] | None = None, /, **more: float
    ) -> "Model":
        """Return a new model with some parameters changed.

        Python reserves the word ``lambda``, so write ``λ=2`` or pass ``{"lambda": 2}``.
        """
        changes = by_name({} if values is None else values, self._parameters, "parameter")
        changes |= by_name(more, self._parameters, "parameter")
        changed = copy.copy(self)
        values = {name: number(value, f"The parameter {name}") for name, value in changes.items()}
        changed._parameters = self._parameters | values
        changed._check_defined()
        return changed

    def rates(self, state: Any, t: Any = 0.0) -> Array:
        """Return the rates of change at a state, one row for each species.

        The state is a dict by name or a sequence in order, of numbers or of arrays.
        """
        if isinstance(state, Mapping):
            named = by_name(state, self.species, "species")
            state = [named[name] for name in self.species if name in named]
        try:
            values = [np.asarray(v, float) for v in (state if np.iterable(state) else [state])]
            t, *values = np.broadcast_arrays(np.asarray(t, float), *values)
        except (TypeError, ValueError):
            raise InputError("A state holds numbers, or arrays that have one shape.") from None
        if len(values) != len(self.species):
            raise InputError(f"A state needs one entry for each of {', '.join(self.species)}.")
        rates = self._system.rates(t, *values, *map(np.float64, self._parameters.values()))
        return stacked(rates, t.shape)

    def _slopes(self, state: Array, t: Any = 0.0) -> Array:
        """Return the Jacobian at a state, or at many, with shape (species, species, ...)."""
        rows = self._system.slopes(t, *state, *map(np.float64, self._parameters.values()))
        return np.array([stacked(row, np.shape(state[0])) for row in rows])

    @property
    def _is_signed(self) -> NDArray[np.bool_]:
        return np.array([name in self.signed for name in self.species])

    @property
    def _zero_parameters(self) -> frozenset[str]:
        return frozenset(name for name, value in self._parameters.items() if value == 0)

    def _check_defined(self) -> None:
        if not (zero := self._zero_parameters):
            return
        for name, rate in self.equations.items():
            involved = [s for s in rate.free_symbols if s.name in zero]
            if involved and is_undefined(at_zero(rate, involved)):
                alone = [s for s in involved if is_undefined(at_zero(rate, [s]))]
                causes = " and ".join(sorted(f"{s} = 0" for s in alone or involved))
                raise InputError(
                    f"With {causes}, the equation for {name} divides by zero or is undefined. "
                    "Choose another value."
                )

    def _key(self) -> tuple[Any, ...]:
        numbers = frozenset(self._parameters.items())
        words = (*self._labels.values(), self._unit, self._time_unit)
        return tuple(self.equations.items()), numbers, words, self.signed, self._discrete

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        equations: Any = self._system.texts
        if helpers := self._system.helpers:
            mark = "[t+1]" if self._discrete else "'"
            lines = {name + mark: text for name, text in equations.items()} | helpers
            equations = "; ".join(f"{left} = {right}" for left, right in lines.items())
        signed = f", signed={list(self.signed)}" if self.signed else ""
        return f"{type(self).__name__}({equations!r}, {self._parameters}{signed})"

    def _repr_latex_(self) -> str:
        sides = {self._LEFT_TEX.format(latex(s)): f for s, f in self._system.formulas.items()}
        for left, formula in self._system.helper_formulas.items():
            sides[re.sub(r"\w+", lambda name: latex(name[0]), left)] = formula
        rows = [f"{left} &= {formula.tex}" for left, formula in sides.items()]
        values = [
            f"{latex(name)} = " + re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", short(value))
            for name, value in self._parameters.items()
        ]
        lines = [r"\begin{aligned}" + r" \\[4pt] ".join(rows) + r"\end{aligned}"]
        lines += [r",\quad ".join(values[i : i + 3]) for i in range(0, len(values), 3)]
        return r"$\displaystyle \begin{array}{l}" + r" \\[4pt] ".join(lines) + r"\end{array}$"


def check_model(model: object, *, maps: bool = False) -> None:
    """Refuse anything that is not a Model, and a Map unless ``maps`` allows it."""
    if not isinstance(model, Model):
        hint = "Call it, with brackets." if callable(model) else "Make one with lv.Model(...)."
        hint = "Pass its .model." if hasattr(model, "model") else hint
        raise InputError(f"Expected a Model, not a {type(model).__name__}. {hint}")
    if model._discrete and not maps:
        raise InputError(
            "This needs differential equations (an lv.Model), and cannot take a map, which jumps "
            "from one generation to the next. A map goes to lv.solve, lv.equilibria, lv.explore, "
            "lv.sweep, lv.fit, lv.plot.cobweb and lv.plot.orbit_diagram."
        )


def _values_and_helpers(
    lines: Lines, given: dict[str, float]
) -> tuple[dict[str, float], dict[str, str]]:
    """Part the definitions into numbers, which join the given parameters, and formulas."""
    varying = [*lines.equations, *signatures(lines.definitions)]
    if lines.clock in [*varying, *given]:
        raise InputError(f"{lines.clock} is the time of the derivatives. It can be nothing else.")
    clock = {} if lines.clock == "t" else {lines.clock: "t"}
    values, helpers = dict(given), dict(clock)
    functions = {name: text for name, text in lines.definitions.items() if "(" in name}
    for name, text in lines.definitions.items():
        # Other helpers are not put in yet, so that a slip is reported on its own line.
        value = read_formula(name, text, [*varying, *given], varying, clock | functions).value
        if (twin := find_name(name, given)) and not (
            value.is_number and float(value) == given[twin]
        ):
            raise InputError(f"{name} is given twice, in the text and as a parameter. Keep one.")
        if value.is_number and "(" not in name:
            values[twin or name] = float(value)
        else:
            helpers[name] = text
    return values, helpers


def _parameter_values(parameters: Any, species: Mapping[str, str]) -> dict[str, float]:
    if not isinstance(parameters, Mapping):
        raise InputError(f'Parameters go in a dict, as {{"r": 0.5}}, not {parameters!r:.60}.')
    values: dict[str, float] = {}
    for key, value in parameters.items():
        name = new_name(plain(key) if isinstance(key, str) else key, "parameter")
        if name in species:
            raise InputError(
                f"{name} is both a species and a parameter. A starting value goes to lv.solve."
            )
        if name in values:
            raise InputError(f"The parameter {name} is given twice. Keep one.")
        values[name] = number(value, f"The parameter {name}")
    return values
