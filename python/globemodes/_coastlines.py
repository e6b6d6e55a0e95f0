"""The Earth's coastlines, from the crude resolution of Wessel and Smith's GSHHG as GMT bins it."""

import sys
from functools import lru_cache
from pathlib import Path

import numpy as np

from ._arrays import Array
from ._modules import optional

# Those of Debian's gmt-gshhg-low, and of conda's gshhg-gmt.
FILES = [Path("/usr/share/gmt-gshhg/binned_GSHHS_c.nc"),
         Path(sys.prefix, "share/gshhg-gmt/binned_GSHHS_c.nc")]

# Smaller islands would be specks on a map of the world.
LEAST_AREA_KM2 = 5000


@lru_cache(maxsize=None)
def coastlines() -> Array:
    """Rows of a longitude and a latitude in degrees, with NaN between lines, if installed."""
    path = next(filter(Path.is_file, FILES), None)
    if path is None:
        return np.zeros((0, 2))
    with optional("h5py").File(path, "r", locking=False) as file:
        codes = file["Embedded_npts_levels_exit_entry_for_a_segment"][:]
        firsts, counts = file["Id_of_first_point_in_a_segment"][:], file["N_segments_in_a_bin"][:]
        areas = file["The_km_squared_area_of_polygons"][:][file["Id_of_GSHHS_ID"][:]]
        n_columns = int(file["N_bins_in_360_longitude_range"][0])
        places = np.stack([file[f"Relative_{name}_from_SW_corner_of_bin"][:].astype(np.uint16)
                           for name in ["longitude", "latitude"]], axis=1) / 65535

    # The bins go row by row from the north.
    width, lines = 360 / n_columns, []
    rows, columns = np.divmod(np.repeat(np.arange(len(counts)), counts), n_columns)
    for k in np.flatnonzero((codes >> 6 & 7 == 1) & (np.abs(areas) >= LEAST_AREA_KM2)):
        corner = [(width * columns[k] + 180) % 360 - 180, 90 - width * (rows[k] + 1)]
        lines += [corner + width * places[firsts[k]:firsts[k] + (codes[k] >> 9)], [[np.nan] * 2]]
    return np.concatenate(lines)
