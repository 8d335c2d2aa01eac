"""``solve``: follow a model from a start, which is the initial value problem y' = f(t, y).

``fixed_step`` has the textbook methods. For the default one, ``log_coordinates`` chooses the
unknowns, ``forcing`` limits the steps so that no pulse is missed, ``adaptive_step`` runs LSODA,
``step_recovery`` retries steps that fail, and ``event_location`` finds extinctions and blow-ups.
Last, ``invariant_sets`` checks the run.
"""

import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import compress
from typing import Any

from numpy.typing import ArrayLike

from ..checks import (
    Array,
    Start,
    check_size,
    extinction_thresholds,
    start_values,
)
from ..errors import SolverError
from ..model.model import Model, check_model
from ..results import Trajectory, about
from .adaptive_step import integrate
from .fixed_step import checked_step, march, step_times
from .invariant_sets import held_at_zero, repelling_curve, repelling_plane


def solve(
    model: Model,
    start: Start,
    times: ArrayLike,
    *,
    method: str = "auto",
    dt: float | None = None,
    extinct_below: float | Mapping[str, float] | None = None,
) -> Trajectory:
    """Solve a model's equations.

    Parameters
    ----------
    model
        A :class:`Model` or a :class:`Map`. The equations may depend on ``t``.
    start
        Each population at the first time, by name or in order.
    times
        An end time, for 1,001 even outputs from 0 (with ``dt``, one for each step). Or the
        output times themselves, of which the first is the time of the start. For a map, the
        number of generations, or a list of whole numbers.
    method
        ``"auto"`` picks its own steps, handles stiff models, and keeps its relative accuracy
        however small a population gets. A population that it finds driven to zero stays there.
        ``"euler"``, ``"heun"`` and ``"rk4"`` take plain textbook steps of size ``dt``, and warn
        if a population goes negative.
    dt
        The step of a textbook method. If it does not divide the run, the last step is shorter.
    extinct_below
        A population that starts below this level or falls below it is set to zero for good.
        Give one number for all species, or a dict for some.

    Returns
    -------
    Trajectory
        With ``run.t``, ``run["x"]``, ``run.final`` and ``run.extinctions``.

    Raises
    ------
    SolverError
        If a population blows up or a rate becomes undefined. The message gives the time.

    Warns
    -----
    RuntimeWarning
        If a variable that is not ``signed`` is held at zero while others push it down, or if
        rounding errors carry the run off a constraint such as x + y = 1, or off an unstable
        equilibrium or cycle.

    Notes
    -----
    With ``"auto"``, a species whose rate is proportional to its population is followed as its
    logarithm, to 1e-11 in each step. Below 1e-308 it is reported as 0, but it can still return.
    Any other is followed to a relative 1e-11, down to 1e-130 or the rounding error of its rate.

    When rates depend on ``t``, ``"auto"`` keeps its steps shorter than their briefest pulse.
    One briefer than a millionth of the run can be missed, so give it a run of its own.

    Curves that repel are looked for only if the rates do not depend on ``t``, and among more than
    12 species only a constant sum is checked. Chaos brings no warning, though in time it leaves
    no digit right.

    Examples
    --------
    >>> import lvlib as lv
    >>> fishery = lv.Model("N' = N(1 - N) - 0.3")
    >>> round(lv.solve(fishery, {"N": 1}, 20).extinctions["N"], 4)
    10.2883
    >>> lv.solve(lv.Model("x' = x"), {"x": 1}, 3, method="euler", dt=1)["x"]
    array([1., 2., 4., 8.])
    """
    check_model(model, maps=True)
    state = start_values(model, start)
    thresholds = extinction_thresholds(model, extinct_below)
    dt, note = checked_step(model, method, dt), ""
    t = model._times(times) if dt is None else step_times(times, dt, len(state))
    check_size(len(t), len(state))

    doomed = (state > 0) & (state < thresholds)  # these are lost before the run begins
    extinctions = dict.fromkeys(compress(model.species, doomed), float(t[0]))
    state[doomed] = 0.0
    if model._discrete:
        states, deaths = model._iterate(state, t, thresholds, doomed)  # type: ignore[attr-defined]
        note = model._underflow(t, states)  # type: ignore[attr-defined]
    elif dt is None:
        states, deaths = _explained(integrate, model, state, t, thresholds, set(extinctions))
        unbidden = {s: when for s, when in deaths.items() if not thresholds[model.species.index(s)]}
        note = held_at_zero(model, t, states, unbidden)
    else:
        states, deaths = _explained(march, model, state, t, method, dt, thresholds, doomed)
    extinctions |= deaths

    forced_off = model._discrete or bool(extinctions and thresholds.any())
    drift = "" if forced_off else repelling_plane(model, state, t, states)
    if method == "auto" and not (drift or extinctions or model._discrete):
        with suppress(SolverError):
            drift = repelling_curve(
                model, t, states, lambda y, t: integrate(model, y, t, thresholds)[0]
            )
    if drift:
        warnings.warn(note := drift, RuntimeWarning, stacklevel=2)
    return Trajectory(
        t=t,
        values=dict(zip(model.species, states.T.copy(), strict=True)),
        **about(model),
        extinctions=extinctions,
        method=method,
        _note=note,
    )


def _explained(
    solver: Callable[..., tuple[Array, dict[str, float]]], model: Model, start: Array, *rest: Any
) -> tuple[Array, dict[str, float]]:
    """Run a solver. If it fails, the true cause may be a constraint that it has left."""
    try:
        return solver(model, start, *rest)
    except SolverError as error:
        if error._state is None:
            raise
        drift = repelling_plane(model, start, rest[0], error._state[None], failed=True)
        raise SolverError(f"{error} {drift}".strip()) from None
