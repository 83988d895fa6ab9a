"""Best policies, frontiers and surfaces as tidy tables, made a block of rows at a time."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .basics import InputError
from .result import Array, Box, Result, Source, opened
from .selection import At, blocks, select, spanning

BLOCK_ROWS = 1 << 15


def require_best(result: Result) -> None:
    if not result.has_best:
        raise InputError(f"{result.name} has no best policies, as its spec has no `policy`")


def require_frontier(result: Result) -> None:
    if not result.has_frontier:
        raise InputError(f"{result.name} has no frontier, as its spec has no `frontier`")


def _decoded(result: Result, name: str, values: Array) -> Any:
    labels = result.labels(name)
    if labels is not None:
        return np.where(values < 0, np.array(None), labels[values])
    if name == "best_converged":
        return values.astype(bool)
    if result.is_whole(name):
        return pd.array(values, dtype="Int64")
    return values


def _places(result: Result, box: Box) -> dict[str, Array]:
    """The columns that say which cell of the box each row is."""
    grids = np.meshgrid(*map(np.asarray, box.values()), indexing="ij")
    return {name: result.coordinate(name)[positions.ravel()]
            for axis, positions in zip(box, grids) for name in (axis, *result.columns(axis))}


def _gridded_rows(result: Result, headings: dict[str, str], box: Box) -> Iterator[pd.DataFrame]:
    for block in blocks(box, BLOCK_ROWS):
        columns = _places(result, block)
        for name, heading in headings.items():
            columns[heading] = _decoded(result, name, result.read_all(name, block).ravel())
        yield pd.DataFrame(columns)


def best_rows(result: Result, chosen: Box) -> Iterator[pd.DataFrame]:
    require_best(result)
    headings = {name: name.removeprefix("best_") for name in result.best_names()}
    return _gridded_rows(result, headings, spanning(result, result.dims("best_status"), chosen))


def surface_rows(result: Result, names: Sequence[str], chosen: Box) -> Iterator[pd.DataFrame]:
    statuses = [status for status in map(result.status_of, names) if status]
    headings = {name: name for name in (*statuses, *names)}
    widest_first = sorted(names, key=lambda name: -len(result.dims(name)))
    return _gridded_rows(result, headings, spanning(result, result.dims(*widest_first), chosen))


def _read_points(result: Result, name: str, points: Array) -> Array:
    """Reads each unbroken run of frontier points in one go."""
    runs = np.split(points, np.flatnonzero(np.diff(points) != 1) + 1)
    ranges = [range(run[0], run[-1] + 1) if run.size else range(0) for run in runs]
    return np.concatenate([result.read(name, {"frontier_point": part}) for part in ranges])


def frontier_rows(result: Result, chosen: Box) -> Iterator[pd.DataFrame]:
    require_frontier(result)
    for block in blocks(spanning(result, result.dims("frontier_count"), chosen), BLOCK_ROWS):
        places = _places(result, block)
        starts = result.read("frontier_start", block).ravel()
        counts = result.read("frontier_count", block).ravel()
        ends = np.cumsum(counts)
        for first in range(0, max(ends[-1], 1), BLOCK_ROWS):
            rows = np.arange(first, min(first + BLOCK_ROWS, ends[-1]))
            scenario = np.searchsorted(ends, rows, side="right")
            points = starts[scenario] + rows - (ends - counts)[scenario]
            columns = {name: values[scenario] for name, values in places.items()}
            for name in result.frontier_names():
                values = _read_points(result, name, points)
                columns[name.removeprefix("frontier_")] = _decoded(result, name, values)
            yield pd.DataFrame(columns)


def frontier_sample(result: Result, start: int, count: int, most: int) -> dict[str, Array]:
    """The variables of one frontier at no more than `most` >= 2 points, with both its ends."""
    last = start + count - 1
    parts = [range(start, start + count)]
    if count > most:
        parts = [range(start, last, math.ceil((count - 1) / (most - 1))), range(last, last + 1)]
    return {name: np.concatenate([result.read(name, {"frontier_point": part}) for part in parts])
            for name in result.frontier_names()}


def best_policies(result: Source, /, **at: Any) -> pd.DataFrame:
    """A row for each scenario: its axes, `status` in words, the best policy and its outputs.

    `result` is a Dataset or a path. A keyword keeps one value of a scenario axis, or a list.
    """
    with opened(result) as found:
        chosen = select(found, at, found.scenario_axes)
        return pd.concat(best_rows(found, chosen), ignore_index=True)


def _one_scenario(result: Result, at: At) -> Box:
    require_frontier(result)
    box = spanning(result, result.dims("frontier_count"), select(result, at, result.scenario_axes))
    loose = [axis for axis, positions in box.items() if len(positions) > 1]
    if loose:
        raise InputError(f"the frontier depends on {' and '.join(loose)}; give one value for each")
    return box


def frontier(result: Source, /, **at: Any) -> pd.DataFrame:
    """A row for each policy on one scenario's frontier, by rising first output.

    `result` is a Dataset or a path. The keywords fix the axes that the frontier depends on.
    """
    with opened(result) as found:
        return pd.concat(frontier_rows(found, _one_scenario(found, at)), ignore_index=True)
