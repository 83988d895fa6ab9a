"""The benchmarks. Each is a function that takes a Bench, compares answers, and yields Rows."""

from . import cluster, commands, engine, loops, packages, scaling

BENCHMARKS = {benchmark.__name__: benchmark for benchmark in (
    loops.fb, loops.switching, loops.retrial, loops.las, loops.srpt,
    packages.numpy, packages.octave, packages.scipy, packages.gm1, packages.dgemm,
    engine.kernel, engine.weights, engine.comparators, engine.thresholds, engine.refine,
    scaling.disk, scaling.cores, scaling.growth, scaling.uneven, scaling.busy,
    cluster.projection, commands.plan, commands.simulator, commands.startup,
)}
