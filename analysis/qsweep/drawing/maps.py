"""Variables over two axes: heat maps with contours, and maps of which policy is best where."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Optional

import numpy as np
from matplotlib import colors, patheffects, ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from .. import layout
from ..basics import Status
from ..result import Array, Box
from ..selection import value_text
from . import style
from .scales import Ruler, Span, label_ticks, span_of
from .view import View

_CONTOUR_QUANTILES = [0.03, 0.12, 0.3, 0.5, 0.7, 0.88]
_STAR = {**style.STAR, "color": "white"}
_RIDGE = {"color": "white", "linewidth": 1.3, "zorder": 4,
          "path_effects": [patheffects.withStroke(linewidth=2.8, foreground="black")]}


class _Plane:
    """The two axes of a map. Arrays have a row for each y."""

    def __init__(self, view: View, x: str, y: str) -> None:
        self.view, self.x, self.y = view, Ruler(view, x), Ruler(view, y)

    def sorted(self, values: Array) -> Array:
        return values.take(self.y.order, axis=0).take(self.x.order, axis=1)

    def read(self, name: str, box: Box) -> Array:
        return self.sorted(self.view.read(name, box, self.y.name, self.x.name))

    def fill(self, panel: Axes, values: Array, colouring: ScalarMappable) -> None:
        # As an image, since vector cells make large files and show seams.
        panel.pcolormesh(self.x.edges(), self.y.edges(), values, cmap=colouring.cmap,
                         norm=colouring.norm, rasterized=True)

    def outline(self, cells: Array) -> Path:
        """A rectangle for each run of true cells in a row."""
        x, y = self.x.edges(), self.y.edges()
        rows, turns = np.nonzero(np.diff(cells, axis=1, prepend=False, append=False))
        left, right, low, high = x[turns[::2]], x[turns[1::2]], y[rows[::2]], y[rows[::2] + 1]
        corners = np.array([[left, low], [right, low], [right, high], [left, high]])
        return Path.make_compound_path_from_polys(corners.transpose(2, 0, 1))


def _categories(view: View, name: str, grids: Sequence[Array]) -> Optional[dict[float, str]]:
    """The label of each value that occurs, if the variable is a choice among a few."""
    result = view.result
    labels, source = result.labels(name), result.chosen_from(name)
    if not layout.is_discrete(result, name) and not (source and not layout.is_long(
            result, result.dims(source)[0])):
        return None
    values = np.unique(grids)
    if labels is not None:
        return {code: labels[code] for code in values[values >= 0]}
    values = values[~np.isnan(values)]
    return {v: value_text(v, 4) for v in values} if len(values) <= len(style.COLOURS) else None


def _contour_levels(values: Array) -> list[float]:
    """Round numbers near quantiles, which crowd where the surface is flat, as at a minimum."""
    marks = np.quantile(values, _CONTOUR_QUANTILES)
    gaps = np.gradient(marks)
    levels = {round(mark, -int(np.floor(np.log10(gap / 2))))
              for mark, gap in zip(marks.tolist(), gaps) if gap > 1e-9 * abs(mark)}
    return sorted(level for level in levels if values.min() < level < values.max())


def _draw_contours(plane: _Plane, panel: Axes, values: Array) -> None:
    finite = values[np.isfinite(values)]
    if plane.x.is_even or plane.y.is_even or min(values.shape) < 4 or finite.size < 16:
        return
    if levels := _contour_levels(finite):
        lines = panel.contour(plane.x.places, plane.y.places, values, levels, colors="white",
                              linewidths=0.6, linestyles="solid")
        for text in panel.clabel(lines, fmt="%.10g", fontsize=7):
            text.set_path_effects([patheffects.withStroke(linewidth=1.2, foreground="0.25")])
            text.set_clip_on(True)


def _shade_statuses(plane: _Plane, panel: Axes, name: str, box: Box) -> style.Legend:
    source = plane.view.result.status_of(name)
    legend: style.Legend = {}
    if source and source != name:
        statuses = plane.read(source, box)
        for status in sorted(set(np.unique(statuses).tolist()) - {Status.OK}):
            panel.add_artist(PathPatch(plane.outline(statuses == status), antialiased=False,
                                       **style.status_look(status)))
            legend |= style.status_key(status)
    return legend


def _mark_least(plane: _Plane, panel: Axes, values: Array) -> style.Legend:
    row, column = np.unravel_index(np.nanargmin(values), values.shape)
    panel.plot(plane.x.places[column], plane.y.places[row], **_STAR)
    return {"least shown": style.star_key()}


def _mark_optimum(plane: _Plane, panel: Axes, name: str, box: Box) -> style.Legend:
    """A star if both axes are the policy's, and a line of the best values if one is."""
    view, rulers = plane.view, (plane.x, plane.y)
    inside = plane.sorted(view.optimum_in(name, box, plane.y.name, plane.x.name))
    if not inside.any():
        return {}
    is_policy = [view.axis(ruler.name) in view.result.policy_axes for ruler in rulers]
    line = (slice(1 if is_policy[1] else None), slice(1 if is_policy[0] else None))

    def places(ruler: Ruler, is_chosen: bool) -> Array:
        if not is_chosen:
            return ruler.places
        best = plane.read(f"best_{ruler.name}", box)[line]
        return np.where(inside[line], ruler.place_of_best(best), np.nan).ravel()

    x, y = map(places, rulers, is_policy)
    lone = style.lone_points(x + y)
    ridge = {**_RIDGE, "marker": "." if lone.any() else "", "markevery": lone.tolist()}
    (mark,) = panel.plot(x, y, **(_STAR if all(is_policy) else ridge))
    return {"best policy": mark} if np.isfinite(x + y).any() else {}


