"""report.html in Chromium and in Firefox, against the files of its run."""

import csv
import io
import json
import os
import re
import shutil
import struct
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from browser import Browser, programs, until
from conftest import ROOT
from numpy.polynomial import legendre

import globemodes as gm

MODEL, EVENT, STATION = "<img src=x onerror=alert(1)>&amp;.txt", "</script><b>loud", "-A1"
OBSERVED = "0S5 2 0 1.25 0 0.1 0\n0S5 2 2 1.5 -0.75 0.1 0.1\n"

# The page keeps harmonics above 0.05% of the largest, and those of a mesh up to some degree.
MAP_TOLERANCE = 0.01


@pytest.fixture(scope="module", params=["chromium", "firefox"], autouse=True)
def started(request, tmp_path_factory):
    pytest.importorskip("websocket", reason="needs python3-websocket")
    if not all(programs(request.param)):
        pytest.skip(f"needs {request.param}" + " and its driver" * (request.param == "chromium"))
    browser = Browser(request.param, tmp_path_factory.mktemp(request.param))
    yield browser
    browser.close()


@pytest.fixture
def page(started):
    """A test fails on any error of the page's script, and on a text that betrays one."""
    started.errors.clear()
    yield started
    assert not re.search(r"\b(NaN|undefined|null|Infinity)\b", started.text("header, nav, main"))
    assert not started.errors


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    def output_of(words, keys, files=()):
        folder = tmp_path_factory.mktemp("run")
        for name, text in dict(files).items():
            (folder / name).write_text(text)
        done = subprocess.run(
            [os.environ["GLOBEMODES"], *words, "-o", "out",
             *(word for key, value in keys.items() for word in ["--set", f"{key}={value}"])],
            cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return folder / "out"

    return output_of


@pytest.fixture(scope="module")
def radial(run):
    return run(["radial", "prem"],
               {"Spectrum/Highest frequency": 7.8, "Output/Kernels": "0S2, 1S3"})


@pytest.fixture(scope="module")
def coupled(run):
    return run(["couple", ROOT / "prm/earth.prm"],
               {"Coupling/Self-coupling": "true", "Comparison/Splitting functions": "data"},
               {"data": OBSERVED})


@pytest.fixture(scope="module")
def fully_coupled(run):
    return run(["couple", ROOT / "prm/earth.prm"], {"Spectrum/Highest frequency": 0.5})


@pytest.fixture(scope="module")
def meshed(run):
    """A spinning ball with all that the 3-D solver and a sum can give, and with awkward names."""
    keys = {"Rotation/Period": 12, "Model/Perturbation/Vs": "0.01*Y(2,1)", "Output/Kernels": "1, 7",
            "Spectrum/Highest frequency": 0.45, "Spectrum/Accuracy": 1e-3,
            "Seismograms/Source": "event", "Seismograms/Stations": "stations",
            "Seismograms/Duration": 40, "Comparison/Records": "A.txt"}
    record = "".join(f"{t} {1e-9 * np.sin(2.1e-3 * t)}\n" for t in range(0, 72001, 60))
    return run(["seismograms", MODEL], keys, {
        MODEL: "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 5.5 10 5.8\n6371 5.5 10 5.8\n",
        "event": EVENT + " 2000 1 0 0 0 10 20 100 60 0 0 1 -1 0 1 1 1 1e25\n",
        "stations": f"A XX 30 100 0 0\n{STATION} XX 0 0 0 0\n", "A.txt": record})


@pytest.fixture(scope="module")
def axial(run):
    return run(["prem-isotropic"], {"Rotation/Period": 23.9345, "Spectrum/Orders": "-1, 1",
                                    "Spectrum/Lowest frequency": 0.25,
                                    "Spectrum/Highest frequency": 0.48})


def rows_of(file):
    return list(csv.DictReader(io.StringIO(file.decode() if isinstance(file, bytes)
                                           else file.read_text())))


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


def saved_rows(page, place):
    return rows_of(page.save(f"{place} figure button[aria-label$='as CSV']")[1])


def saved_picture(page, place):
    """The two coordinates and the values of a map or a cut."""
    rows = saved_rows(page, place)
    return [column(rows, name) for name in rows[0]]


def number_in(text):
    return float(text.replace("−", "-"))


def ticks(page, place, axis="x"):
    return [number_in(text) for text in page.texts(f"{place} .{axis}.axis text") if text]


def colour_limit(page, place):
    return number_in(page.texts(f"{place} .colour-bar .tick text")[-1])


def table_cells(page, place):
    return page.run("return [...document.querySelectorAll(a[0])].map(row => "
                    "[...row.cells].map(cell => cell.textContent))", f"{place} tbody tr")


def redness(page, place, across=0.5):
    """Red less blue down one column of a picture's pixels."""
    return np.array(page.run("""
        const canvas = document.querySelector(a[0]), x = Math.floor(a[1] * canvas.width);
        const {data} = canvas.getContext('2d').getImageData(x, 0, 1, canvas.height);
        return Array.from({length: canvas.height}, (_, i) => data[4 * i] - data[4 * i + 2]);
    """, f"{place} canvas", across))


def panels(page):
    return page.run("return [...document.querySelectorAll('section')].map(part => part.id)")


def fragment(page):
    return page.run("return location.hash")


def axes_at(latitude, longitude):
    a, b = np.radians(latitude), np.radians(longitude)
    up = np.stack([np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)], axis=1)
    east = np.stack([-np.sin(b), np.cos(b), 0 * b], axis=1)
    return {"up": up, "north": np.cross(up, east), "east": east}


