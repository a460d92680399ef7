"""Changes to the file that happen all together, or not at all."""

from collections.abc import Callable
from contextlib import ExitStack
from types import TracebackType
from typing import Any, Self, TypeVar

import bpy

Block = TypeVar("Block", bound=bpy.types.ID)


class Transaction:
    """A context that takes back its changes, last first, if an exception leaves it."""

    def __init__(self) -> None:
        self._undo = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if error is not None:
            self.take_back()

    def take_back(self) -> None:
        """Undo all changes so far."""
        self._undo.close()

    def on_failure(self, undo: Callable[..., object], *arguments: object) -> None:
        """Note how to take back the change that comes next."""
        self._undo.callback(undo, *arguments)

    def own(self, block: Block) -> Block:
        """A new data-block, to be removed on failure."""
        self.on_failure(remove, block)
        return block

    def set(self, owner: Any, name: str, value: object) -> None:
        """Set a property."""
        old = getattr(owner, name)
        is_array = isinstance(old, bpy.types.bpy_prop_array)
        self.on_failure(setattr, owner, name, list(old) if is_array else old)
        setattr(owner, name, value)


def remove(*blocks: Any) -> None:
    """Remove data-blocks of any type, each with its shape keys."""
    bpy.data.batch_remove(blocks)
