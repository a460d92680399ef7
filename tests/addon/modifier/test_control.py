"""The sidebar and the modifier: what Add Modifier foretells, and how the settings drive it."""

import math
from pathlib import Path

import bpy
import pytest
from helpers import LINE, close
from modifier_helpers import get_input, result

from tools import scene

pytestmark = pytest.mark.usefixtures("built_groups")


def sidebar(**values):
    for name, value in values.items():
        setattr(bpy.context.scene.nucc, name, value)


class Layout:
    """Stands for a `UILayout`, which needs a window. It keeps each field's value and all text."""

    def __init__(self):
        self.fields, self.text = {}, ""

    def prop(self, owner, name, text=""):
        self.fields[text or name] = owner.path_resolve(name)

    def label(self, text, **_):
        self.text += f"{text} "

    def __getattr__(self, _):
        return lambda *_, **__: self


@pytest.fixture
def drawn(module):
    def of(obj):
        layout, panel = Layout(), module("ui.modifier_panel")
        panel.draw_modifier(layout, bpy.context, obj)
        panel.draw_modifier_options(layout, obj)
        return layout

    return of


@pytest.mark.parametrize(
    ("add", "values"),
    [
        (
            lambda: scene.add_primitive("cylinder"),
            {"keep_caps": False, "keep_sharp": True, "smooth_uvs": False},
        ),
        (lambda: scene.add_curve(LINE), {"spacing": "CHORD", "roundness": 1.0}),
        (lambda: scene.add_hair([LINE]), {"method": "THROUGH"}),
    ],
)
def test_the_sidebar_drives_the_active_objects_modifier(nucc, drawn, add, values):
    values = values | {"levels": 3, "epsilon": 1.0, "corner_angle": 1.75}
    bystander, expected, driven = add(), add(), add()
    nucc.add_modifier(bystander)
    nucc.add_modifier(driven)
    nucc.add_modifier(
        expected, **{k: v.lower() if k in ("method", "spacing") else v for k, v in values.items()}
    )
    scene.select_only(driven, bystander)
    look = result(bystander)
    sidebar(**values)
    assert close(result(driven), result(expected))
    assert drawn(driven).fields == drawn(expected).fields != drawn(bystander).fields
    assert drawn(driven).fields["Render Levels"] == 3
    assert close(result(bystander), look)


def test_only_the_setting_that_changed_is_passed_on(nucc, drawn):
    cube = scene.add_primitive("cube")
    subdivision = scene.add_subdivision(cube, 1)
    subdivision.render_levels = 4
    nucc.add_modifier(cube, corner_angle=1)
    sidebar(epsilon=2, keep_size=True, method="HARD", roundness=1)
    fields = drawn(cube).fields
    assert [fields[name] for name in ("Softness", "Corner Angle", "Viewport Levels")] == [2, 1, 1]
    assert not {"Keep Size", "Roundness"} & fields.keys()
    sidebar(levels=2)
    assert (subdivision.levels, subdivision.render_levels) == (2, 4)


def test_level_0_in_the_sidebar_shows_the_cage(nucc):
    for obj in scene.add_primitive("cube"), scene.add_curve(LINE):
        cage = result(obj)
        nucc.add_modifier(obj)
        scene.select_only(obj)
        sidebar(levels=0)
        assert close(result(obj), cage)


def test_a_value_that_the_modifier_cannot_take_leaves_it_alone(nucc):
    nucc.add_modifier(cube := scene.add_primitive("cube"))
    look = result(cube)
    for values in ({"levels": 11}, {"levels": 20}, {"epsilon": math.nan}):
        with pytest.warns(UserWarning, match="its modifier is unchanged"):
            sidebar(**values)
        assert close(result(cube), look)


def test_the_modifiers_of_the_last_release_are_driven_too(drawn):
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).with_name("groups_1_blender_4.2.blend")))
    for name in ("Cube", "Hair", "Tube"):
        scene.select_only(obj := bpy.data.objects[name])
        tree, count = obj.modifiers[0].node_group, len(result(obj))
        sidebar(levels=4, epsilon=2, keep_sharp=True, method="SHAPE")
        assert len(result(obj)) > count
        assert (drawn(obj).fields["Softness"], obj.modifiers[0].node_group) == (2, tree)
        assert "Keep Sharp" not in drawn(obj).fields


def test_the_panel_says_how_to_export_a_curve(nucc, drawn):
    nucc.add_modifier(curve := scene.add_curve(LINE))
    assert "Alembic or USD" in drawn(curve).text


def added(operator):
    getattr(bpy.ops.curve, operator)()
    return bpy.context.object


def part():
    tube = scene.add_primitive("cylinder", vertices=16)
    tube.modifiers.new("Triangulate", "TRIANGULATE")
    bpy.ops.object.modifier_apply(modifier="Triangulate")
    return tube


@pytest.mark.parametrize(
    ("add", "values", "words", "is_refused"),
    [
        (lambda: scene.add_primitive("monkey"), {}, "Fair", False),
        (lambda: scene.add_primitive("grid"), {}, "Fair", False),
        (lambda: scene.add_primitive("cube"), {"method": "SHAPE"}, "Fair, not Shape", False),
        (lambda: scene.add_curve(LINE), {}, "Shape", False),
        (part, {"method": "FAIR"}, "Fair", False),
        (part, {}, "machined part, and the modifier lacks Hard Surface", True),
        (part, {"method": "HARD"}, "Hard Surface", True),
        (lambda: scene.add_primitive("grid"), {"heights_only": True}, "Heights Only", True),
        (lambda: scene.add_curve(LINE), {"tolerance": 0.1}, "Tolerance", True),
        (lambda: scene.add_curve(LINE), {"output": "BEZIER"}, "Bézier", True),
        (lambda: scene.add_primitive("monkey"), {"levels": 9}, "above the limit", True),
        (lambda: scene.add_hair([LINE] * 4000), {"levels": 11}, "above the limit", True),
        (lambda: added("primitive_bezier_circle_add"), {}, "curved already", True),
        (lambda: added("primitive_nurbs_path_add"), {}, "curved already", True),
    ],
)
def test_the_button_does_what_its_line_foretells(module, add, values, words, is_refused):
    obj, values = add(), {"method": "AUTO", "keep_sharp": True} | values
    sidebar(**values)
    line, warns = module("ui.modifier_operator").forecast([obj], bpy.context.scene.nucc)
    assert (words in module("ui.messages").in_labels(line), warns) == (True, is_refused)
    if is_refused:
        with pytest.raises(RuntimeError, match=words):
            bpy.ops.object.nucc_modifier_add(**values)
    else:
        bpy.ops.object.nucc_modifier_add(**values)
    assert bool(obj.modifiers) != is_refused


def test_auto_works_in_edit_mode_and_in_scripts(nucc):
    tube = part()
    bpy.ops.object.mode_set(mode="EDIT")
    with pytest.raises(nucc.InputError, match="machined part"):
        nucc.add_modifier(tube, method="auto")
    assert not get_input(nucc.add_modifier(scene.add_hair([LINE]), method="auto"), "Through Points")


@pytest.mark.parametrize("name", ["epsilon", "roundness", "corner_angle", "tolerance"])
def test_the_operator_refuses_what_is_not_a_number(name):
    cube = scene.add_primitive("cube")
    with pytest.raises(RuntimeError, match="is nan") as refusal:
        bpy.ops.object.nucc_modifier_add(**{name: math.nan})
    assert "Traceback" not in str(refusal.value)
    assert not cube.modifiers
