"""The look that all pictures share: colours, text, ticks and legends."""

import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..basics import STATUS_WORDS, Status
from ..result import Array, Result

SETTINGS = {
    "font.size": 9, "axes.titlesize": 9, "legend.fontsize": 8.5, "legend.frameon": False,
    "axes.spines.top": False, "axes.spines.right": False, "axes.axisbelow": True,
    "grid.color": "0.9", "grid.linewidth": 0.6, "lines.linewidth": 1.5, "hatch.linewidth": 0.5,
    "text.usetex": False, "savefig.dpi": 200,
    "pdf.fonttype": 42, "svg.fonttype": "none",  # journals want real text in real fonts
}

# The first seven are Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#332288",
           "#882255", "#999933", "#AA4499", "#661100"]
DASHES = ["-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5))]
STAR: dict[str, Any] = {"marker": "*", "markersize": 12, "markeredgecolor": "black",
                        "markeredgewidth": 0.6, "linestyle": "none", "zorder": 5}

_SHADES = {Status.UNSTABLE: ("0.93", "////"), Status.INVALID: ("0.85", ""),
           Status.FAILED: ("#F6D5D0", "xxxx"), Status.INFEASIBLE: ("#FBF3DC", "...")}
_PANEL_INCHES = 5.3  # what is left for a panel beside its legend
_LONGEST_LABEL = 48

Legend = dict[str, Any]  # an artist for each label


def plain(text: str, longest: int = _LONGEST_LABEL) -> str:
    """A user's text, kept from being read as mathematics, and from crowding the picture out."""
    text = re.sub(r"[\x00-\x1f]", " ", text)
    if len(text) > longest:
        text = text[:longest // 2] + "…" + text[1 - longest // 2:]
    return text.replace("$", r"\$")


def title_of(result: Result, name: str) -> str:
    """A variable's name, with its meaning if that is short and says more."""
    if name == "best_objective":
        return plain(f"least {result.text('minimize')}")
    if name in result.best_names():
        subject = name.removeprefix("best_")
        return plain(f"best {subject}" if result.chosen_from(name)
                     else f"{subject} at the best policy", 60)
    meaning = result.meaning(name).removeprefix("row of ")
    words = set(meaning.lower().split())
    if set(name.lower().split("_")) <= words and len(name) > 3 and len(meaning) <= 36:
        return plain(meaning)
    is_worth_it = meaning != name and len(meaning + name) < 42 and "n" not in words  # of a family
    return plain(f"{name} ({meaning})" if is_worth_it else name, 60)


def wrapped(text: str, width: int) -> str:
    """Lines of about equal length, never broken inside "name = value"."""
    width = min(width, len(text) // (1 + len(text) // width) + 10)
    return textwrap.fill(text.replace(" = ", "\xa0=\xa0"), width).replace("\xa0", " ")


def series_colours(count: int, is_ordered: bool) -> list[Any]:
    if count > len(COLOURS) or (is_ordered and count > 4):
        return list(matplotlib.colormaps["viridis"](np.linspace(0, 0.88, count)))
    return COLOURS[:count]


def label_colours(codes: Iterable[int], label_count: int) -> list[Any]:
    """Where there are colours enough, a label keeps its own from one picture to the next."""
    used = list(codes)
    if label_count < len(COLOURS):
        return [COLOURS[code] for code in used]
    return series_colours(len(used), False)


def lone_points(values: Array) -> Array:
    """Those with no neighbour to join, which a line would not show."""
    present = np.pad(np.isfinite(values), 1)
    lone: Array = present[1:-1] & ~present[:-2] & ~present[2:]
    return lone


def status_look(status: int) -> dict[str, Any]:
    colour, hatch = _SHADES[Status(status)]
    return {"facecolor": colour, "edgecolor": "0.62", "hatch": hatch, "linewidth": 0}


def status_key(status: int) -> Legend:
    return {STATUS_WORDS[status]: Patch(**status_look(status))}


def star_key(colour: Any = "white") -> Line2D:
    return Line2D([], [], color=colour, **STAR)


def log_ticks(axis: Any, low: float, high: float) -> None:
    """Plain numbers, and enough of them however few decades there are."""
    decades = math.log10(high) - math.log10(low)
    if decades < 0.8:
        axis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))
    else:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if decades < 2.7 else (1,)))
    axis.set_major_formatter(ticker.FormatStrFormatter("%g"))
    axis.set_minor_formatter(ticker.NullFormatter())


def add_panels(figure: Figure, count: int, columns: int, size: tuple[float, float]) -> list[Axes]:
    rows = math.ceil(count / columns)
    figure.set_size_inches(size[0] * columns + 0.4, size[1] * rows + 0.6)
    return [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def _legend(owner: Any, entries: Legend, **place: Any) -> None:
    if entries:
        # Labels are put in afterwards, as Matplotlib drops any that starts with an underscore.
        legend = owner.legend(list(entries.values()), ["?"] * len(entries), **place)
        for text, label in zip(legend.get_texts(), entries):
            text.set_text(plain(label))


def add_legend(panel: Axes, entries: Legend, inside: bool = False) -> None:
    if inside:
        _legend(panel, entries, loc="upper right")
    elif entries:
        columns = math.ceil(len(entries) / 18)
        _legend(panel, entries, loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0,
                ncol=columns)
        inches = columns * (0.5 + 0.065 * max(len(plain(label)) for label in entries))
        panel.figure.set_figwidth(max(panel.figure.get_figwidth(), _PANEL_INCHES + inches))


def add_footer(figure: Figure, entries: Legend) -> None:
    """One legend under all the panels."""
    if entries:
        height = 0.3 / figure.get_figheight()
        figure.get_layout_engine().set(rect=(0, height, 1, 1 - height))
        _legend(figure, entries, loc="lower center", ncol=len(entries), borderaxespad=0.2)


def say_empty(panel: Axes, reasons: Sequence[str]) -> None:
    panel.text(0.5, 0.5, "no values here" + (f": {', '.join(reasons)}" if reasons else ""),
               transform=panel.transAxes, ha="center", bbox={"color": "white"})
    panel.set_yticks([])
