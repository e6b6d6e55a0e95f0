#!/usr/bin/env python3
"""Compares the CPU time of globemodes with that of NormalModes, on the latter's demo meshes.

NormalModes (js1019/NormalModes on GitHub, branch master) is the code of Shi, Li, Xi, Saad and
de Hoop. Both programs run on one rank and one thread, with the same mesh, degree and band, in the
Cowling approximation. Times are user plus system time of the whole process. A ratio is the peer's
time over ours; "no bounds" leaves out the peer's search for the ends of the spectrum.
"""

import argparse
import os
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from measure import argument_parser, execute, run_globemodes


@dataclass(frozen=True)
class Case:
    folder: str
    basename: str
    degree: int
    highest_mhz: float
    lowest_mhz: float = 0.2


CASES = {
    "prem-p1": Case("PREM3k", "prem_3L_3k.1", 1, 2.0),
    "mars-p1": Case("RTMDWAK8k", "RTMDWAK_3L_8k.1", 1, 1.0),
    "const-p2": Case("CONST3k", "CONST_1L_3k.1", 2, 1.0),
    "prem-p2": Case("PREM3k", "prem_3L_3k.1", 2, 1.0),
}
METHODS = ["polynomial filter", "auto"]


@dataclass(frozen=True)
class Run:
    seconds: float
    n_modes: int
    bounds_seconds: float = 0.0


def run_peer(executable: Path, case: Case, directory: Path) -> Run:
    (directory / "peer").mkdir()
    (directory / "global_conf").write_text(
        f"JOB = 2\nbasename = {case.basename}\ninputdir = mesh/\noutputdir = peer/\n"
        f"lowfreq = {case.lowest_mhz}\nupfreq = {case.highest_mhz}\npOrder = {case.degree}\n")
    seconds, lines = execute([str(executable)], directory)

    # The search for the bounds lies between one of the peer's time reports and its own result.
    last_report = 0.0
    bounds_seconds = None
    for elapsed, line in lines:
        if "Time elapsed" in line:
            last_report = elapsed
        elif "eigenvalue bounds for B^{-1}A" in line:
            bounds_seconds = elapsed - last_report
    if bounds_seconds is None:
        sys.exit(f"{executable} reported no bounds of the spectrum. Is it NormalModes?")
    n_modes = sum("relative err." in line for _, line in lines)
    return Run(seconds, n_modes, bounds_seconds)


def run_ours(executable: Path, case: Case, method: str, directory: Path) -> Run:
    # The peer writes its eigenvectors, but no error estimates and no pictures.
    keys = {
        "Mesh/File": directory / "mesh" / f"{case.basename}_mesh.header",
        "Discretization/Polynomial degree": case.degree,
        "Discretization/Fluid elements": "equal order",
        "Discretization/Error estimate": "false",
        "Gravity/Approximation": "cowling",
        "Spectrum/Lowest frequency": case.lowest_mhz,
        "Spectrum/Highest frequency": case.highest_mhz,
        "Solver/Method": method,
    }
    result = run_globemodes(executable, keys)
    return Run(result.seconds, len(result.modes))


def parse_arguments() -> argparse.Namespace:
    parser = argument_parser(__doc__)
    parser.add_argument("--peer", type=Path, help="the executable of NormalModes")
    parser.add_argument("--meshes", type=Path, required=True,
                        help="the folder that holds PREM3k, RTMDWAK8k and CONST3k")
    parser.add_argument("--cases", nargs="+", choices=[*CASES, "all"], default=["prem-p1"],
                        help="default: prem-p1")
    arguments = parser.parse_args()

    if "all" in arguments.cases:
        arguments.cases = list(CASES)
    for program in (arguments.globemodes, arguments.peer):
        if program and not (program.is_file() and os.access(program, os.X_OK)):
            parser.error(f"there is no executable {program}")
    for name in arguments.cases:
        header = arguments.meshes / CASES[name].folder / f"{CASES[name].basename}_mesh.header"
        if not header.is_file():
            parser.error(f"there is no mesh {header}")
    return arguments


def print_row(case: str, program: str, *columns: str) -> None:
    print(f"{case:<10}{program:<19}" + "".join(f"{column:>11}" for column in columns), flush=True)


def main() -> None:
    arguments = parse_arguments()
    if not arguments.peer:
        print("There is no executable of NormalModes (--peer), so only globemodes is timed.")
    print_row("case", "program", "modes", "CPU s", "no bounds", "ratio", "no bounds")

    ratios: dict[str, list[tuple[float, float]]] = {method: [] for method in METHODS}
    for name in arguments.cases:
        case = CASES[name]
        with tempfile.TemporaryDirectory() as scratch:
            directory = Path(scratch)
            (directory / "mesh").symlink_to((arguments.meshes / case.folder).resolve())
            peer_seconds = None
            if arguments.peer:
                peer = run_peer(arguments.peer.resolve(), case, directory)
                peer_seconds = (peer.seconds, peer.seconds - peer.bounds_seconds)
                print_row(name, "NormalModes", str(peer.n_modes),
                          *(f"{seconds:.2f}" for seconds in peer_seconds))
            for method in METHODS:
                run = run_ours(arguments.globemodes.resolve(), case, method, directory)
                columns = [str(run.n_modes), f"{run.seconds:.2f}"]
                if peer_seconds:
                    pair = (peer_seconds[0] / run.seconds, peer_seconds[1] / run.seconds)
                    ratios[method].append(pair)
                    columns += ["", *(f"{ratio:.1f}" for ratio in pair)]
                print_row(name, method, *columns)

    if arguments.peer and len(arguments.cases) > 1:
        for method, pairs in ratios.items():
            print_row("geo. mean", method, "", "", "",
                      *(f"{statistics.geometric_mean(column):.1f}" for column in zip(*pairs)))


if __name__ == "__main__":
    main()
