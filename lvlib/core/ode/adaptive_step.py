"""The default solver: SciPy's LSODA, with an eye on extinction and blow-up.

LSODA chooses its own steps, and switches to an implicit method when a model turns stiff: from
Adams's formulas to backward differences, y[n+1] = sum of a_k y[n-k] + h b f(y[n+1]). See Petzold,
"Automatic selection of methods for solving stiff and nonstiff systems of ordinary differential
equations" (1983).

If no species can die out, ``odeint`` does the whole run. Otherwise, or if that fails, we watch
each step, and start afresh without a species whenever one is lost.
"""

from collections.abc import Callable, Iterable

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from ..checks import Array
from ..display import short
from ..errors import InputError, SolverError
from ..model.model import Model
from ..progress import progress
from .event_location import LOOK_FOR, blow_up, first_crossing, time_at, vanishing, within_reach
from .forcing import longest_step
from .log_coordinates import LARGEST, Coordinates, stuck_at_zero
from .step_recovery import quiet_lsoda, steps

# Outputs for each call of odeint, and the steps allowed for each output. If the first is too
# little, the run is long, and short calls keep the progress bar moving.
BATCHES = [(5000, 500), (10, 50_000)]


def integrate(
    model: Model, state: Array, times: Array, thresholds: Array, lost: Iterable[str] = ()
) -> tuple[Array, dict[str, float]]:
    """Return the states, of shape (times, species), and when those not yet ``lost`` die out."""
    extinctions: dict[str, float] = {}
    absent = stuck_at_zero(model, state).union(lost)
    coordinates = Coordinates(model, absent, times[0])
    max_step = longest_step(model, times)

    states = np.zeros((len(times), len(state)))
    if coordinates.names:
        if cause := _undefined(coordinates, state):
            raise InputError(
                f"The rates are undefined at the start {short(state)}: {cause}. {LOOK_FOR}"
            )
        nothing_can_die = (
            coordinates.is_log | coordinates.is_signed
        ).all() and not thresholds.any()
        batches = BATCHES if nothing_can_die else []
        with quiet_lsoda():
            if not any(_odeint(coordinates, state, times, max_step, states, *b) for b in batches):
                watch = _Watch(model, times, thresholds, max_step, states)
                extinctions = watch.run(state, absent)
    states[0] = state  # exp(log(x)) is not always x
    return states, extinctions


def _undefined(coordinates: Coordinates, state: Array) -> str:
    """Say why the rates cannot be computed at the beginning of a stretch, if they cannot."""
    rates = coordinates.rates(0.0, coordinates.unknowns(state))
    if coordinates.failures and not isinstance(coordinates.failures[0], OverflowError):
        return str(coordinates.failures[0])
    too_large = coordinates.failures or not np.isfinite(rates).all()
    return "a number in them is too large" if too_large else ""


