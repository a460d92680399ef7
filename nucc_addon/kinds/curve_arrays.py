"""The curves of hair objects and of Grease Pencil drawings, which are stored alike."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...nucc_core.arrays import Ints
from ...nucc_core.topology import Polylines
from ..geometry import Geometry
from ..rna import read_array
from .attributes import read_attributes, read_positions, write_attributes, write_positions


def curve_sizes(offsets: Any) -> Ints:
    """The number of points in each curve."""
    if len(offsets) < 2:  # With no curves, Blender claims one offset and has none.
        return np.empty(0, np.intp)
    return np.diff(read_array(offsets, "value", np.int32)[:, 0]).astype(np.intp)


def read_curves(owner: Any, offsets: Any, selected_only: bool) -> Geometry[Polylines]:
    """The curves of a hair data-block or a drawing."""
    sizes = curve_sizes(offsets)
    lines = Polylines(sizes, np.zeros(len(sizes), dtype=bool))
    part = Geometry(lines, read_positions(owner), read_attributes(owner, skip=("position",)))
    lines = replace(lines, cyclic=part.column("cyclic", len(sizes)) > 0)
    selection = None
    # Without the attribute, all is selected.
    if selected_only and (stored := part.attributes.get(".selection")):
        selection = stored.values[:, 0] > 0
        selection = selection[lines.point_curves] if stored.domain == "curve" else selection
    return replace(part, topology=lines, selection=selection)


def without_selection(part: Geometry[Polylines]) -> Geometry[Polylines]:
    """What is selected in a cage is no part of its shape."""
    shown = {name: a for name, a in part.attributes.items() if not name.startswith(".selection")}
    return replace(part, attributes=shown)


def resize_curves(present: Ints, wanted: Ints, add: Any, remove: Any, resize: Any) -> None:
    """Give the curves the wanted sizes, through their owner's three methods."""
    if len(present) == len(wanted):
        if not np.array_equal(present, wanted):
            resize(wanted.tolist())
        return
    if len(present):
        remove()
    if len(wanted):
        add(wanted.tolist())


def write_curves(owner: Any, part: Geometry[Polylines], add_curves: Any) -> None:
    """Fill curves that already have the right sizes. ``add_curves`` is the owner's method."""
    if not len(part.points):  # Adding no curves to none crashes Blender.
        return
    write_positions(owner, part.points)
    write_attributes(owner, part.attributes, keep=("position",))
    # Blender counts the curves of each type only now and then, and crashes on a stale count.
    # Adding no curves makes it count again, on every version.
    add_curves([])
