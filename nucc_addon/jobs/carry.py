"""Taking attributes from a cage to its split."""

from dataclasses import replace

import numpy as np

from ...nucc_core.arrays import Values
from ...nucc_core.carry import Interpolation, interpolate_rotations
from ..geometry import Attribute, Carry

# Unit vectors whose mix is this short were opposite, and what is left of them is rounding.
_CANCELLED = 1e-6


def allowing_infinities() -> np.errstate:
    """A user's attribute may hold infinities, which are theirs to keep."""
    return np.errstate(invalid="ignore", over="ignore")


def carried(attribute: Attribute, source: Interpolation) -> Attribute:
    """The attribute on the split."""
    with allowing_infinities():
        return replace(attribute, values=_values(attribute, source))


def _values(attribute: Attribute, source: Interpolation) -> Values:
    values, domain = attribute.values, attribute.domain
    match attribute.carry:
        case Carry.NUMBER:
            return source.interpolate(values, domain)
        case Carry.LABEL:
            return source.inherit(values, domain)
        case Carry.ROTATION:
            return interpolate_rotations(source, values, domain)
        case Carry.DIRECTION:
            mixed = source.interpolate(values, domain)
            lengths = np.linalg.norm(mixed, axis=1, keepdims=True)
            nearest = source.inherit(values, domain).copy()
            directions: Values = np.divide(mixed, lengths, out=nearest, where=lengths > _CANCELLED)
            return directions
        case Carry.MARK:
            # Only meshes have marks, and their input vertices come first.
            marks = source.inherit(values, domain)
            marks[len(values) :] = 0
            return marks
