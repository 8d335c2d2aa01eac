"""Go through the faces, solve each by the first method that applies, and tidy the answers.

    Rates on the face                       Method                      Sure to be complete
    linear per head, r + A x                a linear solve              yes
    ratios of polynomials                   a Gröbner basis             yes
    anything else, or algebra out of time   Newton's method, often      no

With n species there are 2ⁿ faces, and a signed variable may be negative as well. For the part
that faces play in ecology, see Hofbauer and Sigmund, *Evolutionary Games and Population Dynamics*.
"""

from collections.abc import Iterator
from functools import partial
from itertools import chain, combinations, compress, product
from time import thread_time
from typing import Any

import numpy as np
import sympy as sp

from ..checks import Array
from ..model.cancellation import magnitude
from ..progress import progress
from .groebner import exact_roots
from .newton import MAX_ROOTS, linear_roots, searched_roots, settle
from .steady_state import ROUNDING, Face, Root, SteadyState, derivatives
from .time_limit import within

ALL_FACES_UP_TO = 12  # species
SECONDS_FOR_A_FACE, SECONDS_FOR_ALGEBRA, SECONDS_IN_ALL = 1.5, 2.5, 5.0

SEARCHED = "Some equations had to be solved by a numerical search, which can miss a solution."
SKIPPED = "There are too many combinations of present and absent species to try them all."
CAPPED = f"The search stopped at {MAX_ROOTS} solutions."


def find_roots(steady: SteadyState) -> tuple[list[Root], list[str]]:
    """Return the equilibria, the simplest first, and any reasons why some may be missing."""
    origin = np.zeros(steady.size)
    slopes = sp.Tuple(*derivatives(steady.equations, steady.symbols)).free_symbols
    linear = len(steady.proportional) == len(steady.equations) and slopes.isdisjoint(steady.symbols)
    growth, effects = steady.values(origin), steady.gradients(origin) if linear else origin
    moving = (abs(growth) > ROUNDING * steady.sizes(origin))[Face(steady, origin).rows]
    roots = [] if moving.any() else [Root(origin)]
    doubts = [SKIPPED] if steady.size > ALL_FACES_UP_TO else []
    guess = settle(steady) if steady.size > (ALL_FACES_UP_TO if linear else 4) else origin
    began, spent = thread_time(), 0.0
    with progress(SECONDS_IN_ALL, "equilibria") as advance:
        for face in _faces(steady, guess):
            advance(thread_time() - began - spent)
            if (spent := thread_time() - began) > SECONDS_IN_ALL:
                doubts.append(SKIPPED)
                break
            found = linear_roots(growth, effects, face) if linear else None
            if found is None:
                allowed = min(SECONDS_FOR_A_FACE, max(SECONDS_FOR_ALGEBRA - spent, 0.02))
                found = within(allowed, partial(exact_roots, face))
                if linear and found == []:  # two nullclines may differ only by rounding
                    found = [root for root in searched_roots(face, guess) if root.dimension]
            if found is None:
                found = searched_roots(face, guess)
                doubts += [SEARCHED, CAPPED] if len(found) >= MAX_ROOTS else [SEARCHED]
            roots += found if linear else _distinct(face, found)
    roots = _outside_sets(steady, _at_rest(steady, roots))
    roots.sort(key=lambda r: (np.count_nonzero(r.state), *(r.state == 0), *abs(r.state), *r.state))
    return roots, list(dict.fromkeys(doubts))


def _faces(steady: SteadyState, guess: Array) -> Iterator[Face]:
    """Yield each face but the origin once, those that people ask about first."""
    n, signed = steady.size, steady.model._is_signed
    likely = tuple(np.flatnonzero(guess).tolist())
    counts = [n, n - 1, *(range(2, n - 1) if n <= ALL_FACES_UP_TO else [])]
    rest = map(partial(combinations, range(n)), counts)
    for present in filter(None, dict.fromkeys(chain(combinations(range(n), 1), [likely], *rest))):
        choices = [[0] if i not in present else [1, -1] if signed[i] else [1] for i in range(n)]
        yield from map(partial(Face, steady), product(*choices))


def _distinct(face: Face, found: list[Root]) -> list[Root]:
    """Drop solutions that only rounding sets apart from the boundary, or from each other."""
    kept: list[Root] = []
    shrink = 1 - np.multiply.outer([0.382, 0.987], np.eye(face.steady.size)[face.present])
    for root in found:
        if root.dimension or face.holds(root.state * shrink).all(axis=0).any():
            continue  # a set, or one species is so rare that the equations do not notice it
        for k, other in enumerate(kept):
            middle = (root.state + other.state) / 2
            gap = abs(1 - other.state[face.present] / root.state[face.present]).max()
            if gap <= 1e-4 and face.holds(middle, slack=0.02):
                kept[k] = Root(middle, blur=max(gap, root.blur, other.blur))
                break
        else:
            kept.append(root)
    return kept + [root for root in found if root.dimension]


def _outside_sets(steady: SteadyState, roots: list[Root]) -> list[Root]:
    """Drop whatever is part of a line or surface of equilibria, such as its ends."""
    sets: list[Root] = []
    points: list[Root] = []
    for root in sorted(roots, key=lambda r: (-r.dimension, -np.count_nonzero(r.state))):
        if not any(_contains(steady, whole, root) for whole in sets):
            (sets if root.dimension else points).append(root)
    return points + sets


def _contains(steady: SteadyState, whole: Root, part: Root) -> bool:
    if part.state[whole.state == 0].any():
        return False
    if part.dimension == whole.dimension:  # one line can run through several faces
        return {*map(abs, part.conditions)} == {*map(abs, whole.conditions)}
    error = abs(steady.evaluate(whole.conditions, part.state))
    size = steady.evaluate(tuple(map(magnitude, whole.conditions)), part.state)
    return bool(((error <= 1e-10 * size) & np.isfinite(size)).all())


def _at_rest(steady: SteadyState, roots: list[Root]) -> list[Root]:
    """Check the boundary points against the rates themselves, which may have a pole there."""
    rates = partial(steady.evaluate, tuple(steady.model.equations.values()))
    states = np.array([root.state for root in roots]).reshape(-1, steady.size)
    resting: Any = np.isfinite(rates(states)).all(axis=1)
    sides = np.vstack([np.ones(steady.size), 1 + 2 * np.eye(steady.size)])
    for k in np.flatnonzero(~resting):
        # 0/0, as in xy/(x + y) at the origin, is at rest if the rates fade from every side.
        absent = states[k] == 0
        near = np.where(absent, 1e-50**sides, states[k])
        resting[k] = absent.any() and (abs(rates(near)[:, absent]) < 1e-20).all()
    return list(compress(roots, resting))
