"""Our time beside each peer's."""

from collections.abc import Callable, Iterator
from functools import partial
from types import ModuleType
from typing import Any, NamedTuple

import bpy
import numpy as np
from shapely import LineString
from shapelysmooth import chaikin_smooth

from examples import shapes
from tools import scene

from . import peers, workloads
from .timing import Prepare, Run, median_seconds, print_table, verdict

Make = Callable[[], Any]
ONE_VERTEX, ALL_VERTICES = np.s_[4000:4001], np.s_[:]


class Row(NamedTuple):
    """A comparison. A peer that can be run in several ways counts with its fastest."""

    work: str
    peer: str
    target: float | None
    contenders: list[Prepare]


def operator(make: Make, levels: int = 3, **settings: object) -> Run:
    """Refine, then the scene evaluated and the result read, as the peer's is."""
    workloads.remove_all_but("Peer")
    obj = make()
    bpy.context.view_layer.update()
    return lambda: (bpy.ops.object.nucc_refine(levels=levels, **settings), _read(obj))


def first_evaluation(make: Make, add: Callable = scene.add_subdivision, levels: int = 3) -> Run:
    """A modifier added, evaluated and read."""
    workloads.remove_all_but("Peer")
    obj = make()
    bpy.context.view_layer.update()
    return lambda: (add(obj, levels), _read(obj))


def warm_peer(make: Make, moved: slice = ALL_VERTICES) -> Prepare:
    """In a new scene: Subdivision Surface, evaluating a cage whose topology it already knows."""
    workloads.fresh_scene()
    scene.add_subdivision(peer := make(), 3)
    peer.name = "Peer"
    scene.select_only()
    _read(peer)
    return partial(_nudge, peer, peer, moved)


def refine_beside_peer(make: Make, **settings: object) -> list[Prepare]:
    """The operator, and the warm peer."""
    return [partial(operator, make, **settings), warm_peer(make)]


def updates(make: Make, moved: slice, **settings: object) -> list[Prepare]:
    """A live result and the warm peer, each following a cage of its own."""
    peer, cage = warm_peer(make, moved), make()
    bpy.ops.object.nucc_live_add(levels=3, **settings)
    return [partial(_nudge, cage, cage.children[0], moved), peer]


def _nudge(cage: Any, shown: Any, moved: slice) -> Run:
    points = scene.read(cage.data.vertices, "co", 3).astype("f")
    points[moved, 2] += 1e-3
    return lambda: (
        cage.data.vertices.foreach_set("co", points.ravel()),
        cage.data.update(),
        _read(shown),
    )


def _read(obj: Any) -> None:
    positions = scene.evaluated(obj).attributes["position"].data
    positions.foreach_get("vector", np.empty(3 * len(positions), "f"))


def _mesh_rows() -> Iterator[Row]:
    warm, grid, suzanne = "Subdivision Surface", workloads.grid, workloads.suzanne
    quads, fair = workloads.quad_suzanne, {"method": "FAIR"}
    rigged, stepped = partial(workloads.rigged, quads), partial(workloads.stepped, quads)
    for name, make, target, settings in (
        ("grid", grid, 0.5, {}),
        ("grid with uneven UVs", workloads.grid_with_uneven_uvs, None, {}),
        ("grid, Fair", grid, 1, fair),
        ("grid, Through Points", grid, None, {"method": "THROUGH"}),
        ("grid, 4 keys and 4 groups all over", workloads.rigged_grid, None, {}),
        ("Suzanne", suzanne, 1.5, {}),
        ("Suzanne, Fair", suzanne, 1, fair),
        ("Suzanne of quads", quads, 1.5, {}),
        ("Suzanne of quads, Fair", quads, 0.45, fair),
        ("Suzanne of quads, smooth keys", rigged, 2, {}),
        ("Suzanne of quads, smooth keys, Fair", rigged, 1.2, fair),
        ("Suzanne of quads, stepped keys", stepped, 2, {}),
        ("Suzanne of quads, stepped keys, Fair", stepped, 1.2, fair),
    ):
        yield Row(f"Refine, {name}", warm, target, refine_beside_peer(make, **settings))
    for name, make, one, every in (("grid", grid, 0.4, None), ("Suzanne", suzanne, 1, 0.8)):
        yield Row(f"live, one vertex moves, {name}", warm, one, updates(make, ONE_VERTEX))
        yield Row(f"live, all vertices move, {name}", warm, every, updates(make, ALL_VERTICES))
    yield Row("live, all vertices move, Suzanne of quads", warm, 0.8, updates(quads, ALL_VERTICES))
    contenders = updates(suzanne, ALL_VERTICES, **fair)
    yield Row("live, all vertices move, Suzanne, Fair", warm, None, contenders)

    workloads.fresh_scene()
    cage = scene.add_primitive("monkey")
    bpy.ops.object.nucc_live_add(levels=5)
    contenders = [
        partial(_nudge, cage, cage.children[0], m) for m in (np.s_[100:101], ALL_VERTICES)
    ]
    yield Row("live, one vertex of plain Suzanne, level 5", "all her vertices", 0.5, contenders)


