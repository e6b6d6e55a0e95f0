"""Signals, threads and forks."""

import signal
import subprocess
import sys
import threading

import pytest
from conftest import BAND, COARSE, ROOT, python

import globemodes as gm
from globemodes._worker import worker

EVENT = ROOT / "prm/events/CMTSOLUTION"

# Each would take minutes; `couple` spends them in long calls of LAPACK.
LONG_CALLS = {
    "radial": "gm.radial('prem', band=(0.2, 60))",
    "solve": f"""gm.solve('ball', {{**{COARSE}, 'Rotation/Period': 5,
        'Solver/Method': 'polynomial filter', 'Discretization/Polynomial degree': 3}},
        band=(0.2, 2), quiet=True)""",
    "couple": """gm.couple('ball', {'Rotation/Period': 24,
        'Model/Perturbation/Vs': 'x*z/1e9 + y/1e6'}, band=(0.2, 5), quiet=True)""",
    "seismograms": f"""gm.radial('ball', band=(0.3, 3)).seismograms('{EVENT}',
        {{f'S{{k}}': (k, k) for k in range(20)}}, hours=1000, step=1)"""}


# A call may take one second to tidy up; the rest is for a busy machine.
@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_is_prompt_and_the_next_call_runs(name, ball):
    waited, left, count = python(f"""
import os, signal, tempfile, time
import globemodes as gm
tempfile.tempdir = os.getcwd()
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.alarm(5)
start = time.monotonic()
try:
    {LONG_CALLS[name]}
except KeyboardInterrupt:
    print(time.monotonic() - start - 5, len(os.listdir()))
    print(len(gm.couple("ball", band={BAND}, quiet=True)))""").split()
    assert float(waited) < 3 and (left, count) == ("0", str(len(ball)))


def test_no_work_outlives_its_caller():
    with subprocess.Popen([sys.executable, "-c", f"""
import os, signal, tempfile
import globemodes as gm
tempfile.tempdir = os.getcwd()
signal.alarm(5)
{LONG_CALLS["couple"]}"""], stdout=subprocess.PIPE) as caller:
        # The pipe closes once no process has it.
        caller.communicate(timeout=20)
    assert caller.returncode == -signal.SIGALRM


def test_a_computation_that_is_killed_is_an_error(ball):
    gm.couple("ball", band=BAND, quiet=True)
    threading.Timer(0.5, worker.process.kill).start()
    with pytest.raises(RuntimeError, match="status -9"):
        eval(LONG_CALLS["couple"])
    assert len(gm.couple("ball", band=BAND, quiet=True)) == len(ball)


def test_ctrl_c_ends_the_wait_for_another_thread():
    assert python(f"""
import os, signal, threading, time
import globemodes as gm
gm.radial("ball")
worker = threading.Thread(target=lambda: {LONG_CALLS["radial"]})
worker.start()
time.sleep(0.5)
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.alarm(1)
try:
    gm.radial("ball")
except KeyboardInterrupt:
    print(worker.is_alive(), flush=True)
    os._exit(0)""") == "True\n"


@pytest.mark.parametrize("name", ["radial", "solve"])
def test_the_child_of_a_fork_computes_during_another_threads_call(name, ball):
    printed = python(f"""
import multiprocessing, os, tempfile, threading, time
import globemodes as gm

def child():
    modes = gm.solve("ball", {COARSE}, band={BAND}, quiet=True)
    modes.displacement(0, [0, 0, 0])
    return gm.radial("ball", band={BAND}).frequency[0], modes.frequency[0]

tempfile.tempdir = os.getcwd()
worker = threading.Thread(target=lambda: {LONG_CALLS[name]})
worker.start()
# The first fork finds the thread in its imports, and the second in its work.
for pause in [0.01, 1]:
    time.sleep(pause)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        print(*pool.apply_async(child).get(120))
print(float(worker.is_alive()), flush=True)
os._exit(0)""")
    expected = [gm.radial("ball", band=BAND).frequency[0], ball.frequency[0]]
    assert [float(word) for word in printed.split()] == pytest.approx([*2 * expected, 1], 1e-6)


def test_forks_leave_the_parents_call_as_it_is(ball):
    printed = python(f"""
import concurrent.futures, os, sys, time
import globemodes as gm
with concurrent.futures.ThreadPoolExecutor() as pool:
    future = pool.submit(gm.solve, "ball", {COARSE}, band={BAND}, quiet=True)
    while not future.done():
        if (child := os.fork()) == 0:
            gm.radial("ball", band={BAND})
            os._exit(0)
        assert os.waitpid(child, 0)[1] == 0
        time.sleep(0.05)
if (child := os.fork()) == 0:
    sys.exit(0)
assert os.waitpid(child, 0)[1] == 0
print(*future.result().frequency)""")
    assert [float(word) for word in printed.split()] == pytest.approx(ball.frequency, 1e-6)
