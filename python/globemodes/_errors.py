"""What can go wrong."""

import importlib
from typing import Any


class InputError(ValueError):
    """Something to mend in the input. The message is that of the command line."""

    __module__ = "globemodes"


def optional(name: str) -> Any:
    """Imports a package that only some features need."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(f"This needs the package {name.split('.')[0]}.") from error
