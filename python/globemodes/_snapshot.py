"""A run's input as a value: its keys, and what the files held that they name."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any, Callable

from ._content import hold
from ._inputs import FOLDER, Inputs
from ._modules import core

# The keys that bear on a sum of modes, and not on the modes.
OF_RECORDS = ("Seismograms/", "Comparison/")

# The keys whose files a result reads later, by the command that made it: for the eigenfunctions of
# `radial`, for the derivatives of other modes, and for seismograms.
READ_LATER = {"radial": ("Model/Radial model", "Model/Rheology", *OF_RECORDS),
              "modes": ("Model/", "Mesh/", *OF_RECORDS),
              "couple": ("Model/", "Coupling/", *OF_RECORDS)}

# The keys with files that are the first run's alone.
SPENT = ("Output directory", "Comparison/Splitting functions", "Derivative/")


def is_of_records(key: str) -> bool:
    return key.strip().title().startswith(OF_RECORDS)


def read_input(source: str, assignments: list[str]) -> Any:
    """The parameters, as the program reads them."""
    return core().read_input(os.fsencode(source), [os.fsencode(text) for text in assignments])


def snapshot(parameters: Any, command: str, find: Callable[[Path], Path] = Path) -> Inputs:
    """Inputs that name no file but their own. `find` tells where a file is now."""
    inputs = Inputs.of(None)
    folders: dict[Path, str] = {}

    # Readers go by a file's name and by its neighbours, so each path gets a folder.
    def relocate(key: str, given: bytes, files: list[bytes]) -> bytes:
        path = Path(os.fsdecode(given))
        folder = folders.setdefault(path, f"file{len(folders):03}")
        if key.startswith(READ_LATER[command]) and not key.startswith(SPENT):
            for file in (Path(os.fsdecode(name)) for name in files):
                name = f"{folder}/{file.relative_to(path.parent)}"
                # The program says what is wrong with a file, if it comes to read it.
                with suppress(OSError):
                    if name not in inputs.files and find(file).is_file():
                        inputs.files[name] = hold(find(file))
        return os.fsencode(f"{FOLDER}/{folder}/{path.name}")

    inputs.keys = {key: os.fsdecode(value) for key, value in parameters.keys(relocate).items()
                   if not key.startswith(SPENT)}
    return inputs
