"""Auto on shapes made with Blender's own tools, each in polygons, in triangles and as exported."""

import bmesh
import bpy
import numpy as np
import pytest
from helpers import close, points, refine

from examples import shapes
from nucc_core.methods import MOST_FACES, pick
from nucc_core.topology import Mesh
from tools import scene
from tools.scene import add_mesh, add_primitive


def modified(obj, kind, **options):
    modifier = obj.modifiers.new(kind, kind)
    for name, value in options.items():
        setattr(modifier, name, value)
    return obj


def cut(obj, tool, operation="DIFFERENCE"):
    return modified(obj, "BOOLEAN", object=tool, operation=operation)


def rod(sides=24, radius=0.4, depth=4, **options):
    return add_primitive("cylinder", vertices=sides, radius=radius, depth=depth, **options)


def cube():
    return add_primitive("cube")


def ring(profile):
    turns = np.exp(2j * np.pi * np.arange(24) / 24)
    grid = np.array([[(r * turn.real, r * turn.imag, z) for r, z in profile] for turn in turns])
    return add_mesh(*shapes.grid_mesh(grid, (True, True)))


def turned(sides, *profile):
    return add_mesh(*shapes.lathe(list(profile), sides))


def gear(teeth):
    angles = (np.arange(teeth)[:, None] + [0, 0.15, 0.4, 0.55]).ravel() * 2 * np.pi / teeth
    outline = np.tile([0.75, 1, 1, 0.75], teeth) * [np.cos(angles), np.sin(angles)]
    return add_mesh(*shapes.prism(outline.T, 0.4))


def sliced(obj, normal):
    """With its modifiers applied, and a loop of edges where a plane crosses it near its middle."""
    mesh = bmesh.new()
    mesh.from_mesh(scene.evaluated(obj))
    everything = [*mesh.verts, *mesh.edges, *mesh.faces]
    middle = np.mean([vertex.co for vertex in mesh.verts], axis=0) + 0.03
    bmesh.ops.bisect_plane(mesh, geom=everything, plane_co=middle, plane_no=normal)
    mesh.to_mesh((result := cube()).data)
    return result


def panel(tool, operation="DIFFERENCE", **bevel):
    """A plate without the back that a game would never show."""
    plate = cut(add_primitive("cube", scale=(1.5, 1, 0.1)), tool, operation)
    data = scene.evaluated(modified(plate, "BEVEL", **bevel) if bevel else plate)
    front = [face.vertices[:] for face in data.polygons if face.normal.z > -0.1]
    return add_mesh(scene.points_of(data), front)


def house():
    walls = add_primitive("cube", scale=(2, 1, 1))
    for x in (-1, 1):
        cut(walls, add_primitive("cube", scale=(0.3, 0.3, 0.4), location=(x, -1, 0)))
    return walls


def voxels(*cells):
    """Cubes at these places, joined into a solid of quads."""
    first, *others = (add_primitive("cube", size=1, location=(*cell, 0)) for cell in cells)
    for other in others:
        cut(first, other, "UNION")
    return first


def cross_of_cubes():
    return voxels((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1))


def box_with_loops():
    vertices, faces = shapes.cube(3)
    return add_mesh(np.where(abs(vertices) < 0.9, 0.9 * np.sign(vertices), vertices), faces)


def terrain(shaped):
    grid = shapes.hills(30)
    grid[..., 2] = shaped(grid[..., 2])
    return add_mesh(*shapes.grid_mesh(grid))


def lake():
    return terrain(lambda heights: heights.clip(0.3))


def stick_figure():
    joints = [
        (0, 0, 0),
        (0, 0, 1),
        (0, 0, 2),
        (1, 0, 1.5),
        (-1, 0, 1.5),
        (0.5, 0, -1),
        (-0.5, 0, -1),
    ]
    bones = [(0, 1), (1, 2), (2, 3), (2, 4), (0, 5), (0, 6)]
    return modified(add_mesh(joints, edges=bones), "SKIN")


