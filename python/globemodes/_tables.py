"""From the text of a CSV file to its columns."""

import csv
import re

import numpy as np

from ._arrays import Array
from ._content import Content, reader
from ._errors import InputError

WORDS = {"label", "kind", "partners", "partner", "mixed_with", "family", "forcing"}
COUNTS = {"index", "n", "s", "t", "count", "layer"}


def decoded(data: bytes) -> str:
    return data.decode("utf-8-sig", errors="replace")


def column(name: str, cells: tuple[str, ...]) -> Array:
    """A blank is NaN."""
    if name in WORDS:
        return np.array(cells, dtype=str)
    whole = name in COUNTS or (name == "l" and all(cell.isdigit() for cell in cells))
    return np.array([float(cell or "nan") for cell in cells], dtype=int if whole else float)


def parse_table(name: str, text: str) -> dict[str, Array]:
    """`name` is that of the file in messages."""
    names, *rows = [row for row in csv.reader(text.splitlines()) if row] or [[]]
    try:
        if any(len(row) != len(names) for row in rows):
            raise ValueError("a row is cut short")
        return {heading: column(heading, tuple(row[k] for row in rows))
                for k, heading in enumerate(names)}
    except ValueError as error:
        raise InputError(f"{name} is damaged: {error}.") from error


class LabelledTable:
    """A table that may have millions of rows, of which only those of one label are parsed.

    `spans` has the places of each label's rows in the file.
    """

    def __init__(self, name: str, content: Content) -> None:
        self.name, self.content = name, content
        file = reader(content)
        self.head = file.readline()
        self.spans: dict[str, list[tuple[int, int]]] = {}
        if not self.head:
            return
        headings = list(parse_table(name, decoded(self.head)))
        if "label" not in headings:
            raise InputError(f"{name} is damaged: it has no column label.")
        # A row, and all those after it that have the same label.
        before = headings.index("label") * rb"[^,\n]*,"
        rows = re.compile(rb"%s([^,\r\n]+).*\n?(?:%s\1(?![^,\r\n]).*\n?)*" % (before, before))
        for run in rows.finditer(file.read()):
            self.spans.setdefault(decoded(run[1]).strip('"'), []).append(
                (len(self.head) + run.start(), len(run[0])))

    def rows_of(self, label: str) -> dict[str, Array]:
        file, parts = reader(self.content), [self.head]
        for start, length in self.spans[label]:
            file.seek(start)
            parts.append(file.read(length))
        return parse_table(self.name, decoded(b"".join(parts)))
