# The least cost with no, one and two lower speeds (Fig. 7)
# Marin and Mitrani, "A Foreground-Background queueing model with speed or capacity modulation".
# The power exponent of 2, the range of arrival_rate and the bounds on the speeds are ours.
# plot: best_cost --x arrival_rate --by K
model: fb
parameters:
  arrival_rate: {from: 0.5, to: 3.2, step: 0.1}
  mu1: 5
  mu2: 1
  q: 0.1
  K: [1, 2, 3]
  s1: {from: 0.05, to: 1, step: 0.05}
  s2: {from: 0.05, to: 1, step: 0.05}
  energy_weight: 20
policy: [s1, s2]
refine: true
store: []
