"""What is remembered of each live result between updates.

It holds arrays and plain values, never Blender data: undo and loading free that under our feet.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import bpy

from ..eligibility import cage_of
from .limits import limits_of

if TYPE_CHECKING:
    from ...nucc_core import Settings
    from ...nucc_core.plans import Refinement
    from ..geometry import Geometry
    from ..jobs.base import Job

_LAGS = "Its cage uses another live result, and lags a frame in renders with Persistent Data"


@dataclass
class Part:
    """One mesh, curve or drawing, as last written."""

    cage: "Geometry[Any]"
    settings: "Settings"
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
    """The ``session_uid`` of the data-block that holds the parts; 0 if none can be trusted to."""
    may_be_edited: bool = False
    """Whether Blender has reported a change to that data-block which the add-on did not make."""
    caught_up: set[int] = field(default_factory=set)
    """The addresses of the depsgraphs that have evaluated what was last written."""
    was_written: bool = False
    """Whether the last update changed the geometry."""
    shaped_by: set[int] = field(default_factory=set)
    """The ``session_uid`` of all that the cage's modifiers use, less the result itself."""
    parts: list[Part] = field(default_factory=list)
    matrix: Any = None
    """The last world matrix, for when the cage is deleted from under it."""
    failure: str = ""
    """Why the result is not up to date."""
    notes: list[str] = field(default_factory=list)
    """What the last update left alone, could not reach, or overwrote."""
    has_instances: bool = False
    """See `limits.shows_instances`."""


memories: dict[int, Memory] = {}
"""By the result's ``session_uid``, which renaming does not change."""
spent_hair: set[int] = set()
"""Hair data that an update has replaced, by ``session_uid``."""


def delete_spent_hair() -> None:
    """Never in the update that replaced it: later handlers still find it in the depsgraph."""
    if spent_hair:
        spent = [hair for hair in bpy.data.hair_curves if hair.session_uid in spent_hair]
        bpy.data.batch_remove([hair for hair in spent if hair.users == hair.use_fake_user])
        spent_hair.clear()


def failure_of(result: bpy.types.Object) -> str:
    """Why the result does not follow its cage, if it does not."""
    return memories.get(result.session_uid, Memory()).failure


def notes_of(result: bpy.types.Object) -> list[str]:
    """What else the user should know of a result that does follow its cage."""
    memory, cage = memories.get(result.session_uid, Memory()), cage_of(result)
    if memory.failure or cage is None:
        return []
    is_chained = not memory.shaped_by.isdisjoint(memories)
    lags = [_LAGS] if is_chained and bpy.context.scene.render.use_persistent_data else []
    return memory.notes + lags + limits_of(result, cage, memory.has_instances)


def message_of(result: bpy.types.Object) -> str:
    """All of that in one text."""
    failure = failure_of(result)
    return f"Not updated: {failure}" if failure else ". ".join(notes_of(result))
