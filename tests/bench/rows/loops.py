"""Each kernel's whole process beside a scalar C loop of the same algorithm."""

import studies
from harness import agree, axis_words, changed, points
from table import Target, amount, timed_row


def beside_loop(bench, work, spec, **labels):
    ours, theirs = bench.race(
        bench.sweep(changed(spec, **labels)),
        bench.program("bench_loops", spec["model"], *axis_words(spec["parameters"])))
    agree(work, ours.answer.best, theirs.answer)
    count = points(spec)
    return timed_row(f"{work}, a point of {amount(count)}", "a scalar C loop, `-O2`",
                     ours.seconds / count, theirs.seconds / count, Target(3))


def fb(bench):
    yield beside_loop(bench, "`fb` at K = 3", studies.fb3(bench, 30))
    yield beside_loop(bench, "`fb` at K = 8", studies.fb(3, *[bench.size(8, 3)] * 7))


def switching(bench):
    spec = studies.switching(*bench.size((20, 1000), (3, 30)), holding_weight=100)
    yield beside_loop(bench, "`switching`", spec)


def retrial(bench):
    spec = studies.retrial(*bench.size((12, 1000), (3, 30)))
    yield beside_loop(bench, "`retrial`", spec, retrials="linear")


def las(bench):
    spec = studies.mg1(*bench.size((10, 900), (3, 30)))
    yield beside_loop(bench, "`mg1` LAS", spec, discipline="las")


def srpt(bench):
    spec = studies.srpt(*bench.size((10, 100, 1000), (3, 5, 30)))
    yield beside_loop(bench, "`srpt` at K = 2, 50 sizes", spec)
