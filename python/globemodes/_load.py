"""Opens the results of an earlier run."""

import math
import os
from pathlib import Path
from typing import Any, Optional, Union

from ._content import hold
from ._errors import InputError
from ._inputs import Inputs
from ._kept_inputs import find_kept
from ._love import LoveNumbers
from ._modes import Modes
from ._snapshot import is_of_records, read_input, snapshot
from ._store import Store, are_same_modes, attribute, stored_table

# By the attribute `kind` of a modes.h5.
COMMANDS = {"3-D": "modes", "radial": "radial", "coupled": "couple", "axial": "modes"}
LOVE_TABLE = "love_numbers.csv"


def holds_love(folder: Path) -> bool:
    """Whether a folder has Love numbers, and no modes."""
    return (folder / LOVE_TABLE).is_file() and not any(
        (folder / name).is_file() for name in ["modes.csv", "modes.h5"])


def describes(summary: dict[str, Any], file: Any) -> bool:
    """Whether a summary is that of the run which wrote this modes.h5."""
    command = COMMANDS[attribute(file, "kind")]
    count = summary.get("multiplets" if command == "radial" else "modes")
    if (summary.get("command"), count) != (command, len(file["modes/frequency"])):
        return False
    if attribute(file, "kind") == "axial":
        return True
    if command == "modes":
        return bool(summary.get("cells") == len(file["cells/fluid"]))
    return math.isclose(1e3 * summary.get("radius_km", 0), attribute(file, "radius_m"))


def input_of(folder: Path, command: str) -> Optional[Inputs]:
    """None without parameters that can be read; the modes do without them."""
    try:
        return snapshot(read_input(str(folder / "parameters.prm"), []), command,
                        lambda path: find_kept(path, folder))
    except (InputError, ImportError):
        return None


def load(path: Union[str, "os.PathLike[str]"]) -> Any:
    """The results in an output folder, or in a modes.h5, of any release.

    They are `Modes`; or `LoveNumbers`, for a love_numbers.csv and for a folder of `love` that holds
    no modes. What else the folder holds counts only if it is of the same run.
    """
    given = Path(path).absolute()
    folder = given.parent if given.is_file() else given
    if given.is_file() and given.name == LOVE_TABLE or given.is_dir() and holds_love(folder):
        return LoveNumbers.of(Store.read(folder))
    if given.is_file() and given.name != "modes.h5":
        return Modes(Store({"modes.h5": hold(given)}, str(given)), None)
    if not (folder / "modes.csv").is_file() and not (folder / "modes.h5").is_file():
        raise InputError(f"{path} is neither a modes.h5 nor a folder with results.")

    store = Store.read(folder)
    summary, table = store.summary(), store.table("modes.csv")
    is_own = summary.get("command") in COMMANDS.values()
    if store.has_modes():
        with store.modes() as file:
            if table and not are_same_modes(table, stored_table(file)):
                return Modes(Store({"modes.h5": store.files["modes.h5"]}, store.name), None)
            is_own = describes(summary, file)
    if is_own:
        return Modes(store, input_of(folder, summary["command"]))
    for name in ["summary.json", LOVE_TABLE, "heat.csv", "maps.csv"]:
        store.files.pop(name, None)
    # The parameters may still be right. Only `derivatives` gets them, which tests them first.
    planet = input_of(folder, "modes") if store.has_modes() else None
    return Modes(store, planet and planet.only(lambda key: not is_of_records(key)))
