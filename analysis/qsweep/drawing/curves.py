"""Variables along one axis, with a curve for each value of another."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from .. import layout
from ..basics import STATUS_WORDS, Status
from ..result import Array, Box, Result
from ..selection import value_text
from . import style
from .scales import Ruler, label_ticks, span_of
from .view import View

_MOST_MARKERS = 25
_UNLIKE = 30  # a ratio of sizes beyond which variables cannot share an axis

Curve = tuple[str, Box, dict[str, Any]]  # a variable, its slice, and how its line looks


def _values(view: View, name: str, box: Box, x: Ruler) -> Array:
    values: Array = view.read(name, box, x.name)[x.order]
    return values if view.result.labels(name) is None else np.where(values < 0, np.nan, values)


def _group(view: View, x: Ruler, apart: bool) -> list[list[str]]:
    """The variables of each panel: together, unless they are of unlike kinds or sizes."""
    result = view.result
    groups: list[tuple[Any, float, list[str]]] = []
    for name in view.names:
        values = np.abs([_values(view, name, box, x) for _, box in view.slices()])
        values = values[np.isfinite(values) & (values > 0)]
        size = float(np.median(values)) if values.size else np.nan
        alone = apart or result.labels(name) is not None
        kind = name if alone else (bool(result.chosen_from(name)), result.is_whole(name))
        for other_kind, other_size, names in groups:
            if kind == other_kind and not max(size / other_size, other_size / size) > _UNLIKE:
                names.append(name)
                break
        else:
            groups.append((kind, size, [name]))
    return [names for _, _, names in groups]


def _line_look(result: Result, name: str, x: Ruler) -> dict[str, Any]:
    look: dict[str, Any] = {"marker": "o", "markersize": 3.5}
    if len(x.places) > _MOST_MARKERS or result.dims(x.name)[0] not in result.dims(name):
        look = {}
    if x.is_labelled:
        return {"marker": "o", "linewidth": 0.6}
    return {**look, "drawstyle": "steps-mid"} if layout.is_discrete(result, name) else look


def _mark_optimum(view: View, panel: Axes, name: str, box: Box, x: Ruler,
                  colour: Any) -> list[float]:
    """Returns the height of the mark, if there is one."""
    if not view.optimum_in(name, box, x.name).any():
        return []
    place = x.place_of_best(view.read(f"best_{x.name}", box, x.name)[:1])[0]
    height = float(view.read(f"best_{name}", box, x.name)[0])
    if not x.places[0] <= place <= x.places[-1]:
        return []
    panel.plot(place, height, color=colour, **style.STAR)
    return [height]


def _shade_gaps(view: View, panel: Axes, names: Sequence[str], x: Ruler) -> list[int]:
    """Shades where every curve lacks a value for the same reason. Returns those statuses."""
    sources = {view.result.status_of(name) for name in names if not name.endswith("status")}
    rows = [view.read(source, box, x.name)[x.order]
            for source in sources if source for _, box in view.slices()]
    if not rows:
        return []
    common = np.where((np.array(rows) == rows[0]).all(axis=0), rows[0], Status.OK)
    edges = x.edges()
    starts = np.flatnonzero(np.diff(common, prepend=-1))
    for start, end in zip(starts, [*starts[1:], len(common)]):
        if common[start] != Status.OK:
            panel.axvspan(edges[start], edges[end], zorder=0, **style.status_look(common[start]))
    return sorted(set(common.tolist()) - {Status.OK})


def _set_value_axis(view: View, panel: Axes, names: Sequence[str], series: Sequence[Array],
                    marks: Sequence[float], x: Ruler) -> bool:
    """False if there are no values."""
    result = view.result
    panel.set_ylabel(style.title_of(result, names[0]) if len(names) == 1
                     else style.wrapped(", ".join(names), 44) if len(names) <= 4 else "value")
    labels = result.labels(names[0])
    if labels is not None:
        used = [int(code) for code in np.unique(np.concatenate(series)) if code >= 0]
        label_ticks(panel.yaxis, used, [labels[code] for code in used])
        panel.margins(y=0.15)
        return bool(used)
    positive = all((values[np.isfinite(values)] > 0).all() for values in series)
    scale = view.scale or ("log" if positive and all(map(result.is_log, names)) else None)
    span = span_of(series, marks, scale, view.limits, x.is_log)
    if span:
        span.apply(panel.yaxis)
        if all(map(result.is_whole, names)) and not span.is_log:
            panel.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return span is not None or any(np.isinf(values).any() for values in series)


def _mark_infinite(panel: Axes, x: Ruler, values: Array, colour: Any) -> style.Legend:
    places = x.places[values == np.inf]
    if not places.size:
        return {}
    look = {"marker": "^", "markersize": 4, "linestyle": "none"}
    panel.plot(places, np.ones(places.size), transform=panel.get_xaxis_transform(), color=colour,
               clip_on=False, **look)
    return {"infinite": Line2D([], [], color="0.3", **look)}


def _curves(view: View, names: Sequence[str]) -> tuple[list[Curve], style.Legend]:
    """Colour tells the values of `by` apart, and dashes the variables. Where there is only one of
    the two it gets both, so that a curve shows through another, and in black and white."""
    result, slices = view.result, list(view.slices())
    dashes = [style.DASHES[row % len(style.DASHES)] for row in range(len(names))]
    curves: list[Curve] = []
    legend: style.Legend = {}
    if view.by is None:
        colours = style.series_colours(len(names), False)
        for name, colour, dash in zip(names, colours, dashes):
            curves.append((name, view.box, {"color": colour, "linestyle": dash}))
            legend[name] = Line2D([], [], color=colour, linestyle=dash)
        return curves, legend if len(names) > 1 else {}
    varying = [name for name in names if view.axis(view.by) in result.dims(name)]
    colours = style.series_colours(len(slices), not result.is_labelled(view.by))
    has_own_dashes = len(names) == 1 and len(slices) <= 4
    for (caption, box), colour, own in zip(slices, colours, itertools.cycle(style.DASHES)):
        for name in varying:
            dash = own if has_own_dashes else dashes[names.index(name)]
            curves.append((name, box, {"color": colour, "linestyle": dash}))
            legend[caption] = Line2D([], [], color=colour, linestyle=own if has_own_dashes else "-")
    for name, dash in zip(names, dashes):
        if name not in varying:
            curves.append((name, slices[0][1], {"color": "0.25", "linestyle": dash}))
        if len(names) > 1:
            legend[name] = Line2D([], [], color="0.25", linestyle=dash)
    return curves, legend


def _draw_panel(view: View, panel: Axes, names: Sequence[str], x: Ruler) -> style.Legend:
    curves, legend = _curves(view, names)
    series, marks = [], []
    for name, box, look in curves:
        values = _values(view, name, box, x)
        panel.plot(x.places, values, **look, **_line_look(view.result, name, x))
        lone = style.lone_points(values)
        panel.plot(x.places[lone], values[lone], ".", color=look["color"])
        series.append(values)
        marks += _mark_optimum(view, panel, name, box, x, look["color"])
        legend |= _mark_infinite(panel, x, values, look["color"])
    x.apply(panel.xaxis)
    gaps = _shade_gaps(view, panel, names, x)
    if not _set_value_axis(view, panel, names, series, marks, x):
        style.say_empty(panel, [STATUS_WORDS[status] for status in gaps])
    panel.grid(True)
    panel.margins(x=0.1 if x.is_even else 0.02)
    for status in gaps:
        legend |= style.status_key(status)
    return legend | ({"best policy": style.star_key()} if marks else {})


def _draw_single_point(view: View, figure: Figure) -> None:
    """Nothing varies, so the picture is a list of values."""
    (panel,) = style.add_panels(figure, 1, 1, (4.6, 0.35 * len(view.names) + 0.4))
    panel.set(xticks=[], ylim=(len(view.names) - 0.5, -0.5))
    label_ticks(panel.yaxis, range(len(view.names)), view.names)
    panel.spines["bottom"].set_visible(False)
    for row, name in enumerate(view.names):
        value, labels = view.read(name, view.box).item(), view.result.labels(name)
        source = view.result.status_of(name)
        if np.isnan(value) or (labels is not None and value < 0):
            status = view.read(source, view.box).item() if source else Status.OK
            value = STATUS_WORDS[status] if status else "no value"
        elif labels is not None:
            value = labels[value]
        panel.text(0.03, row, style.plain(value_text(value)), va="center")


def draw(view: View, figure: Figure, apart: bool) -> bool:
    """Returns whether an optimum is marked."""
    if view.x is None:
        _draw_single_point(view, figure)
        return False
    x = Ruler(view, view.x)
    groups = _group(view, x, apart)
    panels = style.add_panels(figure, len(groups), 1, (5.6, 3.5 if len(groups) == 1 else 2.2))
    shown: style.Legend = {}
    for panel, names in zip(panels, groups):
        legend = _draw_panel(view, panel, names, x)
        style.add_legend(panel, {label: key for label, key in legend.items() if label not in shown})
        shown |= legend
        if panel is not panels[-1]:
            panel.set_xlabel("")
    figure.align_ylabels(panels)
    return "best policy" in shown
