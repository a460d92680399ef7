"""What users would otherwise run."""

from itertools import pairwise
from typing import Any

import bpy
import numpy as np

from tools import scene


def chaikin(ring: np.ndarray, levels: int) -> np.ndarray:
    """A closed curve, by shapelysmooth."""
    from shapelysmooth import chaikin_smooth

    flat = list(map(tuple, np.vstack([ring, ring[0]])[:, :2]))
    return np.pad(chaikin_smooth(flat, levels, keep_ends=False), ((0, 0), (0, 1)))[:-1]


def add_catmull_rom(obj: bpy.types.Object, levels: int) -> None:
    """Geometry Nodes that turn a Curves object into Catmull-Rom's points, as many as ours."""
    group = bpy.data.node_groups.new("Catmull-Rom", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        group.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    kinds = ("CurveSplineType", "SetSplineResolution", "ResampleCurve")
    names = ["NodeGroupInput", *(f"GeometryNode{kind}" for kind in kinds), "NodeGroupOutput"]
    nodes: list[Any] = [group.nodes.new(name) for name in names]
    nodes[1].spline_type = "CATMULL_ROM"
    nodes[2].inputs["Resolution"].default_value = 2**levels
    if "Mode" in nodes[3].inputs:
        nodes[3].inputs["Mode"].default_value = "Evaluated"
    else:
        nodes[3].mode = "EVALUATED"
    for before, after in pairwise(nodes):
        group.links.new(before.outputs[0], after.inputs[0])
    obj.modifiers.new("Catmull-Rom", "NODES").node_group = group


def catmull_rom(points: np.ndarray, levels: int, closed: bool = True) -> np.ndarray:
    """A curve, by Blender's Catmull-Rom."""
    obj = scene.add_hair([points])
    obj.data.attributes.new("cyclic", "BOOLEAN", "CURVE").data[0].value = closed
    add_catmull_rom(obj, levels)
    refined = scene.points_of(scene.evaluated(obj))
    bpy.data.objects.remove(obj)
    return refined


def subdivision_surface(ring: np.ndarray, levels: int) -> np.ndarray:
    """A closed curve, by Subdivision Surface on an edge loop."""
    count = len(ring)
    mesh = scene.subdivided(ring, (), levels, [(i, (i + 1) % count) for i in range(count)])
    points = scene.points_of(mesh)
    along_edges = points[count:].reshape(count, -1, 3)
    return np.hstack([points[:count, None], along_edges]).reshape(-1, 3)
