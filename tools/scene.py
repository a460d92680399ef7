"""Making Blender objects from arrays and reading them back. It shares no code with the product."""

from collections.abc import Sequence
from typing import Any

import bmesh
import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

from .measures import Faces
from .quiet import quietly


def add_object(data: Any, name: str) -> bpy.types.Object:
    """A selected, active object in the scene."""
    obj = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    obj.select_set(True)
    bpy.context.view_layer.objects.active = obj
    return obj


def select_only(*objects: bpy.types.Object) -> None:
    """Select these, and make the first active."""
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0] if objects else None


def add_mesh(vertices: Any, faces: Faces = (), edges: Faces = (), name: str = "Mesh") -> Any:
    """A mesh object."""
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(np.asarray(vertices).tolist(), edges, faces)
    return add_object(mesh, name)


def add_primitive(kind: str, **options: object) -> Any:
    """One of Blender's own meshes, such as "cube" or "monkey"."""
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(**options)
    if kind == "uv_sphere":
        _sort_elements(bpy.context.object.data)
    return bpy.context.object


def _sort_elements(mesh: Any) -> None:
    """Blender gives each new sphere its edges and faces in another order and direction."""
    editable = bmesh.new()
    editable.from_mesh(mesh)
    for elements in (editable.edges, editable.faces):
        in_order = sorted(elements, key=lambda each: sorted(vertex.index for vertex in each.verts))
        elements.sort(key={each: rank for rank, each in enumerate(in_order)}.get)
    editable.to_mesh(mesh)
    editable.free()
    mesh.edges.foreach_set("vertices", [vertex for edge in mesh.edges for vertex in edge.key])


def add_spline(curve: Any, points: Any, cyclic: bool = False, kind: str = "POLY") -> Any:
    """One more spline. A Bézier gets straight handles."""
    spline, points = curve.splines.new(kind), np.asarray(points, dtype=np.float32)
    spline.use_cyclic_u = cyclic
    if kind != "BEZIER":
        spline.points.add(len(points) - 1)
        spline.points.foreach_set("co", np.pad(points, ((0, 0), (0, 1)), constant_values=1).ravel())
        return spline
    spline.bezier_points.add(len(points) - 1)
    spline.bezier_points.foreach_set("co", points.ravel())
    for point in spline.bezier_points:
        point.handle_left_type = point.handle_right_type = "VECTOR"
    return spline


def add_curve(*lines: Any, cyclic: bool = False, kind: str = "POLY", name: str = "Curve") -> Any:
    """A curve object with one spline for each line."""
    curve = bpy.data.curves.new(name, "CURVE")
    curve.dimensions = "3D"
    for line in lines:
        add_spline(curve, line, cyclic, kind)
    return add_object(curve, name)


def add_hair(lines: Sequence[Any], name: str = "Hair") -> Any:
    """A Curves object."""
    hair = bpy.data.hair_curves.new(name)
    hair.add_curves([len(line) for line in lines])
    hair.attributes["position"].data.foreach_set("vector", np.vstack(lines, dtype="f").ravel())
    return add_object(hair, name)


def import_obj(path: Any) -> Any:
    """An OBJ file as one object."""
    with quietly():
        bpy.ops.wm.obj_import(filepath=str(path), use_split_objects=False)
    return bpy.context.selected_objects[0]


def read(items: Any, name: str, width: int = 1, dtype: type = np.float32) -> np.ndarray:
    """One property of all items; floats in double precision."""
    values = np.empty(len(items) * width, dtype)
    items.foreach_get(name, values)
    values = values.astype(float) if dtype is np.float32 else values
    return values.reshape(-1, width) if width > 1 else values


def points_of(data: Any) -> np.ndarray:
    """The positions of a mesh, hair or drawing, or of a spline's or a curve's points."""
    if isinstance(data, bpy.types.Curve):
        return np.vstack([points_of(spline) for spline in data.splines])
    if not isinstance(data, bpy.types.Spline):
        return read(data.attributes["position"].data, "vector", 3)
    if data.type == "BEZIER":
        return read(data.bezier_points, "co", 3)
    return read(data.points, "co", 4)[:, :3]


def faces_of(mesh: Any) -> list[list[int]]:
    """Each face's vertices."""
    return [list(polygon.vertices) for polygon in mesh.polygons]


def evaluated(obj: bpy.types.Object) -> Any:
    """The object's data after its modifiers."""
    return obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data


def add_subdivision(obj: bpy.types.Object, levels: int) -> Any:
    """A Subdivision Surface modifier that keeps the corners of sheets, as NUCC does."""
    modifier = obj.modifiers.new("Subdivision", "SUBSURF")
    modifier.levels = modifier.render_levels = levels
    modifier.boundary_smooth = "PRESERVE_CORNERS"
    return modifier


def subdivided(vertices: Any, faces: Faces, levels: int, edges: Faces = ()) -> Any:
    """Subdivision Surface's result, as a mesh of its own."""
    obj = add_mesh(vertices, faces, edges)
    add_subdivision(obj, levels)
    mesh = evaluated(obj).copy()
    bpy.data.objects.remove(obj)
    return mesh


def distances_to_surface(points: np.ndarray, mesh: Any) -> np.ndarray:
    """From each point to the nearest place on a mesh."""
    tree = BVHTree.FromPolygons(points_of(mesh).tolist(), faces_of(mesh))
    return np.array([tree.find_nearest(point)[3] for point in points.reshape(-1, 3).tolist()])
