#!/usr/bin/env python3
"""What Love numbers, damped modes and a giant planet cost, each beside its yardstick.

The exit status is 1 if a ratio misses its goal.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

from measure import ROOT, argument_parser, run_globemodes

THREE_LAYERS = """radius[km] rho[g/cm3] vp[km/s] vs[km/s]
0 12.9 11.1 3.6
1221.5 12.9 11.1 3.6
1221.5 11 9.3 0
3480 11 9.3 0
3480 4.45 11.3 6.2
6371 4.45 11.3 6.2
"""
MESH: dict[str, Any] = {"Mesh/Generator": "layered", "Mesh/Cell size": 2500,
                        "Discretization/Polynomial degree": 4, "Output/Mode shapes": 0}
BAND: dict[str, Any] = {"Spectrum/Lowest frequency": 0.2, "Spectrum/Highest frequency": 1}
MAXWELL: dict[str, Any] = {"Model/Rheology": "3480 to 6371: maxwell time=2e4"}
TIDE: dict[str, Any] = {"Forcing/Period": 12.4206, "Output/Mode shapes": 0}
POLYTROPE = {"Model/Radial model": ROOT / "tests/data/polytrope.txt", "Rotation/Period": 9.92503649,
             "Model/Gravitational constant": 6.6723e-11, "Spectrum/Lowest frequency": 0.0656,
             "Spectrum/Highest frequency": 0.17847, "Spectrum/Accuracy": 1e-4}
EARTH = {"Model/Radial model": "prem", "Rotation/Period": 23.9345, "Spectrum/Accuracy": 1e-4,
         "Spectrum/Lowest frequency": 0.25, "Spectrum/Highest frequency": 1}


def main() -> None:
    program = argument_parser(__doc__).parse_args().globemodes

    def solving(keys: dict[str, Any], command: str) -> float:
        return min(float(run_globemodes(program, keys, command).summary["seconds"]["solve"])
                   for _ in range(5))

    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "three_layers.txt"
        model.write_text(THREE_LAYERS)
        planet: dict[str, Any] = {"Model/Radial model": model}
        elastic = run_globemodes(program, {**planet, **MESH, **BAND})
        damped = run_globemodes(program, {**planet, **MESH, **BAND, **MAXWELL})
        tides = run_globemodes(program, {**planet, **MESH, **TIDE, **MAXWELL,
                                         "Forcing/Solver": "3-D"}, "love")
        wide = {**planet, **BAND, "Spectrum/Highest frequency": 4, "Output/Mode shapes": 0}
        rows = [
            ("a radial Love number of PREM, in ms",
             1e3 * solving({"Model/Radial model": "prem", **TIDE}, "love"), 10),
            (f"five tides on {tides.summary['unknowns']} unknowns, over {len(elastic.modes)} "
             f"elastic modes on {elastic.summary['unknowns']}", tides.seconds / elastic.seconds, 1),
            ("damped modes over elastic ones, in 3-D", damped.seconds / elastic.seconds, 3),
            ("the same by `radial`, to 4 mHz",
             solving({**wide, **MAXWELL}, "radial") / solving(wide, "radial"), 3),
            ("the polytrope's 12 modes over the rotating Earth's 88",
             run_globemodes(program, POLYTROPE).seconds / run_globemodes(program, EARTH).seconds,
             2)]

    print("| What | Measured | Goal |\n|---|---|---|")
    for name, value, goal in rows:
        print(f"| {name} | {value:.2f} | under {goal} |")
    sys.exit(0 if all(value < goal for _, value, goal in rows) else 1)


if __name__ == "__main__":
    main()