def misfits_at_best_phase(shown, exact):
    """The differences from the real part of a complex field at some one moment."""
    turns = np.exp(1j * np.linspace(0, 2 * np.pi, 20000))
    powers = (turns ** 2 * (exact ** 2).sum()).real / 2 - 2 * (turns * (exact * shown).sum()).real
    return np.abs((exact * turns[powers.argmin()]).real - shown)


def test_back_from_another_page_leaves_menus_and_figures_in_agreement(page, coupled):
    modes = rows_of(coupled / "modes.csv")
    page.open(coupled / "report.html", "#mode=82")
    page.choose("component", "east")
    page.choose("function", "0S5")
    page.go("about:blank")
    for address, label in [("#mode=0S5&component=east", "0S5"),
                           ("#mode=82&component=east", modes[81]["label"])]:
        page.back(address)
        assert [page.value(name) for name in ["multiplet", "function", "component"]] == [
            label, label, "east"]
        for title in page.texts("#shape .title, #splitting .title, #functions .title"):
            assert label in title
        assert label in table_cells(page, "#modes")[0] or page.texts("#modes tr.kin")
        assert label in page.texts("#modes [aria-selected=true] td")
    assert f"{float(modes[81]['frequency_mHz']):.7g} mHz" in page.text("#mode-facts")


def test_a_link_opens_on_its_mode_or_multiplet_which_every_panel_marks(page, coupled):
    modes = rows_of(coupled / "modes.csv")
    for address, n_marked, row in [("#mode=82", 1, modes[81]), ("#mode=1S3", 7, next(
            row for row in modes if row["label"] == "1S3"))]:
        page.open(coupled / "report.html", address)
        assert page.texts("#modes [aria-selected=true] td")[:2] == list(row.values())[:2]
        for panel, count in [("splitting", n_marked), ("branches", 1)]:
            assert page.run("return document.querySelector(a[0]).getAttribute('d')",
                            f"#{panel} .marked").count("M") == count
        assert page.texts("#spectrum .marked")
    page.open(coupled / "report.html", "#mode=%3Cb%3E9S9&component=7&beside=x&m=q")
    assert "no mode “<b>9S9”" in page.text("nav") and page.value("component") == "strongest"


def test_a_toroidal_mode_twists_the_sea_floor(page, radial):
    page.open(radial / "report.html", "#mode=0T2")
    assert page.text("#map .title") == "0T2, m = 0, on the sea floor"
    latitude, _, east = saved_picture(page, "#map")
    floor = next(row for row in rows_of(radial / "eigenfunctions.csv")
                 if row["label"] == "0T2" and float(row["radius_km"]) == 6368)

    # It is W times the northward slope of Y(2,0), over sqrt(6). The page holds W to 1e-3.
    exact = float(floor["W"]) * np.sqrt(5 / (24 * np.pi)) * 1.5 * np.sin(2 * np.radians(latitude))
    assert np.abs(east - exact).max() < 1e-3 * np.abs(exact).max()
    assert np.ptp(redness(page, "#map")) > 150

    # A mode of the inner core moves nothing above it.
    page.open(radial / "report.html", "#mode=0C2")
    assert "top of the solid at 1221.5 km" in page.text("#map .title")


@pytest.mark.parametrize("kind, label", [("coupled", "0T2"), ("coupled", "1S3"), ("meshed", "0S2"),
                                         ("axial", "0T2"), ("axial", "0S3"),
                                         ("fully_coupled", "0T2")])
