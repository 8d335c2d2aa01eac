"""The scheme of ``diffuse`` in plain NumPy: the twin of the compiled kernel.

Across the border between cell j and the next, animals flow from the fuller to the emptier,

    flow[j] = D (u[j+1] - u[j]) / dx²,

and what one cell gains the other loses. With the model's rate f, one Euler step is

    new[j] = u[j] + dt (f(u[j], t) + flow[j] - flow[j-1]).

On a plane the rows and the columns each add such a pair of flows. For one D everywhere, that is
the five-point stencil. See Chapters 10 and 11 of the book, and LeVeque, *Finite Difference
Methods for Ordinary and Partial Differential Equations* (2007).

``kernel.Kernel`` has the same methods, and agrees to rounding. The twin tests it, and itself runs
the jobs that are over before numba could have compiled anything.
"""

import numpy as np

from ..checks import Array
from ..model.codegen import stacked
from .landscape import TINY, Flags, Landscape, State, harmonic_borders


class Twin:
    """Some states of a landscape, known by their numbers. State 0 starts as ``densities``."""

    def __init__(self, land: Landscape, densities: State, count: int) -> None:
        self.land = land
        # A Dirichlet boundary keeps the outermost cells empty.
        rim = int(land.boundary == "dirichlet")
        self.inside = np.pad(np.ones([n - 2 * rim for n in land.shape], bool), rim)
        self.densities = [np.where(self.inside, densities, 0.0)] * count
        self.borders = self.borders_at(self.densities[0], 0.0)

    @np.errstate(all="ignore")
    def borders_at(self, u: Array, t: float) -> Array:
        """Return D/dx² between each cell and the next, as (axes, species, rows, columns)."""
        land = self.land
        borders = np.empty((len(land.shape), *u.shape))
        for i, values in enumerate(land.diffusivities_at(u, t)):
            D = np.broadcast_to(values, land.shape)
            for axis, border in enumerate(borders[:, i]):
                if isinstance(land.diffusivities[i], np.ndarray):
                    border[:] = harmonic_borders(D, axis)
                else:  # with D = x, a harmonic mean would never let animals enter an empty cell
                    border[:] = (D + np.roll(D, -1, axis)) / 2
                if land.boundary != "periodic":  # the last cell does not border the first
                    border.swapaxes(0, axis)[-1] = 0.0
        return borders / land.dx**2

    def reactions(self, u: Array, t: float) -> Array:
        """Return f(u, t), the model's rates in every cell."""
        rates = self.land.model._system.rates(np.float64(t), *u, *self.land.parameters)
        return stacked(rates, self.land.shape)

    def euler(self, u: Array, t: float, dt: float) -> Array:
        """Return the densities one Euler step later."""
        change = self.reactions(u, t)
        borders = self.borders_at(u, t) if self.land.formulas else self.borders
        for axis, D in enumerate(borders, start=1):  # axis 0 counts the species
            j = np.arange(u.shape[axis])
            flow = D * (u.take(j + 1, axis, mode="wrap") - u)
            change += flow - flow.take(j - 1, axis)
        return np.where(self.inside, u + dt * change, 0.0)

    @np.errstate(all="ignore")
    def march(
        self, old: int, new: int, t: float, dt: float, steps: int, clip: bool, signed: Flags
    ) -> bool:
        """Take Euler steps, back and forth between two states. An odd number ends in ``new``.

        Tell whether there was trouble: a density that is not finite, or is negative and not
        ``signed``. With ``clip``, the negative ones are set to zero.
        """
        trouble = False
        for step in range(steps):
            u = self.densities[new] = self.euler(self.densities[old], t + step * dt, dt)
            u[abs(u) < TINY] = 0.0
            if not (u.min() >= 0 and u.max() < np.inf):
                negative = (u.T < 0) & (-np.inf < u.T) & ~signed
                trouble |= bool(negative.any() or not np.isfinite(u).all())
                u.T[negative & clip] = 0.0
            old, new = new, old
        return trouble

    @np.errstate(all="ignore")
    def fastest(self, state: int, spare: int, t: float, dt: float) -> float:
        """Return the largest share by which reaction alone would change a cell in a step."""
        u = self.densities[state]
        counted = ((u > 1e12 * TINY).T & self.land.has_per_capita).T
        return float(abs(dt * self.reactions(u, t) / u).max(where=counted, initial=0))

    @np.errstate(all="ignore")
    def blend(self, u: int, a: int, b: int) -> None:
        """Make b the state that lies a third of the way from u to a."""
        self.densities[b] = self.densities[u] + (self.densities[a] - self.densities[u]) / 3

    @np.errstate(all="ignore")
    def gap(self, u: int, b: int, a: int) -> float:
        """Return how far a is from 2b - u, as a share of each species' highest density in a."""
        old, middle, new = self.densities[u], self.densities[b], self.densities[a]
        peaks = abs(new).max(axis=tuple(range(1, new.ndim)), keepdims=True, initial=1e12 * TINY)
        return float((abs((new - middle) - (middle - old)) / peaks).max())