def _odeint(
    coordinates: Coordinates,
    state: Array,
    times: Array,
    max_step: float,
    states: Array,
    batch: int,
    most: int,
) -> bool:
    """Fill ``states`` with ``odeint``, the fastest way to LSODA. Tell whether that worked."""
    forced = int(np.diff(times).max() / max_step)
    u, elapsed = coordinates.unknowns(state)[None], times - times[0]
    with progress(len(times), "solve") as advance:
        for first in range(0, len(times) - 1, batch):
            rows = slice(first, first + batch + 1)
            try:
                u = odeint(
                    coordinates.rates_in_place,
                    u[-1],
                    elapsed[rows],
                    Dfun=coordinates.jacobian,
                    rtol=coordinates.rtol,
                    atol=coordinates.atol,
                    hmax=0.0 if max_step == np.inf else max_step,
                    mxstep=max(most, 500_000 // len(times)) + forced,
                    tfirst=True,
                )
            except ODEintWarning:
                return False
            found = coordinates.populations(u)
            if coordinates.failures or not abs(found).max() < LARGEST:
                return False
            states[rows] = found
            advance(batch)
    return True


class _Watch:
    """Take LSODA's steps one by one, and start afresh each time that a species dies out."""

    def __init__(
        self, model: Model, times: Array, thresholds: Array, max_step: float, states: Array
    ) -> None:
        self.model, self.times, self.thresholds = model, times, thresholds
        self.max_step, self.states = max_step, states
        self.filled = 1

    def run(self, state: Array, absent: frozenset[str]) -> dict[str, float]:
        extinctions: dict[str, float] = {}
        t, end = float(self.times[0]), float(self.times[-1])
        with progress(end - t, "solve") as advance:
            while t < end and len(absent) < len(state):
                coordinates = Coordinates(self.model, absent, t)
                if cause := _undefined(coordinates, state):
                    raise SolverError(
                        f"Once {' and '.join(extinctions)} died out, at t = {t:.6g}, the other "
                        f"rates became undefined: {cause}. End the run before then."
                    )
                self.latest = coordinates.unknowns(state)
                try:
                    t, state, lost = self._stretch(coordinates, t, state, advance)
                except SolverError as error:
                    error._state = coordinates.populations(self.latest)
                    raise
                extinctions |= dict.fromkeys(lost, t)
                absent |= {*lost} | stuck_at_zero(self.model, state)
        return extinctions

    def _stretch(
        self, coordinates: Coordinates, t0: float, state: Array, advance: Callable[[float], object]
    ) -> tuple[float, Array, list[str]]:
        """Go on to the next extinction or the end. Return the time, state and species lost."""
        elapsed = self.times - t0
        floors = coordinates.unknowns(self.thresholds)  # -inf where a species cannot die out
        floors[coordinates.is_signed] = -np.inf
        ceilings = coordinates.unknowns(np.full(len(state), LARGEST))
        mortal, signed = np.isfinite(floors).any(), coordinates.is_signed.any()
        t, u = 0.0, coordinates.unknowns(state)
        top = u  # the highest value of each unknown so far
        for solver in steps(coordinates, u, elapsed[-1], self.max_step):
            height = (
                np.where(coordinates.is_signed, abs(solver.y), solver.y) if signed else solver.y
            )
            if np.count_nonzero(over := height > ceilings):
                i = int(over.argmax())
                level = np.copysign(ceilings[i], solver.y[i])
                when = time_at(solver.dense_output(), i, level, t, solver.t)
                raise blow_up(coordinates.names[i], t0 + when, f"it passes {LARGEST:g}")
            stop, victim = solver.t, None
            at_risk = mortal and within_reach(coordinates, t, u, stop, solver.y, floors)
            if at_risk or elapsed[self.filled] <= stop:
                curve = solver.dense_output()
                if at_risk:
                    stop, victim = first_crossing(coordinates, curve, t, u, stop, floors)
                upto = int(np.searchsorted(elapsed, stop, side="right"))
                rows = slice(self.filled, upto)
                self.states[rows] = coordinates.populations(curve(elapsed[rows]).T)
                self.filled = max(upto, self.filled)
            advance(stop - t)
            if victim is not None:
                # Species that cross together, as equals do, are lost together.
                u = curve(stop)
                falling = np.array(coordinates.rates(stop, u)) < 0
                lost = {victim, *np.flatnonzero(falling & (u <= floors)).tolist()}
                return self._finish(coordinates, t0 + stop, u, sorted(lost))
            t, u, top = solver.t, solver.y.copy(), np.maximum(top, height)
            self.latest = u
            if solver.status == "finished":
                return float(self.times[-1]), coordinates.populations(u), []
        return self._finish(coordinates, t0 + t, u, vanishing(coordinates, t0, t, u, top))

    def _finish(
        self, coordinates: Coordinates, t: float, u: Array, lost: list[int]
    ) -> tuple[float, Array, list[str]]:
        state = coordinates.populations(u)
        state[[coordinates.present[i] for i in lost]] = 0.0
        if t >= self.times[-1]:
            self.states[-1] = state
        return float(t), state, [coordinates.names[i] for i in lost]
