#!/usr/bin/env python3
"""Runs the tutorials, and draws the picture of each. It needs matplotlib and h5py."""

import csv
import re
import tempfile
from pathlib import Path
from typing import Any, Callable

import h5py
import matplotlib.pyplot as plt
import numpy as np

from measure import ROOT, argument_parser, execute


def table(file: Path) -> list[dict[str, str]]:
    with open(file, newline="") as text:
        return list(csv.DictReader(text))


def shapes(figure: Any, _: str, output: Path) -> None:
    with h5py.File(output / "modes.h5") as file:
        labels = list(file["modes/label"].asstr())
        x = file["positions"][:]
        radius = np.linalg.norm(x, axis=1)
        top = radius > 0.999 * radius.max()
        up = x[top] / radius[top, None]
        latitude, longitude = np.arcsin(up[:, 2]), np.arctan2(up[:, 1], up[:, 0])
        east = np.stack([-np.sin(longitude), np.cos(longitude), 0 * longitude], axis=1)
        for axes, label in zip(figure.subplots(1, 3, sharey=True), ("0T2", "0S2", "1S1")):
            u = file["displacement"][labels.index(label)][top]
            u /= np.linalg.norm(u, axis=1).max()
            place = np.degrees(longitude), np.degrees(latitude)
            axes.tricontourf(*place, (u * up).sum(1), np.linspace(-1, 1, 20), cmap="RdBu_r")
            axes.quiver(*place, (u * east).sum(1), (u * np.cross(up, east)).sum(1), scale=14)
            axes.set(title=label, xlabel="longitude", xticks=[-120, 0, 120])
    figure.axes[0].set_ylabel("latitude")


def fluid_shares(figure: Any, printed: str, _: Path) -> None:
    axes = figure.subplots()
    end = float(re.findall(r"ends at (\S+) mHz;", printed)[0])
    axes.axvspan(0, end, color="0.6", label="essential spectrum")
    rows = {label: (float(frequency), float(share)) for label, frequency, share
            in re.findall(r"^(\w+) +(\S+) mHz +(\S+) in the fluid", printed, re.M)}
    axes.stem(*zip(*rows.values()), basefmt=" ")
    for label, point in rows.items():
        axes.annotate(label, point, xytext=(5, 3), textcoords="offset points")
    axes.set(xlabel="mHz", ylabel="share of the energy in the fluid", xlim=(0, 0.45), ylim=(0, 0.5))
    axes.legend(loc="upper center")


def singlets(figure: Any, _: str, output: Path) -> None:
    rows = table(output / "modes.csv")
    for axes, label in zip(figure.subplots(1, 2), ("0T2", "0S2")):
        own = [row for row in rows if row["label"] == label]
        axes.errorbar(range(1, len(own) + 1), [float(row["frequency_mHz"]) for row in own],
                      [float(row["error_mHz"]) for row in own], fmt="o")
        axes.set(title=label, xlabel="singlet", ylabel="mHz", xticks=range(1, len(own) + 1))


def splitting(figure: Any, printed: str, _: Path) -> None:
    rows = np.array(re.findall(r"(\d+) h +m = +(\S+) +(\S+) mHz; to first order (\S+)", printed),
                    dtype=float)
    for axes, hours in zip(figure.subplots(1, 2, sharey=True), (24, 6)):
        m, found, first_order = rows[rows[:, 0] == hours, 1:].T
        axes.plot(m, first_order, "-", color="0.6", label="first order")
        axes.plot(m, found, "o", label="globemodes")
        axes.set(title=f"0S2, one turn in {hours} hours", xlabel="m", xticks=m)
    figure.axes[0].set_ylabel("mHz")
    figure.axes[0].legend()


def sensitivities(figure: Any, _: str, output: Path) -> None:
    values = {row["label"]: float(row["dlnf_dlnrho"]) for row in table(output / "core-density.csv")}
    axes = figure.subplots()
    axes.bar(list(values), list(values.values()), width=0.5)
    axes.set(ylabel="d ln f / d ln ρ of the core")


DRAWINGS: list[Callable[[Any, str, Path], None]] = [
    shapes, fluid_shares, singlets, splitting, sensitivities]


def main() -> None:
    build = argument_parser(__doc__).parse_args().globemodes.resolve().parent
    for number, draw in enumerate(DRAWINGS, 1):
        step = f"step-{number}"
        source = ROOT / "examples" / step
        command = [build / "examples" / step / step, *source.glob("*.prm")]
        with tempfile.TemporaryDirectory() as scratch:
            lines = execute([str(word) for word in command], Path(scratch))[1]
            figure = plt.figure(figsize=(8, 2.8), layout="constrained")
            draw(figure, "".join(line for _, line in lines), Path(scratch) / "output")
        figure.savefig(source / "result.png", dpi=90)


if __name__ == "__main__":
    main()
