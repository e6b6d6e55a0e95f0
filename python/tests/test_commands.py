import csv
import os
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from conftest import BAND, COARSE, ROOT, python

import globemodes as gm

SETS = ["--set", "Mesh/Generator=layered", "--set", "Mesh/Cell size=4000",
        "--set", "Discretization/Polynomial degree=2", "--set", "Spectrum/Lowest frequency=0.3",
        "--set", "Spectrum/Highest frequency=0.45"]


@pytest.mark.parametrize("command", ["", "radial", "couple"])
def test_results_are_those_of_the_command_line(command):
    modes = getattr(gm, command or "solve")("ball", COARSE, band=BAND, quiet=True)
    assert os.listdir() == []
    program = [os.environ["GLOBEMODES"]] if "GLOBEMODES" in os.environ else [
        sys.executable, "-m", "globemodes"]
    subprocess.run([*program, *command.split(), "ball", *SETS], check=True, env=os.environ,
                   capture_output=True)
    with open("output/modes.csv") as file:
        rows = list(csv.DictReader(file))
    assert modes.label == [row["label"] for row in rows] == gm.load("output").label
    # The solver's tolerance.
    assert modes.frequency == pytest.approx([float(row["frequency_mHz"]) for row in rows], 1e-7)


def test_arrays_stand_for_a_model(ball):
    model = gm.RadialModel(radius=[0, 6371], density=5.51, vp=10, vs=5.7735)
    assert gm.radial(model, band=BAND).frequency == pytest.approx(
        gm.radial("ball", band=BAND).frequency, 1e-7)
    kept = gm.solve(model, COARSE, band=BAND, output="kept", quiet=True)
    assert kept.frequency == pytest.approx(ball.frequency, 1e-6)
    assert gm.load("kept").derivatives(vs=1, quiet=True) == pytest.approx(
        ball.derivatives(vs=1, quiet=True), 1e-4)


def test_q_and_anisotropy_come_from_arrays():
    model = gm.RadialModel([0, 6371], 5.51, 10, 5.7735, q_kappa=1e4, q_mu=200, vsh=6)
    toroidal = gm.radial(model, band=BAND)["0T2"]
    assert toroidal.frequency > 1.02 * gm.radial("ball", band=BAND)["0T2"].frequency
    assert toroidal.Q == pytest.approx(200, 0.1)


# Interpolation on a grid of 3 degrees errs by 2e-3 of a change of 1e-3.
def test_grids_are_the_formulas_that_they_sample():
    latitude, longitude, depth = np.linspace(-90, 90, 61), np.arange(0, 360, 3), [0, 6371]
    values = np.outer(np.cos(np.radians(latitude)) ** 2, np.sin(2 * np.radians(longitude)))

    def couple(vs, relief):
        keys = {"Model": {"Perturbation/Vs": vs, "Topography": {6371: relief}}}
        return gm.couple("ball", keys, band=BAND, quiet=True).frequency

    exact = couple("0.02*x*y/(x^2 + y^2 + z^2)", "5*sin(theta)^2*sin(2*phi)")
    relief = gm.Grid(5 * values, latitude, longitude)
    assert couple(gm.Grid([values, values], latitude, longitude, depth, unit="percent"),
                  relief) == pytest.approx(exact, 1e-5)
    xarray = pytest.importorskip("xarray")
    data = xarray.DataArray([values, values], dims=["depth", "lat", "lon"], attrs={"units": "%"},
                            coords={"depth": depth, "lat": latitude, "lon": longitude})
    assert couple(data.transpose("lon", "depth", "lat"), relief) == pytest.approx(exact, 1e-5)


@pytest.mark.parametrize("call, words", [
    (lambda: gm.radial("perm"), "nearest"),
    (lambda: gm.solve("ball", {"Rotation/Perod": 1}), "Rotation/Period"),
    (lambda: gm.solve("ball", band=(2, 1)), "inverted"),
    (lambda: gm.solve("ball", {"Model/Perturbation/Vs": "-2"}, ranks=2), "no longer positive"),
    (lambda: gm.solve("ball", {"Model/Perturbation/Vs": np.zeros((3, 3))}), "Grid"),
    (lambda: gm.solve("ball", ranks=0), "ranks"),
    (lambda: gm.radial("ball", band=3), "two frequencies"),
    (lambda: gm.radial(gm.RadialModel([0, 1000], -1, 10, 5)), "density"),
    (lambda: gm.radial(gm.RadialModel([0, 1000], 5, np.nan, 5)), "RadialModel"),
    (lambda: gm.RadialModel([0, 1000], [1, 2, 3], 10, 5), "shape"),
    (lambda: gm.load("nothing"), "neither"),
    (lambda: gm.load(ROOT / "README.md"), "no file of modes"),
    (lambda: gm.load(ROOT / "tests/data/release-0.1/checkpoint.h5"), "not modes")])
def test_bad_input_is_an_input_error(call, words):
    with pytest.raises(gm.InputError, match=words):
        call()
    assert issubclass(gm.InputError, ValueError) and os.listdir() == []


