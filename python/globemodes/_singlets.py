"""Sums of radial singlets at any points, from the arrays of doc/stored-modes.md. All is in SI."""

from typing import Any

import numpy as np

from ._arrays import Array

STENCIL = 6


class SingletSum:
    """The sum of a run of the singlets of a group of a modes.h5, with the factors `parts`."""

    def __init__(self, group: Any, first: int, parts: Array) -> None:
        self.radii, self.layers = group["radii/radius"][:], group["radii/layer"][:]
        degrees = group["modes/l"][:].astype(int)
        starts = np.cumsum(2 * degrees + 1) - (2 * degrees + 1)
        singlets = first + np.flatnonzero(parts)
        owners = np.searchsorted(starts, singlets, side="right") - 1
        m = singlets - starts[owners] - degrees[owners]
        multiplets, owners = np.unique(owners, return_inverse=True)
        self.degrees = degrees[multiplets]
        self.orders, columns = np.unique(np.abs(m), return_inverse=True)

        # For each multiplet and |m|, the factors of the cosine and of the sine.
        self.factors = np.zeros((len(multiplets), 2, len(self.orders)), dtype=parts.dtype)
        self.factors[owners, (m < 0).astype(int), columns] = (
            parts[singlets - first] * np.where(m == 0, 1, np.sqrt(2)))

        def table(name: str) -> Array:
            rows = [group[name][k][:, :3] for k in multiplets]
            return np.reshape(rows, (len(rows), len(self.radii), 3)).astype(float)

        functions = table("eigenfunctions")
        if "eigenfunctions_imag" in group:
            functions = functions + 1j * table("eigenfunctions_imag")
        self.dtype = np.result_type(functions, parts)
        self.functions = np.swapaxes(functions, 1, 2).reshape(-1, len(self.radii))

    def _radial(self, r: Array) -> Array:
        """U, V and W of each multiplet. A radius on an interface belongs to the layer below."""
        radii, layers = self.radii, self.layers
        above = np.arange(len(radii))
        first = np.clip(above - STENCIL // 2, np.searchsorted(layers, layers),
                        np.searchsorted(layers, layers, side="right") - STENCIL)[
                            np.searchsorted(radii[:-1], (1 - 1e-14) * r)]
        knots = radii[first + np.arange(STENCIL)[:, None]]
        weights = np.ones(knots.shape)
        for i in range(STENCIL):
            for j in set(range(STENCIL)) - {i}:
                weights[i] *= (r - knots[j]) / (knots[i] - knots[j])
        values = np.empty((len(self.functions), len(r)), dtype=self.functions.dtype)
        bounds = np.flatnonzero(np.diff(first, prepend=-1, append=-1)).tolist()
        for start, end in zip(bounds, bounds[1:]):
            values[:, start:end] = (self.functions[:, first[start]:first[start] + STENCIL]
                                    @ weights[:, start:end])
        return values.reshape(len(self.degrees), 3, len(r))

    def __call__(self, points: Array) -> Array:
        """The displacement at 3 x n points. The origin counts as lying along +z."""
        r = np.linalg.norm(points, axis=0)
        order = np.argsort(r)
        (x, y, z), radial = points.take(order, axis=1), self._radial(r[order])

        # The poles are approached along a meridian.
        theta, phi = np.clip(np.arctan2(np.hypot(x, y), z), 1e-8, np.pi - 1e-8), np.arctan2(y, x)
        sine, cosine, m = np.sin(theta), np.cos(theta), self.orders[:, None]
        waves = np.array([np.cos(m * phi), np.sin(m * phi)])
        turned = np.array([-m * waves[1], m * waves[0]]) / sine

        # Legendre's functions of all the orders, one degree after another.
        now, before = np.zeros((2, len(m), len(r)))
        last, diagonal = np.zeros(m.shape), np.sqrt(0.25 / np.pi)
        up, south, east = np.zeros((3, len(r)), dtype=self.dtype)
        for degree in range(self.degrees.max(initial=-1) + 1):
            n = int(np.searchsorted(self.orders, degree))
            factor = np.sqrt(np.maximum(degree ** 2 - m ** 2, 0) / abs(4 * degree ** 2 - 1))
            before[:n] = (cosine * now[:n] - last[:n] * before[:n]) / factor[:n]
            now, before, last = before, now, factor
            if degree in self.orders:
                now[n], n = diagonal * sine ** degree, n + 1
            diagonal *= np.sqrt((2 * degree + 3) / (2 * degree + 2))
            if (own := np.flatnonzero(self.degrees == degree)).size == 0:
                continue
            slope = (degree * cosine * now[:n] - (2 * degree + 1) * factor[:n] * before[:n]) / sine
            factors = self.factors[own, :, :n].reshape(len(own), 2 * n)
            scaled = factors / np.sqrt(max(degree * (degree + 1), 1))
            value, to_south, to_east = (
                product(weights, (wave[:, :n] * legendre).reshape(2 * n, len(r)))
                for weights, wave, legendre
                in [(factors, waves, now[:n]), (scaled, waves, slope), (scaled, turned, now[:n])])
            for k, (u, v, w) in enumerate(radial[own]):
                up += u * value[k]
                south += v * to_south[k] + w * to_east[k]
                east += v * to_east[k] - w * to_south[k]

        outward, c, s = sine * up + cosine * south, np.cos(phi), np.sin(phi)
        result = np.empty(points.shape, dtype=self.dtype)
        result[:, order] = [c * outward - s * east, s * outward + c * east,
                            cosine * up - sine * south]
        return result


def product(a: Array, real: Array) -> Array:
    """NumPy would first make a complex copy of the real matrix."""
    if not np.iscomplexobj(a):
        return np.asarray(a @ real)
    result = np.empty((len(a), real.shape[1]), dtype=complex)
    result.real, result.imag = np.split(np.concatenate([a.real, a.imag]) @ real, 2)
    return result
