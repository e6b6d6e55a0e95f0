"""What the tests of the package share. PYTHONPATH names the package to be tested."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import globemodes as gm
from globemodes._runner import MPI_DEFAULTS

ROOT = Path(__file__).resolve().parents[2]
COARSE = {"Mesh/Generator": "layered", "Mesh/Cell size": 4000,
          "Discretization": {"Polynomial degree": 2, "Error estimate": False}}
BAND = (0.3, 0.45)
os.environ.setdefault("MPLBACKEND", "Agg")


def python(code, *launcher):
    """What a script prints."""
    done = subprocess.run([*launcher, sys.executable, "-c", code], capture_output=True, text=True,
                          env={**MPI_DEFAULTS, **os.environ}, timeout=600)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def ball():
    return gm.solve("ball", COARSE, band=BAND, quiet=True)


@pytest.fixture(scope="session")
def spinning():
    keys = {"Rotation/Period": 24, "Model/Perturbation/Vs": "0.02*x*y/6371^2"}
    return keys, gm.solve("ball", {**keys, "Discretization/Error estimate": False}, band=BAND,
                          quiet=True)


@pytest.fixture
def points():
    return np.random.default_rng(1).uniform(-3600, 3600, (40, 3))
