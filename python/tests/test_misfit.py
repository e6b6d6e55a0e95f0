"""Gradients and derivatives of traces against central differences, to the manual's 1%."""

from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, python
from quakes import (LUMPS, PLACE, STATIONS, TENSOR, THREE_LAYERS, difference, event, lossy_layers,
                    moved, steps)

import globemodes as gm

RUN = {"band": (0.25, 0.5), "stations": STATIONS, "hours": 12, "quiet": True}


def records_of(model):
    return gm.seismograms(model, {**LUMPS, "Model/Perturbation/Vs": "0.03*x*z/6371^2"},
                          source=event({"depth": 520, "Mrr": 8e20}), **RUN)


def misfit_of(model, keys, records, source):
    return np.mean([one["misfit"] for one in gm.seismograms(
        model, keys, source=source, records=records, **RUN).comparison])


def test_the_gradient_by_each_kind_of_parameter():
    model = lossy_layers()
    records = records_of(model)
    value, gradient = gm.misfit(
        model, LUMPS, records=records, source=event(), output="out", **RUN,
        parameters="vs, vp, density, vsv, inverse Q: degree 2, radii 3480 6371; "
                   "relief 3480 6371: degree 2")
    assert value == pytest.approx(misfit_of(model, LUMPS, records, event()), rel=1e-3)
    assert "relief_3480" in Path("out/misfit_kernels.pvtu").read_text()
    worst = 0
    for name, values in steps(gradient, 35):
        ends = [misfit_of(model, moved(LUMPS, gradient, sign * values), records, event())
                for sign in [1, -1]]
        # A random sum may cancel, so it is held against the size of its terms.
        miss = (gradient @ values - (ends[0] - ends[1]) / 2) / np.linalg.norm(gradient * values)
        print(name, miss)
        worst = max(worst, abs(miss))
    assert worst < 0.01


# The source lies between the last two radii, where a hat changes its strain and then jumps to 0.
def test_the_gradient_by_hats_that_end_inside_a_layer():
    model = lossy_layers()
    records = records_of(model)
    gradient = gm.misfit(model, LUMPS, records=records, source=event(), **RUN,
                         parameters="vp, inverse Q: degree 2 to 2, radii 3480 4700 6000")[1]
    for k, step in [(7, 1e-4), (12, 1e-4), (27, 3e-3)]:
        values = step * (np.arange(len(gradient)) == k)
        ends = [misfit_of(model, moved(LUMPS, gradient, sign * values), records, event())
                for sign in [1, -1]]
        assert gradient[k] == pytest.approx((ends[0] - ends[1]) / (2 * step), rel=0.01), k


# The first source sets the start of the records, so it is the second that moves.
def test_the_gradient_by_the_source():
    keys, second = {"Rotation/Period": 12, "Coupling/Self-coupling": True}, {"time": 300.0}
    records = records_of(THREE_LAYERS)
    gradient = gm.misfit(THREE_LAYERS, keys, records=records, source=event({}, second),
                         parameters="source", **RUN)[1]
    assert list(gradient.columns["quantity"][10:]) == [*TENSOR, *PLACE]
    for name, found in zip([*TENSOR, *PLACE], gradient[10:]):
        step, start = 1e19 if name in TENSOR else 0.1, {**TENSOR, **PLACE, **second}[name]
        ends = [misfit_of(THREE_LAYERS, keys, records, event({}, {**second, name: start + change}))
                for change in [step, -step]]
        assert found == pytest.approx((ends[0] - ends[1]) / (2 * step), rel=0.01), name


def test_ranks_share_the_gradient():
    records = records_of(THREE_LAYERS)
    alone, shared = (gm.misfit(THREE_LAYERS, LUMPS, records=records, source=event(), ranks=ranks,
                               parameters="density: degree 2, radii 3480 6371", **RUN)[1]
                     for ranks in [1, 2])
    assert difference(shared, alone) < 1e-4


def test_the_derivative_of_a_trace():
    vs, direction = LUMPS["Model/Perturbation/Vs"], "x*y/6371^2 + 0.5"
    Path("event").write_bytes(event())
    Path("stations").write_text("A XX -35 140 0 0\n")
    keys = {**LUMPS, "Seismograms": {"Source": "event", "Stations": "stations", "Duration": 12,
                                     "Modes": "direct", "Components": "ZRT"}}
    gm.run("derivatives", THREE_LAYERS, {**keys, "Derivative/Vs": direction}, output="out",
           band=RUN["band"], quiet=True)
    ends = [gm.seismograms(THREE_LAYERS, {**keys, "Model/Perturbation/Vs":
                                          f"{vs} + ({step})*({direction})"},
                           band=RUN["band"], quiet=True).acceleration["A"]
            for step in [1e-4, -1e-4]]
    assert difference(np.loadtxt("out/derivatives/A.txt", unpack=True)[1:],
                      1e9 * (ends[0] - ends[1]) / 2e-4) < 0.01


@pytest.mark.parametrize("name", ["moment_tensor", "tomography"])
def test_the_examples_find_what_they_hid(name):
    pytest.importorskip("scipy")
    error, allowed = python(f"""
import runpy
print(*runpy.run_path("{ROOT}/examples/python/{name}.py")["main"]())""").splitlines()[-1].split()
    assert float(error) < float(allowed)
