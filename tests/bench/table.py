"""The rows of the report, and how they are printed."""

import math
from dataclasses import dataclass

COLUMNS = ("work", "beside", "ours", "theirs", "ratio", "target", "met")


def figure(value):
    """Three significant digits, without an exponent."""
    rounded = float(f"{value:.3g}")
    decimals = max(0, 2 - math.floor(math.log10(rounded))) if rounded > 0 else 0
    return f"{rounded:,.{decimals}f}"


def duration(seconds):
    for unit, size in (("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3)):
        if seconds < 1000 * size:
            return f"{figure(seconds / size)} {unit}"
    return f"{figure(seconds)} s"


def amount(count):
    """1,200 or 1.2×10^8."""
    if count < 1e6:
        return f"{count:,}"
    digits, exponent = f"{count:.1e}".split("e")
    return f"{float(digits):g}×10^{int(exponent)}".removeprefix("1×")


@dataclass(frozen=True)
class Target:
    bound: float
    at_most: bool = False
    percent: bool = False

    def is_met(self, ratio):
        return ratio <= self.bound if self.at_most else ratio >= self.bound

    def show(self, ratio):
        return f"{100 * ratio:.1f}%" if self.percent else f"{figure(ratio)}x"

    def __str__(self):
        bound = f"{100 * self.bound:g}%" if self.percent else f"{self.bound:,g}x"
        return f"{'≤' if self.at_most else '≥'} {bound}"


@dataclass(frozen=True)
class Row:
    work: str
    beside: str
    ours: str
    theirs: str
    ratio: float
    target: Target

    def cells(self):
        return (self.work, self.beside, self.ours, self.theirs, self.target.show(self.ratio),
                str(self.target), "yes" if self.target.is_met(self.ratio) else "**missed**")


def timed_row(work, beside, ours, theirs, target):
    """From two times. The ratio is of speeds, or of times if the target is an upper bound."""
    ratio = ours / theirs if target.at_most else theirs / ours
    return Row(work, beside, duration(ours), duration(theirs), ratio, target)


def line(cells):
    return "| " + " | ".join(cells) + " |"


def heading():
    return line(COLUMNS) + "\n" + "|---" * len(COLUMNS) + "|"
