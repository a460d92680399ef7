"""Auto: the method that suits a cage."""

from dataclasses import replace

from ..arrays import Floats
from ..settings import Settings
from ..topology.mesh import Mesh
from ..topology.tiles import grid_faces


def resolved(
    settings: Settings, mesh: Mesh | None = None, points: Floats | None = None
) -> Settings:
    """The settings with Auto's pick, for a mesh with ``(n, 3)`` points, or for curves or a grid."""
    if settings.method != "auto":
        return settings
    return replace(settings, method="shape" if mesh is None or grid_faces(mesh).all() else "fair")
