"""The commands of the program, as functions."""

import json
import os
import warnings
from pathlib import Path
from typing import Any, Optional, Sequence, Union

import numpy as np

from ._errors import InputError
from ._inputs import Array, Band, Inputs, Keys, Model, RadialModel
from ._love import LoveNumbers
from ._modes import Modes
from ._runner import Folder, Runner, core
from ._store import Store

Numbers = Union[None, float, Sequence[float], Array]


def warn(texts: list[str], quiet: bool) -> None:
    for text in [] if quiet else texts:
        warnings.warn(text, stacklevel=4)


def output_of(inputs: Inputs, output: Folder) -> Optional[Path]:
    named = [value for key, value in inputs.keys.items() if key.lower() == "output directory"]
    given = output if output is not None else named[-1] if named else None
    return None if given is None else Path(given).absolute()


def compute(command: str, inputs: Inputs, output: Folder, runner: Runner) -> Store:
    folder = output_of(inputs, output)
    with runner.scratch() as scratch:
        if folder is None:
            runner.run(command, inputs.changed({"Output/Mode shapes": 0}), scratch, scratch / "out")
        else:
            runner.run(command, inputs, scratch, folder)
            inputs.keep(scratch, folder, runner.rank == 0)
        store = Store.read(folder or scratch / "out")
    warn(json.loads(store.text("summary.json") or "{}").get("warnings", []),
         runner.quiet or runner.rank > 0)
    return store


def solve(model: Model, keys: Optional[Keys] = None, *, band: Optional[Band] = None,
          ranks: int = 1, comm: Any = None, output: Folder = None, quiet: bool = False) -> Modes:
    """The modes of a planet by the 3-D solver, with a row for each singlet.

    `model` is a built-in name, a model file, a parameter file or a RadialModel. `keys` has any key
    of a parameter file by its name, such as "Rotation/Period". `band` is in mHz.

    `ranks` starts so many MPI processes. Under mpirun, all ranks of `comm`, an mpi4py communicator,
    must make the same call; by default that is the whole job. With `output`, the program's files
    stay in that folder. `quiet` turns off the progress bar and the warnings.
    """
    inputs = Inputs.of(model, keys, band)
    return Modes(compute("", inputs, output, Runner(ranks, comm, quiet)), inputs)


def couple(model: Model, keys: Optional[Keys] = None, *, band: Optional[Band] = None,
           comm: Any = None, output: Folder = None, quiet: bool = False) -> Modes:
    """The modes of a nearly spherical planet by coupling its radial modes; see `solve`."""
    inputs = Inputs.of(model, keys, band)
    return Modes(compute("couple", inputs, output, Runner(1, comm, quiet)), inputs)


def radial(model: Model, keys: Optional[Keys] = None, *, band: Optional[Band] = None,
           comm: Any = None, output: Folder = None, quiet: bool = False) -> Modes:
    """The modes of a spherical planet at rest, with a row for each multiplet; see `solve`.

    Without `output` it uses neither files nor MPI, and finds the eigenfunctions only once they are
    asked for.
    """
    inputs = Inputs.of(model, keys, band)
    is_array = isinstance(model, RadialModel)
    if output_of(inputs, output) or len(inputs.files) > is_array or any(
            key.lower() == "output/kernels" for key in inputs.keys):
        return Modes(compute("radial", inputs, output, Runner(1, comm, quiet)), inputs)
    found = core().radial("ball" if is_array else inputs.source,
                          [f"{key}={value}" for key, value in inputs.keys.items()],
                          next(iter(inputs.files.values())) if is_array else None)
    warn(found["warnings"], quiet)
    summary = {"command": "radial", "seconds": {"solve": found["seconds"]},
               "warnings": found["warnings"]}
    return Modes(Store({"modes.csv": found["table"].encode(),
                        "summary.json": json.dumps(summary).encode()}), inputs)


def love(model: Model, keys: Optional[Keys] = None, *, period: Numbers = None,
         degrees: Numbers = None, ranks: int = 1, comm: Any = None, output: Folder = None,
         quiet: bool = False) -> LoveNumbers:
    """The Love numbers of tides, or with {"Forcing/Kind": "load"} of loads; see `solve`.

    `period` is in hours, and 0 is the static limit. It and `degrees` may be sequences.
    """
    lists = {key: ", ".join(f"{float(value):.17g}" for value in np.ravel(values))
             for key, values in (("Forcing/Period", period), ("Forcing/Degrees", degrees))
             if values is not None}
    inputs = Inputs.of(model, {**(keys or {}), **lists}, None)
    return LoveNumbers.of(compute("love", inputs, output, Runner(ranks, comm, quiet)))


def run(command: str, model: Model, keys: Optional[Keys] = None, *, band: Optional[Band] = None,
        ranks: int = 1, comm: Any = None, output: Folder = None,
        quiet: bool = False) -> dict[str, Any]:
    """Any command of the program, such as "check" or "mesh"; see `solve`.

    It returns summary.json, with each table under the name of its file, as a dict of columns.
    """
    store = compute(command, Inputs.of(model, keys, band), output, Runner(ranks, comm, quiet))
    return {**json.loads(store.text("summary.json") or "{}"),
            **{name: store.table(name) for name in store.files if name.endswith(".csv")}}


def load(path: Union[str, "os.PathLike[str]"]) -> Modes:
    """The results in an output folder, or in a modes.h5, of any release."""
    given = Path(path).absolute()
    if given.is_file():
        is_usual = given.name == "modes.h5"
        store = Store.read(given.parent, lazily=True) if is_usual else Store({}, given)
    elif (given / "modes.csv").is_file() or (given / "modes.h5").is_file():
        store = Store.read(given, lazily=True)
    else:
        raise InputError(f"{path} is neither a modes.h5 nor a folder with results.")
    used = store.files.get("parameters.prm")
    return Modes(store, Inputs("{folder}/used.prm", {}, {"used.prm": used}) if used else None)


def parameters() -> str:
    """Every key, with its default and its meaning."""
    return str(core().parameter_reference())
