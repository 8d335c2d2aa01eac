"""``Map``: a model in discrete time, N[t+1] = f(N[t]).

There is nothing to approximate: each generation is f of the one before. See May, "Simple
mathematical models with very complicated dynamics", *Nature* 261 (1976).
"""

import re
import warnings
from collections.abc import Collection
from typing import Any

import numpy as np

from lvlib.core.checks import Array, check_size, output_times, whole
from lvlib.core.display import state_text
from lvlib.core.errors import InputError, SolverError
from lvlib.core.model.lines import Lines
from lvlib.core.model.model import Model
from lvlib.core.model.notation import plain
from lvlib.core.model.parse import signatures
from lvlib.core.names import FUNCTIONS, GREEK, spell
from lvlib.core.progress import progress

_NEGATIVE = (
    "{0} would be negative ({1:.6g}) in generation {2:.0f}, so it dies out there. "
    "If {0} may be negative, pass signed=[{0!r}] to lv.Map."
)


class Map(Model):
    """A model in discrete time: each generation follows from the one before.

    It takes the arguments of :class:`Model`, and has the same attributes. ``equations`` and
    ``rates`` give the next generation, and the eigenvalues of ``jacobian`` are the multipliers.

    Begin each line like ``N[t+1] =``, ``N_{t+1} =``, ``N(t+1) =`` or ``x_{n+1} =``. On the
    right, write ``N[t]``, ``N_t`` or a bare ``N``. Another species' ``P[t+1]`` may stand there
    too. For a delay, add a species that remembers: ``M[t+1] = N[t]``.

    Examples
    --------
    >>> import lvlib as lv
    >>> ricker = lv.Map("N[t+1] = N[t] exp(r(1 - N[t]))", {"r": 2})
    >>> lv.solve(ricker, 0.1, 3)["N"].round(4)
    array([0.1   , 0.605 , 1.3331, 0.6848])
    """

    _discrete = True
    _LEFT_TEX = "{}[t+1]"

    def _without_indices(self, lines: Lines, parameters: Collection[str]) -> Lines:
        """Write N[t] as N, and N[t+1] as the formula for it."""
        equations, definitions, t = lines
        letters = [letter for letter, name in GREEK.items() if name in equations]
        known = [*equations, *signatures(definitions), *parameters, *FUNCTIONS, *letters]
        names = "|".join(sorted(known, key=len, reverse=True))
        index = rf" *[\[(] *{t} *(?P<shift>[-+] *\w+)? *[\])]|_{t}"
        index += "" if t in known else f"|{t}(?![a-z])"  # Nt, as it comes out of a PDF
        ahead = {}

        def replace(match: re.Match[str]) -> str:
            name, shift = spell(match["name"]), (match["shift"] or "").replace(" ", "")
            if not match["index"] or name not in equations | definitions:
                return match[0]
            if shift == "+1" and name in equations:
                ahead[f"{name}_next"] = name
                return f" {name}_next "
            if shift:
                raise InputError(
                    f"{match[0]} is a delay, but a map looks back only one generation. Add a "
                    f"species that remembers, M[{t}+1] = {name}[{t}], and use M[{t}]."
                )
            return f"{match['name']} "

        def bare(text: str) -> str:
            text = re.sub(f"(?P<name>{names})(?P<index>{index})?", replace, plain(text))
            return re.sub(r" +(?=[ )}\]^/]|$)", "", text).lstrip()

        rules, helpers = (
            {bare(k): bare(v) for k, v in d.items()} for d in (equations, definitions)
        )
        helpers |= {helper: rules[name] for helper, name in ahead.items()}
        # The n of x_{n+1} counts generations, unless the model has an n of its own.
        return Lines(rules, helpers, "t" if t in known else t)

    def _times(self, times: Any) -> Array:
        """Turn a number of generations into 0, 1, 2, ..., or check a list of generations."""
        if not np.iterable(times) or isinstance(times, str):
            check_size(last := whole(times, "The number of generations", at_least=1))
            times = np.arange(last + 1.0)
        t = output_times(times)
        if len(between := t[t % 1 != 0]):
            raise InputError(f"A map has no generation {between[0]:g}. Ask for whole numbers.")
        check_size(t[-1] - t[0], len(self.species) + 1)
        return t

    def _iterate(
        self, start: Array, times: Array, thresholds: Array, lost: Any = False
    ) -> tuple[Array, dict[str, float]]:
        """Return the states, of shape (times, species), and when those not yet ``lost`` die out."""
        step, parameters = self._system.rates, np.array([*self.parameters.values()])
        floors = np.where(self._is_signed, -np.inf, thresholds)
        extinctions: dict[str, float] = {}
        dead = np.full(len(start), lost)
        states = np.empty((int(times[-1] - times[0]) + 1, len(start)))
        states[0] = start
        with np.errstate(all="ignore"), progress(len(states), "solve") as advance:
            for row in range(1, len(states)):
                t, before = times[0] + row, states[row - 1]
                after = np.where(dead, 0.0, step(t - 1, *before, *parameters))
                if not np.isfinite(after).all():
                    raise self._failure(t, before, after)
                for i in np.flatnonzero((after < floors) & ~dead):
                    name = self.species[i]
                    if after[i] < 0 and not thresholds[i]:
                        warnings.warn(_NEGATIVE.format(name, after[i], t), RuntimeWarning, 3)
                    if after[i] < before[i]:  # a newcomer lives as long as it grows
                        dead[i], after[i] = True, 0.0
                        extinctions[name] = float(t)
                states[row] = after
                advance(1)
        return states[(times - times[0]).astype(int)], extinctions

    def _underflow(self, times: Array, states: Array) -> str:
        """Say so if a population became zero only because it was too small for a float."""
        for row, i in np.argwhere((states[:-1] > 0) & (states[1:] == 0))[:100]:
            try:
                with np.errstate(all="ignore", under="raise"):
                    self.rates(states[row], times[row])
            except FloatingPointError:
                return (
                    f"In generation {times[row + 1]:.0f}, {self.species[i]} fell below 1e-308, "
                    "too small for the computer. From there on, it is treated as 0."
                )
        return ""

    def _failure(self, t: float, before: Array, after: Array) -> SolverError:
        i = int(np.isfinite(after).argmin())
        state = state_text(self.species, before)
        what = "overflows (it passes 1e308) or divides by zero"
        if np.isnan(after[i]) and abs(before).max() < 1e100:
            what = "is undefined (look for 0/0, or a root or logarithm of a negative number)"
        return SolverError(
            f"{self.species[i]} {what} in generation {t:.0f}, after {state}. "
            "End the run earlier, or change the model so that it cannot get there."
        )
