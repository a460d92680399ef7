"""Our time beside each peer's."""

from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import Any

import bpy
import numpy as np
from shapely import LineString
from shapelysmooth import chaikin_smooth

from tools import scene

from . import peers, workloads
from .timing import Prepare, Run, median_seconds, print_table, verdict

Make = Callable[[], Any]


def operator(make: Make, levels: int = 3) -> Run:
    """Refine, then the scene evaluated and the result read, as the peer's is."""
    workloads.fresh_scene()
    obj = make()
    bpy.context.view_layer.update()
    return lambda: (bpy.ops.object.nucc_refine(levels=levels), _read(obj))


def modifier(make: Make, add: Callable = scene.add_subdivision, levels: int = 3) -> Run:
    """A modifier added, evaluated and read."""
    workloads.fresh_scene()
    obj = make()
    bpy.context.view_layer.update()
    return lambda: (add(obj, levels), _read(obj))


def updates(make: Make, moved: slice) -> list[Prepare]:
    """A live result and Subdivision Surface, each following a cage of its own."""

    def nudge(cage: Any, shown: Any) -> Run:
        points = scene.read(cage.data.vertices, "co", 3).astype("f")
        points[moved, 2] += 1e-3
        return lambda: (
            cage.data.vertices.foreach_set("co", points.ravel()),
            cage.data.update(),
            _read(shown),
        )

    workloads.fresh_scene()
    cage = make()
    bpy.ops.object.nucc_live_add(levels=3)
    scene.add_subdivision(peer := make(), 3)
    bpy.context.view_layer.update()
    return [partial(nudge, cage, cage.children[0]), partial(nudge, peer, peer)]


def _read(obj: Any) -> None:
    positions = scene.evaluated(obj).attributes["position"].data
    positions.foreach_get("vector", np.empty(3 * len(positions), "f"))


def report(nucc: ModuleType) -> None:
    """Print the table."""
    rows = []

    def row(work: str, peer: str, target: float | None, *contenders: Prepare) -> None:
        ours, theirs = median_seconds(*contenders)
        ratio = ours / theirs
        rows.append(
            [work, f"{ours:.3f}", peer, f"{theirs:.3f}", f"{ratio:.2f}", verdict(ratio, target)]
        )

    subsurf, grid, suzanne = "Subdivision Surface", workloads.grid, workloads.suzanne
    for name, make, target in (("grid", grid, 1), ("Suzanne", suzanne, 1.5)):
        row(f"Refine, {name}", subsurf, target, partial(operator, make), partial(modifier, make))
    for name, make, target in (("grid", grid, 0.4), ("Suzanne", suzanne, 1)):
        row(f"live, one vertex moves, {name}", subsurf, target, *updates(make, np.s_[4000:4001]))
        row(f"live, all vertices move, {name}", subsurf, None, *updates(make, np.s_[:]))
    rigged = workloads.rigged_grid
    row(
        "Refine, grid with 4 groups, 4 keys",
        subsurf,
        None,
        partial(operator, rigged),
        partial(modifier, rigged),
    )
    for name, make in (
        ("2,025 small grids", workloads.islands),
        ("2,704 cubes", workloads.cubes),
        ("one edge chain", workloads.chain),
    ):
        row(f"Refine, {name}", "Refine, grid", 2, partial(operator, make), partial(operator, grid))

    walk, strands = workloads.random_walk(16_384, 2), workloads.hairs()
    ours, theirs = partial(nucc.refine_curve, walk, 6), partial(chaikin_smooth, LineString(walk), 6)
    row(
        "`refine_curve`, 16,384 points, level 6",
        "shapelysmooth",
        0.33,
        lambda: ours,
        lambda: theirs,
    )
    many, one = (
        partial(nucc.refine_curves, strands, 3),
        partial(nucc.refine_curve, np.vstack(strands), 3),
    )
    row("`refine_curves`, 20,000 hairs", "as one curve", 2, lambda: many, lambda: one)
    hair, long_hair = (
        partial(scene.add_hair, strands),
        partial(scene.add_hair, [np.vstack(strands)]),
    )
    row(
        "Refine, 20,000 hairs",
        "as one curve",
        2,
        partial(operator, hair),
        partial(operator, long_hair),
    )
    curve = partial(scene.add_hair, [workloads.random_walk(16_384)])
    for name, make, levels in (("20,000 hairs", hair, 3), ("16,384 points, level 6", curve, 6)):
        nodes = partial(modifier, make, peers.add_catmull_rom, levels)
        row(f"Refine, {name}", "Catmull-Rom nodes", None, partial(operator, make, levels), nodes)
    print_table("Speed", ["work", "ours (s)", "peer", "peer (s)", "ratio", "target"], rows)
