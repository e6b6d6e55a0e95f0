"""What the plots show, and eigenfunctions at many points."""

from pathlib import Path

import numpy as np
import pytest
from conftest import COARSE
from numpy.polynomial import legendre

import globemodes as gm
from globemodes._cells import Cells
from globemodes._coastlines import coastlines
from globemodes._harmonics import real_harmonics

h5py = pytest.importorskip("h5py")


@pytest.fixture
def plt():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    yield pyplot
    pyplot.close("all")


@pytest.fixture(scope="module")
def prem():
    return gm.radial("prem", {"Spectrum/Overtones": 0}, band=(0.25, 7.8), quiet=True)


def map_of(ax):
    """The latitudes and longitudes of the cells' centres in radians, and their values."""
    mesh = ax.collections[0]
    corners = mesh.get_coordinates()
    longitude, latitude = np.moveaxis(np.asarray(corners[1:, 1:] + corners[:-1, :-1]) / 2, 2, 0)
    return latitude, longitude, np.asarray(mesh.get_array()).reshape(latitude.shape)


def test_a_toroidal_mode_is_drawn_on_the_sea_floor(plt, prem):
    ax = prem["0T2"].plot_map(0)
    latitude, _, east = map_of(ax)
    peak = prem["0T2"].displacement(0, 6367.999 * np.sqrt([[0.5, 0, 0.5]]))[0, 1].real
    assert "sea floor" in ax.get_title() and abs(peak) > 1e-13
    assert east / peak == pytest.approx(np.sin(2 * latitude), abs=1e-4)
    assert len(ax.lines) == 1 and "60°N" in [text.get_text() for text in ax.get_yticklabels()]


def test_a_meshed_ocean_does_not_hide_a_toroidal_mode(plt):
    Path("sea.txt").write_text("radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 5.5 10 5.8\n"
                               "6000 5.5 10 5.8\n6000 1 8 0\n6371 1 8 0\n")
    modes = gm.solve("sea.txt", {**COARSE, "Model/Ocean": "meshed"}, band=(0.37, 0.4),
                     quiet=True)["0T2"]
    ax = modes.plot_map(0, "east")
    latitude, longitude, east = (values[::7, ::7].ravel() for values in map_of(ax))
    up = np.stack([np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude),
                   np.sin(latitude)], axis=1)
    u = modes.displacement(0, 5940 * up, corrected=False)

    # The mode grows as the radius, and those points are 1% under the sea floor.
    assert "sea floor" in ax.get_title()
    assert east == pytest.approx(u[:, 1] * np.cos(longitude) - u[:, 0] * np.sin(longitude),
                                 abs=0.03 * np.abs(u).max())


@pytest.mark.parametrize("degree", [36, 72])
def test_a_map_has_as_many_nodal_lines_as_its_degree(plt, prem, degree):
    latitude, _, up = (values[:, 0] for values in map_of(prem[f"0S{degree}"].plot_map(0)))
    exact = legendre.legval(np.sin(latitude), [0] * degree + [1])
    assert np.count_nonzero(np.diff(np.sign(up))) == degree
    assert up / up[0] == pytest.approx(exact / exact[0], abs=1e-9)


def test_fast_is_blue(plt, spinning):
    mesh = spinning[1].splitting["0S2"].plot().collections[0]
    red, _, blue, _ = mesh.to_rgba(mesh.get_array().max())
    assert blue > 2 * red


def test_titles_cover_nothing_and_whole_numbers_have_whole_ticks(plt, prem, spinning):
    modes = spinning[1]
    counting = [modes.plot_spectrum(), modes.plot_splitting("0S2"),
                modes.plot_splitting(["0S2", "0T2"])]
    for ax in counting:
        assert all(tick == round(tick) for tick in ax.get_xticks())
    for ax in [*counting[1:], modes.plot_map(0), modes.plot_cut(0), prem.plot_eigenfunctions(0),
               prem.plot_map(0, m=-1)]:
        ax.figure.canvas.draw()
        title = ax.title.get_window_extent()
        assert ax.figure.bbox.contains(*title.p0) and ax.figure.bbox.contains(*title.p1)
        for axes in ax.figure.axes:
            for text in [*axes.get_yticklabels(), axes.yaxis.get_offset_text(), axes.yaxis.label]:
                assert not (text.get_text() and text.get_window_extent().overlaps(title))


