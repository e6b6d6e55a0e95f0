"""Matplotlib's pictures, in the colours of report.html.

Each function draws on given axes or new ones, and returns them.
"""

from typing import Any, Callable, Mapping, Optional, Sequence

import numpy as np

from ._arrays import Array
from ._coastlines import coastlines
from ._modules import optional

FAMILIES = {"S": ("spheroidal", "#2b6cb0"), "T": ("toroidal", "#dd6b20"),
            "G": ("gravity waves", "#2f9e78"), "C": ("core toroidal", "#805ad5"),
            "": ("other", "#4a5568")}

# A map has room for the nodal lines of this degree.
HIGHEST_DEGREE = 250


def is_earth(summary: Mapping[str, Any]) -> bool:
    """Wide enough for the models of the Earth with and without its ocean."""
    return bool(abs((summary.get("radius_km") or 0) / 6371 - 1) < 3e-3
                and abs((summary.get("mass_kg") or 0) / 5.972e24 - 1) < 2e-2)


def axes(ax: Any, size: Optional[tuple[float, float]] = None, **options: Any) -> Any:
    return ax if ax is not None else optional("matplotlib.pyplot").figure(
        figsize=size, constrained_layout=True).add_subplot(**options)


def entitle(ax: Any, title: str, **options: Any) -> None:
    # Matplotlib would read what lies between two dollar signs as TeX.
    ax.set_title(title.replace("$", r"\$"), **options)


def whole_ticks(axis: Any) -> None:
    axis.set_major_locator(optional("matplotlib.ticker").MaxNLocator(integer=True, min_n_ticks=1))


def shade(ax: Any, x: Array, y: Array, values: Array, unit: str, colours: str, least: float,
          most: float = np.inf, **bar: Any) -> None:
    """`x` and `y` are the edges of the values' cells. The scale ends from `least` to `most`."""
    peak = np.nanmax(np.abs(values), initial=0)
    largest = max(min(peak, most), least) or 1
    lowest = -largest if colours.startswith("RdBu") else 0
    ax.grid(False)
    mesh = ax.pcolormesh(x, y, values, cmap=colours, vmin=lowest, vmax=largest, shading="flat",
                         rasterized=True)
    # A power of ten above the bar would print over the title, so each tick has its own.
    ax.figure.colorbar(mesh, ax=ax, label=unit, format="%.3g", **bar,
                       ticks=np.linspace(lowest, largest, 3),
                       extend="both" if peak > largest else "neither")


def map_grid(degree: float, order: float) -> tuple[Array, Array]:
    """The latitudes and the longitudes of a grid that shows such harmonics, in degrees."""
    n_rows, n_columns = (int(np.clip(4 * waves, least, 4 * HIGHEST_DEGREE))
                         for waves, least in [(degree, 90), (2 * abs(order), 180)])
    longitude, latitude = np.meshgrid((np.arange(n_columns) + 0.5) * 360 / n_columns - 180,
                                      (np.arange(n_rows) + 0.5) * 180 / n_rows - 90)
    return latitude, longitude


def degrees_text(angle: float, positive: str, negative: str) -> str:
    return f"{abs(angle):g}°{'' if angle % 180 == 0 else positive if angle > 0 else negative}"


def draw_map(values: Array, title: str, unit: str, ax: Any, has_coasts: bool,
             colours: str = "RdBu_r", least: float = 0, most: float = np.inf) -> Any:
    """The values are on a `map_grid`. The axes may be plain ones, or have a projection."""
    ax = axes(ax, (7, 4.6), projection="hammer")
    scale = 1 if ax.name == "rectilinear" else np.pi / 180
    shade(ax, scale * np.linspace(-180, 180, values.shape[1] + 1),
          scale * np.linspace(-90, 90, len(values) + 1), values, unit, colours, least, most,
          orientation="horizontal", shrink=0.5, pad=0.06)
    if has_coasts:
        ax.plot(*scale * coastlines().T, color="0.15", linewidth=0.4, label="_coastlines")
    for axis, angles, letters in [(ax.xaxis, range(-120, 121, 60), "EW"),
                                  (ax.yaxis, range(-60, 61, 30), "NS")]:
        axis.set_ticks(scale * np.array(angles))
        axis.set_ticklabels([degrees_text(angle, *letters) for angle in angles], fontsize="small")
    if scale != 1:
        for label in ax.get_xticklabels():
            label.set_path_effects([optional("matplotlib.patheffects").withStroke(
                linewidth=2, foreground="white")])
    ax.grid(True, alpha=0.3)
    entitle(ax, title, pad=10)
    return ax


def world_map(function: Callable[[Array, Array], Array], title: str, unit: str, ax: Any,
              degree: float = 0, is_earth: bool = False, colours: str = "RdBu_r") -> Any:
    """A function of the latitude and the longitude in degrees, with harmonics up to `degree`."""
    return draw_map(function(*map_grid(degree, degree)), title, unit, ax, is_earth, colours)


def cut(edges: Array, values: Array, title: str, unit: str, ax: Any, longitude: float,
        least: float) -> Any:
    ax = axes(ax, (6.4, 5.2))
    shade(ax, edges, edges, values, unit, "RdBu_r", least, shrink=0.6)
    ax.set(aspect="equal", xlabel=f"km, towards longitude {longitude:g}", ylabel="z, km")
    ax.locator_params(nbins=5)
    entitle(ax, title)
    return ax


def spectrum(frequency: Array, degree: Array, labels: list[str], ax: Any) -> Any:
    ax = axes(ax)
    letters = ["".join(filter(str.isalpha, label)) for label in labels]
    families = np.array([letter if letter in FAMILIES else "" for letter in letters])
    for letter, (name, colour) in FAMILIES.items():
        if (chosen := families == letter).any():
            ax.plot(degree[chosen], frequency[chosen], "o", color=colour, label=name,
                    markersize=3 if len(labels) < 1000 else 1)
    ax.set(xlabel="degree l", ylabel="frequency, mHz")
    whole_ticks(ax.xaxis)
    if labels:
        ax.legend(loc="lower right")
    return ax


def splitting(multiplets: Sequence[tuple[str, Array, Array, Array]], ax: Any) -> Any:
    """Each multiplet is its label, and the frequencies, errors and orders of its singlets."""
    ax, has_orders = axes(ax), all(np.isfinite(m).all() for *_, m in multiplets)
    names = [f"{label}, {frequency.mean():.6f} mHz" for label, frequency, *_ in multiplets]
    for name, (_, frequency, error, m) in zip(names, multiplets):
        ax.errorbar(m if has_orders else 1 + np.arange(len(m)),
                    1e3 * (frequency - frequency.mean()), 1e3 * np.nan_to_num(error), fmt="o",
                    label=name)
    ax.set(xlabel="order m" if has_orders else "singlet", ylabel="frequency less the centre, µHz")
    whole_ticks(ax.xaxis)
    if len(names) > 1:
        ax.legend()
    entitle(ax, names[0] if len(names) == 1 else "Singlets", pad=14)
    return ax


def eigenfunctions(radii: Array, functions: Array, title: str, unit: str, ax: Any) -> Any:
    ax = axes(ax)
    for name, values, (_, colour) in zip("UVW", functions, FAMILIES.values()):
        if values.any():
            ax.plot(radii, values, color=colour, label=name)
    ax.set(xlabel="radius, km", ylabel=unit, xlim=(0, radii[-1]))
    ax.legend()
    entitle(ax, title, pad=14)
    return ax
