"""What the add-on uses beneath the public functions: updates, selections and mirrors."""

import messy
import numpy as np
import pytest
import slow_grids

from examples import shapes
from nucc_core import refine_mesh
from nucc_core.cage.prepared import Creases
from nucc_core.carry.interpolation import MeshInterpolation
from nucc_core.checks import as_edge_weights, as_mesh
from nucc_core.plans.meshes import MeshPlan
from nucc_core.plans.mirror import Mirror, MirroredPlan
from nucc_core.settings import Settings
from nucc_core.topology.mesh_split import MeshParts, MeshSplit


def split_of(vertices, faces, levels=2):
    return MeshSplit(MeshParts.of(as_mesh(faces, len(vertices))), levels)


def check_drags(plan, vertices, settings, rng, count, distance):
    """Drag random vertices in place; each update must equal a fresh result. Returns the last."""
    last = plan.refine(vertices, settings)
    for index in rng.integers(len(vertices), size=count):
        vertices[index] += distance * rng.normal(size=3)
        last = plan.refine(vertices, settings, last)
        assert abs(last.points - plan.refine(vertices, settings).points).max() < 1e-13
    return last


@pytest.mark.parametrize("mends", [False, True])
@pytest.mark.parametrize("irregular", [False, True])
def test_an_update_equals_a_fresh_refinement_and_leaves_far_rows_alone(irregular, mends, request):
    if not mends:
        request.getfixturevalue("unmended")
    rng, (vertices, faces) = np.random.default_rng(0), messy.sheet(18)
    for index in range(250, 0, -23) if irregular else ():
        vertices, faces = messy.with_triangles(vertices, faces, index)
    split = split_of(vertices, faces)
    creased = Creases.none(split.mesh)
    if irregular:
        creased.edges[:] = as_edge_weights([(i, i + 1) for i in range(92, 104)], None, split.mesh)
    plan = MeshPlan(split, vertices, creased, Settings())
    # Rough enough that the fold guard, which reaches furthest, is at work everywhere.
    vertices = vertices + 0.08 * rng.normal(size=vertices.shape)
    last = check_drags(plan, vertices, Settings(), rng, count=25, distance=0.1)

    if not mends:  # This sheet has folds all over.
        last.points[-1] = 99
        vertices[0] += 0.1
        assert (plan.refine(vertices, Settings(), last).points[-1] == 99).all()


@pytest.mark.usefixtures("unmended")
def test_an_update_equals_a_fresh_refinement_on_terraces_of_triangles():
    """There the limiter acts, and looks furthest."""
    rng, (vertices, faces) = np.random.default_rng(0), messy.sheet(16)
    for index in reversed(range(len(faces))):
        vertices, faces = messy.with_triangles(vertices, faces, index)
    step = np.linalg.norm(vertices[1, :2] - vertices[0, :2])
    vertices[:, 2] = step * (vertices[:, 2] / step).round()
    vertices += 0.004 * step * rng.normal(size=vertices.shape)
    split = split_of(vertices, faces)
    plan = MeshPlan(split, vertices, Creases.none(split.mesh), Settings())
    check_drags(plan, vertices, Settings(), rng, count=40, distance=0.3 * step)


def test_a_fold_is_mended_and_unmended_without_touching_what_is_far(request):
    vertices, faces = messy.sheet(18)
    split = split_of(vertices, faces, 3)
    creased = Creases.none(split.mesh)
    plan, folded = MeshPlan(split, vertices, creased, Settings(3)), vertices.copy()
    folded[40] = vertices[42] + 0.01
    last, results = plan.refine(vertices, Settings(3)), []
    for cage in (folded, vertices, folded):
        last.points[-1] = 99
        last = plan.refine(cage, Settings(3), last)
        results.append(MeshPlan(split, cage, creased, Settings(3)).refine(cage, Settings(3)).points)
        assert abs(last.points - results[-1])[:-1].max() < 1e-13
        assert (last.points[-1] == 99).all()
    request.getfixturevalue("unmended")
    assert abs(plan.refine(folded, Settings(3)).points - results[0]).max() > 1e-3


def test_a_drag_leaves_a_far_repair_as_it_is():
    vertices, faces = messy.sheet(18)
    vertices[40] = vertices[42] + 0.01
    split = split_of(vertices, faces, 3)
    plan = MeshPlan(split, vertices, Creases.none(split.mesh), Settings(3))
    last = plan.refine(vertices, Settings(3))
    last.points[40] = 99
    vertices[-1] += 0.1
    assert (plan.refine(vertices, Settings(3), last).points[40] == 99).all()


