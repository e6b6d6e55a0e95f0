#!/usr/bin/env python3
"""This build beside version 0.1, on the same meshes: frequencies, CPU time and peak memory.

Both programs run at once on one core, so that whatever else loads the machine slows them alike.
The exit status is 1 if a frequency differs by more than the solver's tolerance, or if this build
takes more than 1.1 times the time or 1.2 times the memory.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from measure import ENVIRONMENT, ROOT, argument_parser, read_result

TOLERANCE, MOST_TIME, MOST_MEMORY = 1e-6, 1.1, 1.2
COMMON: dict[str, Any] = {
    "Discretization/Polynomial degree": 3,
    "Spectrum/Lowest frequency": 0.25,
    "Spectrum/Highest frequency": 0.5,
    "Solver/Tolerance": TOLERANCE,
    "Solver/Method": "shift-invert",
    "Model/Attenuation": "false",
}
COARSE: dict[str, Any] = {"Mesh/Cell size": 4000}
PLANETS: dict[str, tuple[str, dict[str, Any]]] = {
    "a solid": ("ball", {"Mesh/Cell size": 2400, "Spectrum/Highest frequency": 0.8}),
    "a fluid core": ("prem-isotropic", {"Mesh/Cell size": 2400, "Spectrum/Highest frequency": 0.75,
                                        "Mesh/Discontinuities": "fluid only"}),
    "rotation": ("prem-isotropic", {**COARSE, "Rotation/Period": 23.9345}),
}
CASES: dict[str, tuple[str, dict[str, Any]]] = {
    **PLANETS,
    **{f"{name}, by the filter": (model, {**keys, "Solver/Method": "polynomial filter"})
       for name, (model, keys) in PLANETS.items()},
    "an ocean": ("prem", {**COARSE, "Spectrum/Gravity waves": "true",
                          "Spectrum/Lowest frequency": 0.29, "Spectrum/Highest frequency": 0.4}),
    "relief": ("ball", {**COARSE, "Model/Topography": "6371: 50*Y(3,2)"}),
    "an imported mesh": ("ball", {"Mesh/File": ROOT / "meshes" / "ball.msh",
                                  "Discretization/Polynomial degree": 2}),
}


def compare(name: str, programs: list[Path], folder: Path) -> bool:
    """Prints a row of the table, and returns whether the second program has kept up."""
    model, keys = CASES[name]
    options = [f"--set={key}={value}" for key, value in {**COMMON, **keys}.items()]
    outputs = [folder / "before", folder / "now"]
    # The figure of version 0.1 is of first order in the spin.
    extras: list[list[str]] = [[], ["--set=Rotation/Figure=clairaut"]]
    processes = [subprocess.Popen([str(program), model, *options, *extra, "-o", str(output)],
                                  env=ENVIRONMENT, stdout=subprocess.DEVNULL,
                                  stderr=subprocess.DEVNULL)
                 for program, extra, output in zip(programs, extras, outputs)]
    ends = [os.wait4(process.pid, 0) for process in processes]
    if any(status != 0 for _, status, _ in ends):
        sys.exit(f"A run of the case '{name}' failed.")
    old, new = (usage for _, _, usage in ends)
    before, now = (read_result(output) for output in outputs)
    if len(before.modes) != len(now.modes):
        sys.exit(f"The case '{name}' had {len(before.modes)} modes, and has {len(now.modes)}.")
    change = max(abs(b / a - 1) for a, b in zip(before.frequencies(), now.frequencies()))
    time = (new.ru_utime + new.ru_stime) / (old.ru_utime + old.ru_stime)
    memory = new.ru_maxrss / old.ru_maxrss
    print(f"| {name} | {now.summary['unknowns']} | {len(now.modes)} | {change:.0e} | {time:.2f} "
          f"| {memory:.2f} |", flush=True)
    return change <= TOLERANCE and time <= MOST_TIME and memory <= MOST_MEMORY


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("earlier", type=Path, help="the executable of version 0.1")
    arguments = parser.parse_args()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print("| Case | Unknowns | Modes | Change of frequency | Time | Memory |\n" + 6 * "|---" + "|")
    kept_up = True
    for name in CASES:
        with tempfile.TemporaryDirectory() as folder:
            programs = [arguments.earlier.resolve(), arguments.globemodes.resolve()]
            kept_up = compare(name, programs, Path(folder)) and kept_up
    sys.exit(0 if kept_up else 1)


if __name__ == "__main__":
    main()
