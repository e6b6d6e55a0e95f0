#!/usr/bin/env python3
"""The CPU time of `couple` on PREM with S20RTS, beside that of version 0.1.

The exit status is 1 unless self-coupling is 100 times faster, and full coupling 5 times.
"""

import sys
from pathlib import Path

from measure import argument_parser, run_globemodes, with_mantle

CASES = [("self-coupling", "true", 3, 100), ("full coupling", "false", 1.5, 5)]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("earlier", type=Path, help="the executable of version 0.1")
    parser.add_argument("mantle", type=Path, help="S20RTS.sph")
    arguments = parser.parse_args()
    print("| Case | Modes | Version 0.1, s | Now, s | Ratio | Largest difference |\n"
          + 6 * "|---" + "|")
    met = True
    for name, alone, highest, goal in CASES:
        keys = {**with_mantle(arguments.mantle), "Coupling/Self-coupling": alone,
                "Spectrum/Lowest frequency": 0.25, "Spectrum/Highest frequency": highest,
                "Output/Mode shapes": "auto"}
        old, new = (run_globemodes(program, keys, "couple")
                    for program in [arguments.earlier, arguments.globemodes])
        difference = max(abs(a / b - 1) for label in {row["label"] for row in new.modes}
                         for a, b in zip(old.frequencies(label), new.frequencies(label))
                         if len(old.frequencies(label)) == len(new.frequencies(label)))
        print(f"| {name} to {highest} mHz | {len(new.modes)} | {old.seconds:.0f} "
              f"| {new.seconds:.1f} | {old.seconds / new.seconds:.0f} | {difference:.1e} |",
              flush=True)
        met = met and old.seconds >= goal * new.seconds
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
