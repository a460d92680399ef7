"""Keeping a result exactly on its cage.

It is the cage's child, with no transform of its own. Blender gives it one whenever it keeps
children in place, as on Apply Transform, Set Origin and Parent, so each update takes that away.
Where a child would not be in the cage's place, a constraint stands in for the parent.
"""

from functools import partial
from typing import Any

import bpy
from mathutils import Matrix

from ..animation import animation_curves
from .undo import Blocks, note_side_effect

CONSTRAINT = "NUCC Cage"
MIX_MODE = "BEFORE_FULL"
"""As a parent acts."""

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


def is_path(obj: Any) -> bool:
    """Whether the object is a curve that carries its children along itself."""
    return obj.type == "CURVE" and bool(obj.data.use_path)


def is_child_in_place(result: bpy.types.Object, cage: bpy.types.Object) -> bool:
    """Whether the result is the cage's child, with no transform of its own."""
    is_child = (result.parent, result.parent_type) == (cage, "OBJECT")
    return is_child and result.matrix_parent_inverse == result.matrix_basis == _IDENTITY


def attach(result: bpy.types.Object, cage: bpy.types.Object) -> None:
    """Make the result move with the cage."""
    _remove_constraint(result)
    if _displaces_children(cage):
        constraint: Any = result.constraints.new("COPY_TRANSFORMS")
        constraint.name, constraint.target, constraint.mix_mode = CONSTRAINT, cage, MIX_MODE
        result.constraints.move(len(result.constraints) - 1, 0)
        result.parent = None
    else:
        result.parent, result.parent_type = cage, "OBJECT"
    result.matrix_parent_inverse = _IDENTITY


def put_on_cage(result: bpy.types.Object, cage: bpy.types.Object) -> None:
    """Hold the result to the cage, unless its own transform is animated."""
    if _is_held(result, cage):
        return
    if any(curve.data_path in _AT_REST for curve in animation_curves(result)):
        return
    # What hangs from the result stays where it is, unless it travels along it.
    if (offset := _offset(result, cage)) not in (None, _IDENTITY) and not is_path(result):
        for child in result.children:
            inverse = child.matrix_parent_inverse.copy()
            note_side_effect(result, child, partial(_set_parent_inverse, inverse))
            child.matrix_parent_inverse = offset @ inverse
    attach(result, cage)
    for name, value in _AT_REST.items():
        setattr(result, name, value)


def set_free(result: bpy.types.Object, cage: bpy.types.Object | None) -> None:
    """Leave the result where it is, with the cage's own parent, unless the cage moves by itself."""
    if cage is None:
        _remove_constraint(result)
    elif not (cage.animation_data or cage.constraints or cage.rigid_body):
        if (offset := _offset(result, cage)) is None:
            return
        _remove_constraint(result)
        for name in ("parent", "parent_type", "parent_bone", "parent_vertices"):
            setattr(result, name, getattr(cage, name))
        result.matrix_parent_inverse = cage.matrix_parent_inverse
        result.matrix_basis = cage.matrix_basis @ offset


def hand_over(child: bpy.types.Object, result: bpy.types.Object, cage: Any) -> None:
    """Give the result's child to the cage, where it stands, or as far along the path as it was."""
    matrix, inverse = child.matrix_world.copy(), child.matrix_parent_inverse.copy()
    stays_on_path = child.parent_type == "OBJECT" and cage and is_path(cage) and is_path(result)
    child.parent, child.parent_type = cage, "OBJECT"
    if stays_on_path:
        child.matrix_parent_inverse = inverse
    else:
        child.matrix_world = matrix


def set_locked(result: bpy.types.Object, is_locked: bool) -> None:
    """Have Move, Rotate and Scale pass the result over, or not."""
    result.lock_location = result.lock_rotation = result.lock_scale = (is_locked,) * 3


def _is_held(result: bpy.types.Object, cage: bpy.types.Object) -> bool:
    if _displaces_children(cage):
        return _is_constrained(result, cage) and result.matrix_basis == _IDENTITY
    return CONSTRAINT not in result.constraints and is_child_in_place(result, cage)


def _is_constrained(result: bpy.types.Object, cage: bpy.types.Object) -> bool:
    constraint: Any = result.constraints.get(CONSTRAINT)
    return result.parent is None and constraint is not None and constraint.target == cage


def _offset(result: bpy.types.Object, cage: bpy.types.Object) -> Any:
    """The result's transform in the cage's space; None if it does not move with the cage."""
    if _is_constrained(result, cage):
        return result.matrix_basis.copy()
    return result.matrix_parent_inverse @ result.matrix_basis if result.parent == cage else None


def _displaces_children(cage: bpy.types.Object) -> bool:
    """Whether a child would be on its path, or on each vertex or face, and not in its place."""
    return is_path(cage) or cage.instance_type in ("VERTS", "FACES")


def _set_parent_inverse(matrix: Matrix, child: bpy.types.Object, _: Blocks) -> None:
    child.matrix_parent_inverse = matrix


def _remove_constraint(result: bpy.types.Object) -> None:
    if constraint := result.constraints.get(CONSTRAINT):
        result.constraints.remove(constraint)
