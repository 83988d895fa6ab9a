"""The benchmarks. Each is a function that takes a Bench, compares answers, and yields Rows."""

from . import loops

BENCHMARKS = {
    "fb": loops.fb,
    "switching": loops.switching,
    "retrial": loops.retrial,
    "las": loops.las,
    "srpt": loops.srpt,
}
