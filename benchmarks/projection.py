#!/usr/bin/env python3
"""Plots the error of the paper's projection against the size of its basis.

Each case is solved on one coarse mesh, by projection and as the quadratic problem itself, so the
difference is the projection's error alone. It needs matplotlib.
"""

from pathlib import Path

import matplotlib.pyplot as plt

from measure import ROOT, argument_parser, run_globemodes

COARSE = {
    "Mesh/Generator": "layered",
    "Mesh/Cell size": 3500,
    "Discretization/Polynomial degree": 3,
    "Discretization/Error estimate": "false",
    "Spectrum/Lowest frequency": 0.25,
    "Spectrum/Highest frequency": 0.55,
}
CASES: dict[str, dict[str, object]] = {
    "PREM, 23.93 h": {
        "Model/Radial model": "prem-isotropic",
        "Mesh/Discontinuities": "fluid only",
        "Rotation/Period": 23.9345,
    },
    "ball, 23.93 h": {"Model/Radial model": "ball", "Rotation/Period": 23.9345},
    "ball, 8 h": {"Model/Radial model": "ball", "Rotation/Period": 8},
}
BASIS_SIZES = [30, 60, 120, 240]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--plot", type=Path, default=ROOT / "doc" / "images" / "projection.png")
    arguments = parser.parse_args()

    figure, axes = plt.subplots(figsize=(5.5, 4))
    for name, case in CASES.items():
        exact = run_globemodes(arguments.globemodes, {**COARSE, **case}).frequencies()
        errors = []
        for size in BASIS_SIZES:
            projected = run_globemodes(arguments.globemodes, {
                **COARSE, **case, "Rotation/Method": "projection", "Rotation/Basis size": size})
            errors.append(1e3 * max(abs(a - b) for a, b in zip(exact, projected.frequencies())))
            print(f"{name}: {size} modes at rest, {errors[-1]:.2g} microhertz", flush=True)
        axes.loglog(BASIS_SIZES, errors, "o-", label=name)
    axes.set(xlabel="modes at rest in the basis", ylabel="largest error below 0.55 mHz, µHz")
    axes.set_xticks(BASIS_SIZES, [str(size) for size in BASIS_SIZES])
    axes.set_xticks([], minor=True)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.tight_layout()
    figure.savefig(arguments.plot, dpi=90)


if __name__ == "__main__":
    main()
