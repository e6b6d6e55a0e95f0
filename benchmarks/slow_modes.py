#!/usr/bin/env python3
"""The axial basis: its CPU time and memory beside its forecast, and beside the 3-D solver.

The exit status is 1 if a forecast is off by more than a factor of 2, or if the seismic modes of the
two solvers differ by more than their error bars.
"""

import re
import sys
import tempfile
from pathlib import Path
from typing import Any

from measure import ROOT, Result, argument_parser, command_line, execute, run_input

Request = tuple[list[str], dict[str, Any]]

EARTH = {"Rotation/Period": 23.93447}
JUPITER = {"Rotation/Period": 9.92503649, "Model/Gravitational constant": 6.6723e-11}

SLOW: dict[str, Request] = {
    "the Earth's wobbles": ([str(ROOT / "prm" / "wobbles.prm")], {}),
    "Saturn's modes": ([str(ROOT / "prm" / "saturn.prm")], {}),
    "K1 of the elastic Earth": (["love", "prem-isotropic"], {**EARTH, "Forcing/Period": 23.93447}),
    "M2 of the Earth with Q": (["love", "prem"], {**EARTH, "Forcing/Period": 12.4206}),
}


def band(lowest: float, highest: float, accuracy: float) -> dict[str, Any]:
    return {"Spectrum/Lowest frequency": lowest, "Spectrum/Highest frequency": highest,
            "Spectrum/Accuracy": accuracy}


SEISMIC: dict[str, Request] = {
    "PREM to 1 mHz at 1e-4": (["prem-isotropic"], {**EARTH, **band(0.25, 1, 1e-4)}),
    "the polytrope at 1e-4": ([str(ROOT / "tests" / "data" / "polytrope.txt")],
                              {**JUPITER, **band(0.0656, 0.17847, 1e-4)}),
}


def run(program: Path, request: Request, **more: str) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        keys = {**request[1], **{f"Discretization/{key}": value for key, value in more.items()}}
        return run_input(program, request[0], keys, Path(folder))


def forecast(program: Path, request: Request) -> float:
    with tempfile.TemporaryDirectory() as folder:
        command = command_line(program, request[0], request[1], Path(folder)) + ["--dry-run"]
        text = "".join(line for _, line in execute(command, Path(folder))[1])
    return float(re.findall(r"Time: about (\d+) s", text)[0])


def main() -> None:
    program = argument_parser(__doc__).parse_args().globemodes
    all_hold = True
    print("| Request | CPU time, s | GB | Forecast, s |\n|---|---|---|---|")
    for name, request in SLOW.items():
        result, expected = run(program, request), forecast(program, request)
        all_hold &= 0.5 <= expected / result.seconds <= 2
        print(f"| {name} | {result.seconds:.1f} | {result.summary['peak_memory_mb'] / 1e3:.2f} "
              f"| {expected:.0f} |", flush=True)

    print("\n| Request | Modes | CPU time, s | Over the 3-D solver's | Difference over the error "
          "bars |\n|---|---|---|---|---|")
    for name, request in SEISMIC.items():
        axial, full = (run(program, request, Symmetry=word) for word in ("axial", "none"))
        worst = max(abs(float(a["frequency_mHz"]) - float(b["frequency_mHz"]))
                    / (float(a["error_mHz"]) + float(b["error_mHz"]))
                    for a, b in zip(axial.modes, full.modes))
        all_hold &= len(axial.modes) == len(full.modes) and worst <= 1
        print(f"| {name} | {len(axial.modes)} | {axial.seconds:.1f} "
              f"| {axial.seconds / full.seconds:.2f} | {worst:.2f} |", flush=True)
    sys.exit(0 if all_hold else 1)


if __name__ == "__main__":
    main()