def test_maps_and_cuts_are_the_stored_modes(page, request, kind, label):
    folder = request.getfixturevalue(kind)
    modes = gm.load(folder)
    index = modes.label.index(label) + 1
    for name in ["up", "north", "east"]:
        page.open(folder / "report.html", f"#mode={index + 1}&component={name}")
        latitude, longitude, shown = saved_picture(page, "#map")
        axes = axes_at(latitude.clip(-89.999, 89.999), longitude)
        radius = 6368 if "coupled" in kind else ground_radii(modes, axes["up"])[:, None]
        u = modes.displacement(index, radius * axes["up"], corrected=False)
        misfits = misfits_at_best_phase(shown, (u * axes[name]).sum(axis=1)) / np.abs(u).max()

        # Harmonics smooth the kinks that a mode has at the vertices of a mesh.
        assert misfits.mean() < MAP_TOLERANCE / 4
        assert misfits.max() < MAP_TOLERANCE * (2 if kind == "meshed" else 1)

        # A cut has 8 bits for each value; its radial functions are lines within 0.2%, at 4 km.
        x, z, shown = saved_picture(page, "#cut")
        u = modes.displacement(index, np.stack([x, 0 * x, z], axis=1), corrected=False)
        exact = (u * axes_at(np.degrees(np.arctan2(z, np.abs(x))), 180 * (x < 0))[name]).sum(axis=1)
        clear = np.abs(np.hypot(x, z)[:, None] - [1221.5, 3480, 6368]).min(axis=1) > 20
        clear &= np.isfinite(exact)
        assert clear.sum() > 2500
        misfits = misfits_at_best_phase(shown[clear], exact[clear])
        assert misfits.max() < 0.015 * np.nanmax(np.abs(u))


def ground_radii(modes, up):
    """Just under any ocean, and under the spheroid that the mesh's curved faces stray from."""
    a, c = modes.summary["equatorial_radius_km"], modes.summary["polar_radius_km"]
    return 0.999 / np.hypot(np.hypot(up[:, 0], up[:, 1]) / a, up[:, 2] / c)


@pytest.mark.parametrize("degree", [36, 72])
def test_a_map_has_as_many_nodal_lines_as_its_degree(page, radial, degree):
    page.open(radial / "report.html", f"#mode=0S{degree}")
    signs = np.sign(redness(page, "#map"))
    assert np.count_nonzero(np.diff(signs[signs != 0])) == degree
    assert np.median(np.abs(redness(page, "#map"))) > 25 and "≥" in page.text("#map .colour-bar")
    latitude, _, up = saved_picture(page, "#map")
    exact = legendre.legval(np.sin(np.radians(latitude)), [0] * degree + [1])
    assert np.abs(up / up[0] - exact).max() < 1e-6


def test_every_mode_has_its_own_facts_and_functions(page, radial):
    modes = rows_of(radial / "modes.csv")
    page.open(radial / "report.html", "#mode=300")
    page.click("#modes [aria-label='Later rows']")
    page.click("#modes tbody tr:nth-child(7)")
    assert fragment(page) == "#mode=307"
    for part in [modes[306]["label"] + ",", f"Q {float(modes[306]['Q']):.4g},"]:
        assert part in page.text("#mode-facts")
    assert page.text("#map .title").startswith(modes[306]["label"] + ",")

    page.open(radial / "report.html", "#mode=3S8")
    shown = saved_rows(page, "#shape > div >")
    exact = [row for row in rows_of(radial / "eigenfunctions.csv") if row["label"] == "3S8"
             and 3500 < float(row["radius_km"]) < 6300]
    for name in "UV":
        curve = [row for row in shown if row["series"].startswith(name)]
        found = np.interp(column(exact, "radius_km"), column(curve, "radius, km"),
                          column(curve, "value"))
        # The lines are within 0.2% of the peak at the stored radii.
        peak = np.abs(column(shown, "value")).max()
        assert np.abs(found - column(exact, name)).max() < 3e-3 * peak


def test_a_mode_past_the_pictures_says_so(page, run):
    page.open(run(["radial", "prem"], {"Output/Mode shapes": 3}) / "report.html", "#mode=3")
    page.click("nav [aria-label='The next mode']")
    assert page.text("#mode-facts").startswith("Mode 4: 0S3") and not page.texts("#shape canvas")
    assert "lowest 3 modes, as Output/Mode shapes asks" in page.text("#shape .notice")


def test_the_map_of_a_load_has_the_height_that_its_love_number_gives(page, run):
    folder = run(["love", "ball"], {"Forcing/Kind": "load", "Forcing/Degrees": 20})
    summary = json.loads((folder / "summary.json").read_text())
    gravity = 6.6743e-11 * summary["mass_kg"] / (1e3 * summary["radius_km"]) ** 2
    h = column(rows_of(folder / "love_numbers.csv"), "h")[0]
    peak = h / gravity * np.sqrt(41 / (4 * np.pi))
    page.open(folder / "report.html")
    latitude, _, lift = saved_picture(page, "#tides")
    exact = peak * legendre.legval(np.sin(np.radians(latitude)), [0] * 20 + [1])
    assert np.abs(lift - exact).max() < MAP_TOLERANCE * abs(peak)
    assert colour_limit(page, "#tides") == pytest.approx(abs(peak), rel=MAP_TOLERANCE)


