#!/usr/bin/env python3
"""The Python package in a loop: the time of a call beside the solver's own, and the memory.

PYTHONPATH must name the package. With MINEOS's minos_bran, its time for the same band is printed
too. The exit status is 1 if a call costs over 1.1 times its solve, or if the memory grows by 5%.
"""

import argparse
import gc
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable

import globemodes as gm

from measure import ROOT, layered


def resident_megabytes() -> float:
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def repeat(name: str, count: int, call: Callable[[], Any]) -> tuple[float, float]:
    """The time of the calls over that of their solves, and the growth after the first quarter."""
    whole = own = early = 0.0
    for k in range(count):
        early = resident_megabytes() if k == count // 4 else early
        start = time.perf_counter()
        own += call().summary["seconds"]["solve"]
        whole += time.perf_counter() - start
    late = resident_megabytes()
    print(f"{count} times {name}: {1e3 * whole / count:.1f} ms each, {whole / own:.3f} times the "
          f"solver's own; {early:.1f} MB after a quarter, and {late:.1f} MB at the end", flush=True)
    return whole / own, late / early


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("minos_bran", nargs="?")
    mineos = parser.parse_args().minos_bran
    gm.radial("ball")
    ratio, growth = repeat("radial PREM to 3 mHz", 1000, lambda: gm.radial("prem", band=(0.2, 3)))
    if mineos:
        subprocess.run([ROOT / "build/benchmarks/benchmark_radial_mineos", mineos, "prem", "3"],
                       check=True)
    _, in_3d = repeat("a small ball in 3-D", 20,
                      lambda: gm.solve("ball", layered(2, 2), band=(0.3, 0.45), quiet=True))
    sys.exit(0 if ratio <= 1.1 and max(growth, in_3d) <= 1.05 else 1)


if __name__ == "__main__":
    main()
