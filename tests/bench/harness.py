"""Timing programs side by side, and comparing their answers."""

import json
import math
import resource
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

import support

BASELINES = Path(__file__).resolve().parent / "baselines"
PROGRAMS = support.BUILD / "tests" / "bench"
SERIAL_BLAS = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Failure(Exception):
    """A program failed, or two answers differ."""


class Timing(NamedTuple):
    seconds: float
    answer: object


def agree(what, ours, theirs, rtol=1e-9):
    """Both must be finite everywhere, so that two empty or failed results never pass."""
    ours, theirs = np.ravel(ours), np.ravel(theirs)
    if ours.size == 0 or ours.size != theirs.size:
        raise Failure(f"{what}: {ours.size} answers beside {theirs.size}")
    wrong = ~(np.isfinite(theirs) & (abs(ours - theirs) <= rtol * abs(theirs)))
    if wrong.any():
        first = wrong.argmax()
        raise Failure(f"{what}: {wrong.sum()} of {wrong.size} answers differ, such as "
                      f"{ours[first]!r} beside {theirs[first]!r}")


def span(first, last, count):
    return {"from": first, "to": last, "count": count}


def limits(value):
    """The first value, last value and count of a span or a number."""
    return tuple(value.values()) if isinstance(value, dict) else (value, value, 1)


def points(spec):
    return math.prod(limits(value)[2] for value in spec["parameters"].values())


def changed(spec, keys=None, **parameters):
    return {**spec, **(keys or {}), "parameters": {**spec["parameters"], **parameters}}


def axis_words(parameters):
    """A grid as the C programs take it; see walk.h."""
    return ["{}={}:{}:{}".format(name, *limits(value)) for name, value in parameters.items()]


class Result:
    """A result file's attributes, and its arrays by name."""

    def __init__(self, path):
        self.path = path
        with h5py.File(path) as file:
            self.attrs = dict(file.attrs)

    def __getitem__(self, name):
        """The dimensions come in alphabetical order, whichever the engine chose."""
        with h5py.File(self.path) as file:
            array = file[name]
            if array.ndim < 2:
                return array[()]
            return array[()].transpose(np.argsort([axis[0].name for axis in array.dims]))

    @property
    def best(self):
        return self["best_objective"]


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@dataclass
class Bench:
    """The methods that name a program return a contestant: a function that runs it once, and
    returns a Timing."""

    folder: Path
    quick: bool = False
    full: bool = False
    cpu_time: bool = False
    rounds: int = 3
    files: int = 0

    def size(self, usual, quick):
        return quick if self.quick else usual

    def new_path(self, suffix):
        self.files += 1
        return self.folder / f"{self.files}{suffix}"

    def execute(self, *commands, env=None):
        """Runs the commands at once. The answer is the output of the first."""
        clock = children_seconds if self.cpu_time else time.perf_counter
        environment = support.environment(env)
        start = clock()
        processes = [subprocess.Popen([str(word) for word in words], env=environment, text=True,
                                      stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                      stderr=subprocess.PIPE) for words in commands]
        outputs = [process.communicate() for process in processes]
        seconds = clock() - start
        for process, (_, errors) in zip(processes, outputs):
            if process.returncode:
                raise Failure(f"{' '.join(process.args)} gave {process.returncode}:\n{errors}")
        return Timing(seconds, outputs[0][0])

    def race(self, *contestants, long=False):
        """The best Timing of each. They take turns, so that a slow spell hits all alike."""
        rounds = 1 if self.quick else max(1, self.rounds // 2) if long else self.rounds
        timings = [[contestant() for contestant in contestants] for _ in range(rounds)]
        return [min(own, key=lambda timing: timing.seconds) for own in zip(*timings)]

    def run_command(self, spec, threads=1, ranks=None):
        """The words of a `qsweep run`, and the path of its result."""
        path = support.write_spec(self.folder, spec, self.new_path(".yaml").name)
        output = self.new_path(".h5")
        return support.command("run", path, "-o", output, "--quiet", "--threads", threads,
                               ranks=ranks), output

    def sweep(self, spec, copies=1, **layout):
        """`qsweep run`, or several independent ones at once. The answer is a Result."""
        commands, outputs = zip(*(self.run_command(spec, **layout) for _ in range(copies)))

        def contestant():
            for output in outputs:
                output.unlink(missing_ok=True)
            return Timing(self.execute(*commands).seconds, Result(outputs[0]))
        return contestant

    def program(self, name, *words):
        """A program of this folder. The answer is the numbers that it prints."""
        def contestant():
            seconds, output = self.execute([PROGRAMS / name, *words], env=SERIAL_BLAS)
            return Timing(seconds, np.array(output.split(), float))
        return contestant

    def script(self, name, task):
        """A script in baselines/, which reads its task as JSON. It prints its own processor time
        first, so that the interpreter's start is not held against it, and then its answer."""
        path = self.new_path(".json")
        path.write_text(json.dumps(task))
        interpreter = ["octave-cli", "--norc"] if name.endswith(".m") else [sys.executable, "-B"]

        def contestant():
            output = self.execute([*interpreter, BASELINES / name, path], env=SERIAL_BLAS).answer
            numbers = np.array(output.split(), float)
            return Timing(max(numbers[0], 1e-6), numbers[1:])
        return contestant
