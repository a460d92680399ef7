"""All that is on an object's data comes through Refine."""

import bpy
import pytest
from helpers import add_live, assert_valid, refine, shown

from tools import scene


def animate(data):
    """An NLA track, an action and a driver, each on a custom property of its own."""
    for name in ("track", "action"):
        for frame in (1, 5):
            data[name] = float(frame)
            data.keyframe_insert(f'["{name}"]', frame=frame)
        if name == "track":
            animation = data.animation_data
            animation.nla_tracks.new().strips.new("Strip", 1, animation.action)
            animation.action = None
    data["driver"] = 0.0
    data.driver_add('["driver"]').driver.expression = "frame"


def assert_animated(data):
    for frame in (1, 5):
        bpy.context.scene.frame_set(frame)
        assert [data[name] for name in ("track", "action", "driver")] == [frame] * 3


@pytest.mark.parametrize("keys", [0, 2])
def test_the_animation_of_a_mesh_still_plays(keys, capfd):
    obj = scene.add_primitive("cube")
    obj.vertex_groups.new(name="Top").add([1], 1, "REPLACE")
    for _ in range(keys):
        obj.shape_key_add()
    animate(obj.data)
    refine()
    assert_animated(obj.data)
    assert_valid(obj.data)
    assert (len(obj.data.polygons), obj.vertex_groups.keys()) == (96, ["Top"])
    assert "shape-key" not in "".join(capfd.readouterr())


def test_a_rebuilt_live_result_keeps_its_own_animation_and_hooks():
    result = add_live(scene.add_primitive("cube"), levels=1)
    assert len(shown(result)) == 26
    animate(result.data)
    hook = result.modifiers.new("Hook", "HOOK")
    hook.vertex_indices_set([3])
    result.nucc.levels = 2
    assert len(shown(result)) == 98
    assert_animated(result.data)
    assert hook.vertex_indices[:] == (3,)
