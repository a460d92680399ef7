"""Hard Surface on whole parts, beside the same parts made finely."""

import warnings

import numpy as np
import pytest

from examples import shapes
from tools import measures, parts


def rounded(nucc, solid, **settings):
    """The result, which must hold the old points, be as tight as the part and not cross itself."""
    vertices, faces = nucc.refine_mesh(*solid, method="hard", **settings)
    result = vertices, [face.tolist() for face in faces]
    assert np.array_equal(vertices[: len(solid[0])], solid[0])
    assert measures.is_watertight(result[1]) == measures.is_watertight(solid[1])
    assert parts.crossing_count(result) <= parts.crossing_count(solid)
    return result


def gain(solid, result, truth):
    before, after = (measures.rms(parts.distances(each, truth, 500)) for each in (solid, result))
    return before / after


@pytest.mark.parametrize("name", parts.PARTS)
def test_a_part_comes_far_closer_to_its_true_surface(nucc, name):
    solid, truth = parts.PARTS[name](1), parts.PARTS[name](5)
    turned = {"at": (70, -40, 25), "turn": (31, 47, 13)}
    exported = parts.triangulated(parts.placed(solid, **turned))
    exported = exported[0].astype(np.float32).astype(float), exported[1]
    with warnings.catch_warnings():
        # The bore leaves slivers on the ball that rounding would turn over.
        warnings.simplefilter("ignore" if name == "ball_joint" else "error")
        assert gain(solid, rounded(nucc, solid), truth) > 4
        assert gain(exported, rounded(nucc, exported), parts.placed(truth, **turned)) > 4


@pytest.mark.parametrize("sizes", [(30, 20, 10), (26, 10, 17), (20, 20, 20), (50, 7, 12)])
@pytest.mark.parametrize("width", [0.7, 1])
def test_a_box_with_a_bevel_of_two_segments_does_not_swell(nucc, sizes, width):
    solid, truth = (parts.bevelled(parts.box(*sizes), width, n) for n in (2, 12))
    result = rounded(nucc, solid)
    assert (np.ptp(result[0], axis=0) < np.add(sizes, 0.01)).all()
    assert gain(solid, result, truth) > 4


BLOCKS = {
    "triangle": lambda: shapes.prism(np.array([(0, 0), (54, 0), (27, 47)]), 20),
    "hexagon": lambda: parts.rod(5.5, 28, 6),
    "wedge": lambda: shapes.prism(np.array([(0, 0), (30, 0), (30, 5), (0, 32)]), 15),
    "frustum": lambda: shapes.lathe([(20, 0), (10, 25)], 4),
    "bored plate": lambda: parts.cut(parts.box(36, 32, 9), parts.rod(3.5, 20, 24)),
}


@pytest.mark.parametrize("name", BLOCKS)
@pytest.mark.parametrize(("width", "segments"), [(0.25, 4), (0.6, 3), (0.9, 4), (0.9, 6)])
def test_the_long_edges_of_a_bevelled_block_stay_straight(nucc, name, width, segments):
    solid = parts.bevelled(BLOCKS[name](), width, segments)
    with warnings.catch_warnings():
        # Held facets would hide a bulge. Only the wedge's twisted strips may need holding.
        warnings.simplefilter("ignore" if name == "wedge" else "error")
        vertices, faces = nucc.refine_mesh(*solid, method="hard")
    assert parts.distances((vertices, list(faces)), solid).max() < width / 4


@pytest.mark.parametrize(("sides", "segments"), [(4, 4), (5, 7), (6, 4)])
def test_fillets_that_meet_in_mitres_stay_straight(nucc, sides, segments):
    angles = np.linspace(0, np.pi / 2, segments + 1)
    fillet = np.c_[28.5 + 1.5 * np.cos(angles), 10 + 1.5 * np.sin(angles)]
    solid = shapes.lathe([(30, 0), *fillet], sides)
    assert parts.distances(rounded(nucc, solid), solid).max() < 0.06


