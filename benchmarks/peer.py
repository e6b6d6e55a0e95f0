"""Compares the CPU time of globemodes with that of NormalModes, on the latter's demo meshes.

NormalModes (js1019/NormalModes on GitHub, branch master) is the code of Shi, Li, Xi, Saad and
de Hoop. Both programs run on one rank and one thread, with the same mesh, degree and band, in the
Cowling approximation. Times are user plus system time of the whole process. A ratio is the peer's
time over ours; "no bounds" leaves out the peer's search for the ends of the spectrum.
"""

import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

from measure import BALL, Result, error_of_nine, execute, layered, run_globemodes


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
    bounds_seconds: float


def run_peer(executable: Path, case: Case, folder: Path) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        directory = Path(scratch)
        (directory / "mesh").symlink_to(folder.resolve())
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


def band(case: Case) -> dict[str, Any]:
    return {"Spectrum/Lowest frequency": case.lowest_mhz,
            "Spectrum/Highest frequency": case.highest_mhz}


def run_ours(executable: Path, case: Case, method: str, header: Path) -> Result:
    # The peer writes its eigenvectors, but no error estimates and no pictures.
    return run_globemodes(executable, {
        **band(case),
        "Mesh/File": header.resolve(),
        "Discretization/Polynomial degree": case.degree,
        "Discretization/Fluid elements": "equal order",
        "Discretization/Error estimate": "false",
        "Gravity/Approximation": "cowling",
        "Solver/Method": method,
    })


def print_row(case: str, program: str, *columns: str) -> None:
    print(f"{case:<10}{program:<19}" + "".join(f"{column:>11}" for column in columns), flush=True)


def compare_at_equal_accuracy(executable: Path, on_their_mesh: Result, peer_seconds: float) -> None:
    """The ball, with its lowest nine multiplets within 1e-3 of the 1-D solver's."""
    ball = {**band(CASES["const-p2"]), **BALL, "Gravity/Approximation": "cowling"}
    exact = run_globemodes(executable, ball, "radial")
    for degree, subdivisions in [(4, 2), (3, 3), (4, 3)]:
        ours = run_globemodes(executable, {**ball, **layered(degree, subdivisions)})
        if error_of_nine(ours, exact) < 1e-3:
            break
    print(f"At equal accuracy: globemodes reaches {error_of_nine(ours, exact):.1e} in"
          f" {ours.seconds:.2f} s, with {ours.summary['unknowns']} unknowns.")

    # The two programs agree to 4e-5 on that mesh. Its straight cells err as h^2, and the peer's
    # time grows at least as the number of cells.
    lowest = [row for row in exact.modes if float(row["frequency_mHz"]) > 0.3][:9]
    wanted = [float(row["frequency_mHz"]) for row in lowest for _ in range(2 * int(row["l"]) + 1)]
    found = [frequency for frequency in on_their_mesh.frequencies() if frequency > 0.3]
    error = max(abs(a / b - 1) for a, b in zip(found, wanted))
    extrapolated = peer_seconds * (error / 1e-3) ** 1.5
    print(f"  NormalModes reaches {error:.1e} in {peer_seconds:.0f} s, a ratio of"
          f" {peer_seconds / ours.seconds:.0f}. Extrapolated to 1e-3 it takes {extrapolated:.0f} s,"
          f" a ratio of {extrapolated / ours.seconds:.0f}.")


def compare(executable: Path, peer: Optional[Path], meshes: Path, cases: list[str]) -> None:
    if not peer:
        print("There is no executable of NormalModes (--peer), so only globemodes is timed.")
    print_row("case", "program", "modes", "CPU s", "no bounds", "ratio", "no bounds")

    ratios: dict[str, list[tuple[float, float]]] = {method: [] for method in METHODS}
    ball = None
    for name in cases:
        case = CASES[name]
        header = meshes / case.folder / f"{case.basename}_mesh.header"
        if not header.is_file():
            sys.exit(f"There is no mesh {header}.")
        peer_seconds = None
        if peer:
            theirs = run_peer(peer.resolve(), case, header.parent)
            peer_seconds = (theirs.seconds, theirs.seconds - theirs.bounds_seconds)
            print_row(name, "NormalModes", str(theirs.n_modes),
                      *(f"{seconds:.2f}" for seconds in peer_seconds))
        for method in METHODS:
            ours = run_ours(executable, case, method, header)
            columns = [str(len(ours.modes)), f"{ours.seconds:.2f}"]
            if peer_seconds:
                pair = (peer_seconds[0] / ours.seconds, peer_seconds[1] / ours.seconds)
                ratios[method].append(pair)
                columns += ["", *(f"{ratio:.1f}" for ratio in pair)]
                ball = (ours, peer_seconds[0]) if name == "const-p2" else ball
            print_row(name, method, *columns)

    if peer and len(cases) > 1:
        for method, pairs in ratios.items():
            print_row("geo. mean", method, "", "", "",
                      *(f"{statistics.geometric_mean(column):.1f}" for column in zip(*pairs)))
    if ball:
        compare_at_equal_accuracy(executable, *ball)
