"""Draws a scaling table: speed-up, efficiency, time per phase and imbalance, by case."""

import argparse
import csv
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

Row = dict[str, str]


def cores_of(row: Row) -> int:
    return int(row["ranks"]) * int(row["threads"])


def series_of(rows: list[Row]) -> dict[str, list[Row]]:
    """A line for one rank's threads, and one for the ranks at each number of threads."""
    series = {"threads of one rank": [row for row in rows if row["ranks"] == "1"]}
    for threads in dict.fromkeys(row["threads"] for row in rows if row["ranks"] != "1"):
        series[f"ranks of {threads} thread(s)"] = [row for row in rows if row["threads"] == threads]
    return series


def draw_lines(axes: Any, rows: list[Row], column: str, label: str) -> None:
    cores = sorted({cores_of(row) for row in rows})
    ideal = [count / cores[0] if column == "speed_up" else 1 for count in cores]
    axes.plot(cores, ideal, color="0.6", linestyle=":", label="ideal")
    for name, series in series_of(rows).items():
        axes.plot([cores_of(row) for row in series], [float(row[column]) for row in series],
                  marker="o", label=name)
    axes.set_xscale("log", base=2)
    axes.set_xticks(cores, map(str, cores))
    axes.set(xlabel="cores", ylabel=label)
    if column == "speed_up":
        axes.set_yscale("log", base=2)
        axes.set_yticks(ideal, [f"{value:g}" for value in ideal])
        axes.legend(frameon=False, fontsize=8)
    else:
        axes.set_ylim(0, 1.15 * max(1, *(float(row[column]) for row in rows)))


def draw_phases(axes: Any, rows: list[Row]) -> None:
    names = [f"{row['ranks']}x{row['threads']}" for row in rows]
    below = [0.0] * len(rows)
    for column in rows[0]:
        if column.endswith("_seconds") and any(row[column] for row in rows):
            heights = [1e3 * float(row[column] or 0) / int(row["steps"]) for row in rows]
            axes.bar(names, heights, bottom=below, label=column.removesuffix("_seconds"))
            below = [base + height for base, height in zip(below, heights)]
    axes.set(xlabel="ranks x threads", ylabel="ms per step", ylim=(0, 1.35 * max(below)))
    axes.legend(frameon=False, fontsize=8, ncol=3)


def draw(table: Path) -> Path:
    rows = list(csv.DictReader(table.read_text().splitlines()))
    cases = list(dict.fromkeys(row["case"] for row in rows))
    figure = Figure(figsize=(14, 3 * len(cases)), layout="constrained")
    for case, panels in zip(cases, figure.subplots(len(cases), 4, squeeze=False)):
        own = [row for row in rows if row["case"] == case]
        draw_lines(panels[0], own, "speed_up", "speed-up")
        draw_lines(panels[1], own, "efficiency", "efficiency")
        draw_phases(panels[2], own)
        draw_lines(panels[3], own, "imbalance", "busiest rank's work over the mean")
        panels[0].set_title(f"{case}: {table.stem} scaling", loc="left")
    figure.savefig(table.with_suffix(".png"), dpi=110)
    return table.with_suffix(".png")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    print(draw(parser.parse_args().table))
