"""Refining one `Geometry`: arrays in, arrays out. One-off and live refinement both come here."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...nucc_core import Settings
from ...nucc_core.arrays import Floats
from ...nucc_core.carry import Interpolation
from ...nucc_core.crew import Crew
from ...nucc_core.plans import Plan, Refinement
from ..geometry import Attribute, Geometry, ShapeKey
from .carry import carried

# Three coordinates in single precision.
_POINT_BYTES = 12


class Job(ABC):
    """All that depends on a cage's topology, worked out once for its shape keys and its updates.

    Making a job is cheap. Its large tables are made when it first runs.
    """

    _NOT_CARRIED: tuple[str, ...] = ()
    """Attributes that `_finished` makes instead."""
    _EXTRAS_NOT_CARRIED: tuple[str, ...] = ()
    """And extras."""

    def __init__(self, cage: Geometry[Any], settings: Settings) -> None:
        self._cage, self._settings = cage, settings
        self.left_alone = 0
        """How many curves are not refined because they are no polylines."""

    @abstractmethod
    def point_count(self, levels: int) -> int:
        """How many points the result has at this level."""

    @abstractmethod
    def same_choices(self, other: "Job") -> bool:
        """Whether a job for a cage of the same topology found the same to refine and to hold."""

    @property
    @abstractmethod
    def _plan(self) -> Plan: ...

    @property
    @abstractmethod
    def _interpolation(self) -> Interpolation: ...

    @abstractmethod
    def _topology(self) -> Any:
        """The result's."""

    @abstractmethod
    def _finished(self, cage: Geometry[Any], result: Geometry[Any]) -> Geometry[Any]:
        """The result, with what only this kind of job knows."""

    @property
    def is_split_apart(self) -> bool:
        """Whether Weld is off, and would smooth across boundaries that now stay sharp."""
        return False

    @property
    def remarks(self) -> list[str]:
        """Why it finds nothing to do, or what it will leave as it is."""
        return []

    @property
    def hints(self) -> list[str]:
        """What may surprise an artist. A script is not warned of it."""
        return []

    def notes_on(self, refinement: Refinement) -> list[str]:
        """What the user must change before this result shows as it should."""
        return []

    def only_moves(
        self, old_cage: Geometry[Any], old: Refinement, cage: Geometry[Any], new: Refinement
    ) -> bool:
        """Whether the results of two cages that this job serves differ only in their positions."""
        return cage.same_values(old_cage)

    @property
    def has_work(self) -> bool:
        """Whether any edge is to be split."""
        return self.point_count(1) > len(self._cage.points)

    @property
    def piece_count(self) -> int:
        """How often `run` calls its ``step``."""
        cage = self._cage
        in_keys = sum(1 + len(key.attributes) for key in cage.shape_keys)
        extras = cage.without_extras(self._EXTRAS_NOT_CARRIED).extras
        return 1 + len(self._to_carry(cage)) + len(extras) + len(cage.weights) + in_keys

    def can_replace(self, other: "Job") -> bool:
        """Whether this job's tables serve the other's cage and settings as well."""
        return (
            self._settings.plan_key == other._settings.plan_key
            and self._cage.same_topology(other._cage)
            and self.same_choices(other)
            and self._plan.suits(other._cage.points)
        )

    def positions(
        self, points: Floats, settings: Settings, spare: Refinement | None = None
    ) -> Refinement:
        """The refined positions; see `Plan.refine`."""
        return self._plan.refine(self._prepared_points(points), self._resolved(settings), spare)

    def run(
        self,
        cage: Geometry[Any],
        settings: Settings,
        refinement: Refinement | None = None,
        step: Callable[[], object] = lambda: None,
    ) -> tuple[Geometry[Any], Refinement]:
        """All of the refined cage, and its positions, which the caller may have already.

        Calls ``step`` before each piece, on the caller's thread.
        """
        cage, settings = self._prepared(cage), self._resolved(settings)
        tables = self._to_carry(cage), cage.without_extras(self._EXTRAS_NOT_CARRIED).extras

        def start(attributes: dict[str, Attribute]) -> dict[str, Callable[[], Attribute]]:
            return {
                name: crew.start(partial(self._carried, name, attribute, settings))
                for name, attribute in attributes.items()
            }

        def collect(started: dict[str, Callable[[], Attribute]]) -> dict[str, Attribute]:
            results = {}
            for name, wait in started.items():
                step()
                results[name] = wait()
            return results

        # Only positions need the plan, much of which runs on one core. Helpers do the rest.
        with Crew(self.point_count(settings.levels) * _POINT_BYTES) as crew:
            started = [start(each) for each in (*tables, cage.weights)]
            topology = crew.start(self._topology)
            step()
            refinement = refinement or self._plan.refine(cage.points, settings)
            key_points = partial(self._key_points, cage=cage, refinement=refinement)
            poses, keys = [crew.start(partial(key_points, key)) for key in cage.shape_keys], []
            for key, pose in zip(cage.shape_keys, poses, strict=True):
                step()
                keys.append(ShapeKey(key.name, pose(), collect(start(key.attributes))))
            attributes, extras, weights = map(collect, started)
            result = replace(
                cage,
                topology=topology(),
                points=refinement.points,
                attributes=attributes,
                extras=extras,
                weights=weights,
                shape_keys=keys,
                selection=None,
            )
        return self._finished(cage, result), refinement

    def _resolved(self, settings: Settings) -> Settings:
        """A caller's settings may say Auto, where the job has its pick."""
        return replace(settings, method=self._settings.method)

    def _key_points(self, key: ShapeKey, cage: Geometry[Any], refinement: Refinement) -> Floats:
        if not np.array_equal(key.points, cage.points):
            # A key usually moves few points, and only what lies near those is computed again.
            refinement = self._plan.refine(key.points, refinement.settings, refinement.copy())
        return refinement.points.astype(np.float32, copy=False)

    def _prepared(self, cage: Geometry[Any]) -> Geometry[Any]:
        """A cage as the caller has it, in the form that the job's tables are for."""
        return cage

    def _prepared_points(self, points: Floats) -> Floats:
        """The same for its positions alone."""
        return points

    def _carried(self, name: str, attribute: Attribute, settings: Settings) -> Attribute:
        return carried(attribute, self._interpolation)

    def _to_carry(self, cage: Geometry[Any]) -> dict[str, Attribute]:
        return {name: a for name, a in cage.attributes.items() if name not in self._NOT_CARRIED}
