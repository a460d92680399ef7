"""Machined parts, made with Blender's booleans and bevels, and how good a rounded one is.

Each part takes ``fine``, which multiplies its sides and segments. Made finely, it is the truth.
"""

from collections.abc import Callable

import bpy
import numpy as np
from mathutils import Euler
from mathutils.bvhtree import BVHTree

from examples import shapes
from examples.shapes import Faces
from nucc_core.cage.contacts import first_alike

Solid = tuple[np.ndarray, Faces]
PARTS: dict[str, Callable[[int], Solid]] = {}


def _part(make: Callable[[int], Solid]) -> Callable[[int], Solid]:
    PARTS[make.__name__] = make
    return make


def box(*sizes: float) -> Solid:
    """Round the origin."""
    vertices, faces = shapes.cube()
    return vertices * sizes / 2, faces


def rod(radius: float, length: float, sides: int) -> Solid:
    """Along z."""
    return shapes.lathe([(radius, -length / 2), (radius, length / 2)], sides)


def ball(radius: float, sides: int) -> Solid:
    """A UV sphere."""
    angles = np.linspace(0, np.pi, sides // 2 + 1)
    return shapes.lathe(list(radius * np.c_[np.sin(angles).round(12), -np.cos(angles)]), sides)


def tube(outer: int = 16, inner: int = 12) -> Solid:
    """6 high, of the radii 10 and 4."""
    return cut(rod(10, 6, outer), placed(rod(4, 8, inner), turn=(0, 0, 5)))


def placed(solid: Solid, at: tuple[float, ...] = (0, 0, 0), turn: tuple = (0, 0, 0)) -> Solid:
    """Turned by these degrees, then moved."""
    matrix = np.array(Euler(np.radians(turn)).to_matrix(), dtype=float)
    return solid[0] @ matrix.T + at, solid[1]


def beside(*solids: Solid) -> Solid:
    """Several shells as one mesh."""
    starts = np.cumsum([0, *(len(vertices) for vertices, _ in solids)]).tolist()
    faces = [[v + s for v in f] for (_, fs), s in zip(solids, starts, strict=False) for f in fs]
    return np.vstack([vertices for vertices, _ in solids]), faces


def as_object(solid: Solid, name: str = "Part") -> bpy.types.Object:
    """In the scene, and shaded flat."""
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(solid[0].tolist(), [], [list(map(int, face)) for face in solid[1]])
    obj = bpy.data.objects.new(name, mesh)
    bpy.context.collection.objects.link(obj)
    return obj


def solid_of(mesh: bpy.types.Mesh) -> Solid:
    """Its vertices and faces."""
    return np.array([v.co for v in mesh.vertices]), [list(f.vertices) for f in mesh.polygons]


def _modified(solid: Solid, kind: str, other: Solid | None = None, **settings: object) -> Solid:
    objects = [as_object(each) for each in (solid, other) if each]
    modifier = objects[0].modifiers.new(kind, kind)
    for name, value in (settings | ({"object": objects[1]} if other else {})).items():
        setattr(modifier, name, value)
    result = solid_of(objects[0].evaluated_get(bpy.context.evaluated_depsgraph_get()).data)
    bpy.data.batch_remove([*objects, *(obj.data for obj in objects)])
    return result


def cut(solid: Solid, *tools: Solid, operation: str = "DIFFERENCE") -> Solid:
    """By the Boolean modifier."""
    for tool in tools:
        solid = _modified(solid, "BOOLEAN", tool, operation=operation)
    return solid


def bevelled(solid: Solid, width: float, segments: int) -> Solid:
    """By the Bevel modifier, at the edges of over 50 degrees."""
    settings = {"angle_limit": np.radians(50), "use_clamp_overlap": False}
    return _modified(solid, "BEVEL", width=width, segments=segments, **settings)


def triangulated(solid: Solid) -> Solid:
    """As an STL file holds it."""
    mesh = bpy.data.meshes.new("Triangles")
    mesh.from_pydata(solid[0].tolist(), [], [list(map(int, face)) for face in solid[1]])
    verts = np.empty(3 * len(mesh.loop_triangles), np.int32)
    mesh.loop_triangles.foreach_get("vertices", verts)
    bpy.data.meshes.remove(mesh)
    return solid[0], verts.reshape(-1, 3).tolist()


@_part
def flange(fine: int = 1) -> Solid:
    """A hub with a fillet and a chamfer on a disc, with a keyway and four countersunk holes."""
    arc = [(17 - 3 * np.sin(a), 8 - 3 * np.cos(a)) for a in np.linspace(0, np.pi / 2, 3 * fine + 1)]
    body = shapes.lathe([(32, 0), (32, 5), *arc, (14, 17), (12.5, 18.5)], 20 * fine)
    sink = shapes.lathe([(2.5, -1), (2.5, 3), (5.5, 6)], 12 * fine)
    holes = [placed(sink, (x, y, 0)) for x in (-17.5, 17.5) for y in (-17.5, 17.5)]
    return cut(body, beside(*holes), rod(8, 50, 16 * fine), placed(box(6, 4, 50), (7, 0, 0)))


@_part
def crossing_pipes(fine: int = 1) -> Solid:
    """Off centre, and at a slant."""
    body, branch = rod(10, 50, 16 * fine), placed(rod(6, 50, 12 * fine), (0, 1.5, 0), (0, 65, 0))
    return cut(cut(body, branch, operation="UNION"), rod(8, 60, 20 * fine))


@_part
def slotted_plate(fine: int = 1) -> Solid:
    """With round corners, a slot and a hole at a slant."""
    plate = shapes.prism(shapes.board_section(60, 30, 6, 4 * fine), 5)
    angles = np.linspace(-np.pi / 2, np.pi / 2, 6 * fine + 1)
    end = np.c_[8 + 4 * np.cos(angles), 4 * np.sin(angles)]
    slot = placed(shapes.prism(np.vstack([end, -end]), 9), (-10, 0, -2))
    return cut(plate, slot, placed(rod(4, 30, 14 * fine), (17, 0, 2), (30, 0, 0)))


@_part
def rounded_box(fine: int = 1) -> Solid:
    """Bevelled with four segments."""
    return bevelled(box(50, 30, 14), 4, 4 * fine)


@_part
def knob(fine: int = 1) -> Solid:
    """A thick washer with small fillets."""
    return bevelled(tube(24 * fine, 16 * fine), 0.6, 3 * fine)


@_part
def hex_nut(fine: int = 1) -> Solid:
    """With its corners turned off at 30 degrees."""
    cone = shapes.lathe([(8, -4), (12, -1.7), (12, 1.7), (8, 4)], 24 * fine)
    return cut(cut(rod(10, 10, 6), cone, operation="INTERSECT"), rod(4.5, 12, 16 * fine))


@_part
def ball_joint(fine: int = 1) -> Solid:
    """A ball with a bore and a flat."""
    bore = placed(rod(4, 30, 12 * fine), turn=(20, 0, 0))
    return cut(ball(10, 16 * fine), bore, placed(box(8, 20, 20), (12, 0, 0)))


@_part
def shaft(fine: int = 1) -> Solid:
    """With a pointed end, a shallow taper, a flat and a cross hole."""
    body = shapes.lathe([(0, -24), (8, -18), (8, 10), (6, 18), (6, 40)], 16 * fine)
    hole = placed(rod(3, 30, 12 * fine), turn=(90, 0, 10))
    return cut(body, hole, placed(box(10, 20, 20), (9.5, 0, 38)))


@_part
def cut_ring(fine: int = 1) -> Solid:
    """A torus with a gap."""
    vertices, faces = shapes.grid_mesh(10 * shapes.torus(20 * fine, 12 * fine), (True, True))
    return cut((vertices, faces), placed(box(30, 5, 30), (20, 0, 0)))


@_part
def cam(fine: int = 1) -> Solid:
    """Its outline is no arc."""
    angles = np.arange(28 * fine) * np.pi / (14 * fine)
    radii = 10 + 2 * np.cos(angles) + np.sin(2 * angles)
    outline = radii[:, None] * np.c_[1.3 * np.cos(angles), np.sin(angles)]
    return cut(shapes.prism(outline, 5), rod(3, 20, 10 * fine))


def distances(solid: Solid, truth: Solid, count: int = 2000) -> np.ndarray:
    """From points that are spread evenly over a solid's faces, to another's."""
    tree = BVHTree.FromPolygons(truth[0].tolist(), triangulated(truth)[1])
    corners, random = solid[0][triangulated(solid)[1]], np.random.default_rng(0)
    sides = corners[:, 1:] - corners[:, :1]
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    chosen = corners[random.choice(len(areas), count, p=areas / areas.sum())]
    points = np.einsum("ij,ijk->ik", random.dirichlet([1, 1, 1], count), chosen)
    return np.array([tree.find_nearest(point)[3] for point in points])


def crossing_count(solid: Solid) -> int:
    """How many pairs of triangles cross, by Blender's test. Those that share a point only touch."""
    vertices, faces = triangulated(solid)
    places = first_alike(list(vertices.T), 1e-6 * np.ptp(vertices))[faces].tolist()
    tree = BVHTree.FromPolygons(vertices.tolist(), faces)
    return sum(a < b and not set(places[a]) & set(places[b]) for a, b in tree.overlap(tree))
