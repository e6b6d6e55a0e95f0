"""Seismograms by direct solution, and sums of modes that are too many to store."""

from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from quakes import LUMPS, STATIONS, THREE_LAYERS, difference, event, lossy_layers, spectrum

import globemodes as gm


def spectra(found, mhz):
    return np.array([spectrum(found.time, traces, mhz) for traces in found.acceleration.values()])


# The file's ten frequencies are those that the sums of radial modes meet within 0.3%.
def test_a_sphere_has_the_spectra_of_yspec():
    rows = np.array([line.split()[1:] for line in (ROOT / "tests/data/yspec_spectra.txt")
                     .read_text().splitlines() if line.startswith("three")], dtype=float)
    gm.seismograms(lossy_layers(), {"Model/Gravitational constant": 6.6723e-11}, band=(0.2, 11),
                   source=event({"latitude": 0, "longitude": 0, "depth": 100}), hours=2.4, step=10,
                   stations={"A": (35, 120)}, output="out")
    ground = np.loadtxt("out/seismograms/A.ground.txt", unpack=True)[:, :840]
    assert difference(spectrum(ground[0], ground[7:], rows[:, 0]).T,
                      rows[:, 1::2] + 1j * rows[:, 2::2]) < 3e-3


# Both have one operator. The band's ends lie between multiplets, and the window's leakage from
# those beyond, which only the direct solution has, is 1e-4. The sum leaves out the static functions
# of each mode, and the lag of its strain. So its amplitudes err by about the local change of the
# moduli, or by 1/Q, which is 1.4% here.
@pytest.mark.parametrize("keys, tolerance", [
    ({"Rotation/Period": 12, "Coupling/Self-coupling": True,
      "Model/Perturbation/Vs": "0.02*x*y/6371^2"}, 0.01),
    ({"Rotation/Period": 24, "Model/Perturbation/Vs": "0.005*x*y/6371^2",
      "Model/Perturbation/Inverse Q": "0.3*x/6371"}, 0.02)])
def test_it_is_the_sum_of_the_coupled_modes(keys, tolerance):
    found = [gm.seismograms(lossy_layers(), {**keys, "Seismograms/Modes": modes}, band=(0.25, 0.8),
                            source=event({"half": 40}, {"time": 500, "latitude": 25}), hours=30,
                            stations=STATIONS, quiet=True) for modes in ["direct", "coupled"]]
    mhz = np.linspace(0.28, 0.7, 200)
    assert difference(*(spectra(one, mhz) for one in found)) < tolerance


# Modes lie on both sides of the band's end, and a sum of them ends abruptly there.
def test_nothing_rings_at_the_end_of_the_band():
    narrow, wide = (gm.seismograms(THREE_LAYERS, {"Seismograms/Modes": modes}, band=(0.25, top),
                                   source=event(), stations=STATIONS, hours=10)
                    for modes, top in [("direct", 1.5), ("radial", 2.5)])
    mhz = np.linspace(1.3, 1.45, 50)
    assert difference(spectra(narrow, mhz), spectra(wide, mhz)) < 2e-3


# The files have eight digits, and the end of a record magnifies the solver's 1e-7 by a thousand.
def test_ranks_share_the_frequencies():
    alone, shared = (gm.seismograms(THREE_LAYERS, LUMPS, band=(0.25, 0.45), source=event(), hours=8,
                                    stations=STATIONS, ranks=ranks, quiet=True) for ranks in [1, 2])
    assert difference(shared.acceleration["B"], alone.acceleration["B"]) < 1e-4


# An explosion moves nothing across its path, and away from it is east on the equator.
@pytest.mark.parametrize("modes", ["radial", "direct"])
def test_the_components_turn_to_the_path(modes):
    explosion = event({"latitude": 0, "longitude": 0, "Mtt": 1e21, "Mpp": 1e21, "Mrt": 0, "Mrp": 0,
                       "Mtp": 0})
    stations = {"east": (0, 70), "any": (-40, -100)}

    def record(source, components):
        return gm.seismograms("ball", {"Seismograms": {"Modes": modes, "Components": components}},
                              band=(0.3, 0.7), source=source, stations=stations, hours=5,
                              output=components).acceleration

    turned = record(explosion, "ZRT")["any"]
    assert abs(turned[2]).max() < 1e-7 * abs(turned[1]).max()
    assert "Z R T" in Path("ZRT/seismograms/any.txt").read_text()
    assert Path("ZRT/seismograms/any.UHT.sac").exists()
    up, north, east = record(event({"latitude": 0, "longitude": 0}), "ZNE")["east"]
    assert difference(record(event({"latitude": 0, "longitude": 0}), "ZRT")["east"],
                      [up, east, -north]) < 1e-7


# The modes of each half are few enough to be stored, in single precision.
def test_a_wide_band_is_summed_without_being_stored():
    def record(name, **keys):
        return gm.seismograms("prem", {"Seismograms/Modes": "radial", "Spectrum": keys}, step=20,
                              band=(0.2, 14.5), source=event({"depth": 30}), stations=STATIONS,
                              hours=3, output=name, quiet=True).acceleration["A"]

    whole = record("whole")
    assert not Path("whole/modes.h5").exists() and Path("whole/modes.csv").exists()
    halves = record("low", Degrees="0 to 40") + record("high", Degrees="41 to 400")
    assert Path("low/modes.h5").exists() and Path("high/modes.h5").exists()
    assert difference(whole, halves) < 1e-4


def test_a_selection_of_a_wide_band_is_summed():
    modes = gm.radial("prem", band=(0, 16), quiet=True)
    few = gm.radial("prem", band=(0, 1), quiet=True)
    found, exact = (one[["0S3", "0T4"]].seismograms(event(), STATIONS, step=20, hours=3)
                    for one in [modes, few])
    assert difference(found.acceleration["B"], exact.acceleration["B"]) < 1e-4
