"""The progress bars of Python and of the command line."""

import io
import os
import pty
import re
import subprocess
import sys
from types import SimpleNamespace

import pytest
from conftest import ROOT

from globemodes import _progress


def progress_of(monkeypatch, is_terminal, forecast, seconds):
    """What a run of so many seconds writes, if it takes ten steps in each."""
    clock, stream = SimpleNamespace(now=0), io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(_progress, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setenv("COLUMNS", "100")
    progress = _progress.Progress(quiet=False)
    progress(f"Time: about {forecast} in all".encode())
    for step in range(10 * seconds):
        clock.now = step / 10
        progress(b"")
    progress.close(done=True)
    return stream.getvalue()


def test_a_log_gets_few_plain_lines(monkeypatch):
    assert progress_of(monkeypatch, False, "20 s", 20) == ""
    log = progress_of(monkeypatch, False, "1 h 0 min", 3600)
    assert "\r" not in log and 5 < log.count("\n") < 10 and "8 min 0 s of about 1 h 0 min" in log


def test_a_terminal_gets_a_bar_that_claims_no_share_past_the_forecast(monkeypatch):
    frames = progress_of(monkeypatch, True, "40 s", 80).split("\r")[1:]
    assert "#" * 10 + " " * 10 + "] 21 s of about 40 s" in "".join(frames)
    late = [frame for frame in frames if "past the forecast of 40 s" in frame]
    assert len(late) == pytest.approx(len(frames) / 2, abs=3) and "#" not in "".join(late)
    assert "#" * 20 + "] done in 80 s" in frames[-1] and frames[-1].endswith("\n")


@pytest.mark.parametrize("is_terminal", [True, False])
def test_the_command_line_has_a_bar_on_a_terminal_alone(is_terminal):
    """The run would take a minute, and is ended once it has shown enough."""
    reader, writer = pty.openpty() if is_terminal else os.pipe()
    words = [os.environ["GLOBEMODES"], ROOT / "prm/earth.prm", "-o", "out", "--set",
             "Spectrum/Highest frequency=1.4"]
    with subprocess.Popen(words, stdout=writer, stderr=writer,
                          env={**os.environ, "TERM": "xterm"}) as process:
        os.close(writer)
        text = b""
        try:
            last = rb"\] \d.* (about|of) \d+" if is_terminal else rb"Time: .*\n"
            while not re.search(last, text):
                more = os.read(reader, 4096)
                assert more, text
                text += more
        finally:
            process.kill()
            os.close(reader)
    assert (b"\r[" in text) == is_terminal

    # A line of the log wipes the bar first.
    assert not re.search(rb"\r\[[^\r]*\n", text)
