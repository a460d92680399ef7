"""A mesh's vertex groups, and the layer for its skin. Neither has bulk access."""

from typing import Any

import bmesh
import bpy
import numpy as np

from ..geometry import Attribute, Carry, Geometry
from ..rna import write_array
from ..stage import acting_on, empty_scene

# Stands for a member of weight 0, which is not the same as no member. It survives interpolation.
_ZERO_WEIGHT = 1e-25
# Up to this many, a loop over the members is quicker than Blender's operator.
_FEW_MEMBERS = 20_000


def read_weights(obj: bpy.types.Object, mesh: Any) -> dict[str, Attribute]:
    """Each vertex group's weights; 0 for a vertex that is not in it."""
    names = obj.vertex_groups.keys()
    weights = np.zeros((len(names), len(mesh.vertices), 1), np.float32)
    for vertex in mesh.vertices if names else ():
        for member in vertex.groups:
            if member.group < len(names):
                weights[member.group, vertex.index] = max(member.weight, _ZERO_WEIGHT)
    return {
        name: Attribute("point", values, Carry.NUMBER)
        for name, values in zip(names, weights, strict=True)
    }


def write_vertex_layers(obj: bpy.types.Object, part: Geometry[Any]) -> None:
    """Write the vertex groups and make room for skin, while the mesh is still only vertices."""
    weights = {name: attribute.values[:, 0] for name, attribute in part.weights.items()}
    has_skin, members = "radius" in part.extras, sum(map(np.count_nonzero, weights.values()))
    # An object that is in use is a live result, and its handler must not run an operator.
    if members > _FEW_MEMBERS and not (has_skin or obj.users):
        with empty_scene() as stage, acting_on(obj, stage):
            _convert_attributes(obj, weights)
    elif weights or has_skin:
        _write_one_by_one(obj, weights, has_skin)


def _convert_attributes(obj: Any, weights: dict[str, Any]) -> None:
    attributes = obj.data.attributes
    # Attributes and groups share their names.
    unused = {f"weights {number}" for number in range(2 * len(weights))} - weights.keys()
    for name, values in weights.items():
        attributes.active = attributes.new(unused.pop(), "FLOAT", "POINT")
        write_array(attributes.active.data, "value", values)
        bpy.ops.geometry.attribute_convert(mode="VERTEX_GROUP")
        zeros = np.flatnonzero((values > 0) & (values <= 2 * _ZERO_WEIGHT))
        obj.vertex_groups[-1].add(zeros.tolist(), 0, "REPLACE")
        obj.vertex_groups[-1].name = name


def _write_one_by_one(obj: Any, weights: dict[str, Any], has_skin: bool) -> None:
    """Through BMesh, which is cheap without faces."""
    for name in weights:
        obj.vertex_groups.new(name=name)
    editable = bmesh.new()
    try:
        editable.from_mesh(obj.data, vertex_normals=False)
        vertices = editable.verts
        if has_skin:
            vertices.layers.skin.verify()
        layer = vertices.layers.deform.verify()
        vertices.ensure_lookup_table()
        for group, values in enumerate(weights.values()):
            members = np.flatnonzero(values != 0)
            own = np.where(values[members] > 2 * _ZERO_WEIGHT, values[members], 0)
            for index, weight in zip(members.tolist(), own.tolist(), strict=True):
                vertices[index][layer][group] = weight
        editable.to_mesh(obj.data)
    finally:
        editable.free()
