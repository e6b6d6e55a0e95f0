"""From Python's values to the keys and the files that the program reads."""

import io
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Mapping, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Array = NDArray[Any]
Keys = Mapping[str, Any]
Band = tuple[Optional[float], Optional[float]]


def numbers(name: str, values: ArrayLike) -> Array:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of numbers.") from error


def table_text(columns: Mapping[str, Array]) -> str:
    rows = np.column_stack(list(columns.values())).tolist()
    return "\n".join([" ".join(columns), *(" ".join(map(repr, row)) for row in rows), ""])


class RadialModel:
    """A spherical planet from arrays, which are joined by straight lines.

    `radius` is in km, and a radius that is given twice is a discontinuity. `density` is in g/cm^3,
    and the speeds in km/s; `vs` is 0 in a fluid. A single number holds at every radius. With `vph`,
    `vsh` and `eta`, `vp` and `vs` are the vertical speeds.
    """

    def __init__(self, radius: ArrayLike, density: ArrayLike, vp: ArrayLike, vs: ArrayLike, *,
                 q_kappa: Optional[ArrayLike] = None, q_mu: Optional[ArrayLike] = None,
                 vph: Optional[ArrayLike] = None, vsh: Optional[ArrayLike] = None,
                 eta: Optional[ArrayLike] = None) -> None:
        self.radius = numbers("radius", radius)
        if self.radius.ndim != 1 or self.radius.size < 2:
            raise InputError("RadialModel: radius must be a list of two or more numbers.")
        self.density = self._column("density", density)
        self.vp, self.vs = self._column("vp", vp), self._column("vs", vs)
        self._more = {name: self._column(name, values) for name, values in [
            ("qkappa", q_kappa), ("qmu", q_mu), ("vph[km/s]", vph), ("vsh[km/s]", vsh),
            ("eta", eta)] if values is not None}

    def _column(self, name: str, given: ArrayLike) -> Array:
        values = numbers(name, given)
        if values.shape not in [(), self.radius.shape]:
            raise InputError(f"RadialModel: {name} has the shape {values.shape}, but there are "
                             f"{self.radius.size} radii.")
        return np.broadcast_to(values, self.radius.shape).copy()

    def to_text(self) -> str:
        """The model as a file that the program reads."""
        columns = {"radius[km]": self.radius, "rho[g/cm3]": self.density}
        if {"vph[km/s]", "vsh[km/s]", "eta"} & self._more.keys():
            columns.update({"vpv[km/s]": self.vp, "vsv[km/s]": self.vs, "vph[km/s]": self.vp,
                            "vsh[km/s]": self.vs, "eta": np.ones_like(self.vp)})
        else:
            columns.update({"vp[km/s]": self.vp, "vs[km/s]": self.vs})
        return table_text({**columns, **self._more})

    def __repr__(self) -> str:
        return f"<RadialModel of {self.radius.size} rows, radius {self.radius.max():g} km>"


class Grid:
    """A perturbation or a relief on a grid that covers the sphere.

    `values` has the shape (latitude, longitude), or (depth, latitude, longitude) with `depth` or
    `radius` in km. Angles are in degrees. `unit` is the option of a file: "relative", "percent",
    "absolute" or "total" for a material, and "km" or "m" for relief.
    """

    def __init__(self, values: ArrayLike, latitude: ArrayLike, longitude: ArrayLike,
                 depth: Optional[ArrayLike] = None, *, radius: Optional[ArrayLike] = None,
                 unit: str = "") -> None:
        self.values, self.unit = numbers("values", values), unit
        self.axes = {name: numbers(name, axis) for name, axis in [
            ("depth", depth), ("radius", radius), ("latitude", latitude), ("longitude", longitude)]
            if axis is not None}
        shape = tuple(axis.size for axis in self.axes.values())
        if self.values.shape != shape:
            raise InputError(f"Grid: the values have the shape {self.values.shape}, but "
                             f"{', '.join(self.axes)} give {shape}.")

    @classmethod
    def from_xarray(cls, data: Any) -> "Grid":
        """From a DataArray, or a Dataset of one, over latitude, longitude and depth or radius."""
        if hasattr(data, "data_vars"):
            if len(data.data_vars) != 1:
                raise InputError(f"Choose one of the variables {', '.join(data.data_vars)}.")
            data = next(iter(data.data_vars.values()))
        names = {axis: dim for axis in ["depth", "radius", "latitude", "longitude"]
                 for dim in data.dims if str(dim).lower()[:3] == axis[:3] and dim in data.coords}
        if len(names) != data.ndim or not {"latitude", "longitude"} <= names.keys():
            raise InputError("The coordinates must be latitude, longitude and perhaps depth or "
                             f"radius, not {', '.join(map(str, data.dims))}.")
        metres = ["m", "meter", "meters", "metre", "metres"]
        axes = {axis: data[dim].values / (1e3 if data[dim].attrs.get("units") in metres else 1)
                for axis, dim in names.items()}
        units = str(data.attrs.get("units", "")).strip().lower()
        unit = "percent" if units in ["%", "percent"] else "m" if units in metres else ""
        if not unit and units not in ["", "1", "km", "relative", "fraction"]:
            unit = str(data.attrs.get("unit", ""))
            if not unit:
                raise InputError(f"Values in {units} may be a change or the whole. Set the "
                                 "attribute 'unit' to 'absolute' or 'total'.")
        return cls(data.transpose(*names.values()).values, unit=unit, **axes)

    def to_text(self) -> str:
        """The grid as a file that the program reads."""
        places = np.meshgrid(*self.axes.values(), indexing="ij")
        return table_text({**{name: x.ravel() for name, x in zip(self.axes, places)},
                           "value": self.values.ravel()})


