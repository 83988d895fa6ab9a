"""Where things go along a picture's axes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from matplotlib import colors, ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from .. import layout
from ..result import Array
from ..selection import nearest, thinned, value_text
from . import style
from .view import View

_MOST_TICK_LABELS = 16
_WIDE = 40  # a ratio of values that calls for a logarithmic scale


def label_ticks(axis: Any, places: Sequence[int], labels: Sequence[str]) -> None:
    shown = thinned(range(len(labels)), _MOST_TICK_LABELS)
    texts = [style.plain(labels[i], 24) for i in shown]
    is_crowded = axis.axis_name == "x" and len(texts) * max(map(len, texts), default=0) > 50
    slant = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    axis.set_ticks([places[i] for i in shown], texts, **slant)


class Ruler:
    """An axis of the grid, laid along one of the picture. Labels, and numbers among which one is
    infinite, are evenly spaced."""

    def __init__(self, view: View, name: str) -> None:
        self.result, self.name = view.result, name
        self.positions = np.asarray(view.box[view.axis(name)])
        values = self.result.coordinate(name)[self.positions]
        self.is_labelled = self.result.is_labelled(name)
        self.order = np.arange(len(values)) if self.is_labelled else np.argsort(values)
        self.values = values[self.order]
        self.is_even = self.is_labelled or not np.isfinite(values).all()
        self.is_log = not self.is_even and layout.is_geometric(self.result, name)
        self.places: Array = np.arange(len(values)) if self.is_even else self.values

    def place_of_best(self, best: Array) -> Array:
        """From the values of `best_<name>`; NaN where there is none, or it is not shown."""
        if not self.is_even:
            return best
        known = self.positions if self.is_labelled else self.values
        places = [nearest(known, value) if value in known else np.nan for value in best.flat]
        return np.reshape(places, best.shape)

    def edges(self) -> Array:
        """Of a cell around each value."""
        centres = np.log(self.places) if self.is_log else self.places.astype(float)
        half = np.diff(centres) / 2 if len(centres) > 1 else np.array([0.5])
        inner = centres[:-1] + half[:len(centres) - 1]
        edges: Array = np.concatenate([centres[:1] - half[0], inner, centres[-1:] + half[-1]])
        return np.exp(edges) if self.is_log else edges

    def apply(self, axis: Any) -> None:
        axis.set_label_text(style.title_of(self.result, self.name))
        if self.is_even:
            label_ticks(axis, self.places.tolist(), [value_text(v, 4) for v in self.values])
        elif self.is_log:
            axis.axes.set(**{f"{axis.axis_name}scale": "log"})
            style.log_ticks(axis, self.places[0], self.places[-1])
        elif (self.places % 1 == 0).all():
            axis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))


@dataclass(frozen=True)
class Span:
    """The range of values that a picture shows."""

    low: float
    high: float
    is_log: bool
    is_cut: bool  # some values lie above it

    def norm(self) -> colors.Normalize:
        return (colors.LogNorm if self.is_log else colors.Normalize)(self.low, self.high)

    def add_bar(self, panels: Sequence[Axes], colouring: ScalarMappable) -> Any:
        bar = panels[0].figure.colorbar(colouring, ax=panels, pad=0.02, aspect=24,
                                        extend="max" if self.is_cut else "neither")
        if self.is_log:
            style.log_ticks(bar.ax.yaxis, self.low, self.high)
        return bar

    def apply(self, axis: Any) -> None:
        ends = np.log([self.low, self.high]) if self.is_log else np.array([self.low, self.high])
        ends = ends + np.array([-1, 1]) * 0.04 * ((ends[1] - ends[0]) or abs(ends[0]) or 1)
        if self.is_log:
            ends = np.exp(ends)
            axis.axes.set(**{f"{axis.axis_name}scale": "log"})
            style.log_ticks(axis, *ends)
        axis.axes.set(**{f"{axis.axis_name}lim": tuple(ends)})


def span_of(series: Sequence[Array], marks: Sequence[float] = (), scale: Optional[str] = None,
            limits: Optional[tuple[float, float]] = None, log_axis: bool = False) -> Optional[Span]:
    """A range that shows most of every series, and all the marks; None if there are no values.

    Near saturation a few values soar, and would flatten the rest. So a wide range is logarithmic,
    and a thin tail is cut off.
    """
    floor = 0 if scale == "log" else -np.inf
    finite = [values[np.isfinite(values) & (values > floor)] for values in series]
    finite = [values for values in finite if values.size]
    if not finite:
        return None
    kept = [mark for mark in marks if floor < mark < np.inf]
    low = min([float(values.min()) for values in finite] + kept)
    top = max([float(values.max()) for values in finite] + kept)
    if limits:
        return Span(*limits, scale == "log", top > limits[1])
    bulk = max([float(np.quantile(values, 0.8 if values.size > 12 else 1)) for values in finite]
               + kept)
    typical = min(float(np.median(values)) for values in finite)
    is_wide = low > 0 and top > _WIDE * low and (log_axis or top > _WIDE / 4 * typical)
    is_log = scale == "log" if scale else is_wide
    if is_log or bulk == low or top - low < 5 * (bulk - low):
        return Span(low, top, is_log, False)
    return Span(low, low + 2.5 * (bulk - low), False, True)
