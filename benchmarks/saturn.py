#!/usr/bin/env python3
"""Draws doc/images/saturn.png from the output folder of prm/saturn.prm.

Run it with PYTHONPATH=build/python.
"""

import argparse
from pathlib import Path

import globemodes as gm
import matplotlib.pyplot as plt
import numpy as np

# The inner and outer edges of Saturn's C ring, in km.
C_RING = (74658, 92000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--image", type=Path, default=Path("doc/images/saturn.png"))
    arguments = parser.parse_args()
    modes = gm.load(arguments.output)
    rings = modes.read_table("rings.csv")
    degree, m = rings["l"], rings["m"]

    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    shown = np.flatnonzero((degree == 4) & (m == -2))[0]
    modes.plot_cut(int(rings["index"][shown]) - 1, ax=left)
    left.set(xticks=[-6e4, 0, 6e4])

    right.axvspan(C_RING[0] / 1e3, C_RING[1] / 1e3, color="0.92", label="the C ring")
    for column, parity, marker in (("lindblad", 0, "o"), ("vertical", 1, "^")):
        chosen = (m < 0) & (degree + m == parity)
        right.plot(rings[column + "_km"][chosen] / 1e3, -m[chosen], marker,
                   label=f"l = |m|{' + 1' * parity}: {column.replace('lind', 'Lind')} resonance")
    right.set(xlabel="radius, 1000 km", ylabel="|m|", yticks=range(2, 5), ylim=(0.8, 4.5),
              title="f and g modes")
    right.legend(loc="lower right", fontsize="small")
    figure.savefig(arguments.image, dpi=90)


if __name__ == "__main__":
    main()
