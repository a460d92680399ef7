"""Which settings act on the chosen objects. The panels show no others."""

from collections.abc import Collection
from functools import cache
from types import SimpleNamespace
from typing import Any, NamedTuple

import bpy

from ..kinds import KINDS
from ..properties import SETTING_NAMES, default_of
from .looks import counts_of, picks_of

EXCLUSIVE = frozenset({"tolerance", "output", "heights_only", "keep_size"})
"""Where one of these cannot act, it is refused. Other settings are just idle."""

_ON_ALL = frozenset({"method", "corner_angle", "weld", "keep_original", "lock_to_cage"})
_LEVELS = frozenset({"levels", "render_levels"})


class Subject(NamedTuple):
    """All that decides which settings act on an object."""

    is_mesh: bool
    has_faces: bool
    method: str
    """In the core's spelling, and never "auto"."""


def subjects_of(objects: list[Any], method: str, looks: bool = True) -> set[Subject]:
    """With this method. Where Auto's pick is not known, or not looked for, any may come."""
    objects = [obj for obj in objects if obj.type in KINDS]
    picks = picks_of(objects) if looks and method == "AUTO" else [None] * len(objects)
    subjects = set()
    for obj, pick in zip(objects, picks, strict=True):
        is_mesh = obj.type == "MESH"
        has_faces = is_mesh and counts_of(obj.data)[2] > 0
        methods = (pick.method,) if pick else _methods(method, has_faces)
        subjects |= {Subject(is_mesh, has_faces, each) for each in methods}
    return subjects or {Subject(True, True, _methods(method, False)[0])}


def acting_settings(settings: Any, subjects: Collection[Subject]) -> frozenset[str]:
    """Those that change the result for at least one of the subjects."""
    return frozenset().union(*(_acting_on(subject, settings) for subject in subjects))


def shown_names(settings: Any, subjects: Collection[Subject]) -> frozenset[str]:
    """Those that act, and any that is in the way. Only the sidebar's buttons leave such out."""
    if isinstance(settings.id_data, bpy.types.Scene):
        return acting_settings(settings, subjects)
    in_the_way = {name for name in EXCLUSIVE if getattr(settings, name) != default_of(name)}
    return acting_settings(settings, subjects) | in_the_way


def as_used(settings: Any, subjects: Collection[Subject]) -> Any:
    """The sidebar's settings as its buttons take them: what it hides never causes a refusal."""
    values = {name: getattr(settings, name) for name in SETTING_NAMES}
    hidden = EXCLUSIVE - acting_settings(settings, subjects)
    return SimpleNamespace(**values | {name: default_of(name) for name in hidden})


def _methods(method: str, has_faces: bool) -> tuple[str, ...]:
    if method != "AUTO":
        return (method.lower(),)
    return ("shape", "hard", "fair") if has_faces else ("shape",)


def _acting_on(subject: Subject, settings: Any) -> frozenset[str]:
    # On a character, Auto does not offer what is meant for a terrain.
    is_character = subject.method == "fair" and settings.method == "AUTO"
    has_heights = subject.method != "hard" and not is_character
    names = _ON_ALL | _of_method(subject.method, has_heights and settings.heights_only)
    if has_heights:
        names |= {"heights_only"}
    if subject.has_faces:
        names |= {"keep_sharp", "smooth_uvs"}
    else:
        names = names - {"keep_caps"} | {"tolerance"}
    if not subject.is_mesh:
        names |= {"output"}
    is_fitted = "output" in names and settings.output == "BEZIER"
    return names if is_fitted or ("tolerance" in names and settings.tolerance) else names | _LEVELS


@cache
def _of_method(method: Any, heights_only: bool) -> frozenset[str]:
    from ...nucc_core import Settings
    from ...nucc_core.methods import method_for

    return method_for(Settings(method=method, heights_only=heights_only)).SETTINGS
