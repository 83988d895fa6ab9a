"""What the engine adds to a kernel, and the work that it shares or saves."""

import numpy as np

import studies
from harness import Failure, agree, axis_words, changed, limits, points, span
from table import Target, amount, timed_row


def frontier_best(result, weight):
    """Each scenario's least cost, from its frontier alone."""
    costs = result["frontier_mean_jobs"] + weight * result["frontier_power"]
    return [costs[start:start + count].min(initial=np.inf)
            for start, count in zip(result["frontier_start"], result["frontier_count"])]


def kernel(bench):
    spec = studies.fb3(bench, 1000)
    parameters = dict(spec["parameters"])
    weight = parameters.pop("energy_weight")
    words = axis_words(parameters)
    expected = bench.program("bench_kernel", "fb", weight, *words)().answer[:-1]
    best, both, bare = bench.race(
        bench.sweep(spec), bench.sweep({**spec, "frontier": ["mean_jobs", "power"]}),
        bench.program("bench_kernel", "fb", "nan", *words))
    agree("the frontier", frontier_best(both.answer, weight), expected)
    count = points(spec)
    for work, ours in (("best policy", best), ("best policy and frontier", both)):
        agree(work, ours.answer.best, expected)
        yield timed_row(f"{work}, `fb` at K = 3, a point of {amount(count)}", "the bare kernel",
                        ours.seconds / count, bare.seconds / count, Target(1.3, at_most=True))


def weights(bench):
    """Both axes of weights pass through the single one, which is 20."""
    spec = studies.fb3(bench, 500)
    axes = {100: (span(1, 100, 100), 5), 1000: (span(0.1, 100, 1000), 2)}
    one, *many = bench.race(bench.sweep(spec), *(
        bench.sweep(changed(spec, energy_weight=axis)) for axis, _ in axes.values()))
    for (count, (_, most)), ours in zip(axes.items(), many):
        shared = abs(ours.answer["energy_weight"] - spec["parameters"]["energy_weight"]).argmin()
        agree(f"{count} weights", ours.answer.best[:, shared], one.answer.best)
        yield timed_row(f"{count:,} weights, {amount(points(spec))} policies of `fb` at K = 3",
                        "one weight", ours.seconds, one.seconds, Target(most, at_most=True))


def comparators(bench):
    """The bound never binds. Each side has one, so that only the comparators differ."""
    spec = studies.fb3(bench, 500)
    loose = "mean_jobs <= 1000 * min(mean_jobs_fcfs, mean_jobs_las)"
    ours, theirs = bench.race(bench.sweep({**spec, "subject_to": [loose]}),
                              bench.sweep({**spec, "subject_to": ["mean_jobs <= 1000"]}))
    agree("with comparators", ours.answer.best, theirs.answer.best, rtol=0)
    yield timed_row(f"FCFS and LAS in a bound on {amount(points(spec))} policies of `fb`",
                    "a constant bound", ours.seconds, theirs.seconds, Target(1.05, at_most=True))


def thresholds(bench):
    """The single threshold is the dearest, 0: a higher one stops its pass early."""
    servers, loads = bench.size((64, 60), (8, 3))
    spec = {**studies.fb_multi(servers, loads, servers), "store": ["cost"]}
    backwards = {**spec, "parameters": dict(reversed(spec["parameters"].items()))}
    last, first, one = bench.race(bench.sweep(spec), bench.sweep(backwards),
                                  bench.sweep(changed(spec, K=[0])))
    for place, ours in (("last", last), ("first", first)):
        agree(f"K listed {place}", ours.answer["cost"][0], one.answer["cost"], rtol=0)
        yield timed_row(f"all {servers} thresholds of `fb-multi` at {loads} loads, K {place}",
                        "K = 0 alone", ours.seconds, one.seconds, Target(3, at_most=True))


def refine(bench):
    """A scenario is a load and a bound. Unless --full, the grid takes only every `stride`th load.
    It keeps all the bounds, because they share one load's solves."""
    side, stride = bench.size((100, 1 if bench.full else 11), (3, 2))
    factors = np.geomspace(1.1, 30, side).tolist()
    spec = {**studies.bounded_switching(side, 21, factors), "refine": True}
    first, last, _ = limits(spec["parameters"]["arrival_rate"])
    loads = np.linspace(first, last, side).tolist()
    dense = bench.size(1000, 50)
    grid = changed(studies.bounded_switching(side, dense, factors), arrival_rate=loads[::stride])
    ours, theirs = bench.race(bench.sweep(changed(spec, arrival_rate=loads)), bench.sweep(grid),
                              long=True)
    worse = ~(ours.answer.best[::stride] <= theirs.answer.best * (1 + 1e-12))
    if worse.any():
        raise Failure(f"refinement is worse than the grid in {worse.sum()} scenarios")
    sample = f", scaled from {worse.size:,} of them" if stride > 1 else ""
    yield timed_row(f"{side * side:,} constrained `switching` scenarios, refined, never worse",
                    f"a {dense:,} × {dense:,} grid of each{sample}", ours.seconds,
                    theirs.seconds * side * side / worse.size, Target(1))
