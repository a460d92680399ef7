"""Cutting faces into triangles."""

import numpy as np
import pytest

from examples import shapes
from nucc_core.methods.hard.ears import triangulated
from nucc_core.topology import Mesh
from tools.measures import area


@pytest.mark.parametrize("outline", [shapes.coil(300), shapes.comb(60)], ids=["coil", "comb"])
def test_the_triangles_cover_a_winding_face_once(outline):
    count, points = len(outline), np.pad(outline, ((0, 0), (0, 1)))
    mesh = Mesh.from_faces(count, np.array([count]), np.arange(count))
    areas = [area(outline[each]) for each in triangulated(mesh, points.T, 1e-9).reshape(-1, 3)]
    assert len(areas) == count - 2
    assert min(areas) > 0
    assert sum(areas) == pytest.approx(area(outline))
