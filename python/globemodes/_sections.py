"""A mode on a meridional section, from the arrays of doc/stored-modes.md. All is in SI.

A point of the section has a chart: the radius and the latitude that it would have in the spherical
planet, whose rings and sectors are the cells.
"""

from typing import Any

import numpy as np

from ._arrays import Array
from ._store import attribute

# Points keep this far from the axis and the centre, where the chart is singular.
ASIDE = 1e-6


class AxialMode:
    """Points and displacements are 3 x n."""

    dtype = np.dtype(complex)

    def __init__(self, file: Any, index: int, least_sea_floor: float) -> None:
        sections = (file[f"section_{k}"] for k in range(int(attribute(file, "sections"))))
        section = next(one for one in sections if index in one["modes"][:])
        column = section["modes"][:].tolist().index(index)
        self.m, self.is_odd = int(file["modes/m"][index]), bool(section["odd"][column])
        self.is_mirrored, self.radii = bool(section["mirrored"][0]), section["radii"][:]
        unit_nodes, fluid = section["unit_nodes"][:], section["fluid"][:]
        n = len(unit_nodes)
        self.inverse = np.linalg.inv(np.vander(unit_nodes - 0.5, increasing=True))
        self.nodes = section["nodes"][:].reshape(-1, n * n, 4)[:, :, :2].copy()
        self.values = section["values"][column].reshape(-1, n * n, 2, 4)[..., :3].reshape(
            -1, n * n, 6).astype(float)
        self.n_sectors = len(self.nodes) // len(fluid)
        self.south = 0 if self.is_mirrored else -np.pi / 2
        self.extent = float(np.linalg.norm(self.nodes, axis=2).max())
        floor = self.radii[1:][fluid == 0].max(initial=0)
        self.ground = floor if floor > least_sea_floor * self.radii[-1] else self.radii[-1]

    def _shapes(self, radius: Array, latitude: Array) -> tuple[Array, Array]:
        """The cells, and n x 3 x nodes shape functions: with their slopes along the chart."""
        ring = np.searchsorted(self.radii[1:-1], radius)
        width, thickness = (np.pi / 2 - self.south) / self.n_sectors, np.diff(self.radii)[ring]
        along = (latitude - self.south) / width
        sector = np.clip(along.astype(int), 0, self.n_sectors - 1)

        def polynomials(t: Array, length: Any) -> tuple[Array, Array]:
            powers = np.vander(t - 0.5, len(self.inverse), increasing=True)
            slopes = np.arange(1, len(self.inverse)) * powers[:, :-1] @ self.inverse[1:]
            return powers @ self.inverse, slopes / length

        out, out_slope = polynomials((radius - self.radii[ring]) / thickness, thickness[:, None])
        north, north_slope = polynomials(along - sector, width)
        shapes = (np.stack([north, north, north_slope], axis=1)[:, :, :, None]
                  * np.stack([out, out_slope, out], axis=1)[:, :, None, :])
        return sector * (len(self.radii) - 1) + ring, shapes.reshape(len(ring), 3, -1)

    def _chart(self, s: Array, z: Array, on_ground: bool) -> tuple[Array, Array, Array]:
        """By Newton's method: the radius, the latitude, and whether the point is in the planet."""
        top, wanted = self.radii[-1], np.arctan2(z, s)
        bounds = (0 if self.is_mirrored else ASIDE - np.pi / 2, np.pi / 2 - ASIDE)
        radius = np.clip(np.hypot(s, z), ASIDE * self.radii[1], top)
        if on_ground:
            radius[:] = self.ground
        latitude, misses = np.clip(wanted, *bounds), np.zeros(len(s))
        active = np.arange(len(s))
        for _ in range(30):
            r, before = radius[active], latitude[active]
            cells, shapes = self._shapes(r, before)
            (s0, z0), (s_r, z_r), (s_l, z_l) = np.moveaxis(shapes @ self.nodes[cells], 0, 2)
            if on_ground:
                rise, turn = 0 * r, wanted[active] - np.arctan2(z0, s0)
            else:
                ds, dz, area = s[active] - s0, z[active] - z0, s_r * z_l - s_l * z_r
                rise, turn = (z_l * ds - s_l * dz) / area, (s_r * dz - z_r * ds) / area
                misses[active] = np.hypot(ds, dz)
            radius[active] = np.clip(r + rise, np.maximum(r / 2, ASIDE * self.radii[1]), top)
            latitude[active] = np.clip(before + turn.clip(-0.3, 0.3), *bounds)
            active = active[np.abs(radius[active] - r) + r * np.abs(latitude[active] - before)
                            > 1e-7 * top]
            if active.size == 0:
                break
        return radius, latitude, misses < 10 * ASIDE * top

    def _at(self, x: Array, on_ground: bool) -> Array:
        radius, latitude, is_inside = self._chart(
            np.hypot(x[0], x[1]), np.abs(x[2]) if self.is_mirrored else x[2], on_ground)
        cells, shapes = self._shapes(radius, latitude)
        parts = (shapes[:, :1] @ self.values[cells])[:, 0].T
        outward, around, along = parts[:3] + 1j * parts[3:]

        # The south is the mirror image of the north, or its opposite.
        phi, side = np.arctan2(x[1], x[0]), np.where(self.is_mirrored & (x[2] < 0), -1, 1)
        c, s = np.cos(phi), np.sin(phi)
        u = np.array([c * outward - 1j * s * around, s * outward + 1j * c * around, side * along])
        return np.where(is_inside, u * np.exp(1j * self.m * phi) * side ** self.is_odd, np.nan)

    def __call__(self, x: Array) -> Array:
        return self._at(x, False)

    def on_ground(self, directions: Array) -> tuple[Array, str]:
        """The motion on the surface or the sea floor, and the name of that."""
        return (self._at(directions, True),
                "surface" if self.ground == self.radii[-1] else "sea floor")
