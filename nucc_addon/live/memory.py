"""What is remembered of each live result between updates.

It holds arrays and plain values, never Blender data: undo and loading free that under our feet.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import bpy

if TYPE_CHECKING:
    from ...nucc_core.plans.plan import Refinement
    from ..geometry import Geometry
    from ..jobs.base import Job


@dataclass
class Part:
    """One mesh, curve or drawing, as last written."""

    cage: "Geometry[Any]"
    job: "Job"
    refinement: "Refinement | None"
    """None where the cage is shown as it is."""


@dataclass
class Memory:
    """One live result."""

    request: object = None
    """All but the cage's geometry that the last update depended on."""
    cage_id: int = 0
    """The ``session_uid`` of the cage."""
    data_id: int = 0
    """The ``session_uid`` of the data-block that was written to."""
    parts: list[Part] = field(default_factory=list)
    matrix: Any = None
    """The last world matrix, for when the cage is deleted from under it."""
    message: str = ""


memories: dict[int, Memory] = {}
"""By the result's ``session_uid``, which renaming does not change."""


def message_of(result: bpy.types.Object) -> str:
    """What the user should know of this result, if anything."""
    return memories.get(result.session_uid, Memory()).message
