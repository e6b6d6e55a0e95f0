#!/usr/bin/env python3
"""Plots the error of each degree against unknowns and against CPU time, beside the paper's.

The planet is the uniform ball with full gravity, and the error is the largest among the singlets
of the paper's nine multiplets, against the 1-D solver. It needs matplotlib.
"""

from pathlib import Path

import matplotlib.pyplot as plt

from measure import BALL, ROOT, argument_parser, error_of_nine, layered, run_globemodes

CASE = {**BALL, "Spectrum/Lowest frequency": 0.3}

# For each degree, the parts into which the surface's icosahedron has its edges cut.
SUBDIVISIONS = {1: [5, 7, 10, 14], 2: [2, 3, 4, 6, 8], 3: [2, 3, 4, 5], 4: [2, 3, 4]}

# Shi, Li, Xi, Saad and de Hoop, "A non-perturbative approach to computing seismic normal modes in
# rotating planets": the unknowns of their solid models, with the worst of the nine frequencies
# and its 1-D value, in mHz. Their four decimals limit the smallest errors.
PAPER = {
    1: [(2727, 0.8359, 0.7406), (10644, 0.7791, 0.7406), (19131, 0.7721, 0.7406),
        (51933, 0.7526, 0.7406), (242721, 0.7445, 0.7406)],
    2: [(75888, 0.5094, 0.5040), (170025, 0.7355, 0.7348), (335103, 0.4463, 0.4456),
        (645687, 0.3608, 0.3607), (1360140, 0.3608, 0.3607)],
}


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--plot", type=Path, default=ROOT / "doc" / "images" / "accuracy.png")
    arguments = parser.parse_args()
    exact = run_globemodes(arguments.globemodes, {**CASE, "Spectrum/Highest frequency": 1},
                           "radial")

    figure, (by_size, by_time) = plt.subplots(1, 2, figsize=(10, 4.2), sharey=True)
    print("degree   cells  unknowns  CPU s    error")
    for degree, meshes in SUBDIVISIONS.items():
        points = []
        for subdivisions in meshes:
            result = run_globemodes(arguments.globemodes, {
                **CASE, **layered(degree, subdivisions),
                "Spectrum/Highest frequency": 0.78 if degree > 2 else 0.86})
            error = error_of_nine(result, exact)
            points.append((result.summary["unknowns"], result.seconds, error))
            print(f"{degree:6} {result.summary['cells']:7} {result.summary['unknowns']:9}"
                  f" {result.seconds:6.1f} {error:8.1e}", flush=True)
        unknowns, seconds, errors = zip(*points)
        by_size.loglog(unknowns, errors, "o-", color=f"C{degree - 1}", label=f"degree {degree}")
        by_time.loglog(seconds, errors, "o-", color=f"C{degree - 1}")

    for degree, rows in PAPER.items():
        by_size.loglog([row[0] for row in rows], [row[1] / row[2] - 1 for row in rows], "s:",
                       color=f"C{degree - 1}", fillstyle="none", label=f"paper, degree {degree}")
    by_size.set(xlabel="unknowns", ylabel="largest relative error of nine multiplets")
    by_time.set(xlabel="CPU time of the whole run, s")
    for axes in (by_size, by_time):
        axes.grid(alpha=0.3)
    by_size.legend(fontsize="small", loc="lower left")
    figure.tight_layout()
    figure.savefig(arguments.plot, dpi=90)


if __name__ == "__main__":
    main()
