"""The best speed for a lone job, at each load and price of energy: 1.5 million costs."""

import numpy as np

import qsweep

load = np.linspace(0.1, 0.9, 5)
energy_weight = np.array([2, 10, 50])
s1 = np.linspace(0.001, 1, 100_000)

solution = qsweep.solve(
    "fb", arrival_rate=load[:, None, None] / 0.3, mu1=5, mu2=1, q=0.1, K=2, s1=s1,
    energy_weight=energy_weight[:, None], outputs="cost")
best = s1[solution.cost.argmin(axis=-1)]

print("load  best s1 at energy_weight", *energy_weight)
for scenario, speeds in zip(load, best):
    print(f"{scenario:.1f} ", *(f"{speed:.4f}" for speed in speeds))
