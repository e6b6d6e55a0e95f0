"""Recovers a mantle's vs and density from the spectra of several events, by L-BFGS.

The unknowns are the five harmonics of degree 2 of each, at the bottom and at the top of the mantle.
Each trial costs two direct solutions for each event, however many unknowns there are. The band is
narrow and each multiplet is coupled to itself alone, so that this takes a minute. For a real study
widen the band, raise the degree, add radii, and leave out the self-coupling.
"""

from typing import Any

import numpy as np
from scipy.optimize import minimize

import globemodes as gm

PLANET = gm.RadialModel(radius=[0, 3480, 3480, 6371], density=[11, 11, 4.45, 4.45],
                        vp=[9.3, 9.3, 11.3, 11.3], vs=[0, 0, 6.2, 6.2])
KEYS = {"Rotation/Period": 24, "Coupling/Self-coupling": True}
PARAMETERS = "vs, density: degree 2 to 2, radii 3480 6371"
STATIONS = {f"S{k}": (np.degrees(np.arcsin((k - 3.5) / 4)), 137.5 * k % 360) for k in range(8)}
RUN: dict[str, Any] = {"stations": STATIONS, "band": (0.25, 1), "hours": 30, "quiet": True}

# A parameter of 1 is a change of this much times a harmonic.
SCALE = 0.01
TRUTH = np.random.default_rng(1).uniform(-1, 1, 20)


def cmtsolution(latitude: float, longitude: float, tensor: list[float]) -> bytes:
    moments = zip(["Mrr", "Mtt", "Mpp", "Mrt", "Mrp", "Mtp"], tensor)
    return (" PDE 2020  1  1  0  0  0.00 0 0 0 0.0 0.0 TRIAL\nevent name: trial\ntime shift: 0\n"
            f"half duration: 0\nlatitude: {latitude}\nlongitude: {longitude}\ndepth: 500\n"
            + "".join(f"{name}: {value}e28\n" for name, value in moments)).encode()


EVENTS = [cmtsolution(-14, -67, [1, -0.3, -0.7, 0.5, -0.8, 0.4]),
          cmtsolution(55, 153, [-1, 0.2, 0.8, -0.6, 0.3, 0.9])]


def main() -> tuple[float, float]:
    """Returns the error over the size of the true mantle, and a tenth."""
    # Any gradient knows its parameters, and can turn their values into the keys of a model.
    start = gm.seismograms(PLANET, KEYS, source=EVENTS[0], **RUN)
    basis = gm.misfit(PLANET, KEYS, records=start, source=EVENTS[0], parameters=PARAMETERS,
                      **RUN)[1]

    def keys_of(x: Any) -> dict[str, Any]:
        return {**KEYS, **basis.keys_for(SCALE * x)}

    records = [gm.seismograms(PLANET, keys_of(TRUTH), source=event, **RUN) for event in EVENTS]

    def misfit(x: Any) -> tuple[float, Any]:
        value, gradient = gm.misfit(PLANET, keys_of(x), records=records, source=EVENTS,
                                    parameters=PARAMETERS, **RUN)
        return value, SCALE * gradient

    found = minimize(misfit, np.zeros(len(TRUTH)), jac=True, method="L-BFGS-B",
                     options={"maxiter": 60, "maxcor": 30, "ftol": 1e-7})
    print(f"misfit {found.fun:.2g} after {found.nfev} trials")
    for name in ["vs", "density"]:
        own = basis.columns["quantity"] == name
        print(name, "found", found.x[own].round(2), "truly", TRUTH[own].round(2), sep="\n  ")
    return float(np.linalg.norm(found.x - TRUTH) / np.linalg.norm(TRUTH)), 0.1


if __name__ == "__main__":
    main()