Model = Union[str, "os.PathLike[str]", RadialModel]


@dataclass
class Inputs:
    """What a command reads. Values that are files of our own name them as {folder}/NAME."""

    source: str
    keys: dict[str, str] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Model, keys: Optional[Keys], band: Optional[Band]) -> "Inputs":
        inputs = cls("")
        if not isinstance(model, (str, os.PathLike, RadialModel)):
            raise InputError("The model must be a name, a path or a RadialModel.")
        inputs.source = inputs._text(model)
        if os.path.isfile(inputs.source) and os.path.splitext(inputs.source)[1]:
            inputs.source = os.path.abspath(inputs.source)
        if band is not None and (not hasattr(band, "__len__") or len(band) != 2):
            raise InputError("The band must be two frequencies in mHz.")
        return inputs.changed(keys).changed(band if band is None else dict(zip(
            ["Spectrum/Lowest frequency", "Spectrum/Highest frequency"], band)))

    def changed(self, keys: Optional[Keys]) -> "Inputs":
        """With more keys. Sections may be nested, and a relief may map radii to sources."""
        if keys is not None and not isinstance(keys, Mapping):
            raise InputError("The keys must be a dict, such as {'Rotation/Period': 24}.")
        result = Inputs(self.source, dict(self.keys), dict(self.files))
        for key, value in (keys or {}).items():
            if isinstance(value, dict) and not str(key).lower().endswith("topography"):
                result = result.changed({f"{key}/{name}": v for name, v in value.items()})
            else:
                result.keys[str(key)] = result._text(value)
        return result

    def _file(self, content: bytes, extension: str) -> str:
        name = f"input_{len(self.files) + 1}.{extension}"
        self.files[name] = content
        return "{folder}/" + name

    def _text(self, value: Any) -> str:
        origin = type(value).__module__.split(".")[0]
        if origin == "xarray":
            value = Grid.from_xarray(value)
        if isinstance(value, (RadialModel, Grid)):
            unit = getattr(value, "unit", "")
            return self._file(value.to_text().encode(), "txt") + (f" unit={unit}" if unit else "")
        if isinstance(value, bytes):
            return self._file(value, "txt")
        if origin == "obspy":
            buffer = io.BytesIO()
            value.write(buffer, format="STATIONXML" if hasattr(value, "networks") else "QUAKEML")
            return self._file(buffer.getvalue(), "xml")
        if isinstance(value, dict):
            return "; ".join(f"{name}: {self._text(part)}" for name, part in value.items())
        if isinstance(value, (list, tuple, range, np.ndarray)) and np.ndim(value) > 0:
            if np.ndim(value) > 1:
                raise InputError("An array on a grid needs its coordinates; wrap it in a Grid.")
            return ", ".join(self._text(part) for part in value)
        if isinstance(value, (bool, np.bool_)):
            return str(value).lower()
        if isinstance(value, os.PathLike):
            return str(Path(value).absolute())
        return "auto" if value is None else str(value)

    def keep(self, folder: Path, output: Path, writes: bool) -> None:
        """Moves the files of our own to the results, whose parameters.prm names them."""
        used = output / "parameters.prm"
        if writes and self.files and used.exists():
            for name, content in self.files.items():
                (output / name).write_bytes(content)
            used.write_bytes(used.read_bytes().replace(bytes(folder), bytes(output)))

    def words(self, folder: Path, output: Path) -> list[str]:
        """The arguments of the program, with the files of our own in `folder`."""
        words = [self.source]
        for key, value in self.keys.items():
            words += ["--set", f"{key}={value}"]
        return [word.replace("{folder}", str(folder)) for word in words] + ["-o", str(output)]
