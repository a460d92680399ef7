"""The methods. Each name in `settings.Method` is a module here that provides `MethodModule`."""

from importlib import import_module
from typing import cast

from ..settings import Method
from .interface import MethodModule


def method_named(name: Method) -> MethodModule:
    """The module of this method."""
    return cast(MethodModule, import_module(f".{name}", __name__))
