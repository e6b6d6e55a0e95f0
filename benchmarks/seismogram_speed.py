#!/usr/bin/env python3
"""Radial sums beside MINEOS and YSpec, from one card to the traces, in CPU seconds.

The event is a horizontal moment on the equator. The first station lies 90 degrees from it, where
YSpec as published is right, and its spectra are compared with YSpec's. A peer is stopped once it
has taken --most times as long as globemodes. The exit status is 1 if one takes under ten times as
long.
"""

import resource
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Optional

import numpy as np
from measure import (ENVIRONMENT, argument_parser, command_line, cpu_seconds_of_ended_children,
                     execute)

LOWEST, DEPTH = 0.2, 100
# Mrr, Mtt, Mpp, Mrt, Mrp and Mtp, in 1e28 dyne cm.
TENSOR = [0, 1, -0.4, 0, 0, 0.6]


def stations_of(count: int) -> list[tuple[float, float]]:
    spiral = [(np.degrees(np.arcsin((2 * k + 1) / count - 1)), 137.508 * k % 360 - 180)
              for k in range(1, count)]
    return [(35, 90), *spiral]


def run_peer(steps: list[tuple[list[Any], str]], folder: Path, most: float) -> Optional[float]:
    """The CPU time of some commands with their input; None if they need more than `most`."""
    start = cpu_seconds_of_ended_children()
    for command, answers in steps:
        left = max(1, round(most - (cpu_seconds_of_ended_children() - start)))
        done = subprocess.run(
            list(map(str, command)), input=answers, text=True, cwd=folder, env=ENVIRONMENT,
            capture_output=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (left, left)))
        if done.returncode in (-signal.SIGKILL, -signal.SIGXCPU):
            return None
        if done.returncode != 0:
            sys.exit(f"{done.stdout[-500:]}{done.stderr}{command[0]} failed.")
    return cpu_seconds_of_ended_children() - start


def mineos_steps(programs: Path, folder: Path, case: Any) -> list[tuple[list[Any], str]]:
    names = [f"S{k}" for k in range(case.stations)]
    (folder / "net.site").write_text("".join(
        f"{name:6} {1990001:8} {-1:8} {lat:9.4f} {lon:9.4f} {0:9.4f} {'-':50} {'-':4} {'-':6} "
        f"{0:9.4f} {0:9.4f} {'-':17}\n"
        for name, (lat, lon) in zip(names, stations_of(case.stations))))
    (folder / "net.sitechan").write_text("".join(
        f"{name:6} {'LH' + letter:8} {1990001:8} {3 * k + c + 1:8} {-1:8} {'n':4} {0:9.4f} "
        f"{azimuth:6.1f} {incidence:6.1f} {'-':50} {'-':17}\n" for k, name in enumerate(names)
        for c, (letter, azimuth, incidence) in enumerate([("Z", 0, 0), ("N", 0, 90),
                                                          ("E", 90, 90)])))
    (folder / "modes.list").write_text("type1\ntype2\ntype3\n")
    steps: list[tuple[list[Any], str]] = []
    for kind in [1, 2, 3]:
        steps += [([programs / "minos_bran"], f"model.card\ntable\nshapes\n1e-7 1000\n{kind}\n"
                   f"{min(kind - 1, 1)} {case.degree} {LOWEST} {case.highest} 0 9999\n"),
                  ([programs / "eigcon"],
                   f"{kind}\nmodel.card\n{2 * DEPTH}\ntable\nshapes\ntype{kind}\n")]
    return steps + [
        ([programs / "green"], f"net\nmodes.list\nevent\n{LOWEST} {case.highest}\n"
         f"{round(3600 * case.hours / case.step)}\ngreen\n"),
        ([programs / "syndat"], "event\n0\ngreen\ntraces\n0\n")]


