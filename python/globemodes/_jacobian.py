"""Derivatives by a basis of parameters."""

from pathlib import Path
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, numbers
from ._errors import InputError
from ._modules import no_fork, optional

Names = dict[str, Array]

# The keys of a model that each quantity adds to.
KEYS = {"density": "Density", "vp": "Vp", "vs": "Vs", "vsv": "Vsv", "vsh": "Vsh", "vpv": "Vpv",
        "vph": "Vph", "eta": "Eta", "inverse_q": "Inverse Q"}

# The columns of source_gradient.
OF_SOURCE = ["Mrr", "Mtt", "Mpp", "Mrt", "Mrp", "Mtp", "latitude", "longitude", "depth", "time"]

# The group of jacobian.h5 that names the rows of each array.
ROWS = {"frequency": "modes", "Q": "modes", "splitting": "coefficients",
        "anelastic": "coefficients"}


class Jacobian(np.ndarray[Any, np.dtype[np.float64]]):
    """An array with a column for each parameter; a gradient has no other axis.

    `columns` has the `quantity`, `radius` in km, `s` and `t` of each parameter. `rows` has the
    `label` and `frequency` of each mode; or the `label`, `partner`, `s`, `t` and `part` of each
    coefficient. A gradient's `source` has the derivatives by the source, by name, with a value for
    each point source. Arithmetic and slices give plain arrays.
    """

    rows: Names
    columns: Names
    source: Names

    def __new__(cls, values: ArrayLike, columns: Names, rows: Optional[Names] = None,
                source: Optional[Names] = None) -> "Jacobian":
        array = np.asarray(values, dtype=float).view(cls)
        array.columns, array.rows, array.source = columns, rows or {}, source or {}
        return array

    def __array_finalize__(self, other: Any) -> None:
        same = getattr(other, "shape", None) == self.shape
        for name in ["rows", "columns", "source"]:
            setattr(self, name, getattr(other, name, {}) if same else {})

    def __array_wrap__(self, array: Any, *_: Any, **__: Any) -> Any:
        return np.asarray(array)[()]

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(self)[key]

    def __reduce__(self) -> Any:
        return Jacobian, (np.asarray(self), self.columns, self.rows, self.source)

    @property
    def values(self) -> Array:
        return np.asarray(self)

    def to_dataframe(self) -> Any:
        """As pandas's DataFrame, whose two indices have those names."""
        pandas = optional("pandas")

        def index(names: Names) -> Any:
            return pandas.MultiIndex.from_frame(pandas.DataFrame(names)) if names else None

        return pandas.DataFrame(np.atleast_2d(self.values), index(self.rows), index(self.columns))

    def keys_for(self, values: ArrayLike) -> dict[str, str]:
        """The keys of a model whose structure is the sum of the parameters times these values."""
        factors = numbers("values", values)
        if factors.shape != self.shape[-1:]:
            raise InputError(f"There must be a value for each of the {self.shape[-1]} parameters.")
        quantity, radius, s, t = (self.columns[name] for name in ["quantity", "radius", "s", "t"])
        sums: dict[str, list[str]] = {}
        for family in families(self.columns):
            knots = [float(radius[hat[0]]) for hat in family]
            for k, hat in enumerate(family):
                terms = "+".join(f"({factors[i]:.12g})*Y({s[i]},{t[i]})" for i in hat)
                name = str(quantity[hat[0]])
                if name == "relief":
                    sums.setdefault("Model/Topography", []).append(f"{knots[k]:.10g}: {terms}")
                elif name in KEYS:
                    sums.setdefault("Model/Perturbation/" + KEYS[name], []).append(
                        f"{hat_formula(knots, k)}*({terms})")
        return {key: ("; " if key == "Model/Topography" else " + ").join(parts)
                for key, parts in sums.items()}


def families(columns: Names) -> list[list[list[int]]]:
    """The indices of the parameters, family by family and hat by hat."""
    found: list[list[list[int]]] = []
    last: Any = None
    for i, (name, r, s, t) in enumerate(zip(*(columns[key] for key in
                                              ["quantity", "radius", "s", "t"]))):
        if last is None or name != last[0] or r < last[1] or (name == "relief" and r != last[1]):
            found.append([[]])
        elif r != last[1] or (s, t) <= last[2:]:
            found[-1].append([])
        found[-1][-1].append(i)
        last = (name, r, s, t)
    return found


def hat_formula(knots: list[float], k: int) -> str:
    below, r, above = knots[max(k - 1, 0)], knots[k], knots[min(k + 1, len(knots) - 1)]
    sides = [f"(r>{below:.10g} && r<={r:.10g})*(r-{below:.10g})/{r - below:.10g}"] * (below < r)
    sides += [f"(r>{r:.10g} && r<={above:.10g})*({above:.10g}-r)/{above - r:.10g}"] * (r < above)
    return f"({'+'.join(sides)})"


def names_in(group: Any) -> Names:
    return {name: np.array(list(array.asstr()), dtype=str) if array.dtype.kind in "OS" else array[:]
            for name, array in group.items()}


def read_jacobian(folder: Path, of: str) -> Jacobian:
    """One array of jacobian.h5."""
    with no_fork, optional("h5py").File(folder / "jacobian.h5", "r") as file:
        if of not in file:
            raise InputError(f"These modes have no Jacobian of {of}: it needs damped ones, as "
                             "Model/Attenuation = true gives in a model with Q.")
        return Jacobian(file[of][:], names_in(file["parameters"]), names_in(file[ROWS[of]]))


def read_gradient(folder: Path) -> tuple[float, Jacobian]:
    """The misfit of jacobian.h5, and its gradient."""
    with no_fork, optional("h5py").File(folder / "jacobian.h5", "r") as file:
        return float(np.asarray(file.attrs["misfit"]).item()), Jacobian(
            file["misfit_gradient"][:], names_in(file["parameters"]),
            source=dict(zip(OF_SOURCE, file["source_gradient"][:].T)))
