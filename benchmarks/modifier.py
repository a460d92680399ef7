"""The modifier's time beside each peer's, with every point of the cage moving."""

from functools import partial
from types import ModuleType
from typing import Any

import bpy
import numpy as np

from tools import scene

from . import peers, workloads
from .timing import Prepare, Run, median_seconds, print_table, verdict


def update(cage: Any, shown: Any = None) -> Prepare:
    """The cage moved, the scene evaluated and the result read."""

    def prepare() -> Run:
        points = (scene.points_of(cage.data) + 1e-3).astype("f").ravel()

        def run() -> None:
            cage.data.attributes["position"].data.foreach_set("vector", points)
            cage.data.update_tag()
            positions = scene.evaluated(shown or cage).attributes["position"].data
            positions.foreach_get("vector", np.empty(3 * len(positions), "f"))

        return run

    return prepare


def on_new_curves(operator: Run) -> Prepare:
    """An operator on 200 curves, in a file that has no node groups yet."""

    def prepare() -> Run:
        workloads.fresh_scene()
        for line in workloads.hairs(200):
            scene.add_curve(line)
        bpy.context.view_layer.update()
        return operator

    return prepare


def report(nucc: ModuleType) -> None:
    """Print the table."""
    rows = []

    def row(work: str, peer: str, target: float | None, *contenders: Prepare) -> None:
        bpy.context.view_layer.update()
        ours, theirs = median_seconds(*contenders)
        times = [f"{ours:.3f}", peer, f"{theirs:.3f}", f"{ours / theirs:.2f}"]
        rows.append([work, *times, verdict(ours / theirs, target)])

    for name, make in (("grid", workloads.grid), ("Suzanne", workloads.suzanne)):
        for levels, target in ((3, 1.15), (2, None)):
            workloads.fresh_scene()
            nucc.add_modifier(ours := make(), levels)
            scene.add_subdivision(peer := make(), levels)
            work = f"{name}, level {levels}"
            row(work, "Subdivision Surface", target, update(ours), update(peer))

    hair = partial(scene.add_hair, workloads.hairs(10_000))
    for label, method in (("Shape", "shape"), ("Through Points", "through")):
        workloads.fresh_scene()
        cage = hair()
        bpy.ops.object.nucc_live_add(levels=3, method=method.upper())
        nucc.add_modifier(ours := hair(), 3, method=method)
        peers.add_catmull_rom(peer := hair(), 3)
        work = f"10,000 hairs, level 3, {label}"
        row(work, "live result", 2, update(ours), update(cage, cage.children[0]))
        row(work, "Catmull-Rom nodes", 10, update(ours), update(peer))
    add, refine = map(on_new_curves, (bpy.ops.object.nucc_modifier_add, bpy.ops.object.nucc_refine))
    row("Add Modifier on 200 curves", "Refine", 2, add, refine)
    print_table("Modifier", ["work", "ours (s)", "peer", "peer (s)", "ratio", "target"], rows)
