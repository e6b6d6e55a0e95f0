"""What the benchmarks share: running a program, and reading what globemodes writes."""

import argparse
import csv
import json
import os
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = {
    **os.environ,
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "GFORTRAN_UNBUFFERED_PRECONNECTED": "y",
}

BALL: dict[str, Any] = {"Model/Radial model": "ball", "Model/Gravitational constant": 6.6723e-11}


def launcher(ranks: int) -> list[str]:
    """Ranks that outnumber the cores must give way while they wait."""
    crowded = ["--mca", "mpi_yield_when_idle", "1"] if ranks > (os.cpu_count() or 1) else []
    return ["mpirun", *crowded, "-np", str(ranks)] if ranks > 1 else []


def cpu_seconds_of_ended_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cpu_seconds_so_far(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def execute(command: list[str], directory: Path) -> tuple[float, list[tuple[float, str]]]:
    """The CPU time of a command, and its lines of output, each with the CPU time until then."""
    start = cpu_seconds_of_ended_children()
    with subprocess.Popen(command, cwd=directory, env=ENVIRONMENT, text=True, errors="replace",
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert process.stdout is not None
        lines = [(cpu_seconds_so_far(process.pid), line) for line in process.stdout]
    if process.returncode != 0:
        sys.exit("".join(line for _, line in lines[-20:])
                 + f"{command[0]} ended with status {process.returncode}.")
    return cpu_seconds_of_ended_children() - start, lines


@dataclass(frozen=True)
class Result:
    """One run of globemodes: its CPU time, modes.csv and summary.json."""

    seconds: float
    modes: list[dict[str, str]]
    summary: dict[str, Any]

    def frequencies(self, label: str = "") -> list[float]:
        return [float(row["frequency_mHz"]) for row in self.modes if label in ("", row["label"])]


def read_result(output: Path, seconds: float = 0.0) -> Result:
    table = output / "modes.csv"
    modes = list(csv.DictReader(table.read_text().splitlines())) if table.exists() else []
    return Result(seconds, modes, json.loads((output / "summary.json").read_text()))


def command_line(executable: Path, words: list[str], keys: Mapping[str, Any],
                 output: Path) -> list[str]:
    """For a command and its input with these keys. By default it writes no pictures of modes."""
    command = [str(executable.resolve()), *words, "-o", str(output.resolve())]
    for key, value in {"Output/Mode shapes": 0, **keys}.items():
        command += ["--set", f"{key}={value}"]
    return command


def run_input(executable: Path, words: list[str], keys: Mapping[str, Any], output: Path,
              ranks: int = 1) -> Result:
    command = launcher(ranks) + command_line(executable, words, keys, output)
    return read_result(output, execute(command, Path.cwd())[0])


def run_globemodes(executable: Path, keys: Mapping[str, Any], command: str = "",
                   ranks: int = 1) -> Result:
    """Runs these keys alone, and keeps no files."""
    with tempfile.TemporaryDirectory() as name:
        empty = Path(name) / "case.prm"
        empty.write_text("# The keys are on the command line.\n")
        return run_input(executable, [*command.split(), str(empty)], keys, Path(name), ranks)


def unknowns_of(executable: Path, keys: Mapping[str, Any]) -> int:
    """What `check` plans for these keys."""
    return int(run_globemodes(executable, keys, "check").summary["unknowns"])


def with_mantle(mantle: Path) -> dict[str, Any]:
    """PREM with a tomographic model of vs, and the usual scalings of vp and density."""
    return {"Model/Radial model": "prem", "Model/Perturbation/Vs": mantle.resolve(),
            "Model/Perturbation/Density from Vs": 0.3, "Model/Perturbation/Vp from Vs": 0.5}


def layered(degree: int, subdivisions: int) -> dict[str, Any]:
    """A mesh of the Earth's radius whose icosahedron has its edges cut in so many parts."""
    return {
        "Mesh/Generator": "layered",
        "Mesh/Cell size": 1.107 * 6371 / subdivisions,
        "Discretization/Polynomial degree": degree,
        "Discretization/Error estimate": "false",
    }


def error_of_nine(result: Result, exact: Result) -> float:
    """The largest relative error among the singlets of the paper's nine multiplets of the ball."""
    return max(abs(frequency / exact.frequencies(label)[0] - 1)
               for label in ["0T2", "0S2", "1S1", "0S0", "0T3", "0S3", "1S2", "0T4", "0S4"]
               for frequency in result.frequencies(label))


def argument_parser(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--globemodes", type=Path, help="default: build/globemodes",
                        default=ROOT / "build" / "globemodes")
    return parser
