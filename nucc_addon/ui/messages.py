"""Messages in the panel's words. They are written for scripts, with settings in backticks."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import bpy

from ..properties import DECLARED

_SETTING = re.compile(r"`(\w+)(?:=([^`]+))?`")
# Scripts match some messages word for word, so those have no backticks.
_NAMES = "|".join([*DECLARED, "max_points"])
_BARE_SETTING = re.compile(rf"(?:^|(?<=: )|(?<=Lower |raise ))({_NAMES})(?:=(\d+)|(?= is |,|$))")
_BARE_METHOD = re.compile(r"(?:(?<=the method )|(?<=' or ))'(\w+)'")
# Other names read like their labels once they are in Title Case.
_LABELS = {name: each.keywords["name"] for name, each in DECLARED.items()} | {
    "max_points": "the Point Limit in the add-on's preferences",
    "even": "Space Evenly",
}

Execute = Callable[[Any, bpy.types.Context], set[Any]]


def choice_label(name: str, choice: str) -> str:
    """What the menu of a setting calls this choice, given in either case."""
    labels = {item[0]: item[1] for item in DECLARED[name].keywords["items"]}
    return str(labels.get(choice.upper(), choice))


@lru_cache
def in_labels(text: str) -> str:
    """With "`keep_size`" as "Keep Size", and "`method='hard'`" as "Hard Surface"."""
    text = _BARE_METHOD.sub(lambda match: choice_label("method", match[1]), text)
    for pattern in (_BARE_SETTING, _SETTING):
        text = pattern.sub(lambda match: _label(*match.groups()), text)
    return text


def report(operator: bpy.types.Operator, level: Any, text: str) -> None:
    """Tell the artist, as an "INFO", a "WARNING" or an "ERROR"."""
    operator.report({level}, in_labels(text))


def refusing(execute: Execute) -> Execute:
    """Have an operator's ``execute`` answer bad input with a message, and not with a traceback."""

    def guarded(self: bpy.types.Operator, context: bpy.types.Context) -> set[Any]:
        from ...nucc_core import InputError

        try:
            return execute(self, context)
        except InputError as error:
            report(self, "ERROR", str(error))
            return {"CANCELLED"}

    return guarded


def _label(name: str, value: str | None) -> str:
    label = str(_LABELS.get(name) or name.replace("_", " ").title())
    if value is None or value == "True":
        return label
    if name in DECLARED and "items" in DECLARED[name].keywords:
        choice = choice_label(name, value.strip("'\""))
        return choice if name == "method" else f"{choice} {label}"
    return f"{label} {'off' if value == 'False' else value}"
