"""Euler, Heun and Runge-Kutta steps, exactly as the textbook gives them.

Euler's step is y + dt f(t, y). The others average f over two or four trial points, so that
halving dt divides the error by 4 or 16 and not by 2. See Hairer, Nørsett and Wanner, *Solving
Ordinary Differential Equations I*, section II.1.
"""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ..checks import Array, check_size, choice, number, output_times
from ..errors import InputError, SolverError
from ..model.model import Model
from ..progress import progress

Rates = Callable[[float, Array], Array]


def euler(f: Rates, t: float, y: Array, dt: float) -> Array:
    return y + dt * f(t, y)


def heun(f: Rates, t: float, y: Array, dt: float) -> Array:
    k1 = f(t, y)
    k2 = f(t + dt, y + dt * k1)
    return y + dt * (k1 + k2) / 2


def rk4(f: Rates, t: float, y: Array, dt: float) -> Array:
    k1 = f(t, y)
    k2 = f(t + dt / 2, y + dt / 2 * k1)
    k3 = f(t + dt / 2, y + dt / 2 * k2)
    k4 = f(t + dt, y + dt * k3)
    return y + dt * (k1 + 2 * k2 + 2 * k3 + k4) / 6


STEPS = {"euler": euler, "heun": heun, "rk4": rk4}


def step_times(times: Any, dt: float, species: int) -> Array:
    """Return every step up to an end time, or check that the given times fall on steps.

    If ``dt`` does not divide the span, a shorter step ends the run.
    """
    checked = output_times(times, points=2)
    steps = (checked - checked[0]) / dt
    if not np.iterable(times):
        check_size(steps[-1], species + 1)
        return np.append(dt * np.arange(math.ceil(steps[-1] * (1 - 1e-12))), checked[-1])
    if len(between := np.flatnonzero(abs(steps - steps.round())[:-1] > 1e-6)):
        raise InputError(
            f"The output time {checked[between[0]]:g} falls between steps of dt = {dt:g}. "
            "Ask for whole numbers of steps, or give only the end time."
        )
    return checked


def march(
    model: Model, start: Array, times: Array, method: str, dt: float, thresholds: Array, dead: Any
) -> tuple[Array, dict[str, float]]:
    """Return the states, of shape (times, species), and when those not yet ``dead`` die out."""
    step, parameters = STEPS[method], np.array([*model.parameters.values()])
    extinctions: dict[str, float] = {}

    def f(t: float, y: Array) -> Array:
        rates = np.array(model._system.rates(np.float64(t), *y, *parameters))
        return np.where(dead, 0.0, rates) if watch else rates

    states = np.empty((len(times), len(start)))
    states[0] = y = start
    counted = ~model._is_signed  # only a population must not be negative
    watch, warned = thresholds.any(), False
    with np.errstate(all="ignore"), progress(times[-1] - times[0], method) as advance:
        for row, (begin, end) in enumerate(zip(times, times[1:], strict=False), start=1):
            count = max(1, math.ceil((end - begin) / dt - 1e-5))
            for k in range(count):
                t = begin + k * dt
                size = end - t if k == count - 1 and abs(end - t - dt) > 1e-9 * dt else dt
                before, y = y, step(f, t, y, size)
                if not math.isfinite(y.sum()):
                    name = model.species[np.argmax(np.where(np.isfinite(y), abs(y), np.inf))]
                    error = SolverError(
                        f"With {method} and dt = {dt:g}, {name} blows up or is undefined at "
                        f"t = {t + size:.6g}. Try a smaller dt, or the default method."
                    )
                    error._state = before
                    raise error
                if watch:
                    for i in np.flatnonzero((thresholds > 0) & (y < thresholds) & (y < before)):
                        dead[i], y[i] = True, 0.0
                        extinctions[model.species[i]] = float(t + size)
                if not warned and (y * counted).min() < 0:
                    warned, i = True, (y * counted).argmin()
                    name, advice = model.species[i], "Try a smaller dt, or the default method."
                    if f(t, np.maximum(before, 0) * (np.arange(len(y)) != i))[i] < 0:
                        advice = (
                            "Its equation takes it there. If it may be negative, make the model "
                            f"with signed=[{name!r}]. If it should die out, use the default method."
                        )
                    warnings.warn(
                        f"With {method} and dt = {dt:g}, {name} goes negative "
                        f"at t = {t + size:.6g}. {advice}",
                        RuntimeWarning,
                        stacklevel=4,
                    )
                advance(size)
            states[row] = y
    return states, extinctions


def checked_step(model: Model, method: Any, dt: Any) -> float | None:
    """Return the step of a textbook method, or None if the model is to pick its own."""
    if model._discrete and (method != "auto" or dt is not None):
        raise InputError("A map takes one step for each generation. Leave out method and dt.")
    if choice(method, ["auto", *STEPS], "method") == "auto" and dt is not None:
        raise InputError('The default method picks its own steps. With dt, add method="euler".')
    if method != "auto" and dt is None:
        raise InputError(f"The method {method!r} needs a step. Add one, such as dt=0.1.")
    return None if dt is None else number(dt, "The step dt", above=0)
