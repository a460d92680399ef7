"""Index tables. Nothing here sees a position."""

from .chains import opposite_sides
from .fans import Fans
from .graphs import components
from .lattice import lattice_faces
from .mesh import Mesh
from .mesh_split import MeshParts, MeshSplit, split_vertex_count
from .polylines import PolylineEdges, Polylines, PolylineSplit, chained
