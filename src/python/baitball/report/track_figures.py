"""The figures of tracked animals, real or simulated, from a folder's distributions.json."""

from __future__ import annotations

import json
from typing import Any, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError
from ..snapshots import check_version
from .panels import GREY, add_colour_bar, add_legend, panels, plain, set_title
from .sources import Folder, NothingToPlot, Source, path_of, with_unit

QUANTITIES = {"speed": "speed", "turning_rate": "turning rate",
              "neighbour_distance": "nearest neighbour", "speed_change": "change of speed",
              "polarisation": "polarisation"}
SHOWN_SHARE = 0.985  # a plot ends where this share of each distribution lies below
BINS = 40
LEAST_PAIRS = 30
MOST_ENTRIES = 8

Entry = dict[str, Any]


def entries_in(folder: Folder) -> dict[str, Entry]:
    path = path_of(folder) / "distributions.json"
    try:
        stored = json.loads(path.read_bytes())
    except FileNotFoundError:
        return {}
    except ValueError as cause:
        raise InputError(f"{path} is damaged ({cause}); restore it or remove it") from None
    check_version(path, stored.get("format_version"))
    return dict(stored["entries"])


def _entries(folders: Sequence[Folder]) -> list[tuple[str, Entry]]:
    found = []
    for folder in folders:
        title = folder.title if isinstance(folder, Source) else path_of(folder).resolve().name
        found += [(f"{title}: {name}" if len(folders) > 1 else name, entry)
                  for name, entry in entries_in(folder).items()]
    if not found:
        raise NothingToPlot(f"{path_of(folders[0])} has no distributions; they come with an "
                            "import, a fit, or a run that has a [tracking] section")
    return found[:MOST_ENTRIES]


def _plot_densities(axes: Axes, histograms: Sequence[Entry], label: str) -> None:
    """The stored bins differ, so all are dealt into the same even ones."""
    curves = [(number, it["edges"], np.cumsum([0, *it["counts"]]) / sum(it["counts"]))
              for number, it in enumerate(histograms) if sum(it["counts"]) > 0]
    unit = histograms[0]["unit"]
    ends = [edges[np.searchsorted(below, SHOWN_SHARE)] for _, edges, below in curves]
    bins = np.linspace(0, max([1e-6, *ends]) if unit else 1, BINS + 1)
    for number, edges, below in curves:
        shares = np.interp(bins, edges, below)
        shares[0], shares[-1] = 0, shares[-1] if unit else 1  # both ends count, such as just 1
        axes.plot((bins[1:] + bins[:-1]) / 2, np.diff(shares) / bins[1], color=f"C{number}")
    axes.set(xlim=(0, bins[-1]), ylim=(0, None), xlabel=plain(with_unit(label, unit)),
             ylabel="probability density")


def distributions(folder: Folder, *others: Folder) -> Figure:
    """Speed, turning, spacing, polarisation and correlation, over all animals and frames.

    A folder is that of an import, a fit, or a run with a [tracking] section.
    """
    titles, entries = zip(*_entries([folder, *others]))
    figure, all_axes = panels(len(QUANTITIES) + 1, top=0.2)
    for axes, (key, label) in zip(all_axes, QUANTITIES.items()):
        _plot_densities(axes, [entry[key] for entry in entries], label)
    axes, lines = all_axes[-1], []
    for number, entry in enumerate(entries):
        curve = {key: np.array(values, float) for key, values in entry["correlation"].items()}
        sound = curve["pairs"] >= LEAST_PAIRS
        lines += axes.plot(curve["distances"][sound], curve["values"][sound], color=f"C{number}")
    axes.axhline(0, color=GREY, lw=0.7)
    axes.update_datalim([(0, -1), (0, 1)])
    axes.autoscale_view()
    axes.set(xlim=(0, None), xlabel="distance (m)", ylabel="correlation of velocity")
    add_legend(all_axes[0], lines, titles, frameon=True, edgecolor="w")
    return figure


def neighbours(folder: Folder, *others: Folder) -> Figure:
    """Where an animal's neighbours are, as it swims up the page from the middle."""
    titles, entries = zip(*_entries([folder, *others]))
    maps = [entry["neighbour_map"] for entry in entries]
    radii = [max(it["radius"], 1e-9) for it in maps]
    areas = [(2 * radius / len(it["counts"])) ** 2 for it, radius in zip(maps, radii)]
    densities = [np.array(it["counts"]) / max(it["centres"], 1) / area
                 for it, area in zip(maps, areas)]
    peak = max(1e-9, *(density.max() for density in densities))
    figure, all_axes = panels(len(maps), height=1.8)
    for axes, title, density, radius in zip(all_axes, titles, densities, radii):
        # The rows run ahead, and the columns to the left. Only the disc is counted.
        edges = np.linspace(-radius, radius, len(density) + 1)
        middles = (edges[1:] + edges[:-1]) / 2
        disc = np.where(np.hypot(*np.meshgrid(middles, middles)) > radius, np.nan, density)
        cells = axes.pcolormesh(-edges, edges, disc, vmin=0, vmax=peak, rasterized=True)
        axes.plot(0, 0, "^", color="white", markersize=5)
        axes.set(aspect=1, xlabel="to the right (m)", ylabel="ahead (m)")
        set_title(axes, title)
        add_colour_bar(axes, cells, "neighbours per m²")
    return figure
