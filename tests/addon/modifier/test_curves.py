"""The node groups for curves give what the core gives."""

import bpy
import numpy as np
import pytest
from helpers import LINE, add_drawing, close, get_attribute, needs_drawings, set_attribute
from modifier_helpers import (
    distances,
    drive_by_attribute,
    gap,
    refined_copy,
    result,
    result_mesh,
    unordered_gap,
)

from tools import scene

SETTINGS = [
    {"levels": 1},
    {"levels": 3},
    {"levels": 5, "epsilon": 0, "roundness": 1},
    {"levels": 2, "spacing": "uniform", "corner_angle": 1.6, "epsilon": 3},
    {"levels": 3, "spacing": "chord", "roundness": 0.4, "corner_angle": 2.2},
    {"levels": 2, "epsilon": np.inf},
    {"levels": 0},
    {"levels": 3, "method": "through"},
    {"levels": 2, "method": "through", "spacing": "chord", "corner_angle": 1.6},
    {"levels": 1, "method": "through", "spacing": "uniform"},
    {"levels": 7, "method": "through"},
    {"levels": 3, "method": "through", "roundness": 1},
    {"levels": 2, "method": "through", "roundness": 0.4, "corner_angle": 1.6},
]
OUTLINE = np.array([(0, 0, 0), (1, 0, 0), (2, 0, 0), (2.5, 2, 0), (1, 1.5, 0), (0, 3, 0)], float)
HOLE = np.array([(0.5, 0.4, 0), (1.5, 0.4, 0), (1, 1, 0)])
FLAT = {"dimensions": "2D", "fill_mode": "BOTH"}


def random_lines():
    """Even and very uneven walks; walks with straights, repeats and reversals; and returns."""
    rng, lines = np.random.default_rng(0), []
    for number in range(160):
        steps = rng.normal(size=(rng.integers(1, 12), 3))
        if number % 4 == 1:
            steps *= 10 ** rng.uniform(-2, 0, size=(len(steps), 1))
        if number % 4 == 2:
            steps = np.repeat(rng.integers(-1, 2, size=steps.shape), 2, axis=0)
            steps = steps * rng.integers(1, 9, size=(len(steps), 1)) / 4
        line = steps.cumsum(axis=0)
        lines.append(np.vstack([line, line[0]]) if number % 5 == 0 else line)
    return lines


def assert_each_equals_refine(nucc, hair, **settings):
    nucc.add_modifier(hair, **settings)
    ours, theirs = scene.evaluated(hair), refined_copy(nucc, hair, **settings).data
    starts = [curve.first_point_index for curve in theirs.curves]
    assert [curve.first_point_index for curve in scene.evaluated(hair).curves] == starts
    ours, theirs = (
        np.split(points, starts[1:]) for points in (result(hair), scene.points_of(theirs))
    )
    for number, (left, right) in enumerate(zip(ours, theirs, strict=True)):
        assert close(left, right, 1e-4 * np.ptp(right, axis=0).max()), (number, settings)


def test_random_curves_equal_the_core(nucc):
    hair = scene.add_hair(lines := random_lines())
    set_attribute(hair.data, "cyclic", "BOOLEAN", "CURVE", np.arange(len(lines)) % 3 == 0)
    for settings in SETTINGS:
        assert_each_equals_refine(nucc, hair, **settings)


def test_real_curves_equal_the_core(nucc, files):
    lines = [files.circuit("monaco.geojson"), files.circuit("spa.geojson")]
    lines += [files.airfoil("e387.dat"), files.airfoil("naca2412.dat")]
    lines += files.rings("ne_110m_lakes.geojson") + files.rings("ne_110m_us_states.geojson")
    hair = scene.add_hair(lines)
    set_attribute(hair.data, "cyclic", "BOOLEAN", "CURVE", np.arange(len(lines)) < 2)
    for settings in SETTINGS[1::3] + SETTINGS[-2:]:
        assert_each_equals_refine(nucc, hair, **settings)


@pytest.mark.parametrize("name", ["star.svg", "activity.svg"])
def test_imported_icons_equal_the_core(nucc, files, name):
    bpy.ops.import_curve.svg(filepath=str(files.path(name)))
    (obj,) = bpy.data.objects
    obj.data.dimensions, obj.data.fill_mode = "2D", "BOTH"
    nucc.add_modifier(obj)
    assert unordered_gap(result(obj), result(refined_copy(nucc, obj))) < 1e-4


