"""Keeping a result exactly on its cage.

It is the cage's child, with no transform of its own. Blender gives it one whenever it keeps
children in place, as on Apply Transform, Set Origin and Parent, so each update takes that away.
"""

from typing import Any

import bpy
from mathutils import Matrix

from ..animation import animation_curves
from .undo import require_whole_reading

_AT_REST = {
    "location": (0, 0, 0),
    "rotation_euler": (0, 0, 0),
    "rotation_quaternion": (1, 0, 0, 0),
    "rotation_axis_angle": (0, 0, 1, 0),
    "scale": (1, 1, 1),
    "delta_location": (0, 0, 0),
    "delta_rotation_euler": (0, 0, 0),
    "delta_rotation_quaternion": (1, 0, 0, 0),
    "delta_scale": (1, 1, 1),
}
_IDENTITY = Matrix.Identity(4)
_CONSTRAINT = "NUCC Cage"


def is_child_in_place(result: bpy.types.Object, cage: bpy.types.Object) -> bool:
    """Whether the result is the cage's child, with no transform of its own."""
    is_child = (result.parent, result.parent_type) == (cage, "OBJECT")
    return is_child and result.matrix_parent_inverse == result.matrix_basis == _IDENTITY


def put_on_cage(result: bpy.types.Object, cage: bpy.types.Object) -> None:
    """Hold the result to the cage, unless its own transform is animated."""
    if _is_held(result, cage):
        return
    if any(curve.data_path in _AT_REST for curve in animation_curves(result)):
        return
    if result.parent == cage:
        # What hangs from the result stays where it is.
        offset = result.matrix_parent_inverse @ result.matrix_basis
        for child in result.children:
            child.matrix_parent_inverse = offset @ child.matrix_parent_inverse
            require_whole_reading()
    _remove_constraint(result)
    if _copies_its_children(cage):
        constraint: Any = result.constraints.new("COPY_TRANSFORMS")
        constraint.name, constraint.target, result.parent = _CONSTRAINT, cage, None
    else:
        result.parent, result.parent_type = cage, "OBJECT"
    result.matrix_parent_inverse = _IDENTITY
    for name, value in _AT_REST.items():
        setattr(result, name, value)


def set_locked(result: bpy.types.Object, is_locked: bool) -> None:
    """Have Move, Rotate and Scale pass the result over, or set it free where it is."""
    result.lock_location = result.lock_rotation = result.lock_scale = (is_locked,) * 3
    if not is_locked and _CONSTRAINT in result.constraints:
        result.matrix_basis = result.matrix_world
        _remove_constraint(result)


def _is_held(result: bpy.types.Object, cage: bpy.types.Object) -> bool:
    constraint: Any = result.constraints.get(_CONSTRAINT)
    if _copies_its_children(cage):
        return result.parent is None and constraint is not None and constraint.target == cage
    return constraint is None and is_child_in_place(result, cage)


def _copies_its_children(cage: bpy.types.Object) -> bool:
    """As its child, the result would appear on each vertex or face instead of in its place."""
    return cage.instance_type in ("VERTS", "FACES")


def _remove_constraint(result: bpy.types.Object) -> None:
    if constraint := result.constraints.get(_CONSTRAINT):
        result.constraints.remove(constraint)
