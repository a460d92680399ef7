"""A large mesh's attributes are carried on a second thread, which nobody must notice."""

import os
import threading

import bpy
import numpy as np
import pytest
from helpers import data_blocks, points, refine, set_attribute
from surfaces import uvs

from tools import scene


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)


def large_cage():
    """504,000 points at level 5, which is enough for a second thread."""
    obj = scene.add_primitive("monkey")
    heights = points(obj)[:, 2]
    set_attribute(obj.data, "height", "FLOAT", "POINT", heights)
    obj.vertex_groups.new().add(np.flatnonzero(heights > 0.8).tolist(), 0.7, "REPLACE")
    obj.shape_key_add()
    for vertex in (0, 100, 102, 300):
        obj.shape_key_add(from_mix=False).data[vertex].co.z += 0.1
    return obj


def refined_arrays():
    obj = large_cage()
    refine(levels=5)
    mesh = obj.data
    return [
        points(obj),
        uvs(mesh),
        scene.read(mesh.loops, "edge_index", dtype=np.int32),
        scene.read(mesh.attributes["height"].data, "value"),
        *(scene.read(key.points, "co", 3) for key in mesh.shape_keys.key_blocks),
        [member.weight for vertex in mesh.vertices for member in vertex.groups],
    ]


# Four cores get other blocks, which can change the last bit.
@pytest.mark.parametrize(("cores", "rounding"), [(2, 0), (4, 2.5e-7)])
def test_more_cores_give_what_one_does(cores, rounding, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: cores)
    threaded = refined_arrays()
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    for ours, alone in zip(threaded, refined_arrays(), strict=True):
        assert np.allclose(ours, alone, rtol=0, atol=rounding)


def test_a_failure_on_the_second_thread_is_reported_and_changes_nothing(module, monkeypatch):
    def fail(*_):
        raise MemoryError(f"injected on {threading.current_thread().name}")

    def state():
        return bpy.context.object.data, data_blocks(), threading.active_count()

    large_cage()
    before = state()
    monkeypatch.setattr(module("jobs.meshes"), "smoothed_uvs", fail)
    with pytest.raises(RuntimeError, match="is unchanged: injected on ThreadPool"):
        refine(levels=5)
    assert state() == before
