"""A progress bar, which goes by the program's own forecast of its time."""

import re
import shutil
import sys
import time

WIDTH = 20

# A log gets a line after so many seconds, and then each time that the run has doubled its length.
FIRST_LOGGED = 30


def duration(seconds: float) -> str:
    whole = round(seconds)
    return (f"{whole} s" if whole < 120 else f"{whole // 60} min {whole % 60} s" if whole < 3600
            else f"{whole // 3600} h {whole % 3600 // 60} min")


def redraws() -> bool:
    """Whether a line on standard error can be written over, as in a terminal or a notebook."""
    return type(sys.stderr).__module__.startswith("ipykernel") or (
        hasattr(sys.stderr, "isatty") and sys.stderr.isatty())


class Progress:
    """Takes the lines of the log, and an empty one now and then."""

    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet
        self.is_live = not quiet and redraws()
        self.start = time.monotonic()
        self.due = 0.5 if self.is_live else FIRST_LOGGED
        self.expected = 0.0
        self.has_forecast = False
        self.doing = "starting"
        self.drawn = False
        self.lines: list[str] = []

    def __call__(self, data: bytes) -> None:
        line, seconds = data.decode(errors="replace").strip(), time.monotonic() - self.start
        if line:
            self.lines.append(data.decode(errors="replace"))
        if line.startswith("Time: about"):
            # The first forecast is that of the whole run, and a later one that of a finer mesh.
            self.expected = seconds * self.has_forecast + sum(
                float(number) * {"s": 1, "min": 60, "h": 3600}[unit]
                for number, unit in re.findall(r"(\d+) (s|min|h)\b", line))
            self.has_forecast = True
        self.doing = line or self.doing
        if seconds >= self.due and not self.quiet:
            self.due = seconds + 0.25 if self.is_live else 2 * seconds
            if seconds < self.expected:
                self.draw("#" * int(WIDTH * seconds / self.expected),
                          f"{duration(seconds)} of about {duration(self.expected)}: {self.doing}")
            else:
                # No share is known, so a mark goes round.
                late = f", past the forecast of {duration(self.expected)}" * (self.expected > 0)
                self.draw(" " * (int(4 * seconds) % WIDTH) + ">",
                          f"{duration(seconds)}{late}: {self.doing}")

    def draw(self, bar: str, text: str) -> None:
        self.drawn = True
        room = shutil.get_terminal_size().columns - 1
        print("\r" + f"[{bar:<{WIDTH}}] {text}"[:room].ljust(room) if self.is_live
              else f"globemodes: {text}\n", end="", file=sys.stderr, flush=True)

    def close(self, done: bool) -> None:
        if done and (self.drawn or (self.is_live and self.has_forecast)):
            self.draw("#" * WIDTH, f"done in {duration(time.monotonic() - self.start)}")
        if self.drawn and self.is_live:
            print(file=sys.stderr)
