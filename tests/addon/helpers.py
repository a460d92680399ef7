"""What several test files need."""

import sys
import warnings

import bpy
import numpy as np
import pytest

from examples import shapes
from tools import extension, scene

needs_drawings = pytest.mark.skipif(bpy.app.version < (4, 3), reason="Blender 4.2 has no drawings")
LINE = np.array([(0, 0, 0), (1, 2, 0), (3, 2, 1), (4, 0, 0)], dtype=float)


def refine(**settings):
    return bpy.ops.object.nucc_refine(**settings)


def close(left, right, tolerance=1e-5):
    return np.shape(left) == np.shape(right) and np.allclose(left, right, rtol=0, atol=tolerance)


def assert_valid(mesh):
    copy = mesh.copy()
    mended = copy.validate(verbose=True)
    bpy.data.meshes.remove(copy)
    assert not mended


def set_attribute(data, name, data_type, domain, values, field="value"):
    data.attributes.new(name, data_type, domain).data.foreach_set(field, np.ravel(values).tolist())


def get_attribute(data, name, field="value"):
    return np.array(
        [np.ravel(getattr(item, field)) for item in data.attributes[name].data]
    ).squeeze()


def add_drawing(lines, frames=(1,)):
    """A Grease Pencil object with the same strokes, a little higher, on each frame."""
    bpy.ops.object.grease_pencil_add(type="EMPTY")
    obj = bpy.context.object
    layer = obj.data.layers[0]
    for height, number in enumerate(frames):
        drawing = (layer.frames[0] if number == 1 else layer.frames.new(number)).drawing
        drawing.add_strokes([len(line) for line in lines])
        points = np.vstack(lines) + (0, 0, height)
        drawing.attributes["position"].data.foreach_set("vector", points.ravel().tolist())
        drawing.tag_positions_changed()
    return obj


def points(obj):
    """The points of any kind of object; for Grease Pencil, those that it shows now."""
    if obj.type != "GREASEPENCIL":
        return scene.points_of(obj.data)
    frames = filter(None, (layer.current_frame() for layer in obj.data.layers))
    return np.vstack([scene.points_of(frame.drawing) for frame in frames])


def data_blocks():
    """The name of every data-block in the file."""
    collections = [getattr(bpy.data, name) for name in dir(bpy.data)]
    blocks = (b for c in collections if isinstance(c, bpy.types.bpy_prop_collection) for b in c)
    return sorted({repr(block) for block in blocks})


def scene_evaluations(command):
    """How often the scene is evaluated for the command, with the update that follows it."""

    def note(evaluated, _):
        seen.append(evaluated.name)

    bpy.context.view_layer.update()
    seen = []
    handlers = bpy.app.handlers.depsgraph_update_post, bpy.app.handlers.frame_change_post
    for each in handlers:
        each.append(note)
    try:
        command()
        bpy.context.view_layer.update()
    finally:
        for each in handlers:
            each.remove(note)
    return seen.count(bpy.context.scene.name)


def as_a_click(command):
    """Run a command as the interface does: the undo step is stored first, and handlers run after.

    ``bpy.ops.ed.undo_push`` has them the other way round.
    """

    class Click(bpy.types.Operator):
        bl_idname, bl_label, bl_options = "test.click", "Click", {"UNDO"}

        def execute(self, _context):
            command()
            return {"FINISHED"}

    bpy.utils.register_class(Click)
    try:
        bpy.ops.test.click("EXEC_DEFAULT", True)
    finally:
        bpy.utils.unregister_class(Click)
    bpy.context.view_layer.update()


def add_live(cage, **settings):
    scene.select_only(cage)
    bpy.ops.object.nucc_live_add(**settings)
    (result,) = (obj for obj in bpy.data.objects if obj.nucc.source == cage)
    return result


def shown(obj):
    """The points of an object once the scene is up to date."""
    bpy.context.view_layer.update()
    return points(obj)


def one_off(result, levels=None):
    """The points that Refine makes of the pose that a result's cage is in."""
    cage, nucc = result.nucc.source, sys.modules[extension.PACKAGE]
    depsgraph = bpy.context.evaluated_depsgraph_get()
    if cage.type == "MESH":
        data = bpy.data.meshes.new_from_object(cage.evaluated_get(depsgraph))
    else:
        data = cage.data.copy()
    copy = bpy.data.objects.new("One-off", data)
    copy.scale = [np.linalg.norm(cage.matrix_world.to_3x3(), 2)] * 3  # For a tolerance.
    names = (
        "epsilon roundness corner_angle keep_size keep_caps weld keep_sharp tolerance heights_only"
    )
    settings = {name: getattr(result.nucc, name) for name in names.split()}
    settings |= {name: getattr(result.nucc, name).lower() for name in ("spacing", "output")}
    settings["method"] = (result.nucc.picked or result.nucc.method).lower()
    try:
        with warnings.catch_warnings(action="ignore"):
            nucc.refine_object(copy, result.nucc.levels if levels is None else levels, **settings)
        return points(copy)
    finally:
        bpy.data.batch_remove([copy, copy.data])


def follows(result):
    """Whether the result equals a fresh Refine of its cage, in world space."""
    has_shape = close(shown(result), one_off(result))
    return has_shape and close(result.matrix_world, result.nucc.source.matrix_world)


def keyframe(owner, name, values):
    for frame, value in values.items():
        setattr(owner, name, value)
        owner.keyframe_insert(name, frame=frame)


def rigged_cage():
    """A mesh that a shape key and a bone move on frames 1 to 3."""
    cage = scene.add_mesh(*shapes.pawn())
    cage.shape_key_add()
    key = cage.shape_key_add()
    key.data[3].co.x += 1
    keyframe(key, "value", {1: 0, 3: 1})
    bpy.ops.object.armature_add()
    rig = cage.modifiers.new("Rig", "ARMATURE").object = bpy.context.object
    cage.vertex_groups.new(name="Bone").add(range(20), 1, "REPLACE")
    keyframe(rig.pose.bones[0], "location", {1: (0, 0, 0), 3: (0.5, 0, 0)})
    return cage


def reopen(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    bpy.ops.wm.open_mainfile(filepath=str(path))


def assert_refused(nucc, obj, message, **settings):
    data, blocks = obj.data, data_blocks()
    with pytest.raises(RuntimeError, match=message) as caught:
        refine(**settings)
    assert "Traceback" not in str(caught.value)
    with pytest.raises(nucc.InputError, match=message):
        nucc.refine_object(obj, **settings)
    assert (obj.data, data_blocks()) == (data, blocks)
