"""Pictures of one stored mode."""

from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from . import _plots
from ._arrays import Array
from ._errors import InputError
from ._fields import SphericalMode, StoredMode, evaluated
from ._harmonics import directions

COMPONENTS = ["up", "north", "east"]
UNIT = "kg$^{-1/2}$"


def component_of(points: Array, motion: Array, name: Optional[str]) -> tuple[Array, str, float]:
    """One component at the moment when it is largest, its name, and the least range of colours
    that does not blow up a mere trace of the motion. Without a name it is the strongest."""
    if name not in [None, *COMPONENTS]:
        raise InputError("The component must be up, north or east.")
    up = points / np.linalg.norm(points, axis=1, keepdims=True).clip(1e-300)
    east = directions(0 * up[:, 0], 90 + np.degrees(np.arctan2(up[:, 1], up[:, 0])))
    parts = np.array([(motion * axis).sum(axis=1) for axis in [up, np.cross(up, east), east]])
    sizes = np.nanmax(np.abs(parts), axis=1, initial=0)

    # Up is the custom, unless the mode hardly has it.
    name = name or COMPONENTS[int(np.argmax(sizes * [4, 1, 1]))]
    values = parts[COMPONENTS.index(name)]
    if np.iscomplexobj(values):
        values = (values * np.exp(-0.5j * np.angle(np.nansum(values ** 2)))).real
    return values, name, 0.02 * sizes.max()


@dataclass(frozen=True)
class Shape:
    """`degree` is NaN if the mode has no label, and `order` is NaN if no order dominates."""

    mode: StoredMode
    label: str
    frequency: float
    degree: float
    order: float
    is_earth: bool

    def _title(self) -> str:
        order = f", m = {self.order:g}" * bool(np.isfinite(self.order))
        return f"{self.label or 'unnamed'}{order}, {self.frequency:.7g} mHz"

    def plot_map(self, component: Optional[str], ax: Any) -> Any:
        degree = np.nan_to_num(self.degree)
        is_pure = isinstance(self.mode, SphericalMode) and len(self.mode.sum.orders) == 1
        latitude, longitude = _plots.map_grid(
            degree, np.nan_to_num(self.order, nan=degree) if is_pure else degree)
        points = directions(latitude, longitude)
        motion, level = self.mode.on_ground(np.ascontiguousarray(points.T))
        values, name, least = component_of(points, motion.T, component)

        # A spike, such as a zonal mode has at the poles, must not make all else pale.
        mean_square = np.average(np.nan_to_num(values) ** 2, weights=np.hypot(*points.T[:2]))
        return _plots.draw_map(values.reshape(latitude.shape), f"{self._title()}, on the {level}",
                               f"{name}, {UNIT}", ax, self.is_earth, least=least,
                               most=3.5 * np.sqrt(mean_square))

    def plot_cut(self, component: Optional[str], longitude: float, ax: Any) -> Any:
        n = 2 * int(np.clip(2 * np.nan_to_num(self.degree), 80, 250))
        edges, angle = np.linspace(-1, 1, n + 1) * self.mode.extent, np.radians(longitude)
        x, z = np.meshgrid(*2 * [(edges[1:] + edges[:-1]) / 2])
        points = np.stack([x * np.cos(angle), x * np.sin(angle), z], axis=-1).reshape(-1, 3)
        values, name, least = component_of(points, evaluated(self.mode, points), component)
        return _plots.cut(edges / 1e3, values.reshape(x.shape), self._title(), f"{name}, {UNIT}",
                          ax, longitude, least)

    def plot_eigenfunctions(self, ax: Any) -> Any:
        if not isinstance(self.mode, SphericalMode) or len(self.mode.sum.degrees) != 1:
            raise InputError("Only the modes of one radial multiplet have radial functions. "
                             "plot_cut draws the inside of any mode.")
        return _plots.eigenfunctions(self.mode.sum.radii / 1e3, self.mode.sum.functions.real,
                                     f"{self.label}, {self.frequency:.7g} mHz", UNIT, ax)
