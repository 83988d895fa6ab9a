"""What to show when nobody has said: which variables, along which axes, at which other values."""

from collections.abc import Sequence
from typing import Optional

import numpy as np

from .result import Array, Box, Result
from .selection import nearest

_FEW = 8  # an axis this short is better shown as separate curves


def main_surface(result: Result) -> Optional[str]:
    """The objective if it is stored, else the cost, else the first that varies."""
    varying = [name for name in result.surfaces if varying_axes(result, [name])]
    candidates = [result.text("minimize"), "cost", *varying]
    return next((name for name in candidates if name in (varying or result.surfaces)), None)


def varying_axes(result: Result, names: Sequence[str]) -> list[str]:
    """The axes along which these vary, the best one for a picture's x first."""
    axes = [axis for axis in result.axes if axis in result.dims(*names) and result.length(axis) > 1]
    return sorted(axes, key=lambda axis: (result.is_labelled(axis), not is_long(result, axis),
                                          axis not in result.policy_axes,
                                          axis not in result.listed("solver_axes")))


def is_long(result: Result, axis: str) -> bool:
    return result.length(axis) > _FEW and not result.is_labelled(axis)


def is_discrete(result: Result, name: str) -> bool:
    return result.labels(name) is not None or result.is_whole(name)


def is_geometric(result: Result, name: str) -> bool:
    """Whether an axis is logarithmic: by its spec, or by the look of a list such as 1, 10, 100."""
    if result.is_labelled(name):
        return False
    values = np.unique(result.coordinate(name))
    if values[0] <= 0 or np.isinf(values[-1]):
        return False
    if result.is_log(name) or len(values) < 3 or values[-1] < 30 * values[0]:
        return result.is_log(name)

    def unevenness(places: Array) -> float:
        return float(np.max(np.diff(places)) / (places[-1] - places[0]))

    return unevenness(np.log(values)) < 0.7 * unevenness(values)


def best_positions(result: Result, axis: str, scenarios: Box) -> Array:
    """The position on a policy axis that is nearest to each best policy; -1 if there is none."""
    best = result.read_all(f"best_{axis}", scenarios)
    if result.is_labelled(axis):
        return best
    values = result.coordinate(axis)
    distinct, codes = np.unique(best, return_inverse=True)
    positions = np.array([-1 if np.isnan(value) else nearest(values, value) for value in distinct])
    return np.reshape(positions[codes], best.shape)


def resting_positions(result: Result, chosen: Box) -> dict[str, int]:
    """Where to hold each axis that is not shown: as chosen, else in the middle of a scenario axis,
    and at that scenario's best policy."""
    held = {axis: chosen[axis][0] if axis in chosen else (result.length(axis) - 1) // 2
            for axis in result.axes}
    if result.has_best:
        scenario = {axis: [held[axis]] for axis in result.scenario_axes}
        for axis in set(result.policy_axes) - set(chosen):
            best = best_positions(result, axis, scenario).item()
            held[axis] = best if best >= 0 else held[axis]
    return held
