"""What someone gets who has read no manual: the sidebar as it starts, and one click."""

import math
import re

import bpy
import numpy as np
import pytest
from helpers import LINE, add_live, close, points, refine, reopen, shown
from mathutils.geometry import tessellate_polygon
from sidebar import click, drawn, shown_settings

from examples import shapes
from tools import fairness, scene

ON_ALL = {"levels", "method", "corner_angle", "weld", "keep_original"}
ON_FACES = ON_ALL | {"keep_sharp", "smooth_uvs"}
OF_SHAPE = {"epsilon", "spacing", "roundness", "keep_size", "heights_only"}


@pytest.fixture
def settings():
    return bpy.context.scene.nucc


def tube(folder):
    """6 high, with 16 sides of radius 10 and a hole of 12 sides and radius 4, through STL."""
    turns = [r * np.exp(2j * np.pi * np.arange(n) / n) for r, n in ((10, 16), (4, 12))]
    outlines = [[(point.real, point.imag, 0) for point in circle] for circle in turns]
    plate = scene.add_mesh(np.vstack(outlines), tessellate_polygon(outlines))
    scene.select_only(plate)
    plate.modifiers.new("Height", "SOLIDIFY").thickness = 6
    bpy.ops.wm.stl_export(filepath=str(folder / "tube.stl"), export_selected_objects=True)
    bpy.ops.wm.stl_import(filepath=str(folder / "tube.stl"))
    return bpy.context.object


def sheet(count=7):
    return scene.add_mesh(*shapes.grid_mesh(shapes.hills(count)))


def promised_count():
    return int(re.search(r"→ ([\d,]+) points", drawn().text)[1].replace(",", ""))


def test_at_first_sight_there_are_the_amount_and_the_buttons(settings):
    scene.add_primitive("cube")
    assert (settings.method, settings.keep_sharp) == ("AUTO", True)
    panel = drawn()
    assert list(panel.fields) == ["levels"]
    ways = [button.removeprefix("object.nucc_") for button in panel.buttons]
    assert ways == ["modifier_add", "live_add", "refine", "relax"]
    assert not panel.warning


def test_suzanne_is_not_lumpy(nucc):
    cage = fairness.model("Suzanne")
    head = bpy.context.object
    assert "Auto picks Fair: a free-form mesh" in drawn().text
    bpy.context.scene.nucc.levels = fairness.LEVELS
    click()
    assert fairness._figures(cage, head.data).bend <= 1.1 * fairness.of_peer(cage).bend


def stacked(kind):
    """A cube that only a modifier makes a part."""
    bore = scene.add_primitive("cylinder", vertices=12, radius=0.5, depth=3)
    scene.select_only(obj := scene.add_primitive("cube"))
    modifier = obj.modifiers.new(kind, kind)
    if kind == "BOOLEAN":
        modifier.object = bore
    else:
        modifier.segments = 4
    bpy.context.view_layer.update()
    return obj


@pytest.mark.parametrize("kind", ["BOOLEAN", "BEVEL"])
def test_a_part_that_modifiers_make_is_not_melted(nucc, kind):
    obj = stacked(kind)
    assert "Auto picks Hard Surface" in drawn().text
    assert "apply them, or use a live result" in drawn().text
    assert "tolerance" in shown_settings()
    with pytest.raises(RuntimeError, match="apply them"):
        click()
    with pytest.raises(RuntimeError, match="machined part"):
        bpy.ops.object.nucc_modifier_add(method="AUTO")
    with pytest.raises(nucc.InputError, match="machined part"):
        nucc.add_modifier(obj, method="auto")
    assert (len(obj.data.vertices), len(obj.modifiers)) == (8, 1)
    assert abs(points(add_live(obj, method="AUTO"))).max() == pytest.approx(1)


@pytest.mark.parametrize("change", ["hidden", "subdivided", "fair"])
def test_a_cube_under_a_boolean_can_still_be_a_cage(settings, change):
    obj = stacked("BOOLEAN")
    assert "Hard Surface" in drawn().text
    if change == "hidden":
        obj.modifiers[0].show_viewport = False
    elif change == "subdivided":
        scene.add_subdivision(obj, 1)
    else:
        settings.method = "FAIR"
    bpy.context.view_layer.update()
    promised = promised_count()
    click()
    assert len(obj.data.vertices) == promised == 98


