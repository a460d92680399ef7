"""The methods. Each name in `settings.Method` is a module here that provides `MethodModule`."""

from dataclasses import replace
from importlib import import_module
from typing import cast

from ..settings import Method, Settings
from .interface import MethodModule


def method_named(name: Method) -> MethodModule:
    """The module of this method."""
    return cast(MethodModule, import_module(f".{name}", __name__))


def effective(settings: Settings) -> Settings:
    """The settings, with Keep Caps off for a method that it does not apply to."""
    applies = "keep_caps" in method_named(settings.method).SETTINGS
    return settings if applies else replace(settings, keep_caps=False)
