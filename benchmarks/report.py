#!/usr/bin/env python3
"""Measures report.html and Python's pictures: what they cost to write, to open and to draw.

It needs Matplotlib, and what the report's tests need for the browser. Runs that are already in the
output folder are not repeated.
"""

import argparse
import contextlib
import importlib
import io
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
EARTH = str(ROOT / "prm" / "earth.prm")
RUNS = {"earth": [EARTH],
        "multiplets": ["radial", "prem", "--set", "Spectrum/Highest frequency=30"],
        "singlets": ["couple", "prem", "--set", "Rotation/Period=23.9345", "--set",
                     "Coupling/Self-coupling=true", "--set", "Spectrum/Highest frequency=6.9"]}

# From a click on a row of the table until the frame after the one that shows its mode.
CLICK = """
    const rows = document.querySelectorAll('#modes tbody tr'), start = performance.now();
    rows[a[0] % rows.length].click();
    for (const _ of [0, 1]) await new Promise(requestAnimationFrame);
    return performance.now() - start;"""


def cpu_seconds(session: int) -> float:
    """Of all the processes of the browser, which a busy machine does not change."""
    ticks = 0
    for file in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            fields = file.read_text().rpartition(")")[2].split()
            ticks += sum(map(int, fields[11:15])) * (int(fields[3]) == session)
    return ticks / os.sysconf("SC_CLK_TCK")


def measure_page(browser: Any, folder: Path) -> str:
    page, summary = folder / "report.html", json.loads((folder / "summary.json").read_text())
    n_modes = len((folder / "modes.csv").read_text().splitlines()) - 1

    # The page is put together after the summary has stopped its clock.
    rest = max(page.stat().st_mtime - (folder / "summary.json").stat().st_mtime, 0)
    share = (summary["seconds"].get("report", 0) + rest) / (summary["seconds"]["total"] + rest)
    openings, clicks = [], []
    for index in [1, n_modes // 20, n_modes // 2]:
        browser.go("about:blank")
        start = cpu_seconds(browser.process.pid)
        browser.open(page, f"#mode={index}")
        openings.append((browser.run("return performance.now()") / 1e3,
                         cpu_seconds(browser.process.pid) - start))
        browser.place("#shape")
        for row in [2, 5, 8]:
            start = cpu_seconds(browser.process.pid)
            clicks.append((browser.run(CLICK, row) / 1e3, cpu_seconds(browser.process.pid) - start))
    lines = [f"{n_modes} modes, {page.stat().st_size / 1e6:.1f} MB, {share:.1%} of the run"]
    for name, (clock, cpu) in [("opening", np.median(openings, axis=0)),
                               ("a click", np.median(clicks, axis=0)),
                               ("the slowest click", np.max(clicks, axis=0))]:
        lines.append(f"  {name}: {clock:.2f} s by the clock, {cpu:.2f} s of CPU")
    return "\n".join(lines)


def measure_python(folder: Path) -> None:
    import matplotlib.pyplot

    import globemodes as gm
    matplotlib.use("Agg")
    modes, start = gm.load(folder), time.process_time()
    modes.plot_map(len(modes) - 1).figure.savefig(io.BytesIO())
    print(f"plot_map, saved as PNG: {time.process_time() - start:.2f} s")
    random = np.random.default_rng(0)
    points = random.normal(size=(10 ** 6, 3))
    points *= (6371 * np.cbrt(random.random(len(points))) / np.linalg.norm(points, axis=1))[:, None]
    start = time.process_time()
    modes.displacement(len(modes) - 1, points)
    print(f"displacement at a million points: {time.process_time() - start:.1f} s, "
          f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} GB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--output", type=Path, default=ROOT / "output-report")
    parser.add_argument("--browser", choices=["chromium", "firefox"], default="chromium")
    arguments = parser.parse_args()
    sys.path += [str(ROOT / "python" / "tests"), str(arguments.build / "python")]
    for name, words in RUNS.items():
        if not (arguments.output / name / "report.html").exists():
            subprocess.run([arguments.build / "globemodes", *words, "-o", arguments.output / name],
                           check=True, stdout=subprocess.DEVNULL)
    with tempfile.TemporaryDirectory() as scratch:
        browser = importlib.import_module("browser").Browser(arguments.browser, scratch)
        try:
            for name in RUNS:
                print(f"{name}: {measure_page(browser, arguments.output / name)}")
        finally:
            browser.close()
    measure_python(arguments.output / "earth")


if __name__ == "__main__":
    main()
