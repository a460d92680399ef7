"""Placing a tree's nodes so that it reads from left to right, frame by frame."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

# Blender measures a node only when it draws it. These are its sizes at interface scale 1.
_HEADER, _ROW = 40, 22
_NODE_GAP, _FRAME_GAP = (50, 24), (110, 160)
_MENU_ROWS = ("operation", "data_type", "input_type", "domain", "component", "clamp_factor")


@dataclass(eq=False)
class _Box:
    """A node, or a frame with the boxes in it. ``y`` runs downward."""

    node: Any
    width: float = 0
    height: float = 0
    x: float = 0
    y: float = 0
    inner: list["_Box"] = field(default_factory=list)
    feeds: list["_Box"] = field(default_factory=list)


def arrange(tree: Any) -> None:
    """Lay out a tree whose frames hold no frames."""
    _hide_unused_inputs(tree)
    boxes = {each: _Box(each, each.width, _height(each)) for each in tree.nodes}
    for each in tree.nodes:
        if each.parent:
            boxes[each.parent].inner.append(boxes[each])
    for link in tree.links:
        source, target = link.from_node, link.to_node
        if (source.parent or source) != (target.parent or target):
            source, target = source.parent or source, target.parent or target
        boxes[source].feeds.append(boxes[target])

    outermost = [box for each, box in boxes.items() if not each.parent]
    frames = [box for box in outermost if box.inner]
    for box in frames:
        box.width, box.height = _place(box.inner, *_NODE_GAP)
    width, height = _place(outermost, *(_FRAME_GAP if frames else _NODE_GAP))
    places = {}
    for box in outermost:
        left, top = box.x - width / 2, box.y - height / 2
        for inner in box.inner or [_Box(box.node)]:
            places[inner.node] = left + inner.x, -top - inner.y
    # All at once, or Blender goes over the whole tree for each. It fits the frames by itself.
    tree.nodes.foreach_set("location", [x for each in tree.nodes for x in places.get(each, (0, 0))])
    tree.nodes.foreach_set("select", [False] * len(boxes))


def _hide_unused_inputs(tree: Any) -> None:
    for each in [each for each in tree.nodes if each.type == "GROUP_INPUT"]:
        unused = [not output.is_linked for output in each.outputs]
        if all(unused):
            tree.nodes.remove(each)
        else:
            each.outputs.foreach_set("hide", unused)


def _height(node: Any) -> float:
    sockets = [s for s in (*node.inputs, *node.outputs) if s.enabled and not s.hide]
    typed_in = [s for s in sockets if not (s.is_output or s.is_linked or s.hide_value)]
    menus = [name for name in (*_MENU_ROWS, "use_clamp") if hasattr(node, name)]
    vector_rows = 3 * sum(s.type == "VECTOR" for s in typed_in)
    return _HEADER + _ROW * (len(sockets) + vector_rows + len(menus))


def _place(boxes: list[_Box], gap_x: float, gap_y: float) -> tuple[float, float]:
    """Put each box just left of the first that it feeds, and level with those. Gives the size."""
    columns: dict[int, list[_Box]] = defaultdict(list)
    depths: dict[_Box, int] = {}

    def depth(box: _Box) -> int:
        if box not in depths:
            depths[box] = 0  # Frames may feed each other, as the two ends of a zone do.
            depths[box] = max((depth(fed) + 1 for fed in box.feeds), default=0)
        return depths[box]

    def level(box: _Box) -> float:
        return sum(fed.y for fed in box.feeds) / max(len(box.feeds), 1)

    for box in boxes:
        columns[depth(box)].append(box)
    right = 0.0
    for _, column in sorted(columns.items()):
        column.sort(key=level)
        bottom = 0.0
        for box in column:
            box.x, box.y = right - box.width, max(bottom, min((f.y for f in box.feeds), default=0))
            bottom = box.y + box.height + gap_y
        right -= max(box.width for box in column) + gap_x
    for box in boxes:
        box.x -= right + gap_x
    return -right - gap_x, max(box.y + box.height for box in boxes)
