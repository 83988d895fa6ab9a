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
_NOTE_DISTANCE = 0.11  # between annotated optima, as a share of the panel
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


def _choice_name(view: View, points: Points) -> Optional[str]:
    """A labelled policy axis that is worth telling apart by colour."""
    for name in view.result.policy_names():
        if view.result.labels(f"frontier_{name}") is not None:
            if len(np.unique(points[name])) <= len(style.COLOURS):
                return name
    return None


def _draw_alone(view: View, panel: Axes, points: Points) -> style.Legend:
    assert view.x and view.y
    x, y = points[view.x], points[view.y]
    third = list(set(view.result.listed("frontier_outputs")) - {view.x, view.y})
    if third and (span := span_of([points[third[0]]])):
        dots = panel.scatter(x, y, 12, points[third[0]], vmin=span.low, vmax=span.high,
                             norm="log" if span.is_log else "linear", linewidths=0)
        bar = panel.figure.colorbar(dots, ax=panel, pad=0.02, aspect=24,
                                    extend="max" if span.is_cut else "neither",
                                    label=style.title_of(view.result, third[0]))
        if span.is_log:
            style.log_ticks(bar.ax.yaxis, span.low, span.high)
        return {}
    choice = _choice_name(view, points)
    if choice is None:
        return {"frontier": _draw_line(view, panel, points, style.COLOURS[0])}
    panel.plot(x, y, color="0.75", linewidth=0.8)
    labels, legend = view.result.labels(f"frontier_{choice}"), {}
    for code, colour in zip(np.unique(points[choice]), style.COLOURS):
        here = points[choice] == code
        label = labels[code] if labels is not None and code >= 0 else "unused"
        (legend[f"{choice} = {label}"],) = panel.plot(x[here], y[here], ".", color=colour)
    return legend


def _draw_line(view: View, panel: Axes, points: Points, colour: Any) -> Line2D:
    assert view.x and view.y
    is_curve = len(view.result.listed("frontier_outputs")) == 2
    has_dots = not is_curve or len(points[view.x]) <= 60
    (line,) = panel.plot(points[view.x], points[view.y], color=colour, markersize=4,
                         marker="." if has_dots else "", linestyle="-" if is_curve else "none")
    return line


def _annotate(view: View, panel: Axes, weight: str, optima: Array) -> None:
    """Writes the weight beside as many optima as there is room for."""
    weights = view.result.coordinate(weight)[np.asarray(view.box[weight])]
    shares = (panel.transScale + panel.transLimits).transform(optima)
    written: list[Array] = []
    for place, share, value in zip(optima, shares, weights):
        if np.isfinite(share).all() and all(
                np.hypot(*(share - other)) > _NOTE_DISTANCE for other in written):
            written.append(share)
            panel.annotate(style.plain(value_text(value, 3), 20), place, (5, 5), fontsize=8,
                           textcoords="offset points")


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
    label = f"best for each {weight}" if weight else "best policy"
    (legend[label],) = panel.plot(*optima.T, **look)
    if weight and not view.by:
        _annotate(view, panel, weight, optima)
    style.add_legend(panel, legend, inside=view.by is None)
    return True
