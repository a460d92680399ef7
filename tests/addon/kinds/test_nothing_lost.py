"""All that is on an object's data comes through Refine."""

import re

import bpy
import pytest
from helpers import LINE, add_drawing, add_live, assert_valid, needs_drawings, refine, shown
from rna_walk import change_all, name_of, snapshot

from tools import scene

# The exceptions: what may differ after Refine, and why.
MAY_DIFFER = {
    "the shape, which is what Refine changes": (
        r"\.(co|undeformed_co|normal|center|area)$|^(\w+_)?normals|^position_data"
    ),
    "the numbering and number of the elements": (
        r"\.(vertices|edge_index|point_count_u|points_length)$|^loop_triangle|curve_offset"
        r"|^polygons\.active$"
    ),
    "it is a new data-block": r"session_uid$",
    "Blender's own bookkeeping; before 5.0 it counts a user too many for copied keys": (
        r"(^|\.)tag$|^shape_keys\.users$"
    ),
    "nothing shows or reads it": r"^skin_vertices\.name$",
    "attributes have no fixed order; the active one is compared by name": (
        r"attributes\.active_index$"
    ),
    "Blender's verdict on a driver, which it reaches anew": r"drivers\.is_valid$",
}
# What the test leaves at its value, and why.
NOT_SET = {
    "the mesh would be invalid": r"\.(vertices|loop_start|vertex_index|edge_index)$|curve_offset",
    "other properties set the same values": (
        r"attributes\.(name|data)|^loop_triangle|^(\w+_)?normals"
        r"|^(vertex_colors|position_data|auto_texspace|texco_mesh)"
    ),
    "it decides what is refined": r"^splines\.type$|(?<!nla_tracks)(?<!drivers)\.lock$|autolock",
    "it belongs to the action": r"slots?\.",
    "it needs the NLA editor": r"use_tweak_mode$",
}
# What takes no other value in these fixtures: pointers with nothing else to point at, and the like.
STUCK = r"animation_data|asset_data$|\.(active|default|render)\w*$|^uv_layer_[a-z]+$|channel_color$"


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


def mesh():
    obj = scene.add_primitive("cube")
    for name in "ABC":
        obj.data.uv_layers.new(name=f"UV {name}")
        obj.data.color_attributes.new(name, "BYTE_COLOR", "CORNER")
        obj.vertex_groups.new().add(range(8), 0.5, "REPLACE")
    bpy.ops.mesh.customdata_skin_add()
    return obj


def curve():
    obj = scene.add_curve(LINE, LINE)
    for point in scene.add_spline(obj.data, LINE, kind="BEZIER").bezier_points:
        point.handle_left_type = point.handle_right_type = "AUTO"
    scene.add_spline(obj.data, LINE, kind="NURBS").order_u = 3
    return obj


def hair():
    obj = scene.add_hair([LINE, LINE])
    for name in "AB":
        obj.data.attributes.new(name, "FLOAT_COLOR", "POINT")
    return obj


def drawing():
    obj = add_drawing([LINE, LINE], frames=(1, 5))
    layers = obj.data.layers
    layers[0].frames.copy(1, 9, instance_drawing=True)
    for name in "AB":
        layers[0].frames[0].drawing.attributes.new(name, "FLOAT", "POINT")
        obj.data.attributes.new(name, "FLOAT", "LAYER")
    layers.new("Grouped").frames.new(1)
    layers.move_to_layer_group(layers["Grouped"], obj.data.layer_groups.new("Group"))
    return obj


def furnish(obj, animated):
    """Give the data one of all that any data can have. Returns its data-blocks."""
    data = obj.data
    for name in "AB":
        data.materials.append(bpy.data.materials.new(name))
    data.asset_mark()
    data.asset_data.tags.new("Tag")
    for _ in range(3 if hasattr(data, "shape_keys") else 0):
        obj.shape_key_add()
    for block in blocks_of(obj):
        block["size"], block["group"], block["object"] = 0.5, {"list": [1, 2]}, obj
        block.id_properties_ui("size").update(min=-3, description="How large")
        if animated:
            animate(block)
            driver = block.animation_data.drivers[0]
            driver.driver.variables.new()
            driver.modifiers.new("NOISE")
            driver.keyframe_points.insert(1, 1)
    if animated and obj.type == "CURVES" and bpy.app.version < (4, 3):  # It would be refused.
        data.animation_data.nla_tracks.remove(data.animation_data.nla_tracks[0])


def blocks_of(obj):
    return filter(None, [obj.data, getattr(obj.data, "shape_keys", None)])


def state_of(obj):
    state = snapshot(obj.data, "|".join(MAY_DIFFER.values()))
    for number, block in enumerate(blocks_of(obj)):
        custom = block["size"], block["group"].to_dict(), block["object"]
        state["custom", (number,)] = custom, block.id_properties_ui("size").as_dict()
    state["groups",] = [(group.name, group.lock_weight) for group in obj.vertex_groups]
    state["active",] = obj.vertex_groups.active_index, obj.active_shape_key_index
    # Blender's own attributes hold the shape, or are compared as properties of the elements.
    return {p: v for p, v in state.items() if not any(map(is_own_attribute, p))}


def is_own_attribute(step):
    return isinstance(step, tuple) and re.match(r"\.|position$", str(step[0]))


@pytest.mark.filterwarnings("ignore:.*left alone")
@pytest.mark.parametrize("animated", [False, True])
@pytest.mark.parametrize("make", [mesh, curve, hair, pytest.param(drawing, marks=needs_drawings)])
def test_every_property_comes_through(nucc, make, animated):
    scene.add_curve(LINE, name="To point at")
    scene.add_primitive("plane")
    furnish(obj := make(), animated)
    stuck = change_all(obj.data, "|".join(NOT_SET.values()))
    assert {name for name in stuck if not re.search(STUCK, name)} == set()
    if make is mesh:  # The walk gives all of these to one layer.
        layers = obj.data.uv_layers
        layers.active_index, obj.data.uv_layer_clone_index, obj.data.uv_layer_stencil_index = (
            1,
            2,
            3,
        )
        layers[0].active_render = obj.vertex_groups[1].lock_weight = True
        obj.vertex_groups.active_index = obj.active_shape_key_index = 1
    before, uid = state_of(obj), obj.data.session_uid
    nucc.refine_object(obj, 1)
    after = state_of(obj)
    assert len(before) > 60
    assert obj.data.session_uid != uid
    both = {path: (before.get(path), after.get(path)) for path in before | after}
    assert {name_of(path): pair for path, pair in both.items() if pair[0] != pair[1]} == {}


@needs_drawings
def test_a_shared_drawing_outlives_one_of_its_frames():
    obj = drawing()
    refine(levels=1, keep_original=True)
    for each in (obj, bpy.data.objects[f"{obj.name} Original"]):
        frames = each.data.layers[0].frames
        expected = scene.points_of(frames[0].drawing).tolist()
        frames.remove(1)
        assert scene.points_of(frames[1].drawing).tolist() == expected
