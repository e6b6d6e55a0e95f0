"""A stored mode at any points, from the arrays of doc/stored-modes.md. All is in SI."""

from typing import Any, Optional, Union

import numpy as np

from ._arrays import Array
from ._cells import Cells, Lagrange, nearby_batches
from ._sections import AxialMode
from ._singlets import SingletSum
from ._store import attribute

# A fluid on top is an ocean if the solid reaches this share of the radius.
LEAST_SEA_FLOOR = 0.9


def complex_of(file: Any, pairs: Array) -> Array:
    real, imaginary = pairs.astype(float).T
    is_complex = "displacement_imag" in file or attribute(file, "rotation_rate_per_s")
    return np.asarray(real + 1j * imaginary if is_complex else real)


class SphericalMode:
    """A mode of `radial` or `couple`. Points and displacements are 3 x n."""

    def __init__(self, file: Any, index: int, m: Optional[int]) -> None:
        if attribute(file, "kind") == "radial":
            group, degrees = file, file["modes/l"][:index + 1].astype(int)
            self.sum = SingletSum(file, int((2 * degrees + 1).sum() - degrees[-1]) - 1 + (m or 0),
                                  np.ones(1))
        else:
            group, runs = file["basis"], file["modes/singlets"][:index + 1].astype(int)
            end, (first, last) = int(np.diff(runs).sum()), runs[index]
            self.sum = SingletSum(group, first,
                                  complex_of(file, file["coefficients"][end - last + first:end]))
        self.dtype, self.extent = self.sum.dtype, float(attribute(file, "radius_m"))
        fluid = group["radii/fluid"][:]
        tops = np.flatnonzero(np.diff(fluid, append=-1))
        self.levels, self.is_fluid = self.sum.radii[tops], fluid[tops] != 0

    def __call__(self, x: Array) -> Array:
        return np.where(np.linalg.norm(x, axis=0) <= (1 + 1e-12) * self.extent, self.sum(x), np.nan)

    def on_ground(self, directions: Array) -> tuple[Array, str]:
        """The motion on the surface or the sea floor, and the name of that. A mode that leaves it
        still is taken on the top of the solid or fluid that moves most."""
        levels = self.levels
        has_ocean = len(levels) > 1 and self.is_fluid[-1] and (
            levels[-2] > LEAST_SEA_FLOOR * levels[-1])
        level, name = (-2, "sea floor") if has_ocean else (-1, "surface")
        few = directions[:, ::directions.shape[1] // 500 + 1]
        sizes = [np.abs(self.sum(radius * few)).max() for radius in levels]
        if sizes[level] < 1e-3 * max(sizes):
            level = int(np.argmax(sizes))
            name = (f"top of the {'fluid' if self.is_fluid[level] else 'solid'} at "
                    f"{levels[level] / 1e3:.5g} km")
        return evaluated(self, levels[level] * directions.T).T, name


class MeshedMode:
    """A mode of the 3-D solver. Points and displacements are 3 x n."""

    def __init__(self, file: Any, index: int, corrected: bool) -> None:
        self.mesh, self.fluid = Cells(file), file["cells/fluid"][:] != 0
        self.boundary = file["cells/boundary"][:]
        self.extent = float(np.linalg.norm(self.mesh.nodes, axis=-1).max())
        nodal = file["displacement"][index].astype(float)
        if "displacement_imag" in file:
            nodal = nodal + 1j * file["displacement_imag"][index]
        self.exact = None
        if corrected and "reference" in file:
            # The exact radial singlets take the place of their images on the mesh.
            reference = file["reference"]
            parts = complex_of(file, reference["coefficients"][index])
            for part, image in zip(parts, reference["displacement"]):
                nodal -= part * image
            self.exact = SingletSum(reference, 0, parts)
            self.sphere = self.mesh.shape.factors(reference["cell_nodes"][:])
            self.shells = reference["cell_radii"][:]
        self.dtype = nodal.dtype

        # The real and the imaginary parts stand side by side. A fluid's degree may be the lower.
        nodal = nodal.view(float)[file["cells/displacement_nodes"][:]]
        self.basis = Lagrange(file, attribute(file, "degree"))
        self.factors, lower = self.basis.factors(nodal), Lagrange(
            file, attribute(file, "fluid_degree"))
        in_fluid = np.zeros(self.factors[self.fluid].shape)
        in_fluid[:, :, [self.basis.powers.index(power) for power in lower.powers]] = lower.factors(
            nodal[self.fluid])
        self.factors[self.fluid] = in_fluid

    def _in_cells(self, all_cells: Array, places: Array) -> Array:
        inside = np.argsort(all_cells, kind="stable")[np.count_nonzero(all_cells < 0):]
        cells, xi = all_cells[inside], places.take(inside, axis=1)
        values = self.basis.evaluate(self.factors, cells, xi)
        if len(values) == 6:
            values = values[::2] + 1j * values[1::2]
        if self.exact is not None:
            # A curved face strays a little from its sphere, and a point must stay on its own side.
            x = self.mesh.shape.evaluate(self.sphere, cells, xi)
            inner, outer = self.shells[cells].T
            r, margin = np.maximum(np.linalg.norm(x, axis=0), 1e-300), 1e-9 * (outer - inner)
            values = values + self.exact(np.clip(r, inner + margin, outer - margin) / r * x)
        result = np.full(places.shape, np.nan, dtype=self.dtype)
        result[:, inside] = values
        return result

    def __call__(self, x: Array) -> Array:
        return self._in_cells(*self.mesh.locate(x))

    def on_ground(self, directions: Array) -> tuple[Array, str]:
        """The motion on the surface or the sea floor, and the name of that."""
        surface, solid = self.boundary == 1, (self.boundary != 0) & ~self.fluid[:, None]
        ray = np.array([[0.48], [0.6], [0.64]])
        has_ocean = surface[self.fluid].any() and solid.any() and (
            self.mesh.cast(ray, solid)[2] > LEAST_SEA_FLOOR * self.mesh.cast(ray, surface)[2])
        cells, places, _ = self.mesh.cast(directions, solid if has_ocean else surface)
        return self._in_cells(cells, places), "sea floor" if has_ocean else "surface"


StoredMode = Union[SphericalMode, MeshedMode, AxialMode]


def stored_mode(file: Any, index: int, m: Optional[int], corrected: bool) -> StoredMode:
    """It holds all that it needs, so the file may then be closed."""
    if attribute(file, "kind") == "3-D":
        return MeshedMode(file, index, corrected)
    if attribute(file, "kind") == "axial":
        return AxialMode(file, index, LEAST_SEA_FLOOR)
    return SphericalMode(file, index, m)


def evaluated(mode: StoredMode, points: Array) -> Array:
    """The displacement at n x 3 points, as n x 3; NaN outside the planet."""
    result = np.full(points.shape, np.nan, dtype=mode.dtype)
    near = np.flatnonzero(np.linalg.norm(points, axis=1) < 1.01 * mode.extent)
    for batch in nearby_batches(points[near]):
        result[near[batch]] = mode(np.ascontiguousarray(points[near[batch]].T)).T
    return result
