"""Hard Surface: its error and its time, beside the other methods and Subdivision Surface."""

import math
import warnings
from functools import partial
from timeit import timeit
from types import ModuleType

import bpy
import numpy as np

from tools import measures, parts, real_data, scene
from tools.parts import Solid

from .timing import Run, median_seconds, peak_bytes, print_table, verdict

_TARGETS = {"bracket": 6, "bushing": 6, "tee": 3, "soap": 3}
_ANGLE = math.radians(30)


def report(nucc: ModuleType) -> None:
    """Print both tables."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*keeps? some of")
        _errors(nucc)
        _times(nucc)


def _errors(nucc: ModuleType) -> None:
    cases = {name: (make(1), make(8)) for name, make in parts.PARTS.items()}
    for name in _TARGETS if real_data.FOLDER else ():
        truth = parts.rounded_box(8) if name == "soap" else real_data.part(f"{name}_true")
        cases[name] = real_data.part(name), truth
    rows = []
    for name, (solid, truth) in cases.items():
        peers = (nucc.refine_mesh(*solid, method=m, corner_angle=_ANGLE) for m in ("shape", "fair"))
        results = solid, _subdivided(solid), *peers, nucc.refine_mesh(*solid, method="hard")
        errors = [measures.rms(parts.distances(result, truth)) for result in results]
        gain, target = errors[0] / errors[-1], _TARGETS.get(name)
        note = f" ({target}: {'met' if gain >= target else 'MISSED'})" if target else ""
        rows.append([name.replace("_", " "), *(f"{e:.4f}" for e in errors), f"{gain:.1f}{note}"])
    header = ["part", "facets", "Subdivision Surface", "Shape", "Fair", "Hard Surface", "closer"]
    print_table("Hard Surface: RMS error at level 2, the others creased at 30°", header, rows)


def _subdivided(solid: Solid) -> Solid:
    obj = parts.as_object(solid)
    obj.data.set_sharp_from_angle(angle=_ANGLE + 1e-3)
    sharp = [edge.use_edge_sharp for edge in obj.data.edges]
    obj.data.attributes.new("crease_edge", "FLOAT", "EDGE").data.foreach_set("value", sharp)
    scene.add_subdivision(obj, 2)
    return parts.solid_of(_evaluated(obj))


def _assembly(triangles: int) -> Solid:
    """Flanges, boxes and cams as one mesh, each turned its own way."""
    kinds = [parts.triangulated(make()) for make in (parts.flange, parts.rounded_box, parts.cam)]
    count = round(len(kinds) * triangles / sum(len(faces) for _, faces in kinds))
    turns = np.random.default_rng(0).uniform(0, 360, (count, 3))
    places = 80.0 * np.c_[np.unravel_index(np.arange(count), (99, 10, 10))]
    return parts.beside(*map(parts.placed, kinds * count, places, turns))


def _times(nucc: ModuleType) -> None:
    """The peer runs once: it takes many seconds, and only its first evaluation counts."""

    def refining(solid: Solid) -> Run:
        bpy.ops.wm.read_homefile(use_empty=True)
        return partial(nucc.refine_object, parts.as_object(solid), method="hard")

    solids = _assembly(10_000), _assembly(100_000)
    short, long = median_seconds(*(partial(refining, solid) for solid in solids), repeats=3)
    bpy.ops.wm.read_homefile(use_empty=True)
    scene.add_subdivision(obj := parts.as_object(solids[1]), 2)
    peer = timeit(lambda: len(_evaluated(obj).vertices), number=1)
    low, high = (peak_bytes(partial(nucc.refine_mesh, *s, method="hard"))[0] for s in solids)
    figures = {
        f"time beside Subdivision Surface's ({long:.1f} s, {peer:.1f} s)": (long / peer, 3),
        "time beside that of a tenth": (long / short, 13),
        f"memory beside that of a tenth ({high / 1e6:.0f} MB)": (high / low, 13),
    }
    rows = [[name, f"{pair[0]:.2f}", verdict(*pair)] for name, pair in figures.items()]
    print_table("Hard Surface: 100,000 triangles at level 2", ["", "ratio", "target"], rows)


def _evaluated(obj: bpy.types.Object) -> bpy.types.Mesh:
    return obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
