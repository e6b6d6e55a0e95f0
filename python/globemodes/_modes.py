"""The result of a run."""

import copy
import html
import re
from pathlib import Path
from typing import Any, Callable, Mapping, Optional, Sequence, TypeVar, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _fields, _plots
from ._arrays import Array, numbers
from ._content import write
from ._errors import InputError, warn
from ._inputs import Inputs, Keys
from ._jacobian import ROWS, Jacobian, read_jacobian
from ._modules import optional
from ._records import with_records, with_sites
from ._runner import Runner
from ._seismograms import Seismograms
from ._shapes import Shape
from ._snapshot import is_of_records
from ._splitting import SplittingFunction, SplittingFunctions
from ._store import Store, are_same_modes, attribute

T = TypeVar("T")
SHOWN_ROWS = 30

# More radial multiplets than this are found again sooner than they are stored and read.
MOST_STORED_FOR_SUMS = 2500


class Modes:
    """Modes by ascending frequency: singlets, or multiplets if they come from `radial`.

    `frequency` and `error` are arrays in mHz, and `error` is NaN without an estimate. `Q` is
    infinite in an elastic planet. `label` and `kind` are lists. `table` has all the columns of
    modes.csv, and `summary` is summary.json. `modes["0S2"]`, `modes[2:5]` and `modes[mask]` select.

    A result is a value: it holds all that it needs, whatever becomes of the files it came from.
    """

    def __init__(self, store: Store, inputs: Optional[Inputs]) -> None:
        self._store, self._inputs = store, inputs
        self.table, self.summary = store.mode_table(), store.summary()
        self._rows = np.arange(len(self.table["frequency_mHz"]))

    def _column(self, name: str) -> Array:
        return self.table.get(name, np.full(len(self), np.nan))

    @property
    def frequency(self) -> Array:
        return self.table["frequency_mHz"]

    @property
    def error(self) -> Array:
        return self._column("error_mHz")

    @property
    def Q(self) -> Array:
        return np.where(np.isnan(self._column("Q")), np.inf, self._column("Q"))

    @property
    def label(self) -> list[str]:
        return list(self.table["label"].tolist())

    @property
    def kind(self) -> list[str]:
        return list(self.table["kind"].tolist())

    @property
    def degree(self) -> Array:
        """The degree l; NaN without a label."""
        return np.array([float(re.split("[A-Z]", label)[-1] or "nan") for label in self.label])

    @property
    def m(self) -> Array:
        """The order; NaN where a singlet has none."""
        return self._column("m")

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, key: Any) -> "Modes":
        words = [key] if isinstance(key, str) else key
        if isinstance(words, (list, tuple)) and words and isinstance(words[0], str):
            if missing := set(words) - set(self.label):
                raise KeyError(f"no mode has the label {', '.join(sorted(missing))}")
            key = np.isin(self.table["label"], words)
        rows = np.atleast_1d(np.arange(len(self))[key])
        part = copy.copy(self)
        part.table = {name: values[rows] for name, values in self.table.items()}
        part.summary = self._store.summary()
        part._rows = self._rows[rows]
        return part

    def to_dataframe(self) -> Any:
        """`table` as pandas's DataFrame."""
        return optional("pandas").DataFrame(self.table)

    def _after(self, command: str, inputs: Inputs, runner: Runner, read: Callable[[Path], T],
               summed_rows: Optional[list[int]] = None) -> T:
        """Runs a command in a temporary folder, which has the stored modes if there are any."""
        with runner.scratch() as scratch, runner.placed(inputs, scratch):
            output = scratch / "out"
            if self._store.has_modes():
                runner.on_first(lambda: write(self._store.files["modes.h5"], output / "modes.h5"))
            warn(runner.run(command, inputs.changed({"Output/Mode shapes": 0}), scratch, output,
                            summed_rows), 2)
            return read(output)

    def _planet(self) -> Inputs:
        if self._inputs is None:
            raise InputError("This needs the parameters.prm of the run that made the modes. Load "
                             "the folder that has both, or compute the modes again.")
        return self._inputs

    def _with_shapes(self) -> Store:
        if not self._store.has_modes():
            if self.summary.get("command") != "radial":
                raise InputError("These results have no modes.h5.")
            found = self._after("radial", self._planet(), Runner(quiet=True, alone=True),
                                lambda folder: Store.read(folder, is_temporary=True))
            if not are_same_modes(found.mode_table(), self._store.mode_table()):
                raise InputError("These results have no modes.h5, and their input now gives other "
                                 "modes. Compute them again.")
            if not found.has_modes():
                raise InputError("The eigenfunctions of so wide a band are not kept.")
            self._store.files["modes.h5"] = found.files["modes.h5"]
        self._store.verify()
        return self._store

    def displacement(self, index: int, points: ArrayLike, *, m: Optional[int] = None,
                     corrected: bool = True) -> Array:
        """One mode at n x 3 points in km, as n x 3 in kg^-1/2; NaN outside the planet.

        It is complex with rotation or damping. `m` picks a singlet of a radial multiplet, or else
        0. `corrected=False` leaves out the exact radial eigenfunctions of a corrected run.
        """
        x = numbers("points", points)
        if x.shape[-1:] != (3,) or not np.isfinite(x).all():
            raise InputError("The points must be an array of n x 3 numbers, in km.")
        return _fields.evaluated(self._stored(index, m, corrected),
                                 1e3 * x.reshape(-1, 3)).reshape(x.shape)

    @property
    def splitting(self) -> Mapping[str, SplittingFunction]:
        """The splitting function of each whole multiplet, by its label."""
        return SplittingFunctions(self._store.by_label("splitting.csv"), set(self.label),
                                  _plots.is_earth(self.summary))

    def read_table(self, name: str) -> dict[str, Array]:
        """The columns of another table of the run, such as "kernels.csv".

        A selection gives the rows of its own modes, or of their multiplets.
        """
        if name not in self._store.files:
            raise InputError(f"The run wrote no {name}.")
        table, whole = self._store.table(name), self._store.mode_table()
        link = next((key for key in ["index", "label"] if key in table), None)
        if link is None or len(set(self._rows)) == len(whole["label"]):
            return table
        own = np.isin(table[link], self._rows + 1 if link == "index" else self.table["label"])
        return {heading: values[own] for heading, values in table.items()}

    def _differentiated(self, keys: Keys, runner: Runner, read: Callable[[Path], T]) -> T:
        if not self._store.has_modes() or self.summary.get("command") == "radial":
            raise InputError("Derivatives need the stored modes of the 3-D solver or of `couple`.")
        planet = self._planet().only(lambda key: not is_of_records(key))
        return self._after("derivatives", planet.changed({"Derivative": dict(keys)}), runner, read)

    def derivatives(self, *, density: Any = 0, vp: Any = 0, vs: Any = 0, topography: Any = "",
                    vsv: Any = 0, vsh: Any = 0, vpv: Any = 0, vph: Any = 0, eta: Any = 0,
                    inverse_q: Any = 0, anisotropy: Any = "", ranks: int = 1, comm: Any = None,
                    quiet: bool = False) -> Array:
        """df/d epsilon of 3-D or coupled modes in mHz, when epsilon times this direction is added.

        Each is a formula, a path, a Grid or xarray's; `topography` maps radii in km to those, and
        `anisotropy` is as "Model/Anisotropy".
        """
        keys = {"Density": density, "Vp": vp, "Vs": vs, "Topography": topography, "Vsv": vsv,
                "Vsh": vsh, "Vpv": vpv, "Vph": vph, "Eta": eta, "Inverse Q": inverse_q,
                "Anisotropy": anisotropy}
        table = self._differentiated(keys, Runner(ranks, comm, quiet),
                                     lambda folder: Store.read(folder).table("derivatives.csv"))
        return np.asarray(table["derivative_mHz"][self._rows])

    def jacobian(self, parameters: str, of: str = "frequency", *, ranks: int = 1, comm: Any = None,
                 quiet: bool = False) -> Jacobian:
        """The derivatives by parameters such as "vs, density: degree 8, radii 3480 5000 6346".

        `of` is "frequency" in mHz or "Q", with a row for each mode; or "splitting" or "anelastic"
        in microhertz, with a row for each part of each coefficient of the modes' multiplets.
        """
        name = {key.lower(): key for key in ROWS}.get(str(of).lower(), "")
        if not name:
            raise InputError(f"`of` must be one of {', '.join(ROWS)}, not {of!r}.")
        whole = self._differentiated({"Parameters": parameters}, Runner(ranks, comm, quiet),
                                     lambda folder: read_jacobian(folder, name))
        own = self._rows if ROWS[name] == "modes" else np.flatnonzero(
            np.isin(whole.rows["label"], self.label) | np.isin(whole.rows["partner"], [
                label for label in self.label if label]))
        return Jacobian(whole[own], whole.columns,
                        {key: values[own] for key, values in whole.rows.items()})

    def seismograms(self, source: Any, stations: Any, keys: Optional[Keys] = None, *,
                    records: Any = None, hours: Optional[float] = None,
                    step: Optional[float] = None, quiet: bool = False) -> Seismograms:
        """The sum of these modes, for so many hours at a step in seconds.

        `source` is a file, or ObsPy's Event or Catalog. `stations` is a file, ObsPy's Inventory, or
        a dict from names to latitude and longitude. `keys` are those of Seismograms and Comparison.
        By default the step is what the band of the whole run needs, so that selections add up.

        `records` are compared with the sum: files, Seismograms, or ObsPy's Stream, whose responses
        are removed if the Inventory has any.
        """
        own = self._inputs or Inputs.of(None)
        inputs = with_sites(own.only(is_of_records), source, stations, hours, step).changed(keys)
        for key in inputs.keys:
            if not is_of_records(key):
                raise InputError(f"{key} is no key of Seismograms or Comparison. The modes are "
                                 "given; select among them, or compute others.")
        if len(self) == 0:
            raise InputError("There are no modes to sum.")
        inputs = with_records(inputs, records, stations,
                              (self.frequency.min(), self.frequency.max()), quiet)
        if (self._store.has_modes() or self.summary.get("command") != "radial"
                or self.summary.get("multiplets", 0) <= MOST_STORED_FOR_SUMS):
            self._with_shapes()
            # The sum reads no model, but every run names one.
            inputs = inputs.changed({"Model/Radial model": "ball"})
        else:
            planet = self._planet().only(lambda key: not is_of_records(key))
            inputs = Inputs(planet.source, {**planet.keys, **inputs.keys},
                            {**planet.files, **inputs.files})
        return self._after("seismograms", inputs, Runner(quiet=quiet, alone=True),
                           Seismograms.read, self._rows.tolist())

    def plot_spectrum(self, ax: Any = None) -> Any:
        """Draws frequency against degree. Every plot returns Matplotlib's axes."""
        return _plots.spectrum(self.frequency, np.nan_to_num(self.degree), self.label, ax)

    def plot_splitting(self, label: Union[str, Sequence[str]], ax: Any = None) -> Any:
        """Draws the singlets of one multiplet, or of several side by side."""
        parts = {name: self[name] for name in ([label] if isinstance(label, str) else label)}
        return _plots.splitting([(name, part.frequency, part.error, part.m)
                                 for name, part in parts.items()], ax)

    def _stored(self, index: int, m: Optional[int], corrected: bool) -> _fields.StoredMode:
        with self._with_shapes().modes() as file:
            if m is not None and (attribute(file, "kind") != "radial"
                                  or abs(m) > self[index].degree[0]):
                raise InputError("m picks a singlet of a radial multiplet, from -l to l.")
            return _fields.stored_mode(file, int(self._rows[index]), m, corrected)

    def _shape(self, index: int, m: Optional[int] = None) -> Shape:
        one = self[index]
        return Shape(self._stored(index, m, False), one.label[0], one.frequency[0], one.degree[0],
                     one.m[0] if "m" in one.table else m or 0, _plots.is_earth(self.summary))

    def plot_map(self, index: int, component: Optional[str] = None, ax: Any = None, *,
                 m: Optional[int] = None) -> Any:
        """Draws a mode's motion on the surface, or under an ocean on the sea floor.

        `component` is up, north or east; by default the strongest. `m` is as for `displacement`.
        """
        return self._shape(index, m).plot_map(component, ax)

    def plot_cut(self, index: int, component: Optional[str] = None, longitude: float = 0,
                 ax: Any = None, *, m: Optional[int] = None) -> Any:
        """Draws the same on a cut through the axis, with this longitude on the right."""
        return self._shape(index, m).plot_cut(component, longitude, ax)

    def plot_eigenfunctions(self, index: int, ax: Any = None) -> Any:
        """Draws U, V and W of a radial multiplet against the radius."""
        return self._shape(index).plot_eigenfunctions(ax)

    def _listing(self) -> tuple[str, list[list[str]]]:
        rows = [["label", "rows", "centre, mHz", "width, µHz", "error, µHz", "Q"]]
        labels = list(dict.fromkeys(self.label))
        for label in labels[:SHOWN_ROWS]:
            part = self[label]
            rows.append([label or "none", str(len(part)), f"{part.frequency.mean():.6f}",
                         f"{1e3 * np.ptp(part.frequency):.3f}",
                         *(f"{value:.{digits}g}" if np.isfinite(value) else "" for value, digits
                           in [(1e3 * part.error.max(), 2), (part.Q.mean(), 4)])])
        more = f"; the first {SHOWN_ROWS} of {len(labels)} labels" * (len(labels) > SHOWN_ROWS)
        span = f" from {self.frequency.min():.4g} to {self.frequency.max():.4g} mHz" if labels \
            else ""
        return f"{len(self)} modes{span}{more}", rows

    def __repr__(self) -> str:
        head, rows = self._listing()
        return "\n".join([head, *("".join(f"{cell:>12}" for cell in row) for row in rows)])

    def _repr_html_(self) -> str:
        head, rows = self._listing()
        lines = ["".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)
                 for tag, row in zip(["th"] + len(rows) * ["td"], rows)]
        return f"<p>{head}</p><table><tr>{'</tr><tr>'.join(lines)}</tr></table>"
