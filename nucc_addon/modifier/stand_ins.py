"""Copies that show how an object looks under some of its modifiers, with each of its shape keys."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...nucc_core import InputError
from ...nucc_core.arrays import Values
from ..geometry import Geometry, ShapeKey
from ..kinds import kind_of
from ..kinds.shape_keys import key_blocks
from ..refine.transaction import Transaction, remove
from ..rna import read_array, write_array
from ..stage import acting_on
from . import halves, stack

# A key that moves a point by less than this share of its largest move does not reach it.
_NO_REACH = 1e-4
# The weight that the fringe of a mask is raised to. At less, the unmasked key would be crumpled.
_FRINGE = 0.5


@contextmanager
def copies_of(stacks: Mapping[Any, Collection[Any]]) -> Iterator[dict[Any, Any]]:
    """For each object a copy that stands still, and has only these of its modifiers.

    Meshes and hair are in the scene, on which their other modifiers may depend. They come and go
    together, because each change to the scene has all our modifiers run again.
    """
    scene: Any = bpy.context.scene
    render, made, copies = scene.render, [], {}
    allowed = render.simplify_subdivision
    try:
        for obj, modifiers in stacks.items():
            copies[obj] = copy = obj.copy()
            copy.data = obj.data.copy()
            made += [copy, copy.data]
            _strip(copy, {modifier.name for modifier in modifiers})
            if copy.type in ("MESH", "CURVES"):
                scene.collection.objects.link(copy)
        levels = [getattr(each, "levels", 0) for kept in stacks.values() for each in kept]
        if render.use_simplify and allowed < max(levels, default=0):
            render.simplify_subdivision = max(levels)
        yield copies
    finally:
        remove(*made)
        if render.simplify_subdivision != allowed:
            render.simplify_subdivision = allowed


def _strip(copy: Any, names: Collection[str]) -> None:
    data = copy.data
    for block in filter(None, (copy, data, getattr(data, "shape_keys", None))):
        block.animation_data_clear()
    copy.hide_viewport = False
    if copy.parent_type in ("ARMATURE", "LATTICE"):  # Such a parent deforms, and goes on doing so.
        copy.parent_type = "OBJECT"
    for modifier in list(copy.modifiers):
        if modifier.name in names:
            modifier.show_viewport = True
        else:
            copy.modifiers.remove(modifier)
    if copy.type == "MESH":
        halves.match_inputs(stack.nucc_modifier(copy), halves.subdivision_for(copy))
        # It shows its basis, which `_Keys` rewrites for each look.
        for block in key_blocks(data)[:0:-1]:
            copy.shape_key_remove(block)
    elif copy.type == "CURVE":
        data.dimensions, data.bevel_mode = "3D", "ROUND"
        data.bevel_depth = data.extrude = data.offset = 0
        copy.show_only_shape_key = True


def curve_looks(copy: Any, stage: Any) -> list[Values]:
    """The points that the modifier makes of a curve object, or of each of its shape keys."""
    looks = []
    with _alone(copy, stage):
        for index, block in enumerate(key_blocks(copy.data) or [None]):
            if block:
                copy.active_shape_key_index, block.mute = index, False
            shown = copy.evaluated_get(bpy.context.evaluated_depsgraph_get())
            looks.append(read_array(shown.to_mesh().vertices, "co", np.float32, 3))
            shown.to_mesh_clear()
    return looks


def applied_drawings(obj: Any, copy: Any, stage: Any) -> Any:
    """Only Blender's own Apply reaches the drawings of all frames, and their vertex groups."""
    with _alone(copy, stage), Transaction() as transaction:
        copy.data = transaction.own(kind_of(obj).copy(obj.data))
        bpy.ops.object.modifier_apply(modifier=copy.modifiers[0].name, all_keyframes=True)
    return copy.data


@contextmanager
def _alone(copy: Any, stage: Any) -> Iterator[None]:
    """Blender evaluates the whole scene for each keyframe or shape key."""
    stage.collection.objects.link(copy)
    try:
        with acting_on(copy, stage):
            yield
    finally:
        stage.collection.objects.unlink(copy)


