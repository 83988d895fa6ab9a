"""Best policies and frontiers worked out the slow way, from a result's stored surfaces."""

import itertools

import numpy as np
import xarray as xr


def policy_axes(result):
    return result.attrs["policy_axes"].split()


def scenarios(variable):
    """Each position on a variable's axes, for isel."""
    for position in itertools.product(*map(range, variable.shape)):
        yield dict(zip(variable.dims, position))


def policy_table(result, scenario, values):
    """`values` in one scenario, flat over all policies."""
    axes = policy_axes(result)
    own = values.isel(scenario, missing_dims="ignore")
    full = xr.broadcast(own, *(result[axis] for axis in axes))[0]
    return full.transpose(*axes).values.ravel()


def chosen_index(result, prefix, where):
    """The flat index of the policies in best_* or frontier_*; an unused axis is at its start."""
    positions = []
    for axis in policy_axes(result):
        chosen = np.atleast_1d(result[prefix + axis].isel(where).values)
        if chosen.dtype.kind == "f":
            places = {value: i for i, value in enumerate(result[axis].values.tolist())}
            chosen = [0 if np.isnan(value) else places[value] for value in chosen]
        positions.append(np.maximum(chosen, 0).astype(int))
    return np.ravel_multi_index(positions, [result.sizes[axis] for axis in policy_axes(result)])


def assert_best_is_right(result, objective, feasible=True):
    scores = objective.where((result.status == 0) & feasible)
    for scenario in scenarios(result.best_objective):
        table = policy_table(result, scenario, scores)
        best = result.isel(scenario)
        if np.isnan(table).all():
            any_ok = (policy_table(result, scenario, result.status) == 0).any()
            assert np.isnan(best.best_objective) and best.best_status != 0
            assert (best.best_status == 4) == any_ok
            continue
        index = chosen_index(result, "best_", scenario)[0]
        assert best.best_status == 0
        assert best.best_objective == np.nanmin(table) == table[index]
        for output in result.attrs["outputs"].split():
            assert best["best_" + output] == policy_table(result, scenario, result[output])[index]


def non_dominated(points):
    distinct = np.unique(points[~np.isnan(points).any(axis=1)], axis=0)
    kept = np.empty((0, points.shape[1]))
    for point in distinct:
        if not (kept <= point).all(axis=1).any():
            kept = np.vstack([kept, point])
    return kept


def assert_frontier_is_right(result, feasible=True):
    outputs = result.attrs["frontier_outputs"].split()
    allowed = (result.status == 0) & feasible
    next_start = 0
    for scenario in scenarios(result.frontier_count):
        points = np.column_stack([policy_table(result, scenario, result[output].where(allowed))
                                  for output in outputs])
        assert result.frontier_start[scenario] == next_start
        where = {"frontier_point": slice(next_start,
                                         next_start + int(result.frontier_count[scenario]))}
        found = np.column_stack([result["frontier_" + output][where] for output in outputs])
        np.testing.assert_array_equal(found, non_dominated(points))
        if len(found):
            np.testing.assert_array_equal(found, points[chosen_index(result, "frontier_", where)])
        next_start += len(found)
    assert result.sizes["frontier_point"] == next_start
