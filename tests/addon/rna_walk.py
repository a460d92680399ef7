"""Visiting every property that a data-block has, whatever the version of Blender."""

import re
from contextlib import suppress
from uuid import uuid4

import bpy
import numpy as np

# Refine makes more of these. All get the same values, and the first stands for them.
_ELEMENTS = {"vertices", "edges", "polygons", "loops", "points", "bezier_points", "curves", "data"}
_ELEMENTS |= {"uv", "pin", "vertex_selection", "edge_selection"}
# Parts of their owner, though they can be assigned.
_OWNED = {"drawing", "asset_data"}


def snapshot(block, skip):
    """The value of each property, by its path. ``skip`` is a pattern for the names to omit."""
    found = list(_walk(block, skip, first_only=True))
    return {path: _plain(_follow(block, path)) for path, _ in found}


def change_all(block, skip):
    """Give each writable property another value. Returns the names of those that took none."""
    found = [each for each in _walk(block, skip, first_only=False) if not each[1].is_readonly]
    stuck = found
    for _ in range(2):  # Some take a value only once another has changed.
        stuck = [(path, prop) for path, prop in stuck if not _change(block, path, prop)]
    changed = {path for path, _ in found} - {path for path, _ in stuck}
    return {name_of(path) for path, _ in stuck} - set(map(name_of, changed))


def name_of(path):
    """Such as "splines.points.tilt". In a path, a key of a collection is a tuple of one."""
    return ".".join(step for step in path if isinstance(step, str))


def _walk(block, skip, first_only):
    """Each ``(path, property)`` that holds a value. What two paths lead to is visited once."""
    seen = set()

    def visit(part, path):
        if (identity := (part.as_pointer(), part.bl_rna.identifier)) not in seen:
            seen.add(identity)
            yield from properties(part, part.bl_rna, path)

    def properties(owner, rna, path):
        for prop in rna.properties:
            name, here = prop.identifier, (*path, prop.identifier)
            if name == "rna_type" or re.search(skip, name_of(here)):
                continue
            value = getattr(owner, name)
            is_part = prop.type == "POINTER" and (prop.is_readonly or name in _OWNED)
            if prop.type == "COLLECTION" and not _is_block(next(iter(value), None)):
                # Attributes have no fixed order.
                keys = value.keys() if name.endswith("attributes") else range(len(value))
                for key in keys[: 1 if first_only and name in _ELEMENTS else None]:
                    yield from visit(value[key], (*here, (key,)))
                if prop.srna:  # What the collection itself has, such as its active item.
                    yield from properties(value, prop.srna, here)
            elif is_part and value and not _is_block(value):
                yield from visit(value, here)
            else:
                yield here, prop

    return visit(block, ())


def _follow(value, path):
    """Always from the data-block: setting one property may move the others in memory."""
    for step in path:
        value = getattr(value, step) if isinstance(step, str) else value[step[0]]
    return value


def _is_block(value):
    """Shape keys count as a part of their mesh or curve."""
    return isinstance(value, bpy.types.ID) and not isinstance(value, bpy.types.Key)


def _plain(value):
    if isinstance(value, bpy.types.bpy_prop_collection):
        return [_plain(item) for item in value]
    if isinstance(value, bpy.types.bpy_struct):
        return type(value).__name__, getattr(value, "name", None) or repr(value).partition("]")[2]
    if isinstance(value, str | bytes | set | None):
        return value
    return np.round(np.array(value, float), 4).tolist()


def _change(block, path, prop):
    before = _plain(_follow(block, path))
    for value in _candidates(_follow(block, path[:-1]), prop):
        with suppress(TypeError, ValueError, RuntimeError, AttributeError):
            setattr(_follow(block, path[:-1]), prop.identifier, value)
        if _plain(_follow(block, path)) != before:
            return True
    return False


def _candidates(owner, prop):
    value = getattr(owner, prop.identifier)
    match prop.type:
        case "BOOLEAN":
            return [np.logical_not(value).tolist()]
        case "INT":
            return [np.add(value, step).tolist() for step in (1, -1)]
        case "FLOAT":
            return [np.add(value, step).tolist() for step in (0.25, -0.25, 1.5)]
        case "STRING":
            return [value + (b"2" if isinstance(value, bytes) else "2"), str(uuid4())]
        case "ENUM":
            names = prop.enum_items.keys()[::-1]
            return [{name} for name in names] if prop.is_enum_flag else names
    if isinstance(owner, bpy.types.bpy_prop_collection):
        return list(owner)
    kinds = [getattr(bpy.data, name) for name in dir(bpy.data)]
    blocks = [b for kind in kinds if isinstance(kind, bpy.types.bpy_prop_collection) for b in kind]
    siblings = getattr(owner.id_data, "key_blocks", [])
    return [b for b in (*blocks, *siblings) if b != owner.id_data]
