"""Angles take the short way round where a curve closes, and only there."""

import bpy
import numpy as np
import pytest
from helpers import (
    add_drawing,
    add_live,
    close,
    get_attribute,
    needs_drawings,
    refine,
    set_attribute,
)

from tools import scene

RISING = np.radians(30 * np.arange(12))
CIRCLE = np.stack([np.cos(RISING), np.sin(RISING), np.zeros(12)], axis=1)
EVENLY = np.radians(7.5 * np.arange(48))


def tilted(points, tilts, cyclic=True):
    obj = scene.add_curve(points, cyclic=cyclic)
    obj.data.splines[0].points.foreach_set("tilt", tilts.tolist())
    return obj


def tilts_of(obj):
    return scene.read(obj.data.splines[0].points, "tilt")


@pytest.mark.parametrize("turns", [1, -1, 3])
def test_tilt_round_a_closed_curve(turns):
    obj = tilted(CIRCLE, turns * RISING)
    result = add_live(tilted(CIRCLE, turns * RISING))
    scene.select_only(obj)
    refine()
    bpy.context.view_layer.update()
    assert close(tilts_of(obj), turns * EVENLY)
    assert close(tilts_of(result), turns * EVENLY)


@pytest.mark.parametrize("cyclic", [False, True])
def test_a_curve_that_repeats_its_first_point(cyclic):
    obj = tilted(CIRCLE[np.arange(13) % 12], np.append(RISING, 0), cyclic)
    refine()
    assert close(tilts_of(obj)[:48], EVENLY)


@pytest.mark.parametrize("cyclic", [False, True])
def test_a_twist_on_another_edge_stays(cyclic):
    tilts = np.radians([0] * 5 + [400] * 6 + [0])
    obj = tilted(CIRCLE, tilts, cyclic)
    refine()
    assert close(tilts_of(obj)[:45], np.interp(np.arange(45) / 4, np.arange(12), tilts))


def test_tilt_in_a_shape_key():
    obj = tilted(CIRCLE, 0 * RISING)
    obj.shape_key_add()
    obj.shape_key_add().data.foreach_set("tilt", RISING.tolist())
    refine()
    assert close(scene.read(obj.data.shape_keys.key_blocks[1].data, "tilt"), EVENLY)


@pytest.mark.parametrize("kind", ["hair", pytest.param("drawing", marks=needs_drawings)])
def test_attributes_that_are_angles_and_one_that_is_not(kind):
    obj = scene.add_hair([CIRCLE]) if kind == "hair" else add_drawing([CIRCLE])

    def data():
        return obj.data if kind == "hair" else obj.data.layers[0].frames[0].drawing

    angle = "tilt" if kind == "hair" else "rotation"
    set_attribute(data(), "cyclic", "BOOLEAN", "CURVE", [True])
    for name in (angle, "mine"):
        set_attribute(data(), name, "FLOAT", "POINT", RISING)
    refine()
    assert close(get_attribute(data(), angle), EVENLY)
    assert get_attribute(data(), "mine")[-1] == pytest.approx(RISING[-1] / 4)
