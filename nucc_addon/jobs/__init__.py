"""From `Geometry` to `Geometry`: one job for each part of an object. No Blender data is touched."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...nucc_core import InputError, Settings
from ...nucc_core.methods import resolved
from ...nucc_core.plans import Mirror
from ...nucc_core.topology import Mesh
from ..geometry import Geometry
from .base import Job
from .meshes import MeshJob
from .polylines import PolylineJob


def make_jobs(
    cages: Sequence[Geometry[Any]], settings: Settings, mirrors: Sequence[Mirror] = ()
) -> list[Job]:
    """One job for each cage. Refuses bad coordinates, and a result that is too large."""
    for cage in cages:
        _check_finite(cage)
    jobs: list[Job] = [
        MeshJob(cage, resolved(settings, cage.topology, cage.points), mirrors)
        if isinstance(cage.topology, Mesh)
        else PolylineJob(cage, resolved(settings))
        for cage in cages
    ]
    settings.check_size(lambda levels: sum(job.point_count(levels) for job in jobs))
    return jobs


def left_alone_notes(jobs: Sequence[Job]) -> list[str]:
    """Messages about what is not smoothed: curves that are no polylines, and split faces."""
    notes = []
    if count := sum(job.left_alone for job in jobs):
        subject = "1 spline is" if count == 1 else f"{count:,} splines are"
        notes.append(f"{subject} already curved (Bézier or NURBS) and left alone")
    if any(job.is_split_apart for job in jobs):
        notes.append(
            "its faces are split apart along edges, as in a glTF file, and those edges stay "
            "sharp; turn on Weld (weld=True) to smooth across them"
        )
    return notes


def _check_finite(cage: Geometry[Any]) -> None:
    for pose in cage.poses:
        points, whose = pose.points, f" of shape key {pose.name!r}" if pose.name else ""
        if np.isfinite(points).all():
            continue
        index = int(np.argmin(np.isfinite(points).all(axis=1)))
        if isinstance(cage.topology, Mesh):
            place = f"vertex {index}"
        else:
            curve = cage.topology.point_curves[index]
            place = f"point {index - cage.topology.starts[curve]} of curve {curve}"
        raise InputError(
            f"{place}{whose} is not finite: {tuple(points[index].tolist())}; move or delete it"
        )
