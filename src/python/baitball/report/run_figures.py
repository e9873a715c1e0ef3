"""The figures of a run: its measures, the course of its events, and what it cost."""

from __future__ import annotations

from typing import Sequence

import numpy as np
import pandas as pd
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from .panels import GREY, add_legend, lanes, panels, plain, set_title, shortened
from .sources import (Folder, NothingToPlot, RunSource, choose, numbers_in, open_run,
                      readable_unit, varies, with_unit)

MOST_MEASURES = 80
MOST_BARS = 20_000


def _time_label(runs: Sequence[RunSource]) -> str:
    units = {run.outline["time_unit"] for run in runs}
    return with_unit("time", units.pop() if len(units) == 1 else "")


def _mark_changes(axes: Axes, run: RunSource, colour: str) -> object:
    marks = LineCollection([[(change.time, 0), (change.time, 1)] for change in run.changes],
                           colors=colour, linestyles="dashed", lw=0.9, zorder=3,
                           transform=axes.get_xaxis_transform())
    return axes.add_collection(marks, autolim=False)


def shared_measures(runs: Sequence[RunSource]) -> list[str]:
    """Those that vary or differ, by the first run's names, and the main ones first."""
    first, names = runs[0], []
    for name in first.curves:
        own = [first.name_in(run, name) for run in runs]
        if all(it in run.curves for it, run in zip(own, runs)):
            units = {run.meaning(it).unit for it, run in zip(own, runs)} - {""}
            curves = [run.curves[it] for it, run in zip(own, runs)]
            if len(units) <= 1 and max(map(len, curves)) > 1 and varies(np.concatenate(curves)):
                names.append(name)
    return list(dict.fromkeys(first.main_measures(names) + names))[:MOST_MEASURES]


def _plot_measure(axes: Axes, runs: Sequence[RunSource], name: str) -> dict[object, str]:
    """Returns the entries of a legend."""
    meaning, entries = runs[0].meaning(name), {}
    for number, run in enumerate(runs):
        own_name = runs[0].name_in(run, name)
        curve = run.curves[choose(own_name, run.curves, f"measure of {run.title}")]
        # Recorded tracks may begin at any time, so two runs are plotted from their own starts.
        times = curve.index.to_numpy() - (curve.index.min() if len(runs) > 1 else 0)
        known = curve.notna().to_numpy()
        line, = axes.plot(times[known], curve.to_numpy()[known], color=f"C{number}",
                          lw=2.2 if number < len(runs) - 1 else 1.5,
                          marker="o" if known.sum() == 1 else "",
                          drawstyle="steps-post" if meaning.labels else "default")
        axes.update_datalim(np.c_[times, times], updatey=False)
        if len(runs) > 1:
            entries[line] = run.title
        if run.changes:
            marks = _mark_changes(axes, run, f"C{number}" if len(runs) > 1 else GREY)
            entries[marks] = "a key was changed"
    set_title(axes, name)
    axes.set(xlabel=_time_label(runs), ylabel=shortened(readable_unit(meaning.unit), 24))
    if meaning.labels:
        axes.set_yticks(range(len(meaning.labels)), [shortened(it, 11) for it in meaning.labels],
                        fontsize="small")
    return entries


def measures(run: Folder, *others: Folder, names: Sequence[str] | None = None) -> Figure:
    """A panel for each measure against time, with a curve for each run or import.

    Without `names`, it has all that vary. Dashed lines mark where a run was steered.
    """
    runs = [open_run(it) for it in (run, *others)]
    names = [names] if isinstance(names, str) else names or shared_measures(runs)
    if not names:
        raise NothingToPlot(f"no measure of {runs[0].folder} varies; give `names`")
    figure, all_axes = panels(len(names))
    entries = [_plot_measure(axes, runs, name) for axes, name in zip(all_axes, names)][0]
    if entries:
        add_legend(all_axes[0], list(entries), list(entries.values()), frameon=True, edgecolor="w")
    return figure


def _phases(run: RunSource) -> pd.DataFrame:
    """A row for each phase, from the event that begins it to the next that begins or ends one."""
    chart = run.outline["timeline"]
    columns = ["time", "event", chart["member"]] if chart else []
    events = run.table(chart["file"], usecols=columns.__contains__) if chart else pd.DataFrame()
    if events.shape[1] < 3:
        return pd.DataFrame()
    events = events[events["event"].isin(list(chart["phases"]))]
    numbers = numbers_in(events[["time", chart["member"]]])
    bars = pd.DataFrame({"start": numbers["time"], "member": numbers[chart["member"]].fillna(-1),
                         "phase": events["event"].map(chart["phases"])})
    ends = bars.groupby("member")["start"].shift(-1).fillna(run.outline["reached"])
    bars["length"] = (ends - bars["start"]).clip(lower=0)
    return bars.dropna().nlargest(MOST_BARS, "length")


def timeline(run: Folder, until: float = 0) -> Figure:
    """What the pod and each whale did when. The axis of time runs at least as far as `until`."""
    run = open_run(run)
    chart, bars = run.outline["timeline"], _phases(run)
    if bars.empty:
        raise NothingToPlot(f"{run.folder} has no events to chart")
    order = [phase for phase in dict.fromkeys(chart["phases"].values()) if phase]
    shown = [phase for phase in order if phase in set(bars["phase"])]
    order = order if len(order) <= len(rcParams["axes.prop_cycle"]) else shown  # no colour twice
    members = sorted({-1, *range(len(run.outline["roles"])), *bars["member"].astype(int)})
    labels = [f"{chart['member']} {it}" if it >= 0 else chart["group"] for it in members]
    figure, axes = lanes(labels, top=0.2 + 0.2 * -(-len(shown) // 4))
    handles = {}
    for (member, phase), own in bars.groupby(["member", "phase"]):
        handles[phase] = axes.broken_barh(own[["start", "length"]].to_numpy(),
                                          (members.index(member) - 0.38, 0.76),
                                          color=f"C{order.index(phase)}", lw=0.5)
    _mark_changes(axes, run, "black")
    axes.set(xlim=(0, max(run.outline["reached"], until, 1e-9)), xlabel=plain(_time_label([run])))
    add_legend(axes, [handles[phase] for phase in shown], shown, ncol=4, loc="lower left",
               bbox_to_anchor=(0, 1), borderaxespad=0, fontsize="medium")
    return figure


def timings(run: Folder) -> Figure:
    """The seconds that the run spent in each phase of its steps."""
    run = open_run(run)
    seconds = run.summary.get("performance", {}).get("phase_seconds")
    if not seconds:
        raise NothingToPlot(f"{run.folder} has no timings")
    figure, axes = lanes(list(seconds))
    axes.barh(range(len(seconds)), list(seconds.values()), 0.7)
    axes.set_xlabel("seconds")
    return figure
