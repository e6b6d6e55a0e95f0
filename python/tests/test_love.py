"""The Love numbers of a sphere, which are computed in the calling process."""

import dataclasses
import os
import pickle
import warnings

import numpy as np
import pytest
from conftest import ROOT, python

import globemodes as gm

MOON = gm.RadialModel([0, 1430, 1430, 1535, 1535, 1561], [3.6, 3.6, 1, 1, 0.93, 0.93],
                      [8, 8, 1.5, 1.5, 3.9, 3.9], [4.2, 4.2, 0, 0, 1.9, 1.9])


# The table is of an independent code, for a card that the built-in model follows to 5e-5.
@pytest.mark.parametrize("kind", ["tide", "load"])
def test_prem_has_the_numbers_of_an_independent_code(kind):
    lines = (ROOT / "tests/data/love_prem_iso.txt").read_text().splitlines()
    rows = np.array([line.split()[1:] for line in lines if line.startswith(kind)], dtype=float)
    keys = {"Forcing/Kind": kind, "Model/Gravitational constant": 6.6723e-11}
    love = gm.love("prem-isotropic", keys, period=rows[0, 0], degrees=rows[:, 1].astype(int))
    np.testing.assert_allclose([love.h, love.l, love.k], rows[:, 2::2].T, atol=5e-5)


# The files have ten digits of the numbers, seven of the heat and four of the error.
@pytest.mark.parametrize("model, keys, period, degrees", [
    ("prem", {}, [0, 12.42, 0.1], range(2, 7)),
    ("ball", {"Forcing": {"Kind": "load", "Period": 3}, "Output/Frames": 5}, None, [0, 1, 40]),
    (MOON, {"Model/Rheology": "all: maxwell viscosity=1e15", "Forcing/Eccentricity": 0.01},
     np.array([85.23, 90]), None)])
def test_the_results_are_those_of_the_files(model, keys, period, degrees):
    results = []
    for output in [None, "out"]:
        assert os.listdir() == []
        with warnings.catch_warnings(record=True) as given:
            warnings.simplefilter("always")
            results.append(gm.love(model, {**keys, "Output/Mode shapes": 0}, period=period,
                                   degrees=degrees, output=output))
        assert [str(warning.message) for warning in given] == results[-1].summary["warnings"]
    ours, theirs = pickle.loads(pickle.dumps(results[0])), results[1]

    assert list(ours.heat) == list(theirs.heat) and list(ours.summary) == list(theirs.summary)
    for name in ours.summary.keys() - {"model", "seconds", "peak_memory_mb", "each_rank"}:
        assert ours.summary[name] == theirs.summary[name]
    tolerances = {"h": 1e-9, "l": 1e-9, "k": 1e-9, "error": 1e-3, "heat_W": 1e-6, "work_W": 1e-6,
                  "error_W": 1e-3}
    columns = [{**dataclasses.asdict(love), **love.heat} for love in (ours, theirs)]
    for name in columns[0].keys() - {"heat", "summary", "maps"}:
        a, b = columns[0][name], columns[1][name]
        assert a.dtype == b.dtype, name
        if name in tolerances:
            np.testing.assert_allclose(a, b, rtol=tolerances[name])
        else:
            np.testing.assert_array_equal(a, b)


# The periods of a list share their elements, which must not change a digit.
@pytest.mark.parametrize("model, keys", [
    ("prem", {}), (MOON, {"Model/Rheology": "all: andrade viscosity=1e12*10^(r/500) alpha=0.3"})])
def test_a_list_gives_what_each_period_gives_alone(model, keys):
    periods = [*([] if keys else [0]), 30, 0.2, 31, 1e5, 30]
    listed = gm.love(model, keys, period=periods, quiet=True)
    assert list(listed.k) == [gm.love(model, keys, period=p, quiet=True).k[0] for p in periods]


def test_a_sphere_starts_no_process():
    code = """import os, globemodes as gm
gm.love("ball", period=12)
try:
    os.waitpid(-1, os.WNOHANG)
except ChildProcessError:
    print("alone")"""
    assert python(code) == "alone\n"


def test_a_model_file_is_read_at_each_call():
    for rigidity in [1e11, 2e10]:
        with open("sphere.dat", "w") as file:
            file.write(f"6e6 5000 {rigidity} 0 elastic\n")
        # Kelvin's formula, within the 1e-6 that the manual states.
        weight = 4 / 3 * np.pi * 6.6743e-11 * (5000 * 6e6) ** 2
        assert gm.love("sphere.dat").k[0] == pytest.approx(1.5 / (1 + 9.5 * rigidity / weight),
                                                           abs=1e-6)


# A sphere is lifted by h W/g, and its map adds up to its heat. The picture's mesh is coarse.
def test_a_folder_is_loaded_with_its_maps():
    with open("moon.dat", "w") as file:
        file.write("252e3 950 4e9 1e14 maxwell\n")
    found = gm.love("moon.dat", {"Forcing/Eccentricity": 0.005}, period=32.9, output="moon",
                    quiet=True)
    for loaded in [gm.load("moon"), gm.load("moon/love_numbers.csv")]:
        assert isinstance(loaded, gm.LoveNumbers)
        assert loaded.k == found.k

    g = 4 / 3 * np.pi * 6.6743e-11 * 950 * 252e3
    assert loaded.deformation(90, 0, "tide_2_0") == pytest.approx(
        found.h[0] * np.sqrt(5 / (4 * np.pi)) / g, rel=1e-3)
    sines, weights = np.polynomial.legendre.leggauss(12)
    flux = loaded.heat_flux(np.degrees(np.arcsin(sines))[:, None], np.arange(0, 360, 15))
    assert 2 * np.pi * 252e3 ** 2 * weights @ flux.mean(axis=1) == pytest.approx(
        found.summary["heat_W"], rel=1e-2)
    with pytest.raises(gm.InputError, match="only of orbit, tide_2_0"):
        loaded.heat_flux(0, 0, "ebb")
    with pytest.raises(gm.InputError, match="no maps"):
        gm.love("moon.dat", period=32.9).heat_flux(0, 0)


@pytest.mark.parametrize("keys, arguments, words", [
    ({}, {"period": -1}, "Forcing/Period"), ({}, {"period": []}, "Forcing/Period"),
    ({}, {"degrees": 1}, "a tide begins"), ({}, {"degrees": 2.5}, "Forcing/Degrees"),
    ({"Gravity/Approximation": "cowling"}, {}, "full gravity"),
    ({"Solver/Memory limit": 0.01}, {}, "Memory limit"), ({}, {"ranks": 0}, "ranks")])
def test_bad_input_is_refused(keys, arguments, words):
    with pytest.raises(gm.InputError, match=words):
        gm.love("ball", keys, **arguments)
