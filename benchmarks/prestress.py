#!/usr/bin/env python3
"""What the shear stress changes in the Earth and in Mars, and what it costs."""

from pathlib import Path
from typing import Any

from measure import argument_parser, run_globemodes, with_mantle


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--s20rts", type=Path, required=True, help="S20RTS.sph")
    parser.add_argument("--mars", type=Path, required=True, help="a radial model of Mars")
    parser.add_argument("--crust", type=Path, required=True, help="a grid of its surface and Moho")
    arguments = parser.parse_args()
    planets: dict[str, dict[str, Any]] = {
        "Earth": {**with_mantle(arguments.s20rts), "Rotation/Period": 23.9345},
        "Mars": {"Model/Radial model": arguments.mars.resolve(),
                 "Model/Crust/Surface": arguments.crust.resolve(),
                 "Model/Crust/Moho": arguments.crust.resolve(),
                 "Rotation/Period": 24.6229, "Rotation/Surface ellipticity": 5.89e-3}}
    band = {"Spectrum/Lowest frequency": 0.25, "Spectrum/Highest frequency": 1}

    print("planet  modes  largest change  in     median  hydrostatic, s  with stress, s  ratio")
    for name, keys in planets.items():
        plain, stressed = (
            run_globemodes(arguments.globemodes, {**keys, **band, "Model/Prestress": stress})
            for stress in ["hydrostatic", "least deviatoric"])
        changes = sorted((abs(new / old - 1), mode["label"]) for old, new, mode in zip(
            plain.frequencies(), stressed.frequencies(), stressed.modes, strict=True))
        print(f"{name:6} {len(changes):6} {changes[-1][0]:15.1e}  {changes[-1][1]:5}"
              f" {changes[len(changes) // 2][0]:7.1e} {plain.seconds:15.1f}"
              f" {stressed.seconds:15.1f} {stressed.seconds / plain.seconds:6.2f}", flush=True)


if __name__ == "__main__":
    main()
