import bpy
import numpy as np
import pytest
from helpers import LINE, close, data_blocks, refine

from examples import shapes
from tools import scene

SETTINGS = (
    "name",
    "value",
    "slider_min",
    "slider_max",
    "mute",
    "interpolation",
    "vertex_group",
    "frame",
)
KINDS = {
    "grid": lambda points: scene.add_mesh(points, shapes.grid_mesh(shapes.hills(4))[1]),
    "poly": scene.add_curve,
    "bezier": lambda points: scene.add_curve(points, kind="BEZIER"),
}
POSES = shapes.hills(4).reshape(-1, 3) + 0.1 * np.random.default_rng(0).normal(size=(3, 16, 3))


def with_keys(kind):
    obj = KINDS[kind](POSES[0])
    for name, pose in zip(("Rest", "Smile", "Wide"), POSES, strict=True):
        obj.shape_key_add(name=name).data.foreach_set("co", pose.astype("f").ravel())
    return obj, obj.data.shape_keys.key_blocks


def drive(owner, path, source, source_path, id_type="OBJECT"):
    driver = owner.driver_add(path).driver
    driver.type = "SUM"
    target = driver.variables.new().targets[0]
    target.id_type, target.id, target.data_path = id_type, source, source_path


@pytest.mark.parametrize("kind", KINDS)
def test_each_key_is_refined_and_keeps_its_settings(nucc, kind):
    def settings():
        blocks = obj.data.shape_keys.key_blocks
        return [getattr(key, name) for key in blocks for name in SETTINGS] + [
            k.relative_key.name for k in blocks
        ]

    obj, keys = with_keys(kind)
    keys[1].slider_max, keys[1].slider_min, keys[1].value = 5, 2, 3
    keys[2].slider_min, keys[2].slider_max, keys[2].value = -4, -2, -3
    keys[2].relative_key, keys[2].mute, keys[2].interpolation = keys[1], True, "KEY_BSPLINE"
    keys[1].vertex_group, obj.active_shape_key_index = "Lips", 2
    before, blocks = settings(), data_blocks()
    refine()
    assert settings() == pytest.approx(before)
    assert (obj.active_shape_key_index, data_blocks()) == (2, blocks)
    for key, pose in zip(obj.data.shape_keys.key_blocks, POSES, strict=True):
        assert close(
            scene.read(key.data, "co", 3),
            scene.points_of(nucc.refine_object(KINDS[kind](pose)).data),
        )


@pytest.mark.parametrize("keep_original", [False, True])
@pytest.mark.parametrize("kind", ["grid", "poly"])
def test_animation_and_drivers_go_on_working(kind, keep_original):
    obj, keys = with_keys(kind)
    for frame, value in ((1, 0.25), (5, 0.75)):
        keys["Smile"].value = value
        keys["Smile"].keyframe_insert("value", frame=frame)
    owner, follower = obj.data.shape_keys, scene.add_object(None, "Follower")
    owner.animation_data.nla_tracks.new().name = "Track"
    drive(keys["Wide"], "value", owner, 'key_blocks["Smile"].value', "KEY")
    drive(follower, "empty_display_size", owner, 'key_blocks["Wide"].value', "KEY")
    scene.select_only(obj)
    refine(keep_original=keep_original)
    for frame, value in ((5, 0.75), (1, 0.25)):
        bpy.context.scene.frame_set(frame)
        assert [key.value for key in obj.data.shape_keys.key_blocks[1:]] == pytest.approx(
            [value] * 2
        )
        assert follower.empty_display_size == pytest.approx(value)
    assert obj.data.shape_keys.animation_data.nla_tracks.keys() == ["Track"]
    assert (
        follower.animation_data.drivers[0].driver.variables[0].targets[0].id == obj.data.shape_keys
    )


def test_absolute_keys_keep_their_timing():
    obj, _ = with_keys("grid")
    obj.data.shape_keys.use_relative, obj.data.shape_keys.eval_time = False, 10
    refine()
    assert close(
        scene.points_of(scene.evaluated(obj)),
        scene.read(obj.data.shape_keys.key_blocks[1].data, "co", 3),
    )


def test_a_curve_key_keeps_radii_and_the_handles_of_a_curved_spline():
    obj = scene.add_curve(LINE, kind="BEZIER")
    for point in obj.data.splines[0].bezier_points:
        point.handle_left_type = point.handle_right_type = "AUTO"
    scene.add_spline(obj.data, LINE)
    obj.shape_key_add()
    key = obj.shape_key_add()
    key.data[1].handle_left, key.data[5].radius = (7, 8, 9), 3
    refine(levels=1)
    key = obj.data.shape_keys.key_blocks[1]
    assert key.data[1].handle_left[:] == (7, 8, 9)
    assert [point.radius for point in key.data][4:] == [1, 2, 3, 2, 1, 1, 1]
