"""Grease Pencil, from Blender 4.3 on. Each drawing is one part."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import bpy

from ...nucc_core import InputError
from ...nucc_core.topology import Polylines
from ..geometry import Geometry
from ..rna import copy_properties
from .attributes import activate_attribute, active_attribute, write_positions
from .curve_arrays import curve_sizes, read_curves, resize_curves, without_selection, write_curves

# A live result has one drawing in each layer, on Blender's earliest frame so that it always shows.
_LIVE_FRAME = -1_048_574
# The first three are already in the evaluated strokes; the rest concern only the editor.
_NOT_MATCHED = ("tint_color", "tint_factor", "radius_offset", "select", "lock", "lock_frame")


class _Repeat(NamedTuple):
    """A frame that shows the drawing of the frame numbered ``first``."""

    layer: str
    number: int
    first: int
    keyframe_type: str
    select: bool


def read(obj: bpy.types.Object, selected_only: bool) -> list[Geometry[Polylines]]:
    """See `Kind.read`."""
    if obj.vertex_groups:
        raise InputError(
            "Python cannot read the vertex groups of Grease Pencil, so they would be lost; "
            "remove them, or use a live result"
        )
    return read_drawings(obj, selected_only)


def read_drawings(obj: bpy.types.Object, selected_only: bool) -> list[Geometry[Polylines]]:
    """Without the vertex groups. Locked layers are left out, and what Edit Mode does not show."""
    parts = {}
    for layer in obj.data.layers:
        if layer.lock or (selected_only and layer.hide):
            continue
        for frame in filter(None, [layer.current_frame()] if selected_only else layer.frames):
            # Frames may share a drawing, which is refined once.
            if frame.drawing and frame.drawing.as_pointer() not in parts:
                part = _read(frame.drawing, layer.name, frame.frame_number, selected_only)
                parts[frame.drawing.as_pointer()] = part
    return list(parts.values())


def read_evaluated(
    obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph
) -> list[Geometry[Polylines]]:
    """See `Kind.read_evaluated`."""
    frames = [(layer, layer.current_frame()) for layer in obj.data.layers]
    return [
        without_selection(_read(frame.drawing, layer.name, _LIVE_FRAME, selected_only=False))
        for layer, frame in frames
        if frame and frame.drawing
    ]


def point_count(data: Any) -> int:
    """See `Kind.point_count`: those of the drawings on this frame."""
    frames = filter(None, (layer.current_frame() for layer in data.layers))
    return sum(frame.drawing.attributes.domain_size("POINT") for frame in frames if frame.drawing)


def copy(data: Any) -> Any:
    """See `Kind.copy`.

    Older versions copy a drawing that frames share as if it had one user, and deleting either frame
    then loses it. So the frames that repeat a drawing are taken out, and put back on both sides.
    """
    if bpy.app.version >= (5, 2):
        return data.copy()
    repeats = [repeat for layer in data.layers for repeat in _repeats(layer)]
    for repeat in repeats:
        data.layers[repeat.layer].frames.remove(repeat.number)
    both = [data]
    try:
        both.append(data.copy())
    finally:
        for each, repeat in product(both, repeats):
            frames = each.layers[repeat.layer].frames
            frame = frames.copy(repeat.first, repeat.number, instance_drawing=True)
            frame.keyframe_type, frame.select = repeat.keyframe_type, repeat.select
    return both[1]


def write(obj: bpy.types.Object, parts: list[Geometry[Polylines]]) -> None:
    """See `Kind.write`."""
    for part in parts:
        drawing, sizes = _drawing(obj.data, part), part.topology.sizes
        present, active = curve_sizes(drawing.curve_offsets), active_attribute(drawing)
        resize_curves(
            present, sizes, drawing.add_strokes, drawing.remove_strokes, drawing.resize_strokes
        )
        write_curves(drawing, part, drawing.add_strokes)
        activate_attribute(drawing, active)
        drawing.tag_positions_changed()
    obj.data.update_tag()


def move(obj: bpy.types.Object, parts: list[Geometry[Polylines]]) -> None:
    """See `Kind.move`."""
    for part in parts:
        drawing = _drawing(obj.data, part)
        write_positions(drawing, part.points)
        drawing.tag_positions_changed()
    obj.data.update_tag()


def match(result: bpy.types.Object, cage: bpy.types.Object) -> None:
    """See `Kind.match`: the layers, with a drawing in just those that show one in the cage."""
    data: Any = result.data
    shown = {layer.name: layer for layer in cage.data.layers if layer.current_frame()}
    for layer in data.layers:
        for number in [frame.frame_number for frame in layer.frames]:
            if number != _LIVE_FRAME or layer.name not in shown:
                layer.frames.remove(number)
    for name, source in shown.items():
        layer = data.layers.get(name) or data.layers.new(name)
        if not layer.frames:
            layer.frames.new(_LIVE_FRAME)
        copy_properties(source, layer, skip=_NOT_MATCHED)
        if layer.tint_factor or layer.radius_offset:
            layer.tint_factor = layer.radius_offset = 0
    if [name for name in data.layers.keys() if name in shown] != list(shown):  # noqa: SIM118
        for name in shown:
            data.layers.move_top(data.layers[name])
    copy_properties(cage.original.data, data)


def _repeats(layer: Any) -> Iterator[_Repeat]:
    sharing = defaultdict(list)
    for frame in layer.frames:
        if frame.drawing:
            sharing[frame.drawing.as_pointer()].append(frame)
    for first, *others in sharing.values():
        # A drawing whose users are miscounted already would not survive losing a frame.
        if first.drawing.user_count > len(others):
            for frame in others:
                numbers = frame.frame_number, first.frame_number
                yield _Repeat(layer.name, *numbers, frame.keyframe_type, frame.select)


def _read(drawing: Any, layer: str, frame: int, selected_only: bool) -> Geometry[Polylines]:
    part = read_curves(drawing, drawing.curve_offsets, selected_only)
    return replace(part, details={"layer": layer, "frame": frame})


def _drawing(data: Any, part: Geometry[Polylines]) -> Any:
    return data.layers[part.details["layer"]].get_frame_at(part.details["frame"]).drawing
