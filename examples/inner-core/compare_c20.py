#!/usr/bin/env python3
"""Draws the c20 of some runs beside observed ones.

Usage: compare_c20.py OBSERVED PICTURE NAME=SPLITTING.CSV ...

OBSERVED has a row for each multiplet: its label, c20 in microhertz, and the error of that.
"""

import csv
import sys

import matplotlib.pyplot as plt

with open(sys.argv[1]) as table:
    observed = [line.split() for line in table if line.strip() and not line.startswith("#")]
labels = [row[0] for row in observed]

figure, axes = plt.subplots(figsize=(7.5, 3.6), layout="tight")
axes.errorbar(labels, [float(row[1]) for row in observed], [float(row[2]) for row in observed],
              fmt="ks", markersize=4, label="observed")
for argument in sys.argv[3:]:
    name, path = argument.split("=", 1)
    with open(path) as table:
        c20 = {row["label"]: float(row["real_uHz"]) for row in csv.DictReader(table)
               if (row["s"], row["t"]) == ("2", "0")}
    axes.plot(labels, [c20.get(label, float("nan")) for label in labels], "o", label=name)
axes.set(ylabel="$c_{20}$, µHz")
axes.tick_params(axis="x", labelsize=8)
axes.grid(alpha=0.3)
axes.legend()
figure.savefig(sys.argv[2], dpi=90)