def test_a_bar_shows_unless_it_is_to_be_quiet(capfd, monkeypatch):
    monkeypatch.setattr("globemodes._progress.redraws", lambda: True)
    gm.solve("ball", COARSE, band=BAND, quiet=True)
    assert capfd.readouterr() == ("", "")
    with pytest.warns(UserWarning, match="no effect"):
        gm.solve("ball", {**COARSE, "Output/Frames": 3}, band=BAND)
    assert "#] done in" in capfd.readouterr().err


def test_any_command_runs():
    assert gm.run("check", "ball", COARSE, quiet=True)["degree"] == 2
    assert "Lowest frequency" in gm.parameters()


def test_new_ranks_and_those_of_a_job_give_the_same_modes(ball):
    shared = gm.solve("ball", COARSE, band=BAND, ranks=2, quiet=True)
    assert shared.summary["ranks"] == 2 and shared.frequency == pytest.approx(ball.frequency, 1e-6)
    pytest.importorskip("mpi4py")
    printed = python(f"""
from mpi4py import MPI
import globemodes as gm
both, own = (gm.solve("ball", {COARSE}, band={BAND}, comm=comm, quiet=True)
             for comm in [None, MPI.COMM_SELF])
assert (both.summary["ranks"], own.summary["ranks"]) == (2, 1)
assert abs(both.frequency / own.frequency - 1).max() < 1e-6
print(both.frequency[0])""", "mpirun", "-np", "2")
    assert [float(word) for word in printed.split()] == pytest.approx(2 * [ball.frequency[0]], 1e-6)
    assert os.listdir() == []


# The solve would take minutes, and is stopped in each of its first stages.
@pytest.mark.parametrize("delay, ranks", [(1, 1), (8, 1), (3, 2)])
def test_ctrl_c_stops_a_solve_and_the_next_one_runs(delay, ranks, ball):
    printed = python(f"""
import os, signal, threading
import globemodes as gm
signal.signal(signal.SIGINT, signal.default_int_handler)
gm.radial("ball")
threading.Timer({delay}, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    gm.solve("ball", {{**{COARSE}, "Rotation/Period": 5, "Solver/Method": "polynomial filter",
                      "Discretization/Polynomial degree": 4}}, band=(0.2, 2), ranks={ranks})
except KeyboardInterrupt:
    print(gm.solve("ball", {COARSE}, band={BAND}).frequency[0])""")
    assert float(printed) == pytest.approx(ball.frequency[0], 1e-6)


def test_other_threads_run_meanwhile():
    worker = threading.Thread(target=gm.radial, args=["prem"], kwargs={"band": (0.2, 8)})
    gm.radial("ball")
    worker.start()
    turns = 0
    while worker.is_alive():
        time.sleep(0.001)
        turns += 1
    # With the lock held, this thread would get a turn only before and after.
    assert turns > 30


@pytest.mark.parametrize("name", ["mars_core", "mantle_inversion"])
def test_the_examples_find_what_they_hid(name):
    found, true, allowed = python(f"""
import runpy
print(*runpy.run_path("{ROOT}/examples/python/{name}.py")["main"]())""").splitlines()[-1].split()
    assert abs(float(found) - float(true)) < float(allowed)


# Each degree is solved by the same arithmetic on whichever rank.
def test_ranks_share_the_degrees_of_radial(points):
    alone = gm.radial("prem", band=(0.2, 2), output="alone", quiet=True)
    assert gm.run("radial", "prem", band=(0.2, 2), ranks=3, output="out", quiet=True)["ranks"] == 3
    shared = gm.load("out")
    assert shared.label == alone.label and list(shared.frequency) == list(alone.frequency)
    for index in range(6):
        expected = alone.displacement(index, points)
        np.testing.assert_allclose(shared.displacement(index, points), expected,
                                   atol=1e-12 * abs(expected).max())
    assert "on 3 ranks" in gm.run("radial", "prem", ranks=3, dry_run=True, quiet=True)["forecast"]
    with pytest.raises(gm.InputError, match="too many modes"):
        gm.run("radial", "prem", band=(0.2, 2000), ranks=3, quiet=True)


def test_love_numbers_of_an_incompressible_sphere_are_kelvins():
    with open("sphere.dat", "w") as file:
        file.write("6e6 5000 1e11 1e19 maxwell\n")
    love = gm.love("sphere.dat", period=[1e5, 1e6], degrees=2)
    weight = 4 / 3 * np.pi * 6.6743e-11 * (5000 * 6e6) ** 2
    mu = 1e11 / (1 + 1 / (2j * np.pi / (3600 * love.period) * 1e8))
    np.testing.assert_allclose(love.k, 1.5 / (1 + 9.5 * mu / weight), atol=1e-6)
    np.testing.assert_allclose(love.heat["heat_W"], love.heat["work_W"], rtol=1e-5)
    assert love.is_own.all() and os.listdir() == ["sphere.dat"]
    with pytest.raises(gm.InputError, match="static limit"):
        gm.love("sphere.dat")