def posed_figure():
    """Most of its front lies in one plane, with an outline of many gentle turns."""
    joints = [(0, 0), (0, 1), (0, 1.8), (1, 0.9), (1.8, 0.6), (-1, 0.9), (-1.8, 1.2), (0.4, -1)]
    joints = [*((x, 0, z) for x, z in joints), (0.5, 0, -2), (-0.4, 0, -1), (-0.5, 0.4, -2)]
    bones = [(0, 1), (1, 2), (1, 3), (3, 4), (1, 5), (5, 6), (0, 7), (7, 8), (0, 9), (9, 10)]
    return modified(add_mesh(joints, edges=bones), "SKIN")


def scan():
    return modified(add_primitive("monkey"), "REMESH", voxel_size=0.08)


PARTS = {
    "cylinder": rod,
    "coin": lambda: rod(radius=1, depth=0.05, end_fill_type="TRIFAN"),
    "cone": lambda: add_primitive("cone"),
    "tube": lambda: cut(rod(16, 10, 6), rod(12, 4, 9)),
    "slanted hole": lambda: cut(cube(), rod(rotation=(0.4, 0.3, 0))),
    "hole of 10 sides": lambda: cut(cube(), rod(10)),
    "nut": lambda: cut(modified(rod(6, 1, 0.6), "BEVEL", width=0.05), rod(16)),
    "tee": lambda: cut(rod(24, 1, 5), rod(20, 0.6, 3, rotation=(0, 1.3, 0)), "UNION"),
    "soap": lambda: modified(cube(), "BEVEL", width=0.3, segments=3),
    "bevelled hole": lambda: modified(cut(cube(), rod()), "BEVEL", width=0.05, segments=3),
    "die": lambda: cut(cube(), add_primitive("uv_sphere", radius=1.35), "INTERSECT"),
    "hole in a subdivided block": lambda: cut(add_mesh(*shapes.cube(4)), rod(radius=0.3)),
    "reducer": lambda: turned(16, (1, 0), (1, 1), (0.6, 1.5), (0.6, 2.5)),
    "taper": lambda: turned(12, (1, 0), (1, 1.2), (0.6, 2.4), (0.6, 3.4)),
    "spool": lambda: turned(24, (1, 0), (1, 0.2), (0.5, 0.7), (0.5, 1.7), (1, 2.2), (1, 2.4)),
    "ball on a box": lambda: cut(
        add_primitive("uv_sphere", radius=2, location=(0.3, 0, 2)), cube(), "UNION"
    ),
    "washer of quads": lambda: ring([(1, 0), (2, 0), (2, 0.3), (1, 0.3)]),
    "sleeve with a loop": lambda: ring([(1, 0), (2, 0), (2, 2), (2, 4), (1, 4), (1, 2)]),
    "panel with a pocket": lambda: panel(rod(16, depth=0.2, location=(0, 0, 0.1))),
    "panel with a button": lambda: panel(rod(16, depth=0.2, location=(0, 0, 0.1)), "UNION"),
    "bevelled panel": lambda: panel(rod(16), width=0.04, segments=2),
    "shells": lambda: modified(cut(cube(), rod()), "ARRAY", relative_offset_displace=(2, 0, 0)),
}
CUT_BLOCKS = {
    "gear": lambda: gear(12),
    "square hole in a gear": lambda: cut(gear(16), add_primitive("cube", scale=(0.2, 0.2, 1))),
    "hole of 6 sides": lambda: cut(add_primitive("cube", scale=(1, 1, 0.2)), rod(6, 0.6)),
    "house": house,
    "notch": lambda: cut(cube(), add_primitive("cube", scale=(0.2, 0.7, 1), location=(0.5, 1, 1))),
    "pocket": lambda: cut(cube(), add_primitive("cube", scale=(0.2, 0.7, 1), location=(0.5, 0, 1))),
}
FREE_FORMS = {
    "cube": cube,
    "cubes": lambda: modified(cube(), "ARRAY", relative_offset_displace=(2, 0, 0)),
    "long box": lambda: add_primitive("cube", scale=(1, 1, 9)),
    "subdivided cube": lambda: add_mesh(*shapes.cube(3)),
    "box with support loops": box_with_loops,
    "the same, subdivided": lambda: modified(box_with_loops(), "SUBSURF", levels=2),
    "cup with support loops": lambda: add_mesh(*shapes.cup()),
    "pawn": lambda: add_mesh(*shapes.pawn()),
    "vase": lambda: turned(32, (0.4, 0), (0.8, 0.5), (0.9, 1), (0.6, 1.6), (0.35, 2), (0.5, 2.4)),
    "stick figure": stick_figure,
    "posed figure": posed_figure,
    "cross of cubes": cross_of_cubes,
    "ring of cubes": lambda: voxels(*(cell for cell in np.ndindex(3, 3) if cell != (1, 1))),
    "Suzanne": lambda: add_primitive("monkey"),
    "scan": scan,
    "decimated scan": lambda: modified(scan(), "DECIMATE", ratio=0.2),
    "scan with a flat base": lambda: cut(scan(), add_primitive("cube", location=(0, 0, -1.3))),
    "sphere": lambda: add_primitive("uv_sphere"),
    "coarse sphere": lambda: add_primitive("uv_sphere", segments=12, ring_count=6),
    "icosphere": lambda: add_primitive("ico_sphere"),
    "solid lake": lambda: modified(lake(), "SOLIDIFY", thickness=0.1),
    "decimated lake": lambda: modified(lake(), "DECIMATE", ratio=0.2),
}
GRIDS = {
    "plane": lambda: add_primitive("plane"),
    "torus": lambda: add_primitive("torus"),
    "coarse torus": lambda: add_mesh(*shapes.grid_mesh(shapes.torus(), (True, True))),
    "lake": lake,
    "mesa": lambda: terrain(lambda heights: 2.0 * (heights > 0.3)),
    "terraces": lambda: terrain(lambda heights: np.round(8 * heights) / 8),
}