def test_all_love_numbers_are_listed_and_drawn_against_degree_and_period(page, run):
    folder = run(["love", "prem"], {"Forcing/Kind": "load", "Forcing/Degrees": "0 to 200",
                                    "Forcing/Period": "12, 24, 480", "Output/Mode shapes": 0})
    rows = rows_of(folder / "love_numbers.csv")
    page.open(folder / "report.html")
    assert panels(page)[0] == "love" and page.text("#love .count") == "1 to 10 of 603"
    assert rows_of(page.save("#love .table [aria-label$=CSV]")[1]) == rows
    page.click("#love input")
    page.press(*"degree=200 period=24", "Enter")
    chosen = rows[int(fragment(page).partition("=")[2]) - 1]
    assert (chosen["degree"], chosen["period_hours"]) == ("200", "24")
    page.choose("part", "imaginary")
    for place, fixed in [("#love-degree", "period_hours"), ("#love-period_hours", "degree")]:
        shown = [row for row in saved_rows(page, place) if row["series"] == "k"]
        np.testing.assert_allclose(column(shown, "value"), column(
            [row for row in rows if row[fixed] == chosen[fixed]], "k_imag"), rtol=1e-9)


def test_the_heat_of_an_orbit_has_its_map(page, run):
    folder = run(["love", "ball"], {"Model/Rheology": "all: maxwell time=1e5", "Forcing/Period": 30,
                                    "Forcing/Eccentricity": 0.01})
    page.open(folder / "report.html")
    latitude, longitude, flux = saved_picture(page, "#tides figure +")
    mean = np.average(flux, weights=np.cos(np.radians(latitude)) * (longitude < 180))
    heat = float(rows_of(folder / "heat.csv")[-1]["heat_W"])
    assert 4 * np.pi * 6371e3 ** 2 * mean == pytest.approx(heat, rel=MAP_TOLERANCE)


def test_observed_and_predicted_maps_stand_over_their_own_tables(page, coupled):
    page.open(coupled / "report.html")
    assert panels(page)[0] == "functions"
    assert page.texts("#functions .title") == [
        "0S5, observed at degree 2", "0S5, predicted where observed",
        "0S5, predicted to degree 10"]
    observed, common, whole = (f"#functions .function:nth-child({k})" for k in [1, 2, 3])
    assert table_cells(page, observed) == [["2", "0", "1.25", "0"], ["2", "2", "1.5", "-0.75"]]
    exact = [row for row in rows_of(coupled / "splitting.csv") if row["label"] == "0S5"]
    listed = rows_of(page.save(f"{whole} .table [aria-label$=CSV]")[1])
    np.testing.assert_allclose(column(listed, "real_uHz"), column(exact, "real_uHz"), rtol=1e-4)
    assert len(table_cells(page, common)) == 2 and "the power of" in page.text("#function-facts")

    latitude, longitude, shown = saved_picture(page, whole)
    assert np.abs(shown - gm.load(coupled).splitting["0S5"](latitude, longitude)).max() < 1e-3

    # Y(2,0) and Y(2,2), written out. Both terms are fast at the poles or vanish there.
    latitude, longitude, shown = saved_picture(page, observed)
    z, wave = np.sin(np.radians(latitude)), np.exp(2j * np.radians(longitude))
    assert shown == pytest.approx(1.25 * np.sqrt(5 / (16 * np.pi)) * (3 * z * z - 1) + 2 * np.sqrt(
        15 / (32 * np.pi)) * (1 - z * z) * ((1.5 - 0.75j) * wave).real, abs=1e-6)
    assert redness(page, observed)[3] < -20


def test_the_table_is_searched_sorted_and_walked_by_keys(page, radial):
    modes = rows_of(radial / "modes.csv")
    page.open(radial / "report.html")
    page.click("#modes input")
    page.press(*"0s2")
    assert [cells[1] for cells in table_cells(page, "#modes")] == ["0S2"]
    page.run("document.querySelector('#modes input').select()")
    page.press(*"q>800 l<3")
    for _ in range(2):
        page.click("#modes th:nth-child(8) button")
    assert page.text("#modes [aria-sort=descending]") == "Q"
    expected = sorted((row for row in modes if float(row["Q"]) > 800 and int(row["l"]) < 3),
                      key=lambda row: -float(row["Q"]))
    shown = rows_of(page.save("#modes [aria-label$=CSV]")[1])
    assert [row["label"] for row in shown] == [row["label"] for row in expected] and len(shown) > 12
    page.click("#modes tbody tr")
    page.press(*11 * ["Down"])
    assert fragment(page) == f"#mode={shown[11]['index']}"
    assert shown[11]["label"] in page.texts("#modes [aria-selected=true] td")


