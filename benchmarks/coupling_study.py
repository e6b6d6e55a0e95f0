#!/usr/bin/env python3
"""How far mode coupling is from the 3-D solver for S20RTS below 2 mHz, beside the data's errors.

It draws the figure of doc/coupling.md. Given a record, it also prints what rotation, flattening,
the mantle and a crust each take off its misfit. The 3-D runs take hours. They stay in FOLDER, and
are not made again.
"""

import math
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from measure import ROOT, Result, argument_parser, read_result, run_input, with_mantle

SPIN: dict[str, Any] = {"Rotation/Period": 23.9345, "Spectrum/Lowest frequency": 0.25,
                        "Spectrum/Highest frequency": 2}
COUPLINGS: dict[str, dict[str, Any]] = {"self-coupling": {"Coupling/Self-coupling": "true"},
                                        "full coupling": {}}
FINE: dict[str, Any] = {"Spectrum/Accuracy": 1e-4}
# A coarser mesh serves the other planets. A residual errs in a frequency by its square.
QUICK: dict[str, Any] = {"Spectrum/Lowest frequency": 0.95, "Solver/Tolerance": 2e-3,
                         "Mesh/Generator": "layered", "Mesh/Cell size": 2400,
                         "Discretization/Polynomial degree": 4,
                         "Discretization/Reference correction": "true",
                         "Discretization/Error estimate": "false"}


def errors_of_data(table: Path) -> dict[str, float]:
    """By label, the root mean square by which the errors of c_st move a singlet, in microhertz."""
    squares: dict[str, float] = {}
    for words in (line.split() for line in table.read_text().splitlines()):
        if len(words) == 7 and not words[0].startswith("#"):
            degree, half, t = int(words[0].split("S")[-1]), int(words[1]) // 2, int(words[2])
            # The square of the 3-j symbol (l s l; 0 0 0).
            symbol = (math.comb(2 * half, half) ** 2 * math.comb(2 * (degree - half), degree - half)
                      / math.comb(2 * (degree + half), degree + half) / (2 * (degree + half) + 1))
            square = float(words[5]) ** 2 if t == 0 else 2 * sum(float(w) ** 2 for w in words[5:])
            squares[words[0]] = (squares.get(words[0], 0)
                                 + square * (2 * degree + 1) * symbol / (4 * math.pi))
    return {label: math.sqrt(square) for label, square in squares.items()}


def differences(found: Result, exact: Result) -> dict[str, float]:
    """By label, the root mean square over the singlets of whole multiplets, in microhertz."""
    result = {}
    for label in {row["label"] for row in exact.modes if row["label"][:1].isdigit()}:
        a, b = found.frequencies(label), exact.frequencies(label)
        if len(a) == len(b) == 2 * int("".join(c if c.isdigit() else " " for c in label)
                                       .split()[-1]) + 1:
            result[label] = 1e3 * float(np.sqrt(np.mean((np.array(a) - b) ** 2)))
    return result


def study(program: Path, keys: dict[str, Any], data: Path, folder: Path, figure: Path) -> None:
    if not (folder / "mantle/modes.h5").exists():
        run_input(program, ["prem"], {**keys, **FINE}, folder / "mantle")
    exact = read_result(folder / "mantle")
    series = {name: differences(run_input(program, ["couple", "prem"], {**keys, **more},
                                          folder / name), exact)
              for name, more in COUPLINGS.items()}
    errors = errors_of_data(data)
    series["error bar of the 3-D solver"] = {
        label: 1e3 * float(np.mean([float(row["error_mHz"]) for row in exact.modes
                                    if row["label"] == label]))
        for label in series["full coupling"]}
    series["errors of the data"] = {label: errors[label] for label in errors
                                    if label in series["full coupling"]}

    ax = plt.figure(figsize=(8, 4.5), layout="constrained").add_subplot()
    print("| | Multiplets | Median, µHz | Largest | Above the data's error |\n" + 5 * "|---" + "|")
    for (name, values), style in zip(series.items(), ["C1o", "C0s", "C7.", "k_"]):
        ax.semilogy([np.mean(exact.frequencies(label)) for label in values], list(values.values()),
                    style, label=name, markersize=11 if style == "k_" else 4.5)
        worst, observed = max(values, key=values.__getitem__), values.keys() & errors.keys()
        print(f"| {name} | {len(values)} | {np.median(list(values.values())):.3f} "
              f"| {values[worst]:.2f}, {worst} "
              f"| {sum(values[label] > errors[label] for label in observed)} of {len(observed)} |")
    ax.set(xlabel="frequency, mHz", ylabel="root mean square over a multiplet's singlets, µHz")
    ax.legend(ncol=2, loc="lower right")
    ax.figure.savefig(figure, dpi=110)


def misfit(program: Path, keys: dict[str, Any], output: Path) -> float:
    summary = run_input(program, ["seismograms", "prem"], keys, output).summary
    return float(summary["comparison"]["records"][0]["misfit"])


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("mantle", type=Path, help="S20RTS.sph")
    parser.add_argument("splitting", type=Path, help="observed c_st, with their errors")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--figure", type=Path, default=ROOT / "doc/images/coupling_study.png")
    parser.add_argument("--record", type=Path, nargs=4,
                        metavar=("RECORD", "EVENT", "STATION", "CRUST1_DIRECTORY"))
    parser.add_argument("--methods", nargs="+", default=[*COUPLINGS, "3-D"],
                        choices=[*COUPLINGS, "3-D"], help="for the record")
    given = parser.parse_args()
    mantle = {**SPIN, **with_mantle(given.mantle)}
    study(given.globemodes, mantle, given.splitting, given.folder, given.figure)
    if not given.record:
        return
    record, event, station, crust = given.record
    compared = {"Seismograms/Source": event, "Seismograms/Stations": station,
                "Comparison/Records": record, "Comparison/Window start": 5,
                "Comparison/Window end": 60, "Comparison/Lowest frequency": 1,
                "Comparison/Highest frequency": 2}
    at_rest = {**SPIN, **compared, "Rotation/Period": 0, "Seismograms/Modes": "radial"}
    print(f"\nSpherical: {misfit(given.globemodes, at_rest, given.folder / 'radial'):.3f}\n\n"
          f"| With | {' | '.join(given.methods)} |\n" + (1 + len(given.methods)) * "|---" + "|")
    for case, keys in [("rotation", {**SPIN, "Rotation/Figure": "as given"}), ("flattening", SPIN),
                       ("mantle", mantle),
                       ("crust", {**mantle, "Model/Crust/CRUST1 directory": crust})]:
        mesh = FINE if case == "mantle" else QUICK
        values = [misfit(given.globemodes, {**keys, **compared, **mesh}, given.folder / case)
                  if name == "3-D" else
                  misfit(given.globemodes, {**keys, **compared, **COUPLINGS[name],
                                            "Seismograms/Modes": "coupled"},
                         given.folder / f"{case}, {name}") for name in given.methods]
        print(f"| {case} | {' | '.join(f'{value:.3f}' for value in values)} |", flush=True)


if __name__ == "__main__":
    main()