def picks(obj):
    """For the mesh as it is; turned, and far away; and with a crack along every edge."""
    data = scene.evaluated(obj)
    vertices, faces = scene.points_of(data), scene.faces_of(data)
    sizes, corners = np.array(list(map(len, faces))), np.concatenate(faces)
    random = np.random.default_rng(0)
    turned = vertices @ np.linalg.qr(random.normal(size=(3, 3)))[0] / np.ptp(vertices)
    apart = turned[corners] + 3e-7 * random.normal(size=(len(corners), 3))
    mesh = Mesh.from_faces(len(vertices), sizes, corners)
    return {
        pick(mesh, vertices).method,
        pick(mesh, (1e6 * (turned + 20)).astype(np.float32)).method,
        pick(Mesh.from_faces(len(corners), sizes, np.arange(len(corners))), apart).method,
    }


@pytest.mark.parametrize(
    ("make", "in_polygons", "in_triangles"),
    [
        pytest.param(make, *methods, id=name)
        for group, *methods in (
            (PARTS, "hard", "hard"),
            (FREE_FORMS, "fair", "fair"),
            (GRIDS, "shape", "fair"),
        )
        for name, make in group.items()
    ],
)
def test_the_pick(make, in_polygons, in_triangles):
    obj = make()
    assert picks(obj) == {in_polygons}
    assert picks(modified(obj, "TRIANGULATE")) == {in_triangles}


@pytest.mark.parametrize("fill", ["NGON", "TRIFAN"])
@pytest.mark.parametrize(
    ("sides", "depth", "width", "segments"),
    [(12, 0.3, 0.1, 1), (12, 1, 0.1, 2), (24, 0.6, 0.04, 2)],
)
def test_a_bevelled_puck_is_a_part_however_its_caps_are_filled(sides, depth, width, segments, fill):
    puck = rod(sides, 1, depth, end_fill_type=fill)
    rims = {"width": width, "segments": segments, "angle_limit": np.radians(60)}
    assert picks(modified(puck, "BEVEL", **rims)) == {"hard"}


def test_a_chamfered_box_is_a_cage_as_modelled_and_a_part_as_exported():
    box = modified(cube(), "BEVEL", width=0.1)
    assert picks(box) == {"fair"}
    assert picks(modified(box, "TRIANGULATE")) == {"hard"}


