"""What the tests of specs share."""

import resource

import h5py

import support

FB = """\
model: fb
parameters:
  arrival_rate: 1
  mu1: 5
  mu2: 1
  q: 0.1
"""
ONOFF = "model: onoff\nparameters: {arrival_rate: 0.5, mu: 1}\n"
SRPT = "model: srpt\nparameters:\n  arrival_rate: 0.2\n  mu1: 3\n  mu_max: 7\n"
GM1 = "model: gm1\nparameters: {a: [0.1, 0.2]}\nchain:\n  up: [[a, 0], [0, a]]\n"


def write(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def capped(megabytes=1024, seconds=30):
    """Options that hold the program to this much data and processor time."""
    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (seconds,) * 2)
    return {"preexec_fn": limit, "env": {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}}


def refusal(folder, spec, *flags, **options):
    """The message with which a spec is refused, before anything is written."""
    write(folder, "spec.yaml", spec)
    before = set(folder.iterdir())
    done = support.qsweep("run", "spec.yaml", "-o", "out.h5", *flags, status=2, cwd=folder,
                          **options)
    assert done.stdout == ""
    assert set(folder.iterdir()) == before
    return done.stderr


def outcome(folder, spec, *flags):
    """The fingerprint and the arrays of a run."""
    path = support.run(folder, write(folder, "spec.yaml", spec), *flags)
    with h5py.File(path) as file:
        return file.attrs["fingerprint"], support.array_bits(path)