def _value_span(view: View, name: str, grids: Sequence[Array]) -> Span:
    is_log = view.result.is_log(name) and not np.any(np.array(grids) <= 0)
    span = span_of(grids, (), view.scale or ("log" if is_log else None), view.limits)
    span = span or Span(0, 1, False, False)
    return replace(span, is_log=span.is_log and span.low < span.high,
                   is_cut=span.is_cut or bool(np.any(np.array(grids) == np.inf)))


def _draw_values(plane: _Plane, panels: Sequence[Axes], name: str, grids: Sequence[Array]) -> Any:
    result = plane.view.result
    span = _value_span(plane.view, name, grids)
    colouring = ScalarMappable(span.norm(), "viridis")
    bar = span.add_bar(panels, colouring)
    if result.is_whole(name) and not span.is_log:
        bar.ax.yaxis.set_major_locator(ticker.MaxNLocator(integer=True))
    for panel, values in zip(panels, grids):
        plane.fill(panel, np.minimum(values, colouring.norm.vmax), colouring)
        # A choice from a coarse grid moves in steps, which contours would only trace.
        if not result.chosen_from(name) or np.unique(values).size > 100:
            _draw_contours(plane, panel, values)
    return bar


def _draw_choices(plane: _Plane, panels: Sequence[Axes], categories: dict[float, str],
                  grids: Sequence[Array], labels: Optional[Array]) -> Any:
    count = max(len(categories), 1)
    palette = (style.series_colours(count, True) if labels is None or not categories
               else style.label_colours(map(int, categories), len(labels)))
    colouring = ScalarMappable(colors.Normalize(-0.5, count - 0.5), colors.ListedColormap(palette))
    for panel, values in zip(panels, grids):
        known = np.array(list(categories), dtype=float)
        plane.fill(panel, np.where(np.isin(values, known), np.searchsorted(known, values), np.nan),
                   colouring)
    bar = panels[0].figure.colorbar(colouring, ax=panels, pad=0.02, aspect=max(3 * count, 6),
                                    shrink=min(1, 0.1 + 0.1 * count))
    label_ticks(bar.ax.yaxis, range(len(categories)), list(categories.values()))
    bar.ax.tick_params(length=0)
    return bar


def _draw_variable(plane: _Plane, panels: Sequence[Axes], name: str) -> style.Legend:
    view, result = plane.view, plane.view.result
    slices = list(view.slices())
    grids = [plane.read(name, box) for _, box in slices]
    for panel in panels:
        plane.x.apply(panel.xaxis)
        plane.y.apply(panel.yaxis)
        panel.set(xlim=plane.x.edges()[[0, -1]], ylim=plane.y.edges()[[0, -1]])
        panel.spines[:].set_visible(True)
    categories = _categories(view, name, grids)
    bar = (_draw_values(plane, panels, name, grids) if categories is None
           else _draw_choices(plane, panels, categories, grids, result.labels(name)))
    bar.set_label(style.title_of(result, name) if view.by or len(view.names) == 1 else "")
    if categories == {} or np.isnan(grids).all():
        bar.set_ticks([])
    legend: style.Legend = {}
    for panel, values, (caption, box) in zip(panels, grids, slices):
        panel.set_title(style.plain(caption) if view.by or len(view.names) == 1
                        else style.title_of(result, name))
        legend |= _mark_optimum(plane, panel, name, box)
        if name == "cost" and not result.has_best and np.isfinite(values).any():
            legend |= _mark_least(plane, panel, values)
        legend |= _shade_statuses(plane, panel, name, box)
    return legend


def draw(view: View, figure: Figure) -> bool:
    """Returns whether an optimum is marked."""
    assert view.x and view.y
    plane = _Plane(view, view.x, view.y)
    each = len(list(view.slices()))
    count = each * len(view.names)
    columns = each if each > 1 and count > each else 2 if count == 4 else min(count, 3)
    size = (5.4, 3.9) if count == 1 else (4.0, 3.0) if each == 1 else (3.0, 2.8)
    panels = style.add_panels(figure, count, columns, size)
    legend: style.Legend = {}
    for index, name in enumerate(view.names):
        legend |= _draw_variable(plane, panels[index * each:][:each], name)
    for place, panel in enumerate(panels):
        panel.set_xlabel(panel.get_xlabel() if place + columns >= count else "")
        panel.set_ylabel(panel.get_ylabel() if place % columns == 0 else "")
    style.add_footer(figure, legend)
    return "best policy" in legend
