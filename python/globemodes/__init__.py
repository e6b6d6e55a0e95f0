"""The normal modes of rotating, self-gravitating planets.

>>> import globemodes as gm
>>> modes = gm.solve("prem-isotropic", {"Rotation/Period": 23.9345}, band=(0.25, 0.5))
>>> modes.frequency, modes.label

Units are km, km/s, g/cm^3, mHz and hours. `load` needs only NumPy and h5py.
"""

from ._commands import couple, love, parameters, radial, run, solve
from ._errors import InputError
from ._grid import Grid
from ._jacobian import Jacobian
from ._load import load
from ._love import LoveNumbers
from ._misfit import misfit, seismograms
from ._modes import Modes
from ._radial_model import RadialModel
from ._seismograms import Seismograms
from ._splitting import SplittingFunction

__all__ = ["Grid", "InputError", "Jacobian", "LoveNumbers", "Modes", "RadialModel", "Seismograms",
           "SplittingFunction", "couple", "load", "love", "misfit", "parameters", "radial", "run",
           "seismograms", "solve"]
