"""How time and memory grow, and what the interface costs."""

import compileall
import importlib
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from types import ModuleType

import bpy
import numpy as np

from examples import shapes
from tools import extension, scene

from . import workloads
from .speed import operator
from .timing import Run, median_seconds, peak_bytes, print_table, verdict


def _calls(nucc: ModuleType) -> Iterator[tuple[str, Run, Run]]:
    """Each function at about a million points, and at ten times that."""
    walks = [workloads.random_walk(count) for count in (16_384, 163_840)]
    yield "`refine_curve`, level 6", *(partial(nucc.refine_curve, walk, 6) for walk in walks)
    yield (
        "`refine_grid`, level 3",
        *(partial(nucc.refine_grid, shapes.hills(n), 3) for n in (129, 406)),
    )
    spheres = [
        (vertices, np.array(faces)) for vertices, faces in map(shapes.quad_sphere, (52, 164))
    ]
    yield "`refine_mesh`, level 3", *(partial(nucc.refine_mesh, *mesh, 3) for mesh in spheres)
    fair = (partial(nucc.refine_mesh, *mesh, 3, method="fair") for mesh in spheres)
    yield "`refine_mesh`, Fair", *fair


def report(nucc: ModuleType) -> None:
    """Print both tables."""
    rows = []
    for name, small, large in _calls(nucc):
        short, long = median_seconds(lambda run=small: run, lambda run=large: run, repeats=3)
        (low, result), (high, _) = peak_bytes(small), peak_bytes(large)
        size = sum(array.nbytes for array in (result if isinstance(result, tuple) else [result]))
        figures = ((long / short, 12), (high / low, 12), (low / size, 4))
        rows.append([name, *(f"{value:.1f} ({verdict(value, goal)})" for value, goal in figures)])
    few, many = median_seconds(
        *(partial(operator, partial(workloads.small_objects, n), 2) for n in (150, 1500)), repeats=1
    )
    growth = f"{many / few:.1f} ({verdict(many / few, 12)})"
    rows.append([f"Refine, 150 to 1,500 small objects ({many:.1f} s)", growth, "", ""])
    print_table("Growth", ["call", "time at 10×", "memory at 10×", "peak memory / result"], rows)

    first, later = (
        statistics.median(_seconds_to_enable(is_compiled) for _ in range(5))
        for is_compiled in (False, True)
    )
    workloads.fresh_scene()
    obj = scene.add_primitive("grid", x_subdivisions=1000, y_subdivisions=1000)
    summarize = importlib.import_module(f"{extension.PACKAGE}.nucc_addon.ui.summary").summarize
    (summary,) = median_seconds(
        lambda: lambda: (summarize([obj], 2, method="auto"), bpy.ops.object.nucc_refine.poll())
    )
    figures = (
        ("enabling the add-on the first time, when Python compiles it", first, 50),
        ("enabling it at each later start", later, 50),
        ("the panel's summary with Auto, a million vertices", summary, 1),
    )
    rows = [[name, f"{1e3 * time:.2f}", verdict(1e3 * time, goal)] for name, time, goal in figures]
    print_table("Interface", ["work", "ms", "target"], rows)
    workloads.fresh_scene()


def _seconds_to_enable(is_compiled: bool) -> float:
    """In a second Blender, which finds the add-on installed but has not loaded it."""
    script = f"""import time, bpy
start = time.perf_counter()
bpy.ops.preferences.addon_enable(module="{extension.PACKAGE}")
print("seconds", time.perf_counter() - start)
bpy.ops.object.nucc_refine.poll()
bpy.ops.preferences.addon_disable(module="{extension.PACKAGE}")"""
    # Disabling makes Blender rebuild its cache of extensions next time, so each run gets a copy.
    with tempfile.TemporaryDirectory() as home:
        installed, bytecode = os.environ["BLENDER_USER_RESOURCES"], shutil.ignore_patterns("*.pyc")
        shutil.copytree(installed, home, ignore=bytecode, dirs_exist_ok=True)
        if is_compiled:
            compileall.compile_dir(home, quiet=1)
        variables = os.environ | {"BLENDER_USER_RESOURCES": home}
        output = subprocess.check_output([sys.executable, "-c", script], text=True, env=variables)
    return float(output.partition("seconds")[2].split()[0])
