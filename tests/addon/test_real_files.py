"""Other people's files, through the installed operator."""

import addon_utils
import bpy
import numpy as np
import pytest
from helpers import assert_valid, close, points, refine

from examples import shapes
from tools import measures, scene


def test_monaco_from_every_second_point(files):
    circuit = files.circuit("monaco.geojson")
    obj = scene.add_curve(circuit[::2], cyclic=True)
    refine(levels=4)
    assert measures.rms(measures.distances_to_line(circuit, points(obj), closed=True)) < 0.85


def test_the_volcano_from_every_fourth_row_and_column(files):
    obj = scene.add_mesh(*shapes.grid_mesh(files.volcano()[::4, ::4]))
    refine(levels=2)
    assert measures.rms(scene.distances_to_surface(files.volcano(), obj.data)) < 1.1


@pytest.mark.parametrize(("name", "closed"), [("star.svg", True), ("activity.svg", False)])
def test_imported_svg(nucc, files, name, closed):
    addon_utils.enable("io_curve_svg")
    bpy.ops.import_curve.svg(filepath=str(files.path(name)))
    (obj,) = bpy.data.objects
    cage = points(obj)
    scene.select_only(obj)
    refine()
    assert close(points(obj), nucc.refine_curve(cage, closed=closed), 1e-8)


def test_welded_states_keep_their_junctions(files):
    rings = files.rings("ne_110m_us_states.geojson")
    vertices, index = np.unique(np.vstack(rings).astype("f"), axis=0, return_inverse=True)
    outlines = np.split(index.ravel(), np.cumsum([len(ring) for ring in rings])[:-1])
    edges = [e for e in measures.edge_faces([o[:-1].tolist() for o in outlines]) if e[0] != e[1]]
    obj = scene.add_mesh(vertices, edges=edges)
    refine()
    junctions = np.flatnonzero(np.bincount(np.ravel(edges)) > 2)
    assert len(junctions) > 50
    assert np.array_equal(points(obj)[junctions], vertices[junctions])
    assert len(obj.data.edges) == 4 * len(edges)
    assert_valid(obj.data)


def test_spot_is_watertight_and_close_to_its_cage(files):
    def uv_area(mesh):
        uvs = scene.read(mesh.uv_layers[0].uv, "vector", 2)
        return sum(measures.area(uvs[list(face.loop_indices)]) for face in mesh.polygons)

    obj = scene.import_obj(files.path("spot_control_mesh.obj"))
    cage, area = points(obj), uv_area(obj.data)
    peer = scene.subdivided(cage, scene.faces_of(obj.data), 3)
    refine(levels=3)
    assert {len(faces) for faces in measures.edge_faces(scene.faces_of(obj.data)).values()} == {2}
    assert uv_area(obj.data) == pytest.approx(area, 1e-5)
    ours, theirs = (scene.distances_to_surface(cage, mesh).mean() for mesh in (obj.data, peer))
    assert theirs >= 3 * ours


@pytest.mark.parametrize("name", ["osd_car.obj", "osd_torus.obj", "spot_control_mesh.obj"])
def test_models_come_out_valid_and_smoother_with_each_level(nucc, files, name):
    obj = scene.import_obj(files.path(name))
    cage = points(obj), scene.faces_of(obj.data)
    angles = [measures.largest_angle(*nucc.refine_mesh(*cage, levels)) for levels in range(1, 5)]
    assert (np.diff(angles) < 0).all()
    assert angles[-1] < 90
    refine()
    assert_valid(obj.data)
