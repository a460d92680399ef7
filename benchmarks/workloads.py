"""The objects that are timed. Each gives about a million points, or quads, at its level."""

from collections.abc import Callable
from typing import Any

import bmesh
import bpy
import numpy as np

from examples import shapes
from tools import scene


def fresh_scene() -> None:
    """An empty file."""
    bpy.ops.wm.read_homefile(use_empty=True)


def remove_all_but(name: str) -> None:
    """Remove all other objects, with their data."""
    others = [obj for obj in bpy.data.objects if obj.name != name]
    bpy.data.batch_remove([*others, *(obj.data for obj in others)])


def grid(quads: int = 128) -> Any:
    """Rough hills with UVs."""
    obj = scene.add_primitive("grid", x_subdivisions=quads, y_subdivisions=quads)
    points = shapes.hills(quads + 1).swapaxes(0, 1).reshape(-1, 3)
    points[:, 2] += np.random.default_rng(0).normal(size=len(points)) * 0.2 / quads
    obj.data.vertices.foreach_set("co", points.astype("f").ravel())
    return obj


def grid_with_uneven_uvs() -> Any:
    """The grid with UVs that Smooth UVs has to move."""
    obj = grid()
    uvs = obj.data.uv_layers[0].uv
    uvs.foreach_set("vector", (scene.read(uvs, "vector", 2) ** 1.5).astype("f").ravel())
    return obj


def quad_suzanne() -> Any:
    """Subdivided twice."""
    obj = scene.add_primitive("monkey")
    bpy.ops.object.modifier_apply(modifier=scene.add_subdivision(obj, 2).name)
    return obj


def suzanne() -> Any:
    """The same, with every second face triangulated."""
    obj, editable = quad_suzanne(), bmesh.new()
    editable.from_mesh(obj.data)
    bmesh.ops.triangulate(editable, faces=editable.faces[:][::2])
    editable.to_mesh(obj.data)
    return obj


def rigged_grid() -> Any:
    """The grid with four vertex groups, each on half of it, and four shape keys."""
    obj, rng = grid(), np.random.default_rng(0)
    points = scene.points_of(obj.data)
    for side in (*points.T[:2], *-points.T[:2]):
        group = obj.vertex_groups.new()
        for index in np.flatnonzero(side > 0).tolist():
            group.add([index], side[index], "REPLACE")
    for amount in range(4):
        pose = points + 0.002 * amount * rng.normal(size=points.shape)
        obj.shape_key_add().data.foreach_set("co", pose.astype("f").ravel())
    return obj


def rigged(make: Callable[[], Any]) -> Any:
    """A Suzanne with four shape keys and four vertex groups, each on a tenth of her vertices."""
    obj = make()
    points = scene.points_of(obj.data)
    obj.shape_key_add(name="Basis")
    for middle in ((0.4, -0.8, 0.5), (-0.4, -0.8, 0.5), (0, -0.8, -0.8), (1.2, 0.4, 0.2)):
        distances = np.linalg.norm(points - middle, axis=1)
        weights = np.maximum(1 - distances / np.quantile(distances, 0.1), 0)
        group = obj.vertex_groups.new()
        for index in np.flatnonzero(weights).tolist():
            group.add([index], weights[index], "REPLACE")
        pose = points + 0.05 * weights[:, None] ** 2
        obj.shape_key_add(from_mix=False).data.foreach_set("co", pose.astype("f").ravel())
    return obj


def stepped(make: Callable[[], Any]) -> Any:
    """A Suzanne whose four keys each move all near a vertex by one step, which folds her there."""
    obj = make()
    points = scene.points_of(obj.data)
    obj.shape_key_add(name="Basis")
    for vertex in (0, 500, 1000, 1500):
        is_near = np.linalg.norm(points - points[vertex], axis=1) < 0.4
        obj.vertex_groups.new().add(np.flatnonzero(is_near).tolist(), 0.5, "REPLACE")
        pose = points + 0.05 * is_near[:, None]
        obj.shape_key_add(from_mix=False).data.foreach_set("co", pose.astype("f").ravel())
    return obj


def small_objects(count: int) -> Any:
    """This many cubes, each a selected object with a mesh of its own. Returns the last."""
    first = scene.add_primitive("cube")
    return [scene.add_object(first.data.copy(), "Cube") for _ in range(count - 1)][-1]


def islands(count: int = 45) -> Any:
    """``count²`` separate grids of 3 x 2 or 3 x 3 quads, with UVs."""
    vertices, faces = [], []
    for index, place in enumerate(np.ndindex(count, count)):
        points, quads = shapes.grid_mesh(shapes.hills(4)[:, : 4 - (index % 3 == 0)])
        faces += (np.array(quads) + len(vertices)).tolist()
        vertices += (points + 3 * np.array([*place, 0])).tolist()
    obj = scene.add_mesh(vertices, faces)
    obj.data.uv_layers.new()
    return obj


def cubes(count: int = 52) -> Any:
    """``count²`` separate cubes, with UVs."""
    (corners, sides), places = shapes.cube(), np.array(list(np.ndindex(count, count, 1)))
    faces = np.add.outer(8 * np.arange(len(places)), sides).reshape(-1, 4)
    obj = scene.add_mesh((3 * places[:, None] + corners).reshape(-1, 3), faces.tolist())
    obj.data.uv_layers.new()
    return obj


def star(sides: int) -> Any:
    """One face, whose points alternate between the radii 1 and 1.3."""
    outline = (1 + 0.3 * (np.arange(sides) % 2)) * np.exp(2j * np.pi * np.arange(sides) / sides)
    points = np.stack([outline.real, outline.imag, np.zeros(sides)], axis=1)
    return scene.add_mesh(points, [list(range(sides))])


def chain(count: int = 131_072) -> Any:
    """One edge chain, numbered in random order."""
    order = np.random.default_rng(0).permutation(count)
    edges = np.stack([order[:-1], order[1:]], axis=1)
    return scene.add_mesh(random_walk(count)[np.argsort(order)], edges=edges.tolist())


def random_walk(count: int, dim: int = 3) -> np.ndarray:
    """``(count, dim)`` points."""
    return np.random.default_rng(0).normal(size=(count, dim)).cumsum(axis=0)


def hairs(count: int = 20_000) -> list[np.ndarray]:
    """Strands of 8 points."""
    return list(random_walk(8 * count).reshape(count, 8, 3))
