"""Splitting functions."""

from dataclasses import dataclass
from typing import Any, Collection, Iterator, Mapping, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _plots
from ._arrays import Array
from ._harmonics import directions, real_harmonics
from ._tables import LabelledTable


@dataclass(frozen=True, eq=False)
class SplittingFunction:
    """The coefficients `c` of a multiplet in microhertz, for the degrees `s` and the orders `t`
    from 0 to s. `function[s, t]` is one of them. `anelastic` has the same of the decay rate.
    doc/splitting.md has the convention."""

    label: str
    s: Array
    t: Array
    c: Array
    mixed_with: tuple[str, ...] = ()
    anelastic: Optional[Array] = None
    is_of_earth: bool = False

    def __getitem__(self, key: tuple[int, int]) -> complex:
        s, t = key
        found = self.c[(self.s == s) & (self.t == abs(t))]
        if found.size == 0:
            raise KeyError(key)
        return complex(found[0] if t >= 0 else (-1) ** t * found[0].conjugate())

    def __call__(self, latitude: ArrayLike, longitude: ArrayLike) -> Array:
        """Its values in microhertz without degree 0, at angles in degrees."""
        points = directions(np.asarray(latitude), np.asarray(longitude))
        values = np.zeros(len(points))
        for s in set(self.s.tolist()) - {0}:
            y = real_harmonics(s, points)[0]
            for t, c in zip(self.t[self.s == s], self.c[self.s == s]):
                values += (-1) ** t * (np.sqrt(2) if t else 1) * (
                    c.real * y[s + t] - c.imag * y[s - t])
        return values.reshape(np.broadcast(latitude, longitude).shape)

    def plot(self, ax: Any = None) -> Any:
        """Draws its map, on which blue is fast, and returns Matplotlib's axes."""
        return _plots.world_map(self, f"Splitting function of {self.label}", "µHz; blue is fast",
                                ax, self.s.max(), self.is_of_earth, "RdBu")


class SplittingFunctions(Mapping[str, SplittingFunction]):
    """Those of some labels. Each is read from splitting.csv when it is asked for."""

    def __init__(self, table: LabelledTable, labels: Collection[str],
                 is_of_earth: bool = False) -> None:
        self._table, self._is_of_earth = table, is_of_earth
        self._labels = dict.fromkeys(label for label in table.spans if label in labels)

    def __getitem__(self, label: str) -> SplittingFunction:
        if label not in self:
            raise KeyError(label)
        own = self._table.rows_of(label)
        return SplittingFunction(
            label, own["s"], own["t"], own["real_uHz"] + 1j * own["imag_uHz"],
            tuple(own["mixed_with"][0].split()),
            own["anelastic_real_uHz"] + 1j * own["anelastic_imag_uHz"]
            if "anelastic_real_uHz" in own else None, self._is_of_earth)

    def __contains__(self, label: object) -> bool:
        return label in self._labels

    def __iter__(self) -> Iterator[str]:
        return iter(self._labels)

    def __len__(self) -> int:
        return len(self._labels)

    def __repr__(self) -> str:
        return f"<splitting functions of {', '.join(self) or 'no multiplet'}>"
