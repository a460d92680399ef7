"""Keep Caps: finding the flat ends of cylinders, whose rims would pleat if they were rounded."""

import numpy as np

from ..arrays import Flags, Floats, flags_at
from ..constants import CAP_SIDES, CAP_WARP
from ..topology.mesh import Mesh
from .normals import face_regions, region_planes


def may_have_caps(mesh: Mesh) -> bool:
    """False if the topology rules them out, as it does for a mesh of quads."""
    sizes = mesh.face_sizes
    return bool((sizes >= CAP_SIDES).any() or (sizes == 3).sum() >= CAP_SIDES - 2)


def cap_rims(mesh: Mesh, points: Floats, folded: Flags) -> Flags:
    """The edges round each flat n-gon, or fan of triangles, whose rim is all among these edges."""
    count, faces = len(mesh.face_sizes), mesh.corner_faces
    on_rim = (folded | mesh.unpaired_edges)[mesh.corner_edges]
    in_triangle = mesh.face_sizes[faces] == 3
    is_inner = ~on_rim & in_triangle & in_triangle[mesh.twin]
    regions = face_regions(mesh, is_inner)
    region = regions[faces]

    sides = np.bincount(region[on_rim], minlength=count)
    is_cap = (sides >= CAP_SIDES) & ~flags_at(region[~on_rim & ~is_inner], count)
    if not is_cap.any():
        return np.zeros(len(mesh.edges), dtype=bool)
    # A fan has two triangles fewer than sides or, round a vertex of its own, as many.
    triangles = np.bincount(regions, minlength=count)
    has_hub = flags_at(
        region[~flags_at(mesh.corner_verts[on_rim], mesh.vertex_count)[mesh.corner_verts]], count
    )
    is_cap &= (triangles == 1) | (triangles == sides - np.where(has_hub, 0, 2))
    is_cap &= region_planes(mesh, points, regions)[1] <= CAP_WARP
    return flags_at(mesh.corner_edges[on_rim & is_cap[region]], len(mesh.edges))
