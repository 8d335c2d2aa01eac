"""Find equilibria on a face with floating-point numbers.

Linear equations are simply solved. For others, Newton's method runs from many starts at once:

    u ← u - J⁺ g(u),    u = log |x|,    J = ∂g/∂u

Logarithms make the units immaterial, and the pseudoinverse J⁺ also copes with a line of
solutions. It can miss one. See Press and others, *Numerical Recipes*, chapter 9.
"""

from contextlib import suppress
from itertools import compress, product
from time import thread_time

import numpy as np
import sympy as sp
from scipy.integrate import ODEintWarning, odeint

from ..checks import Array
from ..model.cancellation import at_zero
from ..ode.step_recovery import quiet_lsoda
from .steady_state import KINKS, ROUNDING, Expressions, Face, Root, SteadyState

MAX_ROOTS = 100
SECONDS = 2.0  # for one run of Newton's method


def linear_roots(growth: Array, effects: Array, face: Face) -> list[Root] | None:
    """Solve ``growth + effects @ x = 0`` on a face. Return None if it is nearly singular."""
    matrix = (effects * face.signs)[np.ix_(face.present, face.present)]
    wanted = -growth[face.present]
    if wanted[~matrix.any(axis=1)].any():
        return []
    try:
        inverse, x = np.linalg.inv(matrix), np.linalg.solve(matrix, wanted)
    except np.linalg.LinAlgError:
        # With no solution at all, the best attempt leaves a clear remainder.
        x = np.linalg.lstsq(matrix, wanted, rcond=None)[0]
        entries = abs(matrix[matrix != 0])
        tame = entries.size and entries.max() < 1e6 * entries.min()
        return [] if tame and abs(matrix @ x - wanted).max() > 1e-6 * abs(wanted).max() else None
    sensitivity = abs(inverse) @ abs(matrix)
    if not np.trace(sensitivity) < 1e9:
        return None
    error = ROUNDING * sensitivity @ abs(x)
    return [Root(face.states(x))] if (x > error).all() else []


@np.errstate(all="ignore")
def settle(steady: SteadyState) -> Array:
    """Return roughly where a run from all ones ends up, with 0 for species that fade away."""
    n, state = steady.size, np.ones(steady.size)
    per_capita = np.isin(range(n), list(steady.proportional))

    def rates(u: Array, t: float) -> Array:
        return steady.values(np.exp(u))[:n] / np.where(per_capita, 1, np.exp(u))

    pace = np.nan_to_num(np.median(steady.sizes(state))) or 1.0
    with suppress(ODEintWarning), quiet_lsoda():
        for span in 10.0 ** np.arange(6) / pace:
            state = np.exp(odeint(rates, np.log(state + 1e-300), [0, span], mxstep=500)[-1])
    return np.where((state > 1e-15) & (state < 1e100), state, 0.0)


@np.errstate(all="ignore")
def searched_roots(face: Face, guess: Array) -> list[Root]:
    """Return the solutions that Newton's method finds on a face."""
    equations = _on_face(face)
    species = [face.steady.symbols[i] for i in face.present]
    likely = np.log(np.where(guess > 0, guess, 1.0))[face.present]
    u = _newton(face, np.vstack([likely, _starts(face, equations)]))
    u = u[np.sort(np.unique(u.round(6), axis=0, return_index=True)[1])]
    # Far out, a term can fade to nothing, or drown the others in its rounding error. Then the
    # equations seem to hold, and go on holding when one species is changed.
    nudges = np.multiply.outer([0.1, -0.1], np.eye(len(face.present)))
    idle = face.holds(face.states(np.exp(u[:, None, None] + nudges)), slack=100).any(axis=1)
    genuine = np.ones(len(u), bool)
    for k in np.flatnonzero(idle.any(axis=1)):
        pieces = _smooth_pieces(face, equations, face.states(np.exp(u[k])))
        genuine[k] = not pieces.has(*compress(species, idle[k]))
    u = u[genuine]
    states = face.states(np.exp(u))

    jacobians = _linearize(face, u)[1]
    _, singular, directions = np.linalg.svd(jacobians)
    blur = np.clip(ROUNDING / singular[:, -1], ROUNDING, 1e-4)
    roots: list[Root] = []
    curve: list[Root] = []
    for k in np.argsort(abs(u).sum(axis=1))[: 3 * MAX_ROOTS]:
        # Along a line of solutions, nothing pulls Newton's method back from a step aside.
        if free := int((singular[k] < ROUNDING).sum()):
            if curve:
                continue
            moved = _newton(face, u[k] + 0.03 * directions[k, -1:])
            if len(moved) and 0.02 < np.linalg.norm(moved - u[k]) < 0.04:
                # But it is only rounding error, unless every equation is level along the line.
                slopes, steepest = (
                    abs(jacobians[k] @ directions[k, -1]),
                    abs(jacobians[k]).max(axis=1),
                )
                if (slopes <= 1e-5 * steepest).all():
                    one_will_do = len(species) == 2 and not face.steady.kinked
                    curve = [Root(states[k], free, equations[:1] if one_will_do else equations)]
                continue
        if not any(np.allclose(r.state, states[k], rtol=10 * blur[k], atol=0) for r in roots):
            roots.append(Root(states[k], blur=blur[k]))
    return curve + roots[:MAX_ROOTS]


