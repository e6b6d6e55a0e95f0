#!/usr/bin/env python3
"""The CPU time of `derivatives` for about 100 modes of prm/earth.prm, over that of their run.

Both are whole commands. The exit status is 1 if a direction takes a tenth or more.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

from measure import ROOT, argument_parser, run_input

EARTH = str(ROOT / "prm/earth.prm")
BAND: dict[str, Any] = {"Spectrum/Highest frequency": 1.05}
DIRECTIONS = {"Vs": "Y(2,2)", "Vp": "Y(2,1)", "Density": "Y(2,0)", "Topography": "3480: Y(2,0)"}


def main() -> None:
    program = argument_parser(__doc__).parse_args().globemodes
    with tempfile.TemporaryDirectory() as folder:
        run = run_input(program, [EARTH], BAND, Path(folder))
        print(f"{len(run.modes)} modes on {run.summary['unknowns']} unknowns take "
              f"{run.seconds:.0f} s.\n\n| Direction | Share |\n|---|---|")
        shares = []
        for names in [*([name] for name in DIRECTIONS), list(DIRECTIONS)]:
            keys = {**BAND, **{f"Derivative/{name}": DIRECTIONS[name] for name in names}}
            seconds = run_input(program, ["derivatives", EARTH], keys, Path(folder)).seconds
            shares.append(seconds / run.seconds)
            print(f"| {', '.join(names)} | {shares[-1]:.1%} |")
    sys.exit(0 if max(shares) < 0.1 else 1)


if __name__ == "__main__":
    main()
