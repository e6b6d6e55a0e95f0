"""The files of a run, held in memory."""

import csv
import io
import shutil
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, Optional

import numpy as np

from ._errors import InputError, optional
from ._inputs import Array

NEWEST_FORMAT = 1
WORDS = {"label", "kind", "partners", "partner", "mixed_with", "family"}
COUNTS = {"index", "n", "s", "t", "count", "layer"}


def column(name: str, cells: tuple[str, ...]) -> Array:
    """A blank is NaN."""
    if name in WORDS:
        return np.array(cells, dtype=str)
    whole = name in COUNTS or (name == "l" and all(cell.isdigit() for cell in cells))
    return np.array([float(cell or "nan") for cell in cells], dtype=int if whole else float)


@dataclass
class Store:
    """`mode_file` is a modes.h5 that stays on the disk."""

    files: dict[str, bytes]
    mode_file: Optional[Path] = None

    @classmethod
    def read(cls, folder: Path, lazily: bool = False) -> "Store":
        modes = folder / "modes.h5"
        paths = [*folder.glob("*.csv"), folder / "summary.json", folder / "parameters.prm",
                 *([] if lazily else [modes])]
        return cls({path.name: path.read_bytes() for path in paths if path.is_file()},
                   modes if lazily and modes.is_file() else None)

    def __getstate__(self) -> dict[str, Any]:
        more = {"modes.h5": self.mode_file.read_bytes()} if self.mode_file else {}
        return {"files": {**self.files, **more}, "mode_file": None}

    def text(self, name: str) -> str:
        return self.files.get(name, b"").decode("utf-8-sig", errors="replace")

    def table(self, name: str) -> dict[str, Array]:
        """The columns of a CSV file; none if there is no such file."""
        names, *rows = [row for row in csv.reader(self.text(name).splitlines()) if row] or [[]]
        try:
            if any(len(row) != len(names) for row in rows):
                raise ValueError("a row is cut short")
            return {heading: column(heading, tuple(row[k] for row in rows))
                    for k, heading in enumerate(names)}
        except ValueError as error:
            raise InputError(f"{name} is damaged: {error}.") from error

    def has_modes(self) -> bool:
        return self.mode_file is not None or "modes.h5" in self.files

    def write_modes(self, folder: Path) -> None:
        folder.mkdir()
        if self.mode_file:
            shutil.copyfile(self.mode_file, folder / "modes.h5")
        else:
            (folder / "modes.h5").write_bytes(self.files["modes.h5"])

    @contextmanager
    def modes(self) -> Iterator[Any]:
        """modes.h5, open."""
        name = self.mode_file or "modes.h5"
        try:
            with optional("h5py").File(self.mode_file or io.BytesIO(self.files["modes.h5"]),
                                       "r") as file:
                if attribute(file, "content") != "the modes":
                    raise InputError(f"{name} holds {attribute(file, 'content')}, not modes.")
                if attribute(file, "format_version") > NEWEST_FORMAT:
                    raise InputError(f"{name} is of a later release; upgrade globemodes.")
                yield file
        except (OSError, KeyError) as error:
            raise InputError(f"{name} is damaged, or no file of modes: {error}") from error


def attribute(file: Any, name: str) -> Any:
    value = np.asarray(file.attrs[name]).item()
    return value.decode() if isinstance(value, bytes) else value
