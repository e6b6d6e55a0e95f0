"""Synthetic records."""

import io
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ._arrays import Array
from ._modules import optional

# In the `processing` of a trace that has no response to remove.
IS_ACCELERATION = "globemodes: acceleration in m/s^2"


@dataclass(frozen=True, eq=False)
class Seismograms:
    """`time` is in seconds after the centroid time. By station, `acceleration` has what a
    seismometer records in m/s^2, and `displacement` the ground's motion in m; each has a row for
    up, north and east, or up, radial and transverse. `comparison` has the misfits to any records.
    """

    time: Array
    acceleration: dict[str, Array]
    displacement: dict[str, Array]
    comparison: list[dict[str, Any]]
    _sac: list[bytes]

    @classmethod
    def read(cls, output: Path) -> "Seismograms":
        """Those in the folder of a run."""
        folder, summary = output / "seismograms", output / "summary.json"
        misfits = json.loads(summary.read_bytes()).get("comparison") if summary.exists() else None
        comparison = (misfits or {}).get("records", [])
        names = [str(path.relative_to(folder))[:-len(".ground.txt")]
                 for path in sorted(folder.rglob("*.ground.txt"))]
        felt, ground = ({name: np.loadtxt(folder / (name + end), unpack=True) for name in names}
                        for end in [".txt", ".ground.txt"])
        return cls(felt[names[0]][0], {name: 1e-9 * felt[name][1:] for name in names},
                   {name: 1e-9 * ground[name][1:4] for name in names}, comparison,
                   [path.read_bytes() for path in sorted(folder.rglob("*.sac"))])

    def sac_files(self) -> list[bytes]:
        """The bytes of each trace as a SAC file."""
        return list(self._sac)

    def to_stream(self) -> Any:
        """The accelerations as ObsPy's Stream, in m/s^2, with the places in `stats.sac`."""
        obspy = optional("obspy")
        stream = obspy.Stream()
        for content in self._sac:
            stream += obspy.read(io.BytesIO(content), format="SAC")
        for trace in stream:
            trace.data = 1e-9 * trace.data.astype(float)
            # SAC's mark for an acceleration means nm/s^2.
            del trace.stats.sac["idep"]
            trace.stats.processing = [IS_ACCELERATION]
        return stream

    def __repr__(self) -> str:
        return f"<Seismograms of {len(self.time)} samples at {', '.join(self.acceleration)}>"