def test_bad_requests_are_refused(plt, prem, spinning):
    for request, words in [(lambda: prem.plot_map(0, "down"), "up, north or east"),
                           (lambda: prem.plot_map(0, m=3), "from -l to l"),
                           (lambda: spinning[1].plot_eigenfunctions(0), "plot_cut")]:
        with pytest.raises(gm.InputError, match=words):
            request()


def test_the_coasts_pass_known_capes_and_no_open_sea():
    if len(coastlines()) == 0:
        pytest.skip("needs gmt-gshhg-low")
    distances = [np.nanmin(np.hypot(*(coastlines() - place).T))
                 for place in [(20, -34.8), (-17.5, 14.7), (142.5, -10.7), (-30, 20), (80, -30)]]
    assert max(distances[:3]) < 1 < 5 < min(distances[3:])


@pytest.mark.parametrize("degree", [0, 2, 7, 40])
def test_every_singlet_is_its_harmonic(prem, degree):
    modes, up = prem[f"0S{degree}"], np.random.default_rng(degree).normal(size=(30, 3))
    up /= np.linalg.norm(up, axis=1, keepdims=True)
    values, slopes = real_harmonics(degree, up)
    for m in {-degree, -(degree // 2), 0, degree}:
        shapes = np.stack([(values[degree + m, :, None] * up).ravel(), slopes[degree + m].ravel()])
        found = modes.displacement(0, 6000 * up, m=m).real.ravel()
        assert np.linalg.lstsq(shapes.T, found, rcond=None)[0] @ shapes == pytest.approx(
            found, abs=1e-9 * np.abs(found).max())


def test_points_are_found_in_thin_curved_cells_of_a_lumpy_planet():
    Path("crust.txt").write_text("radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 5.5 10 5.8\n"
                                 "6348 5.5 10 5.8\n6348 3 6 3.5\n6368 3 6 3.5\n")
    keys = {**COARSE, "Model/Topography": "6368: 150*Y(3,2); 6348: 150*Y(3,2)",
            "Model/Simplify": False, "Mesh/Discontinuities": "all"}
    gm.solve("crust.txt", {**keys, "Discretization/Reference correction": False},
             band=(0.3, 0.4), output="out", quiet=True)
    with h5py.File("out/modes.h5") as file:
        mesh = Cells(file)
    random = np.random.default_rng(1)
    up = random.normal(size=(20000, 3))
    up /= np.linalg.norm(up, axis=1, keepdims=True)
    share = np.where(np.arange(len(up)) % 2, random.uniform(0, 1, len(up)),
                     random.uniform(0.95, 1.05, len(up)))
    x = (share * (6368 + 150 * real_harmonics(3, up)[0][5]))[:, None] * up
    cells, xi = mesh.locate(x.T * 1e3)
    found = cells >= 0

    # The cells' faces stray from the surface by less than 1%.
    assert found[share < 0.99].all() and not found[share > 1.01].any()
    assert min(xi[:, found].min(), 1 - xi[:, found].sum(axis=0).max()) > -1e-3
    shapes = mesh.shape.monomials(xi[:, found]).T @ mesh.shape.inverse
    metres = np.einsum("na,nad->nd", shapes, mesh.nodes[cells[found]])
    assert np.abs(metres - 1e3 * x[found]).max() < 1


def test_a_meridional_section_gives_the_modes_of_the_coupled_basis(plt):
    keys = {"Rotation/Period": 48, "Spectrum/Accuracy": 1e-4}
    axial = gm.solve("ball", {**keys, "Spectrum/Orders": "-2 to 1"}, band=(0.3, 0.45), quiet=True)
    coupled = gm.couple("ball", keys, band=(0.3, 0.45), quiet=True)
    x = np.random.default_rng(2).uniform(-3600, 3600, (200, 3))
    x[:3] = [[0, 0, 0], [0, 0, 5000], [0, 0, -5000]]
    assert axial.summary["method"] == "axial" and len(axial) > 7
    for k in range(len(axial)):
        twins = coupled[axial.label[k]]
        u, v = axial.displacement(k, x), twins[twins.m == axial.m[k]].displacement(0, x)

        # The coupled basis is on the sphere, and the figure's flattening is 0.1%.
        assert np.abs(u * np.exp(1j * np.angle(np.vdot(u, v))) - v).max() < 0.01 * np.abs(v).max()
    assert np.isnan(axial.displacement(0, [[0, 0, 6370], [6380, 0, 0]])).all()
    assert np.isfinite(map_of(axial.plot_map(0))[2]).all()
