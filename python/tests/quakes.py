"""What the tests of seismograms and their derivatives share."""

import numpy as np

import globemodes as gm

TENSOR = {"Mrr": 1e21, "Mtt": -3e20, "Mpp": -7e20, "Mrt": 5e20, "Mrp": -8e20, "Mtp": 4e20}
PLACE = {"latitude": 20.0, "longitude": 30.0, "depth": 500.0, "time": 0.0}
STATIONS = {"A": (-35, 140), "B": (50, -60), "C": (5, 75)}

THREE_LAYERS = gm.RadialModel(
    radius=[0, 1221.5, 1221.5, 3480, 3480, 6371], density=[12.9, 12.9, 11, 11, 4.45, 4.45],
    vp=[11.1, 11.1, 9.3, 9.3, 11.3, 11.3], vs=[3.6, 3.6, 0, 0, 6.2, 6.2])

# A fast planet that is heterogeneous already.
LUMPS = {"Rotation/Period": 12, "Model/Perturbation/Vs": "0.05*x*y/6371^2 + 0.03*z/6371",
         "Model/Perturbation/Vp": "0.04*y/6371", "Model/Perturbation/Density": "0.02*x/6371",
         "Model/Perturbation/Greatest depth": 2891, "Model/Topography": "3480: 20*Y(2,1)"}


def lossy_layers():
    """The three layers as a MINEOS card, with a low Q and a reference period of 100 s."""
    radii = [0, 1221.5e3, 3480e3, 6371e3]
    materials = ["12900 11100 3600 400 40 11100 3600 1", "11000 9300 0 300 0 9300 0 1",
                 "4450 11300 6200 800 70 11300 6200 1"]
    with open("three.card", "w") as card:
        card.write("three layers\n1 100 1\n12 4 8\n")
        for k, material in enumerate(materials):
            card.writelines(f"{r:.3f} {material}\n" for r in np.linspace(*radii[k:k + 2], 4))
    return "three.card"


def event(*sources):
    """A CMTSOLUTION with a point source for each dict of changes. Moments are in N m."""
    text = ""
    for changes in sources or [{}]:
        one = {**TENSOR, **PLACE, "half": 0, **changes}
        text += (" PDEW2004 12 26  0 58 53.50   3.3   95.8  10.0 0.0 0.0 TEST\nevent name: test\n"
                 f"time shift: {one['time']!r}\nhalf duration: {one['half']}\n")
        text += "".join(f"{name}: {one[name]!r}\n" for name in ["latitude", "longitude", "depth"])
        text += "".join(f"{name}: {1e7 * one[name]!r}\n" for name in TENSOR)
    return text.encode()


def spectrum(time, traces, mhz):
    """Under Hann's window, by plain sums."""
    taper = np.sin(np.pi * np.arange(len(time)) / (len(time) - 1)) ** 2
    return (time[1] * traces * taper) @ np.exp(-2e-3j * np.pi * np.outer(time, mhz))


def difference(found, exact):
    return np.linalg.norm(np.ravel(found) - np.ravel(exact)) / np.linalg.norm(np.ravel(exact))


def moved(keys, derivatives, values):
    """The keys, with these values of the parameters added."""
    result = dict(keys)
    for key, text in derivatives.keys_for(values).items():
        if key == "Model/Topography" and key in keys:
            entries = dict(entry.split(":") for entry in keys[key].split(";"))
            for radius, more in (entry.strip().split(":") for entry in text.split(";")):
                entries[radius] = f"{entries.get(radius, 0)} + {more}"
            result[key] = ";".join(f"{radius}:{value}" for radius, value in entries.items())
        else:
            result[key] = f"{keys[key]} + {text}" if key in keys else text
    return result


def steps(derivatives, seed):
    """For each quantity, random values of its parameters alone that change the planet a little."""
    random, names = np.random.default_rng(seed), derivatives.columns
    for name in dict.fromkeys(names["quantity"]):
        for radius in set(names["radius"][names["quantity"] == name]) if name == "relief" else [0]:
            own = (names["quantity"] == name) & ((names["radius"] == radius) | (radius == 0))
            size = {"relief": 0.3, "inverse_q": 3e-3}.get(name, 1e-4)
            yield f"{name} {radius or ''}", size * own * random.normal(size=len(own))
