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
    obj.shape_key_add().data[0].co.z += 0.1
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
        scene.read(mesh.shape_keys.key_blocks[1].data, "co", 3),
        [member.weight for vertex in mesh.vertices for member in vertex.groups],
    ]


def test_two_cores_give_what_one_does(monkeypatch):
    threaded = refined_arrays()
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    for ours, alone in zip(threaded, refined_arrays(), strict=True):
        assert np.array_equal(ours, alone)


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
