"""What the tests of UVs, normals and imported models need."""

import bmesh
import bpy
import numpy as np
from mathutils.kdtree import KDTree

from tools import scene

FORMATS = {
    "obj": (bpy.ops.wm.obj_export, bpy.ops.wm.obj_import),
    "fbx": (bpy.ops.export_scene.fbx, bpy.ops.import_scene.fbx),
    "glb": (bpy.ops.export_scene.gltf, bpy.ops.import_scene.gltf),
}


def round_trip(suffix, folder):
    """The scene's only object, exported and imported beside it, with its rotation applied."""
    export, load = FORMATS[suffix]
    path = str(folder / f"model.{suffix}")
    export(filepath=path)
    load(filepath=path)
    (obj,) = bpy.context.selected_objects
    bpy.context.view_layer.objects.active = obj
    bpy.ops.object.transform_apply()
    return obj


def edit(obj, change):
    """Change an object's mesh through BMesh."""
    editable = bmesh.new()
    editable.from_mesh(obj.data)
    change(editable)
    editable.to_mesh(obj.data)
    editable.free()
    return obj


def triangulated(obj):
    return edit(obj, lambda mesh: bmesh.ops.triangulate(mesh, faces=mesh.faces))


def duplicate(obj):
    return scene.add_object(obj.data.copy(), "Duplicate")


def corner_points(mesh):
    return scene.points_of(mesh)[scene.read(mesh.loops, "vertex_index", 1, np.int32)]


def corner_normals(mesh):
    return scene.read(mesh.corner_normals, "vector", 3)


def face_normals(mesh):
    """For each corner."""
    sizes = scene.read(mesh.polygons, "loop_total", 1, np.int32)
    return np.repeat(scene.read(mesh.polygon_normals, "vector", 3), sizes, axis=0)


def uvs(mesh, layer=0):
    return scene.read(mesh.uv_layers[layer].uv, "vector", 2)


def degrees_between(left, right):
    return np.degrees(
        np.arctan2(np.linalg.norm(np.cross(left, right), axis=-1), (left * right).sum(-1))
    )


def matching_corners(mesh, other):
    """For each corner of a mesh of quads, the nearest of the other's, from inside their faces."""

    def inset(quads):
        points = corner_points(quads).reshape(-1, 4, 3)
        return ((points + points.mean(axis=1, keepdims=True)) / 2).reshape(-1, 3).tolist()

    tree = KDTree(len(other.loops))
    for index, point in enumerate(inset(other)):
        tree.insert(point, index)
    tree.balance()
    return np.array([tree.find(point)[1] for point in inset(mesh)])


def add_twist(obj):
    """Returns a function that poses the object by an angle."""
    modifier = obj.modifiers.new("Twist", "SIMPLE_DEFORM")
    modifier.deform_method, modifier.deform_axis, modifier.angle = "TWIST", "Z", 0

    def pose(angle):
        modifier.angle = angle
        bpy.context.view_layer.update()

    return pose
