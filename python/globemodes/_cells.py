"""Finds points in the curved cells of a modes.h5.

Coordinates go along the first axis of an array here, so that NumPy works on long rows.
"""

from typing import Any, Iterator

import numpy as np

from ._arrays import Array
from ._store import attribute

# A point this far outside a cell, in its barycentric coordinates, still counts as inside. Curved
# faces stray that much from the surface that they stand for.
TOLERANCE = 1e-3

# So many points, or cells, are taken together. Their arrays then stay in the processor's cache.
POINTS_AT_ONCE, CELLS_AT_ONCE = 4096, 256


def runs(cells: Array) -> Iterator[tuple[int, slice]]:
    """Each cell of a sorted array, and where it stands there."""
    starts = np.flatnonzero(np.diff(cells, prepend=-1)).tolist()
    return zip(cells[starts].tolist(), map(slice, starts, [*starts[1:], len(cells)]))


def nearby_batches(points: Array) -> Iterator[Array]:
    """The indices of n x 3 points, in batches that lie close together: along Morton's curve."""
    order = np.arange(len(points))
    if len(points) > POINTS_AT_ONCE:
        code = np.zeros(len(points), dtype=np.uint16)
        spread = sum((np.arange(32) >> bit & 1) << 3 * bit for bit in range(5))
        for d, x in enumerate(points.T):
            box = (31.9 * (x - x.min()) / (np.ptp(x) or 1)).astype(np.uint8)
            code |= np.asarray(spread, dtype=np.uint16)[box] << d
        order = np.argsort(code, kind="stable")
    return (order[first:first + POINTS_AT_ONCE] for first in range(0, len(order), POINTS_AT_ONCE))


def cross(a: Array, b: Array) -> Array:
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2],
                     a[0] * b[1] - a[1] * b[0]])


class Lagrange:
    """The polynomials of a degree on the tetrahedron, in the file's order of the nodes."""

    def __init__(self, file: Any, degree: int) -> None:
        nodes = file[f"reference_cell/degree_{degree}"][:]
        self.powers = [[i, j, k] for i in range(degree + 1) for j in range(degree + 1 - i)
                       for k in range(degree + 1 - i - j)]

        # Each monomial is an earlier one times a coordinate, and its derivative a multiple of one.
        self.steps = []
        self.derivatives = np.zeros((3, len(nodes), len(nodes)))
        for row, power in enumerate(self.powers[1:], 1):
            for d in np.flatnonzero(power):
                lower = self.powers.index(list(power - np.eye(3, dtype=int)[d]))
                self.derivatives[d, lower, row] = power[d]
            self.steps.append((row, lower, d))
        self.inverse = np.linalg.inv(self.monomials(nodes[:, 1:].T).T)

    def monomials(self, xi: Array) -> Array:
        centred, table = xi - 0.25, np.empty((len(self.powers), xi.shape[1]))
        table[0] = 1
        for row, lower, d in self.steps:
            np.multiply(table[lower], centred[d], out=table[row])
        return table

    def factors(self, nodal: Array) -> Array:
        """From cells x nodes x components, the cells x components x monomials for `evaluate`."""
        return np.asarray(np.swapaxes(nodal[:, :len(self.powers)], 1, 2) @ self.inverse.T)

    def evaluate(self, factors: Array, cells: Array, xi: Array) -> Array:
        """The components of a real field at places in these cells, which must be sorted."""
        monomials, values = self.monomials(xi), np.empty((factors.shape[1], len(cells)))
        for cell, run in runs(cells):
            values[:, run] = factors[cell] @ monomials[:, run]
        return values


