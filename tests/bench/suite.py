"""Times qsweep beside what one would use instead, and prints a Markdown table.

Every row compares answers. The exit status is 1 if any differ; a missed target is only reported.
"""

import argparse
import os
import platform
import re
import sys
import tempfile
from pathlib import Path

import studies
import support
import table
from harness import PROGRAMS, Bench, Failure
from rows import BENCHMARKS


def read_arguments():
    parser = argparse.ArgumentParser(prog="tests/bench/run", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help=f"default: all of {', '.join(BENCHMARKS)}")
    scale = parser.add_mutually_exclusive_group()
    scale.add_argument("--quick", action="store_true",
                       help="tiny sizes, which check the answers and say nothing of speed")
    scale.add_argument("--full", action="store_true",
                       help="grid every scenario of `refine`, and not a sample")
    parser.add_argument("--rounds", type=int, default=3, metavar="N",
                        help="take the best of N runs, or of N / 2 for long ones (default 3)")
    parser.add_argument("--cpu-time", action="store_true",
                        help="for a busy machine; rows on two cores or the disk then mean nothing")
    parser.add_argument("--folder", type=Path, default=support.BUILD,
                        help="where to write, with 4 GB free (default: the build folder)")
    arguments = parser.parse_args()
    for name in arguments.names:
        if name not in BENCHMARKS:
            parser.error(f"no benchmark is called '{name}'; there are {', '.join(BENCHMARKS)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is not a folder")
    if not (PROGRAMS / "bench_loops").exists():
        parser.error("build the target `benchmarks` first, or use ./bootstrap bench")
    return arguments


def text(attribute):
    return attribute.decode() if isinstance(attribute, bytes) else attribute


def setting(bench):
    """The hardware, the build and the method."""
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    attrs = bench.sweep(studies.fb(2, 2))().answer.attrs
    method = "tiny sizes" if bench.quick else (
        f"the best of {bench.rounds} runs, or of {max(1, bench.rounds // 2)} for long ones")
    return (f"{processor[1] if processor else platform.machine()}, "
            f"{len(os.sched_getaffinity(0))} cores, vector path {text(attrs['vector_path'])}; "
            f"qsweep {text(attrs['qsweep_version'])}, {text(attrs['build'])}. "
            f"{'Processor' if bench.cpu_time else 'Wall'} time of the whole process, on one thread "
            f"with `store: []` unless said; {method}.")


def main():
    arguments = read_arguments()
    failures = []
    with tempfile.TemporaryDirectory(prefix="bench-", dir=arguments.folder) as folder:
        bench = Bench(Path(folder), arguments.quick, arguments.full, arguments.cpu_time,
                      arguments.rounds)
        print(setting(bench), table.heading(), sep="\n\n", flush=True)
        for name in arguments.names or BENCHMARKS:
            try:
                for row in BENCHMARKS[name](bench):
                    print(table.line(row.cells()), flush=True)
            except (Failure, OSError) as failure:
                print(table.line([name, *[""] * 5, "**FAILED**"]), flush=True)
                failures.append(f"bench: {name} failed: {failure}")
    return "\n".join(failures) or 0


if __name__ == "__main__":
    sys.exit(main())
