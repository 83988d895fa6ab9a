"""The numbers that the page carries: a thinned grid for each of its explorers."""

import base64
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import layout
from ..result import Array, Box, Result
from ..selection import cells, spanning, thinned
from ..tables import frontier_sample

Json = dict[str, Any]

_MOST_ALONG_AXIS = 1000
_MOST_FRONTIERS = 600
_MOST_FRONTIER_POINTS = 2000
_SHOWN_SHARE = 6  # how many more values than a slider a drawn axis keeps


def shortened(text: str, longest: int = 200) -> str:
    return text if len(text) <= longest else text[:longest - 1] + "…"


def _packed(values: Array) -> Json:
    """Single precision, which is enough to look at, unless the values lie beyond its range."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    is_single = not sizes.size or (1e-37 < sizes.min() and sizes.max() < 1e38)
    kind = "i1" if values.dtype == np.int8 else "f4" if is_single else "f8"
    return {"kind": kind, "bytes": base64.b64encode(values.astype("<" + kind).tobytes()).decode()}


def _field(result: Result, name: str, values: Array) -> Json:
    field = {"meaning": shortened(result.meaning(name)), "log": result.is_log(name),
             "discrete": layout.is_discrete(result, name), **_packed(values)}
    labels = result.labels(name)
    if labels is not None:
        field["labels"] = {int(code): shortened(labels[code])
                           for code in np.unique(values) if code >= 0}
    return field


def _axis(result: Result, name: str, positions: Sequence[int], start: int) -> Json:
    values = result.coordinate(name)[np.asarray(positions)].tolist()
    labelled = result.is_labelled(name)
    return {
        "meaning": shortened(result.meaning(name)), "labelled": labelled,
        "log": layout.is_geometric(result, name), "policy": name in result.policy_axes,
        "long": layout.is_long(result, name), "positions": list(positions),
        "start": int(np.argmin(np.abs(np.asarray(positions) - start))),
        # As text, since JSON has no infinity.
        "values": [shortened(value) if labelled else repr(value).replace("inf", "Infinity")
                   for value in values],
    }


def thinned_box(result: Result, names: Sequence[str], most: int, shown: Sequence[str] = ()) -> Box:
    """A box in which the variables have at most so many values in all, if any box has."""
    axes = [axis for axis in result.axes if axis in result.dims(*names)]
    whole = spanning(result, axes, {})
    box = {axis: thinned(positions, _MOST_ALONG_AXIS) for axis, positions in whole.items()}
    shapes = [result.dims(name) for name in names]
    while sum(math.prod(len(box[axis]) for axis in shape) for shape in shapes) > most:
        loose = [axis for axis in axes if len(box[axis]) > 1]
        if not loose:
            break
        axis = max(loose, key=lambda a: (len(box[a]) - 1) / (
            _SHOWN_SHARE if a in shown else 4 if result.is_labelled(a) else 1))
        box[axis] = thinned(whole[axis], len(box[axis]) - 1)
    return box


def thinning_notes(result: Result, box: Box) -> list[str]:
    return [f"{len(positions):,} of the {result.length(axis):,} values of {axis}"
            for axis, positions in box.items() if len(positions) < result.length(axis)]


def _grid(result: Result, names: Sequence[str], box: Box) -> Json:
    held = layout.resting_positions(result, {})
    fields = {}
    for name in names:
        dims = result.dims(name)
        values = result.read(name, {axis: box[axis] for axis in dims})
        fields[name] = {**_field(result, name, values), "dims": dims,
                        "status": result.status_of(name),
                        "order": layout.varying_axes(result, [name])}
    return {"axes": {axis: _axis(result, axis, box[axis], held[axis]) for axis in box},
            "fields": fields, "policy": result.policy_axes,
            "thinned": thinning_notes(result, box)}


def _explorer(result: Result, menu: Sequence[str], extras: Sequence[str], most: int) -> Json:
    names = list(dict.fromkeys([*menu, *(name for name in extras if name in result)]))
    box = thinned_box(result, names, most, layout.varying_axes(result, menu[:1])[:2])
    return {**_grid(result, names, box), "menu": menu}


def _best_policy_names(result: Result) -> list[str]:
    return [f"best_{axis}" for axis in result.policy_axes]


def surfaces(result: Result, most: int) -> Json:
    menu = sorted(result.surfaces, key=lambda name: name != layout.main_surface(result))
    extras = [status for status in map(result.status_of, menu) if status]
    if set(result.dims(*menu)) & set(result.policy_axes):
        extras += ["best_status", *_best_policy_names(result), *(f"best_{name}" for name in menu)]
    return _explorer(result, menu, extras, most)


def best_policies(result: Result, most: int) -> Json:
    return _explorer(result, sorted(result.best_names(), key="best_status".__eq__), [], most)


def frontiers(result: Result, most: int) -> Json:
    outputs = result.listed("frontier_outputs")
    names = ["best_status", *(f"best_{name}" for name in outputs), *_best_policy_names(result)]
    own = thinned_box(result, ["frontier_count"], min(_MOST_FRONTIERS, most // 200))
    weights = [axis for axis in result.scenario_axes if axis not in own]
    room = max(1, int((most / 4 / len(names) / cells(own)) ** (1 / max(len(weights), 1))))
    box = {**own, **{axis: thinned(positions, min(room, _MOST_ALONG_AXIS))
                     for axis, positions in spanning(result, weights, {}).items()}}
    starts, counts = (result.read(f"frontier_{part}", own).ravel() for part in ("start", "count"))
    each = most * 3 // 4 // cells(own) // len(result.frontier_names())
    each = max(2, min(each, _MOST_FRONTIER_POINTS))
    samples = [frontier_sample(result, start, count, each) for start, count in zip(starts, counts)]
    grid = _grid(result, names, box)
    if counts.max() > each:
        grid["thinned"].append(f"at most {each:,} points of a frontier, of up to {counts.max():,}")
    points = {name.removeprefix("frontier_"):
              _field(result, name, np.concatenate([sample[name] for sample in samples]))
              for name in result.frontier_names()}
    ends = np.cumsum([len(sample[f"frontier_{outputs[0]}"]) for sample in samples])
    return {**grid, "outputs": outputs, "points": points, "dims": list(own), "weights": weights,
            "ends": [0, *ends.tolist()],
            "meanings": [shortened(result.meaning(name)) for name in outputs]}
