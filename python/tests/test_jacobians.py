"""Jacobians against central differences, which the manual promises to 1% of the largest value."""

import pickle
import shutil

import numpy as np
import pytest
from conftest import COARSE
from quakes import LUMPS, THREE_LAYERS, lossy_layers, moved, steps

import globemodes as gm

BAND = (0.25, 0.45)

RADII = "radii 3480 6371"
ON_MESH = {**COARSE, **LUMPS, "Solver/Tolerance": 1e-9, "Model/Prestress": "hydrostatic",
           "Discretization/Polynomial degree": 3}


def miss(found, exact):
    return np.abs(found - exact).max() / np.abs(exact).max()


def data_of(modes, of, rows):
    if of in ["frequency", "Q"]:
        # The table of the modes has too few digits of Q for a difference.
        return getattr(gm.load(modes.summary["file"]), of)
    values = {}
    for name in ["splitting.csv", "cross_coupling.csv"]:
        try:
            table = modes.read_table(name)
        except gm.InputError:
            continue
        for k, label in enumerate(table["label"]):
            for part in ["real", "imag"]:
                values[label, table["partner"][k] if "partner" in table else "", table["s"][k],
                       table["t"][k], part] = table[part + "_uHz"][k]
    return np.array([values.get(key, np.nan) for key in zip(
        *(rows[name] for name in ["label", "partner", "s", "t", "part"]))])


def misses(command, model, keys, parameters, kinds):
    """By quantity and kind of datum."""
    def solve(own, name):
        modes = command(model, {**own, "Output/Mode shapes": 0}, band=BAND, output="out",
                        quiet=True)
        modes.summary["file"] = shutil.copy("out/modes.h5", f"{name}.h5")
        return modes

    modes = solve(keys, "start")
    jacobians = {of: modes.jacobian(parameters, of, quiet=True) for of in kinds}
    found = {}
    for name, values in steps(jacobians[kinds[0]], 35):
        # Two singlets of 0T2 lie 0.05 microhertz apart, and a step must move them by far less.
        values = values / (10 if name.startswith("relief 6371") else 1)
        ends = [solve(moved(keys, jacobians[kinds[0]], sign * values), sign) for sign in [1, -1]]
        for of, jacobian in jacobians.items():
            if of == "Q" or not name.startswith("inverse_q"):
                exact = (data_of(ends[0], of, jacobian.rows)
                         - data_of(ends[1], of, jacobian.rows)) / 2
                known = np.isfinite(exact)
                found[name, of] = miss((jacobian @ values)[known], exact[known])
                if of == "Q" and not name.startswith("inverse_q"):
                    # The decay rate f/2Q is the small part of one complex change. That of 0T2 and
                    # 2S1, whose singlets nearly meet, is far from linear.
                    errors = (jacobian @ values - exact) * modes.frequency / modes.Q ** 2
                    found[name, of] = (np.abs(errors[np.isin(modes.label, ["0S2", "0S3"])]).max()
                                       / np.abs(ends[0].frequency - ends[1].frequency).max())
    for key, value in found.items():
        print(*key, f"{value:.4f}")
    return found


@pytest.mark.parametrize("more, parameters", [
    ({"Rotation/Period": 24}, f"vs, density: degree 2, {RADII}; relief 3480: degree 2"),
    ({"Coupling/Self-coupling": True},
     f"vp, density, vsh, inverse Q: degree 2, {RADII}; relief 6371: degree 2")])
def test_coupled_modes_of_a_lossy_planet(more, parameters):
    found = misses(gm.couple, lossy_layers(), {**LUMPS, **more}, parameters,
                   ["frequency", "Q", "splitting"])
    assert max(found.values()) < 0.01


def test_modes_on_a_mesh():
    found = misses(gm.solve, THREE_LAYERS, {**ON_MESH, "Rotation/Period": 24},
                   f"vs, density: degree 2, {RADII}; relief 3480: degree 2 to 2",
                   ["frequency", "splitting"])
    assert max(found.values()) < 0.01


def test_hats_that_end_inside_a_cell():
    found = misses(gm.solve, THREE_LAYERS, {**ON_MESH, "Rotation/Period": 24},
                   "vp: degree 2, radii 3480 4700 6000", ["frequency", "splitting"])
    assert max(found.values()) < 0.01


@pytest.mark.parametrize("command", [gm.solve, gm.couple])
def test_the_stress_changes_with_the_density(command):
    keys = {**(ON_MESH if command is gm.solve else LUMPS), "Rotation/Period": 24,
            "Model/Prestress": "auto"}
    found = misses(command, THREE_LAYERS, keys, f"density: degree 2, {RADII}",
                   ["frequency", "splitting"])
    assert max(found.values()) < 0.01


# Relief of an odd degree acts only through the lumps, so large changes of the energies cancel. At
# degree 2 the mesh's own error in the potential changes by over 1% of what is left.
def test_the_relief_of_a_fluids_boundary_in_a_fast_planet():
    def solve(step):
        return gm.solve(THREE_LAYERS, {
            **ON_MESH, "Rotation/Period": 6,
            "Model/Topography": f"3480: 20*Y(2,1) + ({step})*Y(3,1)"}, band=BAND, quiet=True)

    assert miss(solve(0).derivatives(topography="3480: Y(3,1)", quiet=True),
                (solve(2).frequency - solve(-2).frequency) / 4) < 0.01


def test_a_direction_of_coupled_modes():
    def couple(alpha):
        return gm.couple(THREE_LAYERS, {**LUMPS, "Model/Anisotropy": anisotropy(0.02 + alpha)},
                         band=BAND, quiet=True)

    def anisotropy(alpha):
        return f"3480 to 6371: cylindrical alpha={alpha} latitude=40"

    assert miss(couple(0).derivatives(anisotropy=anisotropy(1), quiet=True),
                (couple(1e-3).frequency - couple(-1e-3).frequency) / 2e-3) < 0.01


def test_rows_and_columns_have_names():
    modes = gm.couple("ball", {"Rotation/Period": 24}, band=(0.3, 0.45), quiet=True)
    whole = modes.jacobian("vs: degree 1 to 2, radii 0 3000 3000 6371", "splitting")
    assert whole.shape[1] == 4 * 8 and list(whole.columns["s"][:4]) == [1, 1, 1, 2]
    part = pickle.loads(pickle.dumps(
        modes["0S2"].jacobian("VS : degrees 1 to 2 , radii 0, 3000, 3000, 6371;", "splitting")))
    assert set(part.rows["label"]) == {"0S2"} and len(part) == 15
    assert np.array_equal(part, whole[whole.rows["label"] == "0S2"])


@pytest.mark.parametrize("parameters, words", [
    ("vs: degree 2, radii 3480 7000", "7000 km lies outside the planet"),
    ("vs: degree 2, radii 5000 4000", "ascending radii"),
    ("speed: degree 2, radii 0 6371", "'speed' is no quantity"),
    ("vs: radii 0 6371", "needs its degrees"),
    ("vs degree 2", "not of the form"),
    ("relief 3000: degree 2", "nearest is at 3480 km")])
def test_bad_parameters_are_refused_before_the_solve(parameters, words):
    for keys in [{}, {"Seismograms/Modes": "coupled"}]:
        with pytest.raises(gm.InputError, match=f"Derivative/Parameters.*{words}"):
            gm.run("derivatives", "prem", {"Derivative/Parameters": parameters, **keys})