def test_an_outline_under_solidify_and_bevel_is_refined():
    coin = scene.add_primitive("circle", vertices=12, fill_type="NGON")
    coin.modifiers.new("Solidify", "SOLIDIFY").thickness = 0.5
    coin.modifiers.new("Bevel", "BEVEL").angle_limit = 1
    bpy.context.view_layer.update()
    assert "a filled outline" in drawn().text
    assert click() == {"FINISHED"}


def test_a_tube_gets_round_and_keeps_its_flats(tmp_path):
    obj = tube(tmp_path)
    assert "Auto picks Hard Surface: a machined part" in drawn().text
    promised = promised_count()
    click()
    radii = np.hypot(*points(obj)[:, :2].T)
    assert 200 <= len(radii) == promised <= 700
    assert np.minimum(abs(radii - 4), abs(radii - 10)).max() < 0.005


@pytest.mark.parametrize("is_triangulated", [False, True])
def test_the_default_cube_gets_round(is_triangulated):
    cube = scene.add_primitive("cube")
    if is_triangulated:
        cube.modifiers.new("Triangles", "TRIANGULATE")
        bpy.ops.object.modifier_apply(modifier="Triangles")
    click()
    radii = np.linalg.norm(points(cube), axis=1)
    assert len(radii) > 90
    assert radii.max() / radii.min() < 1.4 < math.sqrt(3)


@pytest.mark.parametrize("method", ["AUTO", "SHAPE", "FAIR"])
def test_keep_hard_corners_keeps_a_hexagon(settings, method):
    prism = scene.add_primitive("cylinder", vertices=6)
    bpy.ops.object.nucc_preset(preset="HARD")
    settings.method = method
    click()
    assert np.ptp(points(prism)[:, 0]) == pytest.approx(math.sqrt(3), abs=1e-4)


def test_keep_hard_corners_still_rounds_an_octagon():
    prism = scene.add_primitive("cylinder", vertices=8)
    bpy.ops.object.nucc_preset(preset="HARD")
    click()
    assert np.ptp(points(prism)[:, 2]) == pytest.approx(2)
    assert np.linalg.norm(points(prism)[:, :2], axis=1).max() < 0.999


@pytest.mark.parametrize("kind", ["monkey", "ico_sphere"])
@pytest.mark.parametrize("levels_before", [0, 3])
def test_through_points_says_first_that_it_will_refuse(settings, kind, levels_before):
    scene.add_primitive(kind)
    refine(levels=levels_before, method="FAIR")
    settings.method, settings.levels = "THROUGH", 1
    warning = drawn().warning
    assert "use Hard Surface" in warning
    with pytest.raises(RuntimeError, match="use Hard Surface") as refusal:
        click()
    assert str(refusal.value).strip().endswith(warning.partition("unchanged: ")[2])


def with_multires():
    cube = scene.add_primitive("cube")
    cube.modifiers.new("Detail", "MULTIRES")
    bpy.ops.object.multires_subdivide(modifier="Detail")
    return cube


SUBJECTS = {
    "curve": lambda: scene.add_curve(LINE),
    "smooth curve": lambda: scene.add_curve(LINE, kind="NURBS"),
    "hair": lambda: scene.add_hair([LINE, LINE + 1]),
    "long curve": lambda: scene.add_curve(shapes.space_curve(np.linspace(0, 1, 5001))),
    "wire": lambda: scene.add_primitive("circle"),
    "cube": lambda: scene.add_primitive("cube"),
    "cylinder": lambda: scene.add_primitive("cylinder"),
    "sheet": sheet,
    "large sheet": lambda: sheet(71),
    "multires": with_multires,
    "empty mesh": lambda: scene.add_mesh(np.empty((0, 3))),
}
CHOICES = (
    *({"method": m} for m in ("AUTO", "SHAPE", "HARD", "FAIR", "THROUGH", "AXES")),
    *({"tolerance": 0.01}, {"output": "BEZIER"}, {"heights_only": True}, {"keep_size": True}),
    *({"levels": 24}, {"tolerance": 1e-20}),
    *({"epsilon": math.nan}, {"weld": True}, {"corner_angle": 0.5}),
    {"heights_only": True, "keep_size": True},
    {"method": "HARD", "tolerance": 0.01, "keep_size": True, "heights_only": True},
)


