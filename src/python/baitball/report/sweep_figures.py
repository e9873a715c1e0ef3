"""The figures of a sweep's results against its keys."""

from __future__ import annotations

from typing import Any, Sequence

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .effects import MATTERS, effects, headline
from .means import Groups, groups_of, means_of, one_group
from .panels import (MOST_DOTS, add_colour_bar, add_legend, folded, panels, set_title, shortened,
                     use_log_scale)
from .sources import Folder, NothingToPlot, SweepSource, choose, open_sweep

MOST_CURVES = 6


def keys_by_strength(sweep: SweepSource, result: str) -> list[str]:
    table = effects(sweep)
    return list(dict.fromkeys([*table.loc[table["result"] == result, "key"], *sweep.keys]))


def second_key(sweep: SweepSource, result: str, first: str) -> str | None:
    """The strongest other key that matters, and has few enough values for a curve each."""
    table = effects(sweep)
    others = table[(table["result"] == result) & (table["verdict"] == MATTERS)]
    return next((key for key in others["key"]
                 if key != first and len(groups_of(sweep, key, 3).labels) <= MOST_CURVES), None)


def _name_ticks(axes: Axes, labels: Sequence[str], letters: int) -> None:
    """`letters` fit across the panel."""
    is_crowded = max(map(len, labels)) > letters // len(labels)
    slant: dict[str, Any] = dict(rotation=30, ha="right", rotation_mode="anchor", fontsize="small")
    axes.set_xticks(range(len(labels)), [shortened(it, 16) for it in labels],
                    **(slant if is_crowded else {}))


def _plot_response(axes: Axes, sweep: SweepSource, result: str, key: str, by: Groups | None,
                   size: float) -> list[Any]:
    """Returns a handle for each curve. Cases stand beside their mean, which would hide them."""
    groups = groups_of(sweep, key)
    curves = by or one_group(sweep)
    places = np.log(groups.places) if groups.is_log else groups.places
    unscale: Any = np.exp if groups.is_log else np.asarray
    span = np.ptp(places) + (groups.kind == "words") or 1.0
    step = min(0.05 * span, np.diff(places).min(initial=span) / (1.5 * len(curves.labels)))
    random = np.random.default_rng(0)
    is_dot = random.random(len(sweep.cases)) < MOST_DOTS / len(sweep.cases)
    means, handles = means_of(sweep, result, [curves, groups]), []
    for number in range(len(curves.labels)):
        own = means[means.index.get_level_values(0) == number].droplevel(0)
        shift = step * (number - (len(curves.labels) - 1) / 2) * 1.3
        dots = is_dot & (curves.of_case == number) & (groups.of_case >= 0)
        across = (sweep.keys[key][dots] if groups.kind == "bins" else unscale(
            places[groups.of_case[dots]] + shift + step * random.uniform(0.55, 0.95, dots.sum())))
        axes.plot(across, sweep.results[result][dots], "o", color=f"C{number}", mew=0,
                  markersize=size * (1 if is_dot.sum() < 300 else 0.65),
                  alpha=0.55 if is_dot.sum() < 300 else 0.3)
        colour = f"C{number}" if by else rcParams["text.color"]
        centres = unscale(places[own.index] + shift)
        handles += axes.plot(centres, own["mean"], "D", color=colour, markersize=size, lw=1.1,
                             mfc="white", ls="" if groups.kind == "words" else "-", zorder=4)
        known = own["margin"].notna().to_numpy()
        if known.any():
            mean, margin = own[["mean", "margin"]].to_numpy()[known].T
            axes.errorbar(centres[known], mean, margin, fmt="none", color=colour,
                          capsize=0.8 * size, lw=1.3, zorder=3)
    if groups.is_log:
        use_log_scale(axes.xaxis)
    if groups.kind == "words":
        _name_ticks(axes, groups.labels, int(7 * size) + 6)
        axes.set_xlim(-0.5, len(places) - 0.5)
    codes = sweep.meaning(result).labels
    if codes:
        axes.set_yticks(range(len(codes)), [shortened(it, 11) for it in codes], fontsize="small")
    return handles