def evaluated(obj: Any, copy: Any, taken: Collection[str]) -> Geometry[Any]:
    """A mesh or hair as its stand-in looks, with its shape keys.

    ``taken`` names the vertex groups whose weights must not change. The details gain "materials",
    and "masks": the vertex group of each key that needs another.
    """
    depsgraph = bpy.context.evaluated_depsgraph_get()
    shown = copy.evaluated_get(depsgraph)
    if any(i.is_instance and i.parent == shown for i in _instances(copy, depsgraph)):
        raise InputError("its nodes make instances, which would be lost; realize them first")
    (result,) = kind_of(obj).read(shown, False)
    materials = [each and each.original for each in shown.data.materials]
    details = result.details | {"materials": materials, "masks": {}}
    # Fields that nodes have captured linger as attributes with such names.
    named = {name: each for name, each in result.attributes.items() if not name.startswith(".a_")}
    result = replace(result, attributes=named, details=details)
    has_keys = getattr(obj.data, "shape_keys", None)
    return _Keys(obj, copy, result).carried(taken) if has_keys else result


def _instances(obj: Any, depsgraph: Any) -> Any:
    """Listing them visits the whole scene, so that is done only if nodes could have made some."""
    has_others = sum(modifier.type == "NODES" for modifier in obj.modifiers) > 1
    return depsgraph.object_instances if has_others and obj.instance_type == "NONE" else ()


class _Keys:
    """The modifier is not linear, so each key is found from how the mesh looks with it at 1."""

    def __init__(self, obj: Any, copy: Any, result: Geometry[Any]) -> None:
        self._blocks, self._copy, self._result = key_blocks(obj.data), copy, result
        (self._cage,) = kind_of(obj).read(obj, False)
        self._old = {key.name: key.points for key in self._cage.shape_keys}
        self._basis = self._cage.shape_keys[0].points

    def carried(self, taken: Collection[str]) -> Geometry[Any]:
        """The result with its keys."""
        rest, (basis, *blocks) = self._result.points, self._blocks
        offset_keys = [b for b in blocks if b.id_data.use_relative and b.relative_key != b]
        offsets = {block.name: self._offset(block) for block in offset_keys}
        weights = dict(self._result.weights)
        masks: dict[str, str] = {}
        for group in {block.vertex_group for block in offset_keys} & self._cage.weights.keys():
            masked = [block for block in offset_keys if block.vertex_group == group]
            mask = self._unmask(group, masked, offsets)
            if (mask != weights[group].values).any():
                name = f"{group[:50]} Mask" if group in taken else group
                weights[name] = replace(weights[group], values=mask)
                masks |= {block.name: name for block in masked}

        points = {basis.name: rest}

        def points_of(block: Any, way: tuple[Any, ...]) -> Values:
            if block.name not in points and block.name in offsets and block not in way:
                below = points_of(block.relative_key, (*way, block))
                points.setdefault(block.name, below + offsets[block.name])
            elif block.name not in points:
                points[block.name] = self._look(block, self._old[block.name])
            return points[block.name]

        keys = [ShapeKey(block.name, points_of(block, ())) for block in self._blocks]
        details = self._result.details | {"masks": masks}
        return replace(self._result, shape_keys=keys, weights=weights, details=details)

    def _offset(self, block: Any, mask: Values | float = 1.0) -> Values:
        """How far the key at 1 moves the result."""
        offset = self._old[block.name] - self._old[block.relative_key.name]
        return self._look(block, self._basis + mask * offset) - self._result.points

    def _unmask(self, group: str, blocks: list[Any], offsets: dict[str, Values]) -> Values:
        """The weights for the keys that a group masks, whose offsets are changed to match.

        Smoothing spreads a masked move a little further than the weights, which are only
        interpolated. So they are raised in that fringe, enough for each key to fade out there.
        """
        mask = self._result.weights[group].values
        moves = {b.name: self._offset(b, self._cage.weights[group].values) for b in blocks}
        for name, move in moves.items():
            lengths = np.linalg.norm([move, offsets[name]], axis=2, keepdims=True)
            share = lengths[0] / (lengths.max() or 1)
            needed = np.maximum(share, np.minimum(np.sqrt(share), _FRINGE))
            mask = np.where((share > _NO_REACH) & (needed > mask + _NO_REACH), needed, mask)
        for name, move in moves.items():
            offsets[name] = move / np.maximum(mask, _NO_REACH) * (mask > _NO_REACH)
        return mask

    def _look(self, block: Any, points: Values) -> Values:
        write_array(self._copy.data.shape_keys.reference_key.points, "co", points, np.float32)
        self._copy.data.update()
        mesh = self._copy.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
        look = read_array(mesh.vertices, "co", np.float32, 3)
        corners = read_array(mesh.loops, "vertex_index", np.uint32)[:, 0]
        if len(look) != len(self._result.points) or not np.array_equal(
            corners, self._result.topology.corner_verts
        ):
            raise InputError(
                f"with shape key {block.name!r} its modifiers make other faces, as when the key "
                "opens a Mirror's seam; change the key or those modifiers"
            )
        return look
