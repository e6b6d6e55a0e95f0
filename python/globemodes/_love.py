"""The results of the command `love`."""

import json
from dataclasses import dataclass, field
from typing import Any, Optional

import numpy as np

from ._arrays import Array
from ._errors import InputError
from ._harmonics import directions, real_harmonics
from ._modules import optional
from ._store import Store


@dataclass(frozen=True)
class LoveNumbers:
    """The rows of love_numbers.csv, as arrays. `h`, `l` and `k` are complex, for exp(i omega t).

    `period` is in hours. The orders are NaN where the planet is a sphere. `heat` has the columns
    of heat.csv, in W, and `maps` those of maps.csv.
    """

    period: Array
    degree: Array
    order: Array
    response_degree: Array
    response_order: Array
    h: Array
    l: Array  # noqa: E741
    k: Array
    error: Array
    heat: dict[str, Array]
    summary: dict[str, Any]
    maps: dict[str, Array] = field(default_factory=dict)

    @classmethod
    def of(cls, store: Store) -> "LoveNumbers":
        table = store.table("love_numbers.csv")
        if missing := {"period_hours", "degree", "order", "response_degree", "response_order",
                       "error", *"hlk", "h_imag", "l_imag", "k_imag"} - table.keys():
            raise InputError(f"love_numbers.csv is damaged: it has no column {min(missing)}.")
        h, shida, k = (table[name] + 1j * table[name + "_imag"] for name in "hlk")
        return cls(table["period_hours"], table["degree"].astype(int), table["order"],
                   table["response_degree"].astype(int), table["response_order"], h, shida, k,
                   table["error"], store.table("heat.csv"),
                   store.summary(), store.table("maps.csv"))

    @classmethod
    def of_columns(cls, numbers: dict[str, list[Any]], heat: dict[str, list[Any]],
                   summary: str) -> "LoveNumbers":
        return cls(**{name: np.array(values) for name, values in numbers.items()}, maps={},
                   heat={name: np.array(values) for name, values in heat.items()},
                   summary=json.loads(summary))

    @property
    def is_own(self) -> Array:
        """Whether a row is the answer of a harmonic in that same harmonic."""
        same_order = np.isnan(self.order) | (self.order == self.response_order)
        return np.asarray((self.degree == self.response_degree) & same_order)

    def heat_flux(self, latitude: Any, longitude: Any, forcing: Optional[str] = None) -> Array:
        """The heat that is made under each square metre, in W, at these angles in degrees.

        `forcing` is one of `maps["forcing"]`, by default the first: `orbit` if there is one.
        """
        return self._map(["heat_W_per_m2"], latitude, longitude, forcing)[0]

    def deformation(self, latitude: Any, longitude: Any, forcing: Optional[str] = None) -> Array:
        """The complex lift of the surface in m, for exp(i omega t); see `heat_flux`."""
        real, imaginary = self._map(["lift_m", "lift_m_imag"], latitude, longitude, forcing)
        return np.asarray(real + 1j * imaginary)

    def _map(self, columns: list[str], latitude: Any, longitude: Any,
             forcing: Optional[str]) -> list[Array]:
        if not self.maps:
            raise InputError("These results have no maps. Give `love` an output folder, and leave "
                             "Output/Mode shapes above 0.")
        names = list(dict.fromkeys(str(name) for name in self.maps["forcing"]))
        if forcing is not None and forcing not in names:
            raise InputError(f"There is no map of {forcing!r}, only of {', '.join(names)}.")
        rows = self.maps["forcing"] == (forcing or names[0])
        points = directions(np.asarray(latitude, float), np.asarray(longitude, float))
        harmonics = np.concatenate([real_harmonics(degree, points)[0] for degree in
                                    range(int(self.maps["degree"][rows].max()) + 1)])
        shape = np.broadcast(latitude, longitude).shape
        return [(self.maps[column][rows] @ harmonics).reshape(shape) for column in columns]

    def to_dataframe(self) -> Any:
        """The rows as a pandas DataFrame."""
        return optional("pandas").DataFrame({name: values for name, values in vars(self).items()
                                             if isinstance(values, np.ndarray)})
