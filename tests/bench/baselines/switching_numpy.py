"""The least power of `switching` under a bound on mean_jobs, by the method of scalar/switching.c.

It works on blocks of the (p1, p2) square that fit in the cache. What depends on p1 or p2 alone is
left to broadcasting, and a block takes only as many passes as its slowest root needs.
"""

import numpy as np

from task import perform, values

BLOCK = 8000


def root(h3, h2, h1, drift):
    """The positive root of h3 w^3 + h2 w^2 + h1 w = drift."""
    twice = 2 * drift
    w = 1.0
    for attempt in range(60):
        cubic = h3 * w
        a = 2 * h2 + 4 * cubic
        b = h1 - cubic * w
        total = abs(b) + np.sqrt(b * b + a * twice)
        last, w = w, np.where(b >= 0, twice / total, total / a)
        if attempt >= 2 and not (abs(w - last) > 1e-8 * w).any():
            break
    return w


def metrics(arrivals, mu1, mu2, powers, p1, p2):
    """mean_jobs and power, which are NaN where there is no steady state."""
    slack1, slack2 = mu1 - arrivals, mu2 - arrivals
    up, down = arrivals * p1, mu2 * p2
    drift = up * slack2 + down * slack1
    drift[drift <= 0] = np.nan
    w = root(arrivals * (arrivals - up),
             arrivals * (slack1 + slack2) + up * (2 * arrivals - slack2),
             slack1 * slack2 + up * (2 * slack2 - arrivals) - down * arrivals, drift)
    flow = arrivals * w
    to_low = down / (slack2 + flow)
    either = w * (1 - p1) + p1
    to_high = either - to_low
    switches = up * mu1 + down * mu1
    norm = switches * either + up * (mu2 - mu1) * to_high
    low = to_low * flow * (slack2 * (1 - p1) + arrivals * either)
    high = up * (arrivals * to_high + mu1 * to_low)
    climb_low = switches + (mu2 - mu1) * (mu1 * (w - to_low) + flow * to_high)
    climb_high = drift + arrivals * (up + to_low * (slack1 + flow))
    return ((low * climb_low + high * climb_high) / (drift * norm),
            (powers[0] * drift * either + powers[1] * low + powers[2] * high) / norm)


def solve(arrival_rate, mu1, mu2, idle_power, low_power, high_power, qos_factor, p1, p2):
    p1, p2 = values(p1), values(p2)
    rows = max(1, BLOCK // p2.size)
    answer = []
    for arrivals in values(arrival_rate):
        bound = qos_factor * arrivals / (mu2 - arrivals)
        best = np.inf
        for first in range(0, p1.size, rows):
            jobs, power = metrics(arrivals, mu1, mu2, (idle_power, low_power, high_power),
                                  p1[first:first + rows, None], p2)
            best = power[jobs <= bound].min(initial=best)
        answer.append(best)
    return answer


if __name__ == "__main__":
    np.seterr(all="ignore")
    perform(solve)
