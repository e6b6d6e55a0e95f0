#!/usr/bin/env python3
"""Runs the paper's three experiments beside spherical controls, and plots their splitting.

A control has the same band and accuracy but no structure, so its multiplets are split by the mesh
alone. Runs that are already in the output folder are not repeated. It needs matplotlib.
"""

import argparse
import statistics
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt

from measure import ROOT, Result, argument_parser, read_result, run_input

Runs = dict[str, dict[str, Any]]
Multiplets = dict[str, list[float]]


def experiments(arguments: argparse.Namespace) -> dict[str, Runs]:
    """For each file in prm/, the keys of its runs. The first is the control."""
    mantle: dict[str, Any] = {"Model/Perturbation/Vs": arguments.s20rts} \
        if arguments.s20rts else {}
    mars: dict[str, Any] = {"Model/Radial model": arguments.mars} if arguments.mars else {}
    crust: dict[str, Any] = {
        "Model/Crust/Surface": arguments.crust, "Model/Crust/Moho": arguments.crust
    } if arguments.crust else {}
    bare = {**mars, "Model/Crust/Surface": "", "Model/Crust/Moho": ""}
    return {
        "cmb_relief": {"spherical": {"Model/Topography": "3480: 0"}, "with relief": {}},
        "tomography": {"spherical": {"Model/Perturbation/Vs": 1e-12}, "with tomography": mantle},
        "mars_crust": {
            "spherical": {**bare, "Rotation/Period": 0, "Rotation/Surface ellipticity": "auto"},
            "flattened and rotating": bare,
            "with its crust": {**mars, **crust},
        },
    }


def multiplets(result: Result) -> Multiplets:
    """The frequencies in microhertz by label, in the order of their lowest singlets."""
    found: Multiplets = {}
    for row in result.modes:
        found.setdefault(row["label"], []).append(1e3 * float(row["frequency_mHz"]))
    return found


def report(name: str, result: Result) -> None:
    errors = [float(row["error_mHz"]) / float(row["frequency_mHz"]) for row in result.modes]
    print(f"{name}: {len(errors)} modes, {result.summary['unknowns']} unknowns,"
          f" {result.summary['seconds']['total']:.0f} s, {result.summary['peak_memory_mb']:.0f} MB;"
          f" error estimates: median {statistics.median(errors):.1e}, largest {max(errors):.1e}")
    for label, singlets in multiplets(result).items():
        rows = [row for row in result.modes if row["label"] == label]
        partners = {word.split(":")[0] for row in rows for word in row["partners"].split()}
        print(f"  {label:5} {len(singlets):3} singlets, centre {statistics.mean(singlets):9.3f},"
              f" width {max(singlets) - min(singlets):7.3f},"
              f" error {1e3 * max(float(row['error_mHz']) for row in rows):6.3f} microhertz,"
              f" purity {min(float(row['purity']) for row in rows):.2f}", *sorted(partners))


def plot(results: dict[str, Result], file: Path) -> None:
    labels = list(multiplets(next(iter(results.values()))))
    figure, axes = plt.subplots(figsize=(min(10.0, 4 + 0.4 * len(labels)), 3.6))
    for k, (name, result) in enumerate(results.items()):
        points = [(labels.index(label) + 0.25 * (k - (len(results) - 1) / 2),
                   singlet - statistics.mean(singlets))
                  for label, singlets in multiplets(result).items() if label in labels
                  for singlet in singlets]
        axes.plot(*zip(*points), "_", markersize=max(4, 100 // len(labels) // len(results) + 4),
                  label=name, color=["0.3", "C0", "C3"][k])
    axes.set_xticks(range(len(labels)), labels, rotation=90 if len(labels) > 12 else 0)
    axes.set(ylabel="singlet less its multiplet's centre, µHz")
    axes.grid(alpha=0.3, axis="y")
    axes.legend(fontsize="small")
    figure.tight_layout()
    figure.savefig(file, dpi=90)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("names", nargs="*", help="cmb_relief, tomography, mars_crust; default: all")
    parser.add_argument("--s20rts", type=Path, help="S20RTS.sph, in place of the made-up mantle")
    parser.add_argument("--mars", type=Path, help="a radial model of Mars")
    parser.add_argument("--crust", type=Path, help="a grid of its surface and Moho")
    parser.add_argument("--ranks", type=int, default=1)
    parser.add_argument("--output", type=Path, default=Path("output-experiments"))
    parser.add_argument("--plots", type=Path, default=ROOT / "doc" / "images")
    arguments = parser.parse_args()

    for file, runs in experiments(arguments).items():
        if arguments.names and file not in arguments.names:
            continue
        results = {}
        for name, keys in runs.items():
            output = arguments.output / file / name.replace(" ", "-")
            keys = {**keys, "Discretization/Reference correction": "false"}
            results[name] = read_result(output) if (output / "summary.json").exists() else \
                run_input(arguments.globemodes, [str(ROOT / "prm" / f"{file}.prm")], keys, output,
                          arguments.ranks)
            report(f"{file}, {name}", results[name])
        plot(results, arguments.plots / f"{file}.png")


if __name__ == "__main__":
    main()
