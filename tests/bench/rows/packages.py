"""qsweep beside NumPy, SciPy, Octave's queueing package, and the machine's dgemm."""

import numpy as np

import studies
from harness import agree, axis_words, changed, points, span
from table import Row, Target, amount, figure, timed_row


def beside_script(bench, work, beside, spec, script, target, **labels):
    ours, theirs = bench.race(bench.sweep(changed(spec, **labels)),
                              bench.script(script, spec["parameters"]))
    agree(work, ours.answer.best, theirs.answer)
    count = points(spec)
    return timed_row(f"{work}, a point of {amount(count)}", beside, ours.seconds / count,
                     theirs.seconds / count, target)


def numpy(bench):
    spec = studies.bounded_switching(*bench.size((200, 1000), (3, 30)), qos_factor=2)
    yield beside_script(bench, "`switching` under a constraint", "NumPy, in blocks", spec,
                        "switching_numpy.py", Target(8))


def octave(bench):
    yield beside_script(bench, "`mg1` FCFS", "Octave's `qsmg1`, in blocks",
                        studies.mg1(*bench.size((500, 1000), (3, 30))), "fcfs_octave.m",
                        Target(20), discipline="fcfs")


def scipy(bench):
    """SciPy could never finish the grid, so it solves the best policy of each scenario."""
    spec = studies.fb3(bench, 50)
    sweep = bench.sweep(spec)
    result = sweep().answer
    sample = np.column_stack([result[name] for name in ("arrival_rate", "best_s1", "best_s2")])
    task = {name: spec["parameters"][name] for name in ("mu1", "mu2", "q", "energy_weight")}
    ours, theirs = bench.race(sweep, bench.script("fb_scipy.py",
                                                  {**task, "points": sample.tolist()}))
    agree("the truncated chain", ours.answer.best, theirs.answer, rtol=1e-6)
    yield timed_row(f"`fb` at K = 3, a point of {amount(points(spec))}",
                    f"SciPy's sparse LU, to six digits, on {len(sample)} of them",
                    ours.seconds / points(spec), theirs.seconds / len(sample), Target(100_000))


def random_environment(phases):
    """Arrival and service rates that follow a dense chain of phases."""
    random = np.random.default_rng(phases)
    turns = random.uniform(0, 1 / phases, (phases, phases)) * (1 - np.eye(phases))
    return {"arrivals": random.uniform(0.2, 1.8, phases).tolist(),
            "services": random.uniform(0.5, 1.5, phases).tolist(), "turns": turns.tolist()}


def scaled_diagonal(name, rates):
    return [[f"{rate} * {name}" if i == j else 0 for j in range(len(rates))]
            for i, rate in enumerate(rates)]


def beside_cyclic_reduction(bench, phases, shape, stacks, target):
    rates = random_environment(phases)
    parameters = {"traffic": span(0.4, 0.8, shape[0]), "speed": span(1.2, 3, shape[1]),
                  "price": 1}
    spec = studies.study("gm1", ["speed"], parameters, minimize="mean_level + price * speed",
                         chain={"up": scaled_diagonal("traffic", rates["arrivals"]),
                                "local": rates["turns"],
                                "down": scaled_diagonal("speed", rates["services"])})
    ours, *others = bench.race(bench.sweep(spec), *(
        bench.script("qbd_numpy.py", {**parameters, **rates, "stack": stack}) for stack in stacks))
    count = points(spec)
    for stack, theirs in zip(stacks, others):
        agree(f"{phases} phases", ours.answer.best, theirs.answer)
        form = "a point at a time" if stack == 1 else f"in stacks of {stack}"
        yield timed_row(f"`gm1` with {phases} phases, a point of {amount(count)}",
                        f"cyclic reduction in NumPy, {form}", ours.seconds / count,
                        theirs.seconds / count, target)


def gm1(bench):
    yield from beside_cyclic_reduction(bench, 8, bench.size((50, 2000), (2, 20)), (1, 100),
                                       Target(15))
    yield from beside_cyclic_reduction(bench, 64, bench.size((3, 200), (2, 3)), (1,), Target(1.5))


def dgemm(bench):
    """Only the flops that the solver does in dgemm are counted, by a separate run of its kernel."""
    servers = bench.size(256, 16)
    spec = studies.fb_multi(servers, 2, servers)
    *best, flops = bench.program("bench_kernel", "fb-multi", 1,
                                 *axis_words(spec["parameters"]))().answer
    task = {"order": bench.size(1024, 64), "products": 8}
    ours, theirs = bench.race(bench.sweep(spec), bench.script("dgemm_numpy.py", task))
    agree("the sweep and the kernel", ours.answer.best, best)
    agree("the product's trace", theirs.answer, task["order"] ** 2)
    rate = flops / ours.seconds
    peak = 2 * task["order"] ** 3 * task["products"] / theirs.seconds
    yield Row(f"`fb-multi` at m = {servers}, all K", f"`dgemm` of order {task['order']:,}",
              f"{figure(rate / 1e9)} Gflop/s", f"{figure(peak / 1e9)} Gflop/s", rate / peak,
              Target(0.5, percent=True))
