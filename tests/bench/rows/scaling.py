"""Two cores, long sweeps, memory and the disk."""

import studies
import support
from harness import PROGRAMS, Failure, Result, Timing, agree, changed, points, span
from table import Row, Target, amount, figure, timed_row

MEGABYTE = 1e6


def beside_independent_runs(bench, work, spec):
    """Yields the rows, and returns the Timings. Each independent run does the whole sweep, since
    halves could be uneven, so the pair is charged half its time."""
    threads, ranks, pair = bench.race(bench.sweep(spec, threads=2), bench.sweep(spec, ranks=2),
                                      bench.sweep(spec, copies=2), long=True)
    timings = {"two threads": threads, "two ranks": ranks}
    for layout, ours in timings.items():
        agree(layout, ours.answer.best, pair.answer.best, rtol=0)
        yield timed_row(f"{layout}, {work}", "two one-thread runs at once, halved", ours.seconds,
                        pair.seconds / 2, Target(0.95, percent=True))
    return timings


def with_peak_memory(bench, spec):
    """A contestant whose answer is a Result and a number of bytes."""
    words, output = bench.run_command(spec)

    def contestant():
        seconds, peak = bench.execute([PROGRAMS / "bench_peak", *words, "--force"])
        return Timing(seconds, (Result(output), int(peak)))
    return contestant


def cores(bench):
    """Long enough that the launcher's start does not count for much."""
    spec = studies.fb3(bench, 10_000)
    work = f"{amount(points(spec))} points of `fb` at K = 3"
    timings = yield from beside_independent_runs(bench, work, spec)
    (one,) = bench.race(bench.sweep(spec), long=True)
    for layout, ours in timings.items():
        agree(layout, ours.answer.best, one.answer.best, rtol=0)
        yield timed_row(f"{layout}, {work}", "one thread", ours.seconds, one.seconds, Target(1.8))


def growth(bench):
    """The long sweep has ten times the loads of the short one, between the same ends."""
    long = studies.fb(*bench.size((1000, 1000, 1000), (28, 30, 30)))
    short = changed(long, arrival_rate=span(0.5, 2.5, bench.size(100, 4)))
    work = f"{amount(points(long))} points of `fb` at K = 3"
    one, tenth = bench.race(with_peak_memory(bench, long), with_peak_memory(bench, short))
    (result, peak), (short_result, short_peak) = one.answer, tenth.answer
    agree("the first and last loads", result.best[[0, -1]], short_result.best[[0, -1]], rtol=0)
    fewer = f"{amount(points(short))} points"
    yield timed_row(f"time a point, {work}", fewer, one.seconds / points(long),
                    tenth.seconds / points(short), Target(1.1, at_most=True))
    for beside, theirs, most in ((fewer, short_peak, 1.1), ("the limit", 100 * MEGABYTE, 1)):
        yield Row(f"peak memory, {work}", beside, f"{figure(peak / MEGABYTE)} MB",
                  f"{figure(theirs / MEGABYTE)} MB", peak / theirs, Target(most, at_most=True))


def uneven(bench):
    """The series of `retrial` has about arrival_rate / mu terms or more."""
    spec = changed(studies.retrial(*bench.size((40, 300), (3, 10))), retrials="linear",
                   setup_rate=span(1e-4, 100, 2) | {"scale": "log"})
    yield from beside_independent_runs(bench, "`retrial`", spec)


def busy_share(result):
    return result.attrs["core_seconds"] / (result.attrs["ranks"] * result.attrs["wall_seconds"])


def agree_with_solve(spec, result):
    """The last scenario's best policy, solved alone."""
    chosen = {name: result[f"best_{name}"][-1] for name in spec["policy"]}
    point = {**spec["parameters"], **chosen, "arrival_rate": result["arrival_rate"][-1]}
    agree(spec["model"], result.best[-1], support.solve(spec["model"], **point)["cost"], rtol=0)


def busy(bench):
    """The share of the ranks' time that is spent in tiles, as their result records it."""
    specs = (studies.fb_multi(*bench.size((128, 200), (8, 4)), thresholds=1),
             studies.onoff(*bench.size((1000, 1000), (3, 30))))
    timings = bench.race(*(bench.sweep(spec, ranks=2) for spec in specs), long=True)
    for spec, timing in zip(specs, timings):
        agree_with_solve(spec, timing.answer)
    ours, theirs = (busy_share(timing.answer) for timing in timings)
    yield Row(f"two ranks' busy time, {points(specs[0])} points of `fb-multi` at "
              f"m = {specs[0]['parameters']['m']}", f"{amount(points(specs[1]))} points of `onoff`",
              f"{ours:.1%}", f"{theirs:.1%}", ours / theirs, Target(0.95))


def disk(bench):
    """Every metric and the cost are stored. Each file goes as soon as it is measured."""
    spec = studies.onoff(*bench.size((50, 1000), (3, 100)))
    del spec["store"]
    sweep = bench.sweep(spec, ranks=2)
    size = None

    def surface():
        nonlocal size
        seconds, result = sweep()
        size = result.path.stat().st_size
        agree("the stored cost", result["cost"].min(axis=(1, 2)), result.best, rtol=0)
        agree_with_solve(spec, result)
        result.path.unlink()
        return Timing(seconds, None)

    def copy():
        path = bench.new_path(".zeros")
        timing = bench.execute(["dd", "if=/dev/zero", f"of={path}", "bs=1M", f"count={size}",
                                "iflag=count_bytes", "conv=fdatasync"])
        if path.stat().st_size != size:
            raise Failure(f"dd wrote {path.stat().st_size} bytes of {size}")
        path.unlink()
        return timing

    ours, theirs = bench.race(surface, copy)
    yield Row(f"a {size / 1e9:.2g} GB surface of `onoff`, two ranks, synced", "`dd conv=fdatasync`",
              *(f"{figure(size / timing.seconds / MEGABYTE)} MB/s" for timing in (ours, theirs)),
              theirs.seconds / ours.seconds, Target(0.7))
