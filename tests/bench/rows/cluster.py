"""What stays serial in a run, measured; and from it a projection to many ranks.

docs/scaling.md explains the model.
"""

import studies
import support
from harness import PROGRAMS, Result, Timing, agree
from table import Row, Target, amount, duration

JOB_SECONDS = 600
NETWORK_MARGIN = 10       # a tile may cost this much more among many ranks than between two
START_SECONDS = 10        # assumed: the launcher and MPI_Init
FILE_OPERATIONS = 5       # a rank: its lock, the data twice, and making and removing its journal
OPERATION_SECONDS = 2e-4  # assumed: one metadata server
SCENARIO_SECONDS = 20     # shorter scenarios stay within one tile
FRONTIER_POINTS = 1e8


def tile_cost(bench):
    tiles = bench.size(200_000, 2000)
    words = [*support.launcher(2), PROGRAMS / "bench_coordinator", tiles]
    seconds, heard = bench.execute(words, env={"OMPI_MCA_btl": "self,tcp"}).answer.split()
    agree("the tiles that were reported", float(heard), tiles, rtol=0)
    return Timing(float(seconds), None)


def merging(bench, spec, *flags):
    """Merging a single shard is all of finishing, with a check of the journal besides."""
    words, output = bench.run_command(spec)
    expected = bench.sweep(spec)().answer.best

    def contestant():
        output.unlink(missing_ok=True)
        bench.execute([*words, "--shard", "0/1", *flags])
        seconds = bench.execute(support.command("merge", output, "--quiet")).seconds
        agree("the merged result", Result(output).best, expected, rtol=0)
        return Timing(seconds, Result(output))
    return contestant


def serial_costs(bench):
    """Seconds a tile, a scenario that spans tiles, and a point of a frontier."""
    scenarios = bench.size(50_000, 100)
    fronts = {**studies.fb(*bench.size((20_000, 100, 100), (3, 10, 10))),
              "frontier": ["mean_jobs", "power"]}
    tile, split, frontier = bench.race(
        lambda: tile_cost(bench), merging(bench, studies.fb(scenarios, 4, 4), "--tile-size", 8),
        merging(bench, fronts), long=True)
    return (tile.seconds, split.seconds / scenarios,
            frontier.seconds / frontier.answer["frontier_count"].sum())


def projection(bench):
    tile, scenario, point = serial_costs(bench)
    ranks = 10_000
    for work, seconds, count in (
            ("the coordinator's time a tile, over TCP", tile, 1e6),
            ("finishing, a scenario that spans tiles", scenario,
             ranks * JOB_SECONDS / SCENARIO_SECONDS),
            ("finishing, a point of a frontier", point, FRONTIER_POINTS)):
        allowed = 0.03 * JOB_SECONDS / count
        yield Row(work, f"{amount(int(count))} in 3% of ten minutes", duration(seconds),
                  duration(allowed), seconds / allowed, Target(1, at_most=True))
    for ranks in bench.size((100, 1000, 10_000), (100,)):
        sweeping, tiles, done = bench.program("bench_projection", ranks, JOB_SECONDS,
                                              NETWORK_MARGIN * tile)().answer
        agree("the share that was dealt", done, 1, rtol=0)
        total = (sweeping + START_SECONDS + ranks * FILE_OPERATIONS * OPERATION_SECONDS
                 + ranks * JOB_SECONDS / SCENARIO_SECONDS * scenario + FRONTIER_POINTS * point)
        yield Row(f"projected: {ranks:,} ranks, {amount(int(tiles))} tiles that end after "
                  f"{duration(sweeping)}", "perfect scaling", duration(total),
                  duration(JOB_SECONDS), JOB_SECONDS / total, Target(0.9, percent=True))
