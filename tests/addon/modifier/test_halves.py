"""The mesh modifier's two halves, in the states that artists leave a stack in."""

from pathlib import Path

import bpy
import numpy as np
import pytest
from helpers import LINE, close, get_attribute, set_attribute
from modifier_farm import picture
from modifier_helpers import gap, get_input, refined_copy, result, unordered_gap

from tools import scene

pytestmark = pytest.mark.usefixtures("built_groups")


def width(obj):
    return np.ptp(result(obj), axis=0).max()


def simplify(levels=0):
    render = bpy.context.scene.render
    render.use_simplify = True
    render.simplify_subdivision = render.simplify_subdivision_render = levels


@pytest.fixture
def cautions(module):
    def of(obj):
        bpy.context.view_layer.update()
        modifier = module("modifier.stack").nucc_modifier(obj)
        return " ".join(module("modifier.control").cautions(modifier, bpy.context.scene))

    return of


CUTS = {
    "0 levels": lambda subdivision: setattr(subdivision, "levels", 0),
    "hidden": lambda subdivision: setattr(subdivision, "show_viewport", False),
    "Simple": lambda subdivision: setattr(subdivision, "subdivision_type", "SIMPLE"),
    "no Subdivision Surface": lambda subdivision: subdivision.id_data.modifiers.remove(subdivision),
    "Simplify": lambda subdivision: simplify(),
}


@pytest.mark.parametrize("cause", CUTS)
@pytest.mark.parametrize("is_reused", [False, True])
def test_without_its_subdivision_the_cage_stays_as_it_is(nucc, cautions, cause, is_reused):
    cube = scene.add_primitive("cube")
    if is_reused:
        scene.add_subdivision(cube, 2)
    nucc.add_modifier(cube)
    assert 2.6 < width(cube) < 2.7
    assert not cautions(cube)
    cube.modifiers[0].name, cube.modifiers[1].name = "Renamed", 'Also "renamed"'
    CUTS[cause](cube.modifiers[1])
    assert width(cube) == pytest.approx(2)
    assert cause in cautions(cube)


def test_that_holds_without_the_add_on_and_comes_back(nucc, tmp_path):
    nucc.add_modifier(cube := scene.add_primitive("cube"))
    look, path = result(cube), str(tmp_path / "cube.blend")
    assert all(curve.driver.is_simple_expression for curve in cube.animation_data.drivers)
    simplify()
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.preferences.addon_disable(module=nucc.__name__)
    try:
        bpy.ops.wm.open_mainfile(filepath=path, use_scripts=False)
        cube = bpy.data.objects["Cube"]
        assert width(cube) == pytest.approx(2)
        simplify(1)
        assert 2.6 < width(cube) < 2.7
        bpy.context.scene.render.use_simplify = False
        assert close(result(cube), look)
    finally:
        bpy.ops.preferences.addon_enable(module=nucc.__name__)


def test_renders_follow_the_render_settings(nucc, tmp_path):
    cube, stage = scene.add_primitive("cube"), bpy.context.scene
    bpy.ops.object.camera_add(location=(0, -9, 0), rotation=(np.pi / 2, 0, 0))
    stage.camera, stage.render.engine = bpy.context.object, "CYCLES"
    stage.render.resolution_x = stage.render.resolution_y = 24
    stage.render.film_transparent, stage.cycles.samples, stage.cycles.use_denoising = True, 2, False
    names = (tmp_path / f"{number}.png" for number in range(9))
    plain = picture(next(names))
    nucc.add_modifier(cube)
    smooth, subdivision = picture(next(names)), cube.modifiers[1]
    assert not close(plain, smooth, 0.4)
    for owner, name, value, expected in [
        (subdivision, "show_viewport", False, smooth),
        (subdivision, "show_render", False, plain),
        (subdivision, "render_levels", 0, plain),
    ]:
        old = getattr(owner, name)
        setattr(owner, name, value)
        assert close(picture(next(names)), expected, 0.01), name
        setattr(owner, name, old)
    simplify()
    stage.render.simplify_subdivision = 6
    assert close(picture(next(names)), plain, 0.01)


def test_a_duplicate_follows_its_own_subdivision(nucc):
    nucc.add_modifier(first := scene.add_primitive("cube"))
    bpy.ops.object.duplicate()
    second = bpy.context.object
    second.modifiers[1].levels = 0
    assert (round(width(first), 2), width(second)) == (2.65, 2)


def test_a_filled_circle_under_the_artists_subdivision_stays_round(nucc):
    disc = scene.add_primitive("circle", vertices=12, fill_type="NGON")
    disc.modifiers.new("Mine", "SUBSURF").levels = 3
    nucc.add_modifier(disc)
    rim = np.sort(np.linalg.norm(result(disc), axis=1))[-12 * 8 :]
    assert abs(rim - 1).max() < 0.001


def test_the_group_follows_boundary_smooth_and_use_creases(nucc):
    modifier = nucc.add_modifier(plane := scene.add_primitive("plane"))
    plane.modifiers[1].boundary_smooth, plane.modifiers[1].use_creases = "ALL", False
    other = scene.add_primitive("plane")
    other.modifiers.new("Mine", "SUBSURF").levels = 2
    nucc.add_modifier(other)
    assert close(result(plane), result(other))
    assert not get_input(modifier, "Use Creases")


def test_edit_mode_draws_the_cage_on_the_result_or_bare(nucc):
    nucc.add_modifier(cube := scene.add_primitive("cube"))
    assert all(each.show_on_cage and each.show_in_editmode for each in cube.modifiers)
    cube.modifiers[1].show_in_editmode = False
    bpy.ops.object.mode_set(mode="EDIT")
    assert width(cube) == pytest.approx(2)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert width(cube) > 2.6