@pytest.mark.parametrize("levels", [2, 3])
def test_drags_that_fold_here_and_there_equal_a_fresh_refinement(levels):
    rng, (vertices, faces) = np.random.default_rng(1), shapes.quad_sphere(10)
    split, settings = split_of(vertices, faces, levels), Settings(levels)
    plan = MeshPlan(split, vertices, Creases.none(split.mesh), settings)
    check_drags(plan, vertices, settings, rng, count=20, distance=0.2)


def test_a_mirrored_octant_is_part_of_the_whole():
    vertices, faces = shapes.quad_sphere(4)
    outside = [index for index, face in enumerate(faces) if vertices[face].min() < 0]
    part, part_faces = messy.without(vertices, faces, *outside)
    split = split_of(part, part_faces)
    mirrors = [Mirror(np.diag(1 - 2 * np.eye(4)[axis]), 1e-3) for axis in range(3)]
    plan = MirroredPlan(split, part, Creases.none(split.mesh), Settings(), mirrors)
    refined, whole = plan.refine(part, Settings()).points, refine_mesh(vertices, faces).vertices
    assert messy.same_points(refined, whole[whole.min(axis=1) > -1e-9], 1e-12)
    assert (refined == 0).sum(axis=0).tolist() == [17] * 3


@pytest.mark.parametrize("name", messy.ALL)
@pytest.mark.parametrize("levels", [1, 3])
def test_a_split_s_tables_agree_with_one_another(name, levels):
    vertices, faces = messy.ALL[name]
    split = split_of(vertices, faces, levels)
    result, interpolation = split.result(), MeshInterpolation(split)
    corners = np.stack([result.corner_verts, result.corner_verts[result.next]], axis=1)
    assert np.array_equal(np.sort(result.edges[result.corner_edges]), np.sort(corners))
    assert len(np.unique(np.sort(result.edges), axis=0)) == len(result.edges)
    on_corners = interpolation.interpolate(vertices[split.mesh.corner_verts], "corner")
    assert np.allclose(
        on_corners, interpolation.interpolate(vertices, "point")[result.corner_verts]
    )


def in_single_precision(vertices, faces, settings):
    vertices = vertices.astype(np.float32)
    split = split_of(vertices, faces, settings.levels)
    return (
        MeshPlan(split, vertices, Creases.none(split.mesh), Settings())
        .refine(vertices, settings)
        .points
    )


@pytest.mark.parametrize(("scale", "place"), [(1, 0), (1e-12, 0), (1e12, 0), (1, 5000)])
@pytest.mark.parametrize("options", [{}, {"epsilon": 0, "spacing": "chord", "roundness": 1}])
def test_single_precision_is_within_1e_6_of_an_edge_but_for_its_storage(
    scale, place, options, unmended
):
    rough = np.dstack([*np.indices((5, 4)), np.zeros((5, 4))]) + 0.3 * np.random.default_rng(
        0
    ).normal(size=(5, 4, 3))
    grid = ((rough + place) * scale).astype(np.float32)
    rounding = np.spacing(abs(grid).max())
    slow = slow_grids.refine_grid(grid.astype(float), 3, **options).reshape(-1, 3)
    assert messy.same_points(
        in_single_precision(*shapes.grid_mesh(grid), Settings(3, **options)),
        slow,
        1e-6 * scale + rounding,
    )


@pytest.mark.parametrize("epsilon", [0, np.inf])
@pytest.mark.parametrize("spacing", ["centripetal", "uniform", "chord"])
def test_single_precision_stays_bounded_on_degenerate_geometry(spacing, epsilon):
    for seed in range(40):
        grid = messy.degenerate(np.random.default_rng(seed), 5, 6)
        refined = in_single_precision(
            *shapes.grid_mesh(grid), Settings(3, epsilon, spacing=spacing)
        )
        assert abs(refined).max() <= 3 * abs(grid).max()
        vertices, faces = list(messy.ALL.values())[seed % len(messy.ALL)]
        cage = messy.degenerate(np.random.default_rng(seed), len(vertices))
        refined = in_single_precision(cage, faces, Settings(3, epsilon, spacing=spacing))
        assert abs(refined).max() <= 3 * abs(cage).max()


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
@pytest.mark.parametrize("name", messy.ALL)
def test_single_precision_on_any_mesh(name, scale):
    vertices, faces = messy.ALL[name]
    vertices = (vertices * scale).astype(np.float32)
    gaps = (
        in_single_precision(vertices, faces, Settings(3)) - refine_mesh(vertices, faces, 3).vertices
    )
    assert abs(gaps).max() < 1e-6 * scale
