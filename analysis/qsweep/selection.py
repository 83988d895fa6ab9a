"""From the values that a person names to positions along axes, and the boxes that these span."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Optional

import numpy as np

from .basics import InputError, unknown
from .result import Array, Box, Result

At = Optional[Mapping[str, Any]]  # by axis: a value, several, or text with commas between them

_LEAST_DIGITS = 3


def value_text(value: Any, digits: int = 6) -> str:
    if isinstance(value, str):
        return value
    return f"{value:.{15 if float(value).is_integer() and abs(value) < 1e9 else digits}g}"


def nearest(values: Array, wanted: float) -> int:
    with np.errstate(invalid="ignore"):
        distance = np.where(values == wanted, -1, np.abs(values - wanted))
    return int(np.argmin(distance))


def _position(result: Result, axis: str, wanted: Any) -> int:
    values = result.coordinate(axis)
    if result.is_labelled(axis):
        matches = np.flatnonzero(values == str(wanted))
        if not matches.size:
            raise unknown(axis, str(wanted), values)
        return int(matches[0])
    try:
        number = float(wanted)
    except (TypeError, ValueError):
        raise InputError(f"{axis} takes a number, not '{wanted}'") from None
    # A value may be rounded, as nobody types all the digits of a logarithmic grid.
    position = nearest(values, number)
    roundings = (float(f"{values[position]:.{n}g}") for n in range(_LEAST_DIGITS, 18))
    if not any(math.isclose(number, rounded, rel_tol=1e-12) for rounded in roundings):
        raise InputError(f"{axis} has no value {wanted}; the nearest is "
                         f"{value_text(values[position])}, and it runs from "
                         f"{value_text(values.min())} to {value_text(values.max())}")
    return position


def _positions(result: Result, axis: str, wanted: Any) -> list[int]:
    if isinstance(wanted, str):
        is_one_label = result.is_labelled(axis) and wanted in result.coordinate(axis)
        wanted = [wanted] if is_one_label else wanted.split(",")
    items = np.ravel(np.array(wanted, dtype=object))
    if not items.size:
        raise InputError(f"no value is given for {axis}")
    return list(dict.fromkeys(_position(result, axis, item) for item in items))


def select(result: Result, at: At, axes: Sequence[str]) -> dict[str, Sequence[int]]:
    """The positions of the values in `at`, which may name only `axes`."""
    for axis in at or {}:
        if axis in result.policy_axes and axis not in axes:
            raise InputError(f"{axis} is a policy axis, which is chosen here and cannot be fixed")
        if axis in result.listed("fixed_parameters"):
            raise InputError(f"{axis} is not an axis: it is {result.text(axis)} throughout")
        if axis not in axes:
            raise unknown("axis", axis, axes)
    return {axis: _positions(result, axis, wanted) for axis, wanted in (at or {}).items()}


def spanning(result: Result, axes: Sequence[str], chosen: Box) -> dict[str, Sequence[int]]:
    """The box that holds the chosen positions, and all those of the other axes."""
    return {axis: chosen.get(axis, range(result.length(axis))) for axis in axes}


def cells(box: Box) -> int:
    return math.prod(len(part) for part in box.values())


def thinned(positions: Sequence[int], most: int) -> Sequence[int]:
    """At most so many, evenly spaced; of a range, still a range."""
    return positions[::max(1, math.ceil(len(positions) / most))]


def blocks(box: Box, most: int) -> Iterator[Box]:
    """Cuts a box into boxes of at most so many cells, which follow one another in row order."""
    steps = {}
    for axis in reversed(list(box)):
        steps[axis] = max(1, min(most, len(box[axis])))
        most //= max(1, len(box[axis]))
    starts = [range(0, len(box[axis]), steps[axis]) for axis in box]
    for corner in itertools.product(*starts):
        yield {axis: box[axis][first:first + steps[axis]] for axis, first in zip(box, corner)}