def test_a_chart_zooms_and_tells_its_values_by_pointer_and_by_keys(page, coupled):
    modes = rows_of(coupled / "modes.csv")
    frequency, frame = column(modes, "frequency_mHz"), "#spectrum .row .frame"
    page.open(coupled / "report.html")
    whole = ticks(page, "#spectrum")

    # The axis has a margin of a twentieth at each end.
    def share(value):
        return (0.05 + (value - frequency[0]) / np.ptp(frequency)) / 1.1

    lone = next(row for row in modes if row["label"] == "0S0")
    page.click(frame, share(float(lone["frequency_mHz"])), 0.8)
    assert fragment(page) == f"#mode={lone['index']}"
    assert f"mHz: {float(lone['frequency_mHz']):.8g}" in page.text("#spectrum .readout")

    page.drag(frame, (share(0.29), 0.5), (share(0.33), 0.5))
    assert 0.289 < min(ticks(page, "#spectrum")) < max(ticks(page, "#spectrum")) < 0.331
    assert page.texts("#spectrum .name") == ["0S2"]
    page.click("#spectrum [aria-label='Show all']")
    assert ticks(page, "#spectrum") == whole

    # The other three tools come before the figure.
    page.press("Tab", "Tab", "Tab", "Tab", "Right", "Enter")
    assert fragment(page) == f"#mode={int(lone['index']) + 1}"
    page.press("+", "+")
    zoomed = ticks(page, "#spectrum")
    assert np.ptp(zoomed) < np.ptp(whole) / 3 and zoomed[0] < frequency[int(lone["index"])]
    page.press("Shift Left")
    assert ticks(page, "#spectrum")[0] < zoomed[0]
    page.press("0")
    assert ticks(page, "#spectrum") == whole
    assert all(tick == round(tick) for tick in ticks(page, "#branches") + ticks(page, "#splitting"))


def test_multiplets_lie_side_by_side(page, coupled):
    page.open(coupled / "report.html", "#mode=0S2")
    page.click("#keep")
    page.choose("multiplet", "0S3")
    assert fragment(page) == "#mode=0S3&beside=0S2" and len(page.texts("#functions canvas")) == 2
    shown, modes = saved_rows(page, "#splitting"), rows_of(coupled / "modes.csv")
    for label in ["0S2", "0S3"]:
        exact = column([row for row in modes if row["label"] == label], "frequency_mHz")
        assert column([row for row in shown if row["series"] == label], "value") == pytest.approx(
            1e3 * (exact - exact.mean()), abs=1e-7)


def test_a_map_has_its_scale_its_coasts_and_its_values(page, radial, run):
    page.open(radial / "report.html", "#mode=0S2&m=2")
    assert page.text("#map .unit") == "up, 1/√kg"
    assert {"60°N", "30°S", "0°", "120°W"} < set(page.texts("#map .coordinates text"))
    assert len(page.texts("#map .coastlines")) == os.path.exists(
        "/usr/share/gmt-gshhg/binned_GSHHS_c.nc")
    page.point("#map canvas")
    assert abs(number_in(page.text("#map .readout").split()[-1])) == pytest.approx(
        colour_limit(page, "#map"), rel=0.01)
    for _ in range(3):
        page.click("#map [aria-label='Zoom in']")
    assert "5°N" in page.texts("#map .coordinates text")
    page.open(run(["radial", ROOT / "prm/models/simple_mars.txt"], {}) / "report.html")
    assert page.texts("#map canvas") and not page.texts(".coastlines")


def test_a_travelling_mode_runs_against_the_spin_if_its_order_is_positive(page, coupled):
    index = next(row["index"] for row in rows_of(coupled / "modes.csv")
                 if (row["label"], row["m"]) == ("0S2", "2"))

    # The clock of the motion is ours: it stands a tenth of the cycle of 3 s after the click.
    page.open(coupled / "report.html", f"#mode={index}")
    page.run("d3.timer = tick => { tick(300); return {stop() {}}; }")
    waves = []
    for _ in range(2):
        latitude, longitude, up = saved_picture(page, "#map")
        waves.append((up * np.exp(-2j * np.radians(longitude)))[longitude < 180].sum())
        page.click("#play")
    assert np.angle(waves[1] / waves[0]) == pytest.approx(0.2 * np.pi, abs=0.01)

    page.open(coupled / "report.html", f"#mode={index}&view=globe")
    still = redness(page, "#map")
    page.click("#play")
    until(lambda: np.abs(redness(page, "#map") - still).max() > 30, "the motion")
    page.click("#play")
    assert (redness(page, "#map") == still).all()

    # A mode's phase is arbitrary, so a turn may leave the colours of one meridian as they were.
    before = np.array([redness(page, "#map", across) for across in [0.4, 0.5]])
    page.drag("#map canvas", (0.5, 0.5), (0.7, 0.5))
    assert np.abs([redness(page, "#map", across) for across in [0.4, 0.5]] - before).max() > 30