class Cells:
    def __init__(self, file: Any) -> None:
        self.nodes = nodes = file["cells/nodes"][:]
        self.shape = Lagrange(file, attribute(file, "geometry_degree"))
        position = self.shape.factors(nodes)
        self.map = np.concatenate([position, *(position @ d.T for d in self.shape.derivatives)], 1)

        # What holds each cell: a ball, a shell about the origin, and the least barycentric
        # coordinates of the straight cell with the same vertices. A face may bulge between nodes.
        self.centres = nodes.mean(axis=1)
        self.reach = 1.05 * np.linalg.norm(nodes - self.centres[:, None], axis=2).max(axis=1)
        self.straight = np.linalg.inv(
            np.concatenate([nodes[:, :4], np.ones((len(nodes), 4, 1))], axis=2))
        lattice = np.array([(i, j, k) for i in range(7) for j in range(7 - i)
                            for k in range(7 - i - j)]).T / 6
        self.lows, self.tops = np.empty((5, len(nodes))), np.empty(len(nodes))
        for first in range(0, len(nodes), CELLS_AT_ONCE):
            some = slice(first, first + CELLS_AT_ONCE)
            x = position[some] @ self.shape.monomials(lattice)
            measures = np.concatenate(
                [np.swapaxes(self.straight[some, :3], 1, 2) @ x + self.straight[some, 3, :, None],
                 np.linalg.norm(x, axis=1, keepdims=True)], axis=1)
            low, high = measures.min(axis=2).T, measures.max(axis=2).T
            room = 0.05 * (high - low)
            room[4] += self.reach[some] ** 2 / (36 * np.maximum(low[4], self.reach[some] / 6))
            self.lows[:, some], self.tops[some] = low - room, high[4] + room[4]

    def _candidates(self, x: Array) -> tuple[Array, Array, Array]:
        """Pairs of a cell and a point that it may hold, by cells; and how likely that is."""
        low, high, radius = x.min(axis=1), x.max(axis=1), np.linalg.norm(x, axis=0)
        gaps = np.linalg.norm(self.centres - np.clip(self.centres, low, high), axis=1)
        near = np.flatnonzero((gaps < self.reach) & (self.lows[4] < radius.max())
                              & (self.tops > radius.min()))
        cells, points, scores = [np.zeros(0, int)], [np.zeros(0, int)], [np.zeros(0)]
        for first in range(0, len(near), CELLS_AT_ONCE):
            some = near[first:first + CELLS_AT_ONCE]
            centres = self.centres[some]
            is_near = 2 * centres @ x - radius ** 2 > (
                (centres ** 2).sum(axis=1) - self.reach[some] ** 2)[:, None]
            is_near &= radius > self.lows[4, some, None]
            is_near &= radius < self.tops[some, None]
            which, point = np.divmod(np.flatnonzero(is_near), len(radius))
            cell, at = some[which], np.vstack([x.take(point, axis=1), np.ones(len(point))])
            weights = np.empty((4, len(point)))
            for one, run in runs(cell):
                weights[:, run] = self.straight[one].T @ at[:, run]
            is_held = (weights > self.lows[:4].take(cell, axis=1)).all(axis=0)
            cells.append(cell[is_held])
            points.append(point[is_held])
            scores.append(weights.min(axis=0)[is_held])
        return np.concatenate(cells), np.concatenate(points), np.concatenate(scores)

    def _solve(self, cells: Array, x: Array, faces: Any = None) -> tuple[Array, Array]:
        """Newton's method in each of some sorted cells. Returns the coordinates of the points, and
        how far inside they are. With `faces`, x are directions, and the points stay on those."""
        found, depths = np.zeros(x.shape), np.full(len(cells), -np.inf)
        active = np.arange(len(cells))
        xi = np.full(x.shape, 0.25) if faces is None else (np.arange(1, 4)[:, None] != faces) / 3
        for _ in range(25):
            if active.size == 0:
                break
            position, a, b, c = self.shape.evaluate(self.map, cells, xi).reshape(4, 3, -1)
            normals = np.array([cross(b, c), cross(c, a), cross(a, b)])
            volume = (normals[0] * a).sum(axis=0)
            volume[volume == 0] = 1
            aim = x if faces is None else (position * x).sum(axis=0) * x
            step = np.einsum("idn,dn->in", normals, aim - position) / volume
            if faces is not None:
                along = np.einsum("idn,dn->in", normals, x) / volume
                off, rate = (np.choose(faces, [-v.sum(axis=0), *v]) for v in [step, along])
                step -= off / np.where(rate == 0, 1, rate) * along

            # A flat, curved cell throws full steps far off, so they are cut short.
            length = np.abs(step).sum(axis=0) + np.abs(step.sum(axis=0))
            xi = xi + step * (0.8 / np.maximum(length, 0.8))
            depth = np.minimum(xi.min(axis=0), 1 - xi.sum(axis=0))
            done = np.flatnonzero(length < 1e-6)
            found[:, active[done]], depths[active[done]] = xi.take(done, axis=1), depth[done]
            rest = np.flatnonzero((length >= 1e-6) & (depth > -np.minimum(1, 0.01 + 3 * length)))
            if rest.size < active.size:
                active, cells = active[rest], cells[rest]
                x, xi = x.take(rest, axis=1), xi.take(rest, axis=1)
                faces = None if faces is None else faces[rest]
        return found, depths

    def locate(self, x: Array) -> tuple[Array, Array]:
        """For each of some nearby points in metres, its cell or -1, and its coordinates there."""
        n = x.shape[1]
        cells, places, depths = np.full(n, -1), np.zeros((3, n)), np.full(n, -TOLERANCE)
        cell, point, score = self._candidates(x)

        # Most points are in their likeliest cell.
        best = np.full(n, -np.inf)
        order = np.argsort(score)
        best[point[order]] = score[order]
        for group in [score == best[point], score < best[point]]:
            pairs = np.flatnonzero(group & (depths[point] < 0))
            xi, depth = self._solve(cell[pairs], x.take(point[pairs], axis=1))
            better = np.flatnonzero(depth > depths[point[pairs]])
            better = better[np.argsort(depth[better])]
            held = point[pairs[better]]
            cells[held], depths[held] = cell[pairs[better]], depth[better]
            places[:, held] = xi.take(better, axis=1)
        return cells, places

    def cast(self, directions: Array, is_face: Array) -> tuple[Array, Array, Array]:
        """The outermost crossings of rays from the origin with some faces, which are marked in an
        array of cells x 4. Returns their cells or -1, their coordinates, and their radii."""
        owners, faces = np.nonzero(is_face)
        corners = self.nodes[owners[:, None], (faces[:, None] + [1, 2, 3]) % 4]
        cones = np.linalg.pinv(np.swapaxes(corners, 1, 2))
        axes = corners.sum(axis=1) / np.linalg.norm(corners.sum(axis=1), axis=1, keepdims=True)
        angles = np.arccos(np.clip((corners @ axes[:, :, None])[:, :, 0]
                                   / np.linalg.norm(corners, axis=2), -1, 1)).max(axis=1)
        n = directions.shape[1]
        cells, places, radii = np.full(n, -1), np.zeros((3, n)), np.zeros(n)
        for first in range(0, len(faces), CELLS_AT_ONCE // 4):
            some = slice(first, first + CELLS_AT_ONCE // 4)
            which, ray = np.nonzero(
                axes[some] @ directions > np.cos(np.minimum(1.5 * angles[some, None], np.pi)))

            # The ray's coordinates in the cone over the straight face rule out nearly all.
            weights = np.einsum("nij,jn->in", cones[some][which], directions[:, ray])
            is_near = weights.min(axis=0) > -0.15 * weights.sum(axis=0)
            which, ray = which[is_near], ray[is_near]
            cell, face = owners[some][which], faces[some][which]
            xi, depth = self._solve(cell, directions[:, ray], face)
            position = self.shape.evaluate(self.map[:, :3], cell, xi)
            radius = (position * directions[:, ray]).sum(axis=0)
            better = np.flatnonzero((depth > -TOLERANCE) & (radius > radii[ray]))
            better = better[np.argsort(radius[better])]
            cells[ray[better]], radii[ray[better]] = cell[better], radius[better]
            places[:, ray[better]] = xi[:, better]
        return cells, places, radii
