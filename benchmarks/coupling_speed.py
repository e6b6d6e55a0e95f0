#!/usr/bin/env python3
"""The CPU time, the memory and the error bars of `couple` on rotating PREM with S20RTS."""

import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from measure import argument_parser, run_input, with_mantle


def band(lowest: float, highest: float) -> dict[str, Any]:
    return {"Spectrum/Lowest frequency": lowest, "Spectrum/Highest frequency": highest}


CASES = {"self-to-3": {**band(0.25, 3), "Coupling/Self-coupling": "true"},
         "to-1": band(0.25, 1),
         "to-3": band(0.25, 3),
         "13S2": {"Coupling/Multiplets": "13S2"},
         "at-6": band(5.9, 6),
         "at-10": band(9.9, 10),
         "to-6": band(0.25, 6)}


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("mantle", type=Path, help="S20RTS.sph")
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES)[:5])
    given = parser.parse_args()
    print("| Case | Modes | CPU time, s | Memory, GB | Median error bar | Largest |\n"
          + 6 * "|---" + "|")
    for name in given.cases:
        keys = {**with_mantle(given.mantle), "Rotation/Period": 23.9345,
                "Spectrum/Accuracy": 1e-4, **CASES[name]}
        with tempfile.TemporaryDirectory() as folder:
            result = run_input(given.globemodes, ["couple", "prem"], keys, Path(folder))
        bars = [float(row["error_mHz"] or "nan") / float(row["frequency_mHz"])
                for row in result.modes]
        print(f"| {name} | {len(result.modes)} | {result.seconds:.1f} "
              f"| {result.summary['peak_memory_mb'] / 1e3:.1f} | {median(bars):.1e} "
              f"| {max(bars):.1e} |", flush=True)


if __name__ == "__main__":
    main()
