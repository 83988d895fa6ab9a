"""The foresight of `plan`, the simulator's rate, and the time to start."""

import json

import studies
import support
from harness import Failure, agree
from table import Row, Target, duration, figure, timed_row

POINT = {"arrival_rate": 2.5, "mu1": 5, "mu2": 1, "q": 0.1, "K": 3, "s1": 0.6, "s2": 0.8}
SETTINGS = [f"{name}={value}" for name, value in POINT.items()]


def foretold_and_taken(bench, spec):
    words = support.command("plan", spec, "--json")
    foresight, run = bench.race(lambda: bench.execute(words), bench.sweep(spec))
    foretold = json.loads(foresight.answer)
    agree(f"the size of {spec.name}", foretold["file_bytes"], run.answer.path.stat().st_size, 0.1)
    return 3600 * foretold["core_hours"], run.seconds


def error_factor(times):
    return max(times) / min(times)


def plan(bench):
    shipped = sorted(support.SWEEPS.glob("*.yaml"))[-bench.size(0, 2):]
    long = support.write_spec(bench.folder, studies.fb3(bench, 2000), "long.yaml")
    for work, specs in ((f"the worst of the {len(shipped)} shipped sweeps", shipped),
                        ("a sweep too long to sample whole", [long])):
        times = max((foretold_and_taken(bench, spec) for spec in specs), key=error_factor)
        yield Row(f"the time that `plan` gives, for {work}", "the run", *map(duration, times),
                  error_factor(times), Target(2, at_most=True))


def simulator(bench):
    """The jobs of the warm-up take time, but are not counted."""
    jobs = bench.size(10_000_000, 200_000)
    words = support.command("simulate", "fb", *SETTINGS, "--jobs", jobs, "--threads", 1, "--json")
    (ours,) = bench.race(lambda: bench.execute(words))
    estimate, exact = json.loads(ours.answer), support.solve("fb", **POINT)["mean_jobs"]
    if not abs(estimate["mean_jobs"] - exact) <= 3 * estimate["mean_jobs_halfwidth"]:
        raise Failure(f"mean_jobs is {exact}, but the simulator gives {estimate['mean_jobs']}")
    rate = jobs / ours.seconds / 1e6
    yield Row("the simulator on `fb` at K = 3", "the goal", f"{figure(rate)} million jobs/s",
              "5 million jobs/s", rate / 5, Target(1))


def startup(bench):
    """Starting MPI alone, which is skipped without a launcher, would take some 50 to 400 ms."""
    spec = studies.study("fb", ["s2"], {**POINT, "s2": [POINT["s2"]]})
    words = support.command("solve", "fb", *SETTINGS, "--json")
    solve, run = bench.race(lambda: bench.execute(words), bench.sweep(spec, threads=2))
    agree("one point", run.answer.best, json.loads(solve.answer)["cost"], rtol=0)
    for work, ours in (("`qsweep solve`", solve), ("`qsweep run` of one point, synced", run)):
        yield timed_row(f"{work}, without a launcher", "the goal", ours.seconds, 0.05,
                        Target(1, at_most=True))
