"""Finds an earthquake's moment tensor and its centroid from spectra, by L-BFGS.

The records are synthetics of the rotating Earth below 1 mHz. The search starts from a source that
has a third of the moment and another mechanism, and that lies 300 km away and 60 km too shallow.
For real records, pass ObsPy's Stream as `records`, and its Inventory as `stations`.
"""

from typing import Any

import numpy as np
from scipy.optimize import minimize

import globemodes as gm

KEYS = {"Rotation/Period": 23.9345, "Coupling/Self-coupling": True}
STATIONS = {"BFO": (48.3, 8.3), "CAN": (-35.3, 149.0), "KIP": (21.4, -158.0), "SUR": (-32.4, 20.8),
            "HRV": (42.5, -71.6), "MAJO": (36.5, 138.2)}
RUN: dict[str, Any] = {"stations": STATIONS, "band": (0.3, 1), "hours": 12, "quiet": True}

# The tensor in N m, the place in degrees, and the depth in km. A step of one scale changes the
# spectra by about as much in each.
NAMES = ["Mrr", "Mtt", "Mpp", "Mrt", "Mrp", "Mtp", "latitude", "longitude", "depth"]
SCALES = np.array(6 * [1e21] + [15, 15, 300])
TRUTH = np.array([-7.6e20, 7.8e20, -2e19, -2.5e21, 4.2e20, -2.5e20, -13.8, -67.3, 600])
START = np.array([3e20, -1e20, -2e20, -7e20, 0, 0, -12, -65.5, 540])


def cmtsolution(source: Any) -> bytes:
    values = dict(zip(NAMES, source * np.array(6 * [1e7] + 3 * [1])))
    return (" PDE 1994  6  9  0 33 16.40 -13.8 -67.6 631.3 0.0 0.0 BOLIVIA\nevent name: trial\n"
            "time shift: 0\nhalf duration: 20\n"
            + "".join(f"{name}: {values[name]:.12g}\n" for name in NAMES[6:] + NAMES[:6])).encode()


def main() -> tuple[float, float]:
    """Returns the largest error in units of the scales, and a hundredth."""
    records = gm.seismograms("prem", KEYS, source=cmtsolution(TRUTH), **RUN)

    def misfit(x: Any) -> tuple[float, Any]:
        value, gradient = gm.misfit("prem", KEYS, records=records, source=cmtsolution(SCALES * x),
                                    **RUN)
        return value, SCALES * np.array([gradient.source[name][0] for name in NAMES])

    found = minimize(misfit, START / SCALES, jac=True, method="L-BFGS-B",
                     bounds=8 * [(None, None)] + [(450 / SCALES[-1], 660 / SCALES[-1])],
                     options={"maxiter": 40, "ftol": 1e-7})
    print(f"misfit {found.fun:.2g} after {found.nfev} trials")
    for name, value, true in zip(NAMES, SCALES * found.x, TRUTH):
        print(f"{name:>10} {value:12.4g}, truly {true:.4g}")
    return float(np.abs(found.x - TRUTH / SCALES).max()), 0.01


if __name__ == "__main__":
    main()
