"""From `Geometry` to `Geometry`: one job for each part of an object. No Blender data is touched."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...nucc_core import InputError, Settings
from ...nucc_core.methods import NO_FACES, resolved
from ...nucc_core.plans import Mirror, check_tolerance
from ...nucc_core.topology import Mesh
from ..geometry import Geometry
from .base import Job
from .meshes import MeshJob
from .parts import PartJob
from .traced import job_for_lines


def make_jobs(
    cages: Sequence[Geometry[Any]], settings: Settings, mirrors: Sequence[Mirror] = ()
) -> list[Job]:
    """One job for each cage. Refuses bad coordinates, and a result that is too large."""
    for cage in cages:
        check_finite(cage)
    jobs = [_job_for(cage, settings, mirrors) for cage in cages]
    settings.check_size(lambda levels: sum(job.point_count(levels) for job in jobs))
    return jobs


def _job_for(cage: Geometry[Any], settings: Settings, mirrors: Sequence[Mirror]) -> Job:
    if job := job_for_lines(cage, settings, bool(mirrors)):
        return job
    settings = resolved(settings, cage.topology, cage.points)
    check_tolerance(settings)
    if settings.method != "hard":
        return MeshJob(cage, settings, mirrors)
    if not len(cage.topology.face_sizes):
        raise InputError(NO_FACES)
    return PartJob(cage, settings, mirrors)


def left_alone_notes(jobs: Sequence[Job]) -> list[str]:
    """Messages about what is not smoothed: curves that are no polylines, split faces, facets."""
    notes = [remark for job in jobs for remark in job.remarks]
    if count := sum(job.left_alone for job in jobs):
        subject = "1 spline is" if count == 1 else f"{count:,} splines are"
        notes.append(f"{subject} already curved (Bézier or NURBS) and left alone")
    if any(job.is_split_apart for job in jobs):
        notes.append(
            "its faces are split apart along edges, as in a glTF file, and those edges stay "
            "sharp; turn on `weld` to smooth across them"
        )
    return notes


def check_finite(cage: Geometry[Any]) -> None:
    """Refuse a cage with a point, in any pose, that is not finite."""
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