@pytest.mark.parametrize("height", [12, 20, 30, 45])
def test_a_hopper_from_a_circle_to_a_rectangle_keeps_its_flats(nucc, height):
    angles, corners = np.arange(16) * np.pi / 8, [(20, 15), (-20, 15), (-20, -15), (20, -15)]
    circle = np.c_[6 * np.cos(angles), 6 * np.sin(angles), np.full(16, height)]
    fans = [[16 + i // 4, (i + 1) % 16, i] for i in range(16)]
    flats = [[16 + (side - 1) % 4, 16 + side, 4 * side] for side in range(4)]
    faces = [*fans, *flats, list(range(16)), [19, 18, 17, 16]]
    solid = np.vstack([circle, np.pad(corners, ((0, 0), (0, 1)))]), faces
    assert parts.distances(rounded(nucc, solid), solid).max() < 0.25


def test_a_plane_whose_borders_were_cut_short_stays_flat(nucc):
    cone = parts.bevelled(shapes.lathe([(12, 0), (6, 20)], 16), 1, 4)
    vertices, _ = rounded(nucc, parts.cut(cone, parts.box(8, 40, 8)))
    assert vertices[:, 2].min() > -0.01


def test_the_slanted_floor_of_a_notch_in_a_bevelled_box_stays_flat(nucc):
    notch = parts.placed(parts.box(7, 30, 8), (0, -10, -5), (-30, 0, 0))
    solid, truth = (parts.cut(parts.bevelled(parts.box(30, 20, 10), 1, n), notch) for n in (3, 15))
    assert gain(solid, rounded(nucc, solid), truth) > 2


@pytest.mark.parametrize(
    ("name", "least"), [("bracket", 6), ("bushing", 6), ("tee", 3), ("soap", 3)]
)
def test_real_parts_come_closer(nucc, real, name, least):
    solid = real.part(name)
    truth = parts.rounded_box(8) if name == "soap" else real.part(f"{name}_true")
    assert gain(solid, rounded(nucc, solid), truth) > least


@pytest.mark.parametrize("name", ["plate_holes", "angle_block"])
def test_real_exports_keep_their_size(nucc, real, name):
    solid = real.part(name)
    result = rounded(nucc, solid)
    assert len(result[0]) > 3 * len(solid[0])
    diagonal = np.linalg.norm(np.ptp(solid[0], axis=0))
    assert parts.distances(result, solid).max() < 0.005 * diagonal
    assert measures.volume(*result) == pytest.approx(measures.volume(*solid), rel=0.01)


@pytest.mark.parametrize("tolerance", [0.02, 0.002])
def test_the_faces_of_a_tube_are_within_the_tolerance(nucc, tolerance):
    result = rounded(nucc, parts.triangulated(parts.tube()), tolerance=tolerance)
    corners = result[0][result[1]]
    on_walls = corners[np.ptp(corners[..., 2], axis=1) > 0]
    radii = np.hypot(*(on_walls + np.roll(on_walls, 1, axis=1)).T[:2]) / 2
    assert np.minimum(abs(radii - 10), abs(radii - 4)).max() < tolerance
    assert len(result[0]) < 1000


def test_doubled_vertices_of_a_boolean_cost_no_points(nucc):
    solid = parts.cut(parts.rod(10, 6, 16), parts.rod(4, 8, 12))
    assert len(rounded(nucc, (solid[0].round(6), solid[1]))[0]) == len(solid[0]) + 3 * 56


@pytest.mark.parametrize("digits", ["%.3f", "%.6g"])
def test_the_planes_of_a_text_file_stay_planes(nucc, digits):
    vertices, faces = parts.triangulated(parts.placed(parts.flange(), (90, 0, 0), (31, 47, 13)))
    exact = rounded(nucc, (vertices, faces))
    result = rounded(nucc, (np.char.mod(digits, vertices).astype(float), faces))
    assert len(result[0]) < 1.1 * len(exact[0])
    assert parts.distances(result, exact, 500).max() < 0.03


def test_rims_bulge_past_the_edges_between_rows_of_holes(nucc):
    turned = [(x, y, 5.0 * x + 3 * y) for x in range(-3, 4) for y in range(-3, 4)]
    holes = [parts.placed(parts.rod(2, 9, 24), (7 * x, 7 * y, 0), (0, 0, z)) for x, y, z in turned]
    solid = parts.triangulated(parts.cut(parts.box(60, 60, 4), parts.beside(*holes)))
    assert len(rounded(nucc, solid)[0]) >= 49 * 2 * 96


def notched_disc(fine):
    turns = np.arange(9) * 40 + 3
    places = [(20 * np.cos(turn), 20 * np.sin(turn), 0) for turn in np.radians(turns)]
    notches = [
        parts.placed(parts.box(6, 3, 9), at, (0, 0, z)) for at, z in zip(places, turns, strict=True)
    ]
    return parts.cut(parts.rod(20, 5, 36 * fine), parts.beside(*notches))


@pytest.mark.parametrize(
    "make",
    [
        notched_disc,
        lambda fine: parts.bevelled(parts.rod(8, 2, 16 * fine), 0.2, 1),
        lambda fine: parts.bevelled(parts.tube(20 * fine, 12 * fine), 0.1, 1),
        lambda fine: parts.cut(parts.box(16, 15, 0.4), shapes.lathe([(4, -1), (6, 1)], 14 * fine)),
    ],
)
def test_narrow_chamfers_and_short_arcs_are_round(nucc, make):
    solid = parts.triangulated(make(1))
    assert gain(solid, rounded(nucc, solid), make(6)) > 4


def _between_facets(sides):
    return {"turn": (0, 0, 180 / sides)}


TIGHT = {
    "hole by an edge": lambda: parts.cut(
        parts.box(30, 9.9, 4), parts.placed(parts.rod(5, 9, 12), **_between_facets(12))
    ),
    "blind hole by a wall": lambda: parts.cut(
        parts.box(30, 9.9, 10), parts.placed(parts.rod(5, 6, 12), **_between_facets(12))
    ),
    "pin by another shell": lambda: parts.beside(
        parts.placed(parts.rod(5, 6, 12), **_between_facets(12)),
        parts.placed(parts.box(2, 20, 20), (5.9, 0, 0)),
    ),
    "two pins": lambda: parts.beside(
        *(parts.placed(parts.rod(5, 6 + x, 12), (x, 0, 0), (0, 0, 15)) for x in (0, 9.8))
    ),
}


@pytest.mark.parametrize("settings", [{}, {"tolerance": 0.005}])
@pytest.mark.parametrize("name", TIGHT)
def test_what_would_cross_keeps_its_facets_and_the_rest_is_rounded(nucc, name, settings):
    solid = TIGHT[name]()
    with pytest.warns(UserWarning, match=r"\d regions? keeps? some of"):
        assert len(rounded(nucc, solid, **settings)[0]) > 2 * len(solid[0])


def test_shells_that_overlap_already_are_rounded(nucc):
    solid = parts.beside(parts.rod(5, 20, 12), parts.placed(parts.rod(4, 30, 12), turn=(80, 0, 9)))
    assert len(nucc.refine_mesh(*solid, method="hard").vertices) == 4 * len(solid[0])


@pytest.mark.parametrize(
    "make",
    [
        lambda: parts.bevelled(parts.box(1, 0.5, 0.4), 0.04, 1),
        lambda: parts.bevelled(parts.box(1, 1, 1), 0.29, 1),
        lambda: parts.triangulated(parts.bevelled(parts.rod(10, 30, 6), 0.5, 1)),
        lambda: shapes.prism(
            np.array([(0, 0), (9, 0), (9, 2), (7, 2), (5, 2.5), (3, 2.5), (0, 2)])
        ),
        lambda: parts.rod(1, 1, 8),
        lambda: shapes.lathe([(8, 0), (8, 10), (5, 13)], 8),
        lambda: shapes.lathe([(8, 0), (8, 10), (7.7, 10.1)], 8),
    ],
)
def test_chamfers_and_shallow_edges_are_nothing_to_round(nucc, make):
    solid = make()
    with pytest.warns(UserWarning, match="nothing to round"):
        vertices, faces = rounded(nucc, solid)
    assert (len(vertices), faces) == (len(solid[0]), solid[1])
