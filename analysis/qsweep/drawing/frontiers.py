"""Pareto frontiers, with the best policies of the weighted objective on them."""

from collections.abc import Sequence
from typing import Any, Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..basics import STATUS_WORDS
from ..result import Array, Box
from ..selection import value_text
from ..tables import frontier_sample
from . import style
from .scales import span_of
from .view import View, weight_axis

_MOST_POINTS = 4000
_RING_DISTANCE, _NOTE_DISTANCE = 0.03, 0.08  # between optima, as shares of the panel
_OPTIMUM = {"marker": "o", "markersize": 8, "markerfacecolor": "none", "linestyle": "none",
            "markeredgecolor": "black", "markeredgewidth": 1, "zorder": 5}

Points = dict[str, Array]  # by output or policy axis


def _points(view: View, box: Box) -> Points:
    start, count = (view.result.read(f"frontier_{part}", box).item() for part in ("start", "count"))
    sample = frontier_sample(view.result, start, count, _MOST_POINTS)
    order = np.argsort(sample[f"frontier_{view.x}"], kind="stable")
    return {name.removeprefix("frontier_"): values[order] for name, values in sample.items()}


def _optima(view: View, box: Box, weight: Optional[str]) -> Array:
    """A row of x and y for each weight."""
    along = [weight] if weight else []
    return np.column_stack([view.read(f"best_{name}", box, *along) for name in (view.x, view.y)])


def _draw_third_output(view: View, panel: Axes, points: Points, name: str) -> None:
    assert view.x and view.y
    if span := span_of([points[name]]):
        dots = panel.scatter(points[view.x], points[view.y], 12, points[name], linewidths=0,
                             norm=span.norm())
        span.add_bar([panel], dots).set_label(style.title_of(view.result, name))


def _draw_alone(view: View, panel: Axes, points: Points) -> style.Legend:
    """Colour is free to show a third output, or else the first policy axis that has labels."""
    assert view.x and view.y
    result, x, y = view.result, points[view.x], points[view.y]
    for third in set(result.listed("frontier_outputs")) - {view.x, view.y}:
        _draw_third_output(view, panel, points, third)
        return {}
    for name in result.policy_names():
        labels, codes = result.labels(f"frontier_{name}"), np.unique(points[name])
        if labels is not None and len(codes) <= len(style.COLOURS):
            panel.plot(x, y, color="0.75", linewidth=0.8)
            return {f"{name} = {labels[code] if code >= 0 else 'unused'}":
                    panel.plot(x[points[name] == code], y[points[name] == code], ".", c=colour)[0]
                    for code, colour in zip(codes, style.label_colours(codes, len(labels)))}
    return {"frontier": _draw_line(view, panel, points, style.COLOURS[0])}


def _draw_line(view: View, panel: Axes, points: Points, colour: Any) -> Line2D:
    assert view.x and view.y
    is_curve = len(view.result.listed("frontier_outputs")) == 2
    has_dots = not is_curve or len(points[view.x]) <= 60
    (line,) = panel.plot(points[view.x], points[view.y], color=colour, markersize=4,
                         marker="." if has_dots else "", linestyle="-" if is_curve else "none")
    return line


def _spaced(panel: Axes, places: Array, distance: float) -> list[int]:
    """As many of the places as can be kept apart by a share of the panel."""
    shares = (panel.transScale + panel.transLimits).transform(places)
    kept: list[int] = []
    for index in np.flatnonzero(np.isfinite(shares).all(axis=1)):
        if (np.hypot(*(shares[kept] - shares[index]).T) > distance).all():
            kept.append(index)
    return kept


def _annotate(view: View, panel: Axes, weight: str, optima: Array, drawn: list[int]) -> None:
    weights = view.result.coordinate(weight)[np.asarray(view.box[weight])][drawn]
    for index in _spaced(panel, optima[drawn], _NOTE_DISTANCE):
        panel.annotate(style.plain(value_text(weights[index], 3), 20), optima[drawn][index], (5, 5),
                       fontsize=8, textcoords="offset points")


def _set_axes(view: View, panel: Axes, frontiers: Sequence[Points], optima: Array) -> None:
    for index, (axis, name) in enumerate([(panel.xaxis, view.x), (panel.yaxis, view.y)]):
        assert name
        axis.set_label_text(style.title_of(view.result, name))
        span = span_of([points[name] for points in frontiers], optima[:, index].tolist(),
                       *((view.scale, view.limits) if index else (None, None)))
        if span:
            span.apply(axis)
    panel.grid(True)


def draw(view: View, figure: Figure) -> bool:
    """Returns whether an optimum is marked."""
    (panel,) = style.add_panels(figure, 1, 1, (5.6, 3.7))
    slices = list(view.slices())
    frontiers = [_points(view, box) for _, box in slices]
    if view.by:
        colours = style.series_colours(len(slices), not view.result.is_labelled(view.by))
        legend = {caption: _draw_line(view, panel, points, colour)
                  for (caption, _), points, colour in zip(slices, frontiers, colours)}
    else:
        legend = _draw_alone(view, panel, frontiers[0])
    weight = weight_axis(view.result, view.chosen, view.by)
    optima = np.concatenate([_optima(view, box, weight) for _, box in slices])
    _set_axes(view, panel, frontiers, optima)
    if not np.isfinite(optima).any():
        statuses = np.unique(view.result.read("best_status", view.box))
        style.say_empty(panel, [STATUS_WORDS[status] for status in statuses])
        return False
    look = _OPTIMUM | ({"markersize": 5, "markeredgewidth": 0.7} if view.by else {})
    drawn = _spaced(panel, optima, _RING_DISTANCE)
    label = f"best, by {weight}" if weight else "best policy"
    (legend[label],) = panel.plot(*optima[drawn].T, **look)
    if weight and not view.by:
        _annotate(view, panel, weight, optima, drawn)
    style.add_legend(panel, legend, inside=view.by is None)
    return True
