"""Recovers a mantle of degree 2 from the frequencies of singlets, by the Gauss-Newton method.

A planet that is turned about its axis keeps its frequencies, so they cannot tell longitudes. The
unknowns are therefore three harmonics of vs with their longitudes fixed. Frequencies depend on the
orders 1 and 2 only through their squares, so the search starts beside zero. The data are made on
the same mesh, which is coarse so that this takes a minute.
"""

from typing import Any

import numpy as np

import globemodes as gm

PLANET = gm.RadialModel(radius=[0, 3480, 3480, 6371], density=[11, 11, 4.45, 4.45],
                        vp=[9.3, 9.3, 11.3, 11.3], vs=[0, 0, 6.2, 6.2])
KEYS = {"Rotation/Period": 24, "Mesh/Generator": "layered", "Mesh/Cell size": 4000,
        "Discretization/Polynomial degree": 2, "Discretization/Error estimate": False}
HARMONICS = ["Y(2,0)", "Y(2,1)", "Y(2,2)"]
TRUTH = np.array([-0.03, 0.02, 0.04])


def solve(factors: Any) -> gm.Modes:
    mantle = " + ".join(f"({factor})*{y}" for factor, y in zip(factors, HARMONICS))
    return gm.solve(PLANET, {**KEYS, "Model/Perturbation/Vs": mantle}, band=(0.25, 0.43),
                    quiet=True)


def main() -> tuple[float, float, float]:
    """Returns the largest error of a factor, zero, and a hundredth of the largest factor."""
    data = solve(TRUTH).frequency
    factors = np.array([0, 0.03, 0.03])
    for _ in range(4):
        modes = solve(factors)
        jacobian = np.column_stack([modes.derivatives(vs=y, quiet=True) for y in HARMONICS])
        residual = data - modes.frequency
        factors = factors + np.linalg.lstsq(jacobian, residual, rcond=None)[0]
        print(f"misfit {1e3 * np.linalg.norm(residual):.5f} microhertz, now at {factors.round(5)}")
    return float(np.abs(factors - TRUTH).max()), 0, 0.01 * float(np.abs(TRUTH).max())


if __name__ == "__main__":
    main()