@pytest.mark.parametrize("make", SUBJECTS.values(), ids=SUBJECTS)
def test_what_the_summary_promises_the_button_does(make):
    for choice in CHOICES:
        bpy.data.batch_remove(bpy.data.objects)
        bpy.context.scene.property_unset("nucc")
        obj, settings = make(), bpy.context.scene.nucc
        for name, value in ({"levels": 1} | choice).items():
            setattr(settings, name, value)
        text, data = drawn().text.partition("for good")[2], obj.data
        try:
            said = str(click())
        except RuntimeError as error:
            said = str(error)
        # Only the click can tell what Hard Surface or a tolerance makes of a large object.
        is_open = bool(re.search(r"5,0\d\d points →", text))
        assert is_open or (obj.data != data) == ("→" in text), (choice, text)
        assert not re.search(r"`|_|=", text + said), choice
        if count := re.search(r"→ ([\d,]+) points", text):
            assert len(points(obj)) == int(count[1].replace(",", "")), choice


def test_only_the_settings_that_act_are_shown(settings, tmp_path):
    scene.add_primitive("monkey")
    assert shown_settings() == ON_FACES | {"epsilon", "keep_size", "keep_caps"}
    tube(tmp_path)
    assert shown_settings() == ON_FACES | {"tolerance"}
    scene.select_only(sheet())
    assert shown_settings() == ON_FACES | OF_SHAPE | {"keep_caps"}
    settings.method = "THROUGH"
    assert shown_settings() == ON_FACES | {"spacing", "roundness", "heights_only"}
    settings.method = "AUTO"
    scene.select_only(scene.add_curve(LINE))
    assert shown_settings() == ON_ALL | OF_SHAPE | {"tolerance", "output"}
    settings.tolerance = 0.1
    assert list(drawn().fields) == ["tolerance"]


def test_a_hidden_setting_stays_out_of_the_way_and_is_kept(settings):
    settings.tolerance, settings.output = 0.25, "BEZIER"
    cube = scene.add_primitive("cube")
    assert not drawn().warning
    click()
    assert (len(points(cube)), settings.tolerance, settings.output) == (98, 0.25, "BEZIER")


def test_the_redo_panel_shows_what_acts_and_what_is_in_the_way(module):
    def shown_names():
        return acting.shown_names(operator, acting.subjects_of([cylinder], operator.method))

    acting, cylinder = module("ui.acting"), scene.add_primitive("cylinder")
    operator = bpy.context.window_manager.operator_properties_last("object.nucc_refine")
    operator.method, operator.tolerance = "AUTO", 0.1
    assert shown_names() & {"levels", "tolerance", "epsilon"} == {"tolerance"}
    operator.method = "FAIR"
    assert shown_names() >= {"levels", "tolerance", "epsilon"}
    for name in ("method", "tolerance"):
        operator.property_unset(name)


def test_a_tolerance_is_in_the_scene_s_units(settings):
    cylinder = scene.add_primitive("cylinder")
    settings.tolerance = 0.001
    unscaled = promised_count()
    cylinder.scale = (10, 10, 10)
    promised = promised_count()
    click()
    assert len(points(cylinder)) == promised > unscaled


def test_the_pick_keeps_up_with_edits_in_either_mode():
    obj = scene.add_primitive("cylinder")
    assert "Hard Surface" in drawn().text
    bpy.ops.object.mode_set(mode="EDIT")
    assert "Hard Surface" in drawn().text
    bpy.ops.transform.vertex_random(offset=0.3)
    assert "Auto picks Fair" in drawn().text
    bpy.ops.object.mode_set(mode="OBJECT")
    assert "Auto picks Fair" in drawn().text
    scene.select_only(obj, scene.add_curve(LINE))
    assert "Auto picks Fair: a free-form mesh Auto picks Shape: a line" in drawn().text