def _result_and_keys(sweep: SweepSource, result: str | None) -> tuple[str, list[str]]:
    if sweep.results.empty or sweep.keys.empty:
        raise NothingToPlot(f"no result of {sweep.folder} varies with a key yet")
    result = choose(result or headline(sweep), sweep.results, "result that varies")
    return result, keys_by_strength(sweep, result)


def response(sweep: Folder, result: str | None = None, key: str | None = None,
             by: str | None = None) -> Figure:
    """A result against a key: the cases, and their means with 95% intervals.

    There is a curve for each value of the key `by`. Without `key`, it shows the strongest key, by
    the next one that matters. Without `result`, it is the plot that the report opens with.
    """
    sweep = open_sweep(sweep)
    result, keys = _result_and_keys(sweep, result)
    by = by or (None if key else second_key(sweep, result, keys[0]))
    key = choose(key or keys[0], keys, "varied key")
    curves = groups_of(sweep, choose(by, keys, "varied key"), 3) if by else None
    labels = curves.labels if curves else []
    columns = max(56 // (max(map(len, labels), default=0) + 5), 1)
    figure, (axes,) = panels(1, 4.2, 3, bottom=0.6 if sweep.keys[key].dtype.kind == "f" else 1,
                             top=0.35 + 0.22 * -(-len(labels) // columns) if by else 0.15)
    handles = _plot_response(axes, sweep, result, key, curves, 4.5)
    axes.set(xlabel=folded(sweep.label(key), 60), ylabel=folded(sweep.label(result), 44))
    if by:
        add_legend(axes, handles, labels, title=shortened(sweep.label(by), 60), ncol=columns,
                   loc="lower center", bbox_to_anchor=(0.5, 1), borderaxespad=0, fontsize="medium")
    return figure


def _plot_pair(axes: Axes, sweep: SweepSource, result: str, keys: Sequence[str]) -> None:
    across, up = (groups_of(sweep, key, 5) for key in keys)
    means = means_of(sweep, result, [up, across])["mean"].unstack().reindex(
        index=range(len(up.labels)), columns=range(len(across.labels)))
    cells = axes.imshow(means.to_numpy(), origin="lower", aspect="auto", interpolation="nearest")
    for axis, groups, key in ((axes.xaxis, across, keys[0]), (axes.yaxis, up, keys[1])):
        labels = groups.labels if groups.kind == "words" else [f"{it:.3g}" for it in groups.places]
        ticks = range(0, len(labels), -(-len(labels) // (4 if axis is axes.xaxis else 6)))
        axis.set_ticks(ticks, [shortened(labels[it], 8) for it in ticks], fontsize="small")
        axis.set_label_text(folded(sweep.label(key), 26), fontsize="small")
    add_colour_bar(axes, cells, "")


def responses(sweep: Folder, result: str | None = None,
              keys: Sequence[str] | None = None) -> Figure:
    """A small panel of the result against each key, the strongest first, and then a heat map of
    its mean over the first two."""
    sweep = open_sweep(sweep)
    result, known = _result_and_keys(sweep, result)
    keys = [choose(key, known, "varied key") for key in keys or known]
    has_words = any(sweep.keys[key].dtype.kind != "f" for key in keys)
    figure, all_axes = panels(len(keys) + (len(keys) > 1), left=1.05 if len(keys) > 1 else 0.85,
                              bottom=1.1 if has_words else 0.65)
    for axes, key in zip(all_axes, keys):
        _plot_response(axes, sweep, result, key, None, 3.2)
        axes.set_xlabel(folded(sweep.label(key), 32))
    if len(keys) > 1:
        _plot_pair(all_axes[-1], sweep, result, keys[:2])
    for axes in all_axes:
        set_title(axes, sweep.label(result))
    return figure
