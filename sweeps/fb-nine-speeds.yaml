# Nine lower speeds, from a grid of two values each
# The server of Fig. 7 in Marin and Mitrani, with K = 10. A fine grid in nine dimensions is out of
# reach, so this one only gives the bounds and a start, and refinement finds the speeds.
# plot: best_s1 best_s3 best_s5 best_s9 --x arrival_rate
model: fb
parameters:
  arrival_rate: {from: 0.5, to: 3, step: 0.5}
  mu1: 5
  mu2: 1
  q: 0.1
  K: 10
  s1: {from: 0.1, to: 1, count: 2}
  s2: {from: 0.1, to: 1, count: 2}
  s3: {from: 0.1, to: 1, count: 2}
  s4: {from: 0.1, to: 1, count: 2}
  s5: {from: 0.1, to: 1, count: 2}
  s6: {from: 0.1, to: 1, count: 2}
  s7: {from: 0.1, to: 1, count: 2}
  s8: {from: 0.1, to: 1, count: 2}
  s9: {from: 0.1, to: 1, count: 2}
  energy_weight: 20
policy: [s1, s2, s3, s4, s5, s6, s7, s8, s9]
refine: true
store: []