def test_the_globe_has_the_true_shape(page, run):
    folder = run(["ball"], {"Model/Topography": "6371: 1000*Y(2,0)", "Spectrum/Accuracy": 0.05,
                            "Discretization/Error estimate": "false",
                            "Spectrum/Lowest frequency": 0.2, "Spectrum/Highest frequency": 0.4})
    # A twist about the axis leaves the outline as it is.
    index = next(k for k, row in enumerate(rows_of(folder / "modes.csv"), 1)
                 if (row["label"], row["m"]) == ("0T2", "0"))
    page.open(folder / "report.html", f"#mode={index}&view=globe")
    width, height = page.run("""
        const canvas = document.querySelector('#map canvas'), {width, height} = canvas;
        const {data} = canvas.getContext('2d').getImageData(0, 0, width, height);
        const inside = d3.range(width * height).filter(k => data[4 * k + 3] > 0);
        return [k => k % width, k => Math.floor(k / width)].map(f => new Set(inside.map(f)).size);
    """)

    # The outline of the surface of revolution, seen from 20 degrees north.
    angle = np.linspace(0, np.pi / 2, 200)
    radius = 6371 + 1000 * np.sqrt(5 / (16 * np.pi)) * (3 * np.sin(angle) ** 2 - 1)
    expected = (radius * np.sin(angle + np.radians(20))).max() / radius[0]
    assert height / width == pytest.approx(expected, abs=0.015) and expected > 1.1


def test_spectra_have_their_phase_and_the_names_of_their_peaks(page, meshed):
    page.open(meshed / "report.html", "#channel=N")
    assert panels(page)[:3] == ["records", "seismograms", "kernels"]
    trace = np.loadtxt(meshed / "seismograms/A.txt")
    shown = saved_rows(page, "#trace")

    # The page holds 16 bits of each value.
    assert column(shown, "time, hours") == pytest.approx(trace[:, 0] / 3600)
    assert column(shown, "value") == pytest.approx(trace[:, 2],
                                                   abs=1e-4 * np.abs(trace[:, 2]).max())
    rows = saved_rows(page, "#peaks")
    amplitudes, phases = ([row for row in rows if row["quantity"].startswith(name)]
                          for name in ["amplitude", "phase"])
    time, taper = trace[:, 0], np.hanning(len(trace))
    exact = [time[1] * np.exp(-2e-3j * np.pi * np.outer(column(part, "frequency, mHz"), time))
             @ (taper * trace[:, 2]) for part in [amplitudes, phases]]
    assert column(amplitudes, "value") == pytest.approx(np.abs(exact[0]),
                                                        abs=2e-3 * np.abs(exact[0]).max())
    assert np.abs(np.exp(1j * np.radians(column(phases, "value")))
                  - exact[1] / np.abs(exact[1])).max() < 0.1
    peak = max(amplitudes, key=lambda row: float(row["value"]))
    nearest = min(rows_of(meshed / "modes.csv"),
                  key=lambda row: abs(float(row["frequency_mHz"]) - float(peak["frequency, mHz"])))
    assert peak["name"] == nearest["label"] and nearest["label"] in page.text("#peaks .name")

    misfit = json.loads((meshed / "summary.json").read_text())["comparison"]["records"][0]["misfit"]
    rows = [row for row in saved_rows(page, "#records") if row["quantity"].startswith("amplitude")]
    powers = {name: (column([row for row in rows if row["series"] == name], "value") ** 2).sum()
              for name in ["observed", "their complex difference"]}
    assert powers["their complex difference"] == pytest.approx(misfit * powers["observed"], 1e-3)


def test_kernels_follow_the_selection(page, radial, meshed):
    page.open(radial / "report.html")
    page.choose("kernel", "1S3")
    shown = [row for row in saved_rows(page, "#kernels")
             if row["series"] == "vs" and row["quantity"].startswith("degree 2")]
    exact = [row for row in rows_of(radial / "kernels.csv")
             if (row["label"], row["s"]) == ("1S3", "2")]
    np.testing.assert_allclose(column(shown, "value"), column(exact, "vs"), rtol=1e-3)
    assert "1S3" in page.text("#mode-facts")
    page.open(meshed / "report.html", "#mode=7")
    assert page.value("kernel") == "6" and len(page.texts("#kernels canvas")) == 4
    assert np.abs(saved_picture(page, "#kernels")[0]).max() == pytest.approx(6371, rel=0.03)
    page.click("nav [aria-label='The next mode']")
    assert "no kernels of mode 8" in page.text("#kernels") and not page.texts("#kernels canvas")


