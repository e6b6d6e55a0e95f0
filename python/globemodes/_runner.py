"""Carries out a command: in this process, on its communicator, or on new MPI ranks."""

import importlib
import os
import selectors
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, Optional, Union

from ._errors import InputError
from ._inputs import Inputs
from ._progress import Progress

Folder = Union[str, "os.PathLike[str]", None]

# Open MPI in containers, and with more ranks than it counts cores.
MPI_DEFAULTS = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                "OMPI_MCA_rmaps_base_oversubscribe": "1", "OPENBLAS_NUM_THREADS": "1",
                "OMPI_MCA_hwloc_base_binding_policy": "none",
                "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
                "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
                "PRTE_MCA_hwloc_default_binding_policy": "none"}


def core() -> Any:
    """The compiled part, which is loaded at its first use."""
    try:
        return importlib.import_module("._core", __package__)
    except ImportError as error:
        raise ImportError("This copy of globemodes can only read results: its compiled part does "
                          f"not load ({error}).") from error


def launch(words: list[str], ranks: int, progress: Progress) -> None:
    """Runs the program under mpirun."""
    if shutil.which("mpirun") is None:
        raise RuntimeError("ranks= needs the program mpirun.")
    path = [str(Path(__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = {**MPI_DEFAULTS, **os.environ, "PYTHONPATH": os.pathsep.join(path)}
    command = ["mpirun", "-np", str(ranks), sys.executable, "-m", "globemodes", *words]
    log = b""
    with subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          start_new_session=True) as process, selectors.DefaultSelector() as ready:
        assert process.stdout is not None
        ready.register(process.stdout, selectors.EVENT_READ)
        try:
            while True:
                data = os.read(process.stdout.fileno(), 1 << 16) if ready.select(0.5) else None
                if data == b"":
                    break
                log += data or b""
                for line in (data or b"\n").splitlines():
                    progress(line)
        except BaseException:
            process.send_signal(signal.SIGTERM)
            process.communicate()
            raise
    if process.returncode != 0:
        lines = log.decode(errors="replace").splitlines()
        message = next((line.partition(": ")[2] for line in lines if line.startswith("Error")),
                       "\n".join(lines[-10:]))
        raise (InputError if process.returncode == 2 else RuntimeError)(message)


@dataclass
class Runner:
    """Where and how to compute. `alone` leaves the other ranks of a job out of it."""

    ranks: int = 1
    comm: Any = None
    quiet: bool = False
    alone: bool = False

    def __post_init__(self) -> None:
        if not hasattr(self.ranks, "__index__") or self.ranks < 1:
            raise InputError(f"ranks must be a whole number above 0, not {self.ranks!r}.")
        self.handle: Optional[int] = (core().own_communicator() if self.alone
                                      else None if self.comm is None else self.comm.py2f())
        self.rank, self.size = core().ranks(self.handle)
        if self.ranks > 1 and core().ranks(None)[1] > 1:
            raise InputError("ranks= starts new processes, which a script under mpirun cannot.")

    def share(self, text: str) -> str:
        """The first rank's text, once all ranks have come here."""
        return os.fsdecode(core().broadcast(os.fsencode(text), self.handle))

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """An empty folder that all ranks see, and that goes again."""
        name, failure = "", ""
        try:
            if self.rank == 0:
                name = tempfile.mkdtemp(prefix=".globemodes-", dir="." if self.size > 1 else None)
        except OSError as error:
            failure = str(error)
        folder = self.share(name and os.path.abspath(name))
        if not folder:
            raise OSError(self.share(failure))
        try:
            yield Path(folder)
        finally:
            self.share("")
            if self.rank == 0:
                shutil.rmtree(folder, ignore_errors=True)

    def run(self, command: str, inputs: Inputs, scratch: Path, output: Path) -> None:
        """The files of `inputs` go to `scratch`."""
        if self.rank == 0:
            for name, content in inputs.files.items():
                (scratch / name).write_bytes(content)
        self.share("")
        words = command.split() + inputs.words(scratch, output)
        progress, done = Progress(self.quiet or self.rank > 0), False
        try:
            if self.ranks > 1:
                launch(words, self.ranks, progress)
            else:
                core().run(words, self.handle, progress)
            done = True
        finally:
            progress.close(done)
        self.share("")
