"""What the modifier's tests share."""

import bpy
import numpy as np
from mathutils.kdtree import KDTree

from tools import scene


def result_mesh(obj):
    """Any object after its modifiers, as a mesh."""
    return bpy.data.meshes.new_from_object(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()))


def result(obj):
    """An object's points after its modifiers."""
    if obj.type == "GREASEPENCIL":
        layers = scene.evaluated(obj).layers
        return np.vstack([scene.points_of(layer.current_frame().drawing) for layer in layers])
    return scene.points_of(scene.evaluated(obj) if obj.type == "CURVES" else result_mesh(obj))


def refined_copy(nucc, obj, levels=2, **settings):
    """What Refine makes of the object without its modifiers."""
    return nucc.refine_object(scene.add_object(obj.data.copy(), "Refined"), levels, **settings)


def gap(ours, theirs):
    """The largest difference between points in the same order, as a share of their size."""
    assert ours.shape == theirs.shape
    return abs(ours - theirs).max() / np.ptp(theirs, axis=0).max()


def unordered_gap(ours, theirs):
    """The same for points in any order."""
    assert ours.shape == theirs.shape
    gaps = [distances(ours, theirs).max(), distances(theirs, ours).max()]
    return max(gaps) / np.ptp(theirs, axis=0).max()


def distances(points, others):
    tree = KDTree(len(others))
    for index, point in enumerate(others.tolist()):
        tree.insert(point, index)
    tree.balance()
    return np.array([tree.find(point)[2] for point in points.tolist()])


def socket_of(modifier, name):
    return modifier.node_group.interface.items_tree[name].identifier


def get_input(modifier, name):
    if hasattr(modifier, "properties"):
        return getattr(modifier.properties.inputs, socket_of(modifier, name)).value
    return modifier[socket_of(modifier, name)]


def drive_by_attribute(modifier, name, attribute):
    identifier = socket_of(modifier, name)
    if hasattr(modifier, "properties"):
        stored = getattr(modifier.properties.inputs, identifier)
        stored.type, stored.attribute_name = "ATTRIBUTE", attribute
    else:
        modifier[f"{identifier}_use_attribute"] = True
        modifier[f"{identifier}_attribute_name"] = attribute
    modifier.id_data.update_tag()