@pytest.mark.parametrize("degrees", [(0, 25, 110, 150, 250, 290), (0, 120, 240), (0, 5, 20)])
def test_through_points_with_full_roundness_gives_the_circle(nucc, degrees):
    angles = np.radians(degrees)
    obj = scene.add_curve(np.stack([np.cos(angles), np.sin(angles), 0 * angles], 1), cyclic=True)
    nucc.add_modifier(obj, 4, method="through", roundness=1)
    assert abs(np.linalg.norm(result(obj), axis=1) - 1).max() < 1e-4


@pytest.mark.parametrize("scale", [1e-12, 1e12, 1e17])
def test_tiny_and_huge_curves_equal_the_core(nucc, scale):
    hair = scene.add_hair([LINE * scale, OUTLINE * scale])
    for settings in SETTINGS:
        assert_each_equals_refine(nucc, hair, **settings)


def test_a_huge_tube_or_fill_is_the_small_one_enlarged(nucc):
    for cyclic, shape in ((False, {}), (True, FLAT)):
        small, huge = (
            shaped([OUTLINE * s], cyclic, bevel_depth=s / 10, **shape) for s in (1, 1e12)
        )
        for obj in (small, huge):
            nucc.add_modifier(obj, corner_angle=2.2)
        assert unordered_gap(result(huge) / 1e12, result(small)) < 1e-5


def test_a_curve_far_away_costs_the_others_no_digits(nucc):
    hair = scene.add_hair([LINE * 1e9, LINE, LINE * 1e9])
    for settings in SETTINGS:
        assert_each_equals_refine(nucc, hair, **settings)


def test_simplify_leaves_hair_alone_as_the_panel_says(nucc):
    nucc.add_modifier(hair := scene.add_hair([LINE]), 3)
    bpy.context.scene.render.use_simplify = True
    bpy.context.scene.render.simplify_subdivision = 0
    assert gap(result(hair), nucc.refine_curve(LINE, 3)) < 1e-5


@pytest.mark.parametrize("suffix", ["abc", "usdc"])
def test_hair_exports_smooth_and_a_curve_object_does_once_applied(nucc, tmp_path, suffix):
    objects = scene.add_hair([LINE]), scene.add_curve(LINE, name="Live"), scene.add_curve(LINE)
    for obj in objects:
        nucc.add_modifier(obj, 3)
    scene.select_only(objects[2])
    bpy.ops.object.nucc_modifier_apply()
    path = str(tmp_path / f"curves.{suffix}")
    kind, options = ("usd", {}) if suffix == "usdc" else ("alembic", {"as_background_job": False})
    getattr(bpy.ops.wm, f"{kind}_export")(filepath=path, **options)
    bpy.ops.wm.read_homefile(use_empty=True)
    getattr(bpy.ops.wm, f"{kind}_import")(filepath=path, **options)
    cage, *smooth = sorted((scene.points_of(o.data) for o in bpy.data.objects if o.data), key=len)
    assert close(cage, LINE), "Blender exports the modifier's result: drop the panel's advice"
    assert close(smooth, [nucc.refine_curve(LINE, 3)] * 2)


@pytest.mark.parametrize("method", ["shape", "through"])
def test_hair_keeps_its_type_and_attributes_and_obeys_corners(nucc, method):
    hair = scene.add_hair([OUTLINE])
    set_attribute(hair.data, "radius", "FLOAT", "POINT", np.arange(6.0))
    set_attribute(hair.data, "sharp", "BOOLEAN", "POINT", np.arange(6) == 3)
    drive_by_attribute(nucc.add_modifier(hair, method=method), "Corners", "sharp")
    assert gap(result(hair), nucc.refine_curve(OUTLINE, corners=[3], method=method)) < 1e-5
    data = scene.evaluated(hair)
    assert close(get_attribute(data, "radius"), np.arange(21) / 4)
    names = {a.name for a in data.attributes if not a.name.startswith(".")}
    assert names - {"curve_type"} == {"position", "radius", "sharp"}
    assert "curve_type" not in names or get_attribute(data, "curve_type") == 0


@pytest.mark.skipif(bpy.app.version < (4, 5), reason="scripts cannot set the types of hair")
@pytest.mark.parametrize("method", ["shape", "through"])
def test_a_bezier_strand_is_a_line_without_handles_and_else_keeps_its_resolution(nucc, method):
    hair = scene.add_hair([LINE, OUTLINE])
    hair.data.set_types(type="BEZIER", indices=[1])
    assert_each_equals_refine(nucc, hair, method=method)
    for side, offset in (("left", -0.1), ("right", 0.1)):
        handles = hair.data.attributes.new(f"handle_{side}", "FLOAT_VECTOR", "POINT").data
        handles.foreach_set("vector", (scene.points_of(hair.data) + offset).ravel())
        hair.data.attributes.new(f"handle_type_{side}", "INT8", "POINT")
    set_attribute(hair.data, "resolution", "INT", "CURVE", [5, 7])
    with pytest.warns(UserWarning, match="1 of its splines"):
        nucc.add_modifier(hair, 1, method=method)
    assert get_attribute(scene.evaluated(hair), "resolution").tolist() == [5, 7]


