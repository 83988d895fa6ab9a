"""The cost of `fb` from its truncated chain, by SciPy's sparse LU.

Each queue is cut where a geometric tail would fall to TAIL, and the matrix is built without a loop.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from task import perform

TAIL = 1e-8


def cost(arrivals, mu1, mu2, q, weight, speeds):
    """`speeds` are by the number of jobs, and the last holds from there up."""
    load = arrivals * (1 / mu1 + q / mu2)
    width, height = (len(speeds) + int(np.log(TAIL) / np.log(decay))
                     for decay in (arrivals / mu1, load))
    state = np.arange(width * height)
    background, foreground = np.divmod(state, width)
    speed = np.take(speeds, foreground + background, mode="clip")
    ending = mu1 * speed * (foreground > 0)
    moves = {1: arrivals * (foreground < width - 1),
             -1: (1 - q) * ending,
             width - 1: q * ending * (background < height - 1),
             -width: mu2 * speed * (foreground == 0) * (background > 0)}
    # Column s of the transposed generator holds the rates out of state s.
    balance = sparse.dia_matrix(([-sum(moves.values()), *moves.values()],
                                 [0, *(-step for step in moves)]), (state.size,) * 2).tocsc()
    from_empty = np.zeros(state.size - 1)
    from_empty[0] = -arrivals
    factors = splu(balance[1:, 1:], permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
    mass = np.append(1, factors.solve(from_empty))
    return mass @ (foreground + background + weight * speed ** 2) / mass.sum()


def solve(mu1, mu2, q, energy_weight, points):
    """A point is an arrival rate, and then the lower speeds."""
    return [cost(arrivals, mu1, mu2, q, energy_weight, [0, *speeds, 1])
            for arrivals, *speeds in points]


if __name__ == "__main__":
    perform(solve)
