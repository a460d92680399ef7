"""Selecting and measuring in Edit Mode."""

import bmesh
import bpy
import numpy as np
from mathutils.kdtree import KDTree

from tools import scene


def select(obj, mode, test):
    """Enter Edit Mode with the "VERT"s, "EDGE"s or "FACE"s whose ``(n, 3)`` points pass a test."""
    if obj.mode != "EDIT":
        bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_mode(type=mode)
    mesh = bmesh.from_edit_mesh(obj.data)
    for item in (*mesh.faces, *mesh.edges, *mesh.verts):
        item.select_set(False)
    for item in {"VERT": mesh.verts, "EDGE": mesh.edges, "FACE": mesh.faces}[mode]:
        if np.all(test(np.array([vertex.co for vertex in getattr(item, "verts", [item])]))):
            item.select_set(True)
    mesh.select_flush_mode()
    return mesh


def leave(obj):
    """Go back to Object Mode, and return the points."""
    bpy.ops.object.mode_set(mode="OBJECT")
    return scene.points_of(obj.data)


def loop_cut(obj, ring, places=(0.5,), mode="EDGE"):
    """Cut the edges whose two points pass a test, and select the new loops, as Loop Cut does."""
    before, mesh = len(obj.data.vertices), select(obj, "EDGE", ring)
    spans = [
        sorted((vertex.co.copy() for vertex in edge.verts), key=lambda co: co.zyx[:])
        for edge in mesh.edges
        if edge.select
    ]
    edges = [edge for edge in mesh.edges if edge.select]
    bmesh.ops.subdivide_edges(mesh, edges=edges, cuts=len(places))
    new = set(mesh.verts[before:])
    for start, end in spans:
        evenly = [start.lerp(end, (i + 1) / (len(places) + 1)) for i in range(len(places))]
        cuts = [min(new, key=lambda vertex, co=co: (vertex.co - co).length) for co in evenly]
        for vertex, place in zip(cuts, places, strict=True):
            vertex.co = start.lerp(end, place)
    select(obj, mode, lambda points: False)
    for vertex in new:
        for edge in vertex.link_edges:
            turn = (edge.verts[0].co - edge.verts[1].co).normalized()
            is_rung = any(abs(turn.dot((b - a).normalized())) > 0.999 for a, b in spans)
            if new.issuperset(edge.verts) and not is_rung:
                edge.select_set(True)
    mesh.select_flush_mode()
    return before


def radii(points):
    return np.linalg.norm(points, axis=-1)


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def measured(obj, measure):
    mesh = bmesh.new()
    mesh.from_mesh(obj.data)
    try:
        return measure(mesh)
    finally:
        mesh.free()


def volume(obj):
    return measured(obj, lambda mesh: mesh.calc_volume())


def is_watertight(obj):
    return measured(obj, lambda mesh: all(edge.is_contiguous for edge in mesh.edges))


def folds(obj):
    """The angle at each edge, in degrees."""
    return np.degrees(measured(obj, lambda mesh: [e.calc_face_angle(0) for e in mesh.edges]))


def farthest(points, others):
    """The greatest distance from one of the points to the nearest of the others."""
    tree = KDTree(len(others))
    for index, point in enumerate(others.tolist()):
        tree.insert(point, index)
    tree.balance()
    return max(tree.find(point)[2] for point in points.tolist())


def asymmetry(points):
    """How far the points are from their mirror image in X."""
    return farthest(points, points * (-1, 1, 1))