@pytest.mark.parametrize("method", ["shape", "through"])
def test_heavy_hair_is_evaluated_no_finer_than_before(nucc, method):
    hair = scene.add_hair([OUTLINE] * 2500)
    nucc.add_modifier(hair, 2, method=method)
    assert set(get_attribute(scene.evaluated(hair), "resolution")) == {12 // 4}
    assert gap(result(hair)[-21:], nucc.refine_curve(OUTLINE, method=method)) < 1e-5


@needs_drawings
def test_grease_pencil_on_every_frame_and_with_vertex_groups(nucc):
    obj = add_drawing([LINE, OUTLINE], frames=(1, 5))
    obj.vertex_groups.new()
    modifier = nucc.add_modifier(obj, 3)
    expected = np.vstack(nucc.refine_curves([LINE, OUTLINE], 3))
    assert gap(result(obj), expected) < 1e-5
    assert not modifier.node_warnings
    drawing = scene.evaluated(obj).layers[0].current_frame().drawing
    assert not [attribute for attribute in drawing.attributes if "nucc" in attribute.name]
    bpy.context.scene.frame_set(5)
    assert gap(result(obj), expected + (0, 0, 1)) < 1e-5
    for settings in SETTINGS[-5:]:
        modifier = nucc.add_modifier(obj, **settings)
        expected = np.vstack(nucc.refine_curves([LINE, OUTLINE], **settings))
        assert gap(result(obj), expected + (0, 0, 1)) < 1e-5
        assert not modifier.node_warnings


@pytest.mark.parametrize("method", ["shape", "through"])
def test_straight_splines_of_every_type_are_refined_and_curved_ones_left_alone(nucc, method):
    obj = scene.add_curve(LINE)
    scene.add_spline(obj.data, LINE + 5, kind="BEZIER")
    scene.add_spline(obj.data, LINE + 10, cyclic=True, kind="NURBS").order_u = 2
    scene.add_spline(obj.data, LINE + 15, kind="NURBS").order_u = 4
    for point in scene.add_spline(obj.data, LINE + 20, kind="BEZIER").bezier_points:
        point.handle_left_type = point.handle_right_type = "AUTO"
    with pytest.warns(UserWarning, match="2 of its splines are curved"):
        nucc.add_modifier(obj, method=method)
    with pytest.warns(UserWarning, match="2 "):
        expected = result(refined_copy(nucc, obj, method=method))
    assert gap(result(obj), expected) < 1e-5


def shaped(lines, cyclic, **shape):
    obj = scene.add_curve(*lines, cyclic=cyclic)
    for name, value in shape.items():
        setattr(obj.data, name, value)
    return obj


def look(mesh):
    """What the eye notices besides the points."""
    smooth, slots = (
        scene.read(mesh.polygons, n, dtype=int) for n in ("use_smooth", "material_index")
    )
    areas, centres = scene.read(mesh.polygons, "area"), scene.read(mesh.polygons, "center", 3)
    outward = (scene.read(mesh.polygons, "normal", 3) * (centres + (0, 0, 1))).sum(axis=1)
    return [len(areas), smooth.sum(), slots.sum(), areas.sum(), areas @ outward]


def test_a_bevelled_extruded_or_filled_curve_is_what_refine_gives(nucc):
    profile = scene.add_curve([(-0.1, -0.1, 0), (0.1, -0.1, 0), (0, 0.2, 0)], cyclic=True)
    materials = [bpy.data.materials.new(name) for name in "AB"]
    for cyclic, shape in [
        (False, {"bevel_depth": 0.1, "use_fill_caps": True}),
        (True, {"bevel_depth": 0.05, "extrude": 0.2}),
        (False, {"bevel_depth": 0.1, "fill_mode": "HALF"}),
        (False, {"extrude": 0.2}),
        (False, {"bevel_mode": "OBJECT", "bevel_object": profile, "use_fill_caps": True}),
        (True, FLAT),
        (False, FLAT),
        (True, FLAT | {"extrude": 0.3}),
        (True, FLAT | {"extrude": 0.3, "bevel_depth": 0.05}),
        (False, FLAT | {"bevel_depth": 0.1, "use_fill_caps": True}),
    ]:
        for settings in ({"levels": 2}, {"levels": 3, "method": "through", "corner_angle": 2.2}):
            obj = shaped([OUTLINE, HOLE, OUTLINE + (5, 0, 0)], cyclic, **shape)
            for material in materials:
                obj.data.materials.append(material)
            obj.data.splines[2].material_index = 1
            nucc.add_modifier(obj, **settings)
            ours, theirs = result_mesh(obj), result_mesh(refined_copy(nucc, obj, **settings))
            assert unordered_gap(*map(scene.points_of, (ours, theirs))) < 1e-4, shape
            assert look(ours) == pytest.approx(look(theirs), rel=1e-3), shape
            assert ours.materials[:2] == materials


def test_a_tube_follows_its_bevel_radius_and_uvs_and_its_data_is_untouched(nucc):
    obj = scene.add_curve(LINE)
    nucc.add_modifier(obj, 3)
    for point, radius in zip(obj.data.splines[0].points, (1, 3, 2, 0), strict=True):
        point.radius = radius
    obj.data.bevel_depth = 0.1
    sections = result(obj).reshape(25, 12, 3)
    middles = nucc.refine_curve(LINE, 3)
    assert close(sections.mean(axis=1), middles)
    radii = np.interp(np.arange(25) / 8, range(4), (0.1, 0.3, 0.2, 0))
    assert close(np.linalg.norm(sections - middles[:, None], axis=2), np.tile(radii, (12, 1)).T)
    meshes = result_mesh(obj), result_mesh(refined_copy(nucc, obj, 3))
    ours, theirs = (np.sort(scene.read(m.uv_layers[0].data, "uv", 2), axis=0) for m in meshes)
    assert close(ours, theirs)
    assert close(scene.points_of(obj.data), LINE)


def test_on_a_curve_it_goes_after_hooks_and_before_what_makes_a_mesh(nucc):
    obj = shaped([LINE], False, bevel_depth=0.1)
    hook = obj.modifiers.new("Hook", "HOOK")
    hook.object = scene.add_object(None, "Handle")
    hook.vertex_indices_set([1])
    hook.object.location.z = 2
    obj.modifiers.new("Array", "ARRAY")
    nucc.add_modifier(obj)
    assert obj.modifiers.keys() == ["Hook", "NUCC", "Array"]
    middles = result(obj).reshape(-1, 12, 3).mean(axis=1)
    assert len(middles) == 2 * 13
    assert (
        distances(nucc.refine_curve(LINE + np.outer((0, 1, 0, 0), (0, 0, 2))), middles).max() < 1e-5
    )


def test_a_modifier_that_needs_a_mesh_still_gets_one(nucc):
    obj = scene.add_curve(OUTLINE + (1, 0, 0), cyclic=True)
    obj.modifiers.new("Screw", "SCREW").steps = 5
    nucc.add_modifier(obj)
    assert len(result_mesh(obj).polygons) == 5 * 24

    # A closed wire that reaches it as a mesh is refined, and not taken for a fill.
    obj.modifiers.remove(obj.modifiers["Screw"])
    obj.modifiers.new("Mirror", "MIRROR")
    obj.modifiers.move(0, 1)
    assert (len(result_mesh(obj).edges), len(result_mesh(obj).polygons)) == (2 * 24, 0)


@pytest.mark.parametrize("kind", ["SUBSURF", "TRIANGULATE"])
def test_a_mesh_that_blender_did_not_sweep_passes_through(nucc, kind):
    obj = shaped([LINE], False, bevel_depth=0.1)
    obj.modifiers.new("Other", kind)
    before = result(obj)
    modifier = nucc.add_modifier(obj)
    obj.modifiers.move(0, 1)
    assert close(result(obj), before)
    if hasattr(modifier, "node_warnings"):
        assert ["Move NUCC" in warning.message for warning in modifier.node_warnings] == [True]


def test_what_cannot_be_refined_is_refused_with_its_cause(nucc):
    bpy.ops.curve.primitive_bezier_curve_add()
    curved = bpy.context.object
    two = shaped([LINE], False, bevel_mode="OBJECT", bevel_object=scene.add_curve(HOLE, OUTLINE))
    sampled = scene.add_curve(LINE, kind="NURBS")
    sampled.data.splines[0].order_u, sampled.data.bevel_depth = 2, 0.1
    for obj, cause in [
        (curved, "curved already"),
        (two, "bevel object .* live result"),
        (sampled, "for a bevel.* live result"),
    ]:
        with pytest.raises(nucc.InputError, match=cause):
            nucc.add_modifier(obj)
        assert not obj.modifiers
    assert not bpy.data.node_groups
