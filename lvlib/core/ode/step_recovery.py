"""Take adaptive steps one at a time, and recover from those that go wrong.

A step is good if its error in each unknown u is below atol + rtol |u|. See Hairer, Nørsett and
Wanner, *Solving Ordinary Differential Equations I*, section II.4. Our atol is next to nothing,
so that rare species keep their digits. But near u = 0 that can ask for more than the rate itself
can give: (1 + tanh(t))/2 rises from zero in jumps of 1e-16. So when the steps shrink to nothing,
atol is raised to the rate's rounding error, until u has outgrown it.
"""

import os
import threading
import warnings
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
import scipy
from scipy.integrate import LSODA, ODEintWarning, OdeSolver, Radau

from ..checks import Array
from ..errors import SolverError
from .log_coordinates import TOLERANCE, Coordinates

MAX_STEPS = 20_000_000
_IS_FORTRAN = np.lib.NumpyVersion(scipy.__version__) < "1.17.0"
_STDOUT_LOCK = threading.RLock()


@contextmanager
def quiet_lsoda() -> Iterator[None]:
    """Make a failure of ``odeint`` raise ODEintWarning, and drop LSODA's other complaints."""
    with warnings.catch_warnings(action="error", category=ODEintWarning), ExitStack() as stack:
        warnings.filterwarnings("ignore", "lsoda")
        if _IS_FORTRAN:  # before SciPy 1.17, when it prints them past Python
            stack.enter_context(_STDOUT_LOCK)
            stdout = stack.enter_context(open(os.dup(1), "wb"))
            stack.callback(os.dup2, stdout.fileno(), 1)
            os.dup2(stack.enter_context(open(os.devnull, "wb")).fileno(), 1)
        yield


def steps(coordinates: Coordinates, u: Array, end: float, max_step: float) -> Iterator[OdeSolver]:
    """Yield the solver after each good step, and stop if it can make no headway.

    A trial step may overshoot to where the rates overflow or are undefined. Then a new solver
    goes on from the last good point with a shorter step.
    """
    t, size, stalls, checked = 0.0, end, 0, 0.0
    method: type[OdeSolver] = LSODA
    setbacks: deque[float] = deque(maxlen=100)
    atol = strict = coordinates.atol

    def restart(**options: Any) -> OdeSolver:
        rtol = coordinates.rtol if method is LSODA else TOLERANCE
        options |= {"rtol": rtol, "atol": atol, "jac": coordinates.jacobian, "max_step": max_step}
        return method(coordinates.rates, t, u, end, **options)

    solver = restart()
    for count in range(1, MAX_STEPS):
        coordinates.failures.clear()
        solver.step()
        smallest = max(1e-14 * t, 1e-300)
        if coordinates.failures or solver.status == "failed" or not np.isfinite(solver.y).all():
            size = min(size, end - t) / 10
            setbacks.append(t)
            if size < smallest or (len(setbacks) == 100 and setbacks[0] > t * (1 - 1e-5)):
                return
            if not coordinates.failures:
                atol = _attainable(coordinates, t, u, end)
            method = LSODA
            solver = restart(first_step=size)
            continue
        stalls = stalls + 1 if solver.t - t < smallest else 0
        if solver.t > t:
            yield solver
            t, u, size = solver.t, solver.y.copy(), solver.t - t
        if stalls == 40:
            return

        wanted = atol
        if stalls == 20:
            wanted = _attainable(coordinates, t, u, end)
        elif count % 200 == 0:
            if atol is not strict or t - checked < 1e-3 * end:  # raised before, or slow now
                wanted = _attainable(coordinates, t, u, end)
            checked = t
        elif atol is not strict and (atol <= strict + coordinates.rtol * abs(u)).all():
            wanted = strict
        # Starting afresh also helps where an overshoot has left LSODA with a needlessly tiny step.
        if stalls == 20 or (wanted is not atol and abs(np.log10(wanted / atol)).max() > 1):
            atol = wanted
            solver = restart()

        # Radau's steps cost ten times as much, so it gets only 200 of them at a time.
        crawling = count % 2000 == 0 and end - t > 1e5 * size
        its_turn_is_over = method is Radau and count % 2000 == 200
        if its_turn_is_over or (crawling and _held_back(coordinates, t, u, size)):
            method = LSODA if its_turn_is_over else Radau
            solver = restart()
    raise SolverError(
        f"After {MAX_STEPS:,} steps the solver has covered {t:.6g} of {end:.6g} units of time. "
        "The populations change too fast for so long a run. End it earlier."
    )


def _attainable(coordinates: Coordinates, t: float, u: Array, end: float) -> Array:
    """Return atol, raised wherever the rate's rounding errors add up to more than is allowed."""
    memory = 1 / (1 / end + abs(coordinates.jacobian(t, u).diagonal()))  # how long an error lasts
    noise = 1e-15 * coordinates.magnitudes(t, u) * memory
    drowned = ~coordinates.is_log & (noise > coordinates.atol + coordinates.rtol * abs(u))
    return np.where(drowned, noise, coordinates.atol) if drowned.any() else coordinates.atol


def _held_back(coordinates: Coordinates, t: float, u: Array, size: float) -> bool:
    """Tell whether steps of this size are as long as an explicit method's can be.

    LSODA sometimes fails to notice that a very smooth solution is stiff, and never switches.
    """
    decay = -np.linalg.eigvals(coordinates.jacobian(t, u)).real.min()
    return bool(0.1 < decay * size < 10)
