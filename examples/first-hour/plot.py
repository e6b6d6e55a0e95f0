#!/usr/bin/env python3
"""Draws how each multiplet of a rotating planet is split.

Usage: plot.py MODES.CSV PICTURE
"""

import csv
import sys

import matplotlib.pyplot as plt

with open(sys.argv[1]) as table:
    singlets = [row for row in csv.DictReader(table) if row["m"]]

figure, axes = plt.subplots(figsize=(5.5, 4), layout="tight")
for label in dict.fromkeys(row["label"] for row in singlets):
    members = sorted((int(row["m"]), float(row["frequency_mHz"]))
                     for row in singlets if row["label"] == label)
    centre = sum(frequency for _, frequency in members) / len(members)
    axes.plot([m for m, _ in members], [1e3 * (frequency - centre) for _, frequency in members],
              "o-", label=f"{label}, {centre:.4f} mHz")
axes.set(xlabel="order m", ylabel="distance from the multiplet's centre, µHz")
axes.grid(alpha=0.3)
axes.legend()
figure.savefig(sys.argv[2], dpi=90)
