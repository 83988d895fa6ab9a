"""A request for a picture, checked and with its gaps filled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Optional

import numpy as np

from .. import layout
from ..basics import InputError, unknown
from ..result import Array, Box, Result
from ..selection import At, select, spanning, thinned, value_text
from ..tables import require_frontier

_MOST_ALONG_CURVE = 4000
_MOST_ALONG_MAP = 500
_MOST_CURVES = 10
_MOST_MAPS = 6


@dataclass(frozen=True)
class View:
    """`x`, `y` and `by` name axes or columns of tables; in a frontier, `x` and `y` are outputs."""

    result: Result
    names: list[str]
    x: Optional[str]
    y: Optional[str]
    by: Optional[str]
    chosen: Box  # what the user fixed
    box: Box  # every axis; those that are not shown have one position
    scale: Optional[str]
    limits: Optional[tuple[float, float]]

    def axis(self, name: str) -> str:
        return self.result.dims(name)[0]

    def slices(self) -> Iterator[tuple[str, Box]]:
        """A caption and a box for each value of `by`."""
        if self.by is None:
            yield "", self.box
            return
        axis = self.axis(self.by)
        for position in self.box[axis]:
            caption = (self.result.coordinate(self.by)[position] if self.result.is_labelled(self.by)
                       and not self.y else self.setting(self.by, position))
            yield caption, {**self.box, axis: [position]}

    def setting(self, name: str, position: int) -> str:
        return f"{name} = {value_text(self.result.coordinate(name)[position], 4)}"

    def read(self, name: str, box: Box, *along: str) -> Array:
        """A slice whose dimensions are those of `along`."""
        axes = [self.axis(shown) for shown in along]
        values = self.result.read_all(name, {**{axis: box[axis] for axis in axes}, **box})
        return values.reshape(values.shape[:len(axes)])

    def optimum_in(self, name: str, box: Box, *along: str) -> Array:
        """Where, along the axes shown, the best policy lies in this slice of a surface."""
        result = self.result
        shown = [self.axis(ruler) for ruler in along]
        hidden = set(result.dims(name)) & set(result.policy_axes) - set(shown)
        if (not result.has_best or name not in result.surfaces
                or result.policy_axes != result.listed("policy_axes")
                or not set(shown) & set(result.policy_axes) & set(result.dims(name))):
            return np.zeros([len(box[axis]) for axis in shown], dtype=bool)
        scenarios = {axis: box[axis] if axis in result.scenario_axes else [0]
                     for axis in (*shown, *result.scenario_axes)}
        inside: Array = result.read_all("best_status", scenarios) == 0
        for axis in hidden:
            best = layout.best_positions(result, axis, scenarios)
            inside &= (best == box[axis][0]) | (best < 0)
        return np.broadcast_to(inside.reshape(inside.shape[:len(shown)]),
                               [len(box[axis]) for axis in shown])


def default_names(result: Result) -> list[str]:
    if result.has_frontier:
        return ["frontier"]
    choices = [f"best_{axis}" for axis in result.policy_axes if result.length(axis) > 1]
    scenario_axes = layout.varying_axes(result, ["best_status"]) if result.has_best else []
    surface = layout.main_surface(result)
    has_map = len(scenario_axes) > 1 and any(layout.is_discrete(result, name) for name in choices)
    is_comparator = surface and choices and not set(result.dims(surface)) & set(result.policy_axes)
    if surface and not has_map and not is_comparator:
        return [surface]
    if not result.has_best:
        raise InputError(f"{result.name} has nothing to draw: its spec has `store: []`, "
                         "and no `policy`")
    return choices[:_MOST_MAPS - 1] + ["best_objective"]


def _axis_of(result: Result, name: str) -> str:
    owners = {own: axis for axis in result.axes for own in (axis, *result.columns(axis))}
    if name not in owners:
        raise unknown("axis", name, owners)
    return owners[name]


def _check_roles(result: Result, names: Sequence[str], roles: Sequence[Optional[str]]) -> list[str]:
    """The axes that have a role."""
    axes = [_axis_of(result, name) for name in roles if name]
    for axis in axes:
        if axes.count(axis) > 1:
            raise InputError(f"{axis} can be only one of x, y and by")
        if axis not in result.dims(*names):
            others = ", ".join(result.dims(*names)) or "no axis"
            raise InputError(f"{' and '.join(names)} cannot vary with {axis}, only with {others}")
    return axes


def _fill_roles(result: Result, names: Sequence[str], chosen: Box, x: Optional[str],
                y: Optional[str], by: Optional[str]) -> list[Optional[str]]:
    taken = _check_roles(result, names, (x, y, by))
    free = [axis for axis in layout.varying_axes(result, names)
            if axis not in taken and len(chosen.get(axis, ())) != 1]
    is_open = not (x or y or by)
    x = x or (free.pop(0) if free else None)
    listed = [axis for axis in free if axis in chosen]
    if listed and not by:
        by = listed[0]
    elif is_open and free:
        is_choice = any(layout.is_discrete(result, name) for name in names)
        is_surface = len(names) == 1 or any(map(result.chosen_from, names))
        y, by = (free[0], None) if is_choice or (
            is_surface and layout.is_long(result, free[0])) else (None, free[0])
    if y and not x:
        raise InputError("a heat map needs two axes, and there is none left for x")
    return [x, y, by] if x else [by, None, None]


def _box(result: Result, chosen: Box, most: dict[str, int]) -> Box:
    """`most` has the axes that are shown, and how many values each has room for."""
    held = layout.resting_positions(result, chosen)
    box: dict[str, Sequence[int]] = {axis: [position] for axis, position in held.items()}
    for axis, positions in spanning(result, list(most), chosen).items():
        box[axis] = positions if axis in chosen else thinned(positions, most[axis])
    return box


def _check_lists(chosen: Box, shown: Sequence[str]) -> None:
    for axis, positions in chosen.items():
        if len(positions) > 1 and axis not in shown:
            raise InputError(f"{axis} is not drawn, so it can have only one value")


def weight_axis(result: Result, chosen: Box, by: Optional[str]) -> Optional[str]:
    """The axis that moves the best policy along a frontier without changing the frontier."""
    others = [axis for axis in result.scenario_axes
              if axis not in (*result.dims("frontier_count"), by and _axis_of(result, by))]
    lengths = {axis: len(part) for axis, part in spanning(result, others, chosen).items()}
    return max(lengths, key=lengths.__getitem__) if lengths else None


def _frontier_layout(result: Result, at: At, x: Optional[str], y: Optional[str],
                     by: Optional[str]) -> tuple[list[Optional[str]], Box, Box]:
    require_frontier(result)
    outputs = result.listed("frontier_outputs")
    for name in filter(None, (x, y)):
        if name not in outputs:
            raise unknown("frontier output", name, outputs)
    if x and x == y:
        raise InputError(f"{x} can be only one of x and y")
    rest = [name for name in outputs if name not in (x, y)]
    chosen = select(result, at, result.scenario_axes)
    by = by or next((a for a in result.dims("frontier_count") if len(chosen.get(a, ())) > 1), None)
    most: dict[str, int] = {}
    if by is not None:
        if _axis_of(result, by) not in result.dims("frontier_count"):
            others = ", ".join(result.dims("frontier_count")) or "no axis"
            raise InputError(f"the frontier cannot vary with {by}, only with {others}")
        most[_axis_of(result, by)] = _MOST_CURVES
    if weight := weight_axis(result, chosen, by):
        most[weight] = _MOST_ALONG_MAP
    _check_lists(chosen, list(most))
    return [x or rest.pop(0), y or rest.pop(0), by], chosen, _box(result, chosen, most)


def _grid_layout(result: Result, names: Sequence[str], at: At, x: Optional[str], y: Optional[str],
                 by: Optional[str]) -> tuple[list[Optional[str]], Box, Box]:
    for name in names:
        if name == "frontier":
            raise InputError("the frontier is a picture of its own; plot it alone")
        result.check_variable(name, ["frontier"] * result.has_frontier)
    chosen = select(result, at, result.axes)
    roles = _fill_roles(result, names, chosen, x, y, by)
    room = ((_MOST_ALONG_MAP, _MOST_ALONG_MAP, _MOST_MAPS) if roles[1]
            else (_MOST_ALONG_CURVE, 0, _MOST_CURVES))
    most = {_axis_of(result, role): count for role, count in zip(roles, room) if role}
    _check_lists(chosen, list(most))
    return roles, chosen, _box(result, chosen, most)


def make_view(result: Result, variables: Sequence[str], x: Optional[str], y: Optional[str],
              by: Optional[str], at: At, scale: Optional[str],
              limits: Optional[tuple[float, float]]) -> View:
    if scale not in (None, "linear", "log"):
        raise InputError(f"the scale must be linear or log, not '{scale}'")
    if limits and not (0 if scale == "log" else -np.inf) < limits[0] < limits[1] < np.inf:
        raise InputError("the range must be finite and rise, and be above 0 on a log scale")
    names = list(dict.fromkeys(variables)) or default_names(result)
    if not variables and names == ["frontier"] and x and x not in result.listed("frontier_outputs"):
        names = [layout.main_surface(result) or "best_objective"]
    (x, y, by), chosen, box = (_frontier_layout(result, at, x, y, by) if names == ["frontier"]
                               else _grid_layout(result, names, at, x, y, by))
    return View(result, names, x, y, by, chosen, box, scale, limits)
