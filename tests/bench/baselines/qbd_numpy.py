"""The least cost of a QBD over its speed, by cyclic reduction in NumPy.

It shifts the eigenvalue 1 away, which saves passes. The same code takes one point, as matrices, or
`stack` points at once, as stacks of matrices.
"""

import numpy as np
from numpy.linalg import inv

from task import perform, values


def first_passage(down, local, up):
    """The matrix G."""
    share = 1 / down.shape[-1]
    start = down - share * down.sum(axis=-1, keepdims=True)
    middle = local + share * up.sum(axis=-1, keepdims=True)
    down, lowest = start, middle.copy()
    while True:
        times = inv(middle)
        descent = times @ down
        returns = up @ descent
        lowest -= returns
        # Convergence is quadratic, so the next term would be below rounding.
        if abs(returns).max() < 1e-8:
            return share - inv(lowest) @ start
        ascent = times @ up
        middle -= returns + down @ ascent
        down, up = -(down @ descent), -(up @ ascent)


def mean_level(down, turns, up):
    """`turns` is the phases' generator. Level 0 has the same phases, and no service."""
    identity = np.eye(turns.shape[-1])
    local = turns - up - down
    returning = local + up @ first_passage(down, local, up)
    rate = up @ inv(-returning)
    levels = inv(identity - rate)
    mass = levels.sum(axis=-1, keepdims=True)
    boundary = returning + down
    boundary[..., :1] = mass
    return (inv(boundary)[..., :1, :] @ (levels @ mass))[..., 0, 0] - 1


def solve(traffic, speed, price, arrivals, services, turns, stack):
    turns = np.array(turns)
    turns -= np.diag(turns.sum(axis=1))
    arrivals, services, speeds = np.diag(arrivals), np.diag(services), values(speed)
    answer = []
    for scale in values(traffic):
        up = scale * arrivals
        if stack == 1:
            levels = [mean_level(one * services, turns, up) for one in speeds]
        else:
            levels = np.concatenate([
                mean_level(speeds[first:first + stack, None, None] * services, turns, up)
                for first in range(0, speeds.size, stack)])
        answer.append(min(levels + price * speeds))
    return answer


if __name__ == "__main__":
    perform(solve)
