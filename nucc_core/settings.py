"""The settings of a refinement, declared and validated in one place."""

import math
import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Literal, TypeAlias, get_args

import numpy as np

from .errors import InputError, TooLargeError

Method: TypeAlias = Literal["shape", "fair", "through", "axes", "hard", "auto"]
Output: TypeAlias = Literal["poly", "bezier"]
Spacing: TypeAlias = Literal["centripetal", "uniform", "chord"]

# Single precision's range, which is Blender's. Squares of far larger numbers would overflow.
LARGEST = 3.5e38
# A mesh has four face corners to a point, and its indices are 32-bit, as Blender's are.
_INDEX_LIMIT = 500_000_000
_MAX_LEVELS = 100
# Pi in single precision, which is how Blender stores it, is a little more than math.pi.
_HALF_TURN = float(np.float32(math.pi))


@dataclass(frozen=True)
class Settings:
    """How to refine. ``docs/scripting.md`` describes each field."""

    levels: int = 2
    epsilon: float = 0.25
    method: Method = "shape"
    spacing: Spacing = "centripetal"
    roundness: float = 0.0
    corner_angle: float = math.pi
    keep_size: bool = False
    max_points: int = 20_000_000
    keep_caps: bool = True
    weld: bool = False
    smooth_uvs: bool = True
    keep_sharp: bool = False
    tolerance: float = 0.0
    heights_only: bool = False
    output: Output = "poly"

    def __post_init__(self) -> None:
        check_choice("method", self.method, get_args(Method))
        check_choice("spacing", self.spacing, get_args(Spacing))
        check_choice("output", self.output, get_args(Output))
        # Plain numbers from here on: NumPy's small types overflow, and 2.0 cannot be an index.
        plain = {
            "levels": check_whole_number("levels", self.levels, 0, _MAX_LEVELS),
            "max_points": check_whole_number("max_points", self.max_points, 1, math.inf),
            "epsilon": _number("epsilon", self.epsilon, math.inf, "0 or more"),
            "tolerance": _number("tolerance", self.tolerance, LARGEST, "that is finite, 0 or more"),
            "roundness": _number("roundness", self.roundness, 1, "from 0 to 1"),
            "corner_angle": _number(
                "corner_angle", self.corner_angle, _HALF_TURN, "of radians from 0 to pi"
            ),
        }
        for name in ("keep_size", "keep_caps", "weld", "smooth_uvs", "keep_sharp", "heights_only"):
            plain[name] = check_flag(name, getattr(self, name))
        for name, value in plain.items():
            object.__setattr__(self, name, value)
        if self.heights_only and (self.keep_size or self.method == "hard"):
            other = "keep_size" if self.keep_size else "method='hard'"
            raise InputError(f"`heights_only` moves no point sideways, as `{other}` must; use one")

    @property
    def plan_key(self) -> tuple[object, ...]:
        """The settings that a plan is made for. The others may differ from call to call."""
        sharp = self.corner_angle, self.keep_caps, self.keep_sharp, self.weld
        return self.levels, self.tolerance, self.method, self.heights_only, self.output, *sharp

    def check_size(self, count_at: Callable[[int], int]) -> None:
        """Refuse a result that is too large, given its number of points at any level."""
        limit = min(self.max_points, _INDEX_LIMIT)
        count = count_at(self.levels)
        if count <= limit or self.levels == 0:
            return
        highest = next((n for n in range(self.levels, 0, -1) if count_at(n) <= limit), 0)
        raise TooLargeError(
            f"levels={self.levels} would make {count:,} points, above the limit of {limit:,}; "
            f"the highest level that fits is {highest}. Lower levels, or raise max_points"
        )


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    """Refuse a value that is not one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(
            f"{name} is {reprlib.repr(value)}; use one of {', '.join(map(repr, choices))}"
        )


def check_flag(name: str, value: object) -> bool:
    """The value as a bool, if it is one."""
    if not isinstance(value, int | np.bool_ | np.integer) or value not in (0, 1):
        raise InputError(f"{name} is {reprlib.repr(value)}; use True or False")
    return bool(value)


def _number(name: str, value: object, highest: float, allowed: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= highest:
        raise InputError(f"{name} is {reprlib.repr(value)}; use a number {allowed}")
    return float(value)


def check_whole_number(name: str, value: object, lowest: int, highest: float) -> int:
    """The value as an int, if it is a whole number in this range."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if number.is_integer() and lowest <= number <= highest:
            return int(number)
    upper = "up" if math.isinf(highest) else f"to {highest}"
    raise InputError(f"{name} is {reprlib.repr(value)}; use a whole number from {lowest} {upper}")
