#!/usr/bin/env python3
"""Compares the CPU time of rotating runs with that of the same runs at rest, by both methods."""

from measure import argument_parser, run_globemodes

MESH = {"Mesh/Generator": "layered", "Mesh/Cell size": 3500}
EARTH = {
    **MESH,
    "Model/Radial model": "prem-isotropic",
    "Mesh/Discontinuities": "fluid only",
    "Spectrum/Lowest frequency": 0.25,
    "Spectrum/Highest frequency": 0.72,
}
BALL = {
    **MESH,
    "Model/Radial model": "ball",
    "Spectrum/Lowest frequency": 0.2,
    "Spectrum/Highest frequency": 0.78,
}

# The name, the keys, the period in hours, the method and the degree.
CASES: list[tuple[str, dict[str, object], float, str, int]] = [
    ("PREM", EARTH, 23.9345, "shift-invert", 4),
    ("PREM", EARTH, 23.9345, "polynomial filter", 3),
    ("ball", BALL, 4, "shift-invert", 4),
    ("ball", BALL, 4, "polynomial filter", 4),
]


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    print("planet  period  method             degree  at rest, s  rotating, s  ratio")
    for name, case, period, method, degree in CASES:
        keys = {**case, "Solver/Method": method, "Discretization/Polynomial degree": degree}
        at_rest = run_globemodes(arguments.globemodes, keys).seconds
        rotating = run_globemodes(arguments.globemodes, {**keys, "Rotation/Period": period}).seconds
        print(f"{name:6} {period:7.2f}  {method:17} {degree:7} {at_rest:11.1f} {rotating:12.1f}"
              f" {rotating / at_rest:6.2f}", flush=True)


if __name__ == "__main__":
    main()
