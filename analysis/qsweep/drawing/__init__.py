"""Pictures of a result, fit for a paper."""

from pathlib import Path
from typing import Optional

import matplotlib
from matplotlib.figure import Figure

from ..basics import InputError
from ..files import writing
from ..result import FilePath, Source, opened
from ..selection import At
from . import curves, frontiers, maps, style
from .view import View, make_view, weight_axis

_FORMATS = ("png", "pdf", "svg")


def _caption(view: View, has_optimum: bool) -> str:
    """The values of the axes that matter but are not shown, and which others are thinned."""
    result = view.result
    if view.names == ["frontier"]:
        matter = result.scenario_axes
        roles = [view.by, weight_axis(result, view.chosen, view.by)]
    else:
        matter = result.dims(*view.names) + (result.scenario_axes if has_optimum else [])
        roles = [view.x, view.y, view.by]
    shown = [view.axis(role) for role in roles if role]
    notes = [view.setting(axis, view.box[axis][0])
             for axis in result.axes if axis in matter and axis not in shown]
    notes += [f"{len(view.box[axis])} of the {result.length(axis)} values of {axis}"
              for axis in shown
              if axis not in view.chosen and len(view.box[axis]) < result.length(axis)]
    return ",  ".join(style.plain(note, 80) for note in notes)


def _format_of(output: FilePath) -> str:
    ending = Path(output).suffix[1:].lower()
    if ending not in _FORMATS:
        raise InputError(f"{output}: the name of a picture must end in .png, .pdf or .svg")
    return ending


def plot(result: Source, /, *variables: str, x: Optional[str] = None, y: Optional[str] = None,
         by: Optional[str] = None, at: At = None, scale: Optional[str] = None,
         limits: Optional[tuple[float, float]] = None, panels: bool = False,
         title: Optional[str] = None, output: Optional[FilePath] = None,
         figure: Optional[Figure] = None) -> Figure:
    """Draws variables, or `"frontier"`, reading only the slice that is shown.

    Curves run along `x`; `y` makes a map; `by` gives a curve or a map for each value of an axis;
    `at` fixes other axes, or lists the values to draw. Whatever is left out is chosen to suit the
    result. `scale` ("linear" or "log") and `limits` set the axis of values, and `panels` draws each
    variable apart. The picture goes into `figure`, or a new one, and is saved if `output` is given.
    """
    file_format = None if output is None else _format_of(output)
    with opened(result) as found, matplotlib.rc_context(style.SETTINGS):
        view = make_view(found, variables, x, y, by, at, scale, limits)
        figure = figure or Figure()
        figure.set_layout_engine("constrained")
        if view.names == ["frontier"]:
            has_optimum = frontiers.draw(view, figure)
        else:
            has_optimum = maps.draw(view, figure) if view.y else curves.draw(view, figure, panels)
        lines = [style.plain(title or "", 400), _caption(view, has_optimum)]
        width = int(13 * figure.get_figwidth())
        figure.suptitle("\n".join(style.wrapped(line, width) for line in lines if line), fontsize=9)
        if output is not None:
            with writing(output, found) as file:
                figure.savefig(file, format=file_format)
    return figure
