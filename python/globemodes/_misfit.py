"""Seismograms from a model, and their misfit to records."""

from pathlib import Path
from typing import Any, Callable, Optional, TypeVar

import numpy as np

from ._commands import output_of
from ._errors import InputError, warn
from ._inputs import Band, Inputs, Keys, Model
from ._jacobian import OF_SOURCE, Jacobian, read_gradient
from ._kept_inputs import KEPT
from ._records import with_records, with_sites
from ._runner import Folder, Runner
from ._seismograms import Seismograms

T = TypeVar("T")


def with_defaults(model: Model, defaults: Keys, keys: Optional[Keys],
                  band: Optional[Band]) -> Inputs:
    return Inputs.of(model, defaults).changed(keys).changed(Inputs.of(None, None, band).keys)


def band_of(inputs: Inputs) -> Band:
    """As far as the keys give it."""
    def end(name: str) -> Optional[float]:
        given = [value for key, value in inputs.keys.items() if key.lower() == f"spectrum/{name}"]
        try:
            return float(given[-1])
        except (IndexError, ValueError):
            return None

    return end("lowest frequency"), end("highest frequency")


def carry_out(command: str, inputs: Inputs, output: Folder, runner: Runner,
              read: Callable[[Path], T]) -> T:
    kept = output_of(inputs, output)
    if kept is None:
        inputs = inputs.changed({"Output/Mode shapes": 0})
    with runner.scratch() as scratch:
        folder, files = (scratch / "out", scratch) if kept is None else (kept, kept / KEPT)
        with runner.placed(inputs, files):
            warn(runner.run(command, inputs, files, folder), 2)
        return read(folder)


def seismograms(model: Model, keys: Optional[Keys] = None, *, source: Any = None,
                stations: Any = None, records: Any = None, band: Optional[Band] = None,
                hours: Optional[float] = None, step: Optional[float] = None, ranks: int = 1,
                comm: Any = None, output: Folder = None, quiet: bool = False) -> Seismograms:
    """Seismograms by direct solution, or by the modes that "Seismograms/Modes" names.

    `source`, `stations`, `records`, `hours` and `step` are as for `Modes.seismograms`, and the rest
    as for `solve`.
    """
    inputs = with_sites(with_defaults(model, {"Seismograms/Modes": "direct"}, keys, band), source,
                        stations, hours, step)
    return carry_out("seismograms", with_records(inputs, records, stations, band_of(inputs), quiet),
                     output, Runner(ranks, comm, quiet), Seismograms.read)


def misfit(model: Model, keys: Optional[Keys] = None, *, records: Any, source: Any = None,
           stations: Any = None, parameters: Optional[str] = None, band: Optional[Band] = None,
           hours: Optional[float] = None, ranks: int = 1, comm: Any = None, output: Folder = None,
           quiet: bool = False) -> tuple[float, Jacobian]:
    """The misfit of direct spectra to records, and its gradient by the adjoint.

    The misfit is the mean over the records of the power of the difference over that of the record.
    `parameters` is as "Derivative/Parameters". The gradient's `source` always has the derivatives
    by the source; an entry `source` among the parameters puts them in its last columns too.

    For several events, `source` is a list or ObsPy's Catalog, and `records` a list with those of
    each. The result is then the mean over them. With `output`, the last one's kernels are kept
    there for ParaView. The other arguments are as for `seismograms`.
    """
    is_several = isinstance(source, (list, tuple)) or hasattr(source, "events")
    events = list(source) if is_several else [source]
    if not is_several or (len(events) == 1 and not isinstance(records, (list, tuple))):
        records = [records]
    if not isinstance(records, (list, tuple)) or len(records) != len(events) or not events:
        raise InputError(f"For {len(events)} events, `records` must be a list with those of each.")
    common = with_defaults(model, {"Derivative/Parameters": "source"}, keys, band).changed({
        "Seismograms/Modes": "direct",
        **({"Derivative/Parameters": parameters} if parameters else {})})
    values, gradients = [], []
    for event, own in zip(events, records):
        inputs = with_records(with_sites(common, event, stations, hours), own, stations,
                              band_of(common), quiet)
        value, gradient = carry_out("derivatives", inputs, output, Runner(ranks, comm, quiet),
                                    read_gradient)
        values.append(value)
        gradients.append(gradient)

    mean, columns = np.mean([one.values for one in gradients], axis=0), gradients[0].columns
    of_source = {name: np.concatenate([one.source[name] for one in gradients]) / len(events)
                 for name in OF_SOURCE}
    if "source" in [entry.strip() for entry in (parameters or "").lower().split(";")]:
        more = np.column_stack(list(of_source.values())).ravel()
        mean, zeros = np.append(mean, more), np.zeros(len(more), dtype=int)
        names = {"quantity": np.resize(OF_SOURCE, len(more)), "radius": np.nan * zeros,
                 "s": zeros, "t": zeros}
        columns = {key: np.append(columns[key], names[key]) for key in columns}
    return float(np.mean(values)), Jacobian(mean, columns, source=of_source)