def test_derivatives_and_adjoint_kernels_are_those_of_the_files(page, run):
    h5py = pytest.importorskip("h5py")
    record = "".join(f"{t} {1e-9 * np.sin(2.1e-3 * t)}\n" for t in range(0, 36001, 60))
    out = run(["derivatives", "ball"], {
        "Rotation/Period": 12, "Spectrum/Highest frequency": 0.45, "Seismograms/Modes": "coupled",
        "Derivative/Vs": "Y(2,0)", "Derivative/Parameters": "relief 6371: degree 1; "
        "vs: degree 2 to 2, radii 3000 6371", "Seismograms/Source": "event",
        "Seismograms/Stations": "stations", "Comparison/Records": "A.txt"}, {
        "event": "E 2000 1 0 0 0 10 20 100 60 0 0 1 -1 0 1 1 1 1e25\n",
        "stations": "A XX 30 100 0 0\n", "A.txt": record})
    page.open(out / "derivatives.html", "#mode=7&jacobian=1&gradient=1")
    assert panels(page)[:3] == ["gradient", "direction", "jacobian"]
    np.testing.assert_allclose(sorted(column(saved_rows(page, "#direction"), "value")), sorted(
        column(rows_of(out / "derivatives.csv"), "derivative_mHz")), rtol=1e-5)
    with h5py.File(out / "jacobian.h5") as file:
        exact = {"#jacobian": file["frequency"][6, 4:9], "#gradient": file["misfit_gradient"][4:9]}
        by_source = file["source_gradient"][0]
    for place, weights in exact.items():
        latitude, longitude, shown = saved_picture(page, place)
        x, y, z = (np.cos(np.radians(latitude)) * np.cos(np.radians(longitude)),
                   np.cos(np.radians(latitude)) * np.sin(np.radians(longitude)),
                   np.sin(np.radians(latitude)))
        harmonics = np.sqrt(15 / (4 * np.pi)) * np.array(
            [x * y, y * z, (3 * z * z - 1) / np.sqrt(12), x * z, (x * x - y * y) / 2])
        assert np.abs(shown - weights @ harmonics).max() < MAP_TOLERANCE * np.abs(shown).max()
    np.testing.assert_allclose([number_in(row[2]) for row in table_cells(page, "#gradient")],
                               by_source, rtol=1e-3)


def test_wobbles_come_first_with_their_names_and_periods(page, run):
    folder = run(["prem-isotropic"], {"Rotation/Period": 23.9345, "Spectrum/Orders": "-1, 1",
                                      "Spectrum/Lowest frequency": 0,
                                      "Spectrum/Highest frequency": 0.012})
    nutation = next(row for row in rows_of(folder / "modes.csv") if row["label"] == "FCN")
    page.open(folder / "report.html", "#mode=FCN")
    assert panels(page)[0] == "slow" and "Chandler wobble" in page.text("#slow table")
    assert {"free core nutation", nutation["inertial_period_days"]} < set(
        page.texts("#slow [aria-selected=true] td"))
    point = next(row for row in saved_rows(page, "#slow") if "FCN" in row["name"])
    assert float(point["frequency over the spin"]) == pytest.approx(
        3.6 * 23.9345 * float(nutation["frequency_mHz"]))


def test_ring_resonances_stand_among_the_rings_of_saturn(page, run):
    folder = run([ROOT / "prm/saturn.prm"],
                 {"Spectrum/Orders": "-3 to -2", "Spectrum/Accuracy": 1e-2,
                  "Spectrum/Lowest frequency": 0.06, "Spectrum/Highest frequency": 0.13})
    page.open(folder / "report.html")
    assert "rings" in panels(page)[:2] and "C ring" in page.text("#rings svg")
    shown = [row for row in saved_rows(page, "#rings")
             if row["series"] == "outer Lindblad" and row["quantity"] == "order m"]
    exact = [row for row in rows_of(folder / "rings.csv")
             if row["lindblad_km"] and (not row["l"] or (int(row["l"]) - int(row["m"])) % 2 == 0)]
    assert exact and column(shown, "distance from the centre, km") == pytest.approx(
        column(exact, "lindblad_km"))


