"""The group for curve objects, which Blender may have bevelled, extruded or filled already.

Of what Blender makes, the swept sides are quads, and the caps and the fill are triangles.
"""

from typing import Annotated

from ..nodes.fields import (
    attribute,
    face_size,
    faces_at_vertex,
    faces_on_edge,
    index,
    on,
    position,
    sample,
)
from ..nodes.formulas import components, length, switch
from ..nodes.groups import Bool, Geometry, Int, Vector
from ..nodes.operations import (
    capture,
    count,
    delete,
    greatest,
    join,
    separate,
    set_position,
    store,
    warn,
)
from ..nodes.sockets import Socket, frame, node
from . import inputs
from .curves import CurveInputs, refine_curves
from .sweeps import Marks, material_index, read_curve, read_profile, sweep
from .versions import group

IS_FLAT = inputs.switch_input(
    "2D", "Keep the width at bends, as a curve whose Shape is 2D does", panel="Curve Object"
)
AS_MESH = inputs.switch_input(
    "As Mesh", "Give edges in place of curves, for modifiers such as Screw", panel="Curve Object"
)
# Joining meshes renumbers their materials, so the numbers wait under another name.
_MATERIAL = "nucc_material"


@group(".NUCC Nearest", index=Int, is_there=Bool)
def _nearest(points: Geometry, place: Vector) -> tuple[Socket, Socket]:
    """Find the point nearest to a place. Caps and fill repeat the sides' vertices exactly."""
    found = node("GeometryNodeSampleNearest", points, Sample_Position=place)
    gap = length(sample(points, position(), found) - place)
    return found, (gap <= 0) & (count(points, "MESH") > 0)


@group(".NUCC Fill", mesh=Geometry)
def _fill(outlines: Geometry, material: Int, facing_down: Bool) -> Socket:
    """Fill closed curves at their own height. Only those of one material make holes."""
    with frame("Fill, which flattens"):
        mesh = node("GeometryNodeFillCurve", outlines, Group_ID=material)
        mesh = node("GeometryNodeFlipFaces", mesh, Selection=facing_down)
    with frame("Take the height and the material from the outlines"):
        points, place = capture(node("GeometryNodeCurveToMesh", outlines), place=position())
        found = _nearest(set_position(points, position() * (1.0, 1.0, 0.0)), position()).index
        mesh = store(mesh, _MATERIAL, "FACE", on("POINT", sample(points, material, found)))
        mesh = set_position(mesh, sample(points, place, found))
    with frame("Flat shading and flat UVs"):
        mesh = node("GeometryNodeSetShadeSmooth", mesh, Shade_Smooth=False)
        return store(mesh, "UVMap", "CORNER", position(), data_type="FLOAT2")


@group(".NUCC Close Sides", mesh=Geometry)
def _close(sides: Geometry, triangles: Geometry, marks: Marks) -> Socket:
    """Give refined sides the caps and the fill that the old ones had."""
    old_position, is_end, rail, material = marks
    with frame("A cap moves with its end"):
        ends, place = capture(delete(sides, ~is_end), place=position())
        found, is_cap = _nearest(set_position(ends, old_position), position())
        caps, old_fill = separate(triangles, is_cap)
        caps = store(
            set_position(caps, sample(ends, place, found)), _MATERIAL, "FACE", material_index()
        )
    with frame("The first and last rails that were filled are filled anew"):
        was_filled = on("POINT", _nearest(old_fill, old_position).is_there)
        rims = node(
            "GeometryNodeMeshToCurve", sides, Selection=was_filled & faces_on_edge().equals(1)
        )
        back, front = separate(rims, rail.equals(0))
        fill = _fill(back, material, True), _fill(front, material, False)
    return join(store(sides, _MATERIAL, "FACE", material), caps, *fill)


@group(".NUCC Take Materials", mesh=Geometry)
def _with_materials(old: Geometry, new: Geometry) -> Socket:
    """Give a new mesh the material slots of an old one, which only a join hands on."""
    mesh = delete(join(old, new), index() < count(old, "MESH"))
    mesh = node("GeometryNodeSetMaterialIndex", mesh, Material_Index=attribute(_MATERIAL, "INT"))
    return node("GeometryNodeRemoveAttribute", mesh, Name=_MATERIAL)


@group("NUCC Curve Object", geometry=Geometry)
def refine_curve_object(
    geometry: Geometry,
    given: CurveInputs,
    is_flat: Annotated[Socket, IS_FLAT],
    as_mesh: Annotated[Socket, AS_MESH],
) -> Socket:
    """Smooth a curve object, with its bevel, extrusion and fill, without shrinking it."""
    with frame("Find the curves in the mesh, if Blender made one"):
        mesh = node("GeometryNodeSeparateComponents", geometry)["Mesh"]
        sides, triangles = separate(mesh, face_size().equals(4), "FACE")
        profile, is_regular = read_profile(sides)
        swept, first_section, sections = read_curve(sides, profile)
        marked, material, is_filled = capture(
            mesh, material=material_index(), is_filled=faces_at_vertex() > 0
        )
        outlines = node("GeometryNodeMeshToCurve", marked, Selection=faces_on_edge() <= 1)
        has_mesh, has_sides = count(mesh, "MESH") > 0, count(sides, "MESH", "Face") > 0
        cage = switch(has_mesh, switch(has_sides, swept, outlines), geometry)
    with frame("Refine them"):
        curves, levels = refine_curves(cage, given), given.levels_in_use()
    with frame("Sweep and fill them again"):
        tubes, marks = sweep(
            sides, swept, curves, first_section, sections, levels, is_flat, profile
        )
        closed, wires = separate(curves, is_filled, "CURVE")
        flat = join(_fill(closed, material, False), node("GeometryNodeCurveToMesh", wires))
        made = _with_materials(mesh, switch(has_sides, _close(tubes, triangles, marks), flat))
    with frame("A mesh that is no longer as Blender swept it passes through"):
        is_raised = greatest(marked, abs(components(position())[2]) * is_filled) > 0
        is_foreign = switch(has_sides, ~is_regular, is_raised)
        is_foreign |= greatest(mesh, face_size(), "FACE") > 4
        warn(is_foreign, "Move NUCC to the top, and use a bevel object with one spline")
        made = switch(is_foreign | (levels < 1), geometry, made)
    with frame("Blender's other modifiers see only a mesh"):
        edges = node("GeometryNodeCurveToMesh", curves)
        return switch(has_mesh, made, switch(as_mesh, edges, curves))