def test_a_live_result_shows_the_pick_that_it_started_with():
    cage = scene.add_primitive("cylinder")
    result = add_live(cage, method="AUTO")
    for vertex in cage.data.vertices:
        vertex.co.z += vertex.co.x * vertex.co.y
    shown(result)
    assert "Auto picked Hard Surface" in drawn().text
    assert drawn().fields["levels"] == result.nucc
    assert "epsilon" not in shown_settings()


def test_the_modifier_s_panel_follows_the_sidebar_and_hints_at_faster_hair(settings):
    scene.add_hair([LINE] * 5000)
    settings.levels = 1
    click("nucc_modifier_add")
    assert "object.nucc_modifier_apply" in drawn().buttons
    assert "as fast on this much hair" in drawn().text
    settings.method = "THROUGH"
    assert "Modifier: Through Points" in drawn().text
    assert "as fast" not in drawn().text


def test_add_modifier_says_that_it_is_not_shape(settings):
    scene.add_primitive("cube")
    settings.method = "SHAPE"
    assert "Fair, not Shape" in drawn().text


@pytest.mark.parametrize("operator", ["nucc_refine", "nucc_live_add", "nucc_modifier_add"])
@pytest.mark.parametrize(
    ("name", "value", "label"),
    [
        ("epsilon", math.nan, "Softness"),
        ("corner_angle", math.nan, "Corner Angle"),
        ("roundness", math.nan, "Roundness"),
        *(("tolerance", value, "Tolerance") for value in (math.nan, math.inf, -1)),
    ],
)
def test_a_setting_that_is_no_number_gets_a_sentence(operator, name, value, label):
    curve = scene.add_curve(LINE)
    with pytest.raises(RuntimeError, match=f"^Error: {label} is (nan|inf|-1.0); use"):
        getattr(bpy.ops.object, operator)(**{name: value})
    assert close(points(curve), LINE)
    assert (len(bpy.data.objects), len(curve.modifiers)) == (1, 0)


def test_a_refusal_names_labels_at_the_panel_and_arguments_in_a_script(nucc):
    cube = scene.add_primitive("cube")
    with pytest.raises(RuntimeError, match=r"Lower Levels, or raise the Point Limit"):
        refine(levels=20)
    with pytest.raises(nucc.TooLargeError, match="max_points"):
        nucc.refine_object(cube, 20)


@pytest.mark.parametrize(
    ("stored", "expected"),
    [
        ({}, ("AUTO", True)),
        ({"levels": 3}, ("SHAPE", False)),
        ({"method": "FAIR"}, ("FAIR", False)),
    ],
)
def test_a_scene_of_an_earlier_format_shows_what_it_showed(settings, tmp_path, stored, expected):
    for name, value in stored.items():
        setattr(settings, name, value)
    settings.property_unset("version")
    reopen(tmp_path / "old.blend")
    assert (bpy.context.scene.nucc.method, bpy.context.scene.nucc.keep_sharp) == expected


def test_an_appended_scene_of_an_earlier_format_does_too(settings, tmp_path):
    settings.levels = 3
    settings.property_unset("version")
    bpy.data.libraries.write(path := str(tmp_path / "old.blend"), {bpy.context.scene})
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(path) as (stored, appended):
        appended.scenes = stored.scenes
    if bpy.app.version < (4, 3):  # It tells add-ons nothing, so the next change must.
        scene.add_primitive("cube")
    assert (appended.scenes[0].nucc.method, appended.scenes[0].nucc.keep_sharp) == ("SHAPE", False)


def test_a_refusal_under_add_modifier_is_in_labels(settings):
    scene.add_primitive("monkey")
    settings.levels = 9
    assert drawn().text.count("Levels 9 would make") == 2


def test_a_new_scene_keeps_auto_when_another_setting_is_changed(settings, tmp_path):
    settings.levels = 3
    reopen(tmp_path / "new.blend")
    for each in (bpy.context.scene, bpy.data.scenes.new("Second")):
        assert (each.nucc.method, each.nucc.keep_sharp) == ("AUTO", True)
