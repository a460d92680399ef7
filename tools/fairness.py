"""How close and how clean a surface is, beside Subdivision Surface's of the same cage."""

from typing import Any, NamedTuple

import numpy as np

from . import measures, real_data, scene
from .quiet import quietly

LEVELS = 3
Cage = tuple[np.ndarray, list[list[int]]]


class Figures(NamedTuple):
    """Of one result."""

    distance: float
    """The mean, from the cage's vertices."""
    bend: float
    """The sum of angle x length over the edges, divided by the root of the area."""
    angle: float
    """The largest between neighbouring faces, in degrees."""


def cage_of(obj: Any) -> Cage:
    """An object's mesh after its modifiers."""
    mesh = scene.evaluated(obj)
    return scene.points_of(mesh), scene.faces_of(mesh)


def model(name: str) -> Cage:
    """Suzanne, or from the real files Spot, low-poly Spot or the car."""
    if name == "Suzanne":
        return cage_of(scene.add_primitive("monkey"))
    file = "osd_car.obj" if name == "car" else "spot_control_mesh.obj"
    with quietly():
        obj = scene.import_obj(real_data.path(file))
    if name == "low-poly Spot":
        scene.add_subdivision(obj, LEVELS)
        decimate = obj.modifiers.new("Decimate", "DECIMATE")
        decimate.ratio, decimate.use_collapse_triangulate = 0.025, True
    return cage_of(obj)


def of_peer(cage: Cage) -> Figures:
    """Subdivision Surface's figures."""
    return _figures(cage, scene.subdivided(*cage, LEVELS))


def of_ours(nucc: Any, cage: Cage, **settings: object) -> Figures:
    """The figures of `refine_mesh`."""
    vertices, quads = nucc.refine_mesh(*cage, LEVELS, **settings)
    return _figures(cage, scene.add_mesh(vertices, quads.tolist()).data)


def _figures(cage: Cage, mesh: Any) -> Figures:
    points, quads = scene.points_of(mesh), scene.faces_of(mesh)
    a, b, c, d = points[np.transpose(quads)]
    normals = np.cross(c - a, d - b)
    areas = np.linalg.norm(normals, axis=1) / 2
    inner = [(*edge, *two) for edge, two in measures.edge_faces(quads).items() if len(two) == 2]
    start, end, left, right = np.transpose(inner)
    sines = np.linalg.norm(np.cross(normals[left], normals[right]), axis=1)
    angles = np.arctan2(sines, (normals[left] * normals[right]).sum(axis=1))
    bend = angles @ np.linalg.norm(points[end] - points[start], axis=1) / np.sqrt(areas.sum())
    return Figures(scene.distances_to_surface(cage[0], mesh).mean(), bend, np.degrees(angles.max()))
