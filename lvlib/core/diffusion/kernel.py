"""The compiled counterpart of ``twin.Twin``: it lays out the arrays, and shares out the work.

A grid becomes one long row of numbers, inside a frame that is one cell thick. The width counts
that frame, and a few spare cells after each long row:

    cell (i, j) is number i · width + j, and its neighbors lie at ± 1 and ± width.

See ``stencil`` for the arithmetic, and ``time_loop`` for its order and a reference. Every band
of rows goes through the same machine code however many threads there are, so they never change a
result.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import sympy as sp
from numba.core.registry import cpu_target

from . import stencil, time_loop
from .landscape import BOUNDARIES, Flags, Landscape, State, harmonic_borders
from .time_loop import DEPTH

_CACHED = 80_000  # densities of a grid that fits in the processor's cache, and so is a single band
_BAND = 1500  # cells in a band of a larger grid
# Cells that the processor loads at once
_LOAD = 8 if "+avx512f" in cpu_target.target_context.codegen().magic_tuple()[2] else 4
_LONG = 40  # cells in a row that gains more from spare cells than they cost
_SHARE = 1_000_000  # updates of a cell that are worth waking a thread for


class Kernel:
    """Some states of a landscape, known by their numbers. ``Twin`` explains each method."""

    def __init__(self, land: Landscape, densities: State, count: int, threads: int) -> None:
        self.land, self.threads, dimensions = land, threads, len(land.shape)
        # Under Dirichlet the outermost cells are themselves the frame. Otherwise one is added.
        pad = int(land.boundary != "dirichlet")
        framed = [n + 2 * pad for n in land.shape]
        rows, columns = (framed[0] - 2 if dimensions == 2 else 1), framed[-1]
        # A load is slower if it straddles two 64-byte lines of the cache. So the first inner cell
        # begins a line, and spare cells bring a long row up to a whole number of loads.
        spare = -columns % _LOAD if columns >= _LONG and dimensions == 2 else 0
        width = framed[-1] = columns + spare
        self.cells = math.prod(framed)
        margin = width * (dimensions - 1)
        band = rows if self.cells * len(densities) <= _CACHED else max(1, _BAND // width)
        self.grid = rows, columns, width, margin, BOUNDARIES.index(land.boundary), band
        self.bands = math.ceil(rows / band)

        room = np.zeros(count * len(densities) * self.cells + 8)
        skip = -(room.ctypes.data // 8 + margin + 1) % 8
        self.states = room[skip : skip - 8].reshape(count, len(densities), self.cells)
        grids = self.states.reshape(count, len(densities), *framed)[..., :columns]
        inside: Any = (..., *[slice(1, -1)] * dimensions)
        self.densities = grids[inside] if pad else grids
        for s, start in enumerate(densities):
            grids[0, s][inside] = start if pad else start[inside]
            time_loop.mend(self.states[0, s], self.grid, 0, rows, False)

        p, movements, borders = list(land.parameters), [], []
        for D in land.diffusivities:
            if isinstance(D, sp.Expr):
                movements.append(_without_numbers(D, p))
            elif D.ndim:
                movements.append("map")
                ends = [(pad, pad), (pad, pad + spare)][-dimensions:]
                borders += [
                    np.pad(harmonic_borders(D, -1 - k), ends, "wrap") for k in range(dimensions)
                ]
            else:
                movements.append("number")
        D = [1.0 if isinstance(D, sp.Expr) else D.max() for D in land.diffusivities]
        euler = stencil.compiled(land.model._system, tuple(movements), dimensions)
        # The loops get only the addresses of these arrays, so they must be kept alive.
        self.numbers = (
            np.array(p),
            np.array(D) / land.dx**2,
            np.array(borders, order="C") / land.dx**2,
            np.zeros(len(D) + len(borders) * self.cells),
        )
        p_at, D_at, borders_at, zeros_at = (array.ctypes.data for array in self.numbers)
        self.moving = euler.address, p_at, D_at, borders_at
        self.still = euler.address, p_at, zeros_at, zeros_at  # the same kernel, without diffusion
        self.blend = partial(time_loop.blend, self.states)
        self.gap = partial(time_loop.gap, self.states)

    def march(
        self, old: int, new: int, t: float, dt: float, steps: int, clip: bool, signed: Flags
    ) -> bool:
        job = self.states, self.grid, self.moving, old, new, t, dt, steps, clip, signed
        if self.bands == 1:
            return bool(time_loop.sweep(*job, 0, steps, 0, 1, 0))
        # A trapezoid must be wide enough to lose a band at each end with every step.
        depth = min(DEPTH, steps, self.bands // 2)
        parts = max(1, min(self.threads, self.bands // (2 * depth), depth * self.cells // _SHARE))
        edges = [self.bands * k // parts for k in range(parts + 1)]
        troubles: list[bool] = []
        with ThreadPoolExecutor(parts) as pool:  # even after an interrupt, this awaits its threads
            each = pool.map if parts > 1 else map
            for begin in range(0, steps, depth):
                one_pass = partial(time_loop.sweep, *job, begin, min(begin + depth, steps))
                troubles += each(one_pass, edges[:-1], edges[1:], [1] * parts)  # trapezoids
                troubles += each(one_pass, edges[1:], edges[1:], [-1] * parts)  # triangles
        return any(troubles)

    def fastest(self, state: int, spare: int, t: float, dt: float) -> float:
        counted = self.land.has_per_capita
        job = self.states, self.grid, self.still, state, spare, t, dt, 1, True, counted
        time_loop.sweep(*job, 0, 1, 0, self.bands, 0)  # as if signed, so that nothing is clipped
        return float(time_loop.largest_change(self.states, state, spare, counted))


def _without_numbers(formula: sp.Expr, p: list[float]) -> sp.Expr:
    """Move a formula's numbers to the end of ``p``, so that changing them needs no new kernel."""
    if formula.is_number:
        p.append(float(formula))
        return sp.Symbol(f"#p{len(p) - 1}")  # no name that a user can type
    if formula.is_Pow and (formula.exp in (-4, -3, -2, -1, 2, 3, 4) or formula.exp == sp.S.Half):
        return _without_numbers(formula.base, p) ** formula.exp  # much faster than a general power
    if not formula.args:
        return formula
    return formula.func(*(_without_numbers(part, p) for part in formula.args))