def test_an_exported_block_with_draft_is_a_part():
    block = modified(turned(4, (3, 0), (2.4, 2)), "BEVEL", width=0.1)
    assert picks(modified(block, "TRIANGULATE")) == {"hard"}


@pytest.mark.parametrize("name", CUT_BLOCKS)
def test_a_block_that_was_cut_out_is_a_part_and_the_report_names_fair(name, nucc):
    obj = CUT_BLOCKS[name]()
    assert picks(obj) == picks(modified(obj, "TRIANGULATE")) == {"hard"}
    block = scene.add_object(scene.evaluated(obj).copy(), "Block")
    before = points(block)
    with pytest.warns(UserWarning, match="nothing to round.*fair"):
        nucc.refine_object(block, method="auto")
    assert close(points(block), before)


@pytest.mark.parametrize("normal", [(0, 0, 1), (1, 0, 0), (1, 0.3, 0.4)])
@pytest.mark.parametrize("name", [*CUT_BLOCKS, "slanted hole", "nut", "tee", "ball on a box"])
def test_a_loop_cut_or_a_knife_leaves_a_part_a_part(name, normal):
    assert picks(sliced((PARTS | CUT_BLOCKS)[name](), normal)) == {"hard"}


@pytest.mark.parametrize("name", ["house", "notch", "pocket"])
def test_support_loops_make_a_cage_of_a_block_that_was_cut_out(name):
    supported = modified(CUT_BLOCKS[name](), "BEVEL", width=0.03, segments=2, profile=1)
    assert picks(supported) == {"fair"}


def box_modelled(seed):
    """A cube whose faces were extruded and scaled a few times."""
    random, mesh = np.random.default_rng(seed), bmesh.new()
    bmesh.ops.create_cube(mesh, size=2)
    for step in range(8):
        mesh.normal_update()
        if step % 4 == 0:
            face = mesh.faces[:][random.integers(len(mesh.faces))]
        move = face.normal * face.calc_area() ** 0.5 * random.uniform(0.3, 1.2)
        (face,) = bmesh.ops.extrude_discrete_faces(mesh, faces=[face])["faces"]
        middle, scale = face.calc_center_median(), random.uniform(0.6, 1.25)
        for vertex in face.verts:
            vertex.co = middle + scale * (vertex.co - middle) + move
    mesh.to_mesh((obj := cube()).data)
    return obj


def test_box_modelled_cages_are_seldom_taken_for_parts():
    assert sum(picks(box_modelled(seed)) != {"fair"} for seed in range(100)) <= 3


def test_a_cage_of_cubes_is_a_part_once_its_flats_are_n_gons():
    assert picks(modified(cross_of_cubes(), "DECIMATE", decimate_type="DISSOLVE")) == {"hard"}


@pytest.mark.parametrize("tips", [3, 5])
def test_an_extruded_outline_of_few_sides_is_a_cage(tips):
    assert picks(add_mesh(*shapes.prism(shapes.star(tips)[:, :2]))) == {"fair"}


def two_regions():
    """The halves of a disc, which share a wavy border."""
    rim = np.exp(2j * np.pi * np.arange(12) / 12)
    places = np.concatenate([rim, [-0.5 + 0.1j, -0.1j, 0.5 + 0.1j]])
    faces = [[*range(7), 12, 13, 14], [*range(6, 12), 0, 14, 13, 12]]
    return add_mesh(np.column_stack([places.real, places.imag, 0 * places.real]), faces)


@pytest.mark.parametrize(
    "make", [lambda: add_primitive("circle", vertices=12, fill_type="NGON"), two_regions]
)
def test_the_first_click_rounds_a_filled_outline(make):
    obj = make()
    assert picks(obj) == {"shape"}
    refine(method="AUTO", levels=3)
    rim = np.sort(np.linalg.norm(points(obj), axis=1))[-12 * 8 :]
    assert rim.min() > 0.99, "the middle of an edge of the cage is at 0.966"