@pytest.mark.parametrize(
    ("name", "value", "label"),
    [("use_limit_surface", False, "Use Limit Surface"), ("quality", 1, "Quality")],
)
def test_a_setting_that_changes_the_surface_is_named(nucc, warnings_shown, name, value, label):
    plain, changed = scene.add_primitive("monkey"), scene.add_primitive("monkey")
    setattr(scene.add_subdivision(changed, 2), name, value)
    nucc.add_modifier(plain)
    with pytest.warns(UserWarning, match=label):
        nucc.add_modifier(changed)
    assert gap(result(changed), result(plain)) > 1e-4
    bpy.ops.object.nucc_modifier_add()
    assert label in warnings_shown()[-1]


def test_a_modifier_between_the_halves_is_named_and_a_new_subdivision_is_followed(nucc, cautions):
    nucc.add_modifier(cube := scene.add_primitive("cube"))
    cube.modifiers.new("Shell", "SOLIDIFY")
    cube.modifiers.move(2, 1)
    assert "'Shell' acts on the moved cage" in cautions(cube)
    cube.modifiers.remove(cube.modifiers[2])
    cube.modifiers.remove(cube.modifiers[1])
    assert width(cube) == 2
    scene.add_subdivision(cube, 2)
    assert width(cube) > 2.6
    assert not cautions(cube)


@pytest.mark.parametrize(
    "later", [["SOLIDIFY"], ["ARMATURE"], ["DISPLACE", "SOLIDIFY", "LATTICE", "WEIGHTED_NORMAL"]]
)
def test_a_subdivision_under_shells_and_deformers_is_reused(nucc, later):
    cube = scene.add_primitive("cube")
    scene.add_subdivision(cube, 1)
    for kind in later:
        cube.modifiers.new(kind, kind)
    count = len(result(cube))
    nucc.add_modifier(cube)
    assert cube.modifiers.keys() == ["NUCC", "Subdivision", *later]
    assert len(result(cube)) == count


def test_simplify_is_said_not_to_reach_hair(nucc):
    simplify(1)
    with pytest.warns(UserWarning, match="Simplify does not reach"):
        nucc.add_modifier(scene.add_hair([LINE]))


@pytest.mark.parametrize("size", [1e-12, 1e12, 1e30])
def test_the_result_is_the_same_at_any_size(nucc, size):
    for kind in ("monkey", "cylinder"):
        unit, scaled = scene.add_primitive(kind), scene.add_primitive(kind)
        scaled.data.vertices.foreach_set("co", (scene.points_of(unit.data) * size).ravel())
        for obj in (unit, scaled):
            nucc.add_modifier(obj, corner_angle=2)
        assert gap(result(scaled) / size, result(unit)) < 1e-4


def test_keep_sharp_treats_marked_edges_as_creases(nucc):
    marked, creased, ignored = (scene.add_primitive("cylinder", vertices=8) for _ in range(3))
    heights = scene.points_of(marked.data)[scene.read(marked.data.edges, "vertices", 2, int), 2]
    on_rim = heights[:, 0] == heights[:, 1]
    set_attribute(creased.data, "crease_edge", "FLOAT", "EDGE", on_rim)
    for obj in (marked, ignored):
        set_attribute(obj.data, "sharp_edge", "BOOLEAN", "EDGE", on_rim)
    nucc.add_modifier(marked, keep_sharp=True)
    nucc.add_modifier(creased)
    nucc.add_modifier(ignored)
    assert close(result(marked), result(creased))
    assert gap(result(ignored), result(creased)) > 0.05
    refined = refined_copy(nucc, marked, method="fair", keep_sharp=True)
    assert unordered_gap(result(marked), scene.points_of(refined.data)) < 1e-4


def test_the_rims_of_caps_are_shaded_sharp(nucc):
    nucc.add_modifier(cylinder := scene.add_primitive("cylinder"), 1)
    cylinder.data.shade_smooth()
    assert get_attribute(scene.evaluated(cylinder), "sharp_edge").sum() == 2 * 64


def test_adding_again_brings_a_released_modifier_up_to_date(nucc, cautions):
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).with_name("groups_1_blender_4.2.blend")))
    cube = bpy.data.objects["Cube"]
    cube.modifiers[1].show_viewport = False
    assert "hide it too" in cautions(cube)
    with pytest.warns(UserWarning, match="hidden"):
        nucc.add_modifier(cube)
    assert len(cube.modifiers) == 2
    assert close(result(cube), scene.points_of(cube.data))


@pytest.mark.parametrize("cause", [cause for cause in CUTS if cause != "no Subdivision Surface"])
def test_a_copy_and_the_last_releases_modifier_get_drivers_once_they_need_them(nucc, capfd, cause):
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).with_name("groups_1_blender_4.2.blend")))
    old, copy, model = bpy.data.objects["Cube"], *map(scene.add_primitive, ("cube", "cube"))
    cage, tree = width(model), old.modifiers[0].node_group
    nucc.add_modifier(model)
    copy.select_set(True)
    bpy.ops.object.make_links_data(type="MODIFIERS")
    looks = {obj: result(obj) for obj in (old, copy)}
    assert old.animation_data is copy.animation_data is None
    if cause == "hidden":  # No driver can do that for the old one, so the panel warns.
        del looks[old]
    for obj, look in looks.items():
        subdivision, levels = obj.modifiers[1], obj.modifiers[1].levels
        CUTS[cause](subdivision)
        assert width(obj) == pytest.approx(cage)
        subdivision.levels, subdivision.subdivision_type = levels, "CATMULL_CLARK"
        subdivision.show_viewport, bpy.context.scene.render.use_simplify = True, False
        assert close(result(obj), look)
    assert old.modifiers[0].node_group == tree
    assert "cycle" not in "".join(capfd.readouterr())
