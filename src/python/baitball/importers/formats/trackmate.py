"""TrackMate's table of spots. From version 7, three more rows of names and units follow its header.

ID numbers the spots, and a spot in no track has no TRACK_ID. An uncalibrated film has its places
in pixels and its times in frames. Older tables name no units, so their times are not used.
"""

from __future__ import annotations

from ..headings import SECONDS, find_points
from ..layout import NO, Layout, roles_named
from ..recording import Facts, Options
from ..table import Table


def from_table(table: Table, options: Options) -> Layout | None:
    if not table.has("TRACK_ID", "POSITION_X", "POSITION_Y") or not (
            options.format or table.has("POSITION_T") or table.has("ID", "FRAME")):
        return None
    roles = roles_named(table, id="TRACK_ID", frame="FRAME", time="POSITION_T")
    if "frame" in roles and not any(row[it].strip("()").lower() in SECONDS
                                    for row in table.below for it in roles.get("time", [])):
        roles.pop("time", None)
    points = [it for it in find_points(table.headings) if not it.label][:1]
    visible = table.find("VISIBILITY")
    return Layout(Facts("TrackMate", y_down=True), points, roles,
                  {} if visible is None else {visible: NO})