@pytest.mark.parametrize("body", ["Rg", "Et 2027", "O"])
def test_the_first_click_rounds_flat_text_and_keeps_its_corners(body):
    def text(resolution):
        bpy.ops.object.text_add()
        bpy.context.object.data.body, bpy.context.object.data.resolution_u = body, resolution
        bpy.ops.object.convert(target="MESH")
        return bpy.context.object

    def area(obj):
        return sum(face.area for face in obj.data.polygons)

    fine, obj = text(64), text(4)
    before = area(obj)
    assert picks(obj) == {"hard"}
    refine(method="AUTO", levels=3)
    assert min(face.normal.z for face in obj.data.polygons) > 0
    assert abs(area(obj) - area(fine)) < abs(before - area(fine)) / 2


def test_a_few_inner_points_leave_it_a_cut_out():
    bpy.ops.object.text_add()
    bpy.ops.object.convert(target="MESH")
    editable = bmesh.new()
    editable.from_mesh(mesh := bpy.context.object.data)
    bmesh.ops.poke(editable, faces=editable.faces[:][::20])
    editable.to_mesh(mesh)
    assert picks(bpy.context.object) == {"hard"}


def test_triangles_that_are_bent_or_have_many_inner_points_are_no_cut_out():
    assert picks(add_primitive("circle", fill_type="TRIFAN")) == {"fair"}
    assert picks(modified(add_primitive("grid"), "TRIANGULATE")) == {"fair"}
    ribbon = add_mesh(*shapes.grid_mesh(shapes.hills(12)[4:6]))
    assert picks(modified(ribbon, "TRIANGULATE")) == {"fair"}


@pytest.mark.parametrize("seed", range(5))
def test_a_ragged_coast_in_triangles_is_no_cut_out(seed):
    radii = np.random.default_rng(seed).uniform(0.95, 1.05, 60)
    coast = radii * np.exp(2j * np.pi * np.arange(60) / 60)
    lake = add_mesh(np.column_stack([coast.real, coast.imag, 0 * radii]), [range(60)])
    assert picks(modified(lake, "TRIANGULATE")) == {"fair"}


def test_the_pick_on_real_files(real):
    for name in ("bracket", "bushing", "tee", "soap", "tee_true", "plate_holes", "angle_block"):
        bpy.ops.wm.stl_import(filepath=str(real.path(f"{name}.stl")))
        assert picks(bpy.context.object) == {"hard"}, name
    for name in ("osd_car", "spot_control_mesh", "osd_torus"):
        obj = scene.import_obj(real.path(f"{name}.obj"))
        assert picks(obj) == {"shape" if name == "osd_torus" else "fair"}, name
        assert picks(modified(obj, "TRIANGULATE")) == {"fair"}, name


def many_tubes():
    tube = modified(PARTS["tube"](), "TRIANGULATE")
    return modified(tube, "ARRAY", count=1800, relative_offset_displace=(2, 0, 0))


@pytest.mark.parametrize(
    ("make", "method"),
    [
        (lambda: add_primitive("grid", x_subdivisions=700, y_subdivisions=300), "shape"),
        (lambda: modified(add_mesh(*shapes.quad_sphere(10)), "ARRAY", count=350), "fair"),
        (lambda: modified(add_primitive("ico_sphere", subdivisions=5), "ARRAY", count=40), "fair"),
        (many_tubes, "hard"),
    ],
)
def test_the_panel_and_the_button_glance_at_a_large_mesh_alike(make, method, module):
    obj = scene.add_object(scene.evaluated(make()).copy(), "Large")
    assert len(obj.data.polygons) > MOST_FACES
    (cage,) = module("kinds").kind_of(obj).read(obj, False)
    assert (
        module("ui.looks").pick_of(obj).method == pick(cage.topology, cage.points).method == method
    )


def test_each_object_gets_its_own_method(nucc):
    line, (vertices, faces) = shapes.zigzag(), shapes.pawn()
    objects = [scene.add_curve(line), add_mesh(vertices, faces), rod()]
    copies = [scene.add_object(obj.data.copy(), "Copy") for obj in objects]
    scene.select_only(*objects)
    refine(method="AUTO")
    for obj, copy, method in zip(objects, copies, ("shape", "fair", "hard"), strict=True):
        assert close(points(obj), points(nucc.refine_object(copy, method=method)))