def test_a_locked_moon_has_its_libration_first(page, run):
    folder = run(["love", "moon.txt"],
                 {"Rotation/Period": 33, "Rotation/Locked": "true", "Forcing/Period": 33,
                  "Forcing/Eccentricity": 0.005, "Spectrum/Accuracy": 0.01},
                 {"moon.txt": "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 1.6 4 2\n252 1.6 4 2\n"})
    summary = json.loads((folder / "summary.json").read_text())
    page.open(folder / "report.html")
    assert panels(page)[:2] == ["libration", "love"] and "locked" in page.text("#fact-spin")
    assert f"by {summary['libration_deg']:.4g}°" in page.text("#libration")
    assert [float(cell) for cell in table_cells(page, "#libration")[0]] == pytest.approx(
        list(summary["librations"][0].values()))
    assert f"{summary['semi_axes_km'][1]:.6g}" in page.text("#fact-planet")


def test_spectra_by_direct_solution_need_no_modes(page, run):
    events = ROOT / "prm/events"
    folder = run(["seismograms", "prem"],
                 {"Seismograms/Modes": "direct", "Seismograms/Components": "ZRT",
                  "Seismograms/Source": events / "CMTSOLUTION", "Seismograms/Duration": 20,
                  "Seismograms/Stations": events / "STATIONS", "Spectrum/Highest frequency": 0.7})
    page.open(folder / "report.html", "#channel=T")
    assert panels(page)[0] == "seismograms" and "direct solution" in page.text("#fact-method")
    trace = np.loadtxt(folder / f"seismograms/{page.value('station')}.txt")[:, 3]
    assert column(saved_rows(page, "#trace"), "value") == pytest.approx(
        trace, abs=1e-4 * np.abs(trace).max())


def test_the_heading_says_what_was_computed(page, coupled, radial):
    page.open(coupled / "report.html")
    for fact, words in [("modes", "88 singlets in 14 multiplets"), ("spin", "23.9345 hours"),
                        ("structure", "Vs = exp(-depth/300)"), ("method", "self-coupling")]:
        assert words in page.text(f"#fact-{fact}")
    assert "purity: the share of the kinetic energy" in page.text("#modes")
    page.open(radial / "report.html")
    assert page.text("#fact-modes").startswith(f"{len(rows_of(radial / 'modes.csv'))} multiplets")
    assert page.text("#fact-spin") == "at rest"


def test_users_text_stays_text_in_the_page_and_in_what_it_saves(page, meshed):
    page.open(meshed / "report.html")
    assert page.text("h1") == f"Seismograms of {MODEL}" and page.text("#event") == f"Event: {EVENT}"
    assert not page.texts("img, b")
    page.choose("station", STATION)

    # A spreadsheet would take that name for a formula.
    assert saved_rows(page, "#trace")[0]["series"] == f"'{STATION} Z"
    for place in ["#trace", "#map"]:
        title = page.text(f"{place} .title")
        name, content = page.save(f"{place} [aria-label='Save as SVG']")
        svg = ElementTree.fromstring(content)
        texts = [text.text or "" for text in svg.iter("{http://www.w3.org/2000/svg}text")]
        assert f"{title} ({MODEL})" in " ".join(texts) and re.fullmatch(r"[\w=-]+\.svg", name)
        assert (b"data:image/png" in content) == (place == "#map")
        _, png = page.save(f"{place} [aria-label='Save as PNG']")
        assert struct.unpack(">2I", png[16:24]) == (3 * int(svg.get("width")),
                                                    3 * int(svg.get("height")))


@pytest.mark.parametrize("kind", ["radial", "coupled", "meshed"])
def test_every_menu_draws_and_nothing_overflows_a_narrow_screen(page, request, kind):
    page.open(request.getfixturevalue(kind) / "report.html", width=380)
    menus = page.run("return [...document.querySelectorAll('select')].map(menu => "
                     "[menu.name, [...menu.options].slice(0, 5).map(option => option.value)])")
    for name, values in menus:
        for value in values:
            page.choose(name, value)
            assert page.value(name) == value
    page.settle()
    assert page.run("return document.documentElement.scrollWidth") <= 380


def test_a_band_without_modes_draws_what_it_has(page, run):
    page.open(run(["radial", "ball"], {"Spectrum/Lowest frequency": 0.1,
                                       "Spectrum/Highest frequency": 0.2}) / "report.html")
    assert panels(page) == ["model", "cost"] and "0 multiplets" in page.text("#fact-modes")


def test_seismograms_renew_the_page_of_an_earlier_release(page, tmp_path):
    shutil.copytree(ROOT / "tests/data/release-0.1-late", tmp_path / "old")
    subprocess.run([os.environ["GLOBEMODES"], "seismograms", "parameters.prm"], check=True,
                   cwd=tmp_path / "old/3-D", capture_output=True)
    page.open(tmp_path / "old/3-D/report.html")
    assert {"seismograms", "spectrum", "shape", "functions", "model"} < set(panels(page))
    assert len(table_cells(page, "#modes")) == 5 and page.texts("#map canvas")
