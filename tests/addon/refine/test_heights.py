"""Heights Only and true arcs, in Refine and in live results."""

import bpy
import numpy as np
import pytest
from helpers import add_live, close, points, refine, shown
from scipy.spatial import KDTree

from examples import shapes
from tools import scene

CHART = np.array([(0, 0, 0), (20, 0, 0), (24, 0, 2), (26, 0, 60), (60, 0, 64), (62, 0, 98)], float)


def add_terrain():
    """With a face missing."""
    vertices, faces = shapes.grid_mesh(shapes.hills(7))
    return scene.add_mesh(vertices, [*faces[:14], *faces[15:]])


@pytest.mark.parametrize("method", ["AUTO", "SHAPE", "FAIR", "THROUGH", "AXES"])
def test_a_terrain_stays_on_its_raster_and_so_do_its_uvs(method):
    obj = add_terrain()
    corners = np.ravel(scene.faces_of(obj.data))
    obj.data.uv_layers.new().uv.foreach_set("vector", points(obj)[corners, :2].ravel())
    refine(method=method, heights_only=True)
    ground = points(obj)[:, :2]
    steps = (ground - ground.min(axis=0)) / np.ptp(ground, axis=0) * 24
    assert close(steps, steps.round(), 1e-4)
    uvs = scene.read(obj.data.uv_layers[0].uv, "vector", 2)
    assert close(uvs, ground[np.ravel(scene.faces_of(obj.data))])


@pytest.mark.parametrize("kind", ["curve", "hair", "edges"])
def test_a_rising_chart_never_falls(kind):
    if kind == "edges":
        obj = scene.add_mesh(CHART, edges=[(i, i + 1) for i in range(5)])
    else:
        obj = scene.add_curve(CHART) if kind == "curve" else scene.add_hair([CHART])
    refine(heights_only=True, levels=3)
    x, _, z = points(obj).T
    assert len(np.unique(x)) == 41
    assert np.diff(z[x.argsort()]).min() >= 0


def test_a_chart_that_lies_flat_is_warned_of(warnings_shown):
    scene.add_curve(CHART[:, [0, 2, 1]])
    refine(heights_only=True)
    assert any("smooths Z" in warning for warning in warnings_shown())


@pytest.mark.parametrize("settings", [{"heights_only": True}, {"roundness": 1}], ids=str)
def test_a_live_result_follows_a_drag(nucc, settings):
    cage = add_terrain()
    result = add_live(cage, method="THROUGH", **settings)
    cage.data.vertices[16].co.z += 0.3
    cage.data.update()
    live = shown(result)
    copy = bpy.data.objects.new("Copy", cage.data.copy())
    assert close(live, points(nucc.refine_object(copy, method="through", **settings)))
    assert KDTree(live).query(points(cage))[0].max() == 0
