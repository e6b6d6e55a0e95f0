#!/usr/bin/env python3
"""The CPU time of `couple` on PREM with S20RTS, beside that of version 0.1.

Self-coupling is to be 100 times faster, and full coupling 5 times; else the exit status is 1. The
earlier version is stopped once it has taken a set multiple of that, so its time may be a bound.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from measure import (ENVIRONMENT, argument_parser, command_line, cpu_seconds_of_ended_children,
                     run_input, with_mantle)

CASES = {"self": ("true", 3, 100), "full": ("false", 1.5, 5)}


def limited(program: Path, keys: dict[str, Any], output: Path, seconds: int) -> tuple[float, bool]:
    """The CPU time, and whether the run came to its end."""
    start = cpu_seconds_of_ended_children()
    status = subprocess.run(
        command_line(program, ["couple", "prem"], keys, output), env=ENVIRONMENT,
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))).returncode
    if status > 0:
        sys.exit(f"{program} ended with status {status}.")
    return cpu_seconds_of_ended_children() - start, status == 0


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("earlier", type=Path, help="the executable of version 0.1")
    parser.add_argument("mantle", type=Path, help="S20RTS.sph")
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--patience", type=float, default=2, help="that multiple; default: 2")
    given = parser.parse_args()
    print("| Coupling | Modes | Now, s | Version 0.1, s | Ratio |\n" + 5 * "|---" + "|")
    met = True
    for name in given.cases:
        alone, highest, goal = CASES[name]
        keys = {**with_mantle(given.mantle), "Coupling/Self-coupling": alone,
                "Spectrum/Lowest frequency": 0.25, "Spectrum/Highest frequency": highest,
                "Output/Mode shapes": "auto"}
        with tempfile.TemporaryDirectory() as folder:
            new = run_input(given.globemodes, ["couple", "prem"], keys, Path(folder))
            old, ended = limited(given.earlier, keys, Path(folder),
                                 round(given.patience * goal * new.seconds))
        over = "" if ended else "over "
        print(f"| {name}, to {highest} mHz | {len(new.modes)} | {new.seconds:.1f} "
              f"| {over}{old:.0f} | {over}{old / new.seconds:.0f} |", flush=True)
        met = met and old >= goal * new.seconds
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