def _batch_rows() -> Iterator[Row]:
    workloads.fresh_scene()
    for name, make in (
        ("2,025 small grids", workloads.islands),
        ("2,704 cubes", workloads.cubes),
        ("one edge chain", workloads.chain),
    ):
        contenders = [partial(operator, make), partial(operator, workloads.grid)]
        yield Row(f"Refine, {name}", "Refine, grid", 2, contenders)
    stars = [partial(operator, partial(workloads.star, sides), 2) for sides in (2000, 400)]
    yield Row("Refine, a star of 2,000 sides, level 2", "one of 400", 25, stars)
    for name, method, outlines in (
        ("a comb", "SHAPE", map(shapes.comb, (500, 100))),
        ("Hard Surface, a coil", "HARD", map(shapes.coil, (2000, 400))),
    ):
        makes = [partial(scene.add_mesh, *shapes.prism(outline)) for outline in outlines]
        solids = [partial(operator, make, 2, method=method) for make in makes]
        yield Row(f"Refine, {name} of 2,000 sides, level 2", "one of 400", 25, solids)


def _curve_rows(nucc: ModuleType) -> Iterator[Row]:
    def always(function: Callable, *arguments: object) -> Prepare:
        return lambda: partial(function, *arguments)

    walk, strands = workloads.random_walk(16_384, 2), workloads.hairs()
    forms = LineString(walk), list(map(tuple, walk.tolist()))
    contenders = [
        always(nucc.refine_curve, walk, 6),
        *(always(chaikin_smooth, f, 6) for f in forms),
    ]
    yield Row("`refine_curve`, 16,384 points, level 6", "shapelysmooth", 0.33, contenders)
    contenders = [
        always(nucc.refine_curves, strands, 3),
        always(nucc.refine_curve, np.vstack(strands), 3),
    ]
    yield Row("`refine_curves`, 20,000 hairs", "as one curve", 2, contenders)

    hair, long_hair = (partial(scene.add_hair, each) for each in (strands, [np.vstack(strands)]))
    contenders = [partial(operator, hair), partial(operator, long_hair)]
    yield Row("Refine, 20,000 hairs", "as one curve", 2, contenders)
    curve = partial(scene.add_hair, [workloads.random_walk(16_384)])
    for name, make, levels in (("20,000 hairs", hair, 3), ("16,384 points, level 6", curve, 6)):
        nodes = partial(first_evaluation, make, peers.add_catmull_rom, levels)
        contenders = [partial(operator, make, levels), nodes]
        yield Row(f"Refine, {name}", "Catmull-Rom nodes", None, contenders)


def report(nucc: ModuleType) -> None:
    """Print the table."""
    lines = []
    for rows in (_mesh_rows(), _batch_rows(), _curve_rows(nucc)):
        for work, peer, target, contenders in rows:
            ours, *ways = median_seconds(*contenders)
            ratio = ours / min(ways)
            figures = f"{ours:.3f}", peer, f"{min(ways):.3f}", f"{ratio:.2f}"
            lines.append([work, *figures, verdict(ratio, target)])
    print_table("Speed", ["work", "ours (s)", "peer", "peer (s)", "ratio", "target"], lines)