def _on_face(face: Face) -> Expressions:
    """Return the face's equations, with numbers for the parameters and the absent species."""
    steady, model = face.steady, face.steady.model
    numbers = model.parameters.items()
    values = {model.symbols[k]: sp.Float(v, 15) if v % 1 else sp.Integer(v) for k, v in numbers}
    absent = list(compress(steady.symbols, face.signs == 0))
    equations = (at_zero(steady.equations[i], absent).xreplace(values) for i in face.rows)
    return tuple(dict.fromkeys(filter(None, equations)))


def _smooth_pieces(face: Face, equations: Expressions, state: Array) -> sp.Tuple:
    """Return the equations with each min, max and abs replaced by what it picks at a state."""
    values = dict(zip(face.steady.symbols, map(sp.Float, state), strict=True))

    def pick(kink: sp.Expr) -> sp.Expr:
        choices = [*kink.args, -kink.args[0]] if isinstance(kink, sp.Abs) else kink.args
        best = min if isinstance(kink, sp.Min) else max
        return best(choices, key=lambda choice: complex(choice.xreplace(values)).real)

    pieces = sp.Tuple(*equations)
    return pieces.replace(lambda f: isinstance(f, KINKS), pick) if face.steady.kinked else pieces


def _starts(face: Face, equations: Expressions) -> Array:
    """Spread starts over the sizes that the model's numbers suggest, and well beyond."""
    count = len(face.present)
    numbers = np.array([*face.steady.parameters, *sp.Tuple(*equations).atoms(sp.Rational)], float)
    reach = min(abs(np.log(abs(numbers[numbers != 0]))).max(initial=0), 100.0)
    tries = 16 if count < 3 else 5000 // count**2
    draws = np.random.default_rng(0).uniform(-1, 1, (tries, count + 2))
    scattered = (reach + 3) * (draws[:, :1] + draws[:, 1:2] * draws[:, 2:])
    if count > 2:
        return scattered
    # With one or two species, look for the cells of a grid in which every equation changes sign.
    even = np.linspace(-1, 1, 4000 if count == 1 else 100)
    axis = (reach + 4) * even + (reach + 30) * even**9
    grid = np.stack(np.meshgrid(*[axis] * count, indexing="ij"), axis=-1)
    values = face.steady.values(face.states(np.exp(grid)))[..., face.rows]
    corners = list(product([slice(-1), slice(1, None)], repeat=count))
    around = np.array([values[corner] for corner in corners])
    crossed = (around > 0).any(axis=0) & (around < 0).any(axis=0)
    hits = (crossed | ~values.any(axis=tuple(range(count)))).all(axis=-1)
    cells = ((grid[corners[0]] + grid[corners[-1]]) / 2)[hits]
    if count == 1:
        # Two roots in one cell, or a double root, show as a dip.
        height = abs(values).sum(axis=-1)
        dips = (height[1:-1] < 0.99 * height[:-2]) & (height[1:-1] <= height[2:])
        crossings = _bisect(face, grid[:-1][hits], grid[1:][hits])
        cells = np.vstack([crossings, grid[:-2][dips], grid[2:][dips]])
    return np.vstack([cells[np.argsort(abs(cells).sum(axis=1))[: 3 * MAX_ROOTS]], scattered])


def _bisect(face: Face, low: Array, high: Array) -> Array:
    """Close in on one species' changes of sign, since Newton's method slips off a steep switch."""
    for _ in range(20):
        middle = (low + high) / 2
        left, right = face.steady.values(face.states(np.exp([low, middle])))[..., face.present] > 0
        low, high = np.where(left == right, middle, low), np.where(left == right, high, middle)
    return (low + high) / 2


def _linearize(face: Face, u: Array) -> tuple[Array, Array]:
    """Return the equations and their Jacobian, each row divided by the size of its terms."""
    steady, states = face.steady, face.states(np.exp(u))
    by_logarithm = steady.gradients(states) * states[:, None]  # the chain rule: dx/du = x
    jacobian = by_logarithm[:, face.rows][..., face.present]
    size = steady.sizes(states)[:, face.rows] + abs(jacobian).sum(axis=-1) + 1e-300
    return steady.values(states)[:, face.rows] / size, jacobian / size[..., None]


def _newton(face: Face, u: Array) -> Array:
    """Return the solutions that these starts lead to."""
    finished, deadline = [u[:0]], thread_time() + SECONDS
    for turn in range(80):
        error, jacobian = _linearize(face, u)
        sound = np.isfinite(jacobian.sum(axis=(1, 2)) + error.sum(axis=1))
        u, error, jacobian = u[sound], error[sound], jacobian[sound]
        step = -(np.linalg.pinv(jacobian, ROUNDING) @ error[..., None])[..., 0]
        length, miss = abs(step).max(axis=1), abs(error).max(axis=1)
        u = u + step / np.maximum(1, length / 2)[:, None]
        done = (miss < 1e-14) & (length < 1e-4)
        finished.append(u[done])
        # Give up on starts that are stuck, or still far off after a fair number of steps.
        hopeful = (length > 1e-17) & ((turn < 4 + 6 * u.shape[1]) | (miss < 0.5 ** (turn / 2)))
        if not len(u := u[~done & hopeful]) or thread_time() > deadline:
            break
    return np.vstack(finished)
