"""Samples the radius of a Mars's core from a few of its frequencies, by Metropolis's method.

The planet has a uniform fluid core and a uniform mantle, whose density keeps the known mass. The
data are made from a core of 1830 km, with noise.
"""

from typing import Any

import numpy as np

import globemodes as gm

RADIUS, MEAN_DENSITY, CORE_DENSITY = 3389.5, 3.934, 6.1
LABELS = ["0S2", "0S3", "0S4", "0T2", "0T3"]
TRUE_CORE, NOISE = 1830.0, 2e-3


def frequencies(core: float) -> Any:
    share = (core / RADIUS) ** 3
    mantle = (MEAN_DENSITY - share * CORE_DENSITY) / (1 - share)
    mars = gm.RadialModel(radius=[0, core, core, RADIUS],
                          density=[CORE_DENSITY, CORE_DENSITY, mantle, mantle],
                          vp=[5.2, 5.2, 8.3, 8.3], vs=[0, 0, 4.6, 4.6])
    modes = gm.radial(mars, band=(0.2, 1.1))
    return np.array([modes[label].frequency[0] for label in LABELS])


def main() -> tuple[float, float, float]:
    """Returns the mean of the samples, the truth, and four standard deviations."""
    random = np.random.default_rng(0)
    data = frequencies(TRUE_CORE) + NOISE * random.standard_normal(len(LABELS))

    def log_likelihood(core: float) -> float:
        if not 1400 < core < 2100:
            return -np.inf
        return -0.5 * float(np.sum(((frequencies(core) - data) / NOISE) ** 2))

    chain, present = [1700.0], log_likelihood(1700.0)
    for _ in range(500):
        trial = chain[-1] + 10 * random.standard_normal()
        value = log_likelihood(trial)
        if np.log(random.uniform()) < value - present:
            chain.append(trial)
            present = value
        else:
            chain.append(chain[-1])
    mean, spread = float(np.mean(chain[100:])), float(np.std(chain[100:]))
    print(f"The core's radius is {mean:.0f} +- {spread:.0f} km; the data had {TRUE_CORE:.0f} km.")
    return mean, TRUE_CORE, 4 * spread


if __name__ == "__main__":
    main()
