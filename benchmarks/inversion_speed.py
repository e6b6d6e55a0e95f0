#!/usr/bin/env python3
"""The CPU time and the memory of direct spectra, of their gradient, and of a Jacobian.

The planet is rotating PREM with S20RTS, with 150 stations and 60 hours. The gradient has 5,292
parameters, and the Jacobian 972.
"""

import resource
import tempfile
from pathlib import Path
from typing import Any

from measure import ROOT, argument_parser, command_line, execute, with_mantle
from seismogram_speed import stations_of

OF_GRADIENT = "vs, density: degree 20, radii 3480 4100 4700 5300 5900 6346"
OF_JACOBIAN = "vs, density: degree 8, radii 3480 4100 4700 5300 5900 6346"
ROWS = ["self-coupled Jacobian", "spectra", "gradient", "Jacobian"]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("mantle", type=Path, help="S20RTS.sph")
    parser.add_argument("--highest", type=float, default=3, help="in mHz")
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=ROWS)
    case = parser.parse_args()
    earth: dict[str, Any] = {
        **with_mantle(case.mantle), "Rotation/Period": 23.9345,
        "Spectrum/Lowest frequency": 0.25, "Spectrum/Highest frequency": case.highest}
    direct: dict[str, Any] = {
        **earth, "Seismograms/Source": ROOT / "prm/events/CMTSOLUTION",
        "Seismograms/Stations": "stations", "Seismograms/Duration": 60,
        "Seismograms/Modes": "direct"}
    stations = stations_of(150)
    records = "; ".join(f"records/seismograms/S{k}.UH{letter}.sac"
                        for k in range(len(stations)) for letter in "ZNE")
    coupled: dict[str, Any] = {**earth, "Seismograms/Modes": "coupled",
                               "Derivative/Parameters": OF_JACOBIAN}
    rows: dict[str, tuple[str, dict[str, Any]]] = dict(zip(ROWS, [
        ("derivatives", {**coupled, "Coupling/Self-coupling": "true"}), ("seismograms", direct),
        ("derivatives", {**direct, "Derivative/Parameters": OF_GRADIENT,
                         "Comparison/Records": records}), ("derivatives", coupled)]))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "stations").write_text("".join(
            f"S{k} XX {lat} {lon} 0 0\n" for k, (lat, lon) in enumerate(stations)))
        execute(command_line(case.globemodes, ["seismograms", "prem"],
                             {**direct, "Seismograms/Modes": "radial"}, folder / "records"), folder)
        print("| Row | CPU time, s | GB, the most so far |\n|---|---|---|")
        for k, row in enumerate(case.rows):
            seconds = execute(command_line(case.globemodes, [rows[row][0], "prem"], rows[row][1],
                                           folder / f"row{k}"), folder)[0]
            memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
            print(f"| {row} | {seconds:.0f} | {memory:.1f} |", flush=True)


if __name__ == "__main__":
    main()
