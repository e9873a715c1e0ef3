"""A reader for each format, by the name that --format takes. The first to know a file reads it.

A reader has `from_table(table, options)`, `from_arrays(arrays, options)` or both. They return None
for a file that is not theirs, and otherwise a Recording, or a table's Layout.
"""

from types import ModuleType

from . import (animalta, anipose, deeplabcut, idtracker, idtrackerai, movebank, movement,
               plain_array, plain_table, run, sleap, toxtrac, trackmate, trackr, trex)

FORMATS: dict[str, ModuleType] = dict(
    deeplabcut=deeplabcut, sleap=sleap, idtrackerai=idtrackerai, idtracker=idtracker, trex=trex,
    anipose=anipose, trackmate=trackmate, trackr=trackr, toxtrac=toxtrac, animalta=animalta,
    movement=movement, movebank=movebank, run=run, table=plain_table, array=plain_array)