def yspec_steps(program: Path, folder: Path, case: Any) -> list[tuple[list[Any], str]]:
    """Each value follows a blank line and a comment. Latitudes become geocentric there too."""
    rr, tt, pp, rt, rp, tp = (1e21 * value for value in TENSOR)
    values = ["yspec", "model.card", 1, 2, 2, 0, 0, case.degree, LOWEST, case.highest,
              60 * case.hours, case.step, LOWEST, 2 * LOWEST, 0.96 * case.highest, case.highest,
              DEPTH, 0, 0, rr, rt, rp, tt, tp, pp, 0, case.stations]
    (folder / "yspec.in").write_text(
        "#\n#\n" + "".join(f"\n#\n{value}\n" for value in values) + "\n#\n\n"
        + "".join(f"{lat} {lon}\n" for lat, lon in stations_of(case.stations)))
    return [([program, "yspec.in"], "")]


def compare_with_yspec(folder: Path, case: Any) -> None:
    count = round(3600 * case.hours / case.step) - 1
    ours = np.loadtxt(folder / "out/seismograms/S0.ground.txt")[:count, 7:]
    theirs = 1e9 * np.loadtxt(folder / "yspec.1")[:count, 1:]
    mhz = np.fft.rfftfreq(4 * count, case.step / 1e3)
    inside = (mhz >= max(1, 3 / case.hours)) & (mhz <= 0.96 * case.highest - 1 / case.hours)
    a, b = (np.fft.rfft(traces.T * np.hanning(count), 4 * count)[:, inside]
            for traces in [ours, theirs])
    print(f"From {mhz[inside][0]:.3g} to {mhz[inside][-1]:.3g} mHz, Z, N and E differ from YSpec's "
          "by", *(f"{x:.2%}" for x in np.linalg.norm(a - b, axis=1) / np.linalg.norm(b, axis=1)))


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("card", type=Path, help="a MINEOS card without an ocean")
    parser.add_argument("--mineos", type=Path, help="the folder of its programs")
    parser.add_argument("--yspec", type=Path, help="that program")
    parser.add_argument("--modes", default="radial", choices=["radial", "direct"])
    for name, default in [("highest", 20.0), ("hours", 6.0), ("stations", 100), ("most", 1000.0)]:
        parser.add_argument(f"--{name}", type=type(default), default=default)
    case = parser.parse_args()
    case.degree, case.step = round(12.5 * case.highest) + 5, 10 if case.highest <= 20 else 4
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model.card").write_bytes(case.card.read_bytes())
        (folder / "event").write_text(f"EVENT 2000 14 0 0 0.0 0.0 0.0 {DEPTH} {case.step} 0.0 0.0 "
                                      f"{' '.join(map(str, TENSOR))} 1.0e28 0 0 0 0 0 0\n")
        (folder / "stations").write_text("".join(
            f"S{k} XX {lat} {lon} 0 0\n"
            for k, (lat, lon) in enumerate(stations_of(case.stations))))
        own = execute(command_line(case.globemodes, ["seismograms", "model.card"], {
            "Seismograms/Source": "event", "Seismograms/Stations": "stations",
            "Seismograms/Modes": case.modes, "Seismograms/Duration": case.hours,
            "Seismograms/Time step": case.step, "Model/Gravitational constant": 6.6723e-11,
            "Spectrum/Lowest frequency": LOWEST, "Spectrum/Highest frequency": case.highest},
            folder / "out"), folder)[0]
        print(f"globemodes: {own:.2f} s", flush=True)
        is_met = True
        for peer, program, steps in [("MINEOS", case.mineos, mineos_steps),
                                     ("YSpec", case.yspec, yspec_steps)]:
            if program is None:
                continue
            seconds = run_peer(steps(program.resolve(), folder, case), folder, case.most * own)
            print(f"{peer}: stopped at {case.most:g} times as long" if seconds is None
                  else f"{peer}: {seconds:.1f} s, {seconds / own:.1f} times as long", flush=True)
            is_met = is_met and (seconds or case.most * own) >= 10 * own
            if peer == "MINEOS" and seconds is not None:
                assert len((folder / "traces.wfdisc").read_text().splitlines()) == 3 * case.stations
            if peer == "YSpec" and seconds is not None:
                compare_with_yspec(folder, case)
    sys.exit(0 if is_met else 1)


if __name__ == "__main__":
    main()
